#ifndef isoquad_sources_sampled_sampled_surface_h
#define isoquad_sources_sampled_sampled_surface_h

#include "region/workspace.h"
#include "sources/sampled/interpolant.h"

namespace isoquad::internal
{
  /**
   * A function that offers only point values. It is interpolated once for each cell, and roots are
   * polished on the function itself. Where the interpolant does not fit, or the user gave bounds,
   * enclosures are the hull of samples on a grid plus a margin: from those bounds, or else guessed
   * from second differences. Gradients are finite differences. It is evaluated only within the
   * cell, and serves one thread.
   */
  class SampledSurface : public Surface
  {
  public:
    /** Call whenever the function may have changed. */
    void
    set_cell(const Box &box);

    Enclosure
    enclose(const Box &box, Workspace &workspace) const override;

    Enclosure
    enclose_on_face(const Box &box, unsigned int normal, Workspace &workspace) const override;

    Interval
    range(const Box &box, Workspace &workspace) const override;

    double
    tighten(Enclosure &enclosure, const Box &box, Workspace &workspace) const override;

    void
    evaluate_values(Batch &batch, Workspace &workspace) const override;

    bool
    find_roots(const RootSearch &search, Workspace &workspace) const override;
    void
    evaluate(Batch &batch, Workspace &workspace) const override;
    double
    precise_value(const Vector &x, Workspace &workspace) const override;
    bool
    stays_clear(const Box &box, const Box &reach, Workspace &workspace) const override;

    PointFunction function;
    /** What messages call it. */
    const char *name = "level set";

    /** The length in its coordinates of a unit in those of the partition. */
    double unit = 1;
    std::optional<double> lipschitz_bound;
    std::optional<double> hessian_bound;

  private:
    struct Survey;

    Survey
    survey(const Box &box, Workspace &workspace) const;
    void
    check_bounds(const Survey &found, const Box &box) const;
    double
    slope(const Vector &x, double value, unsigned int axis, Workspace &workspace) const;

    /** The slope along a direction whose component along `axis` is 1, less what the gradient
     * `guess` gives. Nothing where two values will not do for it. */
    std::optional<double>
    quick_slope(const Vector &x,
                unsigned int axis,
                const Vector &direction,
                const Vector &guess,
                Workspace &workspace) const;

    Vector
    gradient(const Vector &x, Workspace &workspace) const;

    /** A multiple of that, from the interpolant's gradient, which must be steep along `axis`. */
    Vector
    normal(const Vector &x, const Vector &guess, unsigned int axis, Workspace &workspace) const;

    /** Moves the roots of the interpolant to those of the function. False if that is too slow. */
    bool
    polish(LineBatch &batch, unsigned int axis, Workspace &workspace) const;

    /** Fits the interpolant at the first call for a cell. */
    bool
    is_interpolated(Workspace &workspace) const;

    Box cell{};
    mutable Interpolant interpolant;
    mutable std::optional<bool> fits;
  };
} // namespace isoquad::internal

#endif
