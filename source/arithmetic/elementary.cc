#include "arithmetic/elementary.h"
#include "arithmetic/pack.h"

#include <array>

namespace isoquad::internal
{
  namespace
  {
    constexpr Interval from_zero = {0, infinity};
    constexpr Interval from_one = {1, infinity};
    constexpr Interval unit = {-1, 1};

    long double
    power_of_two(const long double x)
    {
      return std::exp2(x);
    }

    long double
    cube(const long double x)
    {
      return x * x * x;
    }

    long double
    power_of_ten(const long double x)
    {
      return std::pow(10.L, x);
    }

    constexpr std::array<ElementaryTraits, n_elementary> table = {{
      {"exp", std::exp, std::exp, whole_line, from_zero, 1, std::log},
      {"log", std::log, std::log, from_zero, whole_line, 1, std::exp},
      {"log2", std::log2, std::log2, from_zero, whole_line, 1, power_of_two},
      {"log10", std::log10, std::log10, from_zero, whole_line, 1, power_of_ten},
      {"sin", std::sin, std::sin, whole_line, unit, 0, nullptr},
      {"cos", std::cos, std::cos, whole_line, unit, 0, nullptr},
      {"tan", std::tan, std::tan, whole_line, whole_line, 0, nullptr},
      {"asin", std::asin, std::asin, unit, {-1.5707963267948968, 1.5707963267948968}, 1, std::sin},
      {"acos", std::acos, std::acos, unit, {0, 3.1415926535897936}, -1, std::cos},
      {"atan",
       std::atan,
       std::atan,
       whole_line,
       {-1.5707963267948968, 1.5707963267948968},
       1,
       std::tan},
      {"sinh", std::sinh, std::sinh, whole_line, whole_line, 1, std::asinh},
      {"cosh", std::cosh, std::cosh, whole_line, from_one, 0, nullptr},
      {"tanh", std::tanh, std::tanh, whole_line, unit, 1, std::atanh},
      {"asinh", std::asinh, std::asinh, whole_line, whole_line, 1, std::sinh},
      {"acosh", std::acosh, std::acosh, from_one, from_zero, 1, std::cosh},
      {"atanh", std::atanh, std::atanh, unit, whole_line, 1, std::tanh},
      {"cbrt", std::cbrt, std::cbrt, whole_line, whole_line, 1, cube},
      {"erfc", std::erfc, std::erfc, whole_line, {0, 2}, -1, nullptr},
    }};

    /** Encloses the number for which libm returned `value`. */
    Interval
    from_libm(const double value)
    {
      if (std::abs(value) < underflow_zone)
        return {-2 * underflow_zone, 2 * underflow_zone};
      // An overflow may hide a true value just below the largest double.
      const Interval finite = exactly(value);
      return widened(finite.lo, finite.hi, libm_error);
    }

    Interval
    at_ends(const Elementary function, const Interval a)
    {
      Lanes x, values;
      quad(x, 0) = Quad{a.lo, a.hi, 1, 1};
      evaluate(function, x, 2, values);
      // The functions of the table vanish only at 0 or 1, and libm is exact there.
      const auto at = [&](const unsigned int l) {
        return values[l] == 0 && (x[l] == 0 || x[l] == 1) ? Interval{0, 0} : from_libm(values[l]);
      };
      return hull(at(0), at(1));
    }

    /** Whether `a` may hold (phase + period * k) * pi for an integer k. */
    bool
    may_hold_phase(const Interval a, const double phase, const double period)
    {
      const double lo = a.lo * (1 / pi), hi = a.hi * (1 / pi),
                   rounding = 4 * epsilon * (std::max(-lo, hi) + 2),
                   first = (lo - phase - rounding) / period,
                   last = (hi - phase + rounding) / period;
      if (!(last - first < 1))
        return true;
      const auto nearest = static_cast<double>(static_cast<std::int64_t>(last));
      return (nearest > last ? nearest - 1 : nearest) >= first;
    }

    /** sin or cos, whose maximum lies at `crest` * pi. */
    Interval
    wave(const Elementary function, const Interval a, const double crest)
    {
      const bool top = may_hold_phase(a, crest, 2), bottom = may_hold_phase(a, crest + 1, 2);
      if ((top && bottom) || !a.is_bounded())
        return unit;
      const Interval ends = at_ends(function, a);
      return {bottom ? -1 : std::max(ends.lo, -1.), top ? 1 : std::min(ends.hi, 1.)};
    }

