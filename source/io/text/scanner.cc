#include "io/text/scanner.h"

#include <isoquad/exceptions.h>

#include "arithmetic/decimal.h"
#include "io/text/byte_stream.h"

#include <boost/algorithm/string/replace.hpp>
#include <boost/locale/encoding_utf.hpp>
#include <boost/tokenizer.hpp>

#include <map>
#include <regex>

namespace isoquad::internal
{
  namespace
  {
    bool
    is_line_end(const char c)
    {
      return c == '\n' || c == '\r';
    }

    bool
    is_blank(const char c)
    {
      return static_cast<unsigned char>(c) <= ' ' && !is_line_end(c);
    }
  } // namespace

  std::string
  in_utf8(std::string bytes)
  {
    if (bytes.compare(0, 3, "\xEF\xBB\xBF") == 0)
      bytes.erase(0, 3);
    const bool is_little = bytes.compare(0, 2, "\xFF\xFE") == 0;
    if (!is_little && bytes.compare(0, 2, "\xFE\xFF") != 0)
      return bytes;
    std::u16string units;
    for (std::size_t i = 2; i + 1 < bytes.size(); i += 2)
      units += static_cast<char16_t>(load<std::uint16_t>(&bytes[i], !is_little));
    return boost::locale::conv::utf_to_utf<char>(units);
  }

  std::optional<double>
  to_number(const std::string_view word)
  {
    const auto read = [](const std::string_view own) {
      const Decimal number = read_decimal(own);
      return number.length > 0 && number.length == own.size() ? std::optional(number.value)
                                                              : std::nullopt;
    };
    if (const std::optional<double> value = read(word); value || word.empty() || word.back() == ',')
      return value;
    std::string plain(word.substr(0, 400));
    boost::replace_all(plain, "\u2212", "-");
    std::replace(plain.begin(), plain.end(), ',', '.');
    return word.size() <= 400 ? read(plain) : std::nullopt;
  }

  std::vector<double>
  numbers_in(const std::string &text)
  {
    std::vector<double> numbers;
    for (const std::string &word :
         boost::tokenizer(text, boost::char_separator<char>(" \t\r\n,\\")))
      numbers.push_back(to_number(word).value_or(not_a_number));
    return numbers;
  }

  std::size_t
  find_geometry(const std::string_view text)
  {
    static const std::regex start(
      R"(\b[a-z]{0,10}(polygon|string|collection|curve|surface) ?z?m?\s{0,9}\(\s{0,9}([(+\-.]|[\d.]{1,40}(e.\d{1,3})?\s|[a-z]{7,15} ?z?m? ?\())",
      std::regex::icase);
    std::match_results<std::string_view::const_iterator> found;
    return std::regex_search(text.begin(), text.end(), found, start) ? found.position()
                                                                     : text.size();
  }

  std::optional<double>
  metres_in(const std::string &unit)
  {
    static const std::map<std::string, double> units = {
      {"m", 1},          {"cm", 1e-2},      {"mm", 1e-3},    {"um", 1e-6},
      {"\u00b5m", 1e-6}, {"\u03bcm", 1e-6}, {"\xb5m", 1e-6}, {"\\u00B5m", 1e-6},
      {"micron", 1e-6},  {"microns", 1e-6}, {"nm", 1e-9},    {"\u00c5", 1e-10},
      {"in", 0.0254},    {"inch", 0.0254},  {"ft", 0.3048},  {"km", 1e3}};
    const auto found = units.find(unit);
    return found != units.end() ? std::optional(found->second) : std::nullopt;
  }

  bool
  is_keyword(const std::string_view word, const std::string_view keyword)
  {
    return std::equal(
      word.begin(), word.end(), keyword.begin(), keyword.end(),
      [](const char a, const char b) { return (a >= 'A' && a <= 'Z' ? a - 'A' + 'a' : a) == b; });
  }

