#ifndef isoquad_tests_differential_random_formula_h
#define isoquad_tests_differential_random_formula_h

#include <boost/multiprecision/mpfr.hpp>

#include "support/core.h"

namespace tests
{
  using Real = boost::multiprecision::number<
    boost::multiprecision::mpfr_float_backend<60, boost::multiprecision::allocate_stack>,
    boost::multiprecision::et_off>;

  /** A point at which a formula is evaluated. */
  struct Probing
  {
    /** Notes a switch that rounding to doubles could throw. */
    const Real &
    watch(const Real &test)
    {
      is_fragile =
        is_fragile || ((test != 0 || has_rounded) && abs(test) < 1e-11) || !(abs(test) < 1e9);
      return test;
    }

    Vector x;
    bool is_fragile = false;
    /** Once a function has rounded, a zero may be one by chance. */
    bool has_rounded = false;
  };

  /** The text of a formula, and its value by a route that shares no code with isoquad. */
  struct Drawn
  {
    std::string text;
    std::function<Real(Probing &)> value;
  };

  /** Draws formulas with every operation, and with the patterns that isoquad rewrites. */
  class RandomFormula
  {
  public:
    RandomFormula(Random &random, const unsigned int dim)
      : random(random)
      , dim(dim)
    {
    }

    Drawn
    draw(const unsigned int depth)
    {
      // Using a part twice makes surfaces that coincide or cancel.
      if (!drawn.empty() && random.below(9) == 0)
        return drawn[random.below(drawn.size())];
      const unsigned int kind = random.below(23);
      const Drawn result =
        depth == 0
          ? leaf()
          : (kind < 7
               ? arithmetic(depth - 1)
               : (kind < 12 ? smooth(draw(depth - 1))
                            : (kind < 15 ? kink(depth - 1)
                                         : (kind < 18 ? jump(depth - 1)
                                                      : (kind < 20 ? leaf() : idiom(depth - 1))))));
      return drawn.emplace_back(result);
    }

    /** A random formula less a level that it has somewhere, or less none. */
    Drawn
    level_set()
    {
      const Drawn f = draw(1 + random.below(dim == 3 ? 3 : 4));
      Probing at{{random.between(-1, 1), random.between(-1, 1), random.between(-1, 1)}};
      const double level = std::round(64 * f.value(at).convert_to<double>()) / 64;
      return random.below(4) == 0 || !std::isfinite(level) ? f : infix(f, '-', number(level));
    }

  private:
    using Function = int (*)(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t);

    static Drawn
    number(const double c)
    {
      return {text(c), [c](Probing &) { return Real(c); }};
    }

    static Drawn
    infix(const Drawn &a, const char op, const Drawn &b)
    {
      return {
        "(" + a.text + op + b.text + ")", [f = a.value, op, g = b.value](Probing &at) {
          const Real u = f(at), v = g(at);
          at.is_fragile = at.is_fragile || (op == '/' && v == 0) || (op == '^' && u == 0 && v < 0);
          return op == '+'
                   ? u + v
                   : (op == '-' ? u - v
                                : (op == '*' ? u * v : (op == '/' ? u / at.watch(v) : pow(u, v))));
        }};
    }

    static Drawn
    call(const std::string &name, const Function function, const Drawn &a)
    {
      return {"(" + name + "(" + a.text + "))", [function, f = a.value](Probing &at) {
                Real result = f(at);
                at.is_fragile = at.is_fragile || !(abs(result) < 1e6);
                const bool is_rounded =
                  function(result.backend().data(), result.backend().data(), MPFR_RNDN) != 0;
                at.has_rounded = at.has_rounded || is_rounded;
                // Even 60 digits lose the tail of a function such as tanh.
                at.is_fragile =
                  at.is_fragile || (is_rounded && abs(result - round(result)) < 1e-40);
                return result;
              }};
    }

    template <typename Combine>
    static Drawn
    of_two(const std::string &text, const Drawn &a, const Drawn &b, const Combine &combine)
    {
      return {text, [f = a.value, g = b.value, combine](Probing &at) {
                const Real u = f(at), v = g(at);
                at.is_fragile = at.is_fragile || isnan(u) || isnan(v);
                return Real(combine(u, v, at));
              }};
    }

    /** Round numbers put boundaries on faces and on each other. */
    Drawn
    constant()
    {
      return number(random.below(2) == 0 ? 0.25 * random.below(9) - 1 : random.between(-2, 2));
    }

    Drawn
    coordinate()
    {
      const unsigned int axis = random.below(dim);
      return {std::string(1, "xyz"[axis]), [axis](Probing &at) { return Real(at.x[axis]); }};
    }

    Drawn
    leaf()
    {
      const unsigned int kind = random.below(8);
      Drawn sum = kind == 0 ? constant() : coordinate();
      for (unsigned int i = 0; i < dim && kind >= 4; ++i)
        {
          const Drawn x = coordinate(), term = infix(x, kind < 6 ? '*' : '-', constant());
          sum = kind < 6 ? infix(sum, '+', term)
                         : infix(i == 0 ? number(-0.25) : sum, '+', infix(term, '^', number(2)));
        }
      return kind == 3 ? infix(sum, '-', constant()) : sum;
    }

