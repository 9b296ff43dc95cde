#include "partition/trace.h"

#include "partition/coincidence.h"
#include "partition/line_solver.h"

#include <boost/container/small_vector.hpp>

#include <utility>

namespace isoquad::internal
{
  Enclosure
  Trace::shifted(Enclosure enclosure) const
  {
    workspace.kinked_contact =
      workspace.kinked_contact || f.may_lie_flush(enclosure.value, f.guard);
    // The shift is far too small to take a bound across zero from here.
    if (std::min(std::abs(enclosure.value.lo), std::abs(enclosure.value.hi)) > f.guard)
      return enclosure;
    const Slopes &slopes = f.enclosure.gradient;
    enclosure.value =
      enclosure.value +
      Interval{
        cut.length_of({slopes[0].mignitude(), slopes[1].mignitude(), slopes[2].mignitude()}),
        cut.length_of({slopes[0].magnitude(), slopes[1].magnitude(), slopes[2].magnitude()})} *
        shift;
    return enclosure;
  }

  Enclosure
  Trace::enclose(const Simplex &corners) const
  {
    double noise = 0, at_centroid = 0;
    return shifted(f.surface->enclose_on_simplex(corners, noise, at_centroid, workspace));
  }

  template <typename Column>
  bool
  Trace::isolate(const Column &column,
                 const Vector &start,
                 const typename Column::Direction &direction,
                 const Interval range,
                 const double tolerance,
                 std::array<bool, 2> &negative,
                 std::vector<Crossing> &crossings) const
  {
    // The square of a shorter width would come near underflow.
    constexpr double least_width = 0x1p-450;

    struct Stretch
    {
      Interval range;
      std::array<bool, 2> negative;
    };

    boost::container::small_vector<Stretch, 8> open = {{range, negative}}, next;
    const double length = length_of(direction);
    const std::size_t n_before = crossings.size();
    bool is_proved = true, may_vanish = true;
    for (std::size_t n_examined = 0; !open.empty(); open.swap(next), next.clear())
      {
        // A line that lies in the surface, as a straight line of a cone does, is not crossed by it.
        if (open.size() > parts_before_model && tolerance > 0 && std::exchange(may_vanish, false) &&
            gap_on({along(start, direction, range.center()),
                    {moved({}, 0.5 * range.width(), as_vector(direction))}},
                   f, nullptr, workspace) == Gap::rounding)
          {
            crossings.resize(n_before);
            if (negative[0] != negative[1])
              crossings.push_back({range, negative[0], true});
            return true;
          }
        is_proved = open.size() <= most_open_parts && n_examined <= most_parts;
        for (const auto &[part, signs] : open)
          {
            const Enclosure g =
              enclose(column, along(start, direction, part.lo), along(start, direction, part.hi));
            const bool is_not_below = g.value.lo >= -tolerance,
                       is_not_above = g.value.hi < tolerance;
            if (n_examined++ == 0 && is_not_below != is_not_above)
              {
                negative.fill(is_not_above);
                return true;
              }
            const Interval slope = slope_along(g.gradient, direction);
            const bool changes = signs[0] != signs[1];
            if (slope.lo >= 0 || slope.hi <= 0 ||
                (!changes && (signs[0] ? is_not_above : is_not_below)) ||
                g.value.width() <= 2 * f.noise + tolerance ||
                part.width() <= 2 * column.shortest(direction) + least_width || !is_proved)
              {
                if (changes)
                  crossings.push_back(
                    {part, signs[0],
                     !(slope.mignitude() >= length * f.delicate_slope(std::abs(shift)))});
                continue;
              }
            const double t = split_position(part);
            const Vector x = along(start, direction, t);
            const bool between = is_negative(x, f.surface->sample(x, workspace).value);
            next.push_back({{part.lo, t}, {signs[0], between}});
            next.push_back({{t, part.hi}, {between, signs[1]}});
          }
      }
    return is_proved;
  }

  template bool
  Trace::isolate(const BoxColumn &,
                 const Vector &,
                 const unsigned int &,
                 Interval,
                 double,
                 std::array<bool, 2> &,
                 std::vector<Crossing> &) const;
  template bool
  Trace::isolate(const SimplexColumn &,
                 const Vector &,
                 const Vector &,
                 Interval,
                 double,
                 std::array<bool, 2> &,
                 std::vector<Crossing> &) const;
} // namespace isoquad::internal
