#ifndef isoquad_image_h
#define isoquad_image_h

#include <isoquad/level_set.h>

#include <deal.II/base/bounding_box.h>

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace isoquad
{
  /** How a scan is read. A scan is a grid of samples, and a voxel the box between neighbouring
   * ones. */
  template <int dim>
  struct ImageOptions
  {
    /** The domain is where the samples equal the threshold, as for one label of a segmented scan.
     * Its boundary runs halfway between samples. */
    bool is_label = false;

    /** Take the samples as the spline's coefficients, and not as its values. That smooths, and
     * never leaves their range. It needs a degree of 2 or more. */
    bool smooth = false;

    /** If set, only the samples that this box needs are kept. Within it the level set is the same,
     * and beyond it undefined. The threshold is then not checked against the data's range. */
    std::optional<dealii::BoundingBox<dim>> window;

    /** If set, it replaces the distances between samples that the file gives. Without either they
     * are 1. */
    std::optional<std::array<double, dim>> spacing;

    /** If set, the file is raw data with these numbers of samples. The first index runs fastest. */
    std::optional<std::array<unsigned int, dim>> raw_shape;

    /** The type of raw samples: int8, uint8 and so on up to uint64, float32 or float64. They are
     * little-endian unless it ends in "be". */
    std::string raw_type = "uint8";

    /** The bytes before the first raw sample. */
    std::uint64_t raw_offset = 0;

    /** Which channel, time or layer of labels of a file that has several, from 0. It may be left
     * out if all are equal. */
    std::optional<std::size_t> layer = std::nullopt;

    /** Repeats the first samples after the last along each axis, for a scan that is one period of a
     * medium. It takes no window. */
    bool is_periodic = false;
  };

  /** Where the samples of a scan lie. Its level set is defined from the first to the last. */
  template <int dim>
  struct ImageGrid
  {
    /** The samples along each of its axes. */
    std::array<unsigned int, dim> sizes = {};

    /** The place of the first sample. */
    dealii::Point<dim> origin;

    /** The step from a sample to the next along each axis of the scan. The axes may be mirrored,
     * rotated or sheared. */
    std::array<dealii::Tensor<1, dim>, dim> steps;

    /** The least box that holds the samples. */
    dealii::BoundingBox<dim> bounding_box;

    /** The unit of its lengths, such as "mm". Empty if the file states none. */
    std::string unit;

    /** The number of channels, times or layers of labels in the file. */
    std::size_t n_layers = 1;
  };

  /**
   * The domain where a scan is above a threshold. The value is the threshold less the spline
   * through the samples. A malformed file and a threshold outside the data's range get an
   * InputError.
   *
   * @param path A NIfTI, NRRD, MetaImage, DICOM, TIFF or PNG file, raw data, or a folder of slices.
   * @param threshold A grey value, after the file's scaling.
   * @param degree Of the spline in each variable. 1 is by far the fastest.
   * @param options Labels, smoothing, a window and the layout of raw data.
   */
  template <int dim>
  LevelSet<dim>
  read_image(const std::string &path,
             double threshold,
             unsigned int degree = 1,
             const ImageOptions<dim> &options = {});

  /** Reads the header only, so that a mesh can be made before its window is loaded. */
  template <int dim>
  ImageGrid<dim>
  read_image_grid(const std::string &path, const ImageOptions<dim> &options = {});
} // namespace isoquad

#endif
