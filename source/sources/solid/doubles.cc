#include "sources/solid/doubles.h"

#include "arithmetic/disjoint_sets.h"
#include "arithmetic/planar_cells.h"
#include "sources/solid/facet_tree.h"

#include <numeric>

namespace isoquad::internal
{
  namespace
  {
    /** The facets with the same vertices. */
    struct Copies
    {
      std::size_t n = 0;
      /** The number of copies that face as the first does, less that of the others. */
      long net = 0;
      /** How many of them are to stay. Nothing if their directions do not tell. */
      std::optional<std::size_t> kept;
    };

    /** Leaves the first of each in the mesh, with the tag of the last that has one. */
    std::vector<Copies>
    take_copies(SurfaceMesh &mesh)
    {
      std::vector<std::pair<VertexNumbers, std::uint32_t>> sorted(mesh.faces.size());
      for (std::uint32_t i = 0; i < sorted.size(); ++i)
        {
          sorted[i] = {mesh.faces[i].vertices, i};
          VertexNumbers &v = sorted[i].first;
          v[2] = mesh.dim == 3 ? v[2] : 0;
          std::sort(v.begin(), v.end());
        }
      std::sort(sorted.begin(), sorted.end());
      const auto is_even = [&](const std::size_t i) {
        const VertexNumbers &v = mesh.faces[sorted[i].second].vertices;
        return (v[0] < v[1]) != (mesh.dim == 3 && (v[1] < v[2]) != (v[0] < v[2]));
      };
      std::vector<Copies> copies(sorted.size());
      for (std::size_t i = 0, first = 0; i < sorted.size(); ++i)
        {
          first = sorted[i].first == sorted[first].first ? first : i;
          ++copies[sorted[first].second].n;
          if (const Tag tag = mesh.faces[sorted[i].second].tag; tag != 0)
            mesh.faces[sorted[first].second].tag = tag;
          copies[sorted[first].second].net += is_even(i) == is_even(first) ? 1 : -1;
        }
      mesh.remove_faces([&](const std::size_t i) { return copies[i].n == 0; });
      copies.erase(
        std::remove_if(copies.begin(), copies.end(), [](const Copies &own) { return own.n == 0; }),
        copies.end());
      return copies;
    }

    /** Doubled facets that ridges connect. */
    struct Cluster
    {
      /** Whether all its ridges are closed if each copy counts, with its direction. */
      bool is_balanced = true;
      bool meets_single_facet = false;
      /** The greatest common divisor of the net numbers of copies. It is 0 if all facets have two
       * sides. */
      long divisor = 0;
      std::optional<bool> is_wound_round;
    };

