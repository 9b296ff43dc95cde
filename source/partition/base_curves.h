#ifndef isoquad_partition_base_curves_h
#define isoquad_partition_base_curves_h

#include "partition/trace.h"

// The curves in the base of a column at which its rule must break.

namespace isoquad::internal
{
  /** What an enclosure shows of a curve on a part of the base. */
  enum class CurveState
  {
    open,
    negative,
    positive,
    /** The curve's function is nothing but rounding there, or its surface is not in the column. */
    gone
  };

  /** A trace as a curve in the base. */
  struct TraceCurve
  {
    unsigned int member, side;
    /** The slopes of the function whose zero set the curve is. */
    Slopes slopes;
    bool is_tangled;
  };

  /** An edge as a curve in the base. Its function is the second member on the zero set of the
   * first. */
  struct EdgeCurve : Edge
  {
    Slopes slopes;
    /** The slopes of the first member on `box`. */
    Slopes first_slopes;
  };

  /** How well a curve suits the middle direction of a column. */
  struct Fit
  {
    /** Whether the curve crosses each middle line at most once, and at an angle that varies
     * moderately. */
    bool
    is_graph(const double variation) const
    {
      return is_constant || (rise > 0 && spread <= variation * rise);
    }

    /** A constant direction ranks just under a perfect graph. */
    double
    score() const
    {
      return is_constant ? 0.99 : rise / steepest;
    }

    /** The least slope along the middle direction, and the largest along either. */
    double rise, steepest;
    double spread;
    bool is_constant;
  };

  template <typename Column>
  Fit
  fit_of(const Column &column, const Slopes &slopes, const unsigned int side)
  {
    const auto middle = column.along_middle(side), outer = column.along_outer(side, 0);
    const Interval across = slope_along(slopes, middle), lengthwise = slope_along(slopes, outer);
    const double u = column.unit(middle), v = column.unit(outer);
    return {across.mignitude() * u, std::max(across.magnitude() * u, lengthwise.magnitude() * v),
            std::max(across.width() * u, lengthwise.width() * v), across.is_zero()};
  }

  template <typename Column>
  Fit
  fit_of(const Column &column, const TraceCurve &trace)
  {
    return fit_of(column, trace.slopes, trace.side);
  }

  /** The search for an edge may be held at the top, so the edge must suit that too. */
  template <typename Column>
  Fit
  fit_of(const Column &column, const EdgeCurve &edge)
  {
    const Fit bottom = fit_of(column, edge.slopes, 0);
    return bottom.is_constant || fit_of(column, edge.slopes, 1).rise > 0
             ? bottom
             : Fit{0, 1, infinity, false};
  }

  /** How many times more slowly a rule converges along a trace whose slopes have this variation,
   * than on a surface with these slopes. */
  inline double
  slowness_of(const Slopes &slopes, const double variation_of_trace)
  {
    const auto digits = [](const double variation) {
      // Below it a rule has all its digits anyway.
      constexpr double least_variation = 1e-5;
      return -std::log(std::clamp(variation / 4, least_variation, 0.5));
    };
    return digits(2 * longest_side(slopes) / magnitude(slopes)) / digits(variation_of_trace);
  }

  /** Whether some middle direction suits the curve. */
  template <typename Column, typename Curve>
  bool
  is_graph(Column column, const Curve &curve, const double variation)
  {
    for (unsigned int turn = 0; turn < Column::n_turns; ++turn, column.turn())
      if (fit_of(column, curve).is_graph(variation))
        return true;
    return false;
  }

  /** Encloses the curves in the base of a column, for one task. */
  class BaseCurves
  {
  public:
    BaseCurves(const Cut &cut, const LineTask &task, const double variation, Workspace &workspace)
      : cut(cut)
      , task(task)
      , variation(variation)
      , workspace(workspace)
    {
    }

    template <typename Column>
    Trace
    trace(const Column &column, const unsigned int member, const unsigned int side) const
    {
      return {cut, member, has(task.walls, member) ? 0 : task.owner(member) * column.reach[side],
              workspace};
    }

    /** Narrows what is known of the curve to this column. */
    template <typename Column>
    CurveState
    refine(const Column &column, TraceCurve &curve) const;

    template <typename Column>
    CurveState
    refine(const Column &column, EdgeCurve &curve) const;

    /** Whether the corners of the base lie on both sides of the curve. */
    template <typename Column>
    bool
    parts_corners(const Column &column, const TraceCurve &curve) const
    {
      Batch &batch = workspace.batch;
      batch.size = 0;
      for (const BasePoint &p : column.base_corners())
        batch.set_point(batch.size++, column.on_face(p, curve.side));
      const auto [below, above] = sure_signs(cut.members[curve.member], batch, workspace);
      return below.any() && above.any();
    }

    /** For an edge that is only estimated. */
    template <typename Column>
    bool
    parts_corners(const Column &column, const EdgeCurve &curve) const;

    struct Search
    {
      /** `open` if the curve is there, or if nothing could be proved. */
      CurveState state;
      bool gave_up;
      /** Whether it gave up with much of the base in doubt. */
      bool is_crowded;
      /** Where two surfaces are within rounding of each other. */
      double contact_area;
    };

    /** Looks closer at a curve that is no graph. If a surface only comes near a face or another
     * surface, that spares the rule all splits. */
    template <typename Column, typename Curve>
    Search
    search(const Column &column, const Curve &curve) const;

    const Cut &cut;
    const LineTask task;
    const double variation;
    Workspace &workspace;
  };
} // namespace isoquad::internal

#endif
