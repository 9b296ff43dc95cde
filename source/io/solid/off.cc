#include "io/solid/formats.h"
#include "io/text/scanner.h"
#include "sources/solid/polygon_faces.h"

namespace isoquad::internal
{
  SurfaceMesh
  parse_off(const std::string_view text)
  {
    Scanner scanner(text);
    std::string_view word = scanner.any_word();
    // The letters before OFF announce more numbers at the end of each vertex's line.
    if (!to_number(word))
      {
        word.remove_prefix(std::min(word.find_first_not_of("STCNstc"), word.size()));
        scanner.check_keyword(word.substr(0, 3), "off");
        // Some writers put no blank before the counts.
        word = word.size() > 3 ? word.substr(3) : scanner.any_word();
      }
    const std::int64_t n_vertices = scanner.whole_number(word),
                       n_faces = scanner.whole_number(scanner.word());
    if (n_vertices < 0 || n_faces < 0 ||
        6 * n_vertices + 8 * n_faces > static_cast<std::int64_t>(scanner.bytes_left()))
      scanner.fail("the file is too short for its " + std::to_string(n_vertices) +
                   " vertices and " + std::to_string(n_faces) + " faces. Is it cut off?");
    check_n_facets(n_faces);
    SurfaceMesh mesh;
    for (std::int64_t v = 0; v < n_vertices; ++v)
      mesh.vertices.push_back(scanner.point(scanner.first_of_next_line()));
    PolygonFaces faces;
    for (std::int64_t face = 0; face < n_faces; ++face)
      {
        for (std::int64_t n = scanner.whole_number(scanner.first_of_next_line()); n > 0; --n)
          {
            const std::int64_t vertex = scanner.whole_number(scanner.word());
            if (vertex < 0 || vertex >= n_vertices)
              scanner.fail("a face names vertex " + std::to_string(vertex) + ", but there are " +
                           std::to_string(n_vertices) + ", counted from 0.");
            faces.add_corner(static_cast<std::uint32_t>(vertex));
          }
        if (!faces.end_face(0))
          scanner.fail("a face needs at least three corners.");
      }
    if (word = scanner.first_of_next_line(); !word.empty())
      scanner.fail(word, "the end of the file after " + std::to_string(n_faces) + " faces");
    faces.add_to(mesh);
    mesh.last_digit = scanner.last_digit();
    return mesh;
  }
} // namespace isoquad::internal
