#include "partition/base_proof.h"

namespace isoquad::internal
{
  namespace
  {
    template <typename Traces>
    double
    economy(const BoxColumn &, const Traces &, const Cut &)
    {
      return 1;
    }

    /** Each trace that crosses a side of a triangle between its base and its tip costs a further
     * piece. A plane near the member tells where it does. */
    template <typename Traces>
    double
    economy(const SimplexColumn &column, const Traces &traces, const Cut &cut)
    {
      double factor = 1;
      for (const TraceCurve &trace : traces)
        {
          const auto is_negative = [&](const unsigned int v) {
            return cut.members[trace.member].estimate_at(column.faces[trace.side][v]) < 0;
          };
          for (const unsigned int v : {0, 2})
            factor *= is_negative(v) != is_negative(1) ? further_piece_weight : 1;
        }
      return factor;
    }

    /** Whether a large box has only planes, which the map of its cell bends. Those that meet at a
     * small angle are flatter in smaller boxes. */
    bool
    has_bent_planes(const Cut &cut)
    {
      // In a smaller share of a cell, its map hardly bends a plane.
      constexpr double large_share = 0x1p-6;
      bool is_so = cut.cell->share_of_width(cut.box) > large_share;
      for_each_member(cut.active, [&](const unsigned int i) {
        const Surface &surface = *cut.members[i].surface;
        is_so = is_so && surface.view.map != nullptr && surface.in_real_space().is_plane();
      });
      return is_so;
    }

    /** Turns the column to the middle direction that suits all curves best. False if it does not
     * suit them all. */
    template <typename Part>
    bool
    choose_turn(Part &part, const Cut &cut, const double variation)
    {
      // It ranks a tangled curve below nearly every graph.
      constexpr double tangled_weight = 0x1p-10;
      unsigned int best = 0;
      double best_score = -2;
      for (unsigned int turn = 0; turn < part.column.n_turns; ++turn, part.column.turn())
        {
          double score = 1;
          const auto include = [&](const auto &curve) {
            const Fit fit = fit_of(part.column, curve);
            // A tangled curve is best crossed along the direction in which its function bends.
            const double bend = curve.is_tangled
                                  ? slope_along(curve.slopes, part.column.along_middle(0)).width() *
                                      part.column.unit(part.column.along_middle(0))
                                  : 0;
            score = std::min(score, curve.is_tangled
                                      ? (fit.spread > 0 ? tangled_weight * bend / fit.spread : 1)
                                      : (fit.is_graph(variation) ? fit.score() : -1));
          };
          std::for_each(part.traces.begin(), part.traces.end(), include);
          std::for_each(part.edges.begin(), part.edges.end(), include);
          score *= score > 0 ? economy(part.column, part.traces, cut) : 1;
          if (score >= best_score)
            std::tie(best, best_score) = std::pair(turn, score);
        }
      for (; best > 0; --best)
        part.column.turn();
      return best_score >= 0;
    }
  } // namespace

  template <typename Column>
  void
  BaseProof::close(Part<Column> &part,
                   const std::size_t trace,
                   const CurveState state,
                   const BaseCurves &curves) const
  {
    const TraceCurve &curve = part.traces[trace];
    const bool is_negative =
      state == CurveState::gone
        ? curves.trace(part.column, curve.member, curve.side)
            .is_negative(part.column.on_face(
                           {part.column.outer_range().center(),
                            part.column.middle_range(part.column.outer_range().center()).center()},
                           curve.side),
                         0)
        : state == CurveState::negative;
    part.negative |= is_negative ? EdgeSigns{1} << (first_bit(curve.side) + curve.member) : 0;
    part.traces.erase(part.traces.begin() + static_cast<std::ptrdiff_t>(trace));
  }

