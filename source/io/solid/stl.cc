#include <isoquad/exceptions.h>

#include "io/solid/formats.h"
#include "io/text/byte_stream.h"
#include "io/text/scanner.h"

namespace isoquad::internal
{
  namespace
  {
    constexpr std::size_t stl_header = 84, stl_record = 50;

    std::size_t
    stl_count(const std::string_view bytes)
    {
      return load<std::uint32_t>(bytes.data() + stl_header - 4, false);
    }

    /** Adds the triangle of the last three vertices. */
    void
    add_last_triangle(SurfaceMesh &mesh, const Tag group)
    {
      const auto n = static_cast<std::uint32_t>(mesh.vertices.size());
      mesh.faces.push_back({{n - 3, n - 2, n - 1}, group});
      check_n_facets(mesh.faces.size());
    }
  } // namespace

  bool
  is_binary_stl(const std::string_view bytes)
  {
    // Some programs add a few bytes at the end.
    return bytes.size() >= stl_header &&
           (bytes.size() - stl_header) / stl_record == stl_count(bytes);
  }

  SurfaceMesh
  parse_binary_stl(const std::string_view bytes)
  {
    if (bytes.size() < stl_header)
      throw InputError("Byte " + std::to_string(bytes.size()) +
                       ": the file ends within the header of a binary STL file. Is it cut off?");
    const std::size_t n = stl_count(bytes);
    if (!is_binary_stl(bytes))
      throw InputError("Byte 80: the header of this binary STL file counts " + std::to_string(n) +
                       " triangles, which take " + std::to_string(stl_header + n * stl_record) +
                       " bytes, but the file has " + std::to_string(bytes.size()) +
                       (bytes.size() < stl_header + n * stl_record ? ". Is it cut off?" : "."));
    check_n_facets(n);
    SurfaceMesh mesh;
    mesh.is_single_precision = true;
    mesh.vertices.reserve(3 * n);
    for (std::size_t triangle = 0; triangle < n; ++triangle)
      {
        // The normal comes first. Programs fill it with anything, so the order of the corners
        // counts.
        std::size_t offset = stl_header + triangle * stl_record + 12;
        for (unsigned int corner = 0; corner < 3; ++corner)
          for (double &x : mesh.vertices.emplace_back())
            {
              x = load<float>(bytes.data() + offset, false);
              if (!std::isfinite(x))
                throw InputError("Byte " + std::to_string(offset) + ": a coordinate is " +
                                 to_text(x) + "; it must be finite.");
              offset += 4;
            }
        add_last_triangle(mesh, 0);
      }
    return mesh;
  }

  SurfaceMesh
  parse_ascii_stl(const std::string_view text)
  {
    SurfaceMesh mesh;
    Scanner scanner(text);
    const auto expect = [&](const std::string_view keyword) {
      scanner.check_keyword(scanner.any_word(), keyword);
    };
    for (std::string_view word = scanner.any_word(); !word.empty();
         word = scanner.first_of_next_line())
      {
        scanner.check_keyword(word, "solid");
        mesh.groups.push_back({std::string(scanner.rest_of_line())});
        for (word = scanner.any_word(); !is_keyword(word, "endsolid"); word = scanner.any_word())
          {
            if (!is_keyword(word, "facet"))
              scanner.fail(word, "'facet' or 'endsolid'");
            word = scanner.any_word();
            // A normal may be "1.#QNAN", which is no comment.
            if (is_keyword(word, "normal"))
              for (unsigned int i = 0; i < 4 && !is_keyword(word, "outer"); ++i)
                word = scanner.any_word();
            scanner.check_keyword(word, "outer");
            expect("loop");
            for (unsigned int corner = 0; corner < 3; ++corner)
              {
                expect("vertex");
                mesh.vertices.push_back(scanner.point(scanner.word()));
              }
            expect("endloop");
            expect("endfacet");
            add_last_triangle(mesh, static_cast<Tag>(mesh.groups.size()));
          }
      }
    mesh.last_digit = scanner.last_digit();
    return mesh;
  }
} // namespace isoquad::internal
