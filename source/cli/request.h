#ifndef isoquad_cli_request_h
#define isoquad_cli_request_h

#include <isoquad/additional_data.h>

#include "arithmetic/box.h"
#include "io/image/image_file.h"
#include "region/region.h"
#include <map>

#include <iosfwd>

namespace isoquad::internal
{
  /** What a command line asks for. */
  struct Request
  {
    std::string verb;
    std::optional<std::string> level_set;
    std::optional<std::string> level_set_file;
    std::optional<std::string> spline;
    std::optional<std::string> solid;
    std::optional<std::string> image;
    std::optional<std::string> balls;
    std::optional<std::string> integrand;
    std::optional<std::string> surface_integrand;
    std::optional<std::string> output;
    /** The names of a table's columns, between commas. */
    std::optional<std::string> columns;
    std::map<std::string, double> constants;
    /** The names of those that derivatives are wanted by. */
    std::vector<std::string> derivatives;
    bool close_holes = false;

    /** The tags of the solid's groups by name, and of patches by file. */
    std::vector<std::pair<std::string, Tag>> group_tags, patch_tags;

    ImageHints image_hints;
    /** It has no window. */
    ScanRecipe scan;
    /** If the flags give no box, the shape does once it is read. */
    bool has_box = false;
    unsigned int dim = 0;
    Box box{};
    bool inside_is_positive = false;
    /** Whether the other side of the solid, the scan or the balls is meant. */
    bool complement = false;
    /** The number of cells along each axis. If unset, the shape suggests numbers. */
    std::optional<GridIndex> cells;
    std::optional<std::size_t> order;
    /** The tolerances in these options are absolute. */
    AdditionalQGeneratorData options;
    /** All cores unless given. */
    std::optional<unsigned int> threads;
    bool bounds = false;
    bool json = false;
  };

  /** Nothing if the line asks for help or the version, which then goes to `out`. Throws an
   * InputError. */
  std::optional<Request>
  parse_flags(int argc, const char *const *argv, std::ostream &out);
} // namespace isoquad::internal

#endif
