#ifndef isoquad_internal_symbol_h
#define isoquad_internal_symbol_h

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <functional>
#include <initializer_list>
#include <memory>
#include <string_view>
#include <vector>

namespace isoquad::internal
{
  class Graph;
  struct Node;
} // namespace isoquad::internal

namespace isoquad::internal::tracing
{
  /** The number that a traced lambda computes with: a constant, a step of the formula being
   * recorded, or a formula of its own in parameters and time. */
  class Symbol
  {
  public:
    Symbol(const double value = 0)
      : value(value)
    {
    }

    Symbol(Graph &graph, const std::uint32_t id)
      : graph(&graph)
      , id(id)
    {
    }

    explicit Symbol(std::shared_ptr<const std::vector<Node>> formula);

    /** Calls a function or operator of the formula syntax, or "select". */
    static Symbol
    call(std::string_view name, std::initializer_list<Symbol> arguments);

    /** Records a function of x, y, z and t. */
    static std::shared_ptr<const std::vector<Node>>
    trace(const std::function<Symbol(const Symbol *)> &function);

    template <typename Never = void>
    explicit operator bool() const
    {
      static_assert(
        !std::is_void_v<Never>,
        "A traced level set cannot branch with 'if' or '?'. Use isoquad::select(condition, a, b).");
      return false;
    }

    /** Its step in the graph that is being recorded, or a copy in any other. */
    std::uint32_t
    node_in(Graph &target) const;

    /** Outside of a trace. */
    std::shared_ptr<const std::vector<Node>>
    formula() const;

    bool
    is_constant() const
    {
      return graph == nullptr && own == nullptr;
    }

    double
    value_at(double time) const;

  private:
    std::shared_ptr<const std::vector<Node>> own;

    Graph *graph = nullptr;
    std::uint32_t id = 0;
    double value = 0;
  };

  // clang-format off
#define ISOQUAD_OPERATOR(op) \
  inline Symbol operator op(const Symbol &a, const Symbol &b) { return Symbol::call(#op, {a, b}); }
  ISOQUAD_OPERATOR(+) ISOQUAD_OPERATOR(-) ISOQUAD_OPERATOR(*) ISOQUAD_OPERATOR(/)
  ISOQUAD_OPERATOR(<) ISOQUAD_OPERATOR(>) ISOQUAD_OPERATOR(<=) ISOQUAD_OPERATOR(>=)
  ISOQUAD_OPERATOR(==) ISOQUAD_OPERATOR(!=) ISOQUAD_OPERATOR(&&) ISOQUAD_OPERATOR(||)
#undef ISOQUAD_OPERATOR

  inline Symbol operator+(const Symbol &a) { return a; }
  inline Symbol operator-(const Symbol &a) { return a * -1; }
  inline Symbol operator!(const Symbol &a) { return a == 0; }
  inline Symbol &operator+=(Symbol &a, const Symbol &b) { return a = a + b; }
  inline Symbol &operator-=(Symbol &a, const Symbol &b) { return a = a - b; }
  inline Symbol &operator*=(Symbol &a, const Symbol &b) { return a = a * b; }
  inline Symbol &operator/=(Symbol &a, const Symbol &b) { return a = a / b; }

#define ISOQUAD_UNARY_FUNCTIONS(X) \
  X(abs) X(sqrt) X(exp) X(log) X(log2) X(log10) X(sin) X(cos) X(tan) X(asin) X(acos) X(atan) \
  X(sinh) X(cosh) X(tanh) X(asinh) X(acosh) X(atanh) X(erf) X(erfc) X(floor) X(ceil) X(cbrt)
#define ISOQUAD_BINARY_FUNCTIONS(X) X(min) X(max) X(pow) X(atan2)
#define ISOQUAD_UNARY(name) \
  inline Symbol name(const Symbol &a) { return Symbol::call(#name, {a}); }
#define ISOQUAD_BINARY(name) \
  inline Symbol name(const Symbol &a, const Symbol &b) { return Symbol::call(#name, {a, b}); }
  ISOQUAD_UNARY_FUNCTIONS(ISOQUAD_UNARY)
  ISOQUAD_BINARY_FUNCTIONS(ISOQUAD_BINARY)
#undef ISOQUAD_UNARY
#undef ISOQUAD_BINARY

  inline Symbol fabs(const Symbol &a) { return abs(a); }
  inline Symbol fmin(const Symbol &a, const Symbol &b) { return min(a, b); }
  inline Symbol fmax(const Symbol &a, const Symbol &b) { return max(a, b); }
  inline Symbol fract(const Symbol &a) { return Symbol::call("fract", {a}); }
  inline Symbol mod(const Symbol &a, const Symbol &b) { return Symbol::call("mod", {a, b}); }
  inline Symbol clamp(const Symbol &a, const Symbol &lo, const Symbol &hi) { return Symbol::call("clamp", {a, lo, hi}); }
  inline Symbol round(const Symbol &a) { return Symbol::call("int", {a}); }
  inline Symbol hypot(const Symbol &a, const Symbol &b, const Symbol &c = 0) { return Symbol::call("hypot", {a, b, c}); }

  // clang-format on

  /** Joins a list, as std::min and std::max do. */
  inline Symbol
  min(const std::initializer_list<Symbol> list)
  {
    return Symbol::call("min", list);
  }

  inline Symbol
  max(const std::initializer_list<Symbol> list)
  {
    return Symbol::call("max", list);
  }
} // namespace isoquad::internal::tracing

// As for deal.II's own number types, std::sqrt(a) and its like work too.
namespace std
{
  // clang-format off
#define ISOQUAD_EXPORT(name) using isoquad::internal::tracing::name;
  ISOQUAD_UNARY_FUNCTIONS(ISOQUAD_EXPORT)
  ISOQUAD_BINARY_FUNCTIONS(ISOQUAD_EXPORT)
  ISOQUAD_EXPORT(fabs) ISOQUAD_EXPORT(fmin) ISOQUAD_EXPORT(fmax) ISOQUAD_EXPORT(round) ISOQUAD_EXPORT(hypot)
#undef ISOQUAD_EXPORT
#undef ISOQUAD_UNARY_FUNCTIONS
#undef ISOQUAD_BINARY_FUNCTIONS
  // clang-format on
} // namespace std

#endif
