#ifndef isoquad_input_image_formats_h
#define isoquad_input_image_formats_h

#include "input/binary.h"
#include "input/image/sample_type.h"
#include "shape/image/scan.h"

namespace isoquad::internal
{
  /** A scan whose header has been read. */
  struct ImageFile
  {
    /** Takes the samples of a block in one row, in this machine's byte order. */
    using RowSink = std::function<void(const char *)>;

    ScanGrid grid;
    SampleType type;
    /** They take a sample to its grey value. */
    double slope = 1, intercept = 0;
    /** Gives the rows of a block in order. */
    std::function<void(const GridBlock &, const RowSink &)> read;
    /** The other files that it reads. */
    std::vector<std::string> data_files;
  };

  /** Where the samples lie one after another, with the first index running fastest. */
  struct PlainData
  {
    std::string path;
    /** The first byte of the data in the file. */
    std::uint64_t start = 0;
    bool is_compressed = false;
    /** The bytes before the first sample, after inflating. Nothing if the samples end the file. */
    std::optional<std::uint64_t> skip = 0;
    bool is_big_endian = false;
  };

  /** Sets `read`, for a file whose sizes and type are known. Throws unless the data can have that
   * size. */
  void
  attach_data(ImageFile &file, const PlainData &data);

  /** The same for data in another file than the header, which gives their path. */
  void
  attach_data_file(ImageFile &file, const std::string &header_path, PlainData data);

  /** Sets the dimension and the sizes. Further axes must have one sample. */
  void
  set_sizes(ScanGrid &grid, const std::vector<double> &sizes);

  /** 1 or 2 by the size of a header that starts with these bytes, and otherwise 0. */
  inline unsigned int
  nifti_version(const std::string &head)
  {
    for (const bool is_big_endian : {false, true})
      if (const auto size = head.size() < 4 ? 0 : load<std::uint32_t>(head.data(), is_big_endian);
          size == 348 || size == 540)
        return size == 348 ? 1 : 2;
    return 0;
  }

  // Each of these throws an InputError that does not name the file.

  ImageFile
  open_nifti(const std::string &path, bool is_compressed);

  ImageFile
  open_nrrd(const std::string &path);

  ImageFile
  open_meta_image(const std::string &path);

  ImageFile
  open_tiff(const std::string &path);

  ImageFile
  open_png(const std::string &path);
} // namespace isoquad::internal

#endif
