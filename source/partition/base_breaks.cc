// The breaks of the outer direction of a column: where its traces and edges begin and end.

#include "partition/base_proof.h"

namespace isoquad::internal
{
  template <typename Column>
  void
  BaseProof::find_trace_breaks(const Part<Column> &part,
                               const unsigned int member,
                               const BaseCurves &curves,
                               ProvedColumn<Column> &proved)
  {
    const Column &column = part.column;
    const Member &f = cut->members[member];
    const Interval range = column.outer_range();
    const auto corner_at = [&](const unsigned int side, const unsigned int end,
                               const unsigned int far) {
      const double o = end_of(range, far);
      return column.on_face({o, end_of(column.middle_range(o), end)}, side);
    };
    Lanes values;
    std::array<unsigned int, 3> bits = {0, 1, 2};
    if constexpr (std::is_same_v<Column, BoxColumn>)
      {
        f.surface->corner_values(column.box, values, curves.workspace);
        // A pinned axis has its lower corners only.
        bits = {column.height, column.middle, range.width() > 0 ? column.outer : n_axes};
      }
    else
      {
        Batch &batch = curves.workspace.batch;
        for (batch.size = 0; batch.size < 8; ++batch.size)
          batch.set_point(batch.size,
                          corner_at(batch.size % 2, batch.size / 2 % 2, batch.size / 4));
        f.surface->evaluate_values(batch, curves.workspace);
        values = batch.value;
      }

    const std::size_t first_break = cut->breaks.size();
    solver.restart(*cut, member);
    for (const TraceCurve &curve : part.traces)
      {
        if (curve.member != member)
          continue;
        const unsigned int side = curve.side;
        const Trace trace = curves.trace(column, member, side);
        const double shift = curves.task.owner(member) * column.reach[side];
        const double least_slope = f.delicate_slope(column.reach[side]);
        const auto is_flat_along = [&](const auto &direction, const Interval slope) {
          return !(slope.mignitude() >= least_slope * length_of(direction));
        };
        const Interval across = column.has_middle()
                                  ? slope_along(curve.slopes, column.along_middle(side))
                                  : Interval{0, 0};
        const bool is_grazing =
          across.excludes_zero() && is_flat_along(column.along_middle(side), across);
        proved.delicate |= is_grazing ? EdgeSigns{1} << (first_bit(side) + member) : 0;
        proved.tangled |= curve.is_tangled ? EdgeSigns{1} << (first_bit(side) + member) : 0;

        for (unsigned int end = 0; end < (column.has_middle() ? 2U : 1U); ++end)
          {
            const unsigned int index = side << bits[0] | end << bits[1];
            const Vector start = corner_at(side, end, 0);
            const auto direction = column.along_outer(side, end);
            const Interval slope = slope_along(curve.slopes, direction);
            std::array<bool, 2> negative = {
              trace.is_negative(start, values[index]),
              trace.is_negative(corner_at(side, end, 1),
                                values[(index | 1U << bits[2]) % n_lanes])};
            const EdgeSigns bit = EdgeSigns{1} << (first_bit(side, end) + member);
            if (negative[0] != negative[1] && !is_flat_along(direction, slope))
              {
                solver.add(start, direction, range, {negative[0], false, shift});
                cut->breaks.push_back({0, bit, true});
              }
            else if (negative[0] != negative[1] ||
                     (slope.lo < 0 && slope.hi > 0 && range.width() > 0))
              {
                crossings.clear();
                if (!trace.isolate(column, start, direction, range,
                                   is_grazing || slope.excludes_zero() ? 0 : trace.tolerance(),
                                   negative, crossings))
                  give_up(curves.workspace, false);
                for (const Trace::Crossing &crossing : crossings)
                  {
                    solver.add(start, direction, crossing.range,
                               {crossing.starts_negative, crossing.is_delicate, shift});
                    cut->breaks.push_back({0, bit, true});
                  }
              }
            proved.signs |= negative[0] ? bit : 0;
          }
      }
    solver.solve(false, curves.workspace);
    for (std::size_t i = first_break; i < cut->breaks.size(); ++i)
      cut->breaks[i].position = solver.position(i - first_break);
  }

