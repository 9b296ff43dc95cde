#ifndef isoquad_sources_image_scan_h
#define isoquad_sources_image_scan_h

#include "sources/image/scan_grid.h"
#include "sources/spline/tensor_spline.h"
#include "tree/shape_tree.h"

namespace isoquad::internal
{
  /** How the samples of a scan become a level set. */
  struct ScanRecipe
  {
    /** The domain is above it, or where the samples have it if it is a label. */
    double level = 0;
    bool is_label = false;
    unsigned int degree = 1;
    /** If set, the samples are the coefficients of the spline, and not its values. */
    bool smooth = false;
    /** The part of space that is needed, unless all is. */
    std::optional<Box> window;
    /** If set, the first samples are repeated after the last. */
    bool is_periodic = false;
  };

  /** A block of a grid. */
  struct GridBlock
  {
    GridIndex first{}, counts = {1, 1, 1};
  };

  /** Gives the samples of a block, with their scaling. */
  using SampleSource = std::function<Samples(const GridBlock &)>;

  struct Scan
  {
    /** The scan as a level set in real space. */
    TreePointer
    model() const;

    ScanGrid grid;
    /** The level set in the frame of the grid. Within a window it is the same function as without.
     */
    std::shared_ptr<const TensorSpline> spline;
    /** The range of the grey values that were read. */
    Interval range;
  };

  /** Builds the scan of a settled grid. Throws an InputError on samples that are infinite, and
   * without a window on a level that they do not reach. */
  Scan
  make_scan(const ScanGrid &grid, const ScanRecipe &recipe, const SampleSource &read);
} // namespace isoquad::internal

#endif
