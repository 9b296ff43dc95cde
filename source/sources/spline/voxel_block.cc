#include "sources/spline/voxel_block.h"

#include "polynomial/affine_view.h"
#include "sources/spline/spline_source.h"

namespace isoquad::internal
{
  namespace
  {
    /** Stands for a zero that counts as outside. Its cube is still a normal number. */
    constexpr double just_outside = 0x1p-300;
  } // namespace

  void
  VoxelBlock::follow(const unsigned int axis,
                     const Interval range,
                     const double at_center,
                     const double slack)
  {
    Course &course = courses[axis];
    const Knots &knots = spline->axes[course.axis];
    const double radius = 0.5 * std::abs(course.factor) * range.width();
    course.first = knots.span_at(std::min(at_center - radius + slack, at_center));
    const std::size_t last = knots.span_at(std::max(at_center + radius - slack, at_center));
    counts[axis] = last - course.first + 1;
    for (unsigned int side = 0; side < 2; ++side)
      {
        const Interval span = knots.span(side == 0 ? course.first : last);
        const double share = (at_center + (side == 0 ? -radius : radius) - span.lo) / span.width();
        course.slack = slack / span.width();
        course.ends[side] = share <= course.slack ? 0 : (share >= 1 - course.slack ? 1 : share);
      }
    const auto to_local = [&](const double x) {
      return range.center() + (x - at_center) / course.factor;
    };
    std::vector<double> &own = lines[axis];
    own.assign(counts[axis] + 1, range.lo);
    for (std::size_t i = 1; i < counts[axis]; ++i)
      own[i] = to_local(knots.span(course.factor > 0 ? course.first + i : last + 1 - i).lo);
    own.back() = range.hi;
    if (range.width() > 0)
      return;
    // The farther end of the span gives the slope.
    const unsigned int far = course.factor > 0 ? 1 : 0;
    course.ends[far] = course.ends[far] > 0.5 ? 0 : 1;
    own.back() = to_local(end_of(knots.span(last), course.ends[far] > 0.5 ? 1 : 0));
  }

  bool
  VoxelBlock::place(const Term &region,
                    const Surface &surface,
                    const Box &box,
                    const Vector &margin)
  {
    const Motion *const motion = surface.view.motion;
    const Surface &unmoved =
      motion != nullptr ? *surface.in_real_space().view.inner : surface.in_real_space();
    const std::bitset<2> sides = sides_held(region);
    const AffineView view(surface.view.map, box);
    if (sides.count() != 1 || !view.is_exact || unmoved.view.inner != nullptr)
      return false;
    spline = &spline_of(unmoved);
    is_negated = sides[1];
    tag = tag_between(region, [](const Surface &) { return std::bitset<2>(1); });
    axes = free_axes(box);
    const Vector real = view.to_real(center(box)),
                 at_center = motion != nullptr ? motion->preimage(real) : real;
    for (unsigned int axis = 0; axis < n_axes; ++axis)
      {
        Vector along = view.along(axis);
        double size = magnitude(box_at(real));
        if (motion != nullptr)
          {
            along = Matrix{{{motion->slope(0, 0), motion->slope(0, 1), motion->slope(0, 2)},
                            {motion->slope(1, 0), motion->slope(1, 1), motion->slope(1, 2)},
                            {motion->slope(2, 0), motion->slope(2, 1), motion->slope(2, 2)}}} *
                    along;
            size = (size + magnitude(box_at(motion->to))) / motion->factors[main_axis(along)];
          }
        const unsigned int own = main_axis(along);
        courses[axis] = {own, along[own], 0, {0, 1}, 0};
        counts[axis] = 1;
        lines[axis].assign(1, 0);
        if (axis >= spline->dim)
          continue;
        const double slack = std::abs(along[own]) * margin[axis] +
                             (motion != nullptr ? 16 * epsilon * size : 0) +
                             2 * resolution(spline->axes[own].domain());
        // The axis across a face must fit too, since the normals have a part along it.
        if ((std::abs(along[(own + 1) % n_axes]) + std::abs(along[(own + 2) % n_axes])) *
              (has(axes, axis) ? box[axis].width() : longest_side(box)) >
            4 * slack)
          return false;
        follow(axis, box[axis], at_center[own], slack);
      }
    return courses[0].axis != courses[1].axis && courses[0].axis != courses[2].axis &&
           courses[1].axis != courses[2].axis;
  }

  std::optional<Seam>
  VoxelBlock::seam(const std::size_t most_voxels) const
  {
    const auto axis =
      static_cast<unsigned int>(std::max_element(counts.begin(), counts.end()) - counts.begin());
    return counts[0] * counts[1] * counts[2] > most_voxels
             ? std::optional(Seam{axis, lines[axis][counts[axis] / 2]})
             : std::nullopt;
  }