  /** `is_needed` is set where a piece of the inside or the outside could begin at such a corner. */
  template <typename Column>
  void
  BaseProof::find_corners(const Column &column,
                          const Signs members,
                          const CornerSearch::Sheet *const sheet,
                          const Box &box,
                          bool is_needed,
                          const BaseCurves &curves)
  {
    // A corner this near to a simplex counts, since a needless break does no harm and a missing one
    // does.
    constexpr double corner_room = 0x1p-20;
    is_needed = is_needed && (members & cut->kinks) == 0 && cut->unproved != Unproved::contact;
    if (!corner_search.run(*cut, members, sheet, box,
                           is_needed ? most_open_parts : most_optional_parts, curves.workspace) &&
        is_needed)
      give_up(curves.workspace, false);
    if (is_needed && corner_search.contact_width > 0)
      for_each_member(members, [&](const unsigned int i) {
        curves.workspace.kinked_contact =
          curves.workspace.kinked_contact || !cut->members[i].surface->is_smooth();
      });
    const unsigned int first = __builtin_ctz(members), rest = members & (members - 1),
                       second = __builtin_ctz(rest);
    const bool is_pair = rest == 1U << second;
    for (const Vector &x : corner_search.corners)
      if ((cut->simplex == nullptr ||
           may_meet(*cut->simplex, box_at(x),
                    corner_room * longest_side(cut->box) + 64 * epsilon * magnitude(cut->box))) &&
          (!is_pair || cut->has_edge_at(x, first, second, curves.workspace)))
        cut->breaks.push_back({column.base_of(x)[0], 0, true});
    if (const double unsettled = corner_search.contact_width + corner_search.play;
        !column.has_middle() && curves.task.has_volume && unsettled > 0 &&
        cut->has_sliver(first, second,
                        dot(center(cut->members[first].enclosure.gradient),
                            center(cut->members[second].enclosure.gradient)) < 0))
      cut->unsettled_area += 2 * unsettled;
  }