  template <typename Column>
  void
  BaseProof::refine(Part<Column> &part, const BaseCurves &curves) const
  {
    for (std::size_t i = part.traces.size(); i-- > 0;)
      if (const CurveState state = curves.refine(part.column, part.traces[i]);
          state != CurveState::open)
        close(part, i, state, curves);
    if (part.edges.empty())
      return;
    // A surface that has no trace, and the same sign on both faces, is not in the column.
    Signs present = signs_on(part.negative, 0) ^ signs_on(part.negative, 1);
    for (const TraceCurve &trace : part.traces)
      present |= 1U << trace.member;
    for (std::size_t i = part.edges.size(); i-- > 0;)
      if (EdgeCurve &edge = part.edges[i];
          ((1U << edge.first | 1U << edge.second) & curves.task.followed & ~present) != 0 ||
          curves.refine(part.column, edge) != CurveState::open ||
          cut->hides_edge(edge.box, edge.first, edge.second, curves.workspace))
        part.edges.erase(part.edges.begin() + static_cast<std::ptrdiff_t>(i));
  }

  /** Where the level set may hold many features, smaller boxes will tell. Otherwise no split would
   * help. */
  void
  BaseProof::give_up(Workspace &workspace, const bool is_crowded)
  {
    cut->unproved = Unproved::contact;
    must_split = must_split || is_crowded;
    for_each_member(cut->active, [&](const unsigned int i) {
      must_split = must_split || may_hide_feature(cut->members[i], cut->box, workspace);
    });
  }

  /** Closes or tangles the curves that splitting would not help. Returns the slopes of one that it
   * would. */
  template <typename Column>
  std::optional<Slopes>
  BaseProof::search(Part<Column> &part, const BaseCurves &curves)
  {
    std::optional<Slopes> to_narrow;
    const auto look_at = [&](auto &curve, const bool is_trace, const bool is_needed) {
      if (curve.is_tangled || is_graph(part.column, curve, curves.variation))
        return BaseCurves::Search{CurveState::open, false, false, 0};
      // Most curves that are plainly there need one or two splits, so those come first.
      const BaseCurves::Search found = part.depth < 3 && curves.parts_corners(part.column, curve)
                                         ? BaseCurves::Search{CurveState::open, false, false, 0}
                                         : curves.search(part.column, curve);
      curve.is_tangled = found.gave_up;
      if (found.gave_up && is_needed)
        give_up(curves.workspace, is_trace && found.is_crowded);
      else if (!found.gave_up && found.state == CurveState::open)
        to_narrow = curve.slopes;
      return found;
    };
    for (std::size_t i = part.traces.size(); i-- > 0 && !must_split;)
      if (const CurveState state = look_at(part.traces[i], true, true).state;
          state != CurveState::open)
        close(part, i, state, curves);
    for (std::size_t i = part.edges.size(); i-- > 0 && !must_split;)
      if (const BaseCurves::Search found =
            look_at(part.edges[i], false, !has(cut->kinks, part.edges[i].second));
          found.state != CurveState::open)
        {
          const EdgeCurve &edge = part.edges[i];
          cut->unsettled_area +=
            curves.task.has_volume && cut->has_sliver(edge.first, edge.second, edge.ratio < 0)
              ? 2 * found.contact_area
              : 0;
          part.edges.erase(part.edges.begin() + static_cast<std::ptrdiff_t>(i));
        }
      // A kink that only grazes the boundary is not worth a search on every line.
      else if (found.gave_up && has(cut->kinks, part.edges[i].second))
        part.edges.erase(part.edges.begin() + static_cast<std::ptrdiff_t>(i));
    return to_narrow;
  }

  /** Two curves that cross at right angles along the axes share no axis in any rectangle, but they
   * share a diagonal. */
  bool
  BaseProof::cover_by_triangles(const Part<BoxColumn> &part, const BaseCurves &curves)
  {
    using Corners = std::array<unsigned int, 3>;
    for (const auto &triangles :
         {std::array<Corners, 2>{{{0, 1, 3}, {0, 2, 3}}}, {{{1, 0, 2}, {1, 3, 2}}}})
      {
        std::array<Part<SimplexColumn>, 2> halves = {
          {{{part.column, triangles[0]}, part}, {{part.column, triangles[1]}, part}}};
        // Over a triangle, heights are shares of the column's.
        const Interval side = part.column.box[part.column.height];
        for (Part<SimplexColumn> &half : halves)
          for (EdgeCurve &edge : half.edges)
            edge.heights =
              intersection((edge.heights - exactly(side.lo)) / exactly(side.width()), {0, 1});
        if (choose_turn(halves[0], *cut, curves.variation) &&
            choose_turn(halves[1], *cut, curves.variation))
          {
            finish(halves[0], curves);
            finish(halves[1], curves);
            return true;
          }
      }
    return false;
  }

