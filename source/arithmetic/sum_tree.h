#ifndef isoquad_arithmetic_sum_tree_h
#define isoquad_arithmetic_sum_tree_h

#include <algorithm>
#include <vector>

namespace isoquad::internal
{
  /** A sum of terms that change. Nothing is ever subtracted, so a large term leaves no rounding
   * error behind when it goes. */
  class SumTree
  {
  public:
    /** Terms that were never set are zero. */
    void
    set(std::size_t index, const double term)
    {
      for (unsigned int level = 0;; ++level, index /= 2)
        {
          if (level == levels.size())
            levels.emplace_back();
          std::vector<double> &row = levels[level];
          row.resize(std::max(row.size(), (index | 1U) + 1));
          row[index] =
            level == 0 ? term : levels[level - 1][2 * index] + levels[level - 1][2 * index + 1];
          if (level + 1 == levels.size() && row.size() == 2)
            return;
          if (level + 1 == levels.size())
            levels.push_back({row[0] + row[1], 0});
        }
    }

    double
    value() const
    {
      return levels.empty() ? 0 : levels.back()[0] + levels.back()[1];
    }

  private:
    /** Each entry is the sum of two on the level before. */
    std::vector<std::vector<double>> levels;
  };
} // namespace isoquad::internal

#endif
