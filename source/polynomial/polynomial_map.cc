#include "polynomial/polynomial_map.h"

#include "polynomial/small_polynomial.h"

#include <mutex>

namespace isoquad::internal
{
  namespace
  {
    using Products = std::array<std::array<double, 8>, n_axes>;

    ISOQUAD_INLINE void
    evaluate_half(const std::array<double, 8> &c,
                  const Quad &x,
                  const Quad &y,
                  const Quad &z,
                  Quad &value,
                  std::array<Quad, n_axes> &slopes)
    {
      const Quad by_y = c[2] + c[6] * z, by_xy = c[3] + c[7] * z;
      slopes = {(c[1] + c[5] * z) + by_xy * y, by_y + by_xy * x,
                (c[4] + c[6] * y) + (c[5] + c[7] * y) * x};
      value = c[0] + ((c[4] * z + by_y * y) + slopes[0] * x);
    }

    ISOQUAD_KERNEL void
    evaluate_multilinear(const Products &products,
                         const Batch &points,
                         Batch &image,
                         LaneMatrices &jacobians)
    {
      for (unsigned int half = 0; half < 2; ++half)
        for (unsigned int i = 0; i < n_axes; ++i)
          {
            std::array<Quad, n_axes> slopes;
            evaluate_half(products[i], quad(points.x[0], half), quad(points.x[1], half),
                          quad(points.x[2], half), quad(image.x[i], half), slopes);
            for (unsigned int j = 0; j < n_axes; ++j)
              quad(jacobians[i][j], half) = slopes[j];
          }
    }

    /** A multilinear function and its derivatives take their extremes at the corners. */
    struct Corners
    {
      ISOQUAD_INLINE
      Corners(const std::array<double, 8> &c, const Box &box)
      {
        const Quad x = {box[0].lo, box[0].hi, box[0].lo, box[0].hi},
                   y = {box[1].lo, box[1].lo, box[1].hi, box[1].hi};
        for (unsigned int side = 0; side < 2; ++side)
          evaluate_half(c, x, y, Quad{} + end_of(box[2], side), values[side], slopes[side]);
      }

      static ISOQUAD_INLINE Interval
      hull_of(const Quad &a, const Quad &b, const double rounding)
      {
        const Quad lo = a < b ? a : b, hi = a < b ? b : a;
        return {std::min(std::min(lo[0], lo[1]), std::min(lo[2], lo[3])) - rounding,
                std::max(std::max(hi[0], hi[1]), std::max(hi[2], hi[3])) + rounding};
      }

      std::array<Quad, 2> values;
      std::array<std::array<Quad, n_axes>, 2> slopes;
    };

    ISOQUAD_KERNEL void
    enclose_multilinear(const Products &products,
                        const Matrix &steepest,
                        const Box &box,
                        Box &image,
                        std::array<Slopes, n_axes> *const jacobian)
    {
      for (unsigned int i = 0; i < n_axes; ++i)
        {
          const Corners corners(products[i], box);
          image[i] =
            Corners::hull_of(corners.values[0], corners.values[1],
                             epsilon * (std::abs(products[i][0]) +
                                        5 * (steepest[i][0] + steepest[i][1] + steepest[i][2])));
          for (unsigned int j = 0; j < n_axes && jacobian != nullptr; ++j)
            (*jacobian)[i][j] = Corners::hull_of(corners.slopes[0][j], corners.slopes[1][j],
                                                 3 * epsilon * steepest[i][j]);
        }
    }

    /** The middle of the real slopes gives one multilinear function, whose own slopes are enclosed
     * without loss. */
    ISOQUAD_KERNEL void
    pull_back_multilinear(const Products &products,
                          const Matrix &steepest,
                          const Slopes &real,
                          const Box &box,
                          Slopes &result)
    {
      std::array<double, 8> combined{};
      Vector rest{};
      for (unsigned int i = 0; i < n_axes; ++i)
        {
          for (unsigned int index = 0; index < 8; ++index)
            combined[index] += real[i].center() * products[i][index];
          const Corners corners(products[i], box);
          for (unsigned int j = 0; j < n_axes; ++j)
            rest[j] +=
              0.5 * real[i].width() *
                Corners::hull_of(corners.slopes[0][j], corners.slopes[1][j], 0).magnitude() +
              12 * epsilon * real[i].magnitude() * steepest[i][j];
        }
      const Corners corners(combined, box);
      for (unsigned int j = 0; j < n_axes; ++j)
        result[j] = rest[j] < largest
                      ? Corners::hull_of(corners.slopes[0][j], corners.slopes[1][j], rest[j])
                      : whole_line;
    }

    Box
    clamped(const Box &box)
    {
      Box unit;
      for (unsigned int i = 0; i < n_axes; ++i)
        unit[i] = {std::min(1., std::max(0., box[i].lo)), std::min(1., std::max(0., box[i].hi))};
      return unit;
    }
  } // namespace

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
  PolynomialMap::find_products()
  {
    if (degree() > 1)
      return;
    products = {};
    double size = 0, misfit = 0;
    for (unsigned int i = 0; i < dim; ++i)
      {
        std::array<double, 8> &c = products[i];
        std::copy_n(offsets[i].coefficients.begin(), 1U << dim, c.begin());
        for (unsigned int j = 0; j < dim; ++j)
          for (unsigned int index = 0; index < 1U << dim; ++index)
            c[index] -= has(index, j) ? c[without(index, j)] : 0;
        c[0] = origin[i];
        misfit = std::max({misfit, std::abs(c[3]), std::abs(c[5]), std::abs(c[6]),
                           std::abs(c[3] + c[5] + c[6] + c[7])});
        size = std::max(size, std::abs(c[0]) + std::abs(c[1]) + std::abs(c[2]) + std::abs(c[4]));
      }
    for (unsigned int i = 0; i < dim && misfit <= 4 * epsilon * size; ++i)
      products[i][3] = products[i][5] = products[i][6] = products[i][7] = 0;
    for (unsigned int i = 0; i < n_axes; ++i)
      {
        std::array<double, 8> c;
        std::transform(products[i].begin(), products[i].end(), c.begin(),
                       [](const double factor) { return std::abs(factor); });
        steepest[i] = {c[1] + c[3] + c[5] + c[7], c[2] + c[3] + c[6] + c[7],
                       c[4] + c[5] + c[6] + c[7]};
      }
  }

