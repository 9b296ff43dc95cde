#ifndef isoquad_tests_support_polyhedra_h
#define isoquad_tests_support_polyhedra_h

#include "support/checks.h"

#include <algorithm>
#include <array>
#include <set>
#include <tuple>
#include <vector>

namespace tests
{
  /** A closed surface, with its integrals in closed form. */
  struct Polyhedron
  {
    using Corner = std::array<double, 3>;
    using Numbers = std::array<unsigned int, 3>;

    /** The length or area of a facet, times its outward normal. */
    Corner
    area_of(const Numbers &facet) const
    {
      Corner u{}, v = {0, 0, 1};
      for (unsigned int i = 0; i < 3; ++i)
        {
          u[i] = vertices[facet[1]][i] - vertices[facet[0]][i];
          v[i] = dim == 3 ? (vertices[facet[2]][i] - vertices[facet[0]][i]) / 2 : v[i];
        }
      return {u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]};
    }

    /** The mean of (1 + a . x)^p on a facet, from the complete symmetric polynomial in its values
     * at the corners. */
    double
    mean_on(const Numbers &facet, const Corner &a, const unsigned int p) const
    {
      std::vector<double> sums(p + 1);
      sums[0] = 1;
      for (unsigned int c = 0; c < dim; ++c)
        for (unsigned int k = 1; k <= p; ++k)
          sums[k] += sums[k - 1] * (1 + a[0] * vertices[facet[c]][0] +
                                    a[1] * vertices[facet[c]][1] + a[2] * vertices[facet[c]][2]);
      return sums[p] / (dim == 3 ? (p + 1.) * (p + 2) / 2 : p + 1);
    }

    /** Of (1 + a . x)^p over the inside, by the divergence theorem, and over the surface. */
    std::array<double, 2>
    integrals(const Corner &a = {1, 0, 0}, const unsigned int p = 0) const
    {
      std::array<long double, 2> sums{};
      for (const Numbers &facet : facets)
        {
          const Corner area = area_of(facet);
          sums[0] += area[0] * mean_on(facet, a, p + 1) / (a[0] * (p + 1));
          sums[1] += std::hypot(area[0], area[1], area[2]) * mean_on(facet, a, p);
        }
      return {static_cast<double>(sums[0]), static_cast<double>(sums[1])};
    }

    void
    add_facet(const std::vector<Corner> &corners)
    {
      const auto first = static_cast<unsigned int>(vertices.size());
      vertices.insert(vertices.end(), corners.begin(), corners.end());
      for (unsigned int i = dim - 1; i < corners.size(); ++i)
        facets.push_back({first, first + i + 2 - dim, first + i});
    }

    Polyhedron
    operator+(const Polyhedron &other) const
    {
      Polyhedron both = *this;
      const auto n = static_cast<unsigned int>(vertices.size());
      both.vertices.insert(both.vertices.end(), other.vertices.begin(), other.vertices.end());
      for (const Numbers &facet : other.facets)
        both.facets.push_back({n + facet[0], n + facet[1], n + facet[2]});
      return both;
    }

    /** Inside out. */
    Polyhedron
    operator-() const
    {
      Polyhedron result = *this;
      for (Numbers &facet : result.facets)
        facet = {facet[1], facet[0], facet[dim == 3 ? 2 : 0]};
      return result;
    }

    /** By an angle in the plane of two axes. */
    Polyhedron
    turned(const unsigned int i, const unsigned int j, const double angle) const
    {
      Polyhedron result = *this;
      for (Corner &x : result.vertices)
        std::tie(x[i], x[j]) = std::pair(std::cos(angle) * x[i] - std::sin(angle) * x[j],
                                         std::sin(angle) * x[i] + std::cos(angle) * x[j]);
      return result;
    }

