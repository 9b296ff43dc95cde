#include "sources/solid/flush.h"

#include "arithmetic/disjoint_sets.h"
#include "arithmetic/planar_cells.h"
#include "sources/solid/winding.h"

#include <map>
#include <set>

namespace isoquad::internal
{

  namespace
  {
    Interval
    heights_over(const Facet &facet, const Facet &plane)
    {
      Interval heights = {infinity, -infinity};
      for (const Vector &x : facet.corners)
        heights = hull(heights, exactly(plane.height_of(x)));
      return heights;
    }

    bool
    follows_an_axis(const Facet &facet)
    {
      return std::count(facet.normal.begin(), facet.normal.end(), 0) == 2;
    }

    /** Finds the faces of different patches that touch and lie in one plane, both but for the
     * digits of the file. */
    class FlushSearch
    {
    public:
      FlushSearch(const SurfaceMesh &mesh,
                  const std::vector<std::size_t> &patches,
                  const Precision &precision)
        : width(std::max(precision.vertex_error,
                         std::min(8 * precision.vertex_error, precision.widest_crack)))
        , mesh(mesh)
        , patches(patches)
        , precision(precision)
        , tree(mesh.facets(), mesh.dim, rounding_of(mesh.bounds()))
        , walker(mesh)
      {
      }

      std::vector<Link>
      run()
      {
        std::vector<Pair> found;
        for (const Facet &large : tree.facets)
          tree.for_each_near(large, width, [&](const Facet &small) {
            if (are_flush(small, large))
              found.push_back({&small, &large});
            return found.size() < max_facets;
          });
        std::vector<Link> links;
        links.reserve(found.size());
        for (const auto &[small, large] : found)
          links.emplace_back(small->plane, large->plane);

        // Two faces that nowhere touch may have a wall, an overlap or a cavity between them. An
        // open gap is closed, and so is a film over the mouth of a pocket.
        const std::vector<bool> is_lined = lined_shells(found);
        const std::vector<std::size_t> planes = number_classes(mesh.faces.size(), links);
        const auto key_of = [&](const Pair &pair) {
          return std::pair<std::size_t, Link>(
            planes[pair[0]->plane],
            std::minmax({walker.shell_of(*pair[0]), walker.shell_of(*pair[1])}));
        };
        std::map<std::pair<std::size_t, Link>, bool> is_wanted;
        for (const Pair &pair : found)
          if (are_in_contact(*pair[0], *pair[1], mesh.dim, tree.tolerance))
            is_wanted[key_of(pair)] = true;
        for (const Pair &pair : found)
          if (bool &wanted = is_wanted[key_of(pair)]; !wanted)
            wanted =
              (!is_lined[walker.shell_of(*pair[0])] && !is_lined[walker.shell_of(*pair[1])] &&
               !follows_an_axis(*pair[0]) && !follows_an_axis(*pair[1])) ||
              is_open_between(*pair[0], *pair[1]);
        links.clear();
        for (const Pair &pair : found)
          if (is_wanted[key_of(pair)])
            links.emplace_back(pair[0]->plane, pair[1]->plane);
        return links;
      }

      /** A tilt that rounding gives a facet grows with the distance from it, so this is more than
       * the vertex error. */
      const double width;

    private:
      using Pair = std::array<const Facet *, 2>;

      /** Whether nearly all of a shell is in these pairs, as both sides of a thin hollow body are.
       */
      std::vector<bool>
      lined_shells(const std::vector<Pair> &pairs) const
      {
        std::vector<bool> is_paired(tree.facets.size());
        for (const auto &[small, large] : pairs)
          is_paired[tree.index_of(*small)] = is_paired[tree.index_of(*large)] = true;
        std::vector<double> excess(mesh.n_shells);
        for (const Facet &facet : tree.facets)
          excess[walker.shell_of(facet)] += norm(area_vector(facet.corners, mesh.dim)) *
                                            (is_paired[tree.index_of(facet)] ? 0.1 : -0.9);
        std::vector<bool> is_lined(excess.size());
        std::transform(excess.begin(), excess.end(), is_lined.begin(),
                       [](const double own) { return own > 0; });
        return is_lined;
      }

      bool
      are_flush(const Facet &small, const Facet &large) const
      {
        // Facets at more than about a degree to each other are not flush.
        constexpr double parallel_cosine = 0.9999;
        // Rounding scatters the heights, so a gap that is this much more even was meant.
        constexpr double most_evenness = 0x1p10;
        const auto size_of = [&](const Facet &facet) {
          return std::pair(norm(area_vector(facet.corners, mesh.dim)), facet.plane);
        };
        if (patches[small.plane] == patches[large.plane] ||
            std::abs(dot(small.normal, large.normal)) < parallel_cosine ||
            size_of(large) < size_of(small))
          return false;
        const Interval heights = heights_over(small, large);
        const bool is_noise = precision.is_single || heights.magnitude() <= tree.tolerance ||
                              (!follows_an_axis(small) && !follows_an_axis(large) &&
                               heights.mignitude() <= most_evenness * heights.width());
        return is_noise && heights.magnitude() <= width &&
               heights.mignitude() <= precision.vertex_error &&
               are_in_contact(small, large, mesh.dim, width) && !is_thin(small) && !is_thin(large);
      }

