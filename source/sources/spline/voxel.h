#ifndef isoquad_sources_spline_voxel_h
#define isoquad_sources_spline_voxel_h

#include "arithmetic/clip.h"

#include <optional>

namespace isoquad::internal
{
  /** A box with a function that is linear along each axis. No value at a corner is zero. */
  struct Voxel
  {
    /** The gradient at a point of the unit box, but in the lengths of the voxel. */
    Vector
    gradient(const Vector &t) const
    {
      const auto mix = [](const double a, const double b, const double share) {
        return (1 - share) * a + share * b;
      };
      const auto slope = [&](const unsigned int own, const unsigned int u, const unsigned int v) {
        const auto rise = [&](const unsigned int index) {
          return values[index | 1U << own] - values[index];
        };
        return scales[own] * mix(mix(rise(0), rise(1U << u), t[u]),
                                 mix(rise(1U << v), rise(1U << u | 1U << v), t[u]), t[v]);
      };
      return {slope(0, 1, 2), slope(1, 0, 2), slope(2, 0, 1)};
    }

    /** How well its boundary is a graph along each axis. */
    struct Slant
    {
      /** The best first, and the pinned ones last. */
      std::array<unsigned int, n_axes> axes;
      /** Whether the first is steep and even enough to serve alone. */
      bool turns_little;
    };

    /** Judged where the boundary crosses its edges. That affects the accuracy of a rule only. */
    Slant
    slant() const;

    /** The values at the corners, in the order of corner(). Across a pinned axis the lower ones
     * count, and the upper ones give the slope. */
    std::array<double, 8> values;
    Vector origin, widths;
    /** The inverses of the widths, or 0 along an axis that space lacks. */
    Vector scales;
    Axes axes;
  };

  inline bool
  differ_in_sign(const double a, const double b)
  {
    return (a < 0) != (b < 0);
  }
} // namespace isoquad::internal

#endif
