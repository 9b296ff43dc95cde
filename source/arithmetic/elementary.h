#ifndef isoquad_arithmetic_elementary_h
#define isoquad_arithmetic_elementary_h

#include "arithmetic/batch.h"
#include "arithmetic/interval.h"

#include <string_view>

// Enclosures of the elementary functions. Each holds the range over the part of its argument
// where the function is defined, and raises `may_be_undefined` if that is not all of it.
namespace isoquad::internal
{
  /** The relative error assumed of libm: 8 to 16 ulp. The largest known for glibc is under 6. */
  constexpr double libm_error = 8 * epsilon;

  /** Functions of one argument that libm evaluates. */
  enum class Elementary : std::uint8_t
  {
    exp,
    log,
    log2,
    log10,
    sin,
    cos,
    tan,
    asin,
    acos,
    atan,
    sinh,
    cosh,
    tanh,
    asinh,
    acosh,
    atanh,
    cbrt,
    erfc
  };
  constexpr unsigned int n_elementary = static_cast<unsigned int>(Elementary::erfc) + 1;

  struct ElementaryTraits
  {
    std::string_view name;
    double (*value)(double);
    long double (*long_value)(long double);
    Interval domain;
    Interval range;
    /** +1 if increasing, -1 if decreasing, else 0. */
    int direction;
    /** Null unless the function is monotone and its inverse is at hand. */
    long double (*inverse)(long double);
  };

  const ElementaryTraits &
  traits(Elementary function);

  Interval
  enclose(Elementary function, Interval a, Defects &defects);

  /** Evaluates a function at the first `n` lanes. With glibc on a processor with AVX2, exp, log,
   * sin and cos come from its vector library, whose stated error is 4 ulp. */
  void
  evaluate(Elementary function, const Lanes &a, unsigned int n, Lanes &result);

  Interval
  sqrt(Interval a, Defects &defects);

  /** a^n by repeated squaring, for n >= 1. */
  Interval
  integer_power(Interval a, unsigned int n);

  /** A negative base is undefined here: integer exponents go through integer_power(). */
  Interval
  pow(Interval base, Interval exponent, Defects &defects);

  Interval
  floor(Interval a, Defects &defects);

  /** Whether the rectangle meets the origin, or both sides of the negative x axis. */
  bool
  meets_cut(Interval y, Interval x);

  Interval
  atan2(Interval y, Interval x, Defects &defects);

  /** atan2 up to a multiple of 2 pi, continuous across the cut. */
  Interval
  unwrapped_angle(Interval y, Interval x, Defects &defects);

  /** a^n by repeated squaring, for n >= 1 and any type of number. */
  template <typename Number>
  Number
  repeated_product(Number a, unsigned int n)
  {
    for (; n % 2 == 0; n /= 2)
      a = a * a;
    Number result = a;
    while ((n /= 2) != 0)
      {
        a = a * a;
        if (n % 2 == 1)
          result = result * a;
      }
    return result;
  }
} // namespace isoquad::internal

#endif
