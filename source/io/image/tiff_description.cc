#include <isoquad/exceptions.h>

#include "io/image/formats.h"
#include "io/image/settings.h"
#include "io/text/scanner.h"

#include <boost/algorithm/string.hpp>
#include <boost/property_tree/xml_parser.hpp>
#include <nlohmann/json.hpp>

namespace isoquad::internal
{
  namespace
  {
    PageAxes
    read_imagej(const Settings &stated, ImageFile &file)
    {
      ScanGrid &grid = file.grid;
      grid.steps[2][2] = stated.number({"spacing"}, 1);
      for (unsigned int i = 0; i < n_axes; ++i)
        grid.origin[i] =
          -grid.steps[i][i] * stated.number({std::array{"xorigin", "yorigin", "zorigin"}[i]}, 0);
      set_units(file, {stated.text({"unit"}), stated.text({"yunit"}), stated.text({"zunit"})});
      if (const double function = stated.number({"cf"}, -1); function > 0)
        throw InputError("Its grey values have a calibration that is no straight line. Convert it "
                         "to 32 bits in ImageJ.");
      else if (function == 0)
        std::tie(file.intercept, file.slope) =
          std::pair(stated.number({"c0"}, 0), stated.number({"c1"}, 1));
      // A stack states no distance of its slices if that is 1.
      file.lacks_slice_distance = stated.text({"spacing"}).empty() &&
                                  stated.number({"images"}, 1) == 1 && grid.steps[0][0] != 1;
      const double channels = stated.number({"channels"}, 1), frames = stated.number({"frames"}, 1),
                   slices = stated.number({"slices"}, stated.number({"images"}, channels * frames) /
                                                        (channels * frames));
      if (stated.text({"images", "slices", "frames", "channels"}).empty())
        return {};
      return {{'C', channels}, {'Z', slices}, {'T', frames}};
    }

    PageAxes
    read_ome(const std::string &description, ImageFile &file)
    {
      using Tree = boost::property_tree::ptree;
      Tree tree;
      std::istringstream stream(description);
      boost::property_tree::read_xml(stream, tree);
      // A writer may put the prefix of a namespace before each name.
      const std::string root = tree.back().first, prefix = root.substr(0, root.find(':') + 1);
      const Tree &pixels = tree.back().second.get_child(prefix + "Image." + prefix + "Pixels");
      const auto number = [](const Tree &element, const std::string &name, const double otherwise) {
        return to_number(element.get("<xmlattr>." + name, "")).value_or(otherwise);
      };
      std::array<std::string, n_axes> units;
      for (unsigned int i = 0; i < n_axes; ++i)
        if (const std::string name = std::string("PhysicalSize") + "XYZ"[i];
            number(pixels, name, 0) > 0)
          {
            file.grid.steps[i][i] = number(pixels, name, 0);
            units[i] = pixels.get("<xmlattr>." + name + "Unit", "\u00b5m");
          }
      if (!units[0].empty())
        {
          set_units(file, units);
          file.lacks_slice_distance = units[2].empty();
        }
      PageAxes order;
      for (const char axis :
           boost::erase_head_copy(pixels.get<std::string>("<xmlattr>.DimensionOrder"), 2))
        order.emplace_back(
          axis, number(pixels, std::string("Size") + axis, 1) /
                  (axis == 'C'
                     ? number(pixels.get_child(prefix + "Channel", pixels), "SamplesPerPixel", 1)
                     : 1));
      for (const auto &[name, data] : pixels)
        {
          double page = 0;
          for (auto axis = order.rbegin(); axis != order.rend(); ++axis)
            page = page * axis->second + number(data, std::string("First") + axis->first, 0);
          if (name == prefix + "TiffData" && number(data, "IFD", 0) != 0 &&
              number(data, "IFD", 0) != page)
            throw InputError("Its pages are not in the order that its OME header states, or lie in "
                             "several files. Save it as one stack.");
        }
      return order;
    }

    PageAxes
    read_tifffile(const nlohmann::json &stated, ImageFile &file)
    {
      if (stated.contains("unit"))
        {
          file.unit = stated.at("unit");
          file.lacks_slice_distance = !stated.contains("spacing");
          file.grid.steps[2][2] = stated.value("spacing", 1.);
        }
      std::vector<double> shape = stated.at("shape");
      std::string letters = stated.value("axes", "");
      // The axes of a page come last.
      for (double rest =
             static_cast<double>(file.grid.sizes[0] * file.grid.sizes[1] * file.n_layers);
           rest > 1 && !shape.empty(); shape.pop_back())
        rest /= shape.back();
      letters.resize(shape.size(), 'Q');
      PageAxes order;
      for (std::size_t i = shape.size(); i-- > 0;)
        if (shape[i] > 1)
          order.emplace_back(letters[i], shape[i]);
      if (order.size() == 1 && order[0].first != 'C' && order[0].first != 'T')
        order[0].first = 'Z';
      else if (order.size() > 1 && letters.find('Z') == std::string::npos)
        throw InputError("Its pages make up several axes, such as channels and slices, and it does "
                         "not tell which is which. Save one volume of it, or name its axes.");
      return order;
    }
  } // namespace

  TiffWriter
  writer_of(const std::string &description)
  {
    if (boost::starts_with(description, "ImageJ=") || boost::starts_with(description, "SCIFIO="))
      return TiffWriter::imagej;
    if (boost::contains(description, "openmicroscopy.org") &&
        boost::contains(description, "Pixels"))
      return TiffWriter::ome;
    return boost::starts_with(description, "{") && boost::contains(description, "\"shape\": [")
             ? TiffWriter::tifffile
             : TiffWriter::other;
  }

  bool
  states_unit(const std::string &description)
  {
    const TiffWriter writer = writer_of(description);
    return writer == TiffWriter::imagej ||
           (writer == TiffWriter::tifffile && boost::contains(description, "\"unit\""));
  }

  PageAxes
  read_tiff_description(const std::string &description, ImageFile &file)
  {
    try
      {
        const TiffWriter writer = writer_of(description);
        if (writer == TiffWriter::imagej)
          return read_imagej(Settings(description), file);
        if (writer == TiffWriter::ome)
          return read_ome(description, file);
        return writer == TiffWriter::tifffile
                 ? read_tifffile(nlohmann::json::parse(description), file)
                 : PageAxes();
      }
    catch (const InputError &)
      {
        throw;
      }
    catch (const std::exception &error)
      {
        throw InputError(std::string("Its description is malformed: ") + error.what() + ".");
      }
  }
} // namespace isoquad::internal
