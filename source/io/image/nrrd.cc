#include <isoquad/exceptions.h>

#include "io/image/formats.h"

#ifdef ISOQUAD_WITH_TEEM
#  include "arithmetic/decimal.h"
#  include "io/text/scanner.h"

#  include <boost/algorithm/string.hpp>
#  include <teem/nrrd.h>

#  include <filesystem>
#  include <mutex>
#endif

namespace isoquad::internal
{
#ifdef ISOQUAD_WITH_TEEM
  namespace
  {
    /** A header that names its data file may be typed, so this gives it without the blanks at the
     * ends of its lines. Any other gives nothing. */
    std::string
    tidy_header(const std::string &path)
    {
      // Teem overruns a buffer of 1 KiB when it quotes a line in an error.
      constexpr std::size_t longest = 600;
      std::ifstream file(path, std::ios::binary);
      std::string header;
      for (std::string line;
           std::getline(file, line) && !(line = boost::trim_right_copy(line)).empty();
           header += line + '\n')
        if (line.size() > longest && line[0] != '#' && line.rfind("content: ", 0) != 0 &&
            line.find(":=") > std::min(line.find(": "), longest))
          throw InputError("A field of its header, " + quoted_word(line) +
                           ", is longer than the limit of " + std::to_string(longest) + " bytes.");
      return boost::icontains(header, "\ndata file:") || boost::icontains(header, "\ndatafile:")
               ? in_utf8(header)
               : "";
    }

    /** Teem would not check the count or the range of samples that are text. */
    void
    attach_text(ImageFile &file, const PlainData &data)
    {
      file.type = SampleType::named("float64");
      file.read = [file, data](const GridBlock &block, const std::size_t layer,
                               const ImageFile::RowSink &take) {
        const std::vector<double> values =
          numbers_in(ByteStream(data.path, data.start).read_text(std::size_t{1} << 32U));
        if (const GridIndex &sizes = file.grid.sizes;
            static_cast<double>(values.size()) != static_cast<double>(sizes[0] * sizes[1]) *
                                                    static_cast<double>(sizes[2] * file.n_layers))
          throw InputError("It lists " + std::to_string(values.size()) +
                           " values, which is not what the stated shape needs.");
        read_rows(
          file, data.is_interleaved, block, layer,
          [&](const std::uint64_t first, std::size_t) {
            return reinterpret_cast<const char *>(&values[first]);
          },
          take);
      };
    }

    struct NrrdFile
    {
      NrrdFile(const std::string &path, const bool with_data)
      {
        // Teem keeps its errors in a global list, and reads numbers in the thread's locale.
        static std::mutex mutex;
        const std::lock_guard lock(mutex);
        const std::unique_ptr<std::remove_pointer_t<locale_t>, decltype(&uselocale)> restorer(
          uselocale(plain_locale()), uselocale);
        nrrdStateVerboseIO = 0;
        state->skipData = state->keepNrrdDataFileOpen = with_data ? 0 : 1;
        std::string header = tidy_header(path);
        const std::unique_ptr<FILE, int (*)(FILE *)> text(
          header.empty() ? nullptr : fmemopen(header.data(), header.size(), "r"), std::fclose);
        if (text)
          state->path = airStrdup(std::filesystem::absolute(path).parent_path().c_str());
        if ((text ? nrrdRead(nrrd.get(), text.get(), state.get())
                  : nrrdLoad(nrrd.get(), path.c_str(), state.get())) != 0)
          {
            const std::unique_ptr<char, decltype(&std::free)> errors(biffGetDone(NRRD), std::free);
            const std::string all(errors.get(), std::strlen(errors.get()) - 1);
            throw InputError("It is no valid NRRD file: " +
                             all.substr(all.find(": ", all.rfind("[nrrd]")) + 2, 300) + ".");
          }
        if (!with_data && state->dataFile != nullptr)
          {
            data_start = std::ftell(state->dataFile);
            airFclose(state->dataFile);
          }
      }

      std::unique_ptr<Nrrd, decltype(&nrrdNuke)> nrrd{nrrdNew(), nrrdNuke};
      std::unique_ptr<NrrdIoState, decltype(&nrrdIoStateNix)> state{nrrdIoStateNew(),
                                                                    nrrdIoStateNix};
      /** Negative unless the data are in one file. */
      long data_start = -1;
    };

