#include "shape/formula/compiled_formula.h"

#include <isoquad/exceptions.h>

#include "formula/derivative.h"
#include "shape/formula/formula_branch.h"

namespace isoquad::internal
{
  namespace
  {
    std::array<Formula, n_axes>
    partials(const Formula &formula)
    {
      Graph graph;
      const NodeId root = graph.import(formula);
      std::array<Formula, n_axes> result;
      for (unsigned int axis = 0; axis < n_axes; ++axis)
        {
          std::vector<NodeId> roots = {differentiate(graph, root, axis)};
          result[axis] = graph.extract(roots);
        }
      return result;
    }
  } // namespace

  CompiledFormula::CompiledFormula(std::shared_ptr<const Formula> formula, const double time)
    : formula(std::move(formula))
    , time(time)
  {
    if (!std::isfinite(time))
      throw InputError("The time of a level set is " + to_text(time) + "; it must be finite.");
  }

  bool
  CompiledFormula::depends_on_time() const
  {
    return std::any_of(formula->begin(), formula->end(),
                       [](const Node &node) { return node.op == Op::time; });
  }

  double
  CompiledFormula::value(const Vector &x) const
  {
    return evaluate(*formula, x, time);
  }

  double
  CompiledFormula::derivative(const Vector &x, const unsigned int i) const
  {
    std::call_once(has_gradient, [this] { gradient = partials(*formula); });
    return evaluate(gradient[i], x, time);
  }

  double
  CompiledFormula::derivative(const Vector &x, const unsigned int i, const unsigned int j) const
  {
    std::call_once(has_hessian, [this] {
      const std::array<Formula, n_axes> first = partials(*formula);
      std::transform(first.begin(), first.end(), hessian.begin(), partials);
    });
    return evaluate(hessian[i][j], x, time);
  }

  const Shape &
  CompiledFormula::shape() const
  {
    std::call_once(has_shape, [this] { decomposed = make_shape(*formula, time); });
    return *decomposed;
  }
} // namespace isoquad::internal
