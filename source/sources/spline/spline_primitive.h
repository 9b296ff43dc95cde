#ifndef isoquad_sources_spline_spline_primitive_h
#define isoquad_sources_spline_spline_primitive_h

#include "sources/spline/tensor_spline.h"
#include "tree/shape_tree.h"

namespace isoquad::internal
{
  /** A spline as a leaf of a tree. Its coefficients can be variables. */
  class SplinePrimitive : public Primitive
  {
  public:
    explicit SplinePrimitive(std::shared_ptr<const TensorSpline> checked);

    std::shared_ptr<const Shape>
    build_shape() const override;
    Jet
    at(const Vector &x, unsigned int order) const override;
    PrimitivePointer
    complement() const override;
    bool
    differentiate(const BoundaryStep &step, Sensitivity &result) const override;

    const std::shared_ptr<const TensorSpline> spline;

  private:
    /** It also takes a point just beyond the domain. */
    Jet
    jet_at(const Vector &x, unsigned int order) const;

    std::vector<Domain> domains;
  };

  inline TreePointer
  spline_tree(std::shared_ptr<const TensorSpline> checked)
  {
    return leaf_tree(std::make_shared<const SplinePrimitive>(std::move(checked)));
  }
} // namespace isoquad::internal

#endif
