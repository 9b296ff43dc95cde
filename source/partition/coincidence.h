#ifndef isoquad_partition_coincidence_h
#define isoquad_partition_coincidence_h

#include "partition/cut.h"

// Whether two surfaces are one within rounding. Samples suggest it, and Taylor models prove it.

namespace isoquad::internal
{
  enum class Agreement
  {
    differ,
    /** The two are proved to be one within rounding. */
    agree,
    /** The two agree at many points, and nothing suggests a feature between those. That is no
       proof. */
    seem_to_agree,
    /** The two agree at some points, but a smaller box is needed to tell. */
    unsure
  };

  /** The points middle + t[0] * sides[0] + ..., for t in [-1, 1]^3. */
  struct Parallelepiped
  {
    Vector middle;
    std::array<Vector, n_axes> sides;
  };

  Parallelepiped
  as_parallelepiped(const Box &box);

  /** What a Taylor model proves of a function on a patch. */
  enum class Gap
  {
    unknown,
    rounding,
    negative,
    positive
  };

  /** How far a member is from zero on a patch, less a multiple of `other` if that is given. */
  Gap
  gap_on(const Parallelepiped &patch,
         const Member &member,
         const Member *other,
         Workspace &workspace);

  /** Whether the member may vary faster than samples on the box would show. */
  bool
  may_hide_feature(const Member &member, const Box &box, Workspace &workspace);

  /** Compares the zero sets of two members that are graphs on the box. */
  Agreement
  compare_zero_sets(const Member &first,
                    const Member &second,
                    const Box &box,
                    Workspace &workspace);

  /** Compares the zero set of a member with a box that is a face. */
  Agreement
  compare_with_face(const Member &member,
                    const Box &face,
                    const Reach &reach,
                    Workspace &workspace);
} // namespace isoquad::internal

#endif
