#include "arithmetic/simplex.h"

#include "arithmetic/enclosure.h"

namespace isoquad::internal
{
  Simplex
  unit_simplex(const unsigned int dim)
  {
    Simplex simplex(dim + 1, Vector{});
    for (unsigned int i = 0; i < dim; ++i)
      simplex[i + 1][i] = 1;
    return simplex;
  }

  std::array<unsigned int, 2>
  longest_edge(const Simplex &simplex)
  {
    std::array<unsigned int, 2> ends = {0, 1};
    double longest = 0;
    for (unsigned int b = 1; b < simplex.size(); ++b)
      for (unsigned int a = 0; a < b; ++a)
        if (const double length = norm(difference(simplex[b], simplex[a])); length > longest)
          {
            longest = length;
            ends = {a, b};
          }
    return ends;
  }

  std::array<Simplex, 2>
  halves(const Simplex &simplex, const double share)
  {
    const auto [a, b] = longest_edge(simplex);
    std::array<Simplex, 2> result = {simplex, simplex};
    result[0][b] = result[1][a] = moved(simplex[a], share, difference(simplex[b], simplex[a]));
    return result;
  }

  bool
  may_meet(const Simplex &simplex, const Box &box, const double slack)
  {
    const std::size_t n = simplex.size();
    for (std::size_t v = 0; v < n; ++v)
      {
        const Vector &on_face = simplex[(v + 1) % n];
        const Vector normal =
          cross(difference(simplex[(v + 2) % n], on_face),
                n == 4 ? difference(simplex[(v + 3) % n], on_face) : Vector{0, 0, 1});
        const Interval height = dot(Box{box[0] - exactly(on_face[0]), box[1] - exactly(on_face[1]),
                                        box[2] - exactly(on_face[2])},
                                    normal);
        if ((dot(difference(simplex[v], on_face), normal) > 0 ? height : -height).hi <
            -slack * norm(normal))
          return false;
      }
    return true;
  }
} // namespace isoquad::internal
