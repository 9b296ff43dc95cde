#include "sources/solid/boundary.h"

#include <isoquad/exceptions.h>

#include "arithmetic/clip.h"
#include "arithmetic/disjoint_sets.h"
#include "arithmetic/planar_cells.h"
#include "sources/solid/stitching.h"

#include <numeric>

namespace isoquad::internal
{
  namespace
  {
    /** Limits the time and memory that a tangle of facets can take. */
    constexpr std::size_t most_contacts = 20'000'000;

    [[noreturn]] void
    throw_tangled()
    {
      throw InputError("Its facets cross each other too often; the limit is " +
                       std::to_string(most_contacts) + " crossings or pieces.");
    }

  } // namespace

  std::vector<Link>
  find_contacts(const FacetTree &tree)
  {
    std::vector<Link> contacts;
    for (const Facet &facet : tree.facets)
      tree.for_each_near(facet, tree.tolerance, [&](const Facet &other) {
        if (&other > &facet && are_in_contact(facet, other, tree.dim, tree.tolerance))
          contacts.insert(contacts.end(), {{tree.index_of(facet), tree.index_of(other)},
                                           {tree.index_of(other), tree.index_of(facet)}});
        if (contacts.size() > 2 * most_contacts)
          throw_tangled();
        return true;
      });
    std::sort(contacts.begin(), contacts.end());
    return contacts;
  }

  namespace
  {
    /** Sets `is_intact`, and returns the contacts. */
    std::vector<Link>
    mark_intact(FacetTree &tree, const Ridges &ridges)
    {
      std::vector<Link> contacts = find_contacts(tree);
      for (Facet &facet : tree.facets)
        facet.is_intact = true;
      for (const Link &contact : contacts)
        tree.facets[contact.first].is_intact = false;
      ridges.for_each([&](const RidgeUse *const use, const std::size_t n_uses) {
        for (std::size_t i = 0; i < n_uses && (n_uses != 2 || use[0].sign == use[1].sign); ++i)
          tree.facets[use[i].face].is_intact = false;
      });
      return contacts;
    }

    bool
    lies_in_plane(const Facet &facet, const Facet &plane, const double tolerance)
    {
      return std::all_of(facet.corners.begin(), facet.corners.end(), [&](const Vector &x) {
        return std::abs(plane.height_of(x)) <= tolerance;
      });
    }

    /** Finds the pieces of one facet after another. */
    class Trimmer
    {
    public:
      Trimmer(const FacetTree &tree, Interior &interior)
        : tree(tree)
        , interior(interior)
        , dim(tree.dim)
        , tolerance(tree.tolerance)
      {
        for (const Facet &facet : tree.facets)
          next_vertex = std::max(
            next_vertex, 1 + *std::max_element(facet.vertices.begin(), facet.vertices.end()));
      }

      /** At a point of the facet: 1 if it bounds the set, -1 if it does but faces the wrong way,
       * else 0. */
      int
      role_at(const Facet &facet, const Vector &x) const
      {
        return (interior.contains(tree, moved(x, -4 * tolerance, facet.normal)) ? 1 : 0) -
               (interior.contains(tree, moved(x, 4 * tolerance, facet.normal)) ? 1 : 0);
      }

      /** Whether both sides of a piece round x lie in a part that leaves no trace on it. Nothing on
       * the piece bounds the set then. */
      bool
      is_buried(const Facet &facet,
                const Vector &x,
                const PlanarCells::Segment *const first,
                const PlanarCells::Segment *const last)
      {
        interior.contains(tree, moved(x, 4 * tolerance, facet.normal));
        std::set<std::uint32_t> around = interior.deciding;
        for (const PlanarCells::Segment *segment = first; segment != last && !around.empty();
             ++segment)
          around.erase(segment->owner);
        if (!around.empty())
          interior.contains(tree, moved(x, -4 * tolerance, facet.normal));
        return std::any_of(around.begin(), around.end(), [&](const std::uint32_t part) {
          return interior.deciding.count(part) > 0;
        });
      }

