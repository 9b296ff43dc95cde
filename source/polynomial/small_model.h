#ifndef isoquad_polynomial_small_model_h
#define isoquad_polynomial_small_model_h

#include "polynomial/bernstein.h"

namespace isoquad::internal
{
  /**
   * A Taylor model on [-1, 1]^3 in doubles, of one low degree and without memory of its own. It is
   * cheap enough to be built for each cell, where a TaylorModel is not. Its members mean what
   * theirs do, and it shares their functions.
   */
  class SmallModel
  {
  public:
    using Number = double;
    static constexpr unsigned int highest_degree = 6;
    static constexpr std::size_t n_terms =
      (highest_degree + 1) * (highest_degree + 2) * (highest_degree + 3) / 6;

    explicit SmallModel(Interval range = {0, 0});

    /** A polynomial on the unit box, of degree `max_small_degree` at most. */
    explicit SmallModel(const Bernstein &polynomial);

    static double
    raised(const long double size)
    {
      return size < largest ? Series::raised(static_cast<double>(size)) : infinity;
    }

    double
    at_center() const
    {
      return coefficients[0];
    }

    double
    slope_bound() const;

    Interval
    range() const;

    SmallModel
    operator+(const SmallModel &other) const;
    SmallModel
    operator+(double term) const;
    SmallModel
    operator*(double factor) const;
    SmallModel
    times(const SmallModel &other, unsigned int most) const;

    SmallModel
    operator*(const SmallModel &other) const
    {
      return times(other, highest_degree);
    }

    SmallModel
    operator-(const SmallModel &other) const
    {
      return *this + other * -1;
    }

    /** Writes it as a polynomial of degree `max_small_degree` on the unit box. Returns bounds on
     * how far the function and each of its derivatives there are from that one's. */
    std::array<double, 2>
    to_bernstein(unsigned int dim, Bernstein &result) const;

    double remainder = 0, slope_remainder = 0;

  private:
    using Sizes = std::array<double, highest_degree + 1>;

    Sizes
    sizes_by_degree() const;

    /** Widens the remainders by the rounding of coefficients that are each one operation's result.
     */
    void
    allow_for_rounding();

    unsigned int top = 0;
    /** By total degree. Those beyond `top` are zero. */
    std::array<double, n_terms> coefficients{};
  };

  using SmallPoint = std::array<SmallModel, n_axes>;
} // namespace isoquad::internal

#endif
