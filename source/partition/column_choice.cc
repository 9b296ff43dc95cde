#include "partition/column_choice.h"

#include "region/slopes.h"

namespace isoquad::internal
{
  namespace
  {
    /** The least slope along a direction over the largest along any. */
    double
    steepness_along(const Slopes &slopes, const Vector &direction, const Cut &cut)
    {
      return dot(slopes, direction).mignitude() /
             (norm(direction) *
              cut.length_of({slopes[0].magnitude(), slopes[1].magnitude(), slopes[2].magnitude()}));
    }

    /** Positive if each of the members is steady or constant along the direction. */
    double
    score_of(const Cut &cut, const Signs members, const Vector &direction, const double variation)
    {
      double score = 1;
      for_each_member(members, [&](const unsigned int i) {
        const Slopes &slopes = cut.members[i].enclosure.gradient;
        const Interval slope = dot(slopes, direction);
        score = std::min(score, slope.is_zero() ? (members == 1U << i ? 0 : 0.5)
                                                : (slope.width() <= variation * slope.mignitude()
                                                     ? steepness_along(slopes, direction, cut)
                                                     : 0));
      });
      return score;
    }

    std::optional<SimplexColumn>
    best_column(const Cut &cut, const Signs members, const double variation)
    {
      const Simplex &simplex = *cut.simplex;
      // Along an edge that the surface crosses, the base has the fewest pieces.
      const auto is_negative = [&, &member =
                                     cut.members[__builtin_ctz(members)]](const unsigned int v) {
        return member.estimate_at(simplex[v]) < 0;
      };
      std::array<unsigned int, 2> best{};
      double best_score = 0;
      for (unsigned int to = 1; to < simplex.size(); ++to)
        for (unsigned int from = 0; from < to; ++from)
          if (const double score =
                score_of(cut, members, difference(simplex[to], simplex[from]), variation) *
                (is_negative(from) != is_negative(to) ? 1 : uncrossed_edge_weight);
              score > best_score)
            {
              best = {from, to};
              best_score = score;
            }
      return best_score > 0 ? std::optional(SimplexColumn(simplex, best[0], best[1], cut.reach[0]))
                            : std::nullopt;
    }

    /** Whether the middle slopes of all members show an axis that a smaller box could take. */
    bool
    may_share_axis(const Cut &cut)
    {
      for (unsigned int axis = 0; axis < n_axes; ++axis)
        {
          bool is_steep = has(cut.cell->axes, axis);
          for_each_member(cut.active, [&](const unsigned int i) {
            const Slopes &slopes = cut.members[i].enclosure.gradient;
            is_steep = is_steep && (slopes[axis].is_zero() ||
                                    std::abs(slopes[axis].center()) >
                                      hopeless_steepness * cut.length_of(center(slopes)));
          });
          if (is_steep)
            return true;
        }
      return false;
    }

    using Columns = boost::container::static_vector<SimplexColumn, 6>;

    /** The box as the simplices around the diagonal that suits all members best. Empty if none
     * suits them. */
    Columns
    around_diagonal(const Cut &cut, const double variation)
    {
      const Axes axes = cut.cell->axes;
      unsigned int best = 0;
      double best_score = 0;
      for (unsigned int index = 0; index < 8; ++index)
        if (const double score =
              (index & ~without(axes, lowest(axes))) == 0
                ? score_of(cut, cut.active,
                           difference(corner(cut.box, index ^ axes), corner(cut.box, index)),
                           variation)
                : 0;
            score > best_score)
          std::tie(best, best_score) = std::pair(index, score);
      Columns columns;
      boost::container::static_vector<unsigned int, n_axes> order;
      for_each_member(axes, [&](const unsigned int axis) { order.push_back(axis); });
      for (bool more = best_score > 0; more;
           more = std::next_permutation(order.begin(), order.end()))
        {
          Simplex simplex = {corner(cut.box, best)};
          unsigned int index = best;
          for (const unsigned int axis : order)
            simplex.push_back(corner(cut.box, index ^= 1U << axis));
          columns.emplace_back(simplex, 0, order.size(),
                               std::array{cut.reach[order.back()][has(best, order.back()) ? 1 : 0],
                                          cut.reach[order[0]][has(best, order[0]) ? 0 : 1]});
        }
      return columns;
    }

    LineTask
    shared_task(const Cut &cut, const Vector &direction)
    {
      LineTask task = {cut.active, 0, 0, 0, true};
      for_each_member(cut.active, [&](const unsigned int i) {
        const Member &member = cut.members[i];
        const Interval slope = dot(member.enclosure.gradient, direction);
        task.walls |= slope.is_zero() ? 1U << i : 0;
        task.positive_owners |= member.bounds[0] ? 0 : 1U << i;
        // A member with the region on either side has two owners, and so needs two sweeps.
        if (!has(cut.creases, i) && member.bounds[0] != member.bounds[1] &&
            slope.width() <= shared_variation * slope.mignitude() &&
            steepness_along(member.enclosure.gradient, direction, cut) >= shared_steepness)
          task.surfaces |= 1U << i;
      });
      return task;
    }
  } // namespace

  bool
  find_columns(Cut &cut, const double leniency, BaseProof &proof, Workspace &workspace)
  {
    const bool is_whole = cut.simplex == cut.cell->simplex && cut.cell->is_whole(cut.box);
    const double variation = leniency * most_variation,
                 of_traces = is_whole || (cut.cell->is_coarse && cut.n_active > 1 && leniency == 1)
                               ? trace_variation
                               : variation;
    const auto add_own = [&](const unsigned int i, const unsigned int side, const bool has_volume) {
      const LineTask task = {1U << i, 0, has(cut.creases, i) ? 0 : 1U << i, side << i, has_volume};
      if (cut.simplex == nullptr)
        return proof.add(cut, BoxColumn(cut.box, cut.members[i].axis, cut.reach), task, of_traces,
                         workspace);
      const std::optional<SimplexColumn> column =
        best_column(cut, 1U << i, is_whole ? cut.cell->variation : variation);
      return column && proof.add(cut, *column, task, of_traces, workspace);
    };
    if (cut.n_active == 1)
      {
        const unsigned int i = __builtin_ctz(cut.active);
        return add_own(i, cut.members[i].bounds[0] ? 0 : 1, true);
      }

    Columns oblique;
    CommonAxis common(cut.cell->axes, cut.cell->box, variation);
    for_each_member(
      cut.active, [&](const unsigned int i) { common.include(cut.members[i].enclosure.gradient); });
    if (cut.simplex != nullptr)
      {
        if (const std::optional<SimplexColumn> column = best_column(cut, cut.active, variation))
          oblique.push_back(*column);
      }
    else if (!common.exists() && !may_share_axis(cut))
      oblique = around_diagonal(cut, variation);
    if (oblique.empty() && (cut.simplex != nullptr || !common.exists()))
      return false;

    const LineTask task =
      shared_task(cut, oblique.empty() ? as_vector(common.best()) : oblique[0].up);
    bool is_done = !oblique.empty() || proof.add(cut, BoxColumn(cut.box, common.best(), cut.reach),
                                                 task, of_traces, workspace);
    for (const SimplexColumn &column : oblique)
      is_done = is_done && proof.add(cut, column, task, of_traces, workspace);
    for_each_member(cut.active & ~task.surfaces, [&](const unsigned int i) {
      for (unsigned int side = 0; side < 2; ++side)
        is_done = is_done &&
                  (!cut.members[i].bounds[side] || has(cut.creases, i) || add_own(i, side, false));
    });
    return is_done;
  }
} // namespace isoquad::internal
