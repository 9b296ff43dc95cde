#include <isoquad/exceptions.h>
#include <isoquad/internal/symbol.h>

#include "formula/builtins.h"
#include "formula/tape.h"

#include <array>
#include <utility>

namespace isoquad::internal::tracing
{
  namespace
  {
    /** The graph of the innermost lambda that this thread is tracing. */
    thread_local const Graph *recording = nullptr;

    class Recording
    {
    public:
      explicit Recording(const Graph &graph)
        : outer(std::exchange(recording, &graph))
      {
      }

      Recording(const Recording &) = delete;
      Recording &
      operator=(const Recording &) = delete;

      ~Recording()
      {
        recording = outer;
      }

    private:
      const Graph *outer;
    };
  } // namespace

  Symbol::Symbol(std::shared_ptr<const Formula> formula)
    : value(formula->back().k)
  {
    if (formula->back().op != Op::constant)
      own = std::move(formula);
  }

  std::shared_ptr<const Formula>
  Symbol::formula() const
  {
    Graph copy;
    return own ? own : std::make_shared<const Formula>(copy.formula(node_in(copy)));
  }

  double
  Symbol::value_at(const double time) const
  {
    return is_constant() ? value : evaluate(*formula(), {}, time);
  }

  std::uint32_t
  Symbol::node_in(Graph &target) const
  {
    if (graph == nullptr)
      return own ? target.import(*own) : target.constant(value);
    if (graph != &target || graph != recording || id >= graph->size())
      throw InputError("A value from a traced lambda was kept and used outside that call.");
    return id;
  }

  Symbol
  Symbol::call(const std::string_view name, const std::initializer_list<Symbol> arguments)
  {
    if (arguments.size() == 0)
      throw InputError("'" + std::string(name) + "' needs at least one argument.");
    Graph constants;
    Graph *target = &constants;
    for (const Symbol &argument : arguments)
      target = argument.graph != nullptr && argument.graph == recording ? argument.graph : target;
    Arguments x;
    for (const Symbol &argument : arguments)
      x.push_back(argument.node_in(*target));
    const NodeId result = name == "select" ? choose_by_nonzero(*target, x[0], x[1], x[2])
                                           : builtins().find(name)->second.build(*target, x);
    if (target != &constants)
      return {*target, result};
    const std::optional<double> known = constants.constant_value(result);
    return known ? Symbol(*known)
                 : Symbol(std::make_shared<const Formula>(constants.formula(result)));
  }

  std::shared_ptr<const Formula>
  Symbol::trace(const std::function<Symbol(const Symbol *)> &function)
  {
    Graph graph;
    const Recording scope(graph);
    const std::array<Symbol, 4> variables = {{{graph, graph.coordinate(0)},
                                              {graph, graph.coordinate(1)},
                                              {graph, graph.coordinate(2)},
                                              {graph, graph.make({Op::time})}}};
    return std::make_shared<const Formula>(
      graph.formula(function(variables.data()).node_in(graph)));
  }
} // namespace isoquad::internal::tracing
