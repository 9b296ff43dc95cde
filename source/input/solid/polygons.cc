#include "input/solid/formats.h"
#include "input/table.h"

#include <utility>

#include <isoquad/exceptions.h>

namespace isoquad::internal
{
  namespace
  {
    /** Joins the corners in a ring or an open line, and empties their list. */
    void
    add_ring(std::vector<Vector> &corners, SurfaceMesh &mesh, const bool is_closed = true)
    {
      if (is_closed && corners.size() > 1 && corners.front() == corners.back())
        corners.pop_back();
      const auto first = static_cast<std::uint32_t>(mesh.vertices.size()),
                 n = static_cast<std::uint32_t>(corners.size());
      for (std::uint32_t i = is_closed ? 0 : 1; i < n; ++i)
        mesh.faces.push_back({{first + (i + n - 1) % n, first + i, first + i}, 0});
      mesh.vertices.insert(mesh.vertices.end(), corners.begin(), corners.end());
      check_n_facets(mesh.faces.size());
      corners.clear();
    }

    class WktParser
    {
    public:
      explicit WktParser(const std::string_view text)
        : scanner(text, "(),;=\"")
      {
        mesh.dim = 2;
      }

      SurfaceMesh
      run()
      {
        for (advance(); !word.empty();)
          if (word == "," || word == ";" || word == "\"")
            advance();
          else
            read_geometry(false);
        mesh.holes_by_nesting = !has_polygon;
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

      /** A height or a measure may follow x and y. */
      void
      read_corners()
      {
        read_list([&] {
          Vector &x = corners.emplace_back();
          for (unsigned int i = 0; i < 2 || (i < 4 && to_number(word)); ++i, advance())
            if (const double value = scanner.finite_number(word); i < 2)
              x[i] = value;
        });
      }

      /** The first ring is its outline and the others are holes, whichever way they run. */
      void
      read_polygon()
      {
        bool is_hole = false;
        has_polygon = true;
        read_list([&] {
          read_corners();
          if (corners.size() < 3)
            scanner.fail("a ring needs at least three corners.");
          double area = 0;
          for (std::size_t i = 2; i < corners.size(); ++i)
            area +=
              cross(difference(corners[i - 1], corners[0]), difference(corners[i], corners[0]))[2];
          if ((area < 0) != std::exchange(is_hole, true))
            std::reverse(corners.begin(), corners.end());
          add_ring(corners, mesh);
        });
      }

      void
      read_line()
      {
        read_corners();
        add_ring(corners, mesh, false);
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
        const auto is_kind = [&](const std::string_view kind) {
          const bool is_it = accept(kind);
          for (const std::string_view more : {"z", "m", "zm"})
            if (is_it)
              accept(more);
          return is_it;
        };
        if (is_kind("polygon"))
          read_polygon();
        else if (is_kind("multipolygon"))
          read_list([&] { read_polygon(); });
        else if (is_kind("linestring"))
          read_line();
        else if (is_kind("multilinestring"))
          read_list([&] { read_line(); });
        else if (!is_nested && is_kind("geometrycollection"))
          read_list([&] { read_geometry(true); });
        else
          scanner.fail(word, "POLYGON, MULTIPOLYGON or LINESTRING");
      }

      Scanner scanner;
      std::string_view word;
      std::vector<Vector> corners;
      SurfaceMesh mesh;
      bool has_polygon = false;
    };

    /** Throws if a column that is not used stays the same over several runs of three rows or more.
     */
    void
    check_unused_column(Table table, const std::size_t column)
    {
      std::size_t n_runs = 1, length = 1;
      for (std::string_view last = table.fields[column]; table.next_row(); ++length)
        if (std::exchange(last, table.fields[column]) != table.fields[column])
          {
            if (std::exchange(length, 0) < 3)
              return;
            ++n_runs;
          }
      if (n_runs > 1 && length >= 3)
        throw InputError(
          "Its column " + std::to_string(column + 1) +
          " looks like the numbers of rings. Name it 'ring' if it is, or else remove it.");
    }
  } // namespace

  SurfaceMesh
  parse_wkt(const std::string_view text)
  {
    return WktParser(text).run();
  }

  SurfaceMesh
  parse_corner_table(const std::string_view text)
  {
    Table table(text);
    table.next_row();
    const std::size_t n_columns = table.fields.size();
    const std::optional<std::size_t> x = table.column({"x"}), y = table.column({"y"});
    const bool is_named = x && y && std::max(*x, *y) < n_columns;
    if (!is_named && n_columns != 2 && n_columns != 3)
      table.scanner.fail("a row must hold x and y, and may end with the number of its ring. With "
                         "other columns, a header must name x and y.");
    const std::size_t ring_column = is_named
                                      ? table
                                          .column({"ring", "loop", "part", "polygon", "ring_id",
                                                   "loop_id", "part_id", "polygon_id"})
                                          .value_or(n_columns)
                                      : 2;
    for (std::size_t i = 0; i < n_columns && is_named && ring_column >= n_columns; ++i)
      if (i != x && i != y)
        check_unused_column(table, i);

    SurfaceMesh mesh;
    mesh.dim = 2;
    mesh.holes_by_nesting = true;
    std::vector<Vector> corners;
    const auto end_ring = [&] {
      if (!corners.empty() && corners.size() < 3)
        table.scanner.fail("the ring that ends here has fewer than three corners.");
      add_ring(corners, mesh);
    };
    std::string_view ring;
    do
      {
        if (const std::string_view own = ring_column < n_columns ? table.fields[ring_column] : "";
            std::exchange(ring, own) != own || table.follows_gap)
          end_ring();
        corners.push_back({table.number(is_named ? *x : 0), table.number(is_named ? *y : 1), 0});
        if (corners.size() > 3 && corners.back() == corners.front())
          end_ring();
      }
    while (table.next_row());
    end_ring();
    return mesh;
  }
} // namespace isoquad::internal
