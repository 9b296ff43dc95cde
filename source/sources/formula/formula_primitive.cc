#include "sources/formula/formula_primitive.h"

#include <isoquad/exceptions.h>

#include "formula/derivative.h"
#include "sources/formula/formula_surface.h"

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
    const Formula &steps = *this->formula;
    check_demands(steps, time);
    plain = has_step(steps, Op::parameter) || has_step(steps, Op::require)
              ? std::make_shared<const Formula>(with_constants(steps, {}))
              : this->formula;
  }

  Jet
  FormulaModel::at(const Vector &x, const unsigned int order) const
  {
    Jet jet = {evaluate(*plain, x, time)};
    if (order > 0)
      std::call_once(has_gradient, [this] { gradient = partials(*plain); });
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
    return driven_by(Drive(motion), time);
  }

  ModelPointer
  FormulaModel::driven_by(const Drive &drive, const double new_time) const
  {
    Graph graph;
    const NodeId value = graph.import(*formula, [&](NodeId, const Node &node) {
      return node.op == Op::coordinate ? drive.preimage(graph, static_cast<unsigned int>(node.k))
                                       : graph.make(node);
    });
    const NodeId root = graph.binary(Op::multiply, value, drive.growth.node_in(graph));
    return model_of(graph, root, new_time);
  }

  bool
  FormulaModel::cross(const Crossing &crossing, Sensitivity &result) const
  {
    return find_sensitivity(*formula, crossing.ends, time, crossing.variables, result);
  }

  void
  FormulaModel::list(Contents &contents) const
  {
    list_parameters(*formula, contents.parameters);
  }

  ModelPointer
  FormulaModel::with_values(const ParameterValues &values) const
  {
    const std::shared_ptr<const Formula> changed = internal::with_values(formula, values);
    return changed == formula ? shared_from_this()
                              : std::make_shared<const FormulaModel>(changed, time);
  }

  bool
  FormulaModel::depends_on_time() const
  {
    return has_step(*formula, Op::time);
  }

  ModelPointer
  FormulaModel::retimed(const double new_time, const double lead) const
  {
    if ((new_time == time && lead == 0) || !depends_on_time())
      return shared_from_this();
    return std::make_shared<const FormulaModel>(with_lead(formula, lead), new_time);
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

} // namespace isoquad::internal
