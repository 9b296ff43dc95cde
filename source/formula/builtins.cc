#include "formula/builtins.h"

#include <isoquad/exceptions.h>

#include "formula/parameters.h"

namespace isoquad::internal
{
  namespace
  {
    using Table = std::map<std::string, Builtin, std::less<>>;
    using Choice = NodeId (*)(Graph &, NodeId, NodeId, NodeId);

    /** FunctionParser's `if`, `&` and `|` round their condition to an integer first. */
    NodeId
    choose_by_rounding(Graph &g,
                       const NodeId condition,
                       const NodeId if_true,
                       const NodeId if_false)
    {
      return g.select(g.unary(Op::shift, g.unary(Op::abs, condition), -0.5), if_false, if_true);
    }

    NodeId
    pick(Graph &g, const NodeId test, const double if_negative, const double otherwise)
    {
      const NodeId first = g.constant(if_negative);
      return g.select(test, first, g.constant(otherwise));
    }

    NodeId
    sign(Graph &g, const NodeId a)
    {
      const NodeId unless_negative = pick(g, g.unary(Op::negate, a), 1, 0);
      return g.select(a, g.constant(-1), unless_negative);
    }

    NodeId
    ceil(Graph &g, const NodeId a)
    {
      return g.unary(Op::negate, g.unary(Op::floor, g.unary(Op::negate, a)));
    }

    NodeId
    round_half_up(Graph &g, const NodeId a)
    {
      return g.unary(Op::floor, g.unary(Op::shift, a, 0.5));
    }

    NodeId
    round_half_away(Graph &g, const NodeId a)
    {
      const NodeId below = ceil(g, g.unary(Op::shift, a, -0.5));
      return g.select(a, below, round_half_up(g, a));
    }

    NodeId
    tag(Graph &g, const Arguments &x)
    {
      const Node number = with_constants(g.formula(x[1]), {}).back();
      const double id = number.op == Op::constant ? number.k : -1;
      if (!(id >= 0 && id < std::numeric_limits<std::uint32_t>::max() && id == std::floor(id)))
        throw InputError("a tag must be a constant whole number from 0 to 4294967294");
      return g.unary(Op::tag, x[0], id);
    }

    void
    add_functions(Table &table)
    {
      const auto add = [&](const std::string_view name,
                           const std::function<NodeId(Graph &, NodeId)> &f) {
        table[std::string(name)] = {1, [f](Graph &g, const Arguments &x) { return f(g, x[0]); }};
      };
      for (unsigned int i = 0; i < n_elementary; ++i)
        add(traits(static_cast<Elementary>(i)).name,
            [i](Graph &g, const NodeId a) { return g.unary(Op::elementary, a, i); });
      table["ln"] = table["log"];
      for (const auto &entry :
           {std::pair("cot", Elementary::tan), {"csc", Elementary::sin}, {"sec", Elementary::cos}})
        add(entry.first, [f = entry.second](Graph &g, const NodeId a) {
          const NodeId denominator = g.call(f, a);
          return g.binary(Op::divide, g.constant(1), denominator);
        });
      for (const auto &entry :
           {std::pair("sqrt", Op::sqrt), {"abs", Op::abs}, {"floor", Op::floor}})
        add(entry.first, [op = entry.second](Graph &g, const NodeId a) { return g.unary(op, a); });
      add("erf", [](Graph &g, const NodeId a) {
        return g.unary(Op::shift, g.unary(Op::negate, g.call(Elementary::erfc, a)), 1);
      });
      add("sign", sign);
      add("ceil", ceil);
      add("rint", round_half_up);
      add("int", round_half_away);
      for (const auto &entry : {std::pair("min", Op::min), {"max", Op::max}, {"sum", Op::add}})
        table[entry.first] = {
          0, [op = entry.second](Graph &g, const Arguments &x) { return reduce(g, op, x); }};
      table["avg"] = {0, [](Graph &g, const Arguments &x) {
                        return g.unary(Op::shrink, reduce(g, Op::add, x),
                                       static_cast<double>(x.size()));
                      }};
      table["if"] = {
        3, [](Graph &g, const Arguments &x) { return choose_by_rounding(g, x[0], x[1], x[2]); }};
      table["tag"] = {2, tag};
    }

