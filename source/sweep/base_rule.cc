#include "sweep/base_rule.h"

#include "partition/slopes.h"

namespace isoquad::internal
{
  namespace
  {
    bool
    is_constant(const Constraint &constraint, const Axes axes)
    {
      for (unsigned int i = 0; i < n_axes; ++i)
        if (has(axes, i) && !constraint.slope[i].is_zero())
          return false;
      return true;
    }

    bool
    is_batched(const Constraint &constraint, const unsigned int axis)
    {
      return constraint.size == 1 && constraint.slope[axis].excludes_zero();
    }

    void
    pin(Constraint &constraint, const unsigned int axis, const double position)
    {
      constraint.box[axis] = {position, position};
      constraint.is_refined = false;
    }
  } // namespace

  void
  BaseRule::restart(const Pass &new_pass, const LineRule &new_line)
  {
    pass = new_pass;
    line = given_line = &new_line;
    base_axes = without(pass.cut->cell->axes, pass.axis);
    levels[count(base_axes)].constraints.clear();
  }

  Constraint &
  BaseRule::add_constraint(const unsigned int member)
  {
    return levels[count(base_axes)].constraints.emplace_back(
      Constraint{pass.cut->box,
                 pass.member(member).enclosure.gradient,
                 {static_cast<std::uint8_t>(member)},
                 {},
                 1,
                 Constraint::no_side,
                 false,
                 {},
                 0});
  }

  void
  BaseRule::add_traces(const unsigned int member)
  {
    for (std::uint8_t side = 0; side < 2; ++side)
      {
        Constraint &trace = add_constraint(member);
        trace.side = side;
        pin(trace, pass.axis, end_of(pass.cut->box[pass.axis], side));
      }
  }

  void
  BaseRule::add_wall(const unsigned int member)
  {
    pin(add_constraint(member), pass.axis, pass.cut->box[pass.axis].center());
  }

  void
  BaseRule::add_edge(const unsigned int first, const unsigned int second)
  {
    Constraint &edge = add_constraint(first);
    edge.members[edge.size++] = static_cast<std::uint8_t>(second);
    edge.solved[0] = static_cast<std::uint8_t>(pass.axis);
    edge.slope = {whole_line, whole_line, whole_line};
    // The box owns the graph up to its reach beyond the end faces.
    const std::array<double, 2> &reach = pass.cut->reach[pass.axis];
    edge.box[pass.axis] =
      widened(edge.box[pass.axis].lo - reach[0], edge.box[pass.axis].hi + reach[1]);
    if (!refine(edge, pass))
      levels[count(base_axes)].constraints.pop_back();
  }

  const std::vector<BasePoint> &
  BaseRule::build(PieceId &last_piece, double &unsettled_area)
  {
    piece = last_piece;
    unsettled = 0;
    integrate(pass.cut->box, base_axes);
    last_piece = piece;
    unsettled_area += unsettled;
    return levels[count(base_axes)].points;
  }

  void
  BaseRule::integrate(const Box &box, const Axes axes)
  {
    Level &level = levels[count(axes)];
    level.points.clear();
    if (axes == 0)
      return level.points.push_back({corner(box, 0), 1, ++piece});

    level.parts.assign(1, {box, 0, level.constraints.size()});
    for (std::size_t index = 0; index < level.parts.size(); ++index)
      if (const std::optional<unsigned int> axis =
            count(axes) == 1 ? lowest(axes) : choose_axis(level, index, axes))
        {
          const Part &part = level.parts[index];
          if (count(axes) == 2 && pass.cut->cell->is_simplex)
            line = &line_for(level, part, axes, *axis);
          project(level, part, axes, *axis);
          integrate(part.box, without(axes, *axis));
          extrude(level, part, axes, *axis);
        }
  }

