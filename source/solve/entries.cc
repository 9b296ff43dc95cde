#include "solve/entries.h"

#include <isoquad/files.h>

#include "solve/values.h"

#include <unistd.h>

#include <filesystem>

namespace isoquad::solve
{
  namespace
  {
    /** The problems in which an entry has an effect: a bit for each Physics, and three more for
     * each with Homogenize. */
    enum Scope : unsigned int
    {
      heat = 1,
      elasticity = 2,
      stokes = 4,
      vectors = elasticity | stokes,
      loaded = heat | vectors,
      any_heat = heat | heat << 3U,
      any_elasticity = elasticity | elasticity << 3U,
      homogenized = loaded << 3U,
      anywhere = loaded | homogenized
    };

    struct Declaration
    {
      const char *name, *by_default;
      std::shared_ptr<const dealii::Patterns::PatternBase> pattern;
      unsigned int scope;
      /** If not empty, one of these must be set too. */
      std::vector<std::string> needs;
      const char *meaning;
    };

    const std::vector<Declaration> &
    declarations()
    {
      using namespace dealii::Patterns;
      const auto text = std::make_shared<Anything>();
      const auto flag = std::make_shared<Bool>();
      const auto choice = [](const char *const names) {
        return std::make_shared<Selection>(names);
      };
      const auto counts = [](const int least, const int most, const unsigned int n) {
        return std::make_shared<List>(Integer(least, most), 0, n);
      };
      const auto tags = counts(0, Integer::max_int_value, List::max_int_value);
      const auto named_tags = std::make_shared<Map>(Anything(), Integer(0));
      constexpr int most_cells = 1 << 20;
      static const std::vector<Declaration> all = {
        {"Equation",
         "heat",
         choice("heat|elasticity|stokes"),
         anywhere,
         {},
         "heat, elasticity or stokes."},
        {"Homogenize",
         "false",
         flag,
         anywhere,
         {},
         "Find the effective conductivity, stiffness or permeability of the box."},
        {"Sample",
         "automatic",
         choice("automatic|periodic|mirrored"),
         homogenized,
         {},
         "How the box repeats: periodic, mirrored, or automatic, which is periodic if opposite "
         "faces match."},

        {"Level set",
         "",
         text,
         anywhere,
         {},
         "The domain is where this formula in x, y and z is negative. Several shapes mean their "
         "intersection."},
        {"Level set file",
         "",
         text,
         anywhere,
         {},
         "Such a formula in a text file. Files count from the folder of this one."},
        {"Constants", "", text, anywhere, {}, "Names for all formulas, as in 'r: 0.5, k: 2'."},
        {"Spline",
         "",
         text,
         anywhere,
         {"Lower corner", "Upper corner"},
         "A level set as a B-spline in JSON."},
        {"Solid",
         "",
         text,
         anywhere,
         {},
         "A part as STEP, STL, OBJ, PLY or OFF, or polygons as WKT or CSV."},
        {"Solid tags",
         "",
         named_tags,
         anywhere,
         {},
         "Tags for its OBJ groups or named STL solids, as in 'bore: 1, foot: 2'."},
        {"Patches",
         "",
         named_tags,
         anywhere,
         {"Solid"},
         "Tags for files with some of its facets, as in 'bore.stl: 1'."},
        {"Close holes",
         "false",
         flag,
         anywhere,
         {"Solid"},
         "Accept an open surface, and close it by a guess."},
        {"Image", "", text, anywhere, {}, "A scan, or a folder of slices."},
        {"Threshold",
         "",
         text,
         anywhere,
         {"Image"},
         "The domain is where the scan is above this value."},
        {"Label", "", text, anywhere, {"Image"}, "Or where it has this value."},
        {"Image degree",
         "1",
         std::make_shared<Integer>(1, 7),
         anywhere,
         {"Image"},
         "Of the spline through its samples."},
        {"Smooth", "false", flag, anywhere, {"Image"}, "Smooth the scan, without overshoot."},
        {"Spacing",
         "",
         text,
         anywhere,
         {"Image"},
         "The distance of its samples, or one for each axis."},
        {"Raw shape",
         "",
         counts(1, Integer::max_int_value, 3),
         anywhere,
         {"Image"},
         "For raw data, the samples along each axis."},
        {"Raw type",
         "uint8",
         text,
         anywhere,
         {"Raw shape"},
         "Their type, such as int16be or float32."},
        {"Raw offset",
         "0",
         std::make_shared<Integer>(0),
         anywhere,
         {"Raw shape"},
         "The bytes before them."},
        {"Balls", "", text, anywhere, {}, "A table or a LAMMPS dump of balls."},
        {"Columns", "", text, anywhere, {"Balls", "Solid"}, "The names of a table's columns."},
        {"Layer",
         "",
         counts(0, Integer::max_int_value, 1),
         anywhere,
         {"Image", "Balls"},
         "Which channel or time step of a file that has several, from 0."},
        {"Complement",
         "false",
         flag,
         anywhere,
         {},
         "Take the other side of the solid, the balls or the scan, or else of the formula."},
        {"Lower corner",
         "",
         text,
         anywhere,
         {},
         "Of the box to be meshed. By default the shape gives the box."},
        {"Upper corner", "", text, anywhere, {}, "Of that box."},
        {"Tags",
         "",
         text,
         loaded,
         {},
         "Tags where conditions on the point and the normal hold, as in '1: z < 1e-6; 2: nx > "
         "0.9'. The rest of the surface has the tag 0."},

        {"Conductivity", "1", text, any_heat, {}, "A formula."},
        {"Outside conductivity", "0", text, any_heat, {}, "Of the rest of the box."},
        {"Young modulus", "", text, any_elasticity, {}, "A formula."},
        {"Poisson ratio", "", text, any_elasticity, {}, "A formula, between -1 and 0.5."},
        {"Outside Young modulus", "0", text, any_elasticity, {}, "Of the rest of the box."},
        {"Outside Poisson ratio",
         "",
         text,
         any_elasticity,
         {"Outside Young modulus"},
         "Of the rest of the box."},
        {"Plane stress",
         "false",
         flag,
         any_elasticity,
         {},
         "In 2D, for a thin plate. Otherwise the strain is plane."},
        {"Viscosity", "1", text, stokes, {}, "The dynamic viscosity, a number."},

        {"Right-hand side", "", text, loaded, {}, "The heat or the force per volume."},
        {"Gravity", "", text, vectors, {"Density"}, "An acceleration, as in '0, 0, -9.81'."},
        {"Density", "", text, vectors, {"Gravity"}, "A formula."},
        {"Dirichlet data",
         "",
         text,
         loaded,
         {},
         "The temperature, displacement or velocity. Either by tag, as in '1: 80; 2: 20', or for "
         "all tags that no other entry names."},
        {"Neumann tags",
         "",
         tags,
         loaded,
         {},
         "The tags where it is not given: insulated, free, or an outflow."},
        {"Neumann data",
         "",
         text,
         heat,
         {},
         "The outward derivative of the temperature there, or by tag."},
        {"Heat flux", "", text, heat, {}, "By tag, the heat that enters per area."},
        {"Robin coefficient",
         "",
         text,
         heat,
         {},
         "By tag, the heat that enters per area and per degree below 'Robin data'."},
        {"Robin data",
         "",
         text,
         heat,
         {"Robin coefficient"},
         "The temperature outside those tags, or by tag."},
        {"Clamped tags", "", tags, elasticity, {}, "No displacement."},
        {"Sliding tags", "", tags, elasticity, {}, "No displacement along the normal."},
        {"Traction",
         "",
         text,
         vectors,
         {},
         "By tag, the force per area, as in '2: 5, 0, 0; 3: 0, 0, -z'."},
        {"Pressure", "", text, vectors, {}, "By tag. A positive one pushes on the domain."},
        {"Drop loose parts",
         "false",
         flag,
         heat | elasticity,
         {},
         "Leave out the parts that nothing holds, in place of refusing them."},
        {"Exact solution",
         "",
         text,
         loaded,
         {},
         "If given, errors are printed, and data that is left out is derived from it."},
        {"Exact pressure", "", text, stokes, {"Exact solution"}, "That of the exact solution."},

        {"Degrees",
         "",
         counts(1, 3, List::max_int_value),
         anywhere,
         {},
         "The polynomial degrees to solve with. By default 1 for heat, and otherwise 2."},
        {"Cells a side",
         "",
         counts(1, most_cells, 3),
         anywhere,
         {},
         "Of the first mesh, or a number for each axis. By default about 16."},
        {"Refinements",
         "",
         counts(0, 12, 1),
         anywhere,
         {},
         "How often that is doubled. By default 2; 1 for vectors in 3D."},
        {"Accuracy",
         "",
         text,
         anywhere,
         {},
         "Refine until the estimated relative error of the results is below this."},
        {"Memory",
         "",
         text,
         anywhere,
         {},
         "The gigabytes that all ranks together may take. By default, those that are free."},
        {"Simplices",
         "false",
         flag,
         loaded,
         {},
         "Mesh with triangles or tetrahedra, up to degree 2."},
        {"Stabilization",
         "ghost penalty",
         choice("ghost penalty|aggregation"),
         any_heat | any_elasticity,
         {},
         "What keeps slivers from ruining the matrix: ghost penalty or aggregation."},

        {"Probes",
         "",
         text,
         loaded,
         {},
         "Points at which to print the solution, as in '2, 0; 0, 1'."},
        {"Output",
         "solution.vtu",
         text,
         anywhere,
         {},
         "The VTU file for the last solution, from the current folder; none if empty."},
        {"Surface output",
         "",
         text,
         anywhere,
         {},
         "One for the surface of the shape alone, with its tags. It is far smaller in 3D."}};
      return all;
    }
  } // namespace

