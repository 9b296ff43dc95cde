#ifndef isoquad_shape_formula_compiled_formula_h
#define isoquad_shape_formula_compiled_formula_h

#include "shape/branch.h"

#include <mutex>

namespace isoquad::internal
{
  /** A formula at one time. What is derived from it is built on first use, by whichever thread
   * comes first. */
  class CompiledFormula
  {
  public:
    CompiledFormula(std::shared_ptr<const Formula> formula, double time);

    bool
    depends_on_time() const;

    double
    value(const Vector &x) const;

    double
    derivative(const Vector &x, unsigned int i) const;

    double
    derivative(const Vector &x, unsigned int i, unsigned int j) const;

    const Shape &
    shape() const;

    const std::shared_ptr<const Formula> formula;
    const double time;

  private:
    mutable std::once_flag has_gradient, has_hessian, has_shape;
    mutable std::array<Formula, n_axes> gradient;
    mutable std::array<std::array<Formula, n_axes>, n_axes> hessian;
    mutable std::shared_ptr<const Shape> decomposed;
  };
} // namespace isoquad::internal

#endif
