#include "io/text/table.h"

#include <isoquad/exceptions.h>

#include "io/text/column_names.h"

#include <boost/algorithm/string.hpp>

#include <algorithm>
#include <regex>
#include <utility>

namespace isoquad::internal
{
  namespace
  {
    /** The lines other than comments that may stand above the first row of numbers, and those that
     * tell the separator. */
    constexpr unsigned int most_titles = 100, sampled_lines = 200;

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

    bool
    is_number(const std::string_view field)
    {
      return to_number(field) || grouped_number(field);
    }

    /** Whether it is several numbers, as it is when a row is split at the wrong character. */
    bool
    is_glued(const std::string_view field)
    {
      return (!is_number(field) || field.find(' ') != std::string_view::npos) &&
             field.find_first_not_of("0123456789+-.,eE \t;|") == std::string_view::npos &&
             field.find_first_of(" \t;|,") != std::string_view::npos;
    }

    /** A spreadsheet's error, as #N/A or #DIV/0!, and a colour before a separator are no comments.
     */
    bool
    is_comment(const std::string_view line)
    {
      static const std::regex field("#(N/A|[A-Z/0]{3,}[!?]|[[:xdigit:]]{6}[,;|\t]).*");
      return (line.substr(0, 1) == "#" &&
              !std::regex_match(std::string(line.substr(0, 12)), field)) ||
             line.substr(0, 1) == "%" || line.substr(0, 2) == "//";
    }

    /** A line without the marks and the words that lead up to the names of columns. */
    std::string
    names_in(std::string_view line)
    {
      static const std::regex lead(R"(^(format |ITEM: ATOMS |[a-z ]{3,40}:\s))", std::regex::icase),
        gap_before_unit(R"([ \t]{1,9}([\[(]))");
      line.remove_prefix(std::min(line.find_first_not_of("#%/ \t"), line.size()));
      const std::string names =
        std::regex_replace(std::regex_replace(std::string(line), lead, ""), gap_before_unit, "$1");
      // Yade writes "#format x_y_z_r".
      return boost::istarts_with(line, "format ") ? boost::replace_all_copy(names, "_", " ")
                                                  : names;
    }

    bool
    is_plain(const std::string &name)
    {
      return ColumnName(name).meaning.has_value();
    }

    /** Whether the fields from `first` on are 0, 1, 2 and so on, as pandas names columns. */
    bool
    count_up(const std::vector<std::string_view> &fields, const std::size_t first)
    {
      for (std::size_t i = first; i < fields.size(); ++i)
        if (fields[i] != std::to_string(i - first))
          return false;
      return fields.size() > first + 1;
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
        for (unsigned int i = 0; i < sampled_lines && lines.bytes_left() > 0; lines.next_line())
          if (const std::string_view line = lines.rest_of_line(); !is_comment(line))
            {
              ++i;
              split(line);
              if (std::count_if(fields.begin(), fields.end(), is_number) > 1)
                score += std::any_of(fields.begin(), fields.end(), is_glued) ? 1 : 2;
            }
        best = score > best.first ? std::pair(score, candidate) : best;
      }
    separator = best.second;
  }

  bool
  Table::is_numbered_header()
  {
    if (fields.empty() || !count_up(fields, fields[0].empty() ? 1 : 0))
      return false;
    if (fields[0].empty())
      return true;
    // Such a row may also be a corner or a ball. Only pandas would go on with "2.0".
    Table rest = *this;
    bool has_zero = false, is_all_decimal = true;
    for (unsigned int i = 0; i < sampled_lines && rest.scanner.next_line(); ++i)
      {
        rest.split(rest.scanner.rest_of_line());
        for (const std::string_view field : rest.fields)
          {
            has_zero = has_zero || boost::ends_with(field, ".0");
            is_all_decimal = is_all_decimal && field.find_first_of(".e") != std::string_view::npos;
          }
      }
    if (!has_zero && (is_all_decimal || fields.size() > 3))
      scanner.fail("the first row may be numbers for the columns, as pandas writes them. If it is, "
                   "remove it; if not, put a header above it.");
    return has_zero;
  }