  Entries::Entries()
  {
    for (const Declaration &entry : declarations())
      handler.declare_entry(entry.name, entry.by_default, *entry.pattern, entry.meaning);
  }

  void
  Entries::read(const std::string &file)
  {
    own_path = file;
    const auto settings = std::make_shared<std::map<std::string, std::set<std::string>>>();
    for (const Declaration &entry : declarations())
      handler.add_action(entry.name, [settings, name = entry.name](const std::string &value) {
        if (!value.empty())
          (*settings)[name].insert(value);
      });
    read_parameter_file(file, handler);
    // A later line overrules an earlier one, but a list may be meant to go on.
    for (const auto &[name, values] : *settings)
      if (values.size() > 1 &&
          (name == "Probes" || name == "Clamped tags" || name == "Sliding tags" ||
           std::all_of(values.begin(), values.end(), is_by_tag)))
        throw InputError("'" + name +
                         "' is set twice. Give it one list, with semicolons between its parts, or "
                         "commas between tags.");
    const std::string equation = text("Equation");
    physics = equation == "heat" ? Physics::heat
                                 : (equation == "stokes" ? Physics::stokes : Physics::elasticity);
    homogenize = get<bool>("Homogenize");
    in_entry("Constants", [this] {
      for (const std::string &part : split(text("Constants"), ','))
        {
          const std::size_t colon = part.find(':');
          if (colon == std::string::npos)
            throw InputError("'" + part + "' needs a name and a colon, as in 'r: 0.5, k: 2'.");
          const std::vector<double> value =
            numbers_of(*this, components_of(part.substr(colon + 1), 1)[0]);
          constants[dealii::Utilities::trim(part.substr(0, colon))] = value.at(0);
          formula_of<3>(*this, "0");
        }
    });
    const unsigned int own = 1U << static_cast<unsigned int>(physics), other_mode = own << 3U;
    for (const Declaration &entry : declarations())
      if (has(entry.name))
        {
          const std::string start = std::string("'") + entry.name + "' has no effect ";
          if ((entry.scope & (own | other_mode)) == 0)
            throw InputError(
              std::string(start).append("with 'Equation = ").append(equation).append("'."));
          if ((entry.scope & (homogenize ? other_mode : own)) == 0)
            throw InputError(start + (homogenize ? "with" : "without") + " 'Homogenize'.");
          if (!entry.needs.empty() && std::none_of(entry.needs.begin(), entry.needs.end(),
                                                   [this](const auto &name) { return has(name); }))
            throw InputError(start + "without '" + entry.needs[0] + "'.");
        }
    check_outputs();
  }

