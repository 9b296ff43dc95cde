#ifndef isoquad_sources_spline_voxel_rule_h
#define isoquad_sources_spline_voxel_rule_h

#include "region/own_cut.h"
#include "rule/rule.h"
#include "sources/spline/voxel_block.h"

namespace isoquad::internal
{
  /**
   * The rules of a box that only a multilinear spline cuts. Along each axis of a voxel the function
   * is linear, so all roots and all breaks of the base have closed forms. Every piece gets points,
   * also at a saddle.
   */
  class VoxelRule
  {
  public:
    void
    append(const Place &place, const VoxelBlock &filled, const LineRule &line, Rule &rule);

  private:
    /** What one sweep of a voxel is for. */
    struct Task
    {
      unsigned int height, middle, outer;
      bool has_volume;
      /** Set if the surface is shared out among the sweeps along all axes. */
      bool is_shared;
    };

    void
    add_cut(const Voxel &voxel);
    void
    sweep(const Voxel &voxel, const Task &task);
    /** `ends` has the values at the corners of the slice, by middle and height. */
    void
    sweep_slice(const Voxel &voxel,
                const Task &task,
                double outer,
                const std::array<double, 4> &ends,
                double weight);
    void
    add_full(const GridIndex &first);

    const Place *cut = nullptr;
    const VoxelBlock *voxels = nullptr;
    Rule *rule = nullptr;
    /** The 1D rules: as given, along the lines of a cut voxel, and on its base. */
    const LineRule *given = nullptr, *upward = nullptr, *across = nullptr;
    PieceId piece = 0;
    std::vector<GridIndex> cut_voxels;
    /** How many of those each swept one stands for. */
    unsigned int stride = 1;
    /** By the index of each voxel: 1 outside, 2 inside, and 0 if it is cut or done. */
    std::vector<std::uint8_t> sides;
  };
} // namespace isoquad::internal

#endif
