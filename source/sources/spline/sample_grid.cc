// The spline through a grid of samples.
#include <isoquad/exceptions.h>

#include "sources/spline/tensor_spline.h"

namespace isoquad::internal
{
  namespace
  {
    double
    position(const Interval range, const std::size_t n, const double index)
    {
      const auto last = static_cast<double>(n - 1);
      return index == last ? range.hi : range.lo + range.width() * index / last;
    }

    /** The LU factors of a collocation matrix. It is banded and totally positive, so needs no
     * pivots. */
    class Collocation
    {
    public:
      explicit Collocation(const Knots &knots)
        : n(knots.size())
        , degree(knots.degree)
        , band(n * (2 * degree + 1))
      {
        for (std::size_t i = 0; i < n; ++i)
          {
            const double x = position(knots.domain(), n, static_cast<double>(i));
            const std::size_t span = knots.span_at(x);
            const SpanValues basis = knots.basis(span, x, 0);
            for (std::size_t j = 0; j <= degree; ++j)
              entry(i, span + j) = basis[j];
          }
        for (std::size_t k = 0; k < n; ++k)
          for (std::size_t i = k + 1; i < band_end(k); ++i)
            {
              entry(i, k) /= entry(k, k);
              for (std::size_t j = k + 1; j < band_end(k); ++j)
                entry(i, j) -= entry(i, k) * entry(k, j);
            }
      }

      /** Solves in place for `width` right-hand sides that lie next to each other. */
      void
      solve(double *const values, const std::size_t width)
      {
        const auto subtract = [&](const std::size_t i, const std::size_t j) {
          const double factor = entry(i, j);
          for (std::size_t c = 0; c < width; ++c)
            values[i * width + c] -= factor * values[j * width + c];
        };
        for (std::size_t k = 0; k < n; ++k)
          for (std::size_t i = k + 1; i < band_end(k); ++i)
            subtract(i, k);
        for (std::size_t i = n; i-- > 0;)
          {
            for (std::size_t j = i + 1; j < band_end(i); ++j)
              subtract(i, j);
            for (std::size_t c = 0; c < width; ++c)
              values[i * width + c] /= entry(i, i);
          }
      }

    private:
      double &
      entry(const std::size_t i, const std::size_t j)
      {
        return band[i * (2 * degree + 1) + degree + j - i];
      }

      std::size_t
      band_end(const std::size_t k) const
      {
        return std::min(n, k + degree + 1);
      }

      std::size_t n;
      std::size_t degree;
      std::vector<double> band;
    };
  } // namespace

  // The averages of `degree` neighbouring samples make the interpolation solvable.
  Knots
  knots_of_samples(const unsigned int axis,
                   const std::size_t n,
                   const unsigned int degree,
                   const std::function<double(double)> &position)
  {
    constexpr unsigned int highest_degree = 7;
    if (degree < 1 || degree > highest_degree)
      throw InputError("The degree of the interpolation is " + std::to_string(degree) +
                       "; the limits are 1 and " + std::to_string(highest_degree) + ".");
    if (n <= degree)
      throw InputError("The grid has " + std::to_string(n) + " samples along " + "xyz"[axis] +
                       ", but degree " + std::to_string(degree) + " needs at least " +
                       std::to_string(degree + 1) + ".");
    Knots knots{degree, std::vector<double>(degree + 1, position(0))};
    for (std::size_t i = 1; i + degree < n; ++i)
      knots.values.push_back(position(static_cast<double>(i) + 0.5 * (degree - 1)));
    knots.values.insert(knots.values.end(), degree + 1, position(static_cast<double>(n - 1)));
    return knots;
  }

  void
  interpolate(TensorSpline &spline)
  {
    for (unsigned int axis = 0; axis < spline.dim && spline.axes[axis].degree > 1; ++axis)
      {
        Collocation collocation(spline.axes[axis]);
        const std::size_t stride = spline.stride(axis);
        for (std::size_t start = 0; start < spline.coefficients.size();
             start += stride * spline.axes[axis].size())
          collocation.solve(&spline.coefficients[start], stride);
      }
  }

  TensorSpline
  interpolate_samples(const unsigned int dim,
                      const Box &box,
                      const GridIndex &sizes,
                      std::vector<double> samples,
                      const unsigned int degree)
  {
    if (const double expected =
          static_cast<double>(sizes[0] * sizes[1]) * static_cast<double>(sizes[2]);
        static_cast<double>(samples.size()) != expected)
      throw InputError("There are " + std::to_string(samples.size()) +
                       " samples, but the sizes of the grid need " + to_text(expected) + ".");
    TensorSpline spline{dim, {}, std::move(samples)};
    for (unsigned int axis = 0; axis < dim; ++axis)
      spline.axes[axis] = knots_of_samples(axis, sizes[axis], degree, [&](const double index) {
        return position(box[axis], sizes[axis], index);
      });
    spline.check();
    spline.is_measured = true;
    interpolate(spline);
    return spline;
  }
} // namespace isoquad::internal
