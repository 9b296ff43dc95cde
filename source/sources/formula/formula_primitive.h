#ifndef isoquad_sources_formula_formula_primitive_h
#define isoquad_sources_formula_formula_primitive_h

#include "formula/builtins.h"
#include "tree/shape_tree.h"

namespace isoquad::internal
{
  class FormulaModel : public Model
  {
  public:
    /** Throws an InputError if a demand of the formula is not met. */
    explicit FormulaModel(std::shared_ptr<const Formula> formula, double time = 0);

    Jet
    at(const Vector &x, unsigned int order) const override;

    ModelPointer
    moved_by(const Motion &motion) const override;

    ModelPointer
    driven_by(const Drive &drive, double new_time) const override;

    bool
    cross(const Crossing &crossing, Sensitivity &result) const override;

    void
    list(Contents &contents) const override;

    ModelPointer
    with_values(const ParameterValues &values) const override;

    ModelPointer
    as_one_formula() const override
    {
      return shared_from_this();
    }

    bool
    depends_on_time() const override;

    ModelPointer
    retimed(double new_time, double lead) const override;

    /** The formula at the point whose coordinates `coordinate(graph, axis)` gives. */
    ModelPointer
    substituted(const std::function<NodeId(Graph &, unsigned int)> &coordinate) const;

    const std::shared_ptr<const Formula> formula;
    const double time;

  private:
    std::shared_ptr<const Shape>
    build_shape() const override;

    /** With the values of the parameters put in. */
    std::shared_ptr<const Formula> plain;
    mutable std::once_flag has_gradient, has_hessian;
    mutable std::array<Formula, n_axes> gradient;
    mutable std::array<std::array<Formula, n_axes>, n_axes> hessian;
  };

  /** Null for any other model. */
  inline const FormulaModel *
  as_formula(const ModelPointer &model)
  {
    return dynamic_cast<const FormulaModel *>(model.get());
  }

  /** Throws an InputError for a model with other sources than formulas. */
  std::shared_ptr<const FormulaModel>
  formula_of(const ModelPointer &model);

  /** What `build(graph, values)` makes of the values of some formulas. Those that depend on time
   * must be at the same one. */
  ModelPointer
  join_formulas(const std::vector<ModelPointer> &parts,
                const std::function<NodeId(Graph &, const Arguments &)> &build);

} // namespace isoquad::internal

#endif
