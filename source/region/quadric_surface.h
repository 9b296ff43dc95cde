#ifndef isoquad_region_quadric_surface_h
#define isoquad_region_quadric_surface_h

#include "arithmetic/simplex.h"
#include "polynomial/polynomial_map.h"
#include "region/workspace.h"

namespace isoquad::internal
{
  /** A polynomial of total degree 2 at most, as linear and quadratic elements on simplices have:
   * constant + slopes . x + x . curvature x / 2. */
  class QuadricSurface : public Surface
  {
  public:
    QuadricSurface()
    {
      hessian = &curvature;
      degree = 2;
    }

    QuadricSurface(const QuadricSurface &) = delete;
    QuadricSurface &
    operator=(const QuadricSurface &) = delete;

    /** The corners of the unit simplex, and then the middles of its edges. */
    static std::vector<Vector>
    nodes(unsigned int dim, unsigned int degree);

    /** Fits it to its values at those nodes. */
    void
    interpolate(unsigned int dim, unsigned int degree, const double *values);

    /** Makes a new one the plane dot(normal, x - point). */
    void
    set_plane(const Vector &normal, const Vector &point);

    Enclosure
    enclose(const Box &box, Workspace &workspace) const override;

    Interval
    range(const Box &box, Workspace &workspace) const override;

    Enclosure
    enclose_on_simplex(const Simplex &simplex,
                       double &noise,
                       double &at_centroid,
                       Workspace &workspace) const override;

    TaylorModel
    model(const ModelPoint &x) const override;

    void
    evaluate(Batch &batch, Workspace &workspace) const override;

    double
    precise_value(const Vector &x, Workspace &workspace) const override;

  private:
    /** Bounds the rounding errors of values and slopes on the box. */
    double
    rounding_on(const Box &box) const;

    double constant = 0;
    Vector slopes{};
    /** Symmetric. */
    Matrix curvature{};
    bool is_linear = true;
    /** Bounds the sum of the sizes of its entries. */
    double bending = 0;
  };
} // namespace isoquad::internal

#endif
