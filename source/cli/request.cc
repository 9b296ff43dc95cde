#include "cli/request.h"

#include <isoquad/exceptions.h>

#include "arithmetic/decimal.h"

#include <CLI/CLI.hpp>
#include <boost/algorithm/string.hpp>

namespace isoquad::internal
{
  namespace
  {
    constexpr const char *examples = R"help(Examples:
  isoquad integrate --level-set "x^2 + y^2 - 0.49" --lower -1,-1 --upper 1,1 --tolerance 1e-12
  isoquad integrate --level-set "max(x^2 + y^2 + z^2 - 1, -z)" --lower -1,-1,-1 --upper 1,1,1 \
                    --cells 4 --integrand "z^2" --json
  isoquad topology --level-set "abs(sqrt(x^2 + y^2) - 0.6) - 0.2" --lower -1,-1 --upper 1,1 --bounds
  isoquad integrate --solid bracket.stl --cells 16 --order 3
  isoquad topology --image bone.nii.gz --threshold 400 --accuracy 1e-3
  isoquad rule --spline shape.json --lower 0,0 --upper 1,1 --order 3 --output rule.csv
  isoquad plot --level-set "abs(x) + abs(y) - 0.7" --lower -1,-1 --upper 1,1 --output plot.svg

Exit status: 0 done; 2 bad input; 3 a tolerance was not reached or too much is unresolved
(the best result is still printed).)help";

    template <typename Number>
    Number
    read_number(const std::string &flag, std::string text)
    {
      boost::trim(text);
      boost::replace_all(text, "\u2212", "-");
      if (!std::is_integral_v<Number> &&
          (boost::iequals(text, "inf") || boost::iequals(text, "infinity")))
        return std::numeric_limits<Number>::infinity();
      const Decimal number = read_decimal(text);
      if (number.is_out_of_range ||
          number.value > std::min(static_cast<double>(std::numeric_limits<Number>::max()),
                                  std::is_integral_v<Number> ? 0x1p53 : largest))
        throw InputError(flag + ": " + text + " is beyond the limits of its type.");
      if (text.empty() || number.length != text.size() ||
          (std::is_integral_v<Number> &&
           (number.value < 0 || number.value != std::floor(number.value))))
        throw InputError(
          flag + ": '" + text + "' is not " +
          (std::is_integral_v<Number> ? "a whole number of 0 or more." : "a number."));
      return static_cast<Number>(number.value);
    }

    /** If `dim` is 0, it is set to the number of coordinates. */
    Vector
    read_point(const std::string &flag, const std::string &text, unsigned int &dim)
    {
      std::vector<std::string> parts;
      boost::split(parts, text, [](const char c) { return c == ','; });
      if (parts.size() > n_axes || (dim != 0 && parts.size() != dim))
        throw InputError(
          flag + " has " + std::to_string(parts.size()) + " coordinates, but " +
          (dim == 0 ? "the dimension is at most 3" : "--lower has " + std::to_string(dim)) +
          ". Decimals take a point, as in 0.5,1.");
      dim = static_cast<unsigned int>(parts.size());
      Vector x{};
      for (unsigned int i = 0; i < dim; ++i)
        x[i] = read_number<double>(flag, parts[i]);
      return x;
    }

    /** The flags that are read once all are known. */
    struct Points
    {
      std::optional<std::string> lower, upper;
      std::vector<std::string> singular;
      std::vector<std::pair<std::string, double>> constants;
      std::optional<std::string> raw_shape, raw_type, spacing, periodic;
      std::optional<double> threshold, label;
      std::optional<unsigned int> degree;
      std::optional<std::size_t> cells;
    };

    template <typename Number, typename Target>
    void
    add_number(CLI::App &verb, const std::string &flag, Target &target, const std::string &help)
    {
      verb
        .add_option_function<std::string>(
          flag,
          [flag, &target](const std::string &text) { target = read_number<Number>(flag, text); },
          help)
        ->type_name(std::is_integral_v<Number> ? "N" : "T");
    }

