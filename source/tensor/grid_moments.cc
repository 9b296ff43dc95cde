#include "tensor/grid_moments.h"

#include "arithmetic/pack.h"
#include "polynomial/shape_table.h"

namespace isoquad::internal
{
  namespace
  {
    /** Adds a block of points to the sums. `factors` has room for the basis along three axes. */
    ISOQUAD_KERNEL void
    add_block(const unsigned int dim,
              const LagrangeBasis &basis,
              const Batch &points,
              Lanes *const factors,
              Lanes *sum)
    {
      const std::size_t n = basis.nodes.size();
      for (unsigned int axis = 0; axis < n_axes; ++axis)
        {
          Lanes *const own = factors + axis * n;
          Pack before = axis == 0 ? pack(points.value) : Pack{} + 1, after = Pack{} + 1;
          pack(own[0]) = before;
          for (std::size_t i = 0; i < n && axis < dim; ++i)
            {
              pack(own[i]) = before * basis.scales[i];
              before *= pack(points.x[axis]) - basis.nodes[i];
            }
          for (std::size_t i = n; axis < dim && i-- > 0;)
            {
              pack(own[i]) *= after;
              after *= pack(points.x[axis]) - basis.nodes[i];
            }
        }
      for (std::size_t k = 0; k < (dim > 2 ? n : 1); ++k)
        for (std::size_t j = 0; j < (dim > 1 ? n : 1); ++j)
          {
            const Pack outer = pack(factors[2 * n + k]) * pack(factors[n + j]);
            for (std::size_t i = 0; i < n; ++i)
              pack(*sum++) += outer * pack(factors[i]);
          }
    }
  } // namespace

  LagrangeBasis::LagrangeBasis(std::vector<double> given)
    : nodes(std::move(given))
    , scales(lagrange_scales(nodes))
  {
  }

  double
  LagrangeBasis::value(const unsigned int i, const double x) const
  {
    double product = scales[i];
    for (unsigned int j = 0; j < nodes.size(); ++j)
      product *= j != i ? x - nodes[j] : 1;
    return product;
  }

  double
  LagrangeBasis::slope(const unsigned int i, const double x) const
  {
    double product = scales[i], derivative = 0;
    for (unsigned int j = 0; j < nodes.size(); ++j)
      if (j != i)
        {
          derivative = derivative * (x - nodes[j]) + product;
          product *= x - nodes[j];
        }
    return derivative;
  }

  GridMoments::GridMoments(const unsigned int dim, std::vector<double> nodes)
    : dim(dim)
    , basis(std::move(nodes))
    , sums(static_cast<std::size_t>(std::pow(basis.nodes.size(), dim)))
    , factors(n_axes * basis.nodes.size())
  {
  }

  void
  GridMoments::add(const std::size_t n,
                   const double *const points,
                   const double *const weights,
                   double *const moments,
                   const std::size_t stride)
  {
    std::fill(sums.begin(), sums.end(), Lanes{});
    Batch block;
    for (std::size_t first = 0; first < n; first += n_lanes)
      {
        for (unsigned int l = 0; l < n_lanes; ++l)
          {
            block.value[l] = first + l < n ? weights[first + l] : 0;
            for (unsigned int axis = 0; axis < dim && first + l < n; ++axis)
              block.x[axis][l] = points[(first + l) * dim + axis];
          }
        add_block(dim, basis, block, factors.data(), sums.data());
      }
    for (std::size_t i = 0; i < sums.size(); ++i)
      {
        const Quad half = quad(sums[i], 0) + quad(sums[i], 1);
        moments[i * stride] += (half[0] + half[1]) + (half[2] + half[3]);
      }
  }
} // namespace isoquad::internal