  std::string
  printable(const std::string_view text, const std::size_t longest)
  {
    std::string shown = boost::locale::conv::utf_to_utf<char>(std::string(text.substr(0, longest)));
    std::replace_if(
      shown.begin(), shown.end(), [](const unsigned char c) { return c < ' ' || c == 127; }, '?');
    return shown + (text.size() > longest ? "..." : "");
  }

  std::string_view
  Scanner::word()
  {
    while (position < text.size() && is_blank(text[position]))
      ++position;
    const std::size_t start = position;
    const auto is_mark = [&] {
      return !marks.empty() && marks.find(text[position]) != std::string_view::npos;
    };
    if (position < text.size() && is_mark())
      return text.substr(position++, 1);
    while (position < text.size() && static_cast<unsigned char>(text[position]) > ' ' &&
           text[position] != '#' && !is_mark())
      ++position;
    return text.substr(start, position - start);
  }

  std::string_view
  Scanner::any_word()
  {
    std::string_view found = word();
    while (found.empty() && next_line())
      found = word();
    return found;
  }

  std::string_view
  Scanner::rest_of_line()
  {
    while (position < text.size() && is_blank(text[position]))
      ++position;
    const std::size_t start = position;
    std::size_t end = start;
    for (; position < text.size() && !is_line_end(text[position]); ++position)
      end = is_blank(text[position]) ? end : position + 1;
    return text.substr(start, end - start);
  }

  bool
  Scanner::next_line()
  {
    rest_of_line();
    if (position == text.size())
      return false;
    // A program that writes CR LF in text mode on Windows leaves CR CR LF.
    position += text.compare(position, 3, "\r\r\n") == 0
                  ? 3
                  : (text.compare(position, 2, "\r\n") == 0 ? 2 : 1);
    return true;
  }

  void
  Scanner::check_keyword(const std::string_view found, const std::string_view keyword) const
  {
    if (!is_keyword(found, keyword))
      fail(found, quoted_word(keyword));
  }

  double
  Scanner::finite_number(const std::string_view found) const
  {
    const bool has_separator = found.size() > 1 && (found.back() == ',' || found.back() == ';');
    const std::optional<double> value =
      to_number(found.substr(0, found.size() - (has_separator ? 1 : 0)));
    if (!value || !std::isfinite(*value))
      fail(found, "a finite number");
    return *value;
  }

  std::int64_t
  Scanner::whole_number(const std::string_view found) const
  {
    const std::optional<double> value = to_number(found);
    if (!value || !(std::abs(*value) < 1e15) || *value != std::floor(*value))
      fail(found, "a whole number of up to 15 digits");
    return static_cast<std::int64_t>(*value);
  }

  double
  Scanner::coordinate(const std::string_view found)
  {
    const double value = finite_number(found);
    int n_digits = 0;
    for (const char c : found.substr(0, std::min(found.find('e'), found.find('E'))))
      n_digits += c >= (n_digits == 0 ? '1' : '0') && c <= '9' ? 1 : 0;
    most_digits = std::max(most_digits, {value != 0 ? n_digits : 0, std::abs(value)});
    return value;
  }

  Vector
  Scanner::point(const std::string_view first)
  {
    return {coordinate(first), coordinate(word()), coordinate(word())};
  }

  void
  Scanner::fail(const std::string &cause) const
  {
    std::size_t line = 1;
    for (Scanner lines(text);
         lines.next_line() && lines.position <= position && lines.bytes_left() > 0;)
      ++line;
    throw InputError("Line " + std::to_string(line) + ": " + cause);
  }

  void
  Scanner::fail(const std::string_view found, const std::string &wanted) const
  {
    if (!found.empty())
      fail("expected " + wanted + ", but found " + quoted_word(found) + ".");
    fail(Scanner(*this).any_word().empty()
           ? "the file ends where " + wanted + " should follow. Is it cut off?"
           : "the line ends where " + wanted + " should follow.");
  }
} // namespace isoquad::internal
