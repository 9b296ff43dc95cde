#include "input/scanner.h"

#include <isoquad/exceptions.h>

#include <boost/algorithm/string/replace.hpp>
#include <boost/locale/encoding_utf.hpp>

#include <charconv>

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
      units +=
        static_cast<char16_t>(static_cast<unsigned char>(bytes[is_little ? i : i + 1]) +
                              256 * static_cast<unsigned char>(bytes[is_little ? i + 1 : i]));
    std::string text = boost::locale::conv::utf_to_utf<char>(units);
    if (bytes.size() % 2 != 0 || boost::locale::conv::utf_to_utf<char16_t>(text) != units)
      throw InputError("It is not valid UTF-16.");
    return text;
  }

  std::optional<double>
  to_number(const std::string_view word)
  {
    const auto read = [](const std::string_view own) -> std::optional<double> {
      double value = 0;
      const char *const end = own.data() + own.size();
      const auto [last, status] = std::from_chars(
        own.data() + (own.size() > 1 && own[0] == '+' && own[1] != '-' ? 1 : 0), end, value);
      if (last != end || status == std::errc::invalid_argument)
        return {};
      const bool is_tiny = status != std::errc() && own.find('-', 1) != std::string_view::npos;
      return status == std::errc() || is_tiny ? value : infinity;
    };
    if (const std::optional<double> value = read(word))
      return value;
    std::string plain(word.substr(0, 400));
    boost::replace_all(plain, "\u2212", "-");
    std::replace(plain.begin(), plain.end(), ',', '.');
    return word.size() <= 400 ? read(plain) : std::nullopt;
  }

  bool
  is_keyword(const std::string_view word, const std::string_view keyword)
  {
    return std::equal(
      word.begin(), word.end(), keyword.begin(), keyword.end(),
      [](const char a, const char b) { return (a >= 'A' && a <= 'Z' ? a - 'A' + 'a' : a) == b; });
  }

  std::string
  quoted_word(const std::string_view word)
  {
    std::string shown = boost::locale::conv::utf_to_utf<char>(std::string(word.substr(0, 40)));
    std::replace_if(
      shown.begin(), shown.end(), [](const unsigned char c) { return c < ' ' || c == 127; }, '?');
    return "'" + shown + (word.size() > 40 ? "...'" : "'");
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

  Vector
  Scanner::point(const std::string_view first)
  {
    Vector x = {finite_number(first)};
    x[1] = finite_number(word());
    x[2] = finite_number(word());
    return x;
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
