#ifndef isoquad_sources_spline_voxel_cut_h
#define isoquad_sources_spline_voxel_cut_h

#include "sources/spline/voxel_rule.h"

namespace isoquad::internal
{
  /** A box that only a multilinear spline cuts. It declines unless the voxels follow the axes of
   * the box. */
  class VoxelCut : public OwnCut
  {
  public:
    Judgement
    judge(const Place &place,
          const Surface &surface,
          bool only_locates,
          Workspace &workspace) override;

    void
    append_rule(const LineRule &line, Workspace &, Rule &rule) override
    {
      rules.append(*judged, block, line, rule);
    }

    Topology
    find_pieces(const Term &region, const Box &box, bool, ShiftedRegion &shifted) override;

  private:
    const Place *judged = nullptr;
    VoxelBlock block;
    VoxelRule rules;
  };
} // namespace isoquad::internal

#endif
