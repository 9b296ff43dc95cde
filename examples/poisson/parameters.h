#ifndef isoquad_examples_parameters_h
#define isoquad_examples_parameters_h

#include <deal.II/base/parameter_handler.h>

#include <filesystem>
#include <fstream>
#include <regex>

#include "../common/program.h"

namespace examples
{
  /** The entries of a parameter file. */
  class Parameters
  {
  public:
    Parameters()
    {
      using dealii::Patterns::Integer;
      using dealii::Patterns::List;
      handler.add_parameter("Level set", level_set,
                            "The domain is where this formula in x, y and z is negative.");
      handler.add_parameter("Solid", solid,
                            "A part as STL, OBJ, PLY or OFF, or polygons as WKT or CSV, relative "
                            "to this file. With a level set too, the domain lies in both.");
      handler.add_parameter(
        "Solid tags", solid_tags,
        "Tags for its OBJ groups or named STL solids, as in 'bore: 1, foot: 2'.");
      handler.add_parameter(
        "Lower corner", lower,
        "Of the box to be meshed. Two coordinates make the problem 2D, and three 3D. By default "
        "the box holds the solid, or else is the square from -1 to 1.");
      handler.add_parameter("Upper corner", upper, "Of that box.");
      handler.add_parameter(
        "Exact solution", exact,
        "If given, errors are printed, and data that is left empty is derived from it.");
      handler.add_parameter(
        "Right-hand side", source,
        "The formula f of -Laplace u = f. Without an exact solution, it defaults to 0.");
      handler.add_parameter("Dirichlet data", dirichlet,
                            "The value of u on the boundary, with the same default.");
      handler.add_parameter(
        "Neumann tags", neumann_tags,
        "The parts of the boundary, named by 'Solid tags' or by tag(formula, n), "
        "that get Neumann data instead.");
      handler.add_parameter("Neumann data", neumann,
                            "The outward derivative of u there, with the same default.");
      handler.add_parameter("Degrees", degrees,
                            "The polynomial degrees to solve with; at most 2 on simplices.",
                            List(Integer(1, 3), 1));
      handler.add_parameter("Cells a side", cells, "Of the first mesh.", Integer(1, 4096));
      handler.add_parameter("Refinements", refinements, "How often that number is doubled.",
                            Integer(0, 12));
      handler.add_parameter("Simplices", simplices,
                            "Whether to mesh with triangles or tetrahedra.");
      handler.add_parameter("Stabilization", stabilization,
                            "What keeps slivers from ruining the matrix.",
                            dealii::Patterns::Selection("ghost penalty|aggregation"));
      handler.add_parameter("Output", output, "The VTU file for the last solution; none if empty.");
    }

    /** Reads a file as editors save it: with or without a byte-order mark, and with any line ends.
     */
    void
    read(const std::string &path)
    {
      try
        {
          std::istringstream text(clean(contents(path)));
          handler.parse_input(text, path);
          if (!solid.empty())
            solid = std::filesystem::path(path).parent_path() / solid;
          if (solid.empty() || !lower.empty() || !upper.empty())
            {
              lower = lower.empty() ? std::vector{-1., -1.} : lower;
              upper = upper.empty() ? std::vector{1., 1.} : upper;
            }
          check();
        }
      catch (const std::exception &error)
        {
          throw std::runtime_error("Cannot use the parameter file '" + path +
                                   "': " + message_of(error));
        }
    }

    void
    describe() const
    {
      handler.print_parameters(std::cout, dealii::ParameterHandler::PRM |
                                            dealii::ParameterHandler::KeepDeclarationOrder);
    }

    unsigned int
    dimension() const
    {
      const std::string ending = std::filesystem::path(solid).extension();
      const bool is_polygon =
        std::regex_match(ending, std::regex(".(wkt|csv|tsv|txt)", std::regex::icase));
      return lower.empty() ? (is_polygon ? 2 : 3) : lower.size();
    }

    std::map<std::string, unsigned int> solid_tags;
    std::string level_set, solid, exact, source, dirichlet, neumann,
      output = "solution.vtu", stabilization = "ghost penalty";
    /** Empty for a box around the solid. */
    std::vector<double> lower, upper;
    std::vector<unsigned int> neumann_tags, degrees = {1};
    unsigned int cells = 16, refinements = 2;
    bool simplices = false;

  private:
    static std::string
    contents(const std::string &path)
    {
      std::ifstream file(path, std::ios::binary);
      std::string text(std::size_t{1} << 21U, ' ');
      text.resize(file.read(text.data(), static_cast<std::streamsize>(text.size())).gcount());
      if (!file.eof())
        throw std::runtime_error(file ? "It is larger than the limit of 2 MiB."
                                      : std::generic_category().message(errno) + ".");
      if (text.find('\0') != std::string::npos)
        throw std::runtime_error(
          "It holds zero bytes, as UTF-16 and binary files do. Save it as UTF-8.");
      return text;
    }

    static std::string
    clean(std::string text)
    {
      for (const auto &[from, to] :
           {std::pair("\ufeff", ""), {"\r\n", "\n"}, {"\r", "\n"}, {"\u00a0", " "}})
        text = dealii::Utilities::replace_in_string(text, from, to);
      return text;
    }

    void
    check() const
    {
      if (level_set.empty() && solid.empty())
        throw std::runtime_error(
          "It sets no 'Level set' and no 'Solid'. Run poisson --help for the entries.");
      if ((dimension() != 2 && dimension() != 3) || upper.size() != lower.size())
        throw std::runtime_error(
          "'Lower corner' and 'Upper corner' need two coordinates each, or three each.");
      if (!std::equal(lower.begin(), lower.end(), upper.begin(), std::less<>()))
        throw std::runtime_error("'Lower corner' must lie below 'Upper corner' along each axis.");
      const unsigned int degree = *std::max_element(degrees.begin(), degrees.end());
      if (simplices && degree > 2)
        throw std::runtime_error("'Degrees' go up to 2 on simplices.");
      if (std::pow(degree * (cells << refinements), dimension()) > (dimension() == 2 ? 4.2e6 : 8e6))
        throw std::runtime_error(
          "The finest mesh is beyond the solver: degree times cells a side may be 2048 in "
          "2D and 200 in 3D. Lower 'Cells a side' or 'Refinements'.");
    }

    dealii::ParameterHandler handler;
  };
} // namespace examples

#endif