    void
    add_text(CLI::App &verb,
             const std::string &flag,
             std::optional<std::string> &target,
             const std::string &type,
             const std::string &help)
    {
      verb
        .add_option_function<std::string>(
          flag, [&target](const std::string &text) { target = text; }, help)
        ->type_name(type);
    }

    template <typename Value>
    void
    add_choice(CLI::App &verb,
               const std::string &flag,
               Value &target,
               const std::vector<std::pair<std::string, Value>> &choices,
               const std::string &help)
    {
      std::string names;
      for (const auto &choice : choices)
        names += (names.empty() ? "" : "|") + choice.first;
      const auto choose = [=, &target](const std::string &text) {
        const auto found = std::find_if(choices.begin(), choices.end(),
                                        [&](const auto &choice) { return choice.first == text; });
        if (found == choices.end())
          throw InputError(flag + ": '" + text + "' is not one of " + names + ".");
        target = found->second;
      };
      verb.add_option_function<std::string>(flag, choose, help)->type_name(names);
    }

    /** Adds a flag that takes NAME=NUMBER, and may be repeated. */
    template <typename Number>
    void
    add_pairs(CLI::App &verb,
              const std::string &flag,
              std::vector<std::pair<std::string, Number>> &target,
              const std::string &type,
              const std::string &help)
    {
      const auto add = [flag, type, &target](const std::vector<std::string> &texts) {
        for (const std::string &text : texts)
          {
            const std::size_t mark = text.rfind('=');
            if (mark == std::string::npos)
              throw InputError(std::string(flag)
                                 .append(": '")
                                 .append(text)
                                 .append("' is not of the form ")
                                 .append(type) +
                               ".");
            target.emplace_back(text.substr(0, mark),
                                read_number<Number>(flag, text.substr(mark + 1)));
          }
      };
      verb.add_option_function<std::vector<std::string>>(flag, add, help)
        ->type_name(type)
        ->allow_extra_args(false);
    }

    void
    add_scan_flags(CLI::App &verb, Request &request, Points &points)
    {
      add_text(
        verb, "--image", request.image, "FILE",
        "A scan as NIfTI, NRRD, MetaImage, DICOM, TIFF, PNG or raw data, or a folder of slices");
      add_number<std::size_t>(verb, "--layer", request.image_hints.layer,
                              "One channel, time or layer of a file that has several, from 0");
      add_number<double>(verb, "--threshold", points.threshold,
                         "The domain is where the scan is above this");
      add_number<double>(verb, "--label", points.label, "Or where it has this value");
      add_number<unsigned int>(verb, "--degree", points.degree,
                               "Of the spline through the samples (1; 2 with --smooth)");
      verb.add_flag("--smooth", request.scan.smooth, "Smooth the scan, without overshoot");
      add_text(verb, "--spacing", points.spacing, "H[,H,H]",
               "The distances between samples, in place of the file's");
      add_text(verb, "--raw-shape", points.raw_shape, "NX,NY[,NZ]",
               "The file is raw data of this size; x runs fastest");
      add_text(verb, "--raw-type", points.raw_type, "TYPE",
               "Such as int16, float32 or, if big-endian, uint16be (uint8)");
      add_number<std::uint64_t>(verb, "--raw-offset", request.image_hints.raw_offset,
                                "The bytes before the first raw sample (0)");
    }

    std::vector<double>
    read_list(const std::string &flag, const std::optional<std::string> &text)
    {
      unsigned int n = 0;
      const Vector numbers = text ? read_point(flag, *text, n) : Vector{};
      return {numbers.begin(), numbers.begin() + n};
    }

