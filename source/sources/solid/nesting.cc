#include "sources/solid/nesting.h"

#include "arithmetic/planar_cells.h"
#include "sources/solid/boundary.h"
#include "sources/solid/winding.h"

#include <map>
#include <numeric>
#include <set>

namespace isoquad::internal
{
  namespace
  {
    struct Shell
    {
      /** Times the dimension; negative if it faces inward. */
      double volume = 0;
      /** The shell's facets that touch other shells, or else one of its facets. */
      std::vector<const Facet *> probes;
      bool touches = false;
      /** The other shells that it passes through. */
      std::set<std::uint32_t> crossed;
      /** Of the larger shells: the smallest that holds all of it, and the largest that holds any.
       */
      std::optional<std::uint32_t> parent, host;
      /** Whether those hold all of it between them. */
      bool is_covered = true;
    };

    bool
    straddles(const Facet &facet, const Facet &plane, const double margin)
    {
      const auto [least, most] =
        std::minmax({plane.height_of(facet.corners[0]), plane.height_of(facet.corners[1]),
                     plane.height_of(facet.corners[2])});
      return std::min(-least, most) > margin;
    }

    class ShellSurvey
    {
    public:
      ShellSurvey(const SurfaceMesh &mesh, const double vertex_error, std::vector<Shell> &shells)
        : tree(mesh.facets(), mesh.dim, rounding_of(mesh.bounds()))
        , walker(mesh)
        , margin(4 * vertex_error)
        , shells(shells)
      {
      }

      void
      run()
      {
        for (const auto &[first, second] : find_contacts(tree))
          if (const Facet &a = tree.facets[first], &b = tree.facets[second];
              walker.shell_of(a) != walker.shell_of(b))
            {
              Shell &shell = shells[walker.shell_of(a)];
              if (!std::exchange(shell.touches, true) || shell.probes.back() != &a)
                shell.probes.push_back(&a);
              if (straddles(a, b, margin) && straddles(b, a, margin))
                shell.crossed.insert(walker.shell_of(b));
            }
        // In the order of the tree, each step of the walk is short.
        std::vector<std::uint32_t> order;
        std::vector<bool> is_met(shells.size());
        for (const Facet &facet : tree.facets)
          if (const std::uint32_t own = walker.shell_of(facet); !is_met[own])
            {
              is_met[own] = true;
              shells[own].probes.push_back(&facet);
              shells[own].touches ? place_touching(own) : place_free(own);
            }
      }

    private:
      using Sized = std::pair<double, std::uint32_t>;

      Sized
      sized(const std::uint32_t shell) const
      {
        return {std::abs(shells[shell].volume), shell};
      }

      /** The first of the shells round a point of the facet that are larger than its own. A shell
       * that is given twice does not hold itself. */
      std::set<Sized>::const_iterator
      larger_round(const Facet &facet, const double depth)
      {
        // Shells whose sizes differ by less are copies, and neither holds the other.
        constexpr double same_size_share = 1e-9;
        const std::uint32_t own = walker.shell_of(facet);
        walker.move_to(tree,
                       moved(inner_point(facet.corners.data(), tree.dim),
                             std::copysign(depth, -shells[own].volume), facet.normal),
                       [this](const std::uint32_t shell, const bool holds) {
                         holds ? void(holders.insert(sized(shell)))
                               : void(holders.erase(sized(shell)));
                       });
        return holders.upper_bound({sized(own).first * (depth > 0 ? 1 + same_size_share : 1), own});
      }

      void
      place_free(const std::uint32_t own)
      {
        if (const auto first = larger_round(*shells[own].probes[0], 0); first != holders.end())
          shells[own].parent = shells[own].host = first->second;
      }

      /** It looks just within the shell, which may be flush with the others. */
      void
      place_touching(const std::uint32_t own)
      {
        Shell &shell = shells[own];
        constexpr std::size_t most_probes = 64;
        const std::size_t n = std::min(shell.probes.size(), most_probes);
        std::map<Sized, std::size_t> votes;
        for (std::size_t i = 0; i < n; ++i)
          {
            auto holder = larger_round(*shell.probes[i * shell.probes.size() / n], margin);
            shell.is_covered = shell.is_covered && holder != holders.end();
            for (; holder != holders.end(); ++holder)
              ++votes[*holder];
          }
        for (const std::uint32_t other : shell.crossed)
          if (sized(other) > sized(own))
            votes[sized(other)] = 0;
        for (const auto &[other, n_votes] : votes)
          {
            shell.parent = shell.parent || n_votes < n ? shell.parent : other.second;
            shell.host = other.second;
          }
      }

      FacetTree tree;
      ShellWalker walker;
      double margin;
      std::vector<Shell> &shells;
      std::set<Sized> holders;
    };
  } // namespace

  std::vector<ShellRole>
  nest_shells(SurfaceMesh &mesh, const Precision &precision, Repairs &repairs)
  {
    std::vector<Shell> shells(mesh.n_shells);
    std::vector<std::optional<Vector>> anchors(shells.size());
    for (const SurfaceMesh::Face &face : mesh.faces)
      {
        const std::array<Vector, 3> corners = mesh.corners_of(face);
        anchors[face.shell] = anchors[face.shell].value_or(corners[0]);
        shells[face.shell].volume +=
          dot(area_vector(corners, mesh.dim),
              difference(corners[0], anchors[face.shell].value_or(corners[0])));
      }
    const auto is_inverted = [](const Shell &shell) { return shell.volume < 0; };
    std::vector<ShellRole> roles(shells.size());
    if (!mesh.holes_by_nesting && std::none_of(shells.begin(), shells.end(), is_inverted))
      return roles;
    if (shells.size() > 1)
      ShellSurvey(mesh, precision.vertex_error, shells).run();

    std::vector<std::uint32_t> order(shells.size());
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(), [&](const std::uint32_t a, const std::uint32_t b) {
      return std::pair(std::abs(shells[a].volume), a) > std::pair(std::abs(shells[b].volume), b);
    });
    // A cutter may be larger than the body that it passes through.
    std::vector<bool> is_wrong(shells.size()), is_cutter(shells.size());
    for (const Shell &shell : shells)
      if (shell.host && !shell.is_covered && !is_inverted(shell))
        is_cutter[*shell.host] = true;
    for (const std::uint32_t own : order)
      {
        const Shell &shell = shells[own];
        const std::optional<std::uint32_t> around =
          shell.parent ? shell.parent
                       : (mesh.holes_by_nesting && shell.host &&
                              is_inverted(shell) == is_inverted(shells[*shell.host])
                            ? std::nullopt
                            : shell.host);
        // The largest of the shells that overlap tells which way the others are meant.
        if (mesh.holes_by_nesting)
          is_wrong[own] = is_inverted(shell) != (around && !roles[*around].is_hole);
        else
          is_wrong[own] = around ? is_wrong[*around] : is_inverted(shell) && !is_cutter[own];
        ShellRole &role = roles[own];
        role.is_hole = is_inverted(shell) != is_wrong[own];
        role.level = around ? roles[*around].level +
                                (shell.parent && roles[*around].is_hole && !role.is_hole ? 1 : 0)
                            : 0;
        repairs.inverted_shells += is_wrong[own] && !mesh.holes_by_nesting ? 1 : 0;
        repairs.protruding_holes +=
          role.is_hole && !shell.parent && (!shell.is_covered || !around) ? 1 : 0;
      }
    for (SurfaceMesh::Face &face : mesh.faces)
      if (is_wrong[face.shell])
        reverse_order(face.vertices, mesh.dim);
    return roles;
  }
} // namespace isoquad::internal
