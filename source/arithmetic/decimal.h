#ifndef isoquad_arithmetic_decimal_h
#define isoquad_arithmetic_decimal_h

#include <clocale>
#include <optional>
#include <string_view>

namespace isoquad::internal
{
  /** The locale whose decimal mark is a point, whatever the program has chosen. */
  locale_t
  plain_locale();

  /** The decimal number that a text starts with. */
  struct Decimal
  {
    /** Correctly rounded; infinite if it is too large. */
    double value;
    /** The number of characters that were read; 0 if the text starts with no number. */
    std::size_t length;
    /** Whether it is too large for a double, or so small that it has become zero. */
    bool is_out_of_range;
  };

  Decimal
  read_decimal(std::string_view text);
} // namespace isoquad::internal

#endif