  /** Finishes the part, or queues its halves. False if neither can be done. */
  template <typename Column>
  bool
  BaseProof::cover(Part<Column> &part, const BaseCurves &curves)
  {
    refine(part, curves);
    std::optional<Slopes> to_narrow;
    if (choose_turn(part, *cut, curves.variation) ||
        (!(to_narrow = search(part, curves)) && choose_turn(part, *cut, curves.variation)))
      {
        finish(part, curves);
        return true;
      }
    if constexpr (std::is_same_v<Column, BoxColumn>)
      if (!to_narrow && cover_by_triangles(part, curves))
        return true;
    const std::optional<std::array<Column, 2>> halves =
      part.column.halves(to_narrow.value_or(Slopes{}));
    for (unsigned int i = 0; i < 2 && halves; ++i)
      std::get<std::vector<Part<Column>>>(queues).emplace_back((*halves)[i], part);
    return halves.has_value();
  }

  template <typename Column>
  bool
  BaseProof::add(Cut &new_cut,
                 const Column &column,
                 const LineTask &task,
                 const double variation,
                 Workspace &workspace)
  {
    cut = &new_cut;
    must_split = false;
    const BaseCurves curves(*cut, task, variation, workspace);
    Part<Column> part(column);
    for_each_member(task.followed, [&](const unsigned int i) {
      const Member &member = cut->members[i];
      part.traces.push_back({i, 0, member.enclosure.gradient, false});
      part.traces.push_back({i, 1, member.enclosure.gradient, false});
      // Of two members that are both followed, the steeper one comes first.
      for_each_member(
        column.has_middle() && !has(task.walls, i) ? member.partners : 0,
        [&](const unsigned int j) {
          const auto steepness = [&](const unsigned int k) {
            const Slopes &slopes = cut->members[k].enclosure.gradient;
            return std::pair(
              slope_along(slopes, column.along_height()).mignitude() / magnitude(slopes), k);
          };
          if (!has(task.followed, j) || steepness(i) > steepness(j))
            part.edges.push_back({{i, j, column.height_range({}), column.box, 0, false},
                                  {},
                                  member.enclosure.gradient});
        });
    });

    // The slopes on the whole box mostly suffice, which saves enclosing each trace.
    if (!column.has_middle() || (!cut->may_have_edges() && choose_turn(part, *cut, most_variation)))
      {
        finish(part, curves);
        return !must_split;
      }

    std::vector<Part<Column>> &queue = std::get<std::vector<Part<Column>>>(queues);
    queue.clear();
    for (std::size_t next = 0; !must_split; part = std::move(queue[next++]))
      {
        const bool is_spent = queue.size() - next > most_open_parts || queue.size() > most_columns;
        if (is_spent)
          give_up(workspace, next < queue.size() - next || has_bent_planes(*cut));
        // Around a singular point of a curve, parts shrink until rounding ends that. Their share of
        // the error shrinks faster, so they may hold curves that turn further.
        const double leniency =
          std::min(most_leniency, std::exp2(std::max(0., part.depth - careful_depth) / 3));
        if (is_spent ||
            !cover(part, BaseCurves(*cut, task, std::max(variation, leniency), workspace)))
          {
            refine(part, curves);
            for (TraceCurve &trace : part.traces)
              trace.is_tangled = true;
            for (EdgeCurve &edge : part.edges)
              edge.is_tangled = true;
            choose_turn(part, *cut, variation);
            finish(part, curves);
          }
        if (next == queue.size())
          break;
      }
    return !must_split;
  }

  template bool
  BaseProof::add(Cut &, const BoxColumn &, const LineTask &, double, Workspace &);
  template bool
  BaseProof::add(Cut &, const SimplexColumn &, const LineTask &, double, Workspace &);
} // namespace isoquad::internal
