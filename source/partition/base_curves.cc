#include "partition/base_curves.h"

#include "partition/corner_search.h"

#include <utility>

namespace isoquad::internal
{
  namespace
  {
    CurveState
    state_of(const Interval value, const double tolerance)
    {
      const bool is_not_below = value.lo >= -tolerance, is_not_above = value.hi < tolerance;
      return is_not_below ? (is_not_above ? CurveState::gone : CurveState::positive)
                          : (is_not_above ? CurveState::negative : CurveState::open);
    }

    /** The part of a column between two heights, with its top taken as level: a box, or the
     * corners of a prism. */
    Box
    layer_of(const BoxColumn &column, const Interval heights)
    {
      Box layer = column.box;
      layer[column.height] = heights;
      return layer;
    }

    boost::container::static_vector<Vector, 6>
    layer_of(const SimplexColumn &column, const Interval heights)
    {
      boost::container::static_vector<Vector, 6> corners;
      for (unsigned int v = 0; v < column.n_corners; ++v)
        corners.push_back(moved(column.faces[0][v], heights.lo, column.up));
      for (unsigned int v = 0; v < column.n_corners && heights.lo < heights.hi; ++v)
        corners.push_back(moved(column.faces[0][v], heights.hi, column.up));
      return corners;
    }

    /** A box that holds such a layer, and the top of the column where that is lower. */
    Box
    bounds_of_layer(const BoxColumn &column, const Interval heights)
    {
      return layer_of(column, heights);
    }

    Box
    bounds_of_layer(const SimplexColumn &column, const Interval heights)
    {
      Box box = bounding_box(layer_of(column, heights));
      for (unsigned int v = 0; v < column.n_corners; ++v)
        if (column.heights[v] < heights.lo)
          box = hull(box, box_at(column.faces[1][v]));
      for (unsigned int i = 0; i < n_axes; ++i)
        box[i] = {std::clamp(box[i].lo, column.box[i].lo, column.box[i].hi),
                  std::clamp(box[i].hi, column.box[i].lo, column.box[i].hi)};
      return box;
    }

    template <typename Column>
    Gap
    gap_of(const Cut &cut, const Column &column, const TraceCurve &curve, Workspace &workspace)
    {
      std::array<Vector, 4> corners;
      const BaseCorners base = column.base_corners();
      for (unsigned int v = 0; v < 4; ++v)
        corners[v] = column.on_face(base[v % base.size()], curve.side);
      return gap_on(CornerSearch::sheet_through(corners,
                                                as_vector(column.along_outer(curve.side, 0)),
                                                as_vector(column.along_middle(curve.side)))
                      .patch,
                    cut.members[curve.member], nullptr, workspace);
    }

    template <typename Column>
    Gap
    gap_of(const Cut &cut, const Column &, const EdgeCurve &curve, Workspace &workspace)
    {
      return gap_on(as_parallelepiped(curve.box), cut.members[curve.second],
                    &cut.members[curve.first], workspace);
    }
  } // namespace

  template <typename Column>
  CurveState
  BaseCurves::refine(const Column &column, TraceCurve &curve) const
  {
    const Trace on_face = trace(column, curve.member, curve.side);
    const Enclosure enclosure = on_face.enclose(column, curve.side);
    curve.slopes = enclosure.gradient;
    // A graph is followed exactly, so that the columns on both sides of a face agree on it.
    const CurveState exact = state_of(enclosure.value, 0),
                     loose = state_of(enclosure.value, on_face.tolerance());
    return exact != CurveState::open || loose == CurveState::open ||
               is_graph(column, curve, variation)
             ? exact
             : loose;
  }

