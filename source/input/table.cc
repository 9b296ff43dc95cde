#include "input/table.h"

#include <isoquad/exceptions.h>

#include "input/column_names.h"

#include <boost/algorithm/string.hpp>

#include <algorithm>
#include <regex>
#include <utility>

namespace isoquad::internal
{
  namespace
  {
    /** The lines that may stand above the first row of numbers, and those that tell the separator.
     */
    constexpr unsigned int most_titles = 100, sampled_lines = 200;

    /** Whether it has digits, and otherwise only what numbers have. */
    bool
    is_number(const std::string_view field)
    {
      return to_number(field) ||
             (field.find_first_not_of("0123456789+-.,'") == std::string_view::npos &&
              field.find_first_of("0123456789") < 2 &&
              field.find('-', 1) == std::string_view::npos && field.back() != ',');
    }

    /** Whether it is several numbers, as it is when a row is split at the wrong character. */
    bool
    is_glued(const std::string_view field)
    {
      return !is_number(field) &&
             field.find_first_not_of("0123456789+-.,eE \t;|") == std::string_view::npos &&
             field.find_first_of(" \t;|") != std::string_view::npos;
    }

    /** A spreadsheet writes an error as #N/A or like #DIV/0!, which is no comment. */
    bool
    is_comment(const std::string_view line)
    {
      static const std::regex error("#(N/A|[A-Z/0]{3,}[!?]).*");
      return (line.substr(0, 1) == "#" &&
              !std::regex_match(std::string(line.substr(0, 12)), error)) ||
             line.substr(0, 1) == "%" || line.substr(0, 2) == "//";
    }

    /** The mark in a number such as "1,250", which may part decimals or thousands. */
    std::optional<char>
    doubtful_mark(std::string_view field)
    {
      field.remove_prefix(std::min(field.find_first_not_of("+-"), field.size()));
      const std::size_t at = field.find_first_not_of("0123456789");
      return at >= 1 && at <= 3 && at + 4 == field.size() && field[0] != '0' &&
                 (field[at] == '.' || field[at] == ',') &&
                 field.find_first_not_of("0123456789", at + 1) == std::string_view::npos
               ? std::optional(field[at])
               : std::nullopt;
    }

    /** Nothing unless the digits before the decimal mark come in groups of three. */
    std::optional<double>
    grouped_number(const std::string_view field)
    {
      static const std::regex form("([+-]?[1-9][0-9]{0,2}(,|\\.|'| "
                                   "|\u00a0|\u202f)[0-9]{3}(?:\\2[0-9]{3})*)((?!\\2)[.,][0-9]+)?");
      std::smatch parts;
      const std::string text(field.substr(0, 100));
      return std::regex_match(text, parts, form)
               ? to_number(boost::erase_all_copy(parts.str(1), parts.str(2)) + parts.str(3))
               : std::nullopt;
    }
  } // namespace

  Table::Table(const std::string_view text, const std::string &names)
    : scanner(text)
  {
    choose_separator();
    read_header();
    if (!names.empty())
      boost::split(header, names, boost::is_any_of(","));
    scanner.position = first_row;
  }

  void
  Table::choose_separator()
  {
    std::pair<long, char> best = {-1, ','};
    for (const char candidate : {';', '|', '\t', ',', ' '})
      {
        separator = candidate;
        long score = 0;
        Scanner lines = scanner;
        for (unsigned int i = 0; i < sampled_lines && (i == 0 || lines.next_line()); ++i)
          if (const std::string_view line = lines.rest_of_line(); !is_comment(line))
            {
              split(line);
              if (std::count_if(fields.begin(), fields.end(), is_number) > 1)
                score += std::any_of(fields.begin(), fields.end(), is_glued) ? 1 : 2;
            }
        best = score > best.first ? std::pair(score, candidate) : best;
      }
    separator = best.second;
  }

