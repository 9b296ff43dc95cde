#ifndef isoquad_arithmetic_disjoint_sets_h
#define isoquad_arithmetic_disjoint_sets_h

#include <boost/pending/disjoint_sets.hpp>

#include <utility>
#include <vector>

namespace isoquad::internal
{
  using Link = std::pair<std::size_t, std::size_t>;

  /** For each of n items, the number of its class under the links. Classes count up in the order of
   * their first items. */
  inline std::vector<std::size_t>
  number_classes(const std::size_t n, const std::vector<Link> &links)
  {
    boost::disjoint_sets_with_storage<> sets(n);
    for (const auto &[first, second] : links)
      sets.union_set(first, second);
    std::vector<std::size_t> numbers(n, n);
    for (std::size_t item = 0, next = 0; item < n; ++item)
      {
        std::size_t &of_root = numbers[sets.find_set(item)];
        of_root = of_root == n ? next++ : of_root;
        numbers[item] = of_root;
      }
    return numbers;
  }
} // namespace isoquad::internal

#endif
