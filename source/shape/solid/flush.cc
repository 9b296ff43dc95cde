#include "shape/solid/flush.h"

#include "arithmetic/disjoint_sets.h"
#include "shape/solid/facet_tree.h"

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
    has_single_precision(const Facet &facet)
    {
      return std::all_of(facet.corners.begin(), facet.corners.end(), [](const Vector &x) {
        return std::all_of(x.begin(), x.end(), [](const double c) {
          return std::abs(c) < 1e38 && static_cast<float>(c) == c;
        });
      });
    }

    /** The pairs of faces in different patches that touch and lie in one plane, both within
     * `width`. */
    std::vector<Link>
    find_flush_pairs(const SurfaceMesh &mesh,
                     const std::vector<std::size_t> &patches,
                     const double width)
    {
      const FacetTree tree(mesh.facets(), mesh.dim, rounding_of(mesh.bounds()));
      const auto size_of = [&](const Facet &facet) {
        return std::pair(norm(area_vector(facet.corners, mesh.dim)), facet.plane);
      };
      std::vector<Link> pairs;
      for (const Facet &large : tree.facets)
        tree.for_each_near(padded(large.box(), width), [&](const Facet &small) {
          if (patches[small.plane] == patches[large.plane] ||
              std::abs(dot(small.normal, large.normal)) < 0.9999 || size_of(large) < size_of(small))
            return true;
          const Interval heights = heights_over(small, large);
          const bool is_noise =
            heights.mignitude() <= std::max(tree.tolerance, 16 * heights.width()) ||
            (heights.magnitude() <= 0x1p-22 * magnitude(small.box()) &&
             has_single_precision(small) && has_single_precision(large));
          if (heights.magnitude() <= width && is_noise &&
              are_in_contact(small, large, mesh.dim, width))
            pairs.emplace_back(small.plane, large.plane);
          return pairs.size() < max_facets;
        });
      return pairs;
    }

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
    };

    /** The nearest point in all the planes, of which it skips those that the earlier ones nearly
     * imply. */
    Vector
    onto_planes(Vector x, const std::set<const FlushGroup *> &groups)
    {
      std::vector<Vector> fixed;
      for (const FlushGroup *const group : groups)
        {
          Vector free = group->plane.normal;
          for (const Vector &direction : fixed)
            free = moved(free, -dot(free, direction), direction);
          if (norm(free) < 0.05)
            continue;
          x = moved(x, -group->plane.height_of(x) / dot(free, group->plane.normal), free);
          fixed.push_back(normalized(free));
        }
      return x;
    }
  } // namespace

  void
  make_flush(SurfaceMesh &mesh, Repairs &repairs)
  {
    // A patch is a set of facets that ridges between just two connect.
    std::vector<Link> links;
    Ridges(mesh.faces, mesh.dim).for_each([&](const RidgeUse *const use, const std::size_t n_uses) {
      if (n_uses == 2)
        links.emplace_back(use[0].face, use[1].face);
    });
    const std::vector<std::size_t> patches = number_classes(mesh.faces.size(), links);
    if (std::all_of(patches.begin(), patches.end(),
                    [](const std::size_t patch) { return patch == 0; }))
      return;

    const double width = crack_width(mesh.bounds()), rounding = rounding_of(mesh.bounds());
    const std::vector<Link> pairs = find_flush_pairs(mesh, patches, width);
    const std::vector<std::size_t> numbers = number_classes(mesh.faces.size(), pairs);
    std::vector<FlushGroup> groups(pairs.empty() ? 0 : mesh.faces.size());
    for (const auto &[small, large] : pairs)
      groups[numbers[small]].faces.insert({small, large});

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
