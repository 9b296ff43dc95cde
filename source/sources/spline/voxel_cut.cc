#include "sources/spline/voxel_cut.h"

#include "region/shifted_region.h"
#include "sources/spline/voxel_pieces.h"

namespace isoquad::internal
{
  namespace
  {
    /** A box that holds more voxels than this is split, which keeps their values in the cache. */
    constexpr std::size_t most_swept_voxels = 512;

    /** A voxel whose boundary is no tame graph has rules of low order, so it is split while it
     * spans more of its cell than this. */
    constexpr double widest_wild_voxel = 0.3;
  } // namespace

  OwnCut::Judgement
  VoxelCut::judge(const Place &place,
                  const Surface &surface,
                  const bool only_locates,
                  Workspace &workspace)
  {
    judged = &place;
    if (place.simplex != nullptr || !block.place(*place.region, surface, place.box, place.margin))
      return {};
    if (const std::optional<Seam> seam = block.seam(most_swept_voxels))
      return {{},
              surface.range(inflated(place.box, place.reach), workspace).excludes_zero()
                ? std::nullopt
                : seam};
    if (!block.fill(0))
      return {};
    if (const std::optional<bool> inside = block.constant())
      return {*inside ? Location::inside : Location::outside};

    const unsigned int axis = place.cell->longest_axis(place.box, place.cell->axes);
    bool is_wild = false;
    if (!only_locates &&
        place.cell->relative_width(place.box, axis) >
          widest_wild_voxel * static_cast<double>(block.counts[axis]) &&
        can_split(place.box[axis]))
      block.for_each_voxel([&](const GridIndex &first, const std::size_t index) {
        is_wild =
          is_wild || (block.signs_at(index) % 255 != 0 && !block.voxel(first).slant().turns_little);
      });
    if (is_wild)
      return {{}, block.counts[axis] > 1 ? block.seam(1) : Seam{axis, place.box[axis].center()}};
    return {Location::cut, {}, true};
  }

  OwnCut::Topology
  VoxelCut::find_pieces(const Term &region, const Box &box, bool, ShiftedRegion &shifted)
  {
    const Surface *const surface = sole_surface(region);
    if (surface == nullptr || !shifted.shifts->of(*surface).is_zero() ||
        !block.place(region, *surface, box, shifted.margin))
      return {};
    if (const std::optional<Seam> seam = block.seam(VoxelPieces::most_voxels))
      return {nullptr, seam};
    return {block.fill(VoxelPieces::lift) ? std::make_shared<const VoxelPieces>(block) : nullptr};
  }
} // namespace isoquad::internal
