#include "topology/nerve.h"

namespace isoquad::internal
{
  Finding
  Nerve::examine(const Cube cube)
  {
    const Finding finding =
      obstacle ? *obstacle : eliminator.examine(table.literals(cube), box, cell);
    if (finding.kind != Finding::Kind::empty && finding.kind != Finding::Kind::contractible)
      obstacle = finding;
    return finding;
  }

  /** Inclusion and exclusion over the intersections of `common` with three or more of the cubes. */
  void
  Nerve::add_intersections(const std::vector<Cube> &cubes,
                           std::size_t next,
                           const Cube common,
                           const int sign)
  {
    for (; next < cubes.size(); ++next)
      if (const std::optional<Cube> smaller = common & cubes[next];
          smaller && examine(*smaller).kind == Finding::Kind::contractible)
        {
          euler_characteristic += sign;
          add_intersections(cubes, next + 1, *smaller, -sign);
        }
  }

  void
  Nerve::add_side(const bool inside)
  {
    constexpr std::size_t most_patches = 10;
    const std::size_t first = patches.size();
    std::vector<Cube> cubes;
    for (const Cube cube : table.prime_cubes(inside))
      if (const Finding finding = examine(cube); finding.kind == Finding::Kind::contractible)
        {
          cubes.push_back(cube);
          patches.push_back({box, table.literals(cube), finding.witness, inside});
        }
    if (cubes.size() > most_patches)
      obstacle = {Finding::Kind::needs_split, {}, longest_axis(box, free_axes(box), cell)};
    euler_characteristic += inside ? static_cast<int>(cubes.size()) : 0;
    for (std::size_t j = 1; j < cubes.size(); ++j)
      for (std::size_t i = 0; i < j; ++i)
        if (const std::optional<Cube> both = cubes[i] & cubes[j];
            both && examine(*both).kind == Finding::Kind::contractible)
          {
            links.emplace_back(first + i, first + j);
            if (!inside)
              continue;
            --euler_characteristic;
            add_intersections(cubes, j + 1, *both, 1);
          }
  }

  std::optional<Finding>
  Nerve::prove(const Region &region, const Box &new_box, const Box &new_cell)
  {
    box = new_box;
    cell = new_cell;
    patches.clear();
    links.clear();
    euler_characteristic = 0;
    may_pinch = false;
    obstacle.reset();

    if (!table.take(region[0]) ||
        std::any_of(table.members.begin(), table.members.end(), [](const SignTable::Entry &member) {
          return !member.surface->is_smooth() && !member.surface->spans_kinks();
        }))
      {
        Axes axes = 0;
        for (const Term &term : region)
          axes |= term.kind == Term::Kind::member ? term.surface->depends_on & free_axes(box) : 0;
        return Finding{axes != 0 ? Finding::Kind::needs_split : Finding::Kind::undecided,
                       {},
                       axes != 0 ? longest_axis(box, axes, cell) : 0};
      }

    add_side(true);
    add_side(false);
    for (const Cube pinch : table.members.size() > 1 ? table.pinches() : std::vector<Cube>())
      {
        bool has_all_signs = true;
        for (unsigned int signs = 0; signs < table.n_patterns() && has_all_signs; ++signs)
          has_all_signs = !pinch.holds(signs) ||
                          examine({table.n_patterns() - 1, signs}).kind != Finding::Kind::empty;
        may_pinch = may_pinch || has_all_signs;
      }
    return obstacle;
  }
} // namespace isoquad::internal
