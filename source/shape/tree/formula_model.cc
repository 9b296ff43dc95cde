#include "shape/tree/formula_model.h"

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

    ModelPointer
    model_of(const Graph &graph, const NodeId root, const double time)
    {
      return std::make_shared<const FormulaModel>(
        std::make_shared<const Formula>(graph.formula(root)), time);
    }
  } // namespace

  FormulaModel::FormulaModel(std::shared_ptr<const Formula> formula, const double time)
    : formula(std::move(formula))
    , time(time)
  {
  }

  Jet
  FormulaModel::at(const Vector &x, const unsigned int order) const
  {
    Jet jet = {evaluate(*formula, x, time)};
    if (order > 0)
      std::call_once(has_gradient, [this] { gradient = partials(*formula); });
    if (order > 1)
      std::call_once(has_hessian, [this] {
        std::transform(gradient.begin(), gradient.end(), hessian.begin(), partials);
      });
    for (unsigned int i = 0; i < n_axes && order > 0; ++i)
      {
        jet.gradient[i] = evaluate(gradient[i], x, time);
        for (unsigned int j = i; j < n_axes && order > 1; ++j)
          jet.hessian[i][j] = jet.hessian[j][i] = evaluate(hessian[i][j], x, time);
      }
    return jet;
  }

  ModelPointer
  FormulaModel::moved_by(const Motion &motion) const
  {
    const ModelPointer result = substituted(
      [&](Graph &graph, const unsigned int i) { return preimage_coordinate(graph, motion, i); });
    return motion.growth == 1 ? result
                              : join_formulas({result}, [&](Graph &graph, const Arguments &f) {
                                  return graph.unary(Op::scale, f[0], motion.growth);
                                });
  }

  bool
  FormulaModel::depends_on_time() const
  {
    return std::any_of(formula->begin(), formula->end(),
                       [](const Node &node) { return node.op == Op::time; });
  }

  ModelPointer
  FormulaModel::retimed(const double new_time, const double lead) const
  {
    if ((new_time == time && lead == 0) || !depends_on_time())
      return shared_from_this();
    if (lead == 0)
      return std::make_shared<const FormulaModel>(formula, new_time);
    Graph graph;
    const NodeId root = graph.import(*formula, [&](NodeId, const Node &node) {
      return graph.unary(Op::shift, graph.make(node), node.op == Op::time ? lead : 0);
    });
    return model_of(graph, root, new_time);
  }

  ModelPointer
  FormulaModel::substituted(const std::function<NodeId(Graph &, unsigned int)> &coordinate) const
  {
    Graph graph;
    const NodeId root = graph.import(*formula, [&](NodeId, const Node &node) {
      return node.op == Op::coordinate ? coordinate(graph, static_cast<unsigned int>(node.k))
                                       : graph.make(node);
    });
    return model_of(graph, root, time);
  }

  std::shared_ptr<const Shape>
  FormulaModel::build_shape() const
  {
    return make_shape(*formula, time);
  }

  std::shared_ptr<const FormulaModel>
  formula_of(const ModelPointer &model)
  {
    const ModelPointer formula = model->as_one_formula();
    if (formula == nullptr)
      throw InputError("offset(), smooth_union(), extrude() and revolve() take formulas only, not "
                       "solids, splines, scans, make_balls() or Booleans with those.");
    return std::static_pointer_cast<const FormulaModel>(formula);
  }

  ModelPointer
  join_formulas(const std::vector<ModelPointer> &parts,
                const std::function<NodeId(Graph &, const Arguments &)> &build)
  {
    Graph graph;
    Arguments values;
    double time = 0;
    for (const ModelPointer &part : parts)
      {
        const std::shared_ptr<const FormulaModel> own = formula_of(part);
        values.push_back(graph.import(*own->formula));
        time = own->depends_on_time() ? own->time : time;
      }
    const NodeId root = build(graph, values);
    return model_of(graph, root, time);
  }

  NodeId
  preimage_coordinate(Graph &graph, const Motion &motion, const unsigned int axis)
  {
    Arguments terms;
    for (unsigned int j = 0; j < n_axes; ++j)
      if (motion.rotation[j][axis] != 0)
        terms.push_back(graph.unary(Op::scale,
                                    graph.unary(Op::shift, graph.coordinate(j), -motion.to[j]),
                                    motion.rotation[j][axis]));
    return graph.unary(Op::shift,
                       graph.unary(Op::shrink, reduce(graph, Op::add, terms), motion.factors[axis]),
                       motion.from[axis]);
  }
} // namespace isoquad::internal
