#ifndef isoquad_partition_member_h
#define isoquad_partition_member_h

#include "partition/thresholds.h"
#include "region/local_region.h"
#include "region/sign_table.h"

namespace isoquad::internal
{
  /** Values under this need precise_value() to have a reliable sign. `change` is what the function
   * may change by over the margin of the faces. */
  inline double
  guard_of(const double noise, const double change)
  {
    return 8 * noise + 4 * change;
  }

  /** The distance by which a root may be off, among coordinates of this size and faces of
   * this reach. */
  inline double
  root_error_of(const double size, const double reach)
  {
    return most_root_error * std::max(4 * epsilon * size, reach / 8);
  }

  /** An open surface of a box, with what the proofs and the rules need of it. */
  struct Member : OpenSurface
  {
    bool
    matters() const
    {
      return bounds[0] || bounds[1] || divides;
    }

    /** Whether it has kinks, and these values come within `rounding` of zero without clearly
     * passing it. */
    bool
    may_lie_flush(const Interval value, const double rounding) const
    {
      return !surface->is_smooth() && std::min(std::abs(value.lo), std::abs(value.hi)) <= rounding;
    }

    /** Whether its rounding errors are far above those of the coordinates. */
    bool
    cancels() const
    {
      return noise * per_root_error > steepest;
    }

    /** Whether its gradient is constant in the box, up to rounding. */
    bool
    is_flat() const
    {
      return longest_side(enclosure.gradient) <= 32 * epsilon * magnitude(enclosure.gradient);
    }

    /** Estimates the value at a point by a plane near the surface. */
    double
    estimate_at(const Vector &x) const
    {
      return at_anchor + dot(center(enclosure.gradient), difference(x, anchor));
    }

    /** The slope along a line, for each unit of length, below which rounding or a shift of the
     * boundary can move a root far. */
    double
    delicate_slope(const double shift) const
    {
      return (noise + shift * steepest) * per_root_error;
    }

    /** The largest slope along an axis. */
    double steepest;
    /** One over root_error_of(), and guard_of(). */
    double per_root_error, guard;
    /** A point, and roughly the value there, from which roots are guessed. */
    Vector anchor;
    double at_anchor;
    /** The axis over which its zero set is the flattest graph. */
    unsigned int axis;

    /** Whether the region can lie on its negative side, and on its positive side. */
    std::array<bool, 2> bounds;
    /** Set if rules must break at it, whether or not it bounds the region. */
    bool divides;
    /** The members whose crossing with it makes an edge of the region. */
    Signs partners;
  };

  /** The points of the batch at which the member is certain to be negative, and positive. */
  inline std::array<std::bitset<n_lanes>, 2>
  sure_signs(const Member &member, Batch &batch, Workspace &workspace)
  {
    member.surface->evaluate_values(batch, workspace);
    unsigned int below = 0, above = 0;
    for (unsigned int l = 0; l < batch.size; ++l)
      {
        below |= batch.value[l] < -4 * member.guard ? 1U << l : 0;
        above |= batch.value[l] > 4 * member.guard ? 1U << l : 0;
      }
    return {below, above};
  }
} // namespace isoquad::internal

#endif