  // Above the numbers there may be titles, comments, the header, and a row of units under that.
  void
  Table::read_header()
  {
    static const std::regex lead(R"(^[#%/\s]*(format |columns?:|ITEM: ATOMS )?)",
                                 std::regex::icase),
      gap_before_unit(R"([ \t]+([\[(]))"),
      numbered(R"((v|var|column|col)[ _]?\d+|\d+|)", std::regex::icase);
    std::vector<std::string> unclear;
    bool is_named = false;
    for (unsigned int n_lines = 0;; ++n_lines)
      {
        first_row = scanner.position;
        const std::string_view line = scanner.rest_of_line();
        split(line);
        bool heads_index = n_lines == 0 && fields.size() > 2 && fields[0].empty();
        for (std::size_t i = 1; i < fields.size(); ++i)
          heads_index = heads_index && fields[i] == std::to_string(i - 1);
        has_index = has_index || heads_index;
        if (!is_comment(line) && !heads_index && !fields.empty() &&
            (std::count_if(fields.begin(), fields.end(), is_number) > (is_named ? 0 : 1) ||
             is_number(fields[0])))
          break;

        // Yade writes "#format x_y_z_r".
        std::string names = std::regex_replace(
          std::regex_replace(std::string(line.substr(0, 4096)), lead, ""), gap_before_unit, "$1");
        if (boost::istarts_with(line, "#format "))
          boost::replace_all(names, "_", " ");
        const char own = std::exchange(
          separator, is_comment(line)
                       ? *std::max_element(";,\t " + 0, ";,\t " + 4,
                                           [&](const char a, const char b) {
                                             return names.find(a) == std::string::npos &&
                                                    names.find(b) != std::string::npos;
                                           })
                       : separator);
        split(names);
        separator = own;
        std::vector<Column> meanings, hints;
        for (const std::string_view field : fields)
          {
            const ColumnName name(field);
            meanings.insert(meanings.end(), name.meaning ? 1 : 0, name.meaning.value_or(Column::x));
            hints.insert(hints.end(), name.hints.begin(), name.hints.end());
          }
        const bool is_row = !is_comment(line) && std::count(fields.begin(), fields.end(), "") + 1 <
                                                   static_cast<long>(fields.size());
        if (meanings.size() > 1 &&
            (!is_comment(line) || std::count(meanings.begin(), meanings.end(), Column::x) > 0))
          std::tie(header, is_named) =
            std::pair(std::vector<std::string>(fields.begin(), fields.end()), true);
        else if (is_named && is_row)
          for (std::size_t i = 0; i < std::min(header.size(), fields.size()); ++i)
            header[i] +=
              fields[i].empty() || header[i].empty()
                ? ""
                : " [" + boost::trim_copy_if(std::string(fields[i]), boost::is_any_of("[]()")) +
                    "]";
        else if ((is_row && !std::all_of(fields.begin(), fields.end(),
                                         [](const std::string_view field) {
                                           return std::regex_match(std::string(field), numbered);
                                         })) ||
                 std::count(hints.begin(), hints.end(), Column::diameter) > 0)
          unclear.assign(fields.begin(), fields.end());
        else if (is_row && fields[0].empty())
          has_index = true;
        if (n_lines == most_titles || !scanner.next_line())
          scanner.fail(line, "a row of numbers");
      }

    // The name of an aerofoil, over its two columns, is no header.
    const auto is_hint = [](const std::string &name) { return !ColumnName(name).hints.empty(); };
    if (!is_named && (std::any_of(unclear.begin(), unclear.end(), is_hint) ||
                      (unclear.size() == fields.size() && (separator != ' ' || fields.size() > 2))))
      header = unclear;
    if (separator == ' ' && is_named && header.size() != fields.size())
      header = {boost::join(header, " ")};
    // R gives the numbers of its rows no heading.
    if (is_named && header.size() + 1 == fields.size() && fields[0] == "1" &&
        !fields.back().empty())
      header.insert(header.begin(), "");
  }

  void
  Table::split(const std::string_view line)
  {
    fields.clear();
    bool is_quoted = false;
    for (std::size_t start = 0, i = 0; i <= line.size(); ++i)
      {
        const bool is_last =
          i == line.size() ||
          (!is_quoted && line[i] == '#' && i > 1 &&
           (line[i - 1] == ' ' || (line[i - 1] == '\t' && separator != '\t')) &&
           std::isdigit(static_cast<unsigned char>(line[line.find_last_not_of(" \t", i - 1)])) !=
             0);
        // Within a field, a lone quote is a sign for inches.
        if (!is_last && line[i] == '"' &&
            (is_quoted || line.find_first_not_of(" \t", start) == i || line[i - 1] == '"'))
          is_quoted = !is_quoted;
        if (!is_last &&
            (is_quoted || (line[i] != separator && !(separator == ' ' && line[i] == '\t'))))
          continue;
        constexpr std::string_view padding = " \t\"'";
        std::string_view field = line.substr(start, i - start);
        field.remove_prefix(std::min(field.find_first_not_of(padding), field.size()));
        if (!field.empty() || separator != ' ')
          fields.push_back(field.substr(0, field.find_last_not_of(padding) + 1));
        start = is_last ? i = line.size() : i + 1;
      }
    if (std::all_of(fields.begin(), fields.end(), std::mem_fn(&std::string_view::empty)))
      fields.clear();
  }