  // Above the numbers there may be titles, comments, the header, and a row of units under that.
  void
  Table::read_header()
  {
    static const std::regex numbered(R"((v|var|column|col)[ _]?\d+|\d+|)", std::regex::icase);
    const auto hints_at = [](const std::vector<std::string> &names,
                             const std::optional<Column> wanted) {
      return std::any_of(names.begin(), names.end(), [&](const std::string &name) {
        const std::vector<Column> hints = ColumnName(name).hints;
        return wanted ? std::count(hints.begin(), hints.end(), *wanted) > 0 : !hints.empty();
      });
    };
    // The last title of each kind.
    std::vector<std::string> commented, unclear, unclear_comment;
    std::size_t n_numbered = 0;
    std::string_view line;
    for (unsigned int n_titles = 0;; n_titles += is_comment(line) ? 0 : 1)
      {
        first_row = scanner.position;
        split(line = scanner.rest_of_line());
        if (!is_comment(line) && !fields.empty() && !(first_row == 0 && is_numbered_header()) &&
            (std::count_if(fields.begin(), fields.end(), is_number) > (has_header() ? 0 : 1) ||
             is_number(fields[0])))
          break;
        const std::string text = names_in(line);
        const std::size_t mark = std::min({text.find(';') == std::string::npos ? 3 : 0,
                                           text.find(',') == std::string::npos ? 3 : 1,
                                           text.find('\t') == std::string::npos ? 3 : 2});
        const char own = std::exchange(separator, is_comment(line) ? ";,\t "[mark] : separator);
        split(text);
        separator = own;
        const std::vector<std::string> names(fields.begin(), fields.end());
        const bool is_named = std::count_if(names.begin(), names.end(), is_plain) > 1,
                   is_row = std::count(names.begin(), names.end(), "") + 1 <
                            static_cast<long>(names.size());
        if (is_comment(line))
          {
            if (hints_at(names, {}))
              (is_named && hints_at(names, Column::x) ? commented : unclear_comment) = names;
          }
        else if (is_named)
          header = names;
        else if (has_header() && is_row)
          for (std::size_t i = 0; i < std::min(header.size(), names.size()); ++i)
            header[i] += names[i].empty() || header[i].empty()
                           ? ""
                           : " [" + boost::trim_copy_if(names[i], boost::is_any_of("[]()")) + "]";
        else if (is_row && std::all_of(names.begin(), names.end(), [](const std::string &name) {
                   return std::regex_match(name.substr(0, 40), numbered);
                 }))
          n_numbered = names.size() - (names[0].empty() ? 1 : 0);
        else if (is_row || hints_at(names, Column::diameter))
          unclear = names;
        if (n_titles == most_titles || !scanner.next_line())
          scanner.fail(line, "a row of numbers");
      }

    // R gives the names of its rows no heading.
    const std::size_t n = fields.size();
    has_index = n_numbered > 0 && n_numbered + 1 == n && !fields.back().empty();
    if (has_header() && header.size() + 1 == n && !fields.back().empty())
      {
        if (fields[0] == "1" || line[0] == '"')
          header.insert(header.begin(), "");
        else if (fields[0].find_first_not_of("0123456789") == std::string_view::npos)
          scanner.fail("the row has one field more than the header. Give each column a name.");
      }
    // Prose may follow the names in a comment, and the name of an aerofoil is no header.
    if (commented.size() > n &&
        std::all_of(commented.begin(), commented.begin() + static_cast<std::ptrdiff_t>(n),
                    is_plain) &&
        !is_plain(commented[n]))
      commented.resize(n);
    header = has_header() ? header : commented;
    // Names with blanks in them cannot be told apart.
    if (separator == ' ' && header.size() > n)
      {
        header = {boost::join(header, " ")};
        header.resize(n);
      }
    if (!has_header() &&
        (hints_at(unclear, {}) ? n > 2 || unclear.size() == n
                               : unclear.size() == n && (separator != ' ' || n > 2)))
      header = unclear;
    if (!has_header() && n > 2 &&
        (unclear_comment.size() == n || hints_at(unclear_comment, Column::diameter)))
      header = unclear_comment;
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
        const bool is_other =
          boost::iequals(header[i], "r") &&
          ((has_name("g") && has_name("b")) || (has_name("theta") && has_name("phi")));
        if (!is_other && (name.meaning == meaning || (is_size(meaning) && is_size(name.meaning))))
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
    throw InputError(
      "Its header, " +
      quoted_word(boost::trim_right_copy_if(boost::join(header, ", "), boost::is_any_of(", ")),
                  200) +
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
        split(line);
        if (is_comment(line))
          {
            if (starts_with_label && fields.size() == n_fields &&
                std::count_if(fields.begin(), fields.end(), is_number) > 1)
              scanner.fail("it starts as a comment does, but has the fields of a row. Remove it, "
                           "or put its label in quotes.");
            continue;
          }
        follows_gap = follows_gap || fields.empty();
        if (fields.empty())
          continue;
        for (const std::string_view label : {"total", "sum", "mean", "average"})
          if (is_keyword(fields[0], label))
            scanner.fail("the row " + quoted_word(fields[0]) +
                         " seems to sum up the others. Remove it.");
        fields.erase(fields.begin(), fields.begin() + (has_index && !has_header() ? 1 : 0));
        const std::size_t size = fields.size();
        const auto numeric = [this]() -> std::size_t {
          return fields.rend() - std::find_if(fields.rbegin(), fields.rend(), is_number);
        };
        if (n_fields == 0)
          std::tie(n_fields, n_numeric, starts_with_label) =
            std::tuple(size, numeric(), !is_number(fields[0]));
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