  void
  Entries::check_outputs() const
  {
    namespace fs = std::filesystem;
    if (has("Surface output") && fs::weakly_canonical(fs::absolute(text("Surface output"))) ==
                                   fs::weakly_canonical(fs::current_path() / text("Output")))
      throw InputError("'Output' and 'Surface output' name one file.");
    for (const std::string name : {"Output", "Surface output"})
      if (const fs::path output = text(name); !output.empty())
        {
          std::error_code ignored;
          if (fs::is_directory(output, ignored))
            throw InputError("'" + name + "' names a folder.");
          if (const fs::path place =
                fs::exists(output, ignored) ? output : fs::absolute(output).parent_path();
              access(place.c_str(), W_OK) != 0)
            throw InputError("Cannot write '" + output.string() +
                             "': " + std::generic_category().message(errno) + ".");
          std::vector inputs = {own_path,      path("Level set file"), path("Spline"),
                                path("Solid"), path("Image"),          path("Balls")};
          for (const auto &patch : get<std::map<std::string, unsigned int>>("Patches"))
            inputs.push_back(beside_file(patch.first));
          for (const std::string &input : inputs)
            if (fs::equivalent(output, input, ignored))
              throw InputError("'" + name + "' names a file that is read. Choose another name.");
        }
  }

  void
  Entries::describe(std::ostream &out) const
  {
    handler.print_parameters(out, dealii::ParameterHandler::PRM |
                                    dealii::ParameterHandler::KeepDeclarationOrder);
  }

  bool
  Entries::has(const std::string &name) const
  {
    const std::string value = text(name);
    return std::any_of(declarations().begin(), declarations().end(), [&](const Declaration &entry) {
      return entry.name == name &&
             entry.by_default !=
               (entry.by_default == std::string("false") && value == "no" ? "false" : value);
    });
  }

  std::string
  Entries::beside_file(const std::string &name) const
  {
    return std::filesystem::path(own_path).parent_path() / name;
  }
} // namespace isoquad::solve