    /** Sets `kept` in the balanced clusters. */
    void
    judge_by_direction(const SurfaceMesh &mesh, const Ridges &ridges, std::vector<Copies> &copies)
    {
      std::vector<Link> links;
      ridges.for_each([&](const RidgeUse *const use, const std::size_t n_uses) {
        const RidgeUse *const first = std::find_if(
          use, use + n_uses, [&](const RidgeUse &own) { return copies[own.face].n > 1; });
        for (const RidgeUse *own = first; own != use + n_uses; ++own)
          if (copies[own->face].n > 1)
            links.emplace_back(first->face, own->face);
      });
      const std::vector<std::size_t> numbers = number_classes(copies.size(), links);
      std::vector<Cluster> clusters(copies.size());
      ridges.for_each([&](const RidgeUse *const use, const std::size_t n_uses) {
        long sum = 0;
        bool has_single = false;
        for (const RidgeUse *own = use; own != use + n_uses; ++own)
          {
            sum += own->sign * copies[own->face].net;
            has_single = has_single || copies[own->face].n == 1;
          }
        for (const RidgeUse *own = use; own != use + n_uses; ++own)
          {
            Cluster &cluster = clusters[numbers[own->face]];
            cluster.is_balanced = cluster.is_balanced && sum == 0;
            cluster.meets_single_facet = cluster.meets_single_facet || has_single;
            cluster.divisor = std::gcd(cluster.divisor, copies[own->face].net);
          }
      });

      std::optional<FacetTree> tree;
      const auto is_wound_round = [&](const SurfaceMesh::Face &face) {
        if (!tree)
          tree.emplace(mesh.facets(), mesh.dim, rounding_of(mesh.bounds()));
        long winding = 0;
        tree->for_each_crossing(
          {inner_point(mesh.corners_of(face).data(), mesh.dim),
           point_beyond(tree->bounds(), mesh.dim)},
          [&](const Facet &facet, const int sign) { winding += sign * copies[facet.plane].net; });
        return winding != 0;
      };
      for (std::size_t i = 0; i < copies.size(); ++i)
        {
          Cluster &cluster = clusters[numbers[i]];
          if (copies[i].n == 1 || !cluster.is_balanced)
            continue;
          if (cluster.meets_single_facet || cluster.divisor != 0)
            {
              copies[i].kept =
                std::abs(copies[i].net) / (cluster.meets_single_facet ? 1 : cluster.divisor);
              continue;
            }
          // A shell with two sides is a body of its own, unless it is a cavity and what fills that.
          cluster.is_wound_round =
            cluster.is_wound_round ? cluster.is_wound_round : is_wound_round(mesh.faces[i]);
          if (cluster.is_wound_round == true)
            copies[i].kept = 0;
        }
    }

    /** Sets the rest. A wall is a patch of doubled facets that leaves an odd number at its rim. */
    void
    judge_by_number(const Ridges &ridges, std::vector<Copies> &copies)
    {
      std::vector<Link> links;
      std::vector<std::size_t> at_odd_ridge, faces;
      ridges.for_each([&](const RidgeUse *const use, const std::size_t n_uses) {
        faces.clear();
        for (const RidgeUse *own = use; own != use + n_uses; ++own)
          faces.insert(faces.end(), copies[own->face].kept.value_or(1), own->face);
        if (faces.size() == 2)
          links.emplace_back(faces[0], faces[1]);
        if (faces.size() % 2 == 1 && faces.size() > 1)
          at_odd_ridge.insert(at_odd_ridge.end(), faces.begin(), faces.end());
      });
      const std::vector<std::size_t> patches = number_classes(copies.size(), links);
      std::vector<bool> is_wall(copies.size());
      for (const std::size_t i : at_odd_ridge)
        is_wall[patches[i]] = true;
      std::vector<std::size_t> fewest(copies.size(), max_facets);
      for (std::size_t i = 0; i < copies.size(); ++i)
        fewest[patches[i]] = std::min(fewest[patches[i]], copies[i].n);
      const std::size_t usual = *std::min_element(fewest.begin(), fewest.end());
      for (std::size_t i = 0; i < copies.size(); ++i)
        copies[i].kept =
          copies[i].kept.value_or(is_wall[patches[i]] && fewest[patches[i]] > usual ? 0 : 1);
    }
  } // namespace

  void
  remove_doubles(SurfaceMesh &mesh, Repairs &repairs)
  {
    const std::size_t n_before = mesh.faces.size();
    std::vector<Copies> copies = take_copies(mesh);
    if (copies.size() == n_before)
      return;
    const Ridges ridges(mesh.faces, mesh.dim);
    if (!mesh.holes_by_nesting)
      judge_by_direction(mesh, ridges, copies);
    for (auto &own : copies)
      own.net = own.kept ? own.net : 1;
    judge_by_number(ridges, copies);

    std::vector<SurfaceMesh::Face> faces;
    for (std::size_t i = 0; i < copies.size(); ++i)
      {
        if (copies[i].net < 0)
          reverse_order(mesh.faces[i].vertices, mesh.dim);
        faces.insert(faces.end(), copies[i].kept.value_or(1), mesh.faces[i]);
      }
    mesh.faces.swap(faces);
    repairs.doubled_facets += n_before - mesh.faces.size();
  }
} // namespace isoquad::internal
