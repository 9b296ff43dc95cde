#include "polynomial/polynomial_map.h"

#include <mutex>

namespace isoquad::internal
{
  const Nodes &
  lobatto_nodes(const unsigned int degree)
  {
    static std::array<std::once_flag, max_degree> computed;
    static std::array<Nodes, max_degree> table;
    std::call_once(computed.at(degree - 1), [degree] {
      Nodes &nodes = table[degree - 1];
      for (unsigned int i = 0; i <= degree; ++i)
        nodes.points.push_back(0.5 + 0.5 * std::sin(pi * (1. * i / degree - 0.5)));
      nodes.to_bernstein = interpolation_matrix(nodes.points);
    });
    return table[degree - 1];
  }

  Vector
  lobatto_point(const Degrees &degrees, const std::size_t index)
  {
    Vector x{};
    for (unsigned int i = 0; i < n_axes; ++i)
      if (degrees[i] > 0)
        x[i] = lobatto_nodes(degrees[i]).points[index / stride_of(degrees, i) % (degrees[i] + 1)];
    return x;
  }

  void
  interpolate_at_lobatto_points(Bernstein &polynomial)
  {
    for (unsigned int axis = 0; axis < n_axes; ++axis)
      if (polynomial.degrees[axis] > 1)
        transform_rows(polynomial.coefficients.data(), polynomial.degrees, axis,
                       lobatto_nodes(polynomial.degrees[axis]).to_bernstein.data());
  }

  void
  PolynomialMap::find_affine_form()
  {
    affine.reset();
    if (offsets[0].degrees[0] > 1)
      return;
    Matrix edges = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    double size = 0, misfit = 0;
    for (unsigned int i = 0; i < dim; ++i)
      {
        for (unsigned int j = 0; j < dim; ++j)
          edges[i][j] = offsets[i].coefficients[1U << j];
        for (unsigned int index = 0; index < 1U << dim; ++index)
          misfit = std::max(misfit, std::abs(offsets[i].coefficients[index] -
                                             dot(edges[i], corner(unit_box(dim), index))));
        size = std::max(size, std::abs(origin[i]) + offsets[i].magnitude());
      }
    if (misfit <= 4 * epsilon * size)
      affine = edges;
  }

  DoubleDouble
  PolynomialMap::precise_coordinate(const Vector &x, const unsigned int i) const
  {
    DoubleDouble sum = affine ? DoubleDouble() : offsets[i].precise_value(x, {}, {1, 1, 1});
    for (unsigned int j = 0; j < dim && affine; ++j)
      sum = sum + DoubleDouble{(*affine)[i][j]} * DoubleDouble{x[j]};
    return sum + DoubleDouble{origin[i]};
  }

  Box
  PolynomialMap::enclose(const Box &box,
                         std::array<Slopes, n_axes> *const jacobian,
                         std::vector<double> &scratch) const
  {
    Box unit, image{};
    for (unsigned int i = 0; i < n_axes; ++i)
      unit[i] = {std::clamp(box[i].lo, 0., 1.), std::clamp(box[i].hi, 0., 1.)};
    for (unsigned int i = 0; i < dim; ++i)
      {
        Enclosure offset{};
        if (!affine)
          offset = jacobian != nullptr ? offsets[i].enclose(unit, scratch)
                                       : Enclosure{offsets[i].range(unit, scratch), {}, 0};
        for (unsigned int j = 0; j < dim && affine; ++j)
          if (const double slope = (*affine)[i][j]; slope != 0)
            {
              offset.value = offset.value + unit[j] * slope;
              offset.gradient[j] = {slope, slope};
            }
        image[i] = offset.value + exactly(origin[i]);
        if (jacobian != nullptr)
          (*jacobian)[i] = offset.gradient;
      }
    return image;
  }

  void
  PolynomialMap::evaluate(const Batch &points,
                          Batch &image,
                          std::array<Matrix, n_lanes> &jacobians) const
  {
    image.size = points.size;
    if (affine)
      {
        jacobians.fill(*affine);
        for (unsigned int i = 0; i < n_axes; ++i)
          for (unsigned int l = 0; l < n_lanes; ++l)
            image.x[i][l] = i < dim ? origin[i] + dot((*affine)[i], points.point(l)) : 0;
        return;
      }
    Batch part = points;
    for (unsigned int i = 0; i < n_axes; ++i)
      {
        if (i < dim)
          offsets[i].evaluate(part);
        for (unsigned int l = 0; l < n_lanes; ++l)
          {
            image.x[i][l] = i < dim ? origin[i] + part.value[l] : 0;
            jacobians[l][i] =
              i < dim ? part.sample(l).gradient : Vector{0, i == 1 ? 1. : 0., i == 2 ? 1. : 0.};
          }
      }
  }

  std::pair<Vector, Matrix>
  PolynomialMap::at(const Vector &x) const
  {
    Batch points, image;
    std::array<Matrix, n_lanes> jacobians;
    points.size = 1;
    points.set_point(0, x);
    evaluate(points, image, jacobians);
    return {image.point(0), jacobians[0]};
  }
} // namespace isoquad::internal
