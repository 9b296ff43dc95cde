#include "shape/solid/orientation.h"

#include <isoquad/exceptions.h>

#include "arithmetic/disjoint_sets.h"
#include "arithmetic/planar_cells.h"
#include "shape/solid/facet_tree.h"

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

    struct Shell
    {
      /** Times the dimension. */
      double volume = 0;
      Box box = empty_box;
      std::vector<std::size_t> faces;
    };

    /** The larger shells that each hold all of a few points of this one. If there is none and
     * directions count, those that do so together. */
    std::vector<std::size_t>
    containers_of(const std::size_t own,
                  const std::vector<Shell> &all,
                  const std::vector<std::size_t> &shells,
                  const SurfaceMesh &mesh,
                  const FacetTree &tree)
    {
      constexpr std::size_t n_samples = 5;
      const Shell &shell = all[own];
      // For each other shell, the points that it holds as bits.
      std::map<std::size_t, unsigned int> votes;
      for (std::size_t i = 0; i < n_samples; ++i)
        {
          const std::array<Vector, 3> corners =
            mesh.corners_of(mesh.faces[shell.faces[i * shell.faces.size() / n_samples]]);
          const Vector area = area_vector(corners, mesh.dim);
          // Just within the shell, in case it is flush with the other.
          const double step =
            norm(area) > 0 ? std::copysign(4 * tree.tolerance / norm(area), -shell.volume) : 0;
          std::map<std::size_t, int> windings;
          tree.for_each_crossing(moved(inner_point(corners.data(), mesh.dim), step, area),
                                 [&](const Facet &facet, const bool leaves) {
                                   windings[shells[facet.plane]] += leaves ? 1 : -1;
                                 });
          for (const auto &[other, winding] : windings)
            if (winding != 0 && other != own)
              votes[other] |= 1U << i;
        }
      const auto holds_all = [&](const unsigned int points, const Box &box) {
        const Box padded_box = padded(box, 4 * tree.tolerance);
        return points + 1 == 1U << n_samples && overlap(padded_box, box_at(corner(shell.box, 0))) &&
               overlap(padded_box, box_at(corner(shell.box, 7)));
      };
      std::vector<std::size_t> found, sharing;
      unsigned int shared_points = 0;
      Box shared_box = empty_box;
      for (const auto &[other, points] : votes)
        if (std::abs(all[other].volume) > std::abs(shell.volume))
          {
            if (holds_all(points, all[other].box))
              found.push_back(other);
            sharing.push_back(other);
            shared_points |= points;
            shared_box = hull(shared_box, all[other].box);
          }
      return found.empty() && !mesh.holes_by_nesting && holds_all(shared_points, shared_box)
               ? sharing
               : found;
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
    const auto patch_of = [&](const std::size_t i) { return sides[2 * i] / 2; };

    Junctions junctions;
    links.clear();
    ridges.for_each([&](const RidgeUse *const use, const std::size_t n_uses) {
      if (n_uses <= 2)
        return;
      std::map<std::size_t, int> &sums = junctions.emplace_back();
      for (const RidgeUse *own = use; own != use + n_uses; ++own)
        if ((sums[patch_of(own->face)] += is_flipped(own->face) ? -own->sign : own->sign) == 0)
          sums.erase(patch_of(own->face));
      for (const auto &entry : sums)
        links.emplace_back(sums.begin()->first, entry.first);
    });
    const std::vector<int> turns = balance(junctions, n);
    const std::vector<std::size_t> of_patch = number_classes(n, links);
    std::vector<std::size_t> shells(n);
    for (std::size_t i = 0; i < n; ++i)
      {
        shells[i] = of_patch[patch_of(i)];
        if (is_flipped(i) == (turns[patch_of(i)] < 0))
          continue;
        reverse_order(mesh.faces[i].vertices, mesh.dim);
        ++repairs.flipped_facets;
      }
    return shells;
  }

  void
  orient_shells(SurfaceMesh &mesh, const std::vector<std::size_t> &shells, Repairs &repairs)
  {
    std::vector<Shell> all(*std::max_element(shells.begin(), shells.end()) + 1);
    for (std::size_t i = 0; i < shells.size(); ++i)
      {
        Shell &shell = all[shells[i]];
        shell.faces.push_back(i);
        const std::array<Vector, 3> corners = mesh.corners_of(mesh.faces[i]);
        shell.volume += dot(area_vector(corners, mesh.dim),
                            difference(corners[0], mesh.corners_of(mesh.faces[shell.faces[0]])[0]));
        shell.box = hull(shell.box, bounding_box(corners));
      }
    if (!mesh.holes_by_nesting &&
        std::all_of(all.begin(), all.end(), [](const Shell &shell) { return shell.volume >= 0; }))
      return;

    const FacetTree tree(mesh.facets(), mesh.dim, rounding_of(mesh.bounds()));
    std::vector<bool> is_wrong(all.size());
    for (std::size_t own = 0; own < all.size(); ++own)
      {
        const std::vector<std::size_t> around = containers_of(own, all, shells, mesh, tree);
        double outermost = all[own].volume;
        for (const std::size_t other : around)
          outermost =
            std::abs(all[other].volume) > std::abs(outermost) ? all[other].volume : outermost;
        is_wrong[own] =
          mesh.holes_by_nesting ? (all[own].volume < 0) != (around.size() % 2 == 1) : outermost < 0;
        repairs.inverted_shells += is_wrong[own] && !mesh.holes_by_nesting ? 1 : 0;
      }
    for (std::size_t i = 0; i < shells.size(); ++i)
      if (is_wrong[shells[i]])
        reverse_order(mesh.faces[i].vertices, mesh.dim);
  }
} // namespace isoquad::internal
