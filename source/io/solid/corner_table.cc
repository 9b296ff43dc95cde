#include "io/solid/formats.h"
#include "io/text/table.h"

#include <isoquad/exceptions.h>

#include <algorithm>
#include <tuple>
#include <utility>

namespace isoquad::internal
{
  namespace
  {
    using Corners = std::vector<Vector>;

    /** Throws if a column that is not used stays the same over several runs of three rows or more.
     */
    void
    check_unused_columns(Table table, const std::size_t x, const std::size_t y)
    {
      struct Runs
      {
        std::string_view last;
        std::size_t count = 1, length = 1;
        bool may_be_rings = true;
      };

      std::vector<Runs> columns;
      columns.reserve(table.fields.size());
      for (const std::string_view field : table.fields)
        columns.push_back({field});
      while (table.next_row())
        for (std::size_t i = 0; i < std::min(columns.size(), table.fields.size());
             ++columns[i++].length)
          if (Runs &runs = columns[i]; std::exchange(runs.last, table.fields[i]) != table.fields[i])
            {
              runs.may_be_rings =
                std::exchange(runs.length, 0) >= 3 && runs.may_be_rings && !runs.last.empty();
              ++runs.count;
            }
      for (std::size_t i = 0; i < columns.size(); ++i)
        if (const Runs &runs = columns[i];
            i != x && i != y && runs.may_be_rings && runs.count > 1 && runs.length >= 3)
          throw InputError(
            "Its column " + std::to_string(i + 1) +
            " looks like the numbers of rings. Name it 'ring' if it is, or else remove it.");
    }

    /** Lednicer's form of an aerofoil has the numbers of corners on its two sides, and then each
     * side from the nose to the tail. Makes one ring of that. */
    void
    join_aerofoil(std::vector<Corners> &runs)
    {
      Corners all;
      for (const Corners &run : runs)
        all.insert(all.end(), run.begin(), run.end());
      const double upper = all[0][0], lower = all[0][1];
      if (!(std::min(upper, lower) >= 2) || upper != std::floor(upper) ||
          upper + lower + 1 != static_cast<double>(all.size()))
        return;
      if (const auto second = all.begin() + 1 + static_cast<std::ptrdiff_t>(upper);
          runs[0].size() == 1 || (*second == all[1] && second[-1][0] == all.back()[0]))
        {
          std::reverse(second, all.end());
          runs = {{all.begin() + 1, all.end()}};
        }
    }

    /** Rows without a gap are several rings if each of those ends with its first corner. */
    void
    add_rings(const Corners &run, SurfaceMesh &mesh)
    {
      std::vector<Corners> rings(1);
      for (const Vector &x : run)
        if (rings.back().push_back(x); rings.back().size() > 3 && x == rings.back()[0])
          rings.emplace_back();
      if (run.size() < 3)
        throw InputError("The ring that starts at " + to_text(run[0], 2) +
                         " has fewer than three corners.");
      for (const Corners &ring : rings.back().empty() ? rings : std::vector<Corners>(1, run))
        mesh.add_line(ring, true);
    }
  } // namespace

  SurfaceMesh
  parse_corner_table(const std::string_view text, const std::string &columns)
  {
    Table table(text, columns);
    table.next_row();
    const std::size_t n_columns = table.fields.size();
    std::optional<std::size_t> x = 0, y = 1,
                               ring = n_columns == 3 ? std::optional(2) : std::nullopt;
    if (table.has_header())
      std::tie(x, y, ring) =
        std::tuple{table.find(Column::x), table.find(Column::y), table.find(Column::ring)};
    else if (n_columns != 2 && n_columns != 3)
      table.scanner.fail("a row must hold x and y, and may end with the number of its ring. With "
                         "other columns, a header or --columns must name x and y.");
    if (!x || !y)
      table.refuse_header("x and y");
    if (n_columns > 2 && !ring && columns.empty())
      check_unused_columns(table, *x, *y);

    std::vector<Corners> runs;
    std::string_view last;
    do
      {
        const std::string_view own = ring && *ring < table.fields.size() ? table.fields[*ring] : "";
        if ((!own.empty() && std::exchange(last, own) != own) || table.follows_gap || runs.empty())
          runs.emplace_back();
        runs.back().push_back({table.number(*x), table.number(*y), 0});
      }
    while (table.next_row());
    if (n_columns == 2 && !table.has_header())
      join_aerofoil(runs);

    SurfaceMesh mesh;
    mesh.dim = 2;
    mesh.holes_by_nesting = true;
    mesh.last_digit = table.scanner.last_digit();
    for (const Corners &run : runs)
      add_rings(run, mesh);
    mesh.description = std::to_string(mesh.vertices.size()) + " corners, with " +
                       table.describe("x", *x) + ", " + table.describe("y", *y) +
                       (ring ? ", " + table.describe("ring", *ring) : "") + ".";
    return mesh;
  }
} // namespace isoquad::internal
