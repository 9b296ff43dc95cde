#include "input/table.h"

#include <algorithm>
#include <utility>

namespace isoquad::internal
{
  namespace
  {
    std::string_view
    trimmed(std::string_view field)
    {
      constexpr std::string_view padding = " \t\"'";
      field.remove_prefix(std::min(field.find_first_not_of(padding), field.size()));
      return field.substr(0, field.find_last_not_of(padding) + 1);
    }

    /** Commas come last, since they may be decimal marks. */
    char
    separator_of(const std::string_view line)
    {
      for (const char c : {';', '|', '\t'})
        if (line.find(c) != std::string_view::npos)
          return c;
      const std::size_t comma = line.find(',');
      if (comma == std::string_view::npos)
        return ' ';
      // Blanks separate if one of them has no comma beside it.
      for (std::size_t i = line.find(' '); i != std::string_view::npos && line[0] != '"';
           i = line.find(' ', i + 1))
        if (std::isdigit(static_cast<unsigned char>(line[i - 1])) != 0 &&
            line[line.find_first_not_of(' ', i)] != ',' && line.find('.') == std::string_view::npos)
          return ' ';
      return ',';
    }

    bool
    is_number(const std::string_view field)
    {
      return to_number(field).has_value();
    }

    /** As "pos_x" has "x". */
    bool
    has_word(const std::string_view text, const std::string_view word)
    {
      for (std::size_t start = 0, end = 0; start < text.size(); start = end + 1)
        {
          end = std::min(text.find_first_of("_.:-/ ([", start), text.size());
          if (is_keyword(text.substr(start, end - start), word))
            return true;
        }
      return false;
    }

    /** A spreadsheet writes an error as #N/A or like #DIV/0!, which is no comment. */
    bool
    starts_comment(const std::string_view text)
    {
      const std::size_t end = text.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ/0", 1);
      return text[0] == '#' && text.substr(0, end) != "#N/A" &&
             !(end > 3 && end < text.size() && (text[end] == '!' || text[end] == '?'));
    }
  } // namespace

  Table::Table(const std::string_view text)
    : scanner(text)
  {
    // The first line with a number tells the separator. The line before it, if any, is the header.
    std::string_view first_title, last;
    constexpr unsigned int most_titles = 2;
    for (unsigned int n_titles = 0; n_titles <= most_titles;)
      {
        const std::size_t start = scanner.position;
        const std::string_view line = scanner.rest_of_line();
        separator = separator_of(line);
        split(line);
        // A header that begins with an empty field stands over a column of row numbers.
        bool heads_index = n_titles == 0 && fields.size() > 1 && fields[0].empty();
        for (std::size_t i = 1; i < fields.size(); ++i)
          heads_index =
            heads_index && (!is_number(fields[i]) || fields[i] == std::to_string(i - 1));
        has_index = has_index || heads_index;
        if (const auto n_numbers = std::count_if(fields.begin(), fields.end(), is_number);
            !heads_index &&
            (n_numbers > 1 || (n_numbers == 1 && (is_number(fields[0]) || n_titles > 0))))
          {
            const std::size_t n_fields = fields.size();
            // A row of units may follow the names.
            if (split(first_title); fields.size() != n_fields)
              split(last.substr(std::min(last.find_first_not_of("# "), last.size())));
            header.assign(fields.begin() + (has_index && !fields.empty() ? 1 : 0), fields.end());
            fields.clear();
            scanner.position = start;
            return;
          }
        last = line.empty() ? last : line;
        first_title = n_titles == 0 && !fields.empty() ? line : first_title;
        n_titles += fields.empty() ? 0 : 1;
        if (n_titles > most_titles || !scanner.next_line())
          scanner.fail(line, "a row of numbers");
      }
  }

  void
  Table::split(const std::string_view line)
  {
    fields.clear();
    bool is_quoted = false;
    for (std::size_t start = 0, i = 0; i <= line.size(); ++i)
      {
        const bool is_last = i == line.size() || (!is_quoted && starts_comment(line.substr(i)));
        is_quoted = !is_last && is_quoted != (line[i] == '"');
        if (!is_last &&
            (is_quoted || (line[i] != separator && !(separator == ' ' && line[i] == '\t'))))
          continue;
        if (const std::string_view field = trimmed(line.substr(start, i - start));
            !field.empty() || separator != ' ')
          fields.push_back(field);
        start = i + 1;
        if (is_last)
          break;
      }
    while (!fields.empty() && fields.back().empty())
      fields.pop_back();
  }

  std::optional<std::size_t>
  Table::column(const std::initializer_list<std::string_view> names) const
  {
    // A unit may follow, as in "x (mm)".
    for (const std::string_view name : names)
      for (std::size_t i = 0; i < header.size(); ++i)
        if (is_keyword(header[i].substr(0, header[i].find_first_of(" ([")), name))
          return i;
    std::vector<std::size_t> found;
    for (std::size_t i = 0; i < header.size(); ++i)
      if (std::any_of(names.begin(), names.end(),
                      [&](const std::string_view name) { return has_word(header[i], name); }))
        found.push_back(i);
    return found.size() == 1 ? std::optional(found[0]) : std::nullopt;
  }

  bool
  Table::next_row()
  {
    follows_gap = false;
    for (bool is_first = n_columns == 0; std::exchange(is_first, false) || scanner.next_line();)
      {
        const std::string_view line = scanner.rest_of_line();
        split(line);
        follows_gap = follows_gap || (fields.empty() && line.substr(0, 1) != "#");
        if (fields.empty())
          continue;
        fields.erase(fields.begin(), fields.begin() + (has_index ? 1 : 0));
        n_columns = n_columns == 0 ? fields.size() : n_columns;
        if (fields.size() != n_columns)
          scanner.fail("the row has " + std::to_string(fields.size()) +
                       " fields, but the first has " + std::to_string(n_columns) + ".");
        return true;
      }
    return false;
  }
} // namespace isoquad::internal
