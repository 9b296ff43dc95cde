#ifndef isoquad_sweep_rule_h
#define isoquad_sweep_rule_h

#include <isoquad/additional_data.h>

#include "arithmetic/box.h"
#include "arithmetic/gauss.h"
#include "arithmetic/simplex.h"
#include "polynomial/polynomial_map.h"
#include "shape/region.h"

namespace isoquad::internal
{
  /** Points with the same number belong to one Bézier cell of a box, in the order of a tensor grid.
   */
  using PieceId = std::uint64_t;

  inline PieceId
  subpiece(const PieceId piece, const unsigned int ordinal)
  {
    return piece * 1024 + ordinal;
  }

  /** The rule along an axis without extent. */
  inline const LineRule &
  point_rule()
  {
    static const LineRule point = {{0}, {1}};
    return point;
  }

  /** A 1D rule on a stretch of a line. */
  struct Segment
  {
    Segment(const Vector &start,
            const double weight,
            const Vector &step,
            const LineRule *const rule,
            const PieceId piece)
      : start(start)
      , weight(weight)
      , step(step)
      , rule(rule)
      , piece(piece)
    {
    }

    Vector start;
    /** The sum of its weights. */
    double weight;
    /** From its start to its end. */
    Vector step;
    const LineRule *rule;
    PieceId piece;
  };

  /** A rule on a triangle or a tetrahedron. */
  struct SimplexPiece
  {
    Vector origin;
    Matrix edges;
    double weight;
    const SimplexRule *rule;
  };

  /** A rule on the inside or the outside. */
  struct VolumePoints
  {
    /** Calls `visit(point, weight)` for each point. */
    template <typename Visit>
    void
    for_each_point(const Visit &visit) const
    {
      for (const Segment &segment : segments)
        for (unsigned int q = 0; q < segment.rule->size(); ++q)
          visit(moved(segment.start, segment.rule->nodes[q], segment.step),
                segment.weight * segment.rule->weights[q]);
      for (const SimplexPiece &piece : simplices)
        for (const auto &[t, weight] : *piece.rule)
          visit(moved(moved(moved(piece.origin, t[0], piece.edges[0]), t[1], piece.edges[1]), t[2],
                      piece.edges[2]),
                piece.weight * weight);
    }

    /** The same for the middles of the segments and the simplices, which integrates linear
     * functions. */
    template <typename Visit>
    void
    for_each_middle(const Visit &visit) const
    {
      for (const Segment &segment : segments)
        visit(moved(segment.start, 0.5, segment.step), segment.weight);
      for (const SimplexPiece &piece : simplices)
        {
          const double t = piece.edges[2] == Vector{} ? 1. / 3 : 0.25;
          visit(moved(moved(moved(piece.origin, t, piece.edges[0]), t, piece.edges[1]), t,
                      piece.edges[2]),
                piece.weight);
        }
    }

    std::size_t
    size() const
    {
      std::size_t n = 0;
      for (const Segment &segment : segments)
        n += segment.rule->size();
      for (const SimplexPiece &piece : simplices)
        n += piece.rule->size();
      return n;
    }

    bool
    empty() const
    {
      return segments.empty() && simplices.empty();
    }

    void
    clear()
    {
      segments.clear();
      simplices.clear();
    }

    /** Appends the tensor rule of a box, which may be a single point. */
    void
    add(const Box &box, const LineRule &line, PieceId piece = 0);

    /** Appends a rule that is exact for the same total degree as `n` Gauss points, unless the
     * simplex has no volume. */
    void
    add(const Simplex &simplex, unsigned int n);

    /** The same from a corner and the edges there. A triangle's last one is zero. */
    void
    add(const Vector &origin, const Matrix &edges, const SimplexRule &rule)
    {
      const Vector normal = cross(edges[0], edges[1]);
      if (const double volume =
            edges[2] == Vector{} ? norm(normal) / 2 : std::abs(dot(normal, edges[2])) / 6;
          volume > 0)
        simplices.push_back({origin, edges, volume, &rule});
    }

    std::vector<Segment> segments;
    std::vector<SimplexPiece> simplices;
  };

  struct SurfacePoint
  {
    SurfacePoint(const Vector &x,
                 const double weight,
                 const Vector &normal,
                 const PieceId piece,
                 const Tag tag)
      : x(x)
      , weight(weight)
      , normal(normal)
      , piece(piece)
      , tag(tag)
    {
    }

    Vector x;
    double weight;
    /** Of length 1, pointing out of the inside. */
    Vector normal;
    PieceId piece;
    Tag tag;
  };

  /** The rules of one or more boxes. */
  struct Rule
  {
    void
    clear()
    {
      inside.clear();
      outside.clear();
      surface.clear();
    }

    /** Null if that side is not wanted. */
    VolumePoints *
    side(const bool is_inside)
    {
      return is_inside ? (wanted.inside ? &inside : nullptr)
                       : (wanted.outside ? &outside : nullptr);
    }

    VolumePoints inside, outside;
    std::vector<SurfacePoint> surface;
    /** The others stay empty. */
    Regions wanted;
  };

  /** For a box, or the simplex in it, that lies on one side. */
  inline void
  append_full_rule(const Box &box,
                   const Simplex *const simplex,
                   const bool is_inside,
                   const LineRule &line,
                   Rule &rule)
  {
    if (VolumePoints *const side = rule.side(is_inside))
      simplex != nullptr ? side->add(*simplex, line.size()) : side->add(box, line);
  }
} // namespace isoquad::internal

#endif