    void
    read_scan_flags(const Points &points, Request &request)
    {
      if (!request.image && (points.threshold || points.label || points.degree ||
                             request.scan.smooth || points.spacing || points.raw_shape))
        throw InputError(
          "--threshold, --label, --degree, --smooth, --spacing and --raw-shape need --image.");
      if (request.image_hints.layer && !request.image && !request.balls)
        throw InputError("--layer needs --image, or a dump of --balls.");
      if (!points.raw_shape && (points.raw_type || request.image_hints.raw_offset > 0))
        throw InputError("--raw-type and --raw-offset need --raw-shape.");
      if (request.image && points.threshold.has_value() == points.label.has_value())
        throw InputError("--image needs exactly one of --threshold and --label.");
      request.scan.level = points.threshold.value_or(points.label.value_or(0));
      request.scan.is_label = points.label.has_value();
      request.scan.degree = points.degree.value_or(request.scan.smooth ? 2 : 1);
      request.image_hints.raw_shape = read_list("--raw-shape", points.raw_shape);
      request.image_hints.raw_type = points.raw_type.value_or(request.image_hints.raw_type);
      request.image_hints.spacing = read_list("--spacing", points.spacing);
    }

    std::array<bool, n_axes>
    read_axes(const std::string &text)
    {
      if (text.find_first_of("xyz") == std::string::npos ||
          text.find_first_not_of("xyz, ") != std::string::npos)
        throw InputError("--periodic: '" + text + "' is not a list of axes, such as xz.");
      const auto names = [&](const char axis) { return text.find(axis) != std::string::npos; };
      return {names('x'), names('y'), names('z')};
    }

    void
    read_constants(const Points &points, Request &request)
    {
      for (const auto &[name, value] : points.constants)
        if (!request.constants.emplace(boost::trim_copy(name), value).second)
          throw InputError("--constant gives '" + name + "' twice.");
      if (!request.constants.empty() && !request.level_set && !request.level_set_file &&
          !request.integrand && !request.surface_integrand)
        throw InputError("--constant needs a formula: --level-set, --level-set-file, --integrand "
                         "or --surface-integrand.");
      std::vector<std::string> &names = request.derivatives;
      if (!names.empty() &&
          (request.verb != "integrate" || request.options.method != Method::high_order))
        throw InputError("--derivative is for the command integrate, with the high-order method.");
      for (auto name = names.begin(); name != names.end();)
        {
          if (request.constants.count(*name) == 0)
            throw InputError("--derivative: there is no constant '" + *name +
                             "'. Give it with --constant " + *name + "=VALUE.");
          name = std::find(names.begin(), name, *name) != name ? names.erase(name) : name + 1;
        }
    }

