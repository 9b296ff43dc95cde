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

    /** Formulas become one formula, whose surfaces know of each other. */
    class FormulaPrimitive : public Primitive
    {
    public:
      FormulaPrimitive(std::shared_ptr<const Formula> given, const double time)
        : formula(std::move(given))
        , time(time)
      {
        check_demands(*formula, time);
        plain = has_step(*formula, Op::parameter) || has_step(*formula, Op::require)
                  ? std::make_shared<const Formula>(with_constants(*formula, {}))
                  : formula;
        joining = Joining::at_once;
        depends_on_time = has_step(*formula, Op::time);
      }

      static PrimitivePointer
      of(const Graph &graph, const NodeId root, const double time)
      {
        return std::make_shared<const FormulaPrimitive>(
          std::make_shared<const Formula>(graph.formula(root)), time);
      }

      /** Copies it into a graph, and moves `common_time` to its own if it depends on that. */
      NodeId
      node_in(Graph &graph, double &common_time) const
      {
        common_time = depends_on_time ? time : common_time;
        return graph.import(*formula);
      }

      template <typename Coordinate>
      NodeId
      node_at(Graph &graph, const Coordinate &coordinate) const
      {
        return graph.import(*formula, [&](NodeId, const Node &node) {
          return node.op == Op::coordinate ? coordinate(graph, static_cast<unsigned int>(node.k))
                                           : graph.make(node);
        });
      }

      std::shared_ptr<const Shape>
      build_shape() const override
      {
        return make_shape(*formula, time);
      }

      Jet
      at(const Vector &x, const unsigned int order) const override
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

      PrimitivePointer
      moved_by(const Motion &motion) const override
      {
        return following(VaryingMotion(motion), time);
      }

      PrimitivePointer
      following(const VaryingMotion &motion, const double new_time) const override
      {
        Graph graph;
        const NodeId value = node_at(graph,
                                     [&](Graph &own, const unsigned int axis) {
                                       return motion.preimage(own, axis);
                                     }),
                     root = graph.binary(Op::multiply, value, motion.growth.node_in(graph));
        return of(graph, root, new_time);
      }

      SignedPrimitive
      join(const Term::Kind kind, const std::vector<SignedPrimitive> &operands) const override
      {
        Graph graph;
        Arguments values;
        double common_time = 0;
        for (const SignedPrimitive &operand : operands)
          {
            NodeId value =
              static_cast<const FormulaPrimitive &>(*operand.part).node_in(graph, common_time);
            value = operand.tag
                      ? builtins().at("tag").build(graph, {value, graph.constant(*operand.tag)})
                      : value;
            values.push_back(operand.is_negated ? graph.unary(Op::negate, value) : value);
          }
        const NodeId root =
          builtins().at(kind == Term::Kind::any ? "min" : "max").build(graph, values);
        return {of(graph, root, common_time)};
      }

      bool
      differentiate(const BoundaryStep &step, Sensitivity &result) const override
      {
        return find_sensitivity(*formula, step.ends, time, step.variables, result);
      }

      void
      list_parameters(ParameterList &list) const override
      {
        internal::list_parameters(*formula, list);
      }

      PrimitivePointer
      changed(const Change &change) const override
      {
        const std::shared_ptr<const Formula> other = change(formula);
        const double new_time = depends_on_time ? change.time.value_or(time) : time;
        return other != formula || new_time != time
                 ? std::make_shared<const FormulaPrimitive>(other, new_time)
                 : nullptr;
      }

      const std::shared_ptr<const Formula> formula;
      const double time;

    private:
      /** The formula with the values of the parameters put in. */
      std::shared_ptr<const Formula> plain;
      mutable std::once_flag has_gradient, has_hessian;
      mutable std::array<Formula, n_axes> gradient;
      mutable std::array<std::array<Formula, n_axes>, n_axes> hessian;
    };

    /** It also joins a Boolean of so many formulas that the tree has left them apart. */
    std::shared_ptr<const FormulaPrimitive>
    as_one_formula(const ShapeTree &tree)
    {
      PrimitivePointer primitive = tree.primitive();
      if (const auto *const boolean = std::get_if<ShapeTree::Boolean>(&tree.node))
        {
          std::vector<SignedPrimitive> operands;
          operands.reserve(boolean->operands.size());
          for (const Operand &operand : boolean->operands)
            operands.push_back({as_one_formula(*operand.part), operand.is_negated, operand.tag});
          primitive = operands[0].part->join(boolean->kind, operands).part;
        }
      std::shared_ptr<const FormulaPrimitive> formula =
        std::dynamic_pointer_cast<const FormulaPrimitive>(primitive);
      if (formula == nullptr)
        throw InputError("offset(), smooth_union(), extrude() and revolve() take formulas only, "
                         "not solids, splines, scans, make_balls() or Booleans with those.");
      return formula;
    }
  } // namespace

  TreePointer
  formula_tree(std::shared_ptr<const Formula> formula, const double time)
  {
    return leaf_tree(std::make_shared<const FormulaPrimitive>(std::move(formula), time));
  }

  Formula
  formula_of(const TreePointer &tree)
  {
    return *as_one_formula(*tree)->formula;
  }

  TreePointer
  join_formulas(const std::vector<TreePointer> &parts,
                const std::function<NodeId(Graph &, const Arguments &)> &build)
  {
    Graph graph;
    Arguments values;
    double time = 0;
    for (const TreePointer &part : parts)
      values.push_back(as_one_formula(*part)->node_in(graph, time));
    const NodeId root = build(graph, values);
    return leaf_tree(FormulaPrimitive::of(graph, root, time));
  }

  TreePointer
  substituted(const TreePointer &tree,
              const std::function<NodeId(Graph &, unsigned int)> &coordinate)
  {
    const std::shared_ptr<const FormulaPrimitive> own = as_one_formula(*tree);
    Graph graph;
    const NodeId root = own->node_at(graph, coordinate);
    return leaf_tree(FormulaPrimitive::of(graph, root, own->time));
  }
} // namespace isoquad::internal
