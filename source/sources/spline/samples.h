#ifndef isoquad_sources_spline_samples_h
#define isoquad_sources_spline_samples_h

#include "arithmetic/box.h"

#include <cstdint>
#include <optional>
#include <variant>
#include <vector>

namespace isoquad::internal
{

  /** The numbers on a grid, in the type that a file has them in. The first index runs fastest. */
  struct Samples
  {
    using Numbers = std::variant<std::vector<std::uint8_t>,
                                 std::vector<std::int8_t>,
                                 std::vector<std::uint16_t>,
                                 std::vector<std::int16_t>,
                                 std::vector<std::uint32_t>,
                                 std::vector<std::int32_t>,
                                 std::vector<std::uint64_t>,
                                 std::vector<std::int64_t>,
                                 std::vector<float>,
                                 std::vector<double>>;

    double
    grey_of(const double number) const
    {
      return slope * number + intercept;
    }

    /** The level set at a sample: negative above the level, or for a label where the sample has
     * that. */
    double
    value_of(const double number) const
    {
      const double grey = grey_of(number);
      return is_label ? (grey == level ? -1 : 1) : level - grey;
    }

    /** Writes those values for a block, in the same order. */
    void
    gather(const GridIndex &first, const GridIndex &counts, double *values) const
    {
      std::visit(
        [&](const auto &all) {
          for (std::size_t k = first[2]; k < first[2] + counts[2]; ++k)
            for (std::size_t j = first[1]; j < first[1] + counts[1]; ++j)
              for (std::size_t i = 0, start = (k * sizes[1] + j) * sizes[0] + first[0];
                   i < counts[0]; ++i)
                *values++ = value_of(static_cast<double>(all[start + i]));
        },
        numbers);
    }

    GridIndex sizes = {1, 1, 1};
    Numbers numbers;
    /** The linear map from a stored number to its grey value. */
    double slope = 1, intercept = 0;
    double level = 0;
    bool is_label = false;
  };
} // namespace isoquad::internal

#endif