      void
      keep(Facet facet, const int role)
      {
        if (role < 0)
          flip(facet, dim);
        if (role != 0)
          kept.push_back(facet);
        if (kept.size() > tree.facets.size() + most_contacts)
          throw_tangled();
      }

      void
      trim(const Facet &facet, const Link *const first, const Link *const last)
      {
        // A segment is treated as the bottom of a strip.
        const unsigned int axis = main_axis(facet.normal), u = dim == 3 ? (axis + 1) % 3 : 1 - axis,
                           v = 3 - axis - u;
        const auto flatten = [&](const Vector &x) { return PlanarCells::Point{x[u], x[v]}; };
        const double length = longest_side(facet.box());
        const Vector up = {0, 0, length};
        for (unsigned int i = 0; i < dim; ++i)
          cells.corners.push_back(flatten(facet.corners[i]));
        for (unsigned int i = 2; dim == 2 && i-- > 0;)
          cells.corners.push_back(flatten(moved(facet.corners[i], 1, up)));

        std::vector<const Facet *> preferred;
        for (const Link *contact = first; contact != last; ++contact)
          {
            const Facet &other = tree.facets[contact->second];
            const std::vector<Vector> trace = trace_on(facet, other);
            if (trace.size() == dim &&
                std::pair(other.tag == 0, other.plane) < std::pair(facet.tag == 0, facet.plane))
              preferred.push_back(&other);
            for (std::size_t i = 0; i < trace.size(); ++i)
              if (dim == 2 || i + 1 < trace.size() || i == 2)
                cells.segments.push_back(
                  {{flatten(trace[i]),
                    flatten(dim == 2 ? moved(trace[i], 1, up) : trace[(i + 1) % trace.size()])},
                   interior.part_of(other)});
          }
        const auto lift = [&](const PlanarCells::Point &p) {
          Vector x = facet.corners[0];
          std::tie(x[u], x[v]) = std::pair(p[0], dim == 3 ? p[1] : 0);
          x[axis] -= facet.height_of(x) / facet.normal[axis];
          return x;
        };
        cells.is_needless = [&](const PlanarCells::Point &p,
                                const PlanarCells::Segment *const begin,
                                const PlanarCells::Segment *const end) {
          return is_buried(facet, lift(p), begin, end);
        };
        cells.avoids_slivers = dim == 3;
        std::vector<Vector> piece;
        cells.run(tolerance, [&](const PlanarCells::Point *const corners, const std::size_t n) {
          piece.clear();
          for (std::size_t i = 0; i < n; ++i)
            if (dim == 3 || corners[i][1] == 0)
              piece.push_back(lift(corners[i]));
          if (piece.size() >= dim)
            keep_piece(facet, piece, preferred);
        });
      }

      std::vector<Facet> kept;

    private:
      /** The corners of the part of `other` in the plane of `facet`. */
      std::vector<Vector>
      trace_on(const Facet &facet, const Facet &other) const
      {
        if (lies_in_plane(other, facet, tolerance) || lies_in_plane(facet, other, tolerance))
          return {other.corners.begin(), other.corners.begin() + dim};
        Vector heights{};
        for (unsigned int i = 0; i < dim; ++i)
          if (const double height = facet.height_of(other.corners[i]); std::abs(height) > tolerance)
            heights[i] = height;
        std::vector<Vector> trace;
        clip(
          heights.data(), dim,
          [&](const std::size_t i) {
            if (heights[i] == 0)
              trace.push_back(other.corners[i]);
          },
          [&](const CutEdge &edge) {
            trace.push_back(
              edge.point_between(other.corners[edge.inner], other.corners[edge.outer]));
          });
        return trace;
      }

