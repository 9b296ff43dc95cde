#include "rule/flat_rule.h"

namespace isoquad::internal
{
  void
  append_flat_surface(const Vector *const corners,
                      const std::size_t n_corners,
                      const Vector &normal,
                      const Tag tag,
                      const LineRule &line,
                      PieceId &last_piece,
                      Rule &rule,
                      const Vector &origin)
  {
    const auto add = [&](const Vector &x, const double weight) {
      rule.surface.emplace_back(moved(origin, 1, x), weight, normal, last_piece, tag);
    };
    const Vector &a = corners[0];
    ++last_piece;
    if (n_corners == 1)
      add(a, 1);
    if (const Vector along = difference(corners[n_corners - 1], a);
        n_corners == 2 && norm(along) > 0)
      for (unsigned int q = 0; q < line.size(); ++q)
        add(moved(a, line.nodes[q], along), norm(along) * line.weights[q]);
    for (std::size_t i = 2; i < n_corners; ++i, ++last_piece)
      {
        const Vector u = difference(corners[i - 1], a), v = difference(corners[i], a);
        const double area = 0.5 * norm(cross(u, v));
        if (area > 0 && !rule.has_tensor_pieces)
          for (const auto &[t, weight] : triangle_rule(line.size()))
            add(moved(moved(a, t[0], u), t[1], v), area * weight);
        for (unsigned int r = 0; r < line.size() && area > 0 && rule.has_tensor_pieces; ++r)
          for (unsigned int q = 0; q < line.size(); ++q)
            add(moved(moved(a, (1 - line.nodes[r]) * line.nodes[q], u), line.nodes[r], v),
                2 * area * (1 - line.nodes[r]) * line.weights[r] * line.weights[q]);
      }
  }
} // namespace isoquad::internal
