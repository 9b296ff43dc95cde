#include "sources/spline/spline_primitive.h"

#include "sources/spline/spline_source.h"

namespace isoquad::internal
{
  SplinePrimitive::SplinePrimitive(std::shared_ptr<const TensorSpline> checked)
    : spline(std::move(checked))
    , domains{{spline->domain(), {}}}
  {
    data = new_identity();
  }

  std::shared_ptr<const Shape>
  SplinePrimitive::build_shape() const
  {
    return make_shape(spline);
  }

  Jet
  SplinePrimitive::at(const Vector &x, const unsigned int order) const
  {
    check_domain(domains, box_at(x), spline->dim);
    return jet_at(x, order);
  }

  Jet
  SplinePrimitive::jet_at(const Vector &x, const unsigned int order) const
  {
    Jet jet = {spline->derivative(x, {})};
    for (unsigned int i = 0; i < spline->dim && order > 0; ++i)
      {
        Degrees first{};
        ++first[i];
        jet.gradient[i] = spline->derivative(x, first);
        for (unsigned int j = i; j < spline->dim && order > 1; ++j)
          {
            Degrees second = first;
            ++second[j];
            jet.hessian[i][j] = jet.hessian[j][i] = spline->derivative(x, second);
          }
      }
    return jet;
  }

  PrimitivePointer
  SplinePrimitive::complement() const
  {
    if (!spline->is_scan)
      return nullptr;
    const auto other = std::make_shared<TensorSpline>(*spline);
    other->negates_samples = !spline->negates_samples;
    return std::make_shared<const SplinePrimitive>(other);
  }

  bool
  SplinePrimitive::differentiate(const BoundaryStep &step, Sensitivity &result) const
  {
    const Vector x = step.middle();
    result = {jet_at(x, 2), {}};
    if (step.variables.data != data)
      return true;

    const GridIndex spans = spline->spans_at(x);
    std::array<SpanValues, n_axes> b, d;
    for (unsigned int i = 0; i < n_axes; ++i)
      {
        b[i] = spline->axes[i].basis(spans[i], x[i], 0);
        d[i] = spline->axes[i].basis(spans[i], x[i], 1);
      }
    for (unsigned int i = 0; i <= spline->axes[0].degree; ++i)
      for (unsigned int j = 0; j <= spline->axes[1].degree; ++j)
        for (unsigned int k = 0; k <= spline->axes[2].degree; ++k)
          result.rates.push_back(
            {(spans[0] + i) * spline->stride(0) + (spans[1] + j) * spline->stride(1) + spans[2] + k,
             b[0][i] * b[1][j] * b[2][k],
             {d[0][i] * b[1][j] * b[2][k], b[0][i] * d[1][j] * b[2][k],
              b[0][i] * b[1][j] * d[2][k]}});
    return true;
  }
} // namespace isoquad::internal
