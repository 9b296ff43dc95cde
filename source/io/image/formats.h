#ifndef isoquad_io_image_formats_h
#define isoquad_io_image_formats_h

#include "io/text/byte_stream.h"
#include "sources/image/scan.h"

#include <functional>

namespace isoquad::internal
{
  /** How a file stores one sample. */
  struct SampleType
  {
    enum Kind
    {
      unsigned_integer,
      signed_integer,
      floating_point
    };

    /** A name such as "uint16" or "float32". */
    std::string
    name() const
    {
      return std::array{"uint", "int", "float"}[kind] + std::to_string(8 * bytes);
    }

    /** The type with such a name as "uint16", or with one of MetaImage, in any letter case. Throws
     * an InputError on any other. */
    static SampleType
    named(const std::string &name);

    Kind kind = unsigned_integer;
    std::size_t bytes = 1;
  };

  /** A scan whose header has been read. */
  struct ImageFile
  {
    /** Takes the samples of a block in one row, in this machine's byte order: the first, and the
     * bytes from each to the next. */
    using RowSink = std::function<void(const char *, std::size_t)>;

    ScanGrid grid;
    SampleType type;
    /** The number of channels, times and layers of labels, each of which is a scan. */
    std::size_t n_layers = 1;
    /** The one that the user has chosen. */
    std::optional<std::size_t> layer;
    /** The linear map from a sample to its grey value. */
    double slope = 1, intercept = 0;
    /** The unit of lengths; empty if the file states none. */
    std::string unit;
    /** Whether the file gives the size of a pixel, but not the distance of slices. */
    bool lacks_slice_distance = false;
    /** Gives the rows of a block of one layer in order. */
    std::function<void(const GridBlock &, std::size_t, const RowSink &)> read;
    /** The other files that it reads. */
    std::vector<std::string> data_files;
  };

  /** Samples that lie one after another, with the first index running fastest. */
  struct PlainData
  {
    std::string path;
    /** The first byte of the data in the file. */
    std::uint64_t start = 0;
    bool is_compressed = false;
    /** The bytes before the first sample, after inflating. Nothing if the samples end the file. */
    std::optional<std::uint64_t> skip = 0;
    bool is_big_endian = false;
    /** Whether the layers of a sample lie together. Otherwise each layer follows the one before. */
    bool is_interleaved = false;
    /** Whether other things may follow them in the file. */
    bool has_trailer = false;
  };

  /** Sets `read`, for a file whose sizes and type are known. Throws unless the data can have that
   * size. */
  void
  attach_data(ImageFile &file, PlainData data);

  /** Does that for data in another file than the header, which gives their path. */
  void
  attach_data_file(ImageFile &file, const std::string &header_path, PlainData data);

  /** Gives the rows of a block of one layer, from plain data that `samples_at(first, n)` fetches in
   * rising order. */
  void
  read_rows(const ImageFile &file,
            bool is_interleaved,
            const GridBlock &block,
            std::size_t layer,
            const std::function<const char *(std::uint64_t, std::size_t)> &samples_at,
            const ImageFile::RowSink &take);

  /** Sets the dimension and the sizes. Further axes are layers. */
  void
  set_sizes(ImageFile &file, const std::vector<double> &sizes);

  /** Sets the unit to that of the first axis, and converts the others, which may be empty, to it.
   */
  void
  set_units(ImageFile &file, const std::array<std::string, n_axes> &units);

  /** 1 or 2 by the size of a header that starts with these bytes, and otherwise 0. */
  unsigned int
  nifti_version(const std::string &head);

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

  /** The files of one series, in any order. Those that hold no picture are passed over. */
  ImageFile
  open_dicom(const std::vector<std::string> &paths);

  /** One scan of files that each hold a slice, in order, and name their own path as their data
   * file. */
  ImageFile
  stack_slices(const std::vector<ImageFile> &slices);

  /** One scan whose slices are the layers of a 2D file. */
  ImageFile
  stack_layers(const ImageFile &file, const std::string &path);

  /** Without a layer, all must be equal, as the three channels of a grey picture are. */
  Samples
  read_samples(const ImageFile &file, const GridBlock &block, std::optional<std::size_t> layer);

  /** The letters and the lengths of the axes that the pages of a TIFF file make up, the fastest
   * first. 'Z' is that of the slices, and the others are layers. */
  using PageAxes = std::vector<std::pair<char, double>>;

  /** The program whose layout the description in a TIFF file has. */
  enum class TiffWriter : std::uint8_t
  {
    other,
    imagej,
    ome,
    tifffile
  };

  TiffWriter
  writer_of(const std::string &description);

  /** Whether the description gives the unit of the file's resolution. */
  bool
  states_unit(const std::string &description);

  /** Reads what ImageJ, OME and tifffile write into a TIFF file, and sets the spacing, the place,
   * the unit and the scaling. Empty if it states no axes. */
  PageAxes
  read_tiff_description(const std::string &description, ImageFile &file);
} // namespace isoquad::internal

#endif
