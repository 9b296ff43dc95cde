#include "bounds/sign_weights.h"

namespace isoquad::internal
{
  void
  SignWeights::fix(const std::size_t i, const bool is_negative)
  {
    *this = across(
      i, [is_negative](const int below, const int above) { return is_negative ? below : above; });
  }

  void
  SignWeights::merge(const std::size_t i, const std::size_t j, const bool is_opposed)
  {
    for (std::size_t signs = 0; signs < table.size(); ++signs)
      if (((signs >> j) & 1U) == 0 && (((signs >> i) & 1U) != 0) != is_opposed)
        table[signs] = table[signs | std::size_t{1} << j];
    fix(j, false);
  }

  void
  SignWeights::flip(const std::size_t i)
  {
    for (std::size_t signs = 0; signs < table.size(); ++signs)
      if (((signs >> i) & 1U) == 0)
        std::swap(table[signs], table[signs | std::size_t{1} << i]);
  }

  void
  SignWeights::require(Series condition)
  {
    conditions.push_back(std::move(condition));
    table.insert(table.begin(), table.size(), 0);
  }

  void
  SignWeights::simplify()
  {
    for (std::size_t i = conditions.size(); i-- > 0;)
      if (const Interval values = conditions[i].range(); values.excludes_zero())
        fix(i, values.hi < 0);
    for (std::size_t i = conditions.size(); i-- > 0;)
      {
        bool matters = false;
        for (std::size_t signs = 0; signs < table.size() && !matters; ++signs)
          matters = table[signs] != table[signs ^ std::size_t{1} << i];
        if (!matters)
          fix(i, false);
      }
  }

  Interval
  SignWeights::range() const
  {
    const auto [least, most] = std::minmax_element(table.begin(), table.end());
    return {1. * *least, 1. * *most};
  }
} // namespace isoquad::internal
