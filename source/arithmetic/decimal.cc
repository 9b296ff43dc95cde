#include "arithmetic/decimal.h"

#include <cerrno>
#include <cmath>
#include <cstdlib>
#include <string>

namespace isoquad::internal
{
  locale_t
  plain_locale()
  {
    static const locale_t locale = newlocale(LC_ALL_MASK, "C", nullptr);
    return locale;
  }

  Decimal
  read_decimal(const std::string_view text)
  {
    // The C library needs a closing zero, and would also take words and hexadecimal numbers.
    thread_local std::string digits;
    digits.clear();
    for (const char c : text)
      {
        const bool may_have_sign = digits.empty() || digits.back() == 'e' || digits.back() == 'E';
        if (!((c >= '0' && c <= '9') || c == '.' || c == 'e' || c == 'E' ||
              (may_have_sign && (c == '+' || c == '-'))))
          break;
        digits += c;
      }
    char *end = nullptr;
    errno = 0;
    const double value = strtod_l(digits.c_str(), &end, plain_locale());
    return {value, static_cast<std::size_t>(end - digits.c_str()),
            errno == ERANGE && (value == 0 || std::isinf(value))};
  }
} // namespace isoquad::internal
