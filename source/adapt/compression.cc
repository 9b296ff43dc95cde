// Carathéodory's construction: moving the weights along a vector that no moment sees, until one of
// them is zero, drops a point. Applied to groups of points, each round drops half of them. All
// steps are orthogonal, so the moments keep their digits however ill-conditioned a sliver makes
// them.
#include "adapt/compression.h"

#include "arithmetic/batch.h"
#include "arithmetic/double_double.h"

#include <functional>
#include <vector>

namespace isoquad::internal
{
  namespace
  {
    using Column = std::vector<double>;

    /** Makes `v`, from `first` on, the unit normal of the mirror that takes it to a multiple of
     * axis `first`. */
    void
    make_mirror(Column &v, const std::size_t first)
    {
      double size = 0, square = 0;
      for (std::size_t i = first; i < v.size(); ++i)
        size = std::max(size, std::abs(v[i]));
      for (std::size_t i = first; i < v.size() && size > 0; ++i)
        {
          v[i] /= size;
          square += v[i] * v[i];
        }
      const double length = std::sqrt(square),
                   normal_length = std::sqrt(2 * length * (length + std::abs(v[first])));
      v[first] += std::copysign(length, v[first]);
      for (std::size_t i = first; i < v.size() && size > 0; ++i)
        v[i] /= normal_length;
    }

    ISOQUAD_KERNEL void
    add_multiple(double *const target,
                 const double factor,
                 const double *const source,
                 const std::size_t n)
    {
      for (std::size_t i = 0; i < n; ++i)
        target[i] += factor * source[i];
    }

    /** Mirrors all vectors of a list. Entry i of vector j is rows[i][j]. Only those from
     * `first_vector` on change. */
    void
    reflect(std::vector<Column> &rows,
            const Column &mirror,
            const std::size_t first,
            const std::size_t first_vector,
            Column &products)
    {
      const std::size_t n = rows[0].size() - first_vector;
      products.assign(n, 0);
      for (std::size_t i = first; i < mirror.size(); ++i)
        add_multiple(products.data(), mirror[i], rows[i].data() + first_vector, n);
      for (std::size_t i = first; i < mirror.size(); ++i)
        add_multiple(rows[i].data() + first_vector, -2 * mirror[i], products.data(), n);
    }

    /** An orthonormal set of changes of the groups' weights that leave all moments as they are.
     * Householder's QR. */
    std::vector<Column>
    blind_directions(std::vector<Column> &moments)
    {
      const std::size_t n = moments.size(), m = moments[0].size();
      std::vector<Column> mirrors(m, Column(n)), basis(n, Column(n - m));
      Column products;
      for (std::size_t j = 0; j < m; ++j)
        {
          for (std::size_t i = j; i < n; ++i)
            mirrors[j][i] = moments[i][j];
          make_mirror(mirrors[j], j);
          reflect(moments, mirrors[j], j, j, products);
        }
      for (std::size_t i = m; i < n; ++i)
        basis[i][i - m] = 1;
      for (std::size_t j = m; j-- > 0;)
        reflect(basis, mirrors[j], j, 0, products);
      std::vector<Column> directions(n - m, Column(n));
      for (std::size_t i = 0; i < n; ++i)
        for (std::size_t j = 0; j < n - m; ++j)
          directions[j][i] = basis[i][j];
      return directions;
    }

    /** Uses up the directions, each of which takes one weight to zero. */
    void
    eliminate(std::vector<Column> directions, Column &weights)
    {
      Column mirror(directions.size()), products;
      for (std::size_t k = 0; k < directions.size(); ++k)
        {
          // The sum of the weights stays as it is, so the direction has entries of both signs.
          const Column &direction = directions[k];
          std::size_t gone = 0;
          double step = infinity;
          for (std::size_t i = 0; i < weights.size(); ++i)
            if (direction[i] > 0 && weights[i] < step * direction[i])
              std::tie(gone, step) = std::pair(i, weights[i] / direction[i]);
          for (std::size_t i = 0; i < weights.size(); ++i)
            weights[i] = i == gone ? 0 : std::max(0., weights[i] - step * direction[i]);

          // Turn the remaining directions so that only this one, which is done with, moves that
          // weight.
          for (std::size_t j = k; j < directions.size(); ++j)
            mirror[j] = directions[j][gone];
          make_mirror(mirror, k);
          reflect(directions, mirror, k, 0, products);
          for (std::size_t j = k; j < directions.size(); ++j)
            directions[j][gone] = 0;
        }
    }

    /**
     * Bernstein polynomials on the bounding box of the points. Each moment keeps its own digits, so
     * with these a polynomial does too if it is small on a sliver and large elsewhere in that box.
     */
    class Basis
    {
    public:
      Basis(const unsigned int dim,
            const unsigned int degree,
            const std::size_t size,
            const double *const points)
        : dim(dim)
        , n(degree + 1)
        , factors(n_axes * n, 1)
      {
        for (std::size_t i = 0; i < size * dim; ++i)
          ranges[i % dim] = hull(ranges[i % dim], {points[i], points[i]});
      }

      void
      add(const double *const x, const double weight, Column &moments)
      {
        for (unsigned int i = 0; i < dim; ++i)
          {
            const double width = ranges[i].width(),
                         t = width > 0 ? (x[i] - ranges[i].lo) / width : 0,
                         rest = width > 0 ? (ranges[i].hi - x[i]) / width : 1;
            double *const row = &factors[i * n], power = 1;
            for (std::size_t k = 0; k < n; ++k, power *= t)
              row[k] = power;
            power = 1;
            for (std::size_t k = n; k-- > 0; power *= rest)
              row[k] *= power;
          }
        for (std::size_t row = 0; row * n < moments.size(); ++row)
          {
            const double factor = weight * factors[n + row % n] * factors[2 * n + row / n];
            for (std::size_t k = 0; k < n; ++k)
              moments[row * n + k] += factor * factors[k];
          }
      }

    private:
      unsigned int dim;
      std::size_t n;
      Box ranges = empty_box;
      Column factors;
    };
  } // namespace

  std::size_t
  compress(const unsigned int dim,
           const unsigned int degree,
           std::size_t size,
           double *const points,
           double *const weights)
  {
    const auto n_moments = static_cast<std::size_t>(std::lround(std::pow(degree + 1, dim)));
    if (size <= n_moments)
      return size;
    Basis basis(dim, degree, size, points);
    while (size > n_moments)
      {
        const std::size_t n_groups = std::min(size, 2 * n_moments);
        std::vector<CompensatedSum> sums(n_groups);
        for (std::size_t q = 0; q < size; ++q)
          sums[q % n_groups] += weights[q];
        Column masses(n_groups);
        std::transform(sums.begin(), sums.end(), masses.begin(),
                       std::mem_fn(&CompensatedSum::value));
        std::vector<Column> moments(n_groups, Column(n_moments));
        for (std::size_t q = 0; q < size; ++q)
          {
            weights[q] /= masses[q % n_groups];
            basis.add(points + q * dim, weights[q], moments[q % n_groups]);
          }
        eliminate(blind_directions(moments), masses);

        std::size_t n_kept = 0;
        for (std::size_t q = 0; q < size; ++q)
          if (const double weight = weights[q] * masses[q % n_groups]; weight > 0)
            {
              for (unsigned int i = 0; i < dim; ++i)
                points[n_kept * dim + i] = points[q * dim + i];
              weights[n_kept++] = weight;
            }
        size = n_kept;
      }
    return size;
  }
} // namespace isoquad::internal