  template <typename Column>
  void
  BaseProof::find_edge_breaks(const Part<Column> &part, const BaseCurves &curves)
  {
    // Enclosures of one point that were found apart may miss each other by this share of the box.
    constexpr double overlap_share = 0x1p-30;
    const Column &column = part.column;
    const LineTask &task = curves.task;
    const Interval range = column.outer_range();
    const auto at = [&](const unsigned int side, const unsigned int end, const unsigned int far) {
      const double o = end_of(range, far);
      return column.on_face({o, end_of(column.middle_range(o), end)}, side);
    };
    const auto face = [&](const unsigned int side) {
      return std::array{at(side, 0, 0), at(side, 1, 0), at(side, 0, 1), at(side, 1, 1)};
    };
    const double slack =
      overlap_share * longest_side(column.box) + 8 * epsilon * magnitude(column.box);
    const auto near = [&](Box box, const Box &other) {
      for (unsigned int i = 0; i < n_axes; ++i)
        box[i] = intersection(box[i], {other[i].lo - slack, other[i].hi + slack});
      return std::all_of(box.begin(), box.end(),
                         [](const Interval side) { return side.lo <= side.hi; })
               ? std::optional(box)
               : std::nullopt;
    };
    std::array<Signs, 2> on_face{};
    for (const TraceCurve &trace : part.traces)
      on_face[trace.side] |= 1U << trace.member;

    // In a plane, an edge is a point. Two walls meet in a line along the height.
    for_each_member(
      column.has_middle() ? task.walls & on_face[0] : task.followed, [&](const unsigned int i) {
        for_each_member(
          cut->members[i].partners &
            (column.has_middle() ? (task.walls & on_face[0]) | cut->kinks : ~0U) &
            ~(task.followed & ((2U << i) - 1)),
          [&](const unsigned int j) {
            if (!column.has_middle())
              return find_corners(column, 1U << i | 1U << j, nullptr, column.box, true, curves);
            const CornerSearch::Sheet sheet = CornerSearch::sheet_through(
              face(0), as_vector(column.along_outer(0, 0)), as_vector(column.along_middle(0)));
            find_corners(column, 1U << i | 1U << j, &sheet, bounding_box(face(0)), true, curves);
          });
      });

    boost::container::small_vector<Signs, 8> triples;
    for (auto edge = part.edges.begin(); edge != part.edges.end(); ++edge)
      {
        const Signs pair = 1U << edge->first | 1U << edge->second;
        const auto search_on = [&](const std::array<Vector, 4> &corners, const auto &first,
                                   const auto &second) {
          if (const std::optional<Box> box = near(bounding_box(corners), edge->box))
            {
              const CornerSearch::Sheet sheet =
                CornerSearch::sheet_through(corners, as_vector(first), as_vector(second));
              find_corners(column, pair, &sheet, *box, !edge->is_tangled, curves);
            }
        };
        for (unsigned int i = 0; i < 2; ++i)
          {
            if ((pair & task.followed & ~on_face[i]) == 0)
              search_on(face(i), column.along_outer(i, 0), column.along_middle(i));
            if (const std::array side = {at(0, i, 0), at(1, i, 0), at(0, i, 1), at(1, i, 1)};
                side[0] != side[1] || side[2] != side[3])
              search_on(side, column.along_outer(0, i), column.along_height());
          }
        for (auto other = part.edges.begin(); other != edge; ++other)
          {
            const Signs its_pair = 1U << other->first | 1U << other->second,
                        shared = pair & its_pair, triple = pair | its_pair;
            if (shared == 0 || std::count(triples.begin(), triples.end(), triple) != 0)
              continue;
            const bool bounds_volume =
              (cut->members[__builtin_ctz(pair & ~shared)].partners & its_pair & ~shared) != 0;
            if (const std::optional<Box> box = near(edge->box, other->box);
                box && (bounds_volume || (shared & task.surfaces) != 0))
              {
                triples.push_back(triple);
                find_corners(column, triple, nullptr, *box,
                             bounds_volume && !edge->is_tangled && !other->is_tangled, curves);
              }
          }
        // Where a wall is followed, its trace is the edge's place in the base.
        if (!has(task.walls, edge->second) &&
            (edge->is_tangled || !fit_of(column, *edge).is_constant))
          cut->edges.push_back(*edge);
      }
  }

  template <typename Column>
  void
  BaseProof::finish(const Part<Column> &part, const BaseCurves &curves)
  {
    const LineTask &task = curves.task;
    auto &columns = std::get<std::vector<ProvedColumn<Column>>>(cut->all_columns);
    columns.push_back(
      {part.column, task,
       part.negative | (part.column.has_middle() ? part.negative << first_bit(0, 1) : 0)});
    ProvedColumn<Column> &proved = columns.back();
    proved.breaks[0] = cut->breaks.size();
    proved.edges[0] = cut->edges.size();
    Signs open = 0;
    for (const TraceCurve &trace : part.traces)
      open |= 1U << trace.member;
    for_each_member(open,
                    [&](const unsigned int i) { find_trace_breaks(part, i, curves, proved); });
    if (cut->may_have_edges() && part.column.outer_range().width() > 0)
      find_edge_breaks(part, curves);
    proved.breaks[1] = cut->breaks.size();
    proved.edges[1] = cut->edges.size();
    order_breaks(*cut, task, proved.signs, cut->breaks.data() + proved.breaks[0],
                 cut->breaks.data() + proved.breaks[1]);

    // Two boxes that share a fast-turning trace err in opposite senses, and two simplices do not.
    if (cut->simplex != nullptr && part.column.has_middle())
      for (const TraceCurve &trace : part.traces)
        if (const Fit fit = fit_of(part.column, trace); !trace.is_tangled && !fit.is_constant)
          proved.slowness =
            std::max(proved.slowness, slowness_of(cut->members[trace.member].enclosure.gradient,
                                                  fit.spread / fit.rise));
  }

  template void
  BaseProof::finish(const Part<BoxColumn> &, const BaseCurves &);
  template void
  BaseProof::finish(const Part<SimplexColumn> &, const BaseCurves &);
} // namespace isoquad::internal
