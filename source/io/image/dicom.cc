#include <isoquad/exceptions.h>

#include "io/image/formats.h"

#ifdef ISOQUAD_WITH_DCMTK
#  include "io/text/scanner.h"

#  include <dcmtk/dcmdata/dcdatset.h>
#  include <dcmtk/dcmdata/dcdeftag.h>
#  include <dcmtk/dcmdata/dcfilefo.h>
#  include <dcmtk/dcmdata/dcmetinf.h>
#  include <dcmtk/dcmdata/dcrledrg.h>
#  include <dcmtk/dcmdata/dcuid.h>
#  include <dcmtk/dcmjpeg/djdecode.h>
#  include <dcmtk/dcmjpls/djdecode.h>

#  include <numeric>
#endif

namespace isoquad::internal
{
#ifdef ISOQUAD_WITH_DCMTK
  namespace
  {
    /** One file, which has one picture or several frames. Their pixels are read when they are
     * needed. */
    class DicomFile
    {
    public:
      explicit DicomFile(const std::string &path)
        : path(path)
      {
        [[maybe_unused]] static const bool is_set_up = [] {
          OFLog::getLogger("dcmtk").setLogLevel(OFLogger::OFF_LOG_LEVEL);
          DJDecoderRegistration::registerCodecs();
          DJLSDecoderRegistration::registerCodecs();
          DcmRLEDecoderRegistration::registerCodecs();
          return true;
        }();
        check(file.loadFile(path.c_str()));
      }

      /** A frame has a value of its own, or shares one with the others. */
      std::string
      text(const DcmTagKey &tag, const long frame = 0)
      {
        OFString value;
        for (const auto &[list, index] : {std::pair(DCM_PerFrameFunctionalGroupsSequence, frame),
                                          {DCM_SharedFunctionalGroupsSequence, 0}})
          if (DcmItem *item = nullptr;
              value.empty() && file.getDataset()->findAndGetSequenceItem(list, item, index).good())
            item->findAndGetOFStringArray(tag, value, true);
        if (value.empty())
          file.getDataset()->findAndGetOFStringArray(tag, value);
        return {value.data(), value.size()};
      }

      std::vector<double>
      numbers(const DcmTagKey &tag, const long frame, const std::vector<double> &otherwise)
      {
        const std::vector<double> found = numbers_in(text(tag, frame));
        if (!found.empty() && (found.size() != otherwise.size() ||
                               !std::isfinite(std::accumulate(found.begin(), found.end(), 0.))))
          throw InputError("The field " + std::string(DcmTag(tag).getTagName()) + " of '" + path +
                           "' is malformed.");
        return found.empty() ? otherwise : found;
      }

      int
      count(const DcmTagKey &tag, const double otherwise)
      {
        return static_cast<int>(std::clamp(numbers(tag, 0, {otherwise})[0], 0., 1e6));
      }

      /** A series may have other files too, such as an index. */
      bool
      has_picture()
      {
        if (!text(DCM_Rows).empty())
          return true;
        OFString kind;
        file.getMetaInfo()->findAndGetOFString(DCM_MediaStorageSOPClassUID, kind);
        if (kind.empty() || dcmIsImageStorageSOPClassUID(kind.c_str()))
          check(EC_TagNotFound);
        return false;
      }

      ImageFile
      describe(const long frame)
      {
        const int bits = count(DCM_BitsAllocated, 0);
        if (count(DCM_SamplesPerPixel, 1) != 1 || (bits != 8 && bits != 16 && bits != 32))
          throw InputError("Its pictures have colours, or " + std::to_string(bits) +
                           " bits. Convert them to grey.");
        ImageFile slice;
        slice.type = {count(DCM_PixelRepresentation, 0) != 0 ? SampleType::signed_integer
                                                             : SampleType::unsigned_integer,
                      bits / 8U};
        set_sizes(slice, {1. * count(DCM_Columns, 0), 1. * count(DCM_Rows, 0), 1});
        const std::vector<double> place = numbers(DCM_ImagePositionPatient, frame, {0, 0, 0}),
                                  axes =
                                    numbers(DCM_ImageOrientationPatient, frame, {1, 0, 0, 0, 1, 0}),
                                  spacing = numbers(DCM_PixelSpacing, frame, {1, 1});
        slice.grid.origin = {place[0], place[1], place[2]};
        slice.grid.steps[0] = moved({}, spacing[1], normalized({axes[0], axes[1], axes[2]}));
        slice.grid.steps[1] = moved({}, spacing[0], normalized({axes[3], axes[4], axes[5]}));
        // Older kinds of files state one position or none, and distances from that.
        const std::vector<double> offsets = numbers_in(text(DCM_GridFrameOffsetVector));
        const double offset =
          static_cast<std::size_t>(frame) < offsets.size()
            ? offsets[frame] - offsets[0]
            : (frame > 0 && text(DCM_ImagePositionPatient, frame) == text(DCM_ImagePositionPatient)
                 ? static_cast<double>(frame) * numbers(DCM_SpacingBetweenSlices, frame, {0})[0]
                 : 0);
        slice.grid.origin = moved(slice.grid.origin,
                                  offset + (text(DCM_ImagePositionPatient, frame).empty()
                                              ? numbers(DCM_SliceLocation, 0, {0})[0]
                                              : 0),
                                  normalized(cross(slice.grid.steps[0], slice.grid.steps[1])));
        slice.unit = text(DCM_PixelSpacing, frame).empty() ? "" : "mm";
        slice.slope = numbers(DCM_RescaleSlope, frame, numbers(DCM_DoseGridScaling, 0, {1}))[0];
        slice.intercept = numbers(DCM_RescaleIntercept, frame, {0})[0];
        slice.data_files = {path};
        return slice;
      }