      void
      keep_piece(const Facet &facet,
                 std::vector<Vector> &piece,
                 const std::vector<const Facet *> &preferred)
      {
        const Vector x = inner_point(piece.data(), piece.size());
        if (std::any_of(preferred.begin(), preferred.end(), [&](const Facet *const other) {
              return nearest_point(*other, x, dim).dim == dim - 1;
            }))
          return;
        const int role = role_at(facet, x);
        for (std::size_t i = dim - 1; i < piece.size(); ++i)
          {
            Facet part = facet;
            // It has numbers of its own until it is stitched.
            part.vertices = {next_vertex, next_vertex + 1, next_vertex + dim - 1};
            next_vertex += dim;
            part.flat_sides = 0;
            part.corners = {piece[0], piece[dim == 3 ? i - 1 : i], piece[i]};
            // The ends of a segment come in either order.
            const double area = dot(area_vector(part.corners, dim), facet.normal);
            if (area < 0 && dim == 2)
              part.corners = {piece[i], piece[0], piece[0]};
            if (dim == 2 ? area != 0 : area > 0)
              keep(part, role);
          }
      }

      const FacetTree &tree;
      Interior &interior;
      unsigned int dim;
      double tolerance;
      PlanarCells cells;
      std::uint32_t next_vertex = 0;
    };

    /** Whether the divergence theorem holds on the facets for constant and linear fields. */
    bool
    is_closed(const std::vector<Facet> &facets,
              const Box &bounds,
              const unsigned int dim,
              const double tolerance)
    {
      // It covers the rounding of sums over millions of facets.
      constexpr double sum_rounding = 1e-10;
      const double size = longest_side(bounds);
      Vector sum{};
      Matrix moments{};
      double slack = 0;
      for (const Facet &facet : facets)
        {
          const Vector area = area_vector(facet.corners, dim);
          Vector middle{};
          for (unsigned int i = 0; i < dim; ++i)
            middle = moved(middle, 1 / (dim * size), difference(facet.corners[i], center(bounds)));
          sum = moved(sum, 1, area);
          for (unsigned int i = 0; i < dim; ++i)
            moments[i] = moved(moments[i], middle[i], area);
          slack +=
            sum_rounding * norm(area) + 8 * tolerance * (dim == 3 ? longest_side(facet.box()) : 1);
        }
      const double volume = moments[0][0];
      for (unsigned int i = 0; i < dim; ++i)
        moments[i][i] -= volume;
      return std::max({norm(sum), norm(moments[0]), norm(moments[1]), norm(moments[2])}) <= slack;
    }

  } // namespace

  void
  number_planes(std::vector<Facet> &facets, const unsigned int dim, const double tolerance)
  {
    constexpr std::uint32_t none = ~std::uint32_t{0};
    std::vector<std::array<std::uint32_t, 3>> neighbours(facets.size(), {none, none, none});
    Ridges(facets, dim).for_each([&](const RidgeUse *const use, const std::size_t n_uses) {
      for (std::size_t i = 0;
           i < 2 && n_uses == 2 && facets[use[0].face].is_intact && facets[use[1].face].is_intact;
           ++i)
        neighbours[use[i].face][use[i].side] = use[1 - i].face;
    });
    std::vector<std::pair<double, std::uint32_t>> by_size(facets.size());
    for (std::uint32_t i = 0; i < facets.size(); ++i)
      {
        by_size[i] = {-norm(area_vector(facets[i].corners, dim)), i};
        facets[i].plane = none;
        facets[i].flat_sides = 0;
      }
    std::sort(by_size.begin(), by_size.end());
    std::vector<std::uint32_t> open;
    for (const auto &entry : by_size)
      if (Facet &seed = facets[entry.second]; seed.plane == none)
        for (open = {seed.plane = entry.second}; !open.empty();)
          {
            const std::uint32_t own = open.back();
            open.pop_back();
            for (const std::uint32_t next : neighbours[own])
              if (next != none && facets[next].plane == none &&
                  dot(facets[next].normal, seed.normal) > 0 &&
                  lies_in_plane(facets[next], seed, 0.5 * tolerance))
                {
                  facets[next].plane = seed.plane;
                  facets[next].normal = seed.normal;
                  open.push_back(next);
                }
          }
    for (std::size_t i = 0; i < facets.size(); ++i)
      for (unsigned int side = 0; side < dim; ++side)
        if (const std::uint32_t next = neighbours[i][side];
            next != none && facets[next].plane == facets[i].plane)
          facets[i].flat_sides |= 1U << side;
  }

