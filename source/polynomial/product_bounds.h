#ifndef isoquad_polynomial_product_bounds_h
#define isoquad_polynomial_product_bounds_h

namespace isoquad::internal
{
  /** Bounds on the size of a function, and of its slopes. */
  template <typename Number>
  struct SizeBounds
  {
    Number value, slope;
  };

  /** The remainders of the product of two Taylor models, before they are rounded up. `lost` is what
   * the product of their polynomials drops. Each factor gives its polynomial and its remainder. */
  template <typename Number>
  SizeBounds<Number>
  product_remainders(const SizeBounds<Number> &lost,
                     const SizeBounds<Number> &a,
                     const SizeBounds<Number> &a_rest,
                     const SizeBounds<Number> &b,
                     const SizeBounds<Number> &b_rest)
  {
    // Zero times infinity is zero.
    const auto times = [](const Number x, const Number y) { return x == 0 || y == 0 ? 0 : x * y; };
    return {lost.value + times(a_rest.value, b.value + b_rest.value) + times(b_rest.value, a.value),
            lost.slope + times(a_rest.slope, b.value + b_rest.value) +
              times(b_rest.slope, a.value + a_rest.value) + times(a_rest.value, b.slope) +
              times(b_rest.value, a.slope)};
  }
} // namespace isoquad::internal

#endif
