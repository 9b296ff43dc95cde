#ifndef isoquad_io_text_scanner_h
#define isoquad_io_text_scanner_h

#include "arithmetic/box.h"

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace isoquad::internal
{
  /** The text in UTF-8 without a byte-order mark. Some Windows programs write UTF-16. */
  std::string
  in_utf8(std::string bytes);

  /** Nothing unless the whole word is a number. Its decimal mark may be a comma. One that is too
   * large for a double is infinite. */
  std::optional<double>
  to_number(std::string_view word);

  /** The numbers between blanks, commas or backslashes. A word that is none gives NaN. */
  std::vector<double>
  numbers_in(const std::string &text);

  /** Where the first geometry in well-known text starts; the size of the text if it has none. */
  std::size_t
  find_geometry(std::string_view text);

  /** The metres in a unit of length, in any usual spelling. */
  std::optional<double>
  metres_in(const std::string &unit);

  /** Whatever its letter case. The keyword is in lower case. */
  bool
  is_keyword(std::string_view word, std::string_view keyword);

  /** Text from a file, made fit for a message. */
  std::string
  printable(std::string_view text, std::size_t longest);

  inline std::string
  quoted_word(const std::string_view word, const std::size_t longest = 40)
  {
    return "'" + printable(word, longest) + "'";
  }

  /** Reads the words of a text, with any kind of line end. Its errors name the line. */
  class Scanner
  {
  public:
    /** Each of the `marks` is a word by itself. */
    explicit Scanner(const std::string_view text, const std::string_view marks = {})
      : text(text)
      , marks(marks)
    {
    }

    /** The next word of this line. Empty at its end, and at a comment, which starts with '#'. */
    std::string_view
    word();

    /** The next word of any line. Empty at the end of the text. */
    std::string_view
    any_word();

    /** What is left of this line, without blanks at its ends. The scanner stays on it. */
    std::string_view
    rest_of_line();

    /** Goes to the start of the next line. False at the end of the text. */
    bool
    next_line();

    /** The first word of the next line that has any. */
    std::string_view
    first_of_next_line()
    {
      return next_line() ? any_word() : std::string_view();
    }

    /** These throw unless the word is that. */
    void
    check_keyword(std::string_view found, std::string_view keyword) const;
    double
    finite_number(std::string_view found) const;
    std::int64_t
    whole_number(std::string_view found) const;

    /** A finite number, whose digits count for last_digit(). */
    double
    coordinate(std::string_view found);

    /** The value of the last digit of the largest coordinate among those with the most digits. If
     * the writer has rounded, it has done so to that. */
    double
    last_digit() const
    {
      return most_digits.first == 0
               ? 0
               : std::pow(10., std::floor(std::log10(most_digits.second)) + 1 - most_digits.first);
    }

    /** Reads a point from `first` and the next two words of the line. */
    Vector
    point(std::string_view first);

    /** Throws an InputError. */
    [[noreturn]] void
    fail(const std::string &cause) const;

    /** Throws an InputError that says that `found` stands in the place of what was `wanted`. */
    [[noreturn]] void
    fail(std::string_view found, const std::string &wanted) const;

    std::size_t
    bytes_left() const
    {
      return text.size() - position;
    }

    std::size_t position = 0;

  private:
    std::string_view text, marks;
    /** The most digits that a coordinate had, and the size of that coordinate. */
    std::pair<int, double> most_digits = {0, 0};
  };
} // namespace isoquad::internal

#endif
