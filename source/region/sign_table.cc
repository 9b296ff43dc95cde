#include "region/sign_table.h"

#include "arithmetic/box.h"

namespace isoquad::internal
{
  void
  SignTable::fill(const Term &region)
  {
    values.resize(n_patterns());
    // Each bit of a word stands for one pattern, so that one pass over the region serves 64.
    for (Signs first = 0; first < n_patterns(); first += 64)
      {
        const auto is_negative = [&](const Surface &surface) {
          const Entry &member = members[index_of(surface)];
          const std::uint64_t negative = member.twin < negative_patterns.size()
                                           ? negative_patterns[member.twin]
                                           : (has(first, member.twin) ? ~std::uint64_t{0} : 0);
          return member.opposes_twin ? ~negative : negative;
        };
        const unsigned int n = std::min(64U, n_patterns());
        if (region.kind == Term::Kind::first)
          for_each_material<std::uint64_t>(
            region, is_negative, [&](const Label label, const std::uint64_t word) {
              for (unsigned int i = 0; i < n; ++i)
                values[first + i] = ((word >> i) & 1U) != 0 ? label : values[first + i];
            });
        else
          for (std::uint64_t i = 0, word = truth_of<std::uint64_t>(region, is_negative); i < n; ++i)
            values[first + i] = (word >> i) & 1U;
      }
  }

  Tag
  SignTable::tag_between(const Term &region, const Signs first, const Signs second) const
  {
    return internal::tag_between(region, [&](const Surface &surface) {
      const Entry &member = members[index_of(surface)];
      const std::bitset<2> negative =
        (has(first, member.twin) ? 1U : 0U) | (has(second, member.twin) ? 2U : 0U);
      return member.opposes_twin ? ~negative : negative;
    });
  }
} // namespace isoquad::internal
