#include "sweep/line_solver.h"

namespace isoquad::internal
{
  void
  LineSolver::find_sign_changes(const Pass &pass,
                                const unsigned int member,
                                const unsigned int axis,
                                const Interval range,
                                Line *const lines,
                                const unsigned int n_lines)
  {
    const OpenBranch &f = pass.member(member);
    batch.size = 2 * n_lines;
    for (unsigned int l = 0; l < batch.size; ++l)
      {
        batch.set_point(l, lines[l / 2].x);
        batch.x[axis][l] = end_of(range, l % 2);
      }
    f.branch->evaluate(batch, *pass.workspace);

    for (unsigned int i = 0; i < n_lines; ++i)
      {
        Line &line = lines[i];
        std::array<double, 2> values = {batch.value[2 * i], batch.value[2 * i + 1]};
        std::optional<unsigned int> lane_on_face;
        for (unsigned int side = 0; side < 2; ++side)
          if (std::abs(values[side]) <= f.guard)
            {
              const unsigned int l = 2 * i + side;
              const Vector gradient = batch.sample(l).gradient;
              if (axis == pass.axis ||
                  (line.side != Constraint::no_side && pass.is_grazing(gradient)))
                values[side] = pass.lifted_value(member, axis == pass.axis ? side : line.side,
                                                 batch.point(l), gradient);
              if (axis == pass.axis && std::abs(values[side]) <=
                                         2 * pass.cut->reach[axis][side] * std::abs(gradient[axis]))
                lane_on_face = l;
            }
        line.starts_negative = values[0] < 0;
        line.has_root = line.starts_negative != (values[1] < 0);
        if (line.has_root && lane_on_face)
          {
            line.x[axis] = batch.x[axis][*lane_on_face];
            line.gradient = batch.sample(*lane_on_face).gradient;
          }
        else if (line.has_root)
          searches.push_back(
            {Bracket(range, values[0], values[1], batch.gradient[axis][2 * i]), &line});
      }
  }

  void
  LineSolver::converge(const Pass &pass,
                       const unsigned int member,
                       const unsigned int axis,
                       Search *const first,
                       const unsigned int n_searches)
  {
    const OpenBranch &f = pass.member(member);
    batch.size = n_searches;
    for (unsigned int l = 0; l < n_searches; ++l)
      {
        batch.set_point(l, first[l].line->x);
        batch.x[axis][l] = first[l].bracket.x;
      }
    for (unsigned int open = (1U << n_searches) - 1; open != 0;)
      {
        f.branch->evaluate(batch, *pass.workspace);
        for (unsigned int l = 0; l < n_searches; ++l)
          {
            if (!has(open, l))
              continue;
            auto &[bracket, line] = first[l];
            Sample sample = batch.sample(l);
            const double slope = sample.gradient[axis];
            if (line->side != Constraint::no_side && std::abs(sample.value) <= f.guard &&
                pass.is_grazing(sample.gradient))
              sample.value = pass.lifted_value(member, line->side, batch.point(l), sample.gradient);
            else if (std::abs(sample.value) <= 0.5 * f.noise)
              bracket.tolerance = infinity;
            if (bracket.advance(sample.value, slope))
              {
                open &= ~(1U << l);
                line->x[axis] = bracket.x;
                line->gradient = sample.gradient;
              }
            batch.x[axis][l] = bracket.x;
          }
      }
  }

  void
  LineSolver::solve(const Pass &pass,
                    const unsigned int member,
                    const unsigned int axis,
                    const Interval range,
                    Line *const lines,
                    const std::size_t n_lines)
  {
    const auto at_most = [](const std::size_t n, const unsigned int limit) {
      return static_cast<unsigned int>(std::min<std::size_t>(n, limit));
    };
    searches.clear();
    for (std::size_t i = 0; i < n_lines; i += n_lanes / 2)
      find_sign_changes(pass, member, axis, range, lines + i, at_most(n_lines - i, n_lanes / 2));
    for (std::size_t i = 0; i < searches.size(); i += n_lanes)
      converge(pass, member, axis, &searches[i], at_most(searches.size() - i, n_lanes));
  }
} // namespace isoquad::internal