  template <typename Column>
  CurveState
  BaseCurves::refine(const Column &column, EdgeCurve &curve) const
  {
    const Member &first = cut.members[curve.first], &second = cut.members[curve.second];
    const auto up = column.along_height();
    const BasePoint middle = column.base_center();
    const auto anchor = [&] {
      return std::clamp(curve.heights.center(), column.height_range(middle).lo,
                        column.height_range(middle).hi);
    };

    // One step of the interval Newton method finds the heights where the first member can vanish.
    Vector x = column.point(middle, anchor());
    const Interval roots =
      exactly(curve.heights.center()) -
      (first.surface->range(box_at(x), workspace) +
       change_within(curve.first_slopes, x, layer_of(column, exactly(curve.heights.center()))) +
       Interval{-first.guard, first.guard}) /
        slope_along(curve.first_slopes, up);
    curve.heights = intersection(intersection(curve.heights, roots), column.all_heights());
    if (curve.heights.lo > curve.heights.hi)
      return CurveState::gone;

    curve.box = bounds_of_layer(column, curve.heights);
    const Enclosure g = second.surface->enclose(curve.box, workspace);
    if (g.value.mignitude() > second.guard)
      return g.value.hi < 0 ? CurveState::negative : CurveState::positive;
    const Slopes narrower = first.surface->enclose(curve.box, workspace).gradient;
    if (slope_along(narrower, up).excludes_zero())
      curve.first_slopes = narrower;

    // Taking off a multiple of the first member changes nothing on its zero set, and leaves a
    // function that hardly varies with the height.
    const Interval rise = slope_along(curve.first_slopes, up);
    curve.ratio = slope_along(g.gradient, up).center() / rise.center();
    Slopes rest;
    for (unsigned int i = 0; i < n_axes; ++i)
      rest[i] = g.gradient[i] - curve.first_slopes[i] * curve.ratio;
    // Two surfaces with one Hessian, as two balls are, differ by a plane.
    const bool are_alike = first.surface->shares_hessian(*second.surface);
    x = column.point(middle, anchor());
    const Enclosure a = first.surface->at_point(x, are_alike, workspace),
                    b = second.surface->at_point(x, are_alike, workspace);
    for (unsigned int i = 0; i < n_axes && are_alike; ++i)
      rest[i] =
        intersection(rest[i], b.gradient[i] - a.gradient[i] +
                                curve.first_slopes[i] * (exactly(1) - exactly(curve.ratio)));
    const Interval left = hull(slope_along(rest, up) / rise, {0, 0});
    for (unsigned int i = 0; i < n_axes; ++i)
      curve.slopes[i] = rest[i] - curve.first_slopes[i] * left;

    const Interval at_anchor = b.value - a.value * curve.ratio,
                   value = at_anchor + change_within(rest, x, layer_of(column, curve.heights));
    const double rounding =
      2 * at_anchor.width() +
      (second.guard - 8 * second.noise + std::abs(curve.ratio) * (first.guard - 8 * first.noise)) /
        16;
    if (!has(cut.kinks, curve.second) &&
        (first.may_lie_flush(value, rounding) || second.may_lie_flush(value, rounding)))
      workspace.kinked_contact = true;
    return value.mignitude() <= rounding && is_graph(column, curve, variation)
             ? CurveState::open
             : state_of(value, rounding);
  }

  template <typename Column>
  bool
  BaseCurves::parts_corners(const Column &column, const EdgeCurve &curve) const
  {
    const Member &first = cut.members[curve.first], &second = cut.members[curve.second];
    const BaseCorners base = column.base_corners();
    Batch &batch = workspace.batch;
    batch.size = base.size();
    std::array<double, 4> heights;
    heights.fill(curve.heights.center());
    // Newton's method takes the corners to the first member, as far as the column lets it.
    for (unsigned int step = 0; step < 2; ++step)
      {
        for (unsigned int l = 0; l < batch.size; ++l)
          {
            if (const Sample f = batch.sample(l); step > 0)
              heights[l] -= f.value / slope_along(f.gradient, column.along_height());
            heights[l] = std::min(std::max(curve.heights.lo, heights[l]),
                                  std::min(curve.heights.hi, column.height_range(base[l]).hi));
            batch.set_point(l, column.point(base[l], heights[l]));
          }
        first.surface->evaluate(batch, workspace);
      }
    const Lanes of_first = batch.value;
    second.surface->evaluate_values(batch, workspace);
    Interval seen = {0, 0};
    for (unsigned int l = 0; l < batch.size; ++l)
      seen = hull(seen, exactly(batch.value[l] - curve.ratio * of_first[l]));
    return std::min(-seen.lo, seen.hi) > 4 * (second.guard + std::abs(curve.ratio) * first.guard);
  }

