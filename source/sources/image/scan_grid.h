#ifndef isoquad_sources_image_scan_grid_h
#define isoquad_sources_image_scan_grid_h

#include "region/motion.h"
#include "sources/spline/samples.h"

namespace isoquad::internal
{
  /** Where the samples of a scan lie: at `origin` plus each index times the step of its axis. */
  struct ScanGrid
  {
    /** The most samples a side. */
    static constexpr std::size_t longest = std::size_t{1} << 24U;

    /**
     * Drops a last axis of one sample, and makes steps that are nearly perpendicular exactly so.
     * Throws an InputError if the grid is empty or has no extent.
     */
    void
    settle();

    /** Whether the axes of the scan are those of space, with their directions. */
    bool
    is_upright() const;

    /** The distance between samples along an axis of the scan's own frame. It leaves out what the
     * earlier axes can reach, so that the frame keeps volumes. */
    double
    spacing(unsigned int axis) const;

    /** The coordinate along an axis of the scan's own frame, where the index may be fractional. */
    double
    position(unsigned int axis, double index) const;

    /** The box from the first sample to the last, in the frame of the grid. */
    Box
    domain() const;

    /** The motion from the frame of the grid to real space. */
    Motion
    motion() const;

    unsigned int dim = 0;
    GridIndex sizes = {1, 1, 1};
    Vector origin{};
    std::array<Vector, n_axes> steps = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  };
} // namespace isoquad::internal

#endif
