#ifndef isoquad_bounds_sign_weights_h
#define isoquad_bounds_sign_weights_h

#include "polynomial/taylor_model.h"

namespace isoquad::internal
{
  /** A function on [-1, 1]^n that depends only on the signs of some others, such as the indicator
   * of a Boolean of them. */
  struct SignWeights
  {
    /** Removes a condition whose sign is known. */
    void
    fix(std::size_t i, bool is_negative);

    /** Removes condition j, which has the sign of the earlier i, or the opposite one. */
    void
    merge(std::size_t i, std::size_t j, bool is_opposed);

    /** Makes the table fit the negative of a condition. */
    void
    flip(std::size_t i);

    /** Adds a condition, and makes the weight 0 where that is not negative. */
    void
    require(Series condition);

    /** The table without condition i, with `combine(where it is negative, where it is not)` as the
     * weights. */
    template <typename Combine>
    SignWeights
    across(const std::size_t i, const Combine &combine) const
    {
      SignWeights result = {conditions, {}};
      result.conditions.erase(result.conditions.begin() + static_cast<std::ptrdiff_t>(i));
      for (std::size_t signs = 0; signs < table.size(); ++signs)
        if (((signs >> i) & 1U) == 0)
          result.table.push_back(combine(table[signs | std::size_t{1} << i], table[signs]));
      return result;
    }

    /** Removes the conditions that have one sign, or that make no difference. */
    void
    simplify();

    Interval
    range() const;

    bool
    is_zero() const
    {
      return range().is_zero();
    }

    std::vector<Series> conditions;
    /** Bit i of an index is set where condition i is negative. */
    std::vector<int> table;
  };
} // namespace isoquad::internal

#endif
