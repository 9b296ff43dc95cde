#include <isoquad/exceptions.h>

#include "driver/bezier_net.h"
#include "io/writers/writers.h"

#include <cstring>
#include <ostream>

namespace isoquad::internal
{
  namespace
  {
    void
    append_word(std::string &bytes, const std::uint32_t word)
    {
      for (unsigned int i = 0; i < 4; ++i)
        bytes += static_cast<char>(word >> (8 * i));
    }

    void
    append_triangle(std::string &bytes, const Matrix &corners)
    {
      const Vector normal =
        cross(difference(corners[1], corners[0]), difference(corners[2], corners[0]));
      if (!(norm(normal) >
            64 * epsilon * magnitude(bounding_box(corners)) * longest_side(bounding_box(corners))))
        return;
      for (const Vector &x : {normalized(normal), corners[0], corners[1], corners[2]})
        for (const double coordinate : x)
          {
            if (!(std::abs(coordinate) < 1e38))
              throw InputError("STL holds no coordinates beyond 1e38. Write a .vtu file.");
            const auto single = static_cast<float>(coordinate);
            std::uint32_t word = 0;
            std::memcpy(&word, &single, sizeof(word));
            append_word(bytes, word);
          }
      bytes.append(2, '\0');
    }
  } // namespace

  void
  write_stl(std::ostream &out, GridQuadrature &generator)
  {
    constexpr std::size_t bytes_per_triangle = 50;
    const RuleRequest &wanted = generator.rules.wanted;
    const double allowed_gap = 1e-4 * longest_side(generator.whole_problem().box);
    const bool is_mirrored = wanted.frame != nullptr && determinant(wanted.frame->rotation) < 0;
    std::string triangles;
    for (std::size_t leaf = 0; leaf < generator.leaves().size(); ++leaf)
      if (generator.leaves()[leaf].is_boundary())
        for (const BezierNet &net : drawn_nets(generator, leaf, {false, false, true}))
          {
            const auto n = static_cast<unsigned int>(
              std::clamp(std::ceil(std::sqrt(net.bulge() / allowed_gap)), 1., 16.));
            const auto points = net.grid({n, n, 0});
            const auto at = [&](const unsigned int i, const unsigned int j) {
              return wanted.shown_point(points[j * (n + 1) + (is_mirrored ? n - i : i)].first);
            };
            for (unsigned int j = 0; j < n; ++j)
              for (unsigned int i = 0; i < n; ++i)
                {
                  append_triangle(triangles, {at(i, j), at(i + 1, j), at(i + 1, j + 1)});
                  append_triangle(triangles, {at(i, j), at(i + 1, j + 1), at(i, j + 1)});
                }
          }
    std::string header = "isoquad surface";
    header.resize(80, ' ');
    append_word(header, triangles.size() / bytes_per_triangle);
    out << header << triangles;
  }
} // namespace isoquad::internal
