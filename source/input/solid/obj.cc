#include "input/scanner.h"
#include "input/solid/formats.h"
#include "input/solid/polygon_faces.h"

namespace isoquad::internal
{
  namespace
  {
    class ObjParser
    {
    public:
      explicit ObjParser(const std::string_view text)
        : scanner(text)
      {
      }

      SurfaceMesh
      run()
      {
        for (std::string_view key = scanner.any_word(); !key.empty();
             key = scanner.first_of_next_line())
          if (is_keyword(key, "v"))
            mesh.vertices.push_back(scanner.point(scanner.word()));
          else if (is_keyword(key, "f"))
            read_face();
          else if (is_keyword(key, "o") || is_keyword(key, "g"))
            read_names(is_keyword(key, "o"));
          else if (is_keyword(key, "surf"))
            scanner.fail("curved surfaces are not read. Export the part as triangles.");
          else if (const std::initializer_list<std::string_view> others =
                     {"vn",    "vt",    "vp",       "vc",       "s",          "l",
                      "p",     "mg",    "usemtl",   "mtllib",   "usemap",     "maplib",
                      "lod",   "bevel", "c_interp", "d_interp", "shadow_obj", "trace_obj",
                      "ctech", "stech", "cstype",   "deg",      "bmat",       "step",
                      "curv",  "curv2", "parm",     "end"};
                   std::none_of(others.begin(), others.end(), [&](const std::string_view other) {
                     return is_keyword(key, other);
                   }))
            scanner.fail(key, "a statement of OBJ, such as 'v' or 'f'");
        scanner.position = highest.second;
        if (highest.first > static_cast<std::int64_t>(mesh.vertices.size()))
          fail_at(highest.first);
        faces.add_to(mesh);
        return std::move(mesh);
      }

    private:
      [[noreturn]] void
      fail_at(const std::int64_t index) const
      {
        scanner.fail("a face names vertex " + std::to_string(index) + ", but there are " +
                     std::to_string(mesh.vertices.size()) + ", counted from 1.");
      }

      void
      read_face()
      {
        for (std::string_view word = scanner.word(); !word.empty(); word = scanner.word())
          {
            word = word == "\\" ? scanner.first_of_next_line() : word;
            const std::int64_t index = scanner.whole_number(word.substr(0, word.find('/'))),
                               vertex = index > 0
                                          ? index - 1
                                          : index + static_cast<std::int64_t>(mesh.vertices.size());
            if (index == 0 || vertex < 0)
              fail_at(index);
            highest = index > highest.first ? std::pair(index, scanner.position) : highest;
            faces.add_corner(static_cast<std::uint32_t>(vertex));
          }
        if (!faces.end_face(static_cast<Tag>(mesh.groups.size())))
          scanner.fail("", "a third corner");
      }

      /** A face belongs to its object, and to each group on the last line of groups. */
      void
      read_names(const bool is_object)
      {
        const std::string_view line = scanner.rest_of_line();
        object = is_object ? line : object;
        std::vector<std::string> &names =
          mesh.groups.emplace_back(1, std::string(object.substr(0, 256)));
        Scanner words(line);
        for (std::string_view name = words.word(); !is_object && !name.empty(); name = words.word())
          names.emplace_back(name);
      }

      Scanner scanner;
      SurfaceMesh mesh;
      PolygonFaces faces;
      std::string_view object;

      /** The highest index so far, and its position. */
      std::pair<std::int64_t, std::size_t> highest = {0, 0};
    };
  } // namespace

  SurfaceMesh
  parse_obj(const std::string_view text)
  {
    return ObjParser(text).run();
  }
} // namespace isoquad::internal
