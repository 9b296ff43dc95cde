#include "polynomial/shape_table.h"

#include "arithmetic/pack.h"

namespace isoquad::internal
{
  namespace
  {
    ISOQUAD_INLINE void
    to_real_space(const PointBlock &block, Lanes *const gradient)
    {
      std::array<Lanes, n_axes> real{};
      for (unsigned int i = 0; i < block.dim; ++i)
        for (unsigned int j = block.is_diagonal ? i : 0;
             j < (block.is_diagonal ? i + 1 : block.dim); ++j)
          pack(real[i]) += pack(block.to_real[i][j]) * pack(gradient[j]);
      for (unsigned int i = 0; i < block.dim; ++i)
        gradient[i] = real[i];
    }

    /** Nanson's formula. The first row holds the weights of volume before. */
    ISOQUAD_INLINE void
    map_normals(const PointBlock &block, Lanes *const rows)
    {
      if (!block.has_normals)
        return;
      Lanes *const normal = rows + 1 + n_axes, length{};
      for (unsigned int i = 0; i < block.dim; ++i)
        normal[i] = block.normal[i];
      to_real_space(block, normal);
      for (unsigned int i = 0; i < block.dim; ++i)
        pack(length) += pack(normal[i]) * pack(normal[i]);
      take_root(length);
      pack(rows[0]) *= pack(length);
      pack(length) = 1 / pack(length);
      for (unsigned int i = 0; i < block.dim; ++i)
        pack(normal[i]) *= pack(length);
    }

    ISOQUAD_KERNEL void
    map_box(PointBlock &block, const Box &box, Lanes *const rows)
    {
      pack(rows[0]) = pack(block.weight) * measure(box, first_axes(block.dim));
      for (unsigned int i = 0; i < block.dim; ++i)
        {
          pack(rows[1 + i]) = box[i].lo + box[i].width() * pack(block.unit.x[i]);
          pack(block.to_real[i][i]) = Pack{} + 1 / box[i].width();
        }
      map_normals(block, rows);
    }

    ISOQUAD_KERNEL void
    lagrange_products(const PointBlock &block,
                      const std::vector<double> &nodes,
                      const double *const scales,
                      const bool with_gradients,
                      Lanes *rows)
    {
      const std::size_t n = nodes.size(), dim = block.dim;
      std::array<std::array<Lanes, max_degree + 1>, n_axes> value, slope;
      for (unsigned int axis = 0; axis < dim; ++axis)
        for (std::size_t i = 0; i < n; ++i)
          {
            Pack product = Pack{} + scales[i], derivative = {};
            for (std::size_t j = 0; j < n; ++j)
              if (j != i)
                {
                  const Pack factor = pack(block.unit.x[axis]) - nodes[j];
                  derivative = derivative * factor + product;
                  product *= factor;
                }
            pack(value[axis][i]) = product;
            pack(slope[axis][i]) =
              block.is_diagonal ? derivative * pack(block.to_real[axis][axis]) : derivative;
          }
      for (std::size_t axis = dim; axis < n_axes; ++axis)
        pack(value[axis][0]) = pack(slope[axis][0]) = Pack{} + 1;

      for (std::size_t k = 0; k < (dim > 2 ? n : 1); ++k)
        for (std::size_t j = 0; j < (dim > 1 ? n : 1); ++j)
          {
            const Pack rest = pack(value[1][j]) * pack(value[2][k]),
                       rest_dy = pack(slope[1][j]) * pack(value[2][k]),
                       rest_dz = pack(value[1][j]) * pack(slope[2][k]);
            for (std::size_t i = 0; i < n; ++i, rows += 1 + dim)
              {
                const Pack own = pack(value[0][i]);
                pack(rows[0]) = own * rest;
                if (!with_gradients)
                  continue;
                pack(rows[1]) = pack(slope[0][i]) * rest;
                if (dim > 1)
                  pack(rows[2]) = own * rest_dy;
                if (dim > 2)
                  pack(rows[3]) = own * rest_dz;
                if (!block.is_diagonal)
                  to_real_space(block, rows + 1);
              }
          }
    }
  } // namespace

  void
  PointBlock::load(const unsigned int new_dim,
                   const std::size_t n,
                   const double *const points,
                   const double *const weights,
                   const double *const normals)
  {
    dim = new_dim;
    has_normals = normals != nullptr;
    unit.size = static_cast<unsigned int>(std::min<std::size_t>(n, n_lanes));
    for (unsigned int l = 0; l < n_lanes; ++l)
      {
        const std::size_t q = std::min(l, unit.size - 1);
        weight[l] = weights[q];
        for (unsigned int i = 0; i < dim; ++i)
          unit.x[i][l] = points[q * dim + i];
        for (unsigned int i = 0; i < dim && has_normals; ++i)
          normal[i][l] = normals[q * dim + i];
      }
  }

