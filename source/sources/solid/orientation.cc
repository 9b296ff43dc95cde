#include "sources/solid/orientation.h"

#include <isoquad/exceptions.h>

#include "arithmetic/disjoint_sets.h"

#include <map>

namespace isoquad::internal
{
  namespace
  {
    /** For each ridge between more than two facets, the sum of its signs within each patch where
     * that is not zero. */
    using Junctions = std::vector<std::map<std::size_t, int>>;

    /** Which patches to flip, so that the signs at the junctions cancel as far as single flips can
     * make them. */
    std::vector<int>
    balance(const Junctions &junctions, const std::size_t n_patches)
    {
      std::vector<int> turns(n_patches, 1);
      std::map<std::size_t, std::vector<std::pair<std::size_t, int>>> of_patch;
      std::vector<int> sums(junctions.size());
      for (std::size_t j = 0; j < junctions.size(); ++j)
        for (const auto &[patch, sum] : junctions[j])
          {
            of_patch[patch].emplace_back(j, sum);
            sums[j] += sum;
          }
      for (bool has_changed = true; std::exchange(has_changed, false);)
        for (const auto &[patch, own] : of_patch)
          {
            long gain = 0;
            for (const auto &[j, sum] : own)
              gain += std::abs(sums[j]) - std::abs(sums[j] - 2 * turns[patch] * sum);
            if (gain <= 0)
              continue;
            for (const auto &[j, sum] : own)
              sums[j] -= 2 * turns[patch] * sum;
            turns[patch] = -turns[patch];
            has_changed = true;
          }
      return turns;
    }

  } // namespace

  std::vector<std::size_t>
  orient_facets(SurfaceMesh &mesh, Repairs &repairs)
  {
    // Items 2i and 2i + 1 are the front and the back of facet i. A patch is a set of facets that
    // ridges between just two connect, and has two classes of them.
    const std::size_t n = mesh.faces.size();
    const Ridges ridges(mesh.faces, mesh.dim);
    std::vector<Link> links;
    ridges.for_each([&](const RidgeUse *const use, const std::size_t n_uses) {
      for (std::size_t side = 0; side < 2 && n_uses == 2; ++side)
        links.emplace_back(2 * use[0].face + side,
                           2 * use[1].face + (use[0].sign == use[1].sign ? 1 - side : side));
    });
    const std::vector<std::size_t> sides = number_classes(2 * n, links);
    std::vector<double> fronts(2 * n);
    for (std::size_t i = 0; i < n; ++i)
      {
        if (sides[2 * i] == sides[2 * i + 1])
          throw InputError(
            "The surface near " + to_text(mesh.corners_of(mesh.faces[i])[0], mesh.dim) +
            " is part of one that has only one side, as a Moebius strip has. It bounds no solid.");
        fronts[sides[2 * i]] += norm(area_vector(mesh.corners_of(mesh.faces[i]), mesh.dim));
      }
    const auto is_flipped = [&](const std::size_t i) {
      return std::pair(fronts[sides[2 * i]], sides[2 * i]) <
             std::pair(fronts[sides[2 * i + 1]], sides[2 * i + 1]);
    };
    std::vector<std::size_t> patches(n);
    for (std::size_t i = 0; i < n; ++i)
      patches[i] = sides[2 * i] / 2;

    Junctions junctions;
    links.clear();
    ridges.for_each([&](const RidgeUse *const use, const std::size_t n_uses) {
      if (n_uses <= 2)
        return;
      std::map<std::size_t, int> &sums = junctions.emplace_back();
      for (const RidgeUse *own = use; own != use + n_uses; ++own)
        if ((sums[patches[own->face]] += is_flipped(own->face) ? -own->sign : own->sign) == 0)
          sums.erase(patches[own->face]);
      for (const auto &entry : sums)
        links.emplace_back(sums.begin()->first, entry.first);
    });
    const std::vector<int> turns = balance(junctions, n);
    const std::vector<std::size_t> of_patch = number_classes(n, links);
    mesh.n_shells = 0;
    for (std::size_t i = 0; i < n; ++i)
      {
        mesh.faces[i].shell = static_cast<std::uint32_t>(of_patch[patches[i]]);
        mesh.n_shells = std::max<std::size_t>(mesh.n_shells, mesh.faces[i].shell + 1);
        if (is_flipped(i) == (turns[patches[i]] < 0))
          continue;
        reverse_order(mesh.faces[i].vertices, mesh.dim);
        ++repairs.flipped_facets;
      }
    return patches;
  }
} // namespace isoquad::internal
