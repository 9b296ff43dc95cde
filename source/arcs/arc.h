#ifndef isoquad_arcs_arc_h
#define isoquad_arcs_arc_h

#include "region/cell.h"

// The 2D Bézier cell of Yang, Qarariyah, Kang and Deng: a box that the boundary crosses as one arc.
namespace isoquad::internal
{
  /** A level set in the plane, as the arc's construction sees it. */
  struct PlaneCurve
  {
    const Surface *surface;
    /** -1 if the inside is the positive side. */
    double sign;
    /** A boundary this near to an edge lies on it, and belongs to the box on its inside. */
    double reach;
    Workspace *workspace;

    /** Negative inside. */
    Sample
    at(const Vector &x) const;
  };

  /** A quadratic Bézier curve across a box, with the inside on its left. */
  struct Arc
  {
    Vector
    at(double t) const;
    Vector
    tangent(double t) const;
    double
    length() const;

    std::array<Vector, 3> control;
    /** The axis along which it is monotone. */
    unsigned int axis;
    /** Whether the box is inside before the arc begins along that axis, and after it ends. */
    std::array<bool, 2> inside_beyond;
    /** The largest Sampson distance |f| / |grad f| at t = 1/4, 1/2 and 3/4. */
    double distance;
    /** The width of the box around a singular end within which nothing is proved, or 0. */
    double blind_width;
    Tag tag;
  };

  struct ArcRequest
  {
    bool straight;
    /** If false, the signs at the corners are trusted. */
    bool prove;
    /** The corner of the box that is a singular point, if any. */
    std::optional<unsigned int> singular_corner;
    /** The width of the box on whose rim that point is blown up, as a share of the whole box. */
    double blow_up_scale;
  };

  struct ArcSearch
  {
    std::optional<Arc> arc;
    /** Set if the sign is the same all round the box: whether it is inside. */
    std::optional<bool> rim_is_inside;
    /** Set if that sign is proved for all but a tiny box at the singular corner: that box. */
    std::optional<Box> blind;
  };

  /**
   * Fits a curve if the boundary is one arc: it crosses the rim twice, and some direction has a
   * positive slope wherever f may vanish, which rules out a closed loop beside the arc.
   */
  ArcSearch
  find_arc(const PlaneCurve &curve, const Box &box, const ArcRequest &request);
} // namespace isoquad::internal

#endif