    Drawn
    arithmetic(const unsigned int depth)
    {
      const Drawn a = draw(depth), b = draw(random.below(depth + 1));
      switch (const unsigned int kind = random.below(12))
        {
          case 0:
            return infix(
              a, '/', random.below(4) == 0 ? b : infix(number(0.5), '+', infix(b, '^', number(2))));
          case 1:
            return infix(a, '^',
                         number(std::array{2., 2., 3., 4., 7., -1., -2., 0.}[random.below(8)]));
          case 2:
            return infix(not_negative(a), '^',
                         random.below(3) == 0 ? call("tanh", mpfr_tanh, b)
                                              : number(random.between(0.3, 3)));
          case 3:
            return random.below(2) == 0
                     ? call("-", mpfr_neg, a)
                     : infix(number(random.sign() * random.scale(1e-3, 30)), '*', a);
          case 4:
            return of_two("avg(sum(" + a.text + "," + b.text + "),tag(" + b.text + ",3))", a, b,
                          [](const Real &u, const Real &v, Probing &) { return (u + v + v) / 2; });
          default: return infix(a, "+-*"[kind % 3], b);
        }
    }

    /** Mostly. */
    Drawn
    not_negative(const Drawn &a)
    {
      const unsigned int kind = random.below(16);
      const Drawn square = infix(a, '^', number(2));
      return kind == 0
               ? a
               : (kind < 5
                    ? call("abs", mpfr_abs, a)
                    : (kind < 10 ? square : infix(square, '+', number(random.scale(1e-4, 1)))));
    }

    Drawn
    smooth(const Drawn &a)
    {
      enum Domain
      {
        all,
        from_zero,
        unit,
        from_one
      };

      static const std::vector<std::tuple<const char *, Function, Domain>> functions = {
        {"sqrt", mpfr_sqrt, from_zero},  {"sqrt", mpfr_sqrt, from_zero},
        {"exp", mpfr_exp, all},          {"log", mpfr_log, from_zero},
        {"log2", mpfr_log2, from_zero},  {"log10", mpfr_log10, from_zero},
        {"sin", mpfr_sin, all},          {"sin", mpfr_sin, all},
        {"cos", mpfr_cos, all},          {"tan", mpfr_tan, all},
        {"cot", mpfr_cot, from_one},     {"sec", mpfr_sec, unit},
        {"csc", mpfr_csc, from_one},     {"asin", mpfr_asin, unit},
        {"acos", mpfr_acos, unit},       {"atan", mpfr_atan, all},
        {"sinh", mpfr_sinh, all},        {"cosh", mpfr_cosh, all},
        {"tanh", mpfr_tanh, all},        {"asinh", mpfr_asinh, all},
        {"acosh", mpfr_acosh, from_one}, {"atanh", mpfr_atanh, unit},
        {"erf", mpfr_erf, all},          {"erfc", mpfr_erfc, all},
        {"cbrt", mpfr_cbrt, all}};
      const auto [name, function, domain] = functions[random.below(functions.size())];
      if (domain == unit)
        return call(name, function,
                    random.below(2) == 0 ? call("sin", mpfr_sin, a) : call("tanh", mpfr_tanh, a));
      return call(name, function,
                  domain == all ? a
                                : (domain == from_zero ? not_negative(a)
                                                       : infix(number(1), '+', not_negative(a))));
    }

    static Drawn
    extremum(const bool is_min, const Drawn &a, const Drawn &b)
    {
      return of_two(
        (is_min ? "min(" : "max(") + a.text + "," + b.text + ")", a, b,
        [is_min](const Real &u, const Real &v, Probing &) { return (u < v) == is_min ? u : v; });
    }

