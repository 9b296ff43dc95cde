#include "input/ball_file.h"

#include <isoquad/exceptions.h>

#include "input/table.h"
#include "input/whole_file.h"

namespace isoquad::internal
{
  namespace
  {
    struct BallColumns
    {
      unsigned int dim = 0;
      std::array<std::size_t, n_axes> center = {0, 1, 2};
      std::size_t size = 0;
      bool is_diameter = false;
      std::optional<std::size_t> tag;
    };

    /** For a table on its first row. */
    BallColumns
    find_columns(const Table &table, const unsigned int dim)
    {
      BallColumns columns;
      const std::array center = {table.column({"x", "cx", "xc", "x0"}),
                                 table.column({"y", "cy", "yc", "y0"}),
                                 table.column({"z", "cz", "zc", "z0"})};
      const std::optional<std::size_t> radius = table.column({"radius", "radii", "rad", "r"}),
                                       diameter = table.column({"diameter", "diam", "d"});
      const std::size_t n = table.fields.size();
      columns.is_diameter = diameter && !radius;
      const auto refuse_header = [] {
        throw InputError("Its header does not tell the columns. Name them x, y, z, and radius or "
                         "diameter, or remove the header.");
      };
      if (center[2] && !center[1])
        refuse_header();
      if (center[0] && (radius || diameter))
        {
          for (; columns.dim < n_axes && center[columns.dim]; ++columns.dim)
            columns.center[columns.dim] = center[columns.dim].value_or(0);
          columns.size = radius.value_or(diameter.value_or(0));
          columns.tag = table.column({"tag"});
          if (std::max({columns.center[0], columns.center[1] * (columns.dim > 1 ? 1 : 0),
                        columns.center[2] * (columns.dim > 2 ? 1 : 0), columns.size,
                        columns.tag.value_or(0)}) >= n)
            table.scanner.fail("the row has fewer fields than the header.");
        }
      else
        {
          if (n < 2 || n > n_axes + 2)
            table.scanner.fail("the row has " + std::to_string(n) +
                               " fields, but a ball has its center, its radius and perhaps a tag.");
          columns.size = columns.dim =
            dim != 0 && n == dim + 2 ? dim : std::min<unsigned int>(n - 1, n_axes);
          columns.tag = n > columns.dim + 1 ? std::optional(n - 1) : std::nullopt;
          if (center[0] || center[1] ||
              radius.value_or(diameter.value_or(columns.size)) != columns.size)
            refuse_header();
        }
      if (dim != 0 && columns.dim != dim)
        throw InputError("It holds balls in " + std::to_string(columns.dim) + "D, but a shape in " +
                         std::to_string(dim) + "D is asked for.");
      return columns;
    }
  } // namespace

  BallList
  parse_balls(const std::string &bytes, const unsigned int dim)
  {
    const std::string text = in_utf8(bytes);
    Table table(text);
    BallList list;
    BallColumns columns;
    while (table.next_row())
      {
        columns = list.balls.empty() ? find_columns(table, dim) : columns;
        Ball ball = {{}, (columns.is_diameter ? 0.5 : 1) * table.number(columns.size), 0};
        for (unsigned int i = 0; i < columns.dim; ++i)
          ball.center[i] = table.number(columns.center[i]);
        const double tag = columns.tag ? table.number(*columns.tag) : 0;
        if (tag < 0 || tag >= std::numeric_limits<Tag>::max() || tag != std::floor(tag))
          table.scanner.fail("the field after " + std::to_string(columns.dim) +
                             " coordinates and the radius is a tag, but " + to_text(tag) +
                             " is no whole number of 0 or more.");
        ball.tag = static_cast<Tag>(tag);
        if (const std::string flaw = flaw_of(ball); !flaw.empty())
          table.scanner.fail(flaw);
        if (list.balls.size() == most_balls)
          table.scanner.fail("there are more balls than the limit of " +
                             std::to_string(most_balls) + ".");
        list.balls.push_back(ball);
      }
    list.dim = columns.dim;
    return list;
  }

  BallList
  read_balls(const std::string &path, const unsigned int dim)
  {
    try
      {
        return parse_balls(
          read_whole_file(path, std::size_t{1} << 30U, "It is larger than the limit of 1 GiB."),
          dim);
      }
    catch (const InputError &error)
      {
        throw InputError("Cannot use the balls in '" + path + "': " + error.what());
      }
  }
} // namespace isoquad::internal
