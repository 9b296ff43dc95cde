#include "io/solid/formats.h"
#include "io/text/scanner.h"
#include "sources/solid/polygon_faces.h"

#include <algorithm>

namespace isoquad::internal
{
  namespace
  {
    class WktParser
    {
    public:
      explicit WktParser(const std::string_view text)
        : text(text)
        , scanner(text, "(),;=\"")
      {
        mesh.dim = 2;
      }

      SurfaceMesh
      run()
      {
        // In a table, the other columns are passed over.
        advance();
        const bool is_table = find_geometry(text) != scanner.position - word.size() &&
                              !is_keyword(word, "srid") && find_geometry(text) < text.size();
        for (; !word.empty();)
          {
            if (const std::size_t start = scanner.position - word.size(); is_table)
              {
                scanner.position = start + find_geometry(text.substr(start));
                advance();
              }
            if (!word.empty() && !accept(",") && !accept(";") && !accept("\""))
              read_geometry(false);
          }
        mesh.holes_by_nesting = !has_polygon;
        mesh.last_digit = scanner.last_digit();
        return std::move(mesh);
      }

    private:
      void
      advance()
      {
        word = scanner.any_word();
      }

      bool
      accept(const std::string_view keyword)
      {
        const bool is_there = is_keyword(word, keyword);
        if (is_there)
          advance();
        return is_there;
      }

      void
      expect(const std::string_view keyword)
      {
        scanner.check_keyword(word, keyword);
        advance();
      }

      /** A height or a measure is announced by Z, M or ZM, with or without a blank before it. */
      bool
      accept_kind(const std::string &kind)
      {
        const bool is_it =
          accept(kind) || accept(kind + "z") || accept(kind + "m") || accept(kind + "zm");
        return is_it && (accept("z") || accept("m") || accept("zm") || is_it);
      }

      /** Items between commas and in brackets, or EMPTY. */
      template <typename Read>
      void
      read_list(const Read &read_item)
      {
        if (accept("empty"))
          return;
        expect("(");
        do
          read_item();
        while (accept(","));
        expect(")");
      }

      std::vector<Vector>
      read_corners()
      {
        std::vector<Vector> corners;
        read_list([&] {
          Vector &x = corners.emplace_back();
          for (unsigned int i = 0; i < 2 || (i < 4 && to_number(word)); ++i, advance())
            if (i < 2)
              x[i] = scanner.coordinate(word);
        });
        return corners;
      }

      void
      read_polygon()
      {
        std::vector<std::vector<Vector>> rings;
        read_list([&] {
          if (rings.emplace_back(read_corners()).size() < 3)
            scanner.fail("a ring needs at least three corners.");
        });
        add_polygon(rings, mesh);
        has_polygon = true;
      }

      void
      read_geometry(const bool is_nested)
      {
        if (accept("srid"))
          {
            expect("=");
            advance();
            expect(";");
          }
        if (accept_kind("polygon"))
          read_polygon();
        else if (accept_kind("multipolygon"))
          read_list([&] { read_polygon(); });
        else if (accept_kind("linestring"))
          mesh.add_line(read_corners(), false);
        else if (accept_kind("multilinestring"))
          read_list([&] { mesh.add_line(read_corners(), false); });
        else if (!is_nested && accept_kind("geometrycollection"))
          read_list([&] { read_geometry(true); });
        else
          scanner.fail(word, "POLYGON, MULTIPOLYGON or LINESTRING");
      }

      std::string_view text;
      Scanner scanner;
      std::string_view word;
      SurfaceMesh mesh;
      bool has_polygon = false;
    };
  } // namespace

  SurfaceMesh
  parse_wkt(const std::string_view text)
  {
    return WktParser(text).run();
  }
} // namespace isoquad::internal
