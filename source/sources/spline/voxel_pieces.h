#ifndef isoquad_sources_spline_voxel_pieces_h
#define isoquad_sources_spline_voxel_pieces_h

#include "region/box_pieces.h"
#include "sources/spline/voxel_block.h"

namespace isoquad::internal
{
  /**
   * The topology of a block of voxels. A multilinear function has no inner extremum, so each piece
   * holds a vertex. Vertices are joined along edges, over the saddles of faces, and through tunnels
   * within voxels. The samples are raised by a few hundred rounding errors, so that a saddle at the
   * level is outside.
   */
  class VoxelPieces : public BoxPieces
  {
  public:
    /** The most voxels of a block, whose vertices can then be numbered in 16 bits. */
    static constexpr std::size_t most_voxels = 12000;
    static constexpr double lift = 0x1p-44;

    /** Finds the pieces of a filled block. */
    explicit VoxelPieces(const VoxelBlock &filled);

    std::size_t
    patch_at(const Vector &x, bool inside) const override;

  private:
    void
    make_patches(const VoxelBlock &filled, const std::vector<std::size_t> &classes);

    /** Without its values, which are read again where a voxel holds two pieces of one side. */
    VoxelBlock block;
    /** The patch of each vertex. */
    std::vector<std::uint16_t> labels;
  };
} // namespace isoquad::internal

#endif
