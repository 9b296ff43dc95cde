#ifndef isoquad_derivatives_crossing_curve_h
#define isoquad_derivatives_crossing_curve_h

#include "derivatives/edge_region.h"

namespace isoquad::internal
{
  /**
   * The curve on which two surfaces are both zero, within a box on which it is proved to be a graph
   * over one axis. In 2D it is a point, and that axis is the pinned one.
   *
   * On each slice across the axis, a step of Newton's method with one fixed matrix is a
   * contraction, and stays one if its result is clamped to the box. Its fixed point is the curve's
   * point where the slice has one. Elsewhere the step leads out of the box, so walls can be tested
   * with it.
   */
  class CrossingCurve
  {
  public:
    /** Nothing without that proof. */
    static std::optional<CrossingCurve>
    prove(const OpenSurface &first,
          const OpenSurface &second,
          const Box &box,
          unsigned int dim,
          double slack,
          Workspace &workspace);

    struct Point
    {
      /** The fixed point, and where the step leads from it. */
      Vector x, target;
      /** The unit tangent, rising along the axis. */
      Vector tangent;
    };

    Point
    at(double t) const;

    /** What a search for breaks has met. */
    struct Findings
    {
      /** False if some may be missing. */
      bool is_complete = true;
      /** Set if the surface is zero at a place that is no break. */
      bool touches = false;
    };

    /** Appends the places in `range` at which a third surface changes its sign along the curve. For
     * a wall, the range may hold slices without a point of the curve. */
    Findings
    add_breaks(const OpenSurface &other,
               bool is_wall,
               Interval range,
               std::vector<double> &breaks) const;

    unsigned int axis = 0;
    /** Points of the curve may be off by this much. */
    double slack = 0;

  private:
    class Search;

    /** The derivatives of `target` along the axis, given a bound on them and the gradients on
     * `part`. */
    Slopes
    slopes_on(const Box &part,
              const std::array<Slopes, 2> &gradients,
              Slopes bound,
              bool may_be_clamped) const;

    /** The derivative of the step's coordinate i along axis j. */
    Interval
    step_slope(const std::array<Slopes, 2> &gradients, unsigned int i, unsigned int j) const;

    /** Whether a surface stays within rounding of zero on a stretch that lies in the box. */
    bool
    runs_in(const OpenSurface &other, Interval range) const;

    std::array<const OpenSurface *, 2> pair{};
    Box box{};
    /** The other two axes. */
    std::array<unsigned int, 2> across{};
    /** The step's matrix, by rows. */
    std::array<std::array<double, 2>, 2> inverse{};
    Slopes slopes{};
    Workspace *workspace = nullptr;
  };
} // namespace isoquad::internal

#endif