  Slopes
  PolynomialMap::pull_back(const Slopes &real, const Box &box) const
  {
    Slopes result;
    pull_back_multilinear(products, steepest, real, clamped(box), result);
    std::fill(result.begin() + dim, result.end(), Interval{0, 0});
    return result;
  }

  DoubleDouble
  PolynomialMap::precise_coordinate(const Vector &x, const unsigned int i) const
  {
    if (degree() > 1)
      return offsets[i].precise_value(x, {}, {1, 1, 1}) + DoubleDouble{origin[i]};
    std::array<DoubleDouble, 8> c;
    std::transform(products[i].begin(), products[i].end(), c.begin(),
                   [](const double factor) { return DoubleDouble{factor}; });
    for (unsigned int j = dim; j-- > 0;)
      for (unsigned int index = 0; index < 1U << j; ++index)
        c[index] = c[index] + c[index + (1U << j)] * DoubleDouble{x[j]};
    return c[0];
  }

  void
  PolynomialMap::second_derivatives(const Batch &points,
                                    const unsigned int i,
                                    LaneMatrices &result) const
  {
    thread_local Bernstein slope;
    Batch batch = points;
    for (unsigned int j = 0; j < dim; ++j)
      {
        slope.degrees = offsets[i].degrees;
        --slope.degrees[j];
        slope.coefficients.resize(n_coefficients(slope.degrees));
        offsets[i].differences(j, slope.coefficients.data());
        slope.evaluate(batch);
        for (unsigned int k = 0; k < dim; ++k)
          pack(result[j][k]) = pack(batch.gradient[k]) * static_cast<double>(degree());
      }
  }

  ModelPoint
  PolynomialMap::model(const ModelPoint &x) const
  {
    ModelPoint image;
    for (unsigned int i = 0; i < dim; ++i)
      {
        for (unsigned int index = 0; index < 1U << dim && degree() == 1; ++index)
          {
            TaylorModel term(exactly(products[i][index]));
            for (unsigned int j = 0; j < dim; ++j)
              term = has(index, j) ? term * x[j] : term;
            image[i] = image[i] + term;
          }
        image[i] = degree() == 1 ? image[i] : offsets[i].model(x) + TaylorModel(exactly(origin[i]));
      }
    return image;
  }

  Box
  PolynomialMap::enclose(const Box &box, std::array<Slopes, n_axes> *const jacobian) const
  {
    const Box unit = clamped(box);
    Box image{};
    std::array<Slopes, n_axes> slopes;
    if (degree() == 1)
      enclose_multilinear(products, steepest, unit, image, jacobian != nullptr ? &slopes : nullptr);
    for (unsigned int i = 0; i < dim && degree() > 1; ++i)
      {
        SmallPolynomial whole;
        if (is_small(offsets[i].degrees) && measure(unit, first_axes(dim)) == 1)
          whole.set(offsets[i].coefficients.data(), offsets[i].degrees);
        const Enclosure offset =
          whole.coefficients != nullptr ? whole.enclosure : offsets[i].enclose(unit);
        image[i] = offset.value + exactly(origin[i]);
        slopes[i] = offset.gradient;
      }
    if (jacobian != nullptr)
      std::copy_n(slopes.begin(), dim, jacobian->begin());
    return image;
  }

  void
  PolynomialMap::evaluate(const Batch &points, Batch &image, LaneMatrices &jacobians) const
  {
    image.size = points.size;
    if (degree() == 1)
      evaluate_multilinear(products, points, image, jacobians);
    else
      {
        Batch part = points;
        for (unsigned int i = 0; i < dim; ++i)
          {
            offsets[i].evaluate(part);
            pack(image.x[i]) = origin[i] + pack(part.value);
            jacobians[i] = part.gradient;
          }
      }
    for (unsigned int i = dim; i < n_axes; ++i)
      {
        image.x[i] = {};
        jacobians[i] = {};
        jacobians[i][i].lane.fill(1);
      }
  }

  std::pair<Vector, Matrix>
  PolynomialMap::at(const Vector &x) const
  {
    Batch points, image;
    LaneMatrices jacobians;
    points.size = 1;
    points.set_point(0, x);
    evaluate(points, image, jacobians);
    return {image.point(0), in_lane(jacobians, 0)};
  }

  std::optional<Vector>
  PolynomialMap::preimage(const Vector &target) const
  {
    // After a Newton step this small, the error is about its square, which is rounding.
    constexpr double last_step = 1e-8;
    Vector x = center(unit_box(dim));
    for (unsigned int step = 0; step < 30; ++step)
      {
        const auto [image, jacobian] = at(x);
        const Matrix inverse = cofactors(jacobian);
        double moved = 0;
        for (unsigned int j = 0; j < dim; ++j)
          for (unsigned int i = 0; i < dim; ++i)
            {
              const double change = inverse[i][j] * (target[i] - image[i]) / determinant(jacobian);
              x[j] += change;
              moved += std::abs(change);
            }
        if (moved < last_step)
          return x;
      }
    return {};
  }

} // namespace isoquad::internal
