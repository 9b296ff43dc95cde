#include <isoquad/exceptions.h>

#include "io/image/formats.h"

#ifdef ISOQUAD_WITH_NIFTI
#  include <nifti2_io.h>
#endif

#include <cstring>
#include <filesystem>

namespace isoquad::internal
{
  unsigned int
  nifti_version(const std::string &head)
  {
    for (const bool is_big_endian : {false, true})
      if (const auto size = head.size() < 4 ? 0 : load<std::uint32_t>(head.data(), is_big_endian);
          size == 348 || size == 540)
        return size == 348 ? 1 : 2;
    return 0;
  }
#ifdef ISOQUAD_WITH_NIFTI
  namespace
  {
    using NiftiImage = std::unique_ptr<nifti_image, decltype(&nifti_image_free)>;

    /** Converts a header of either version. The library would mend a bad shape in silence, or print
     * to the terminal, so that is checked first. */
    template <typename Header, typename Convert>
    NiftiImage
    convert_header(const std::string &bytes,
                   const Convert &convert,
                   ImageFile &file,
                   PlainData &data)
    {
      Header header{};
      if (bytes.size() < sizeof(header))
        throw InputError("Its header is cut off after " + std::to_string(bytes.size()) + " bytes.");
      std::memcpy(&header, bytes.data(), sizeof(header));
      const bool is_swapped = header.sizeof_hdr != sizeof(header);
      if (is_swapped)
        swap_nifti_header(&header, std::is_same_v<Header, nifti_1_header> ? 1 : 2);
      if (NIFTI_VERSION(header) == 0)
        throw InputError("Its header lacks the mark of NIfTI. Convert an Analyze file to NIfTI.");
      if (header.dim[0] < 1 || header.dim[0] > 7)
        throw InputError("Its header states " + std::to_string(header.dim[0]) + " axes.");
      set_sizes(file, std::vector<double>(header.dim + 1, header.dim + 1 + header.dim[0]));
      data.is_interleaved = header.datatype == DT_RGB24 && file.n_layers == 1;
      file.n_layers = data.is_interleaved ? 3 : file.n_layers;
      file.type =
        SampleType::named(data.is_interleaved ? "uint8" : nifti_datatype_string(header.datatype));
      const auto offset = static_cast<double>(header.vox_offset);
      if (!(offset >= 0 && offset < 0x1p53))
        throw InputError("Its data begin at the byte " + to_text(offset) + ".");
      data.is_big_endian = is_swapped != machine_is_big_endian;
      data.skip = std::max<std::uint64_t>(static_cast<std::uint64_t>(offset),
                                          NIFTI_ONEFILE(header) ? sizeof(header) + 4 : 0);
      if (!NIFTI_ONEFILE(header))
        data.path.clear();
      // The library would take 1 for a negative spacing.
      for (unsigned int i = 1; i <= n_axes && header.qform_code > 0; ++i)
        header.pixdim[i] = std::abs(header.pixdim[i]);
      NiftiImage image(convert(header, nullptr), nifti_image_free);
      if (!image)
        throw InputError("Its header is malformed.");
      return image;
    }
  } // namespace

  ImageFile
  open_nifti(const std::string &path, const bool is_compressed)
  {
    const std::string bytes = ByteStream(path, 0, is_compressed).read_text(sizeof(nifti_2_header));
    ImageFile file;
    PlainData data = {path, 0, is_compressed};
    const NiftiImage image =
      nifti_version(bytes) == 1
        ? convert_header<nifti_1_header>(bytes, nifti_convert_n1hdr2nim, file, data)
        : convert_header<nifti_2_header>(bytes, nifti_convert_n2hdr2nim, file, data);
    const nifti_dmat44 &map = image->sform_code > 0 ? image->sto_xyz : image->qto_xyz;
    for (unsigned int j = 0; j < n_axes; ++j)
      {
        file.grid.origin[j] = map.m[j][3];
        for (unsigned int i = 0; i < n_axes; ++i)
          file.grid.steps[i][j] = map.m[j][i];
      }
    file.unit = image->xyz_units != NIFTI_UNITS_UNKNOWN ? nifti_units_string(image->xyz_units) : "";
    if (image->scl_slope != 0)
      std::tie(file.slope, file.intercept) = std::pair(image->scl_slope, image->scl_inter);
    if (!data.path.empty())
      {
        attach_data(file, data);
        return file;
      }
    // Either file of a pair may be compressed.
    std::filesystem::path name = std::filesystem::path(path)
                                   .replace_extension(is_gzip_name(path) ? "" : ".hdr")
                                   .replace_extension(".img");
    data.is_compressed =
      !std::filesystem::exists(name) && std::filesystem::exists(name.string() + ".gz");
    data.path = name.filename().string() + (data.is_compressed ? ".gz" : "");
    attach_data_file(file, path, data);
    return file;
  }
#else
  ImageFile
  open_nifti(const std::string &, bool)
  {
    throw_missing_library("NIfTI", "libnifti2-dev");
  }
#endif
} // namespace isoquad::internal