    unsigned int dim = 3;
    std::vector<Corner> vertices = {};
    /** A segment repeats its second vertex. */
    std::vector<Numbers> facets = {};
  };

  inline void
  add_side(Polyhedron &shape,
           const Polyhedron::Corner &lower,
           const Polyhedron::Corner &upper,
           const unsigned int axis,
           const bool is_upper)
  {
    const unsigned int u = (axis + 1) % shape.dim, v = (axis + 2) % 3;
    std::vector<Polyhedron::Corner> corners(2 * shape.dim - 2, lower);
    for (unsigned int i = 0; i < corners.size(); ++i)
      {
        corners[i][axis] = is_upper ? upper[axis] : lower[axis];
        corners[i][u] = i == 1 || i == 2 ? upper[u] : lower[u];
        corners[i][v] = i >= 2 ? upper[v] : corners[i][v];
      }
    if (is_upper == (shape.dim == 2 && axis == 1))
      std::reverse(corners.begin(), corners.end());
    shape.add_facet(corners);
  }

  inline Polyhedron
  brick(const Polyhedron::Corner &lower,
        const Polyhedron::Corner &upper,
        const unsigned int dim = 3)
  {
    Polyhedron shape = {dim};
    for (unsigned int face = 0; face < 2 * dim; ++face)
      add_side(shape, lower, upper, face / 2, face % 2 == 1);
    return shape;
  }

  /** Some of the cubes of side 1/4 in [-1/2, 1/2]^dim. They touch at edges and corners too. */
  inline Polyhedron
  random_voxels(Random &random, const unsigned int dim)
  {
    std::set<Polyhedron::Corner> lowers;
    for (unsigned int i = 0; i < 8 * dim - 6; ++i)
      lowers.insert({0.25 * random.below(4) - 0.5, 0.25 * random.below(4) - 0.5,
                     dim == 3 ? 0.25 * random.below(4) - 0.5 : 0});
    Polyhedron shape = {dim};
    for (const Polyhedron::Corner &lower : lowers)
      for (unsigned int face = 0; face < 2 * dim; ++face)
        {
          Polyhedron::Corner next = lower;
          next[face / 2] += face % 2 == 1 ? 0.25 : -0.25;
          if (lowers.count(next) == 0)
            add_side(shape, lower, {lower[0] + 0.25, lower[1] + 0.25, lower[2] + 0.25}, face / 2,
                     face % 2 == 1);
        }
    return shape;
  }

  /** With n corners round its middle, at distances between two radii. In 3D, n facets meet at each
   * pole. */
  inline Polyhedron
  random_star(Random &random,
              const unsigned int dim,
              const unsigned int n,
              const double least,
              const double most)
  {
    Polyhedron shape = {
      dim, {{0, 0, random.between(least, most)}, {0, 0, -random.between(least, most)}}};
    const unsigned int n_rings = dim == 3 ? 3 : 1;
    const auto at = [n](const unsigned int ring, const unsigned int i) {
      return 2 + ring * n + i % n;
    };
    for (unsigned int ring = 0; ring < n_rings; ++ring)
      for (unsigned int i = 0; i < n; ++i)
        {
          const double r = random.between(least, most), angle = 2 * M_PI * i / n,
                       height = dim == 3 ? 0.7 * (ring - 1.) : 0;
          shape.vertices.push_back({r * std::cos(height) * std::cos(angle),
                                    r * std::cos(height) * std::sin(angle), r * std::sin(height)});
          if (dim == 2)
            shape.facets.push_back({at(0, i), at(0, i + 1), at(0, i + 1)});
          else if (ring == 0)
            shape.facets.insert(shape.facets.end(),
                                {{1, at(0, i + 1), at(0, i)}, {0, at(2, i), at(2, i + 1)}});
          else
            shape.facets.insert(shape.facets.end(),
                                {{at(ring - 1, i), at(ring - 1, i + 1), at(ring, i + 1)},
                                 {at(ring - 1, i), at(ring, i + 1), at(ring, i)}});
        }
    return shape;
  }

  /** Round the z axis, of 2 m n triangles. */
  inline Polyhedron
  faceted_ring(const unsigned int m, const unsigned int n, const double radius, const double tube)
  {
    Polyhedron shape;
    const auto at = [&](const unsigned int i, const unsigned int j) {
      const double u = 2 * M_PI * (i % m) / m, v = 2 * M_PI * (j % n) / n,
                   r = radius + tube * std::cos(v);
      return Polyhedron::Corner{r * std::cos(u), r * std::sin(u), tube * std::sin(v)};
    };
    for (unsigned int i = 0; i < m; ++i)
      for (unsigned int j = 0; j < n; ++j)
        shape.add_facet({at(i, j), at(i + 1, j), at(i + 1, j + 1), at(i, j + 1)});
    return shape;
  }

  /** One of all those kinds within the ball of radius 0.9, turned or not. */
  inline Polyhedron
  random_polyhedron(Random &random, const unsigned int dim)
  {
    const unsigned int kind = random.below(3);
    const Polyhedron shape =
      kind == 0
        ? random_voxels(random, dim)
        : (kind == 1 || dim == 2 ? random_star(random, dim, 5 + random.below(30), 0.5, 0.9) +
                                     -random_star(random, dim, 5, 0.01, 0.1)
                                 : faceted_ring(4 + random.below(30), 3 + random.below(6), 0.5,
                                                random.scale(1e-4, 0.3)));
    const double angle =
      std::array{0., 0., random.scale(1e-13, 1e-3), random.between(0, 6)}[random.below(4)];
    return shape.turned(0, 1, angle).turned(0, dim - 1, random.below(2) * angle);
  }
} // namespace tests

#endif