    /** Sets the sizes and the place. Returns whether the first axis is that of the layers. */
    bool
    place(const Nrrd &nrrd, ImageFile &file)
    {
      std::vector<const NrrdAxisInfo *> axes;
      std::vector<double> sizes;
      double n_layers = 1;
      const bool has_directions =
        std::any_of(nrrd.axis, nrrd.axis + nrrd.dim,
                    [](const NrrdAxisInfo &axis) { return !std::isnan(axis.spaceDirection[0]); });
      for (const NrrdAxisInfo *axis = nrrd.axis; axis != nrrd.axis + nrrd.dim; ++axis)
        if (axes.size() < n_axes &&
            (axis->kind == nrrdKindUnknown || axis->kind == nrrdKindDomain ||
             axis->kind == nrrdKindSpace) &&
            (!std::isnan(axis->spaceDirection[0]) || !has_directions))
          {
            axes.push_back(axis);
            sizes.push_back(static_cast<double>(axis->size));
          }
        else
          n_layers *= static_cast<double>(axis->size);
      const bool is_interleaved = !axes.empty() && axes[0] != nrrd.axis && nrrd.axis[0].size > 1;
      if (axes.empty() || axes.back() != axes[0] + axes.size() - 1 ||
          (is_interleaved && static_cast<double>(nrrd.axis[0].size) != n_layers))
        throw InputError(
          "Its axes in space must follow each other, with all others before or all after them.");
      sizes.resize(n_axes, 1);
      sizes.push_back(n_layers);
      set_sizes(file, sizes);

      std::array<std::string, n_axes> units;
      for (unsigned int i = 0;
           i < std::min(n_axes, std::max<unsigned int>(nrrd.spaceDim, axes.size())); ++i)
        {
          const char *const unit =
            i < nrrd.spaceDim || i >= axes.size() ? nrrd.spaceUnits[i] : axes[i]->units;
          units[i] = unit != nullptr ? unit : "";
          file.grid.origin[i] = std::isnan(nrrd.spaceOrigin[i]) ? 0 : nrrd.spaceOrigin[i];
        }
      for (unsigned int i = 0; i < axes.size(); ++i)
        if (const NrrdAxisInfo &axis = *axes[i]; !std::isnan(axis.spaceDirection[0]))
          std::copy_n(axis.spaceDirection, std::min(n_axes, nrrd.spaceDim),
                      (file.grid.steps[i] = {}).begin());
        else
          {
            const bool is_node = axis.center == nrrdCenterNode;
            const double step = !std::isnan(axis.spacing)
                                  ? axis.spacing
                                  : (axis.max - axis.min) / (sizes[i] - (is_node ? 1 : 0));
            file.grid.steps[i][i] = std::isnan(step) ? 1 : step;
            if (!std::isnan(axis.min))
              file.grid.origin[i] = axis.min + (is_node ? 0 : 0.5 * file.grid.steps[i][i]);
          }
      set_units(file, units);
      return is_interleaved;
    }
  } // namespace

  ImageFile
  open_nrrd(const std::string &path)
  {
    const NrrdFile header(path, false);
    const NrrdIoState &state = *header.state;
    ImageFile file;
    const bool is_interleaved = place(*header.nrrd, file);
    const int type = header.nrrd->type;
    file.type = {nrrdTypeIsIntegral[type] == 0
                   ? SampleType::floating_point
                   : (nrrdTypeIsUnsigned[type] != 0 ? SampleType::unsigned_integer
                                                    : SampleType::signed_integer),
                 nrrdTypeSize[type]};

    // The usual encodings are streamed, so that a window needs no more memory than its own.
    const bool is_gzip = state.encoding == nrrdEncodingGzip,
               is_detached = state.dataFNArr->len == 1;
    if (header.data_start >= 0 && state.dataFNFormat == nullptr &&
        (state.encoding == nrrdEncodingRaw || (is_gzip && state.byteSkip >= 0)))
      {
        const PlainData data = {is_detached ? state.dataFN[0] : path,
                                static_cast<std::uint64_t>(header.data_start),
                                is_gzip,
                                is_gzip ? state.byteSkip : 0,
                                state.endian == airEndianBig,
                                is_interleaved};
        is_detached ? attach_data_file(file, path, data) : attach_data(file, data);
        return file;
      }
    for (unsigned int i = 0; i < state.dataFNArr->len; ++i)
      file.data_files.push_back(std::filesystem::path(path).parent_path() / state.dataFN[i]);
    if (state.encoding == nrrdEncodingAscii)
      {
        if (header.data_start < 0)
          throw InputError("Its samples are text in several files. Save them in one.");
        attach_text(file, {is_detached ? file.data_files[0] : path,
                           static_cast<std::uint64_t>(header.data_start), false, 0, false,
                           is_interleaved});
        return file;
      }
    file.read = [path, file, is_interleaved](const GridBlock &block, const std::size_t layer,
                                             const ImageFile::RowSink &take) {
      const NrrdFile whole(path, true);
      read_rows(
        file, is_interleaved, block, layer,
        [&](const std::uint64_t first, std::size_t) {
          return static_cast<const char *>(whole.nrrd->data) + first * file.type.bytes;
        },
        take);
    };
    return file;
  }
#else
  ImageFile
  open_nrrd(const std::string &)
  {
    throw_missing_library("NRRD", "libteem-dev");
  }
#endif
} // namespace isoquad::internal
