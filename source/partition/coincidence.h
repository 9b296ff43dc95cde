#ifndef isoquad_partition_coincidence_h
#define isoquad_partition_coincidence_h

#include "partition/cut.h"

// Whether two surfaces are one within rounding. No enclosure of finite precision can show that, so
// samples decide, and they count only where neither function can hide a feature between them.
namespace isoquad::internal
{
  enum class Agreement
  {
    differ,
    agree,
    unsure
  };

  /** For the zero sets of two members that are graphs on the box. */
  Agreement
  compare_zero_sets(const OpenBranch &first,
                    const OpenBranch &second,
                    const Box &box,
                    Workspace &workspace);

  /** For the zero set of a member, and a box that is a face. */
  Agreement
  compare_with_face(const OpenBranch &member,
                    const Box &face,
                    const Reach &reach,
                    Workspace &workspace);
} // namespace isoquad::internal

#endif
