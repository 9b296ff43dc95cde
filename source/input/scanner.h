#ifndef isoquad_input_scanner_h
#define isoquad_input_scanner_h

#include "arithmetic/box.h"

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace isoquad::internal
{
  /** The text in UTF-8 without a byte-order mark. Some Windows programs write UTF-16. */
  std::string
  in_utf8(std::string bytes);

  /** Nothing unless the whole word is a number. Its decimal mark may be a comma. One that is too
   * large for a double is infinite. */
  std::optional<double>
  to_number(std::string_view word);

  /** Whatever its letter case. The keyword is in lower case. */
  bool
  is_keyword(std::string_view word, std::string_view keyword);

  /** A word from a file, made fit for a message. */
  std::string
  quoted_word(std::string_view word);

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

    /** From `first` and the next two words of the line. */
    Vector
    point(std::string_view first);

    /** Throws an InputError. */
    [[noreturn]] void
    fail(const std::string &cause) const;

    /** The same where `found` stands in the place of what was `wanted`. */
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
  };
} // namespace isoquad::internal

#endif