    /** Cuts `a` down to `domain`; false if nothing is left. */
    bool
    restrict_to(Interval &a, const Interval domain, Defects &defects)
    {
      if (a.lo < domain.lo || a.hi > domain.hi)
        defects |= may_be_undefined;
      a = intersection(a, domain);
      return a.lo <= a.hi;
    }

    /** The range of a function whose extremes on the rectangle lie at its corners. */
    template <typename Function>
    Interval
    over_corners(const Interval a, const Interval b, const Function &f)
    {
      return hull(hull(f(a.lo, b.lo), f(a.lo, b.hi)), hull(f(a.hi, b.lo), f(a.hi, b.hi)));
    }

    Interval
    angle_over_corners(const Interval y, const Interval x)
    {
      return over_corners(y, x, [](const double v, const double u) {
        return v == 0 && u > 0 ? Interval{0, 0} : from_libm(std::atan2(v + 0., u));
      });
    }
  } // namespace

  const ElementaryTraits &
  traits(const Elementary function)
  {
    return table[static_cast<unsigned int>(function)];
  }

  Interval
  enclose(const Elementary function, Interval a, Defects &defects)
  {
    const ElementaryTraits &f = traits(function);
    if (function == Elementary::sin || function == Elementary::cos)
      return wave(function, a, function == Elementary::sin ? 0.5 : 0);
    if (function == Elementary::tan && (!a.is_bounded() || may_hold_phase(a, 0.5, 1)))
      {
        defects |= may_jump;
        return whole_line;
      }
    if (function == Elementary::cosh)
      a = abs(a);
    if (!restrict_to(a, f.domain, defects))
      return whole_line;
    // A logarithm's pole, like a quotient's.
    if (const auto is_pole = [](const double x,
                                const double end) { return x == end && std::isfinite(end); };
        f.range.lo == -infinity && (is_pole(a.lo, f.domain.lo) || is_pole(a.hi, f.domain.hi)))
      defects |= may_jump;
    return intersection(at_ends(function, a), f.range);
  }

  Interval
  sqrt(Interval a, Defects &defects)
  {
    return restrict_to(a, from_zero, defects) ? widened(std::sqrt(a.lo), std::sqrt(a.hi))
                                              : whole_line;
  }

  Interval
  integer_power(Interval a, const unsigned int n)
  {
    if (n % 2 == 0)
      a = abs(a);
    // Each of the products rounds once, unless they leave the range of doubles.
    if (const double lo = repeated_product(a.lo, n), hi = repeated_product(a.hi, n);
        n <= 64 && std::min(std::abs(lo), std::abs(hi)) > underflow_zone &&
        std::max(-lo, hi) < 1 / underflow_zone)
      return widened(lo, hi, (0.5 * n + 1) * epsilon);
    return {repeated_product(exactly(a.lo), n).lo, repeated_product(exactly(a.hi), n).hi};
  }

  Interval
  pow(Interval base, const Interval exponent, Defects &defects)
  {
    // Integer exponents give a negative base a value, of either sign.
    const bool signed_values = base.lo < 0 && std::ceil(exponent.lo) <= exponent.hi;
    if (!restrict_to(base, from_zero, defects) || signed_values)
      return whole_line;
    if (base.lo == 0 && exponent.lo <= 0)
      defects |= may_jump;
    const auto power = [](const double b, const double e) {
      return from_libm(std::pow(std::abs(b), e));
    };
    return intersection(exponent.lo == exponent.hi
                          ? hull(power(base.lo, exponent.lo), power(base.hi, exponent.lo))
                          : over_corners(base, exponent, power),
                        from_zero);
  }

  Interval
  floor(const Interval a, Defects &defects)
  {
    const Interval result = {std::floor(a.lo), std::floor(a.hi)};
    if (result.lo != result.hi)
      defects |= may_jump;
    return result;
  }

  bool
  meets_cut(const Interval y, const Interval x)
  {
    return x.lo <= 0 && y.contains(0) && (y.lo < 0 || x.hi >= 0);
  }

  Interval
  atan2(const Interval y, const Interval x, Defects &defects)
  {
    if (!meets_cut(y, x))
      return angle_over_corners(y, x);
    defects |= may_jump;
    return widened(-pi, pi);
  }

  Interval
  unwrapped_angle(const Interval y, const Interval x, Defects &defects)
  {
    if (meets_cut(y, x) && x.hi < 0)
      return angle_over_corners(-y, -x) + widened(pi, pi);
    return atan2(y, x, defects);
  }
} // namespace isoquad::internal