  std::optional<std::size_t>
  Table::find(const Column meaning)
  {
    const auto is_size = [](const std::optional<Column> own) {
      return own == Column::radius || own == Column::diameter;
    };
    const auto has_name = [&](const char *const name) {
      return std::any_of(header.begin(), header.end(),
                         [&](const std::string &own) { return boost::iequals(own, name); });
    };
    std::multimap<unsigned int, std::size_t> found;
    bool is_hinted = false;
    for (std::size_t i = 0; i < header.size(); ++i)
      {
        const ColumnName name(header[i]);
        const bool is_red = boost::iequals(header[i], "r") && has_name("g") && has_name("b");
        if (!is_red && (name.meaning == meaning || (is_size(meaning) && is_size(name.meaning))))
          // A radius goes before a diameter that is named as plainly.
          found.emplace(2 * name.vagueness +
                          (name.meaning == Column::diameter && name.vagueness < 2 ? 1 : 0),
                        i);
        is_hinted = is_hinted || std::count(name.hints.begin(), name.hints.end(), meaning) > 0;
      }
    if (found.empty() ? is_hinted && meaning == Column::z : found.count(found.begin()->first) > 1)
      refuse_header("one column for each coordinate and size");
    if (found.empty() || ColumnName(header[found.begin()->second]).meaning != meaning)
      return {};
    const std::size_t index = found.begin()->second;
    if (const std::string own = ColumnName(header[index]).unit;
        meaning <= Column::diameter && !own.empty())
      {
        if (!unit.empty() && own != unit && !(metres_in(own) && metres_in(own) == metres_in(unit)))
          throw InputError("Its columns have different units, " + quoted_word(unit) + " and " +
                           quoted_word(own) + ". Give all lengths in one.");
        unit = own;
      }
    return index;
  }

  void
  Table::refuse_header(const std::string &wanted) const
  {
    throw InputError("Its header, " + quoted_word(boost::join(header, ", "), 200) +
                     ", does not plainly name " + wanted +
                     ". Rename the columns, or list them all with --columns (in the library, "
                     "`columns`), as in id,x,y,z,radius.");
  }

  std::string
  Table::describe(const std::string &meaning, const std::size_t index) const
  {
    return meaning + " from column " +
           std::to_string(index + (has_index && !has_header() ? 2 : 1)) +
           (index < header.size() && header[index] != meaning
              ? " (" + quoted_word(header[index]) + ")"
              : "");
  }

  bool
  Table::next_row()
  {
    follows_gap = false;
    for (bool is_first = n_fields == 0; std::exchange(is_first, false) || scanner.next_line();)
      {
        const std::string_view line = scanner.rest_of_line();
        if (is_comment(line))
          continue;
        split(line);
        follows_gap = follows_gap || fields.empty();
        if (fields.empty())
          continue;
        fields.erase(fields.begin(), fields.begin() + (has_index && !has_header() ? 1 : 0));
        const std::size_t size = fields.size();
        const auto numeric = [this]() -> std::size_t {
          return fields.rend() - std::find_if(fields.rbegin(), fields.rend(), is_number);
        };
        if (n_fields == 0)
          std::tie(n_fields, n_numeric) = std::pair(size, numeric());
        // Only text may be missing at the end of a row, since a missing number shifts the others.
        if (size != n_fields ? numeric() != n_numeric
                             : has_header() && size > header.size() && numeric() > header.size())
          scanner.fail("the row has " + std::to_string(size) + " fields, but the " +
                       (size != n_fields ? "first has " + std::to_string(n_fields)
                                         : "header has " + std::to_string(header.size())) +
                       ".");
        while (!has_header() && !fields.empty() && fields.back().empty())
          fields.pop_back();
        fields.resize(std::max(fields.size(), header.size()));
        return true;
      }
    return false;
  }

  unsigned int
  Table::decimal_marks()
  {
    if (!marks)
      {
        Table all = *this;
        all.scanner.position = first_row;
        all.n_fields = 0;
        for (marks = 0; all.next_row();)
          for (const std::string_view field : all.fields)
            if (const std::size_t at = field.find_last_of(".,");
                at != std::string_view::npos && !doubtful_mark(field) && is_number(field) &&
                field.find(field[at]) == at)
              *marks |= field[at] == '.' ? 1U : 2U;
      }
    return *marks;
  }

  double
  Table::number(const std::size_t index)
  {
    const std::string_view field = index < fields.size() ? fields[index] : "";
    bool is_grouped = !to_number(field);
    if (const std::optional<char> mark = doubtful_mark(field))
      {
        // A point is the decimal mark unless the table shows another.
        const unsigned int seen = decimal_marks();
        if (seen == 3 || (seen == 0 && mark == ','))
          scanner.fail("the mark in " + quoted_word(field) +
                       " may part decimals or thousands. Save the table with decimal points, and "
                       "without marks between thousands.");
        is_grouped = (seen == 2) == (mark == '.');
      }
    if (field.empty())
      scanner.fail("column " + std::to_string(index + 1) + " is empty.");
    const std::optional<double> grouped = is_grouped ? grouped_number(field) : std::nullopt;
    return grouped ? *grouped : scanner.coordinate(field);
  }
} // namespace isoquad::internal
