#ifndef isoquad_partition_plane_bundle_h
#define isoquad_partition_plane_bundle_h

#include "partition/member.h"

namespace isoquad::internal
{
  /** From this many planes on, clipping a box is faster than sweeping it. */
  constexpr std::size_t fewest_clipped_planes = 7;

  /** A box or a simplex that many planes cut, and nothing else. It is clipped into convex pieces,
   * and those into simplices. */
  class PlaneBundle : public OwnCut
  {
  public:
    /** Whether the region is such a bundle, in general position: no plane lies within rounding of
     * another, or of a face. */
    bool
    find(const Place &cut, LocalRegion<Member> &local, Workspace &workspace);

    void
    append_rule(const LineRule &line, Workspace &, Rule &rule) override;

  private:
    const Place *place = nullptr;
    std::vector<Member> planes;
  };
} // namespace isoquad::internal

#endif
