#include "polynomial/composition.h"

namespace isoquad::internal
{
  namespace
  {
    /** The constant plus the sum over i of X[i] (slopes + hessian X / 2)[i], where X are the
     * offsets of the map. Times their binomials, Bernstein coefficients multiply by convolution. */
    template <unsigned int dim, unsigned int degree>
    ISOQUAD_INLINE void
    multiply_out(const Sample &at_origin,
                 const Matrix &hessian,
                 const PolynomialMap &map,
                 double *const result)
    {
      constexpr std::size_t n = degree + 1, m = 2 * degree + 1, n_rows = dim == 3 ? n * n : n;
      constexpr auto &own = binomials[degree], &twice = binomials[2 * degree];
      // A row along the first axis lies in the lanes.
      std::array<std::array<Quad, n_rows>, dim> offsets, factors;
      for (std::size_t row = 0; row < n_rows; ++row)
        {
          const Quad scale = own[row % n] * own[row / n] * Quad{own[0], own[1], own[2], 0};
          std::array<Quad, dim> x{};
          for (unsigned int i = 0; i < dim; ++i)
            {
              const double *const c = &map.offsets[i].coefficients[row * n];
              x[i] = Quad{c[0], c[1], c[degree], 0};
            }
          for (unsigned int i = 0; i < dim; ++i)
            {
              offsets[i][row] = scale * x[i];
              factors[i][row] =
                scale * (at_origin.gradient[i] + 0.5 * combine(x, hessian[i].data()));
            }
        }
      for (std::size_t k = 0; k < (dim == 3 ? m : 1); ++k)
        for (std::size_t j = 0; j < m; ++j)
          {
            // Entry p holds the terms with coefficient p of the offsets along the first axis.
            std::array<Quad, n> sums{};
            for (std::size_t a = std::max(k, n - 1) - degree; a <= std::min<std::size_t>(k, degree);
                 ++a)
              for (std::size_t b = std::max(j, n - 1) - degree;
                   b <= std::min<std::size_t>(j, degree); ++b)
                for (unsigned int i = 0; i < dim; ++i)
                  for (std::size_t p = 0; p < n; ++p)
                    sums[p] += offsets[i][a * n + b][p] * factors[i][(k - a) * n + (j - b)];
            const double scale = 1 / (twice[j] * twice[k]);
            for (std::size_t i = 0; i < m; ++i)
              {
                double sum = 0;
                for (std::size_t p = std::max(i, n - 1) - degree;
                     p <= std::min<std::size_t>(i, degree); ++p)
                  sum += sums[p][i - p];
                result[(k * m + j) * m + i] = at_origin.value + sum * (scale * (1 / twice[i]));
              }
          }
    }

    ISOQUAD_KERNEL void
    compose_small(const Sample &at_origin,
                  const Matrix &hessian,
                  const PolynomialMap &map,
                  double *const result)
    {
      with_small_sizes(
        map.dim,
        map.degree(), [&](const auto dim, const auto degree) __attribute__((always_inline)) {
          if constexpr (2 * degree <= max_small_degree)
            multiply_out<dim, degree>(at_origin, hessian, map, result);
        });
    }
  } // namespace

  double
  compose(const Quadric &f, const PolynomialMap &map, const Box &image, Bernstein &result)
  {
    result.degrees = equal_degrees(map.dim, degree_through(f, map));
    result.coefficients.resize(n_coefficients(result.degrees));
    const Sample at_origin = f.at(map.origin);
    if (result.degrees[0] > map.degree())
      compose_small(at_origin, f.hessian, map, result.coefficients.data());
    else
      for (std::size_t index = 0; index < result.coefficients.size(); ++index)
        {
          double sum = 0;
          for (unsigned int i = 0; i < map.dim; ++i)
            sum += at_origin.gradient[i] * map.offsets[i].coefficients[index];
          result.coefficients[index] = at_origin.value + sum;
        }

    // The image holds the offsets' coefficients. About its origin, the terms of the quadric are at
    // most those on a box that reaches as far again. No coefficient is a sum of more than 40 of
    // them in a row.
    Vector reach{};
    for (unsigned int i = 0; i < map.dim; ++i)
      reach[i] = image[i].width();
    const Box around = inflated(image, reach);
    const double change = change_over(f.slopes_on(around), reach);
    const double of_vertices =
      map.degree() == 1 ? 8 * epsilon * magnitude(image) * magnitude(f.slopes_on(image)) : 0;
    return f.rounding_on(around) + 24 * epsilon * change + of_vertices;
  }
} // namespace isoquad::internal
