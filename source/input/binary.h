#ifndef isoquad_input_binary_h
#define isoquad_input_binary_h

#include <algorithm>
#include <array>
#include <cstring>

namespace isoquad::internal
{
  /** The number at `bytes`, in either byte order. */
  template <typename Number>
  Number
  load(const char *const bytes, const bool is_big_endian)
  {
    std::array<char, sizeof(Number)> own;
    std::copy_n(bytes, own.size(), own.begin());
    if (is_big_endian != (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__))
      std::reverse(own.begin(), own.end());
    Number value;
    std::memcpy(&value, own.data(), own.size());
    return value;
  }
} // namespace isoquad::internal

#endif
