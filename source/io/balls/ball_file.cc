#include "io/balls/ball_file.h"

#include <isoquad/exceptions.h>

#include "io/text/byte_stream.h"
#include "io/text/table.h"

namespace isoquad::internal
{
  namespace
  {
    struct BallColumns
    {
      /** Finds the columns of a table that is on its first row. */
      BallColumns(Table &table, const unsigned int wanted_dim)
      {
        if (const std::size_t n = table.fields.size(); table.has_header())
          {
            const std::array axes = {table.find(Column::x), table.find(Column::y),
                                     table.find(Column::z)};
            const std::optional<std::size_t> radius = table.find(Column::radius),
                                             diameter = table.find(Column::diameter);
            if (!axes[0] || (axes[2] && !axes[1]) || !(radius || diameter))
              table.refuse_header("the center, x, y and z, and the radius or the diameter");
            for (; dim < n_axes && axes[dim]; ++dim)
              center[dim] = axes[dim].value_or(0);
            size = radius.value_or(diameter.value_or(0));
            is_diameter = !radius;
            tag = table.find(Column::tag);
          }
        else if (n < 2 || n > n_axes + 2)
          table.scanner.fail("the row has " + std::to_string(n) +
                             " fields, but a ball has its center, its radius and perhaps a tag. "
                             "Name the columns in a header, or with --columns.");
        else
          {
            size = dim = wanted_dim != 0 && n == wanted_dim + 2
                           ? wanted_dim
                           : std::min<unsigned int>(n - 1, n_axes);
            tag = n > dim + 1 ? std::optional(n - 1) : std::nullopt;
          }
        if (wanted_dim != 0 && dim != wanted_dim)
          throw InputError("It holds balls in " + std::to_string(dim) + "D, but a shape in " +
                           std::to_string(wanted_dim) + "D is asked for.");
      }

      unsigned int dim = 0;
      std::array<std::size_t, n_axes> center = {0, 1, 2};
      std::size_t size = 0;
      bool is_diameter = false;
      std::optional<std::size_t> tag;
    };

    /** Blanks all of a LAMMPS dump but the table of one time step, so that its lines keep their
     * numbers. Returns the number of atoms that it states. */
    std::int64_t
    keep_time_step(std::string &text, const std::optional<std::size_t> layer)
    {
      constexpr std::string_view count_mark = "ITEM: NUMBER OF ATOMS";
      std::vector<std::size_t> steps;
      for (std::size_t at = 0; (at = text.find(count_mark, at + 1)) != std::string::npos;)
        steps.push_back(at);
      if (layer ? *layer >= steps.size() : steps.size() != 1)
        throw InputError(
          "It has " + std::to_string(steps.size()) +
          " time steps. Choose one with --layer (in the library, `layer`), counted from 0.");
      Scanner scanner(text);
      scanner.position = steps[layer.value_or(0)];
      const std::int64_t n_atoms = scanner.whole_number(scanner.first_of_next_line());
      const std::size_t start = std::min(text.find("ITEM: ATOMS", scanner.position), text.size());
      text.resize(std::min(text.find("ITEM:", start + 1), text.size()));
      std::replace_if(
        text.data(), text.data() + start, [](const char c) { return c != '\n' && c != '\r'; }, ' ');
      return n_atoms;
    }
  } // namespace

  BallList
  parse_balls(const std::string &bytes, const BallHints &hints)
  {
    std::string text = in_utf8(bytes);
    const bool is_dump = Scanner(text).any_word() == "ITEM:";
    if (!is_dump && hints.layer.value_or(0) > 0)
      throw InputError("It has only one layer.");
    const std::int64_t n_stated = is_dump ? keep_time_step(text, hints.layer) : 0;
    Table table(text, hints.columns);
    table.next_row();
    const BallColumns columns(table, hints.dim);
    BallList list = {{}, columns.dim, ""};
    do
      {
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
    while (table.next_row());
    if (is_dump && n_stated != static_cast<std::int64_t>(list.balls.size()))
      table.scanner.fail("the dump states " + std::to_string(n_stated) + " atoms, but lists " +
                         std::to_string(list.balls.size()) + ". Is it cut off?");

    list.description = std::to_string(list.balls.size()) + " balls, with ";
    for (unsigned int i = 0; i < columns.dim; ++i)
      list.description += table.describe({"xyz"[i]}, columns.center[i]) + ", ";
    list.description += table.describe(columns.is_diameter ? "diameter" : "radius", columns.size) +
                        (columns.tag ? ", " + table.describe("tag", *columns.tag) : "") + ".";
    return list;
  }

  BallList
  read_balls(const std::string &path, const BallHints &hints)
  {
    try
      {
        return parse_balls(
          read_whole_file(path, std::size_t{1} << 30U, "It is larger than the limit of 1 GiB."),
          hints);
      }
    catch (const InputError &error)
      {
        throw InputError("Cannot use the balls in '" + path + "': " + error.what());
      }
  }
} // namespace isoquad::internal