  FacetTree
  find_boundary(FacetTree candidates, Interior &interior, Repairs &repairs)
  {
    // The tolerance grows to no more than so many roundings, so that no real gap closes.
    constexpr double most_growth = 0x1p10;
    std::vector<Facet> &facets = candidates.facets;
    const unsigned int dim = candidates.dim;
    if (facets.empty())
      return candidates;
    const Ridges ridges(facets, dim);
    const std::vector<Link> contacts = mark_intact(candidates, ridges);
    std::vector<Link> links;
    ridges.for_each([&](const RidgeUse *const use, const std::size_t n_uses) {
      if (n_uses == 2 && facets[use[0].face].is_intact && facets[use[1].face].is_intact)
        links.emplace_back(use[0].face, use[1].face);
    });

    // Intact facets that hang together have one role, which the largest of them shows best.
    const std::vector<std::size_t> patches = number_classes(facets.size(), links);
    std::vector<std::pair<double, std::size_t>> largest_facets(facets.size(), {-1, 0});
    for (std::size_t i = 0; i < facets.size(); ++i)
      largest_facets[patches[i]] =
        std::max(largest_facets[patches[i]], {norm(area_vector(facets[i].corners, dim)), i});
    Trimmer trimmer(candidates, interior);
    // In the order of the tree, each question is near the last.
    std::vector<int> roles(*std::max_element(patches.begin(), patches.end()) + 1);
    for (std::size_t i = 0; i < facets.size(); ++i)
      if (largest_facets[patches[i]].second == i &&
          !std::binary_search(contacts.begin(), contacts.end(), Link(i, 0),
                              [](const Link &a, const Link &b) { return a.first < b.first; }))
        roles[patches[i]] = trimmer.role_at(facets[i], inner_point(facets[i].corners.data(), dim));

    if (!contacts.empty() ||
        std::any_of(roles.begin(), roles.end(), [](const int role) { return role != 1; }))
      {
        const Link *next = contacts.data();
        repairs.touching_facets = repairs.buried_facets = 0;
        for (std::size_t i = 0; i < facets.size(); ++i)
          {
            const Link *const first = next;
            next = std::find_if(first, contacts.data() + contacts.size(),
                                [i](const Link &contact) { return contact.first != i; });
            if (first != next)
              trimmer.trim(facets[i], first, next);
            else
              trimmer.keep(facets[i], roles[patches[i]]);
            repairs.touching_facets += first != next ? 1 : 0;
            repairs.buried_facets += first == next && roles[patches[i]] == 0 ? 1 : 0;
          }
        // Faces about a tolerance apart may be one in some pairs of facets, and two in others.
        repairs.leaves_gap =
          !is_closed(trimmer.kept, candidates.bounds(), dim, candidates.tolerance);
        if (repairs.leaves_gap &&
            candidates.tolerance < most_growth * rounding_of(candidates.bounds()))
          return find_boundary(FacetTree(std::move(facets), dim, 8 * candidates.tolerance),
                               interior, repairs);
        stitch(trimmer.kept, dim, candidates.tolerance);
        candidates = FacetTree(std::move(trimmer.kept), dim, candidates.tolerance);
        mark_intact(candidates, Ridges(candidates.facets, dim));
      }
    number_planes(candidates.facets, dim, candidates.tolerance);
    candidates.is_intact =
      std::all_of(facets.begin(), facets.end(), [](const Facet &facet) { return facet.is_intact; });
    return candidates;
  }
} // namespace isoquad::internal
