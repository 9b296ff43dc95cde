#ifndef isoquad_region_quadric_surface_h
#define isoquad_region_quadric_surface_h

#include "arithmetic/simplex.h"
#include "polynomial/polynomial_map.h"
#include "region/workspace.h"

namespace isoquad::internal
{
  /** A polynomial of total degree 2 at most, as linear and quadratic elements on simplices have. */
  class QuadricSurface : public Surface
  {
  public:
    QuadricSurface()
    {
      hessian = &quadric.hessian;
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

    bool
    find_roots(const RootSearch &search, Workspace &workspace) const override;

    LocalPolynomial
    polynomial_on(const Box &, Workspace &) const override
    {
      return {nullptr, &quadric};
    }

  private:
    /** Its anchor is the origin. */
    Quadric quadric;
  };
} // namespace isoquad::internal

#endif
