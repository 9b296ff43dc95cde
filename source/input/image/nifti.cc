#include <isoquad/exceptions.h>

#include "input/image/byte_stream.h"
#include "input/image/formats.h"

#ifdef ISOQUAD_WITH_NIFTI
#  include <nifti2_io.h>
#endif

#include <cstring>
#include <filesystem>

namespace isoquad::internal
{
#ifdef ISOQUAD_WITH_NIFTI
  namespace
  {
    SampleType
    nifti_type(const int code)
    {
      int bytes = 0, swapped = 0;
      nifti_datatype_sizes(code, &bytes, &swapped);
      if (bytes == 0 || bytes > 8 || (bytes > 1 && swapped != bytes))
        throw InputError("Its datatype has the code " + std::to_string(code) +
                         ", which is no integer and no real number of 32 or 64 bits.");
      return SampleType::named(nifti_datatype_string(code));
    }

    using NiftiImage = std::unique_ptr<nifti_image, decltype(&nifti_image_free)>;

    /** For either version. The library would mend a bad shape in silence, or print to the terminal,
     * so that is checked first. */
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
      set_sizes(file.grid, std::vector<double>(header.dim + 1, header.dim + 1 + header.dim[0]));
      file.type = nifti_type(header.datatype);
      const auto offset = static_cast<double>(header.vox_offset);
      if (!(offset >= 0 && offset < 0x1p53))
        throw InputError("Its data begin at the byte " + to_text(offset) + ".");
      data.is_big_endian = is_swapped != (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__);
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
    if (image->scl_slope != 0)
      std::tie(file.slope, file.intercept) = std::pair(image->scl_slope, image->scl_inter);
    if (!data.path.empty())
      {
        attach_data(file, data);
        return file;
      }
    const std::filesystem::path name = std::filesystem::path(path).filename();
    data.path = std::filesystem::path(name.extension() == ".gz" ? name.stem() : name)
                  .replace_extension(is_compressed ? ".img.gz" : ".img")
                  .string();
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