      /** Whether the other side of a sheet or a slot is so near that it would be made flush too. */
      bool
      is_thin(const Facet &facet) const
      {
        const Vector x = inner_point(facet.corners.data(), mesh.dim);
        bool is_found = false;
        tree.for_each_near(padded(box_at(x), 2 * width), [&](const Facet &other) {
          is_found = patches[other.plane] == patches[facet.plane] &&
                     dot(other.normal, facet.normal) < -0.9999 &&
                     norm(difference(nearest_point(other, x, mesh.dim).x, x)) <= 2 * width;
          return !is_found;
        });
        return is_found;
      }

      bool
      is_open_between(const Facet &small, const Facet &large)
      {
        // The share of the way to the middle of the facet.
        constexpr double inward_share = 0x1p-10;
        const Vector on_large =
                       nearest_point(large, inner_point(small.corners.data(), mesh.dim), mesh.dim)
                         .x,
                     on_small = nearest_point(small, on_large, mesh.dim).x;
        // Off the sides of the facets, where other faces begin.
        const Vector x = moved(on_small, inward_share,
                               difference(inner_point(small.corners.data(), mesh.dim), on_small));
        walker.move_to(tree, moved(x, -0.5 * large.height_of(x), large.normal),
                       [this](std::uint32_t, const bool holds) { n_holders += holds ? 1 : -1; });
        return n_holders == 0;
      }

      const SurfaceMesh &mesh;
      const std::vector<std::size_t> &patches;
      const Precision &precision;
      FacetTree tree;
      ShellWalker walker;
      long n_holders = 0;
    };

    /** Faces that are to lie in one plane. */
    struct FlushGroup
    {
      /** Returns how far the vertices are from the plane. */
      double
      fit(const SurfaceMesh &mesh)
      {
        const Vector anchor = mesh.corners_of(mesh.faces[*faces.begin()])[0];
        Vector sum{}, moment{};
        double total = 0;
        for (const std::size_t face : faces)
          {
            const std::array<Vector, 3> corners = mesh.corners_of(mesh.faces[face]);
            const Vector area = area_vector(corners, mesh.dim);
            sum = moved(sum, dot(sum, area) < 0 ? -1 : 1, area);
            for (unsigned int i = 0; i < mesh.dim; ++i)
              {
                moment = moved(moment, norm(area), difference(corners[i], anchor));
                total += norm(area);
              }
          }
        plane = {moved(anchor, 1 / total, moment), normalized(sum)};
        double farthest = 0;
        for (const std::size_t face : faces)
          for (const Vector &x : mesh.corners_of(mesh.faces[face]))
            farthest = std::max(farthest, std::abs(plane.height_of(x)));
        return farthest;
      }

      std::set<std::size_t> faces;
      HalfSpace plane{};
      /** Whether some of them, in different shells, face opposite ways. */
      bool has_both_sides = false;
    };

    /** The nearest point in all the planes, of which it skips those that the earlier ones nearly
     * imply. */
    Vector
    onto_planes(Vector x, const std::set<const FlushGroup *> &groups)
    {
      // A plane at a smaller angle to the earlier ones would move the point far.
      constexpr double least_sine = 0.05;
      std::vector<Vector> fixed;
      for (const FlushGroup *const group : groups)
        {
          Vector free = group->plane.normal;
          for (const Vector &direction : fixed)
            free = moved(free, -dot(free, direction), direction);
          if (norm(free) < least_sine)
            continue;
          x = moved(x, -group->plane.height_of(x) / dot(free, group->plane.normal), free);
          fixed.push_back(normalized(free));
        }
      return x;
    }
  } // namespace

  void
  make_flush(SurfaceMesh &mesh,
             const std::vector<std::size_t> &patches,
             const Precision &precision,
             Repairs &repairs)
  {
    const double rounding = rounding_of(mesh.bounds());
    if (precision.vertex_error <= rounding ||
        std::all_of(patches.begin(), patches.end(), std::logical_not<>()))
      return;
    FlushSearch search(mesh, patches, precision);
    const double width = search.width;
    const std::vector<Link> pairs = search.run();
    const std::vector<std::size_t> numbers = number_classes(mesh.faces.size(), pairs);
    std::vector<FlushGroup> groups(pairs.empty() ? 0 : mesh.faces.size());
    for (const auto &[small, large] : pairs)
      {
        FlushGroup &group = groups[numbers[small]];
        group.faces.insert({small, large});
        const auto area_of = [&](const std::size_t face) {
          return area_vector(mesh.corners_of(mesh.faces[face]), mesh.dim);
        };
        group.has_both_sides =
          group.has_both_sides || (mesh.faces[small].shell != mesh.faces[large].shell &&
                                   dot(area_of(small), area_of(large)) < 0);
      }

    std::map<std::uint32_t, std::set<const FlushGroup *>> groups_at;
    std::set<std::uint32_t> astray;
    for (FlushGroup &group : groups)
      if (const double distance = group.faces.empty() ? infinity : group.fit(mesh);
          distance <= width)
        for (const std::size_t face : group.faces)
          for (const std::uint32_t v : mesh.faces[face].vertices)
            {
              groups_at[v].insert(&group);
              if (distance > 0.25 * rounding)
                astray.insert(v);
              repairs.has_joined_bodies =
                repairs.has_joined_bodies || (group.has_both_sides && distance > rounding);
            }
    for (const std::uint32_t v : astray)
      if (const Vector x = onto_planes(mesh.vertices[v], groups_at[v]);
          norm(difference(x, mesh.vertices[v])) <= 4 * width)
        {
          mesh.vertices[v] = x;
          ++repairs.flush_vertices;
        }
  }
} // namespace isoquad::internal