      std::vector<char>
      pixels(const long frame, const SampleType type)
      {
        DcmElement *data = nullptr;
        Uint32 size = 0, fragment = 0;
        OFString colours;
        check(file.getDataset()->findAndGetElement(DCM_PixelData, data));
#  if OFFIS_DCMTK_VERSION_NUMBER >= 369
        check(data->getUncompressedFrameSize(file.getDataset(), size, OFFalse));
#  else
        check(data->getUncompressedFrameSize(file.getDataset(), size));
#  endif
        std::vector<char> bytes(size + size % 2);
        check(data->getUncompressedFrame(file.getDataset(), frame, fragment, bytes.data(),
                                         bytes.size(), colours));
        // The bits above the stored ones may hold anything.
        const int stored = std::clamp<int>(count(DCM_BitsStored, 32), 1, 8 * type.bytes);
        for (std::size_t start = 0; start < size && stored < 16 && type.bytes == 2; start += 2)
          {
            const auto high = static_cast<std::uint16_t>(
              load<std::uint16_t>(&bytes[start], machine_is_big_endian) << (16 - stored));
            const auto value = static_cast<std::uint16_t>(
              (type.kind == SampleType::signed_integer ? static_cast<std::int16_t>(high) : high) >>
              (16 - stored));
            std::memcpy(&bytes[start], &value, 2);
          }
        return bytes;
      }

    private:
      void
      check(const OFCondition &status) const
      {
        if (status.bad())
          throw InputError("The DICOM file '" + path +
                           "' is cut off, damaged, or compressed as JPEG 2000: " + status.text() +
                           ".");
      }

      std::string path;
      DcmFileFormat file;
    };

    /** Positions are printed with few digits; a missing slice is off by far more than this share of
     * a step. */
    constexpr double most_misplacement = 0.02;
  } // namespace

  ImageFile
  open_dicom(const std::vector<std::string> &paths)
  {
    std::vector<ImageFile> slices;
    std::string series;
    for (const std::string &path : paths)
      {
        const auto file = std::make_shared<DicomFile>(path);
        if (!file->has_picture())
          continue;
        if (std::exchange(series, file->text(DCM_SeriesInstanceUID)) != series && !slices.empty())
          throw InputError("It holds several DICOM series. Put each into a folder of its own.");
        for (long frame = 0; frame < file->count(DCM_NumberOfFrames, 1); ++frame)
          {
            ImageFile &slice = slices.emplace_back(file->describe(frame));
            slice.read = [file, frame, slice](const GridBlock &block, std::size_t,
                                              const ImageFile::RowSink &take) {
              const std::vector<char> bytes = file->pixels(frame, slice.type);
              read_rows(
                slice, false, block, 0,
                [&](const std::uint64_t first, std::size_t) {
                  return &bytes[first * slice.type.bytes];
                },
                take);
            };
          }
      }
    if (slices.size() < 2)
      return slices.empty() ? throw InputError("It holds no DICOM picture, or is cut off.")
                            : slices[0];

    // The names and the numbers of the files tell nothing; their positions give the order.
    const Vector normal = cross(slices[0].grid.steps[0], slices[0].grid.steps[1]);
    std::sort(slices.begin(), slices.end(), [&](const ImageFile &a, const ImageFile &b) {
      return dot(a.grid.origin, normal) < dot(b.grid.origin, normal);
    });
    const ScanGrid &first = slices[0].grid;
    const Vector step = moved({}, 1 / static_cast<double>(slices.size() - 1),
                              difference(slices.back().grid.origin, first.origin));
    for (std::size_t k = 0; k < slices.size(); ++k)
      for (unsigned int index = 0; index < 3; ++index)
        {
          const auto corner_of = [&](const ScanGrid &grid) {
            return moved(grid.origin, index < 2 ? static_cast<double>(grid.sizes[index]) : 0,
                         grid.steps[index]);
          };
          if (!(norm(difference(corner_of(slices[k].grid),
                                moved(corner_of(first), static_cast<double>(k), step))) <
                most_misplacement * norm(step)))
            throw InputError("Its slices are not parallel and evenly spaced: '" +
                             slices[k].data_files[0] + "' lies at " +
                             to_text(slices[k].grid.origin, 3) +
                             ". Is a slice missing, or there twice, or without a position?");
        }
    ImageFile stack = stack_slices(slices);
    stack.grid.steps[2] = step;
    return stack;
  }
#else
  ImageFile
  open_dicom(const std::vector<std::string> &)
  {
    throw_missing_library("DICOM", "libdcmtk-dev");
  }
#endif
} // namespace isoquad::internal
