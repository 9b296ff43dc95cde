#include "formula/parameters.h"

#include <isoquad/exceptions.h>

#include "arithmetic/box.h"
#include "formula/suggestion.h"

#include <boost/algorithm/string/replace.hpp>

#include <mutex>

namespace isoquad::internal
{
  namespace
  {
    struct Texts
    {
      std::mutex mutex;
      std::vector<std::string> list = {""};
      std::map<std::string, Name> names = {{"", 0}};
    };

    Texts &
    all_texts()
    {
      static Texts texts;
      return texts;
    }

    void
    check_finite_parameter(const std::string &name, const double value)
    {
      if (!std::isfinite(value))
        throw InputError("The constant '" + name + "' is " + to_text(value) +
                         "; it must be finite.");
    }

    bool
    has_sign(const double size, const Sign sign)
    {
      return std::isfinite(size) && (size > 0 || (size == 0 && sign == Sign::not_negative));
    }

    [[noreturn]] void
    throw_unmet(const std::string &message, const double size)
    {
      throw InputError(boost::replace_first_copy(message, "{}", to_text(size)));
    }

    std::shared_ptr<const Formula>
    rewritten(const Formula &formula, const std::function<NodeId(Graph &, const Node &)> &rewrite)
    {
      Graph graph;
      const NodeId root =
        graph.import(formula, [&](NodeId, const Node &node) { return rewrite(graph, node); });
      return std::make_shared<const Formula>(graph.formula(root));
    }
  } // namespace

  Name
  name_of(const std::string &text)
  {
    Texts &texts = all_texts();
    const std::lock_guard lock(texts.mutex);
    const auto [entry, is_new] = texts.names.emplace(text, static_cast<Name>(texts.list.size()));
    if (is_new)
      texts.list.push_back(text);
    return entry->second;
  }

  std::string
  text_of(const Name name)
  {
    Texts &texts = all_texts();
    const std::lock_guard lock(texts.mutex);
    return texts.list[name];
  }

  NodeId
  make_parameter(Graph &graph, const std::string &name, const double value)
  {
    check_finite_parameter(name, value);
    return graph.unary(Op::parameter, graph.constant(value), name_of(name));
  }

  // The step holds the number of its message, with a minus sign if zero is allowed.
  NodeId
  demand(Graph &graph,
         const NodeId value,
         const NodeId size,
         const Sign sign,
         const std::string &message)
  {
    const std::optional<double> known = graph.constant_value(size);
    if (known && !has_sign(*known, sign))
      throw_unmet(message, *known);
    return known ? value
                 : graph.make({Op::require, value, size, 0,
                               (sign == Sign::positive ? 1. : -1.) * name_of(message)});
  }

  NodeId
  mention(Graph &graph, const NodeId value, const NodeId parameter)
  {
    return graph.binary(Op::require, value, parameter);
  }

  void
  check_demands(const Formula &formula, const double time)
  {
    if (!has_step(formula, Op::require))
      return;
    std::vector<double> values(formula.size());
    for (std::size_t i = 0; i < formula.size(); ++i)
      {
        const Node &node = formula[i];
        values[i] = n_operands(node.op) > 0
                      ? apply(node, values[node.a], values[node.b], values[node.c])
                      : (node.op == Op::time ? time : node.k);
        if (node.op == Op::require && node.k != 0 &&
            !has_sign(values[node.b], node.k > 0 ? Sign::positive : Sign::not_negative))
          throw_unmet(text_of(static_cast<Name>(std::abs(node.k))), values[node.b]);
      }
  }

  Name
  find_parameter(const ParameterList &list, const std::string &name)
  {
    if (list.count(name_of(name)) > 0)
      return name_of(name);
    std::vector<std::string> known;
    known.reserve(list.size());
    for (const auto &entry : list)
      known.push_back(text_of(entry.first));
    const std::string advice = suggestion_for(name, known);
    throw InputError("The shape has no parameter '" + name + "'" +
                     (advice.empty() ? "." : "; " + advice));
  }

  void
  list_parameters(const Formula &formula, ParameterList &list)
  {
    for (const Node &node : formula)
      if (node.op == Op::parameter)
        list[static_cast<Name>(node.k)].insert(formula[node.a].k);
  }

  std::shared_ptr<const Formula>
  with_values(const std::shared_ptr<const Formula> &formula, const ParameterValues &values)
  {
    const auto given = [&](const Node &node) {
      return node.op == Op::parameter ? values.find(static_cast<Name>(node.k)) : values.end();
    };
    if (std::all_of(formula->begin(), formula->end(), [&](const Node &node) {
          return given(node) == values.end() || given(node)->second == (*formula)[node.a].k;
        }))
      return formula;
    return rewritten(*formula, [&](Graph &graph, const Node &node) {
      const auto entry = given(node);
      return entry == values.end() ? graph.make(node)
                                   : make_parameter(graph, text_of(entry->first), entry->second);
    });
  }

  std::shared_ptr<const Formula>
  with_lead(const std::shared_ptr<const Formula> &formula, const double lead)
  {
    if (lead == 0)
      return formula;
    return rewritten(*formula, [lead](Graph &graph, const Node &node) {
      return graph.unary(Op::shift, graph.make(node), node.op == Op::time ? lead : 0);
    });
  }

  bool
  has_step(const Formula &formula, const Op op)
  {
    return std::any_of(formula.begin(), formula.end(),
                       [op](const Node &node) { return node.op == op; });
  }

  Formula
  with_constants(const Formula &formula, const std::optional<double> time)
  {
    return *rewritten(formula, [&](Graph &graph, const Node &node) {
      if (node.op == Op::parameter || node.op == Op::require)
        return node.a;
      return node.op == Op::time && time ? graph.constant(*time) : graph.make(node);
    });
  }
} // namespace isoquad::internal
