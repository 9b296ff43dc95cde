#ifndef isoquad_io_image_image_file_h
#define isoquad_io_image_image_file_h

#include "io/image/formats.h"

namespace isoquad::internal
{
  /** What a file does not tell, or tells wrongly. */
  struct ImageHints
  {
    /** If not empty, the file is raw data with these sizes. */
    std::vector<double> raw_shape;
    /** It may end in "be" for big-endian samples. */
    std::string raw_type = "uint8";
    /** The bytes before the first sample. */
    std::uint64_t raw_offset = 0;
    /** If not empty, it replaces the file's: one for all axes, or one for each. */
    std::vector<double> spacing;
    /** Which channel, time or layer of labels, from 0. It may be left out if all are equal. */
    std::optional<std::size_t> layer = std::nullopt;
  };

  /**
   * Reads the header of a file, whose content tells its format, or those of a folder of slices. The
   * grid is settled. If `dim` is not 0, it must be the scan's. Errors are InputErrors that name the
   * file.
   */
  ImageFile
  open_image(const std::string &path, unsigned int dim, const ImageHints &hints);

  /** The shape, the spacing, the unit and the range of a scan that was read from the file. */
  std::string
  describe(const ImageFile &file, const Scan &scan);

  /** Reads the samples of the file that was opened under this path. */
  Scan
  read_scan(const std::string &path, const ImageFile &file, const ScanRecipe &recipe);
} // namespace isoquad::internal

#endif
