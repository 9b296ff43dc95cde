#include "io/solid/solid_file.h"

#include <isoquad/exceptions.h>

#include "io/cad/step.h"
#include "io/solid/formats.h"
#include "io/text/byte_stream.h"
#include "io/text/scanner.h"

#include <boost/algorithm/string/predicate.hpp>

namespace isoquad::internal
{
  namespace
  {
    std::string
    read_solid_bytes(const std::string &path)
    {
      return read_whole_file(path, std::size_t{1} << 31U, "It is larger than the limit of 2 GiB.");
    }

    SurfaceMesh
    parse_file(std::string bytes, const std::string &path, const std::string &columns)
    {
      return parse_surface(std::move(bytes),
                           path.substr(0, path.size() - (is_gzip_name(path) ? 3 : 0)), columns);
    }

    SurfaceMesh
    read_surface(const std::string &path, const std::string &columns = "")
    {
      return parse_file(read_solid_bytes(path), path, columns);
    }

    template <typename Read>
    auto
    naming_solid_file(const std::string &path, const Read &read)
    {
      try
        {
          return read();
        }
      catch (const InputError &error)
        {
          throw InputError("Cannot use the solid file '" + path + "': " + error.what());
        }
    }
  } // namespace

  SurfaceMesh
  parse_surface(std::string bytes, const std::string &name, const std::string &columns)
  {
    const auto is_named = [&](const std::initializer_list<const char *> ends) {
      return std::any_of(ends.begin(), ends.end(),
                         [&](const char *const end) { return boost::iends_with(name, end); });
    };
    if (is_binary_stl(bytes))
      return parse_binary_stl(bytes);
    const std::string text = in_utf8(std::move(bytes));
    const std::string_view first = Scanner(text, "(=,").any_word();
    const auto starts_with = [&](const std::initializer_list<std::string_view> keys) {
      return std::any_of(keys.begin(), keys.end(),
                         [&](const std::string_view key) { return is_keyword(first, key); });
    };
    if (starts_with({"ply"}))
      return parse_ply(text);
    if (is_step(text))
      return parse_step(text);
    if (text.find('\0') < 1024)
      return is_named({".stl"}) || starts_with({"solid"})
               ? parse_binary_stl(text)
               : throw InputError("It is a binary file, but neither PLY nor an STL file of the "
                                  "size that its header gives.");
    if (first.empty())
      throw InputError("It is empty.");
    const std::string_view head = std::string_view(text).substr(0, 4096);
    if (find_geometry(head) < head.size() && !is_named({".obj", ".stl", ".off"}))
      return parse_wkt(text);
    if (is_named({".csv", ".tsv"}) || !columns.empty())
      return parse_corner_table(text, columns);
    if (starts_with({"solid"}))
      return parse_ascii_stl(text);
    if (starts_with({"off", "coff", "noff", "cnoff", "stoff"}))
      return parse_off(text);
    if (starts_with({"polygon", "multipolygon", "srid"}) || is_named({".wkt"}))
      return parse_wkt(text);
    if (starts_with({"v", "vn", "o", "g", "mtllib"}) || is_named({".obj"}))
      return parse_obj(text);
    if (is_named({".stl"}))
      return parse_ascii_stl(text);
    if (is_named({".ply"}))
      return parse_ply(text);
    if (is_named({".off"}))
      return parse_off(text);
    if (const std::string_view field = Scanner(text, ",;").any_word();
        to_number(field) || is_keyword(field, "x") || is_named({".txt", ".dat"}))
      return parse_corner_table(text, columns);
    throw InputError("It starts with " + quoted_word(first) +
                     ", and is none of STEP, STL, OBJ, PLY, OFF, WKT and CSV.");
  }

  SurfacePatch
  read_patch(const std::string &path, const Tag tag)
  {
    try
      {
        return {"'" + path + "'", read_surface(path), tag};
      }
    catch (const InputError &error)
      {
        throw InputError("Cannot use the patch file '" + path + "': " + error.what());
      }
  }

  BuiltSolid
  read_solid(const std::string &path, const unsigned int dim, const SolidRecipe &recipe)
  {
    return naming_solid_file(path, [&] {
      SurfaceMesh mesh = read_surface(path, recipe.columns);
      if (dim != 0 && mesh.dim != dim)
        throw InputError("It holds a shape in " + std::to_string(mesh.dim) + "D, but one in " +
                         std::to_string(dim) + "D is asked for.");
      return build_solid(std::move(mesh), recipe);
    });
  }

  unsigned int
  read_solid_dimension(const std::string &path, const std::string &columns)
  {
    return naming_solid_file(path, [&] {
      std::string bytes = read_solid_bytes(path);
      return is_step(bytes) ? 3 : parse_file(std::move(bytes), path, columns).dim;
    });
  }
} // namespace isoquad::internal
