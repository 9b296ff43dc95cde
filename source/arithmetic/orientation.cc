#include "arithmetic/orientation.h"

#include <boost/multiprecision/cpp_int.hpp>

namespace isoquad::internal
{
  namespace
  {
    int
    exact_orientation(const std::array<Arrow, 3> &arrows)
    {
      using Integer = boost::multiprecision::number<boost::multiprecision::cpp_int_backend<>,
                                                    boost::multiprecision::et_off>;
      // Each coordinate is a whole multiple of the last bit of the smallest.
      constexpr int bits = std::numeric_limits<double>::digits;
      int least = std::numeric_limits<int>::max();
      for (const Arrow &arrow : arrows)
        for (const Vector &point : {arrow.from, arrow.to})
          for (const double x : point)
            least = x != 0 ? std::min(least, std::ilogb(x)) : least;
      const auto whole = [&](const double x) {
        return x == 0 ? Integer()
                      : Integer(static_cast<std::int64_t>(std::scalbn(x, bits - std::ilogb(x)))) *
                          (Integer(1) << (std::ilogb(x) - least));
      };
      std::array<std::array<Integer, n_axes>, 3> v;
      for (unsigned int row = 0; row < 3; ++row)
        for (unsigned int i = 0; i < n_axes; ++i)
          v[row][i] = whole(arrows[row].to[i]) - whole(arrows[row].from[i]);
      Integer product;
      int tie = 0;
      for (unsigned int i = 0; i < n_axes; ++i)
        {
          const Integer normal =
            v[0][(i + 1) % 3] * v[1][(i + 2) % 3] - v[0][(i + 2) % 3] * v[1][(i + 1) % 3];
          product += normal * v[2][i];
          tie = tie != 0 ? tie : normal.sign();
        }
      return product != 0 ? product.sign() : tie;
    }
  } // namespace

  int
  perturbed_orientation(const Arrow &a, const Arrow &b, const Arrow &c)
  {
    // A smaller product may have lost digits to underflow.
    constexpr double underflow = 0x1p-800;
    const Vector u = difference(a.to, a.from), v = difference(b.to, b.from),
                 w = difference(c.to, c.from);
    double size = 0;
    for (unsigned int i = 0; i < n_axes; ++i)
      size +=
        (std::abs(u[(i + 1) % 3] * v[(i + 2) % 3]) + std::abs(u[(i + 2) % 3] * v[(i + 1) % 3])) *
        std::abs(w[i]);
    // Each term is rounded eight times, by half an epsilon.
    if (const double product = dot(cross(u, v), w);
        std::abs(product) > 5 * epsilon * size + underflow)
      return product > 0 ? 1 : -1;
    return exact_orientation({a, b, c});
  }

  int
  crossing_sign(const Arrow &path, const std::array<Vector, 3> &corners, const unsigned int dim)
  {
    constexpr Arrow up = {{}, {0, 0, 1}};
    const auto side_of = [&](const Vector &x) {
      return perturbed_orientation({corners[0], corners[1]},
                                   dim == 3 ? Arrow{corners[0], corners[2]} : up, {corners[0], x});
    };
    const int end = side_of(path.to);
    if (end == side_of(path.from))
      return 0;
    if (dim == 2)
      return perturbed_orientation(path, up, {corners[0], path.from}) !=
                 perturbed_orientation(path, up, {corners[1], path.from})
               ? end
               : 0;
    for (unsigned int i = 0; i < 3; ++i)
      if (perturbed_orientation({corners[(i + 1) % 3], corners[i]}, path,
                                {corners[i], path.from}) != end)
        return 0;
    return end;
  }
} // namespace isoquad::internal