    NodeId
    modulo(Graph &g, const Arguments &x)
    {
      const NodeId whole = g.unary(Op::floor, g.binary(Op::divide, x[0], x[1]));
      return g.binary(Op::subtract, x[0], g.binary(Op::multiply, x[1], whole));
    }

    void
    add_extensions(Table &table)
    {
      table["cbrt"].is_extension = true;
      table["mod"] = table["%"] = {2, modulo, true};
      table["fract"] = {1, [](Graph &g, const Arguments &x) { return g.unary(Op::fract, x[0]); },
                        true};
      table["clamp"] = {3,
                        [](Graph &g, const Arguments &x) {
                          return g.binary(Op::min, g.binary(Op::max, x[0], x[1]), x[2]);
                        },
                        true};
      table["hypot"] = {0,
                        [](Graph &g, Arguments x) {
                          for (NodeId &term : x)
                            term = g.unary(Op::square, term);
                          return g.unary(Op::sqrt, reduce(g, Op::add, x));
                        },
                        true};
    }

    void
    add_operators(Table &table)
    {
      for (const auto &entry : {std::pair("+", Op::add),
                                {"-", Op::subtract},
                                {"*", Op::multiply},
                                {"/", Op::divide},
                                {"^", Op::pow},
                                {"pow", Op::pow},
                                {"atan2", Op::atan2}})
        table[entry.first] = {2, [op = entry.second](Graph &g, const Arguments &x) {
                                return g.binary(op, x[0], x[1]);
                              }};

      const auto order = [&](const char *symbol, const unsigned int smaller,
                             const double if_smaller) {
        table[symbol] = {2, [=](Graph &g, const Arguments &x) {
                           return pick(g, g.binary(Op::subtract, x[smaller], x[1 - smaller]),
                                       if_smaller, 1 - if_smaller);
                         }};
      };
      order("<", 0, 1);
      order(">", 1, 1);
      order(">=", 0, 0);
      order("<=", 1, 0);
      for (const auto &entry : {std::pair("==", 0.), {"!=", 1.}})
        table[entry.first] = {
          2, [if_unequal = entry.second](Graph &g, const Arguments &x) {
            const NodeId unequal = g.constant(if_unequal), equal = g.constant(1 - if_unequal);
            return choose_by_nonzero(g, g.binary(Op::subtract, x[0], x[1]), unequal, equal);
          }};

      const auto logic = [&](const std::string &symbol, const Choice choose) {
        table[symbol] = {2, [choose, is_and = symbol[0] == '&'](Graph &g, const Arguments &x) {
                           const NodeId yes = g.constant(1), no = g.constant(0),
                                        second = choose(g, x[1], yes, no);
                           return is_and ? choose(g, x[0], second, no)
                                         : choose(g, x[0], yes, second);
                         }};
      };
      logic("&", choose_by_rounding);
      logic("|", choose_by_rounding);
      logic("&&", choose_by_nonzero);
      logic("||", choose_by_nonzero);
    }
  } // namespace

  const Table &
  builtins()
  {
    static const Table table = [] {
      Table result;
      add_functions(result);
      add_operators(result);
      add_extensions(result);
      return result;
    }();
    return table;
  }

  NodeId
  choose_by_nonzero(Graph &graph,
                    const NodeId condition,
                    const NodeId if_true,
                    const NodeId if_false)
  {
    return graph.select(graph.unary(Op::negate, graph.unary(Op::abs, condition)), if_true,
                        if_false);
  }

  NodeId
  reduce(Graph &graph, const Op op, Arguments operands)
  {
    for (std::size_t stride = 1; stride < operands.size(); stride *= 2)
      for (std::size_t i = 0; i + stride < operands.size(); i += 2 * stride)
        operands[i] = graph.binary(op, operands[i], operands[i + stride]);
    return operands[0];
  }
} // namespace isoquad::internal