  /**
   * Where the boundary is nearly parallel to a face, its trace turns on the scale of the cell
   * however small that is. Two hexahedra share such a trace, and their errors cancel. Those of two
   * tetrahedra do not, so they get enough points to be as accurate as where nothing is parallel.
   */
  const LineRule &
  BaseRule::line_for(const Level &level,
                     const Part &part,
                     const Axes axes,
                     const unsigned int axis) const
  {
    const auto digits_per_point = [](const Slopes &slopes, const Axes along,
                                     const unsigned int height) {
      double spread = 0;
      for (unsigned int i = 0; i < n_axes; ++i)
        spread = has(along, i) ? std::max(spread, slopes[i].width()) : spread;
      return slopes[height].is_zero()
               ? infinity
               : -std::log(std::min(1., spread / slopes[height].mignitude()) / 4);
    };
    double of_surfaces = 12, of_traces = 12;
    for (unsigned int i = 0; i < pass.cut->n_members; ++i)
      of_surfaces =
        std::min(of_surfaces, digits_per_point(pass.member(i).enclosure.gradient,
                                               pass.cut->cell->axes, pass.member(i).axis));
    for (std::size_t i = part.first; i < part.last; ++i)
      of_traces = std::min(of_traces, digits_per_point(level.constraints[i].slope, axes, axis));
    const double n = given_line->size(),
                 wanted =
                   std::min({std::ceil((n - 1) * of_surfaces / of_traces), 4 * n, 1. * max_order});
    return wanted > n ? gauss_rule(static_cast<unsigned int>(wanted)) : *given_line;
  }

  /** Nothing if the part was split instead. */
  std::optional<unsigned int>
  BaseRule::choose_axis(Level &level, const std::size_t index, const Axes axes)
  {
    const Cell &cell = *pass.cut->cell;
    // The slopes inherited from the box mostly suffice, which saves enclosing each trace.
    for (bool refined = false;; refined = true)
      {
        Part &part = level.parts[index];
        CommonAxis common(axes, cell.box);
        bool moderate = true;
        for (std::size_t i = part.first; i < part.last;)
          if (Constraint &constraint = level.constraints[i];
              (refined && !constraint.is_refined && !refine(constraint, pass)) ||
              is_constant(constraint, axes))
            constraint = level.constraints[--part.last];
          else
            {
              common.include(constraint.slope);
              moderate = moderate && turns_moderately(constraint.slope, axes, cell.box);
              ++i;
            }
        if (moderate && common.exists())
          return common.best();
        if (refined)
          return split(level, index, axes) ? std::nullopt : std::optional(common.best());
      }
  }

  bool
  BaseRule::split(Level &level, const std::size_t index, const Axes axes)
  {
    // Only a tangency along a curve keeps this many parts open. Each line then isolates its own
    // roots.
    constexpr std::size_t most_open = 48, most_parts = 2000;
    if (level.parts.size() - index > most_open || level.parts.size() > most_parts)
      return false;

    const Cell &cell = *pass.cut->cell;
    const Part part = level.parts[index];
    unsigned int axis = cell.longest_axis(part.box, axes);
    for (std::size_t i = part.first; i < part.last; ++i)
      if (!turns_moderately(level.constraints[i].slope, axes, cell.box))
        axis = most_curved_axis(level.constraints[i].slope, part.box, axes, cell.box);

    // A tangency at a point is followed until its area is below the error of the rule.
    const double smallest_share =
      std::ldexp(1., -std::min(2 * static_cast<int>(given_line->size()) + 2, 28));
    if (part.box[axis].width() < smallest_share * pass.cut->box[axis].width() ||
        !can_split(part.box[axis]))
      {
        unsettled +=
          std::min(measure(part.box, axes), 4 * part.box[axis].width() * part.box[axis].width());
        return false;
      }
    for (const Box &half : halves(part.box, axis, split_position(part.box[axis])))
      {
        level.parts.push_back(
          {half, level.constraints.size(), level.constraints.size() + part.last - part.first});
        for (std::size_t i = part.first; i < part.last; ++i)
          {
            Constraint constraint = level.constraints[i];
            constraint.box[axis] = half[axis];
            constraint.is_refined = false;
            level.constraints.push_back(constraint);
          }
      }
    return true;
  }

  /** Fills the next lower level with the constraints at which this level's breaks change. */
  void
  BaseRule::project(const Level &level, const Part &part, const Axes axes, const unsigned int axis)
  {
    if (count(axes) == 1)
      return;
    std::vector<Constraint> &lower = levels[count(axes) - 1].constraints;
    lower.clear();
    for (std::size_t i = part.first; i < part.last; ++i)
      {
        const Constraint &constraint = level.constraints[i];
        const Interval slope = constraint.slope[axis];
        for (unsigned int side = 0; side < (slope.is_zero() ? 1U : 2U); ++side)
          {
            Constraint &end = lower.emplace_back(constraint);
            pin(end, axis, end_of(part.box[axis], side));
            end.tolerance += slope.mignitude() * resolution(part.box[axis]);
          }
      }
    if (pass.cut->n_active > 1)
      for (std::size_t i = part.first; i < part.last; ++i)
        for (std::size_t j = part.first; j < part.last; ++j)
          add_crossing(level.constraints[i], level.constraints[j], axis, lower);
  }

