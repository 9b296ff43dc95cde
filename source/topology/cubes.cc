#include "topology/cubes.h"

#include <bitset>

namespace isoquad::internal
{
  namespace
  {

    template <typename Visit>
    void
    for_each_cube(const unsigned int n_signs, const Visit &visit)
    {
      for (unsigned int fixed = 0; fixed < n_signs; ++fixed)
        for (unsigned int negative = 0; negative <= fixed; ++negative)
          if ((negative & ~fixed) == 0)
            visit(Cube{fixed, negative});
    }
  } // namespace

  bool
  CubeTable::take(const Term &region)
  {
    if (!collect(region, max_literals))
      return false;
    fill(region);
    inside_patterns = 0;
    for (Signs signs = 0; signs < n_patterns(); ++signs)
      inside_patterns |= values[signs] != 0 ? Patterns{1} << signs : 0;
    return true;
  }

  CubeTable::Patterns
  CubeTable::patterns_of(const Cube cube) const
  {
    Patterns patterns = ~Patterns{0} >> (64 - n_patterns());
    for (unsigned int i = 0; i < members.size(); ++i)
      if (has(cube.fixed, i))
        patterns &= has(cube.negative, i) ? negative_patterns[i] : ~negative_patterns[i];
    return patterns;
  }

  std::vector<Cube>
  CubeTable::prime_cubes(const bool inside) const
  {
    const auto fits = [&](const Cube cube) {
      return (patterns_of(cube) & (inside ? ~inside_patterns : inside_patterns)) == 0;
    };
    std::vector<Cube> primes;
    for_each_cube(n_patterns(), [&](const Cube cube) {
      bool is_prime = fits(cube);
      for (unsigned int i = 0; i < members.size() && is_prime; ++i)
        is_prime =
          !has(cube.fixed, i) || !fits({without(cube.fixed, i), without(cube.negative, i)});
      if (is_prime)
        primes.push_back(cube);
    });
    return primes;
  }

  bool
  CubeTable::is_connected(const Patterns patterns) const
  {
    Patterns reached = patterns & (~patterns + 1);
    for (Patterns before = 0; reached != before;)
      {
        before = reached;
        for (unsigned int i = 0; i < members.size(); ++i)
          reached |= patterns & ((reached & negative_patterns[i]) >> (1U << i) |
                                 (reached & ~negative_patterns[i]) << (1U << i));
      }
    return reached == patterns;
  }

  std::vector<Cube>
  CubeTable::pinches() const
  {
    std::vector<Cube> found;
    for_each_cube(n_patterns(), [&](const Cube cube) {
      const Patterns all = patterns_of(cube);
      if (std::bitset<64>(all).count() <= 8 &&
          (!is_connected(all & inside_patterns) || !is_connected(all & ~inside_patterns)))
        found.push_back(cube);
    });
    return found;
  }

  Conjunction
  CubeTable::literals(const Cube cube) const
  {
    Conjunction result;
    for (unsigned int i = 0; i < members.size(); ++i)
      if (has(cube.fixed, i))
        result.push_back({members[i].surface, !has(cube.negative, i)});
    return result;
  }
} // namespace isoquad::internal