  template bool
  BaseCurves::parts_corners(const BoxColumn &, const EdgeCurve &) const;
  template bool
  BaseCurves::parts_corners(const SimplexColumn &, const EdgeCurve &) const;

  template <typename Column, typename Curve>
  BaseCurves::Search
  BaseCurves::search(const Column &column, const Curve &curve) const
  {
    struct Part
    {
      Column column;
      Curve curve;
      /** For how many splits the curve has been a graph without going away. */
      unsigned int age;
    };

    constexpr unsigned int oldest = 4;
    thread_local std::vector<Part> open, next;
    open.assign(1, {column, curve, 0});
    next.clear();
    Search result = {CurveState::gone, false, false, 0};
    // Once the box has lost its proof, a long search would gain little.
    const bool is_thorough = cut.unproved != Unproved::contact;
    bool may_try_model = is_thorough;
    for (std::size_t n_examined = 0; !open.empty(); open.swap(next), next.clear())
      {
        if (open.size() > parts_before_model && std::exchange(may_try_model, false))
          if (const Gap gap = gap_of(cut, column, curve, workspace); gap != Gap::unknown)
            return {gap == Gap::rounding
                      ? CurveState::gone
                      : (gap == Gap::negative ? CurveState::negative : CurveState::positive),
                    false, false, 0};
        if (open.size() > (is_thorough ? most_open_parts : 2 * most_optional_parts) ||
            (n_examined += 2 * open.size()) > most_parts)
          {
            double area = 0;
            for (const Part &part : open)
              area += part.column.base_area();
            return {CurveState::open, true, area > crowded_share * column.base_area(), 0};
          }
        for (const Part &part : open)
          if (const std::optional<std::array<Column, 2>> halves =
                part.column.halves(part.curve.slopes))
            for (const Column &half : *halves)
              {
                Part own = {half, part.curve, part.age};
                const CurveState state = refine(half, own.curve);
                if (state == CurveState::open)
                  {
                    if (is_graph(half, own.curve, variation) && ++own.age > oldest)
                      return {CurveState::open, false, false, 0};
                    next.push_back(own);
                  }
                else if (state != CurveState::gone)
                  {
                    if (result.state != CurveState::gone && result.state != state)
                      return {CurveState::open, false, false, 0};
                    result.state = state;
                  }
              }
        // The last parts to close lie where the two are within rounding of each other.
        result.contact_area = 0;
        for (const Part &part : open)
          result.contact_area += part.column.base_area();
      }
    // A larger part of the base is no contact, but a patch where the two lie in one another.
    constexpr double most_contact_share = 0x1p-16;
    result.contact_area =
      result.contact_area < most_contact_share * column.base_area() ? result.contact_area : 0;
    return result;
  }

#define ISOQUAD_INSTANTIATE(Column, Curve)                                                         \
  template CurveState BaseCurves::refine(const Column &, std::add_lvalue_reference_t<Curve>)       \
    const;                                                                                         \
  template BaseCurves::Search BaseCurves::search(const Column &, const Curve &) const;
  ISOQUAD_INSTANTIATE(BoxColumn, TraceCurve)
  ISOQUAD_INSTANTIATE(BoxColumn, EdgeCurve)
  ISOQUAD_INSTANTIATE(SimplexColumn, TraceCurve)
  ISOQUAD_INSTANTIATE(SimplexColumn, EdgeCurve)
#undef ISOQUAD_INSTANTIATE
} // namespace isoquad::internal
