#include "region/quadric_surface.h"

namespace isoquad::internal
{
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
    Matrix &curvature = quadric.hessian;
    quadric.constant = values[0];
    quadric.slopes = {};
    curvature = {};
    // The second derivative along the edge between two corners.
    const auto bend = [&](const unsigned int a, const unsigned int b) {
      const double middle = values[dim + 1 + b * (b - 1) / 2 + a];
      return 4 * ((values[a] - middle) + (values[b] - middle));
    };
    for (unsigned int i = 0; i < dim; ++i)
      {
        for (unsigned int j = 0; j <= i && degree > 1; ++j)
          curvature[i][j] = curvature[j][i] =
            i == j ? bend(0, i + 1) : 0.5 * (bend(0, i + 1) + bend(0, j + 1) - bend(j + 1, i + 1));
        quadric.slopes[i] = (values[i + 1] - values[0]) - 0.5 * curvature[i][i];
      }
    quadric.update();
  }

  void
  QuadricSurface::set_plane(const Vector &normal, const Vector &point)
  {
    depends_on = free_axes(hull(Box{}, box_at(normal)));
    quadric.constant = -dot(normal, point);
    quadric.slopes = normal;
    quadric.update();
  }

  Enclosure
  QuadricSurface::enclose(const Box &box, Workspace &workspace) const
  {
    workspace.work += 16;
    return {quadric.range(box), quadric.slopes_on(box), 0};
  }

  Interval
  QuadricSurface::range(const Box &box, Workspace &) const
  {
    return quadric.range(box);
  }

  Enclosure
  QuadricSurface::enclose_on_simplex(const Simplex &simplex,
                                     double &noise,
                                     double &at_centroid,
                                     Workspace &workspace) const
  {
    workspace.work += 16;
    noise = 2 * quadric.rounding_on(bounding_box(simplex));
    return quadric.enclose(simplex, at_centroid);
  }

  bool
  QuadricSurface::find_roots(const RootSearch &search, Workspace &workspace) const
  {
    if (search.axis == n_axes)
      return Surface::find_roots(search, workspace);
    workspace.work += 16 * (search.last - search.first);
    quadric.find_roots(search);
    return true;
  }

  TaylorModel
  QuadricSurface::model(const ModelPoint &x) const
  {
    TaylorModel sum(exactly(quadric.constant));
    for (unsigned int i = 0; i < n_axes; ++i)
      sum = sum + x[i] * (TaylorModel(exactly(quadric.slopes[i])) +
                          (x[0] * quadric.hessian[i][0] + x[1] * quadric.hessian[i][1] +
                           x[2] * quadric.hessian[i][2]) *
                            0.5);
    return sum;
  }

  void
  QuadricSurface::evaluate(Batch &batch, Workspace &workspace) const
  {
    workspace.work += 16;
    quadric.evaluate(batch);
  }

  double
  QuadricSurface::precise_value(const Vector &x, Workspace &workspace) const
  {
    workspace.work += 32;
    DoubleDouble sum{quadric.constant};
    for (unsigned int i = 0; i < n_axes; ++i)
      {
        DoubleDouble slope{quadric.slopes[i]};
        for (unsigned int j = 0; j < n_axes && quadric.hessian[i] != Vector{}; ++j)
          slope = slope + DoubleDouble{0.5 * quadric.hessian[i][j]} * DoubleDouble{x[j]};
        sum = sum + slope * DoubleDouble{x[i]};
      }
    return sum.hi;
  }
} // namespace isoquad::internal