  /** Adds the corner where two edges or traces meet, if they share all their surfaces but one. */
  void
  BaseRule::add_crossing(const Constraint &first,
                         const Constraint &second,
                         const unsigned int axis,
                         std::vector<Constraint> &lower) const
  {
    const unsigned int extra = second.member_set() & ~first.member_set();
    if (extra == 0 || (extra & (extra - 1)) != 0 || !first.slope[axis].excludes_zero() ||
        second.slope[axis].is_zero() ||
        (second.side != Constraint::no_side && second.side != first.side))
      return;
    std::uint8_t member = 0;
    while (!has(extra, member))
      ++member;
    if ((first.member_set() & ~pass.member(member).partners) != 0 ||
        std::any_of(lower.begin(), lower.end(), [&](const Constraint &known) {
          return known.member_set() == (first.member_set() | extra) && known.side == first.side &&
                 known.box[axis].width() > 0;
        }))
      return;

    Constraint corner = first;
    corner.solved[corner.size - 1] = static_cast<std::uint8_t>(axis);
    corner.members[corner.size++] = member;
    corner.slope = {whole_line, whole_line, whole_line};
    corner.tolerance = second.slope[axis].mignitude() * resolution(first.box[axis]);
    if (refine(corner, pass))
      lower.push_back(corner);
  }

  /** Solves the monotone constraints of one member each, on all lines. Returns their number. */
  std::size_t
  BaseRule::solve_batched(const Level &level,
                          const Part &part,
                          const Axes axes,
                          const unsigned int axis)
  {
    const std::vector<BasePoint> &base = levels[count(axes) - 1].points;
    const Axes lower_axes = without(axes, axis);
    lines.clear();
    std::size_t n_solved = 0;
    unsigned int member = 0;
    const auto flush = [&] {
      solver.solve(pass, member, axis, part.box[axis], lines.data() + n_solved,
                   lines.size() - n_solved);
      n_solved = lines.size();
    };
    for (std::size_t i = part.first; i < part.last; ++i)
      if (const Constraint &constraint = level.constraints[i]; is_batched(constraint, axis))
        {
          if (constraint.members[0] != member && lines.size() > n_solved)
            flush();
          member = constraint.members[0];
          LineSolver::Line next = {corner(constraint.box, 0), {}, constraint.side, false, false};
          for (const BasePoint &point : base)
            {
              if (lower_axes != 0)
                next.x[lowest(lower_axes)] = point.x[lowest(lower_axes)];
              lines.push_back(next);
            }
        }
    flush();
    return lines.size() / base.size();
  }

  /** Lays the 1D rule between the breaks of each line through a point of the lower level. */
  void
  BaseRule::extrude(Level &level, const Part &part, const Axes axes, const unsigned int axis)
  {
    const std::vector<BasePoint> &base = levels[count(axes) - 1].points;
    const std::size_t n_batched = solve_batched(level, part, axes, axis);
    const Interval range = part.box[axis];
    for (std::size_t p = 0; p < base.size(); ++p)
      {
        breaks.clear();
        for (std::size_t i = 0; i < n_batched; ++i)
          if (const LineSolver::Line &solved = lines[i * base.size() + p]; solved.has_root)
            breaks.push_back(solved.x[axis]);
        for (std::size_t i = part.first; i < part.last && n_batched < part.last - part.first; ++i)
          if (!is_batched(level.constraints[i], axis) &&
              !level.constraints[i].slope[axis].is_zero())
            {
              Constraint on_line = level.constraints[i];
              if (const Axes lower_axes = without(axes, axis); lower_axes != 0)
                pin(on_line, lowest(lower_axes), base[p].x[lowest(lower_axes)]);
              isolate_roots(on_line, axis, pass, breaks);
            }
        std::sort(breaks.begin(), breaks.end());

        unsigned int ordinal = 0;
        for_each_stretch(range, breaks, [&](const Interval stretch, std::size_t) {
          BasePoint point = {base[p].x, 0, subpiece(base[p].piece, ordinal++)};
          for (unsigned int q = 0; q < line->size(); ++q)
            {
              point.x[axis] = stretch.lo + line->nodes[q] * stretch.width();
              point.weight = base[p].weight * stretch.width() * line->weights[q];
              level.points.push_back(point);
            }
        });
      }
  }
} // namespace isoquad::internal
