#include "bounds/first_order.h"

#include "region/slopes.h"

namespace isoquad::internal
{
  namespace
  {
    constexpr Interval any_share = {0, 1};

    /** The share of the unit box where the sum of sides[i] * x[i] is below `level`. The n sides are
     * positive. */
    Interval
    share_below(const Vector &sides, const unsigned int n, const double level)
    {
      if (level <= 0 || n == 0)
        return exactly(level > 0 ? 1 : 0);
      Interval sum = {0, 0};
      for (unsigned int corner = 0; corner < 1U << n; ++corner)
        {
          Interval depth = exactly(level), term = exactly(1);
          for (unsigned int i = 0; i < n; ++i)
            depth = has(corner, i) ? depth - exactly(sides[i]) : depth;
          for (unsigned int i = 0; i < n && depth.hi > 0; ++i)
            term = term * (max(depth, {0, 0}) / exactly(sides[i]));
          sum = depth.hi > 0 ? sum + (count(corner) % 2 == 0 ? term : -term) : sum;
        }
      return intersection(any_share, sum / exactly(n == 3 ? 6 : n));
    }

    /** The share of a box where a function with this value at its center and these slopes is
     * negative. */
    Interval
    negative_share(Interval rest, const Slopes &slopes, const Box &box)
    {
      // Dividing by a side costs as many digits as it is short.
      constexpr double least_side_share = 0x1p-20;
      // f lies in the sum of sides[i] * t[i] and `rest`, for t in the unit box or its mirror image.
      Vector rises{}, sides{};
      for (unsigned int i = 0; i < n_axes; ++i)
        if (box[i].width() > 0)
          {
            const Interval rise = slopes[i] * (exactly(box[i].hi) - exactly(box[i].lo));
            rises[i] = std::abs(rise.center());
            rest = rest + (rise - exactly(rise.center())) * Interval{-0.5, 0.5} -
                   exactly(rises[i]) * 0.5;
          }
      if (!rest.is_bounded())
        return any_share;
      // A side that is short against the others would cost more in cancellation than it gains.
      const double shortest =
        std::max(0.25 * rest.width(), least_side_share * std::max({rises[0], rises[1], rises[2]}));
      unsigned int n = 0;
      for (const double rise : rises)
        if (rise > shortest)
          sides[n++] = rise;
        else
          rest = rest + Interval{0, rise};
      const double full = (1 + 4 * epsilon) * (sides[0] + sides[1] + sides[2]);
      return {-rest.hi > full ? 1 : share_below(sides, n, -rest.hi).lo,
              -rest.lo >= full ? 1 : share_below(sides, n, -rest.lo).hi};
    }

  } // namespace

  /** Without knowing how the parts overlap, Fréchet's inequalities bound a Boolean of them. */
  Interval
  FirstOrder::share_of(const Term &term)
  {
    const Interval one = exactly(1);
    Interval share = exactly(term.kind == Term::Kind::all ? 1 : 0);
    if (term.kind == Term::Kind::member)
      share = share_of(*term.surface);
    for (const Term *child = term.first_child(); child != term.end(); child = child->end())
      {
        const Interval a = share, b = share_of(*child);
        if (term.kind == Term::Kind::all)
          share = {(a + b - one).lo, std::min(a.hi, b.hi)};
        else if (term.kind == Term::Kind::parity)
          share = {std::max((a - b).lo, (b - a).lo), std::min((a + b).hi, (one + one - a - b).hi)};
        else
          share = {std::max(a.lo, b.lo), (a + b).hi};
        share = intersection(share, any_share);
      }
    return term.negated ? intersection(one - share, any_share) : share;
  }

  Interval
  FirstOrder::share_of(const Surface &surface)
  {
    const Enclosure enclosure = surface.enclose(box, shifted.workspace);
    const Axes axes = free_axes(box) & surface.depends_on;
    Interval share = any_share;
    if (enclosure.is_continuous() && axes != 0)
      {
        const double rounding = change_over(enclosure.gradient, shifted.margin);
        share = negative_share(surface.range(box_at(center(box)), shifted.workspace) -
                                 shifted.shifts->of(surface) + Interval{-rounding, rounding},
                               enclosure.gradient, box);
      }
    are_graphs = are_graphs && enclosure.defects == 0 &&
                 std::any_of(enclosure.gradient.begin(), enclosure.gradient.end(),
                             [](const Interval slope) { return slope.excludes_zero(); });
    if (share.width() >= worst_share && axes != 0)
      {
        worst_share = share.width();
        const Box &cell = integral.problem.box;
        const unsigned int axis = enclosure.defects == 0
                                    ? most_curved_axis(enclosure.gradient, box, axes, cell)
                                    : longest_axis(box, axes, cell);
        seam = Seam{axis, split_position(box[axis])};
      }
    return share;
  }

  double
  FirstOrder::most_area(const Region &region)
  {
    // It covers the rounding of the products and the sum.
    constexpr double rounding_share = 1e-12;
    const Axes axes = free_axes(box);
    const Box near = inflated(box, margin_of(integral.problem.box, integral.problem.reach));
    double sum = 0;
    for (const Term &term : region)
      if (term.kind == Term::Kind::member)
        {
          // A line along an axis meets the zero set of a polynomial as often as its degree at most,
          // and that of a monotone function once.
          const Enclosure f = term.surface->enclose(near, shifted.workspace);
          double area = term.surface->degree * 0.5 * boundary_measure(box, axes) *
                        integral.area_factor(box, {{{-1, 1}, {-1, 1}, {-1, 1}}}).hi;
          for (unsigned int axis = 0; axis < n_axes && f.is_continuous(); ++axis)
            if (has(axes, axis) && f.gradient[axis].excludes_zero())
              area = std::fmin(area, measure(box, without(axes, axis)) *
                                       integral.area_factor(box, f.gradient).hi /
                                       f.gradient[axis].mignitude());
          sum += area < largest ? area : infinity;
        }
    return sum * (1 + rounding_share);
  }
} // namespace isoquad::internal
