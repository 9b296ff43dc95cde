#ifndef isoquad_sources_spline_voxel_block_h
#define isoquad_sources_spline_voxel_block_h

#include "region/surface.h"
#include "sources/spline/tensor_spline.h"
#include "sources/spline/voxel.h"

namespace isoquad::internal
{
  /** The voxels of a multilinear spline within a box, in the coordinates of its cell. Those at its
   * faces are cut off there. */
  class VoxelBlock
  {
  public:
    /** Places the block in a box, for a region whose only surface is that of a multilinear spline.
     * False unless its voxels follow the axes of the box. `margin` is how far rounding may have
     * moved that. */
    bool
    place(const Term &region, const Surface &surface, const Box &box, const Vector &margin);

    /** Where to split, if it has more voxels than that. */
    std::optional<Seam>
    seam(std::size_t most_voxels) const;

    /**
     * Reads the values, which are negative in the region and never zero. Each sample is first
     * raised by `lift` times its size. False if a sample that is no scan's lies at the level.
     */
    bool
    fill(double lift);

    std::size_t
    index_of(const GridIndex &vertex) const
    {
      return vertex[0] * strides[0] + vertex[1] * strides[1] + vertex[2] * strides[2];
    }

    /** The corners of a voxel that are negative, as bits. Across a pinned axis they repeat. */
    unsigned int
    signs_at(const std::size_t index) const
    {
      unsigned int signs = 0;
      for (unsigned int c = 0; c < 8; ++c)
        signs |= values[index + offsets[c & axes]] < 0 ? 1U << c : 0;
      return signs;
    }

    Voxel
    voxel(const GridIndex &first) const;

    /** Frees their memory. Single voxels can still be read. */
    void
    forget_values()
    {
      values = std::vector<double>();
      scratch = std::vector<double>();
    }

    Voxel
    read_voxel(const GridIndex &first, double lift) const;

    /** Calls `visit(first corner, its index)` for each voxel. */
    template <typename Visit>
    void
    for_each_voxel(const Visit &visit) const
    {
      for (std::size_t k = 0; k < counts[2]; ++k)
        for (std::size_t j = 0; j < counts[1]; ++j)
          for (std::size_t i = 0; i < counts[0]; ++i)
            visit(GridIndex{i, j, k}, index_of({i, j, k}));
    }

    /** Whether the region holds all of the box or none of it. Nothing if it cuts it. */
    std::optional<bool>
    constant() const;

    /** The voxels along each axis; 1 along a pinned one. */
    GridIndex counts{};
    /** The coordinates of their ends. A pinned axis of space has a second one, for the slope across
     * it. */
    std::array<std::vector<double>, n_axes> lines;
    std::vector<double> values;
    GridIndex strides{};
    /** The steps from the index of a voxel's first corner to those of all. */
    std::array<std::size_t, 8> offsets{};
    Axes axes = 0;
    Tag tag = 0;

  private:
    /** A coordinate of the box as one of the spline. */
    struct Course
    {
      unsigned int axis;
      double factor;
      /** The first span that it meets, and where in that and in the last it ends. */
      std::size_t first;
      std::array<double, 2> ends;
      /** The rounding error of those shares. */
      double slack;
    };

    void
    follow(unsigned int axis, Interval range, double at_center, double slack);
    void
    cut_off(unsigned int axis, bool snaps);

    const TensorSpline *spline = nullptr;
    std::array<Course, n_axes> courses{};
    bool is_negated = false;
    std::vector<double> scratch;
  };
} // namespace isoquad::internal

#endif