  void
  PointBlock::map(const Box &box, Lanes *const rows)
  {
    is_diagonal = true;
    map_box(*this, box, rows);
  }

  void
  PointBlock::map(const PolynomialMap &polynomial, Lanes *const rows)
  {
    is_diagonal = false;
    Batch image;
    LaneMatrices jacobians;
    polynomial.evaluate(unit, image, jacobians);
    std::copy(image.x.begin(), image.x.end(), rows + 1);
    for (unsigned int l = 0; l < n_lanes; ++l)
      {
        const Matrix jacobian = in_lane(jacobians, l), adjugate = cofactors(jacobian);
        const double volume = dot(jacobian[0], adjugate[0]);
        rows[0][l] = weight[l] * std::abs(volume);
        for (unsigned int i = 0; i < dim; ++i)
          for (unsigned int j = 0; j < dim; ++j)
            to_real[i][j][l] = adjugate[i][j] / volume;
      }
    map_normals(*this, rows);
  }

  void
  PointBlock::tabulate_lagrange(const std::vector<double> &nodes,
                                const std::vector<double> &scales,
                                const bool with_gradients,
                                Lanes *const rows) const
  {
    lagrange_products(*this, nodes, scales.data(), with_gradients, rows);
  }

  void
  PointBlock::tabulate_lagrange_hessians(const std::vector<double> &nodes,
                                         const std::vector<double> &scales,
                                         Lanes *rows) const
  {
    // The 1D shape functions, by axis, node and order of the derivative.
    std::array<std::array<std::array<Lanes, 3>, max_degree + 1>, n_axes> factors;
    const std::size_t n = nodes.size();
    for (unsigned int axis = 0; axis < dim; ++axis)
      for (std::size_t i = 0; i < n; ++i)
        {
          std::array<Lanes, 3> &own = factors[axis][i] = {};
          own[0].lane.fill(scales[i]);
          for (std::size_t j = 0; j < n; ++j)
            for (unsigned int order = 3; order-- > 0 && j != i;)
              pack(own[order]) = pack(own[order]) * (pack(unit.x[axis]) - nodes[j]) +
                                 1. * order * pack(own[order > 0 ? order - 1 : 0]);
        }
    for (std::size_t index = 0; index < n_coefficients(equal_degrees(dim, n - 1)); ++index)
      for (unsigned int entry = 0; entry < dim * dim; ++entry, ++rows)
        {
          rows->lane.fill(1);
          for (std::size_t axis = 0, rest = index; axis < dim; ++axis, rest /= n)
            pack(*rows) *= pack(factors[axis][rest % n][(entry / dim == axis ? 1 : 0) +
                                                        (entry % dim == axis ? 1 : 0)]);
        }
  }

  void
  PointBlock::find_bending(const PolynomialMap &polynomial)
  {
    for (unsigned int k = 0; k < dim; ++k)
      polynomial.second_derivatives(unit, k, bending[k]);
  }

  void
  PointBlock::transform_hessian(const Lanes *const gradient, Lanes *const hessian) const
  {
    LaneMatrices half{};
    for (unsigned int i = 0; i < dim; ++i)
      {
        for (unsigned int j = 0; j < dim; ++j)
          {
            half[i][j] = hessian[i * dim + j];
            for (unsigned int k = 0; k < dim && !is_diagonal; ++k)
              pack(half[i][j]) -= pack(gradient[k]) * pack(bending[k][i][j]);
          }
        transform_gradient(half[i].data());
      }
    for (unsigned int j = 0; j < dim; ++j)
      {
        for (unsigned int i = 0; i < dim; ++i)
          hessian[j * dim + i] = half[i][j];
        transform_gradient(hessian + j * dim);
      }
  }

  void
  PointBlock::transform_gradient(Lanes *const gradient) const
  {
    to_real_space(*this, gradient);
  }

  std::vector<double>
  lagrange_scales(const std::vector<double> &nodes)
  {
    std::vector<double> scales(nodes.size(), 1);
    for (std::size_t i = 0; i < nodes.size(); ++i)
      for (std::size_t j = 0; j < nodes.size(); ++j)
        scales[i] /= i == j ? 1 : nodes[i] - nodes[j];
    return scales;
  }
} // namespace isoquad::internal