    /** The ways in which people write distances, blends, repetitions and roots. */
    Drawn
    idiom(const unsigned int depth)
    {
      const Drawn a = draw(depth / 2), b = draw(depth / 2), zero = number(0),
                  size = number(random.below(2) == 0 ? 0.5 : random.between(0.1, 1));
      const auto power = [](const Drawn &base, const double p) {
        return infix(base, '^', number(p));
      };
      const auto absolute = [](const Drawn &value) { return call("abs", mpfr_abs, value); };
      switch (random.below(9))
        {
          case 0:
            return infix(
              of_two("hypot(max(" + a.text + ",0),max(0," + b.text + "))", extremum(false, a, zero),
                     extremum(false, b, zero),
                     [](const Real &u, const Real &v, Probing &) { return sqrt(u * u + v * v); }),
              '+', extremum(true, extremum(false, a, b), zero));
          case 1:
            return infix(
              extremum(true, a, b), '-',
              infix(power(extremum(false, infix(size, '-', absolute(infix(a, '-', b))), zero), 2),
                    '/', infix(number(4), '*', size)));
          case 2:
            {
              const Drawn rest = of_two("(" + a.text + "%" + size.text + ")", a, size,
                                        [](const Real &u, const Real &p, Probing &at) {
                                          at.watch(at.watch(u) / p - round(u / p));
                                          return u - p * floor(u / p);
                                        });
              const Drawn centered = infix(rest, '-', infix(size, '/', number(2)));
              return infix(
                std::array{centered, absolute(centered), power(centered, 2)}[random.below(3)], '+',
                b);
            }
          case 3:
            return infix(power(a, 3), random.below(2) == 0 ? '+' : '-',
                         infix(power(b, 3), '*', not_negative(draw(0))));
          case 4:
            return infix(a, random.below(2) == 0 ? '+' : '-',
                         power(random.below(2) == 0 ? absolute(b) : extremum(false, b, zero),
                               random.below(2) == 0 ? 0.5 : random.between(0.3, 2)));
          case 5: return infix(infix(a, random.below(2) == 0 ? '+' : '-', absolute(a)), '+', b);
          case 6:
            return random.below(2) == 0
                     ? call("acos", mpfr_acos, call("cos", mpfr_cos, infix(number(5), '*', a)))
                     : call("asin", mpfr_asin, call("sin", mpfr_sin, infix(number(5), '*', a)));
          case 7:
            {
              Drawn planes = leaf();
              const bool is_min = random.below(2) == 0;
              for (unsigned int i = 0; i < 8; ++i)
                {
                  Drawn plane = constant();
                  for (unsigned int axis = 0; axis < dim; ++axis)
                    plane = infix(plane, '+', infix(coordinate(), '*', constant()));
                  planes = i == 0 && random.below(4) != 0
                             ? plane
                             : extremum(random.below(8) == 0 ? !is_min : is_min, planes, plane);
                }
              return planes;
            }
          default:
            {
              const Drawn test = comparison(a, b, 0),
                          other = infix(random.below(2) == 0 ? a : b, '+',
                                        infix(infix(a, '-', b), '*', draw(0)));
              return {"if(" + test.text + "," + b.text + "," + other.text + ")",
                      [t = test.value, f = b.value, g = other.value](Probing &at) {
                        return t(at) != 0 ? f(at) : g(at);
                      }};
            }
        }
    }

    Drawn
    kink(const unsigned int depth)
    {
      const Drawn a = draw(depth);
      const unsigned int kind = random.below(5);
      if (kind == 0)
        return call("abs", mpfr_abs, a);
      return extremum(kind < 3, a, draw(depth));
    }

    Drawn
    jump(const unsigned int depth)
    {
      const Drawn a = draw(depth), b = draw(0), c = draw(depth);
      const unsigned int kind = random.below(8), which = random.below(60);
      if (kind == 0)
        return of_two("atan2(" + a.text + "," + c.text + ")", a, c,
                      [](const Real &u, const Real &v, Probing &at) {
                        return at.watch(u) == 0 ? (at.watch(v) < 0 ? acos(Real(-1)) : Real(0))
                                                : atan2(u, v);
                      });
      if (kind < 3)
        return of_two(std::array{"floor", "ceil", "rint", "int", "sign"}[which % 5] +
                        ("(" + a.text + ")"),
                      a, a, [which](const Real &u, const Real &, Probing &at) {
                        at.watch(u);
                        at.watch(2 * u - round(2 * u));
                        return std::array<Real, 5>{floor(u), ceil(u), floor(u + 0.5), round(u),
                                                   u.sign()}[which % 5];
                      });
      const Drawn test = kind == 3 ? logic(a, b, which % 4) : comparison(a, b, which % 6),
                  otherwise = draw(0);
      if (kind == 4)
        return infix(test, '*', c);
      const bool rounds = kind % 2 == 1;
      return {rounds ? "if(" + test.text + "," + c.text + "," + otherwise.text + ")"
                     : "(" + test.text + "?" + c.text + ":" + otherwise.text + ")",
              [t = test.value, f = c.value, g = otherwise.value](Probing &at) {
                return t(at) != 0 ? f(at) : g(at);
              }};
    }

    static Drawn
    comparison(const Drawn &a, const Drawn &b, const unsigned int which)
    {
      return of_two("(" + a.text + std::array{"<", ">", "<=", ">=", "==", "!="}[which] + b.text +
                      ")",
                    a, b, [which](const Real &u, const Real &v, Probing &at) {
                      const int sign = at.watch(u - v).sign();
                      return std::array{(sign < 0), (sign > 0), sign <= 0,
                                        sign >= 0,  sign == 0,  sign != 0}[which]
                               ? 1
                               : 0;
                    });
    }

    static Drawn
    logic(const Drawn &a, const Drawn &b, const unsigned int which)
    {
      return of_two("(" + a.text + std::array{"&", "|", "&&", "||"}[which] + b.text + ")", a, b,
                    [which](const Real &u, const Real &v, Probing &at) {
                      const auto holds = [&](const Real &w) {
                        return which < 2 ? at.watch(abs(w) - 0.5) >= 0 : at.watch(w) != 0;
                      };
                      const bool first = holds(u), second = holds(v);
                      return (which % 2 == 0 ? first && second : first || second) ? 1 : 0;
                    });
    }

    Random &random;
    unsigned int dim;
    std::vector<Drawn> drawn;
  };
} // namespace tests

#endif
