#include "io/solid/formats.h"
#include "io/text/scanner.h"
#include "sources/solid/polygon_faces.h"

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
            mesh.vertices.push_back({scanner.coordinate(next_word()),
                                     scanner.coordinate(next_word()),
                                     scanner.coordinate(next_word())});
          else if (is_keyword(key, "f"))
            read_face();
          else if (is_keyword(key, "o") || is_keyword(key, "g"))
            read_names(is_keyword(key, "o"));
          else if (is_keyword(key, "surf"))
            scanner.fail("curved surfaces are not read. Export the part as triangles.");
          // Programs add statements of their own, which are no flaw unless a blank is missing.
          else if (std::isalpha(static_cast<unsigned char>(key[0])) == 0 ||
                   (key.size() > 1 && std::string_view("vfVF").find(key[0]) < 4 &&
                    std::isalpha(static_cast<unsigned char>(key[1])) == 0))
            scanner.fail(key, "a statement of OBJ, such as 'v' or 'f'");
          else
            while (!next_word().empty() && key.find("mtl") == std::string_view::npos)
              continue;
        scanner.position = highest.second;
        if (highest.first > static_cast<std::int64_t>(mesh.vertices.size()))
          fail_at(highest.first);
        faces.add_to(mesh);
        mesh.last_digit = scanner.last_digit();
        return std::move(mesh);
      }

    private:
      /** A backslash at the end of a line joins the next one to it. */
      std::string_view
      next_word()
      {
        std::string_view word = scanner.word();
        while (!word.empty() && word.back() == '\\' && Scanner(scanner).word().empty())
          {
            scanner.next_line();
            word = word.size() > 1 ? word.substr(0, word.size() - 1) : scanner.word();
          }
        return word;
      }

      [[noreturn]] void
      fail_at(const std::int64_t index) const
      {
        scanner.fail("a face names vertex " + std::to_string(index) + ", but there are " +
                     std::to_string(mesh.vertices.size()) + ", counted from 1.");
      }

      void
      read_face()
      {
        for (std::string_view word = next_word(); !word.empty(); word = next_word())
          {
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