    void
    add_flags(CLI::App &verb, Request &request, Points &points)
    {
      AdditionalQGeneratorData &options = request.options;
      add_text(verb, "--level-set", request.level_set, "FORMULA", "The level set, in x, y and z");
      add_text(verb, "--level-set-file", request.level_set_file, "FILE", "The same, from a file");
      add_pairs(verb, "--constant", points.constants, "NAME=VALUE",
                "A constant of the formulas; may be repeated");
      verb
        .add_option("--derivative", request.derivatives,
                    "For integrate: add the derivatives by this constant; may be repeated")
        ->type_name("NAME")
        ->allow_extra_args(false);
      add_text(verb, "--spline", request.spline, "FILE", "The level set, as a B-spline in JSON");
      add_text(verb, "--solid", request.solid, "FILE",
               "A part as STEP, STL, OBJ, PLY or OFF, or polygons as WKT or CSV");
      verb.add_flag("--close-holes", request.close_holes,
                    "Accept an open surface; the result is not certified");
      add_pairs(verb, "--tag", request.group_tags, "NAME=ID",
                "Tag an OBJ group or a named STL solid; may be repeated");
      add_pairs(verb, "--patch", request.patch_tags, "FILE=ID",
                "Tag the facets that this file holds too; may be repeated");
      add_scan_flags(verb, request, points);
      add_text(verb, "--balls", request.balls, "FILE",
               "A table or a LAMMPS dump with a ball a row: centre, radius and perhaps a tag");
      add_text(verb, "--columns", request.columns, "NAMES",
               "The columns of the balls' or the polygon's table, such as id,x,y,z,diameter");
      verb.add_flag("--complement", request.complement,
                    "The other side of the solid, the scan or the balls, before a formula is "
                    "intersected with it");
      add_text(verb, "--lower", points.lower, "X,Y[,Z]",
               "The lower corner of the box (that of the solid, scan or balls)");
      add_text(verb, "--upper", points.upper, "X,Y[,Z]", "The upper corner of the box");
      add_choice(verb, "--inside", request.inside_is_positive,
                 {{"negative", false}, {"positive", true}}, "The sign of the domain (negative)");
      add_number<std::size_t>(verb, "--cells", points.cells,
                              "Cells a side (1; more for a large scan or pack)");
      add_number<std::size_t>(verb, "--order", request.order,
                              "Gauss points a side (4; 8 for topology, 2 for the other methods); a "
                              "minimum if a tolerance is set");
      add_text(verb, "--integrand", request.integrand, "FORMULA",
               "What to integrate over the domain (1)");
      add_text(
        verb, "--surface-integrand", request.surface_integrand, "FORMULA",
        "For integrate: what to integrate over the surface; it may use the normal, nx, ny and nz");
      add_number<double>(verb, "--tolerance", options.tolerance,
                         "Absolute error allowed in the integral");
      add_number<double>(verb, "--surface-tolerance", options.surface_tolerance,
                         "Absolute error allowed in the surface's measure and integral");
      add_number<double>(verb, "--accuracy", options.coarse_accuracy,
                         "A relative error that will do, such as 1e-3, for fewer points");
      add_text(verb, "--periodic", points.periodic, "AXES",
               "Join the faces across these axes, such as xy; balls that cross one come back on "
               "the other side");
      add_choice(verb, "--method", options.method,
                 {{"high-order", Method::high_order},
                  {"quadratic", Method::quadratic},
                  {"linear", Method::linear}},
                 "The kind of Bezier cell (high-order)");
      add_number<unsigned int>(
        verb, "--compress", options.compression_degree,
        "Shrink the volume rules of each cell, keeping this degree in each variable exact");
      add_number<unsigned int>(verb, "--compress-surface", options.surface_compression_degree,
                               "The same for the surface rule of each cell and tag");
      add_number<unsigned int>(verb, "--depth", options.depth, "Halve boundary cells this often");
      add_choice(verb, "--classify", options.classification,
                 {{"interval", Classification::interval}, {"corners", Classification::corners}},
                 "Corner signs are for comparison, and can miss features");
      verb
        .add_option("--singular-point", points.singular, "A known singular point; may be repeated")
        ->type_name("X,Y[,Z]")
        ->allow_extra_args(false);
      add_number<std::size_t>(verb, "--max-boxes", options.max_boxes,
                              "The budget of boxes (" + std::to_string(options.max_boxes) + ")");
      add_number<double>(verb, "--max-unresolved-share", options.max_unresolved_share,
                         "Exit with 3 if more of a cell is unresolved (" +
                           to_text(options.max_unresolved_share) + ")");
      add_number<unsigned int>(
        verb, "--threads", request.threads,
        "Threads for integrate (all cores); the result is the same with any number");
      add_text(verb, "--output", request.output, "FILE",
               "Write here instead of to standard output");
      verb.add_flag("--bounds", request.bounds,
                    "Add proved bounds on the volume, the integral and the surface, within the "
                    "tolerance if there is one");
      verb.add_flag("--json", request.json, "Print JSON");
    }
  } // namespace

  std::optional<Request>
  parse_flags(const int argc, const char *const *const argv, std::ostream &out)
  {
    Request request;
    request.options.max_boxes = 1'000'000;
    Points points;
    CLI::App app("Certified quadrature on the domain where a level set is negative.", "isoquad");
    app.footer(examples);
    app.set_version_flag("--version", "isoquad " ISOQUAD_VERSION);
    app.require_subcommand(0, 1);
    for (const auto &[name, help] :
         {std::pair("integrate", "Print the volume, the surface's measure and an integral"),
          {"topology", "Count the components, holes and handles, with a proof"},
          {"rule", "Write points, weights and normals as CSV or JSON"},
          {"plot", "Draw the partition, as SVG in 2D or as VTU, or the surface as STL"}})
      add_flags(*app.add_subcommand(name, help), request, points);
    CLI::App &faces = *app.add_subcommand(
      "faces", "List the faces of a STEP file, with the names that --tag takes");
    add_text(faces, "--solid", request.solid, "FILE", "The part");
    faces.get_option("--solid")->required();
    faces.add_flag("--json", request.json, "Print JSON");
    try
      {
        app.parse(argc, argv);
      }
    catch (const CLI::ParseError &error)
      {
        if (error.get_exit_code() != 0)
          throw InputError(std::string(error.what()) + ". See isoquad --help.");
        app.exit(error, out);
        return {};
      }
    if (app.get_subcommands().empty())
      throw InputError("Name a command, such as integrate. See isoquad --help.");
    const bool has_data = request.solid || request.image || request.balls;
    if (const int n_functions =
          (request.level_set ? 1 : 0) + (request.level_set_file ? 1 : 0) + (request.spline ? 1 : 0);
        n_functions > 1 || (n_functions == 0 && !has_data))
      throw InputError(
        "Give the shape by exactly one of --level-set, --level-set-file and "
        "--spline, or by --solid, --image or --balls. Several of these mean their intersection.");
    if (!request.solid &&
        (request.close_holes || !request.group_tags.empty() || !request.patch_tags.empty()))
      throw InputError("--close-holes, --tag and --patch need --solid.");
    if ((!points.lower || !points.upper) && (points.lower || points.upper || !has_data))
      throw InputError(std::string(points.lower ? "--upper" : "--lower") +
                       " is required. See isoquad --help.");

    constexpr unsigned int most_threads = 1024;
    if (request.threads && (*request.threads < 1 || *request.threads > most_threads))
      throw InputError("--threads is " + std::to_string(*request.threads) +
                       "; the limits are 1 and " + std::to_string(most_threads) + ".");
    request.verb = app.get_subcommands()[0]->get_name();
    read_scan_flags(points, request);
    read_constants(points, request);
    if (points.cells)
      request.cells = {*points.cells, *points.cells, *points.cells};
    if (request.complement &&
        (request.solid ? 1 : 0) + (request.image ? 1 : 0) + (request.balls ? 1 : 0) != 1)
      throw InputError("--complement needs exactly one of --solid, --image and --balls. For a "
                       "formula, use --inside positive.");
    if (request.columns && !request.solid && !request.balls)
      throw InputError("--columns needs --balls or --solid.");
    if (request.surface_integrand &&
        (request.verb != "integrate" || request.options.method != Method::high_order))
      throw InputError(
        "--surface-integrand is for the command integrate, with the high-order method.");
    if (points.periodic && request.balls && !points.lower && !request.image)
      throw InputError(
        "--periodic needs the box that the balls repeat with: give --lower and --upper.");
    if (points.periodic)
      request.options.periodic = read_axes(*points.periodic);
    if (points.lower && points.upper)
      {
        request.has_box = true;
        const Vector lower = read_point("--lower", *points.lower, request.dim),
                     upper = read_point("--upper", *points.upper, request.dim);
        for (unsigned int i = 0; i < request.dim; ++i)
          request.box[i] = {lower[i], upper[i]};
      }
    for (const std::string &text : points.singular)
      request.options.singular_points.push_back(read_point("--singular-point", text, request.dim));
    return request;
  }
} // namespace isoquad::internal
