#include "region/quadric_surface.h"
#include "arithmetic/pack.h"

namespace isoquad::internal
{
  namespace
  {
    ISOQUAD_KERNEL void
    evaluate_quadric(const double constant,
                     const Vector &slopes,
                     const Matrix &curvature,
                     Batch &batch)
    {
      for (unsigned int half = 0; 4 * half < batch.size; ++half)
        {
          const Quad x = quad(batch.x[0], half), y = quad(batch.x[1], half),
                     z = quad(batch.x[2], half);
          Quad value = Quad{} + constant;
          for (unsigned int i = 0; i < n_axes; ++i)
            {
              const Quad bend = curvature[i][0] * x + curvature[i][1] * y + curvature[i][2] * z;
              quad(batch.gradient[i], half) = slopes[i] + bend;
              value += quad(batch.x[i], half) * (slopes[i] + 0.5 * bend);
            }
          quad(batch.value, half) = value;
        }
    }
  } // namespace

  std::vector<Vector>
  QuadricSurface::nodes(const unsigned int dim, const unsigned int degree)
  {
    const Simplex corners = unit_simplex(dim);
    std::vector<Vector> points(corners.begin(), corners.end());
    for (unsigned int b = 1; b <= dim && degree > 1; ++b)
      for (unsigned int a = 0; a < b; ++a)
        points.push_back(moved(corners[a], 0.5, difference(corners[b], corners[a])));
    return points;
  }

  void
  QuadricSurface::interpolate(const unsigned int dim,
                              const unsigned int degree,
                              const double *const values)
  {
    depends_on = first_axes(dim);
    is_linear = degree < 2;
    constant = values[0];
    slopes = {};
    curvature = {};
    bending = 0;
    // The second derivative along the edge between two corners.
    const auto bend = [&](const unsigned int a, const unsigned int b) {
      const double middle = values[dim + 1 + b * (b - 1) / 2 + a];
      return 4 * ((values[a] - middle) + (values[b] - middle));
    };
    for (unsigned int i = 0; i < dim; ++i)
      {
        for (unsigned int j = 0; j <= i && !is_linear; ++j)
          {
            curvature[i][j] = curvature[j][i] =
              i == j ? bend(0, i + 1)
                     : 0.5 * (bend(0, i + 1) + bend(0, j + 1) - bend(j + 1, i + 1));
            bending += 2 * std::abs(curvature[i][j]);
          }
        slopes[i] = (values[i + 1] - constant) - 0.5 * curvature[i][i];
      }
  }

  void
  QuadricSurface::set_plane(const Vector &normal, const Vector &point)
  {
    depends_on = free_axes(hull(Box{}, box_at(normal)));
    constant = -dot(normal, point);
    slopes = normal;
  }

  double
  QuadricSurface::rounding_on(const Box &box) const
  {
    const Vector far = {box[0].magnitude(), box[1].magnitude(), box[2].magnitude()};
    const double reach = std::max(1., magnitude(box)),
                 terms =
                   std::abs(constant) +
                   dot(Vector{std::abs(slopes[0]), std::abs(slopes[1]), std::abs(slopes[2])}, far) +
                   bending * reach * reach;
    return terms > 0 ? (is_linear ? 4 : 8) * (epsilon * terms + smallest) : 0;
  }

  Enclosure
  QuadricSurface::enclose(const Box &box, Workspace &workspace) const
  {
    workspace.work += 16;
    const Vector x = center(box),
                 radii = {0.5 * box[0].width(), 0.5 * box[1].width(), 0.5 * box[2].width()};
    const double rounding = rounding_on(box);
    Enclosure enclosure{};
    double value = constant, spread = rounding;
    for (unsigned int i = 0; i < n_axes; ++i)
      {
        const Vector &row = curvature[i];
        const double bend = dot(row, x),
                     turn =
                       dot(Vector{std::abs(row[0]), std::abs(row[1]), std::abs(row[2])}, radii),
                     slope = slopes[i] + bend,
                     slack = row == Vector{} ? 0 : turn + rounding + epsilon * std::abs(slope);
        enclosure.gradient[i] = {slope - slack, slope + slack};
        value += x[i] * (slopes[i] + 0.5 * bend);
        spread += radii[i] * (std::abs(slope) + 0.5 * turn);
      }
    enclosure.value = {value - spread, value + spread};
    return enclosure;
  }

  Interval
  QuadricSurface::range(const Box &box, Workspace &workspace) const
  {
    if (free_axes(box) != 0)
      return enclose(box, workspace).value;
    const Vector x = corner(box, 0);
    const double value = constant + dot(x, moved(slopes, 0.5, curvature * x)),
                 rounding = rounding_on(box);
    return {value - rounding, value + rounding};
  }

  Enclosure
  QuadricSurface::enclose_on_simplex(const Simplex &simplex,
                                     double &noise,
                                     double &at_centroid,
                                     Workspace &workspace) const
  {
    // The gradient is linear, and the Bernstein coefficients are the values of the corners' tangent
    // planes halfway to each other.
    workspace.work += 16;
    Enclosure enclosure = {{infinity, -infinity}, empty_box, 0};
    double sum = 0;
    for (unsigned int b = 0; b < simplex.size(); ++b)
      {
        const Vector bend = is_linear ? Vector{} : curvature * simplex[b],
                     gradient = moved(slopes, 1, bend);
        const double value = constant + dot(simplex[b], moved(slopes, 0.5, bend));
        enclosure.value = hull(enclosure.value, {value, value});
        enclosure.gradient = hull(enclosure.gradient, box_at(gradient));
        sum += value;
        for (unsigned int a = 0; a < b && !is_linear; ++a)
          {
            const double between = value + 0.5 * dot(gradient, difference(simplex[a], simplex[b]));
            enclosure.value = hull(enclosure.value, {between, between});
          }
      }
    const double rounding = (is_linear ? 1 : 2) * rounding_on(bounding_box(simplex));
    enclosure.value = {enclosure.value.lo - rounding, enclosure.value.hi + rounding};
    for (unsigned int i = 0; i < n_axes && !is_linear; ++i)
      if (Interval &slope = enclosure.gradient[i]; curvature[i] != Vector{})
        slope = widened(slope.lo - rounding, slope.hi + rounding);
    noise = 2 * rounding;
    at_centroid = sum / static_cast<double>(simplex.size());
    return enclosure;
  }

  TaylorModel
  QuadricSurface::model(const ModelPoint &x) const
  {
    TaylorModel sum(exactly(constant));
    for (unsigned int i = 0; i < n_axes; ++i)
      sum =
        sum +
        x[i] * (TaylorModel(exactly(slopes[i])) +
                (x[0] * curvature[i][0] + x[1] * curvature[i][1] + x[2] * curvature[i][2]) * 0.5);
    return sum;
  }

  void
  QuadricSurface::evaluate(Batch &batch, Workspace &workspace) const
  {
    workspace.work += 16;
    evaluate_quadric(constant, slopes, curvature, batch);
  }

  double
  QuadricSurface::precise_value(const Vector &x, Workspace &workspace) const
  {
    workspace.work += 32;
    DoubleDouble sum{constant};
    for (unsigned int i = 0; i < n_axes; ++i)
      {
        DoubleDouble slope{slopes[i]};
        for (unsigned int j = 0; j < n_axes && !is_linear; ++j)
          slope = slope + DoubleDouble{0.5 * curvature[i][j]} * DoubleDouble{x[j]};
        sum = sum + slope * DoubleDouble{x[i]};
      }
    return sum.hi;
  }
} // namespace isoquad::internal