  /** Moves the outermost values along an axis to the faces of the box. With `snaps`, a boundary
   * within rounding of one lies on it. */
  void
  VoxelBlock::cut_off(const unsigned int axis, const bool snaps)
  {
    const Course &course = courses[axis];
    std::array<double, 2> ends =
      course.factor > 0 ? course.ends : std::array{1 - course.ends[1], 1 - course.ends[0]};
    // The boxes on both sides of a face must see the same signs on it, however they round its
    // place.
    for (unsigned int side = 0; side < 2 && !snaps; ++side)
      ends[side] = std::round(0x1p32 * ends[side]) * 0x1p-32;
    if (ends[0] == 0 && ends[1] == 1)
      return;
    const auto mix = [&](const double a, const double b, const double share) {
      const double value = (1 - share) * a + share * b;
      return value == 0 || (snaps && share > 0 && share < 1 && differ_in_sign(a, b) &&
                            std::abs(value) <= course.slack * std::abs(a - b))
               ? just_outside
               : value;
    };
    const std::size_t step = strides[axis], last = counts[axis] * step;
    for (std::size_t start = 0; start < values.size(); start += last + step)
      for (double *row = &values[start]; row != &values[start] + step; ++row)
        std::tie(row[0], row[last]) =
          std::pair(mix(row[0], row[step], ends[0]), mix(row[last - step], row[last], ends[1]));
  }

  bool
  VoxelBlock::fill(const double lift)
  {
    // Coefficients nearer to zero need the general way, which settles who owns a face.
    constexpr double clear_share = 1e-9;
    GridIndex first{}, sizes{};
    for (unsigned int axis = 0; axis < n_axes; ++axis)
      {
        first[courses[axis].axis] = courses[axis].first;
        sizes[courses[axis].axis] = lines[axis].size();
      }
    scratch.resize(sizes[0] * sizes[1] * sizes[2]);
    spline->gather(first, sizes, scratch.data());
    if (!spline->is_scan)
      if (const auto [least, most] = std::minmax_element(
            scratch.begin(), scratch.end(),
            [](const double a, const double b) { return std::abs(a) < std::abs(b); });
          std::abs(*least) <= std::max(clear_share * std::abs(*most), 1e-50) ||
          std::abs(*most) > 1e50)
        return false;

    std::array<std::ptrdiff_t, n_axes> steps{};
    const double *start = scratch.data();
    for (unsigned int axis = 0; axis < n_axes; ++axis)
      {
        const unsigned int own = courses[axis].axis;
        const std::size_t step = (own > 0 ? sizes[0] : 1) * (own > 1 ? sizes[1] : 1);
        steps[axis] = static_cast<std::ptrdiff_t>(step) * (courses[axis].factor > 0 ? 1 : -1);
        start += courses[axis].factor > 0 ? 0 : step * (sizes[own] - 1);
      }
    values.resize(scratch.size());
    double *next = values.data();
    const auto size_along = [this](const unsigned int axis) {
      return static_cast<std::ptrdiff_t>(lines[axis].size());
    };
    for (std::ptrdiff_t k = 0; k < size_along(2); ++k)
      for (std::ptrdiff_t j = 0; j < size_along(1); ++j)
        for (std::ptrdiff_t i = 0; i < size_along(0); ++i)
          {
            const double value = start[i * steps[0] + j * steps[1] + k * steps[2]];
            *next++ =
              (is_negated ? -1 : 1) * (value == 0 ? just_outside : value + lift * std::abs(value));
          }
    strides = {1, lines[0].size(), lines[0].size() * lines[1].size()};
    for (unsigned int c = 0; c < 8; ++c)
      offsets[c] =
        index_of({c & 1U, spline->dim > 1 ? (c >> 1U) & 1U : 0, spline->dim > 2 ? c >> 2U : 0});
    for (unsigned int axis = 0; axis < spline->dim; ++axis)
      cut_off(axis, lift == 0);
    return true;
  }

  Voxel
  VoxelBlock::voxel(const GridIndex &first) const
  {
    Voxel result{};
    result.axes = axes;
    for (unsigned int c = 0; c < 8; ++c)
      result.values[c] = values[index_of(first) + offsets[c]];
    for (unsigned int i = 0; i < spline->dim; ++i)
      {
        result.origin[i] = lines[i][first[i]];
        result.widths[i] = lines[i][first[i] + 1] - result.origin[i];
        result.scales[i] = 1 / result.widths[i];
      }
    return result;
  }

  std::optional<bool>
  VoxelBlock::constant() const
  {
    const bool is_inside = values[0] < 0;
    for (std::size_t k = 0; k <= (has(axes, 2) ? counts[2] : 0); ++k)
      for (std::size_t j = 0; j <= (has(axes, 1) ? counts[1] : 0); ++j)
        for (std::size_t i = 0; i <= (has(axes, 0) ? counts[0] : 0); ++i)
          if ((values[index_of({i, j, k})] < 0) != is_inside)
            return {};
    return is_inside;
  }

  Voxel
  VoxelBlock::read_voxel(const GridIndex &first, const double lift) const
  {
    VoxelBlock one;
    std::tie(one.spline, one.courses, one.is_negated, one.axes) =
      std::tie(spline, courses, is_negated, axes);
    for (unsigned int i = 0; i < n_axes; ++i)
      {
        Course &course = one.courses[i];
        const std::size_t step = course.factor > 0 ? first[i] : counts[i] - 1 - first[i];
        course.first += step;
        course.ends = {step == 0 ? course.ends[0] : 0, step + 1 == counts[i] ? course.ends[1] : 1};
        one.counts[i] = 1;
        one.lines[i].assign(&lines[i][first[i]], &lines[i][first[i]] + (i < spline->dim ? 2 : 1));
      }
    one.fill(lift);
    return one.voxel({});
  }

} // namespace isoquad::internal
