#include "arithmetic/box.h"

#include <charconv>

namespace isoquad::internal
{
  namespace
  {
    template <typename... Format>
    std::string
    print(const double x, const Format... format)
    {
      std::array<char, 32> text{};
      return {text.data(), std::to_chars(text.data(), text.data() + text.size(), x, format...).ptr};
    }
  } // namespace

  std::string
  to_text(const double x)
  {
    return print(x);
  }

  std::string
  to_rough_text(const double x, const int digits)
  {
    return print(x, std::chars_format::general, digits);
  }

  std::string
  to_text(const Vector &x, const unsigned int dim)
  {
    std::string text = "(";
    for (unsigned int i = 0; i < dim; ++i)
      text += (i == 0 ? "" : ", ") + to_text(x[i]);
    return text + ")";
  }
} // namespace isoquad::internal
