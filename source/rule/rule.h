#ifndef isoquad_rule_rule_h
#define isoquad_rule_rule_h

#include <isoquad/additional_data.h>

#include "arithmetic/box.h"
#include "arithmetic/gauss.h"
#include "arithmetic/pack.h"
#include "arithmetic/simplex.h"
#include "polynomial/polynomial_map.h"
#include "rule/tags.h"

#include <utility>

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
    Vector start;
    /** The vector from the segment's start to its end. */
    Vector step;
    /** The sum of its weights. */
    double weight;
    const LineRule *rule;
    PieceId piece;
  };

  /** Parallel segments, which are stored together. */
  struct Strip
  {
    /** It starts at origin + offset * sideways + depth * backward + start * up. */
    struct Line
    {
      double offset, start, length, weight, depth = 0;
    };

    Vector origin, sideways, up;
    const LineRule *rule;
    PieceId piece;
    Vector backward{};
    /** The end of its lines in their table. */
    std::size_t end = 0;
  };

  /** A place in a table of lines. That has a row for each of their five numbers, so that a kernel
   * can write four lines at once. */
  template <typename Number>
  struct LineCursor
  {
    ISOQUAD_INLINE Strip::Line
    get() const
    {
      return {next[0], next[stride], next[2 * stride], next[3 * stride], next[4 * stride]};
    }

    ISOQUAD_INLINE void
    set(const Strip::Line &line) const
    {
      next[0] = line.offset;
      next[stride] = line.start;
      next[2 * stride] = line.length;
      next[3 * stride] = line.weight;
      next[4 * stride] = line.depth;
    }

    /** Appends the first `n` lanes, which have the numbers of a Line in its order. */
    ISOQUAD_INLINE void
    append(const std::array<Quad, 5> &lines, const unsigned int n)
    {
      for (std::size_t row = 0; row < lines.size(); ++row)
        store_quad(next + row * stride, lines[row]);
      next += n;
    }

    Number *next;
    std::size_t stride;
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
    template <typename Visit>
    void
    for_each_segment(const Visit &visit) const
    {
      LineCursor<const double> cursor = first_line();
      for (const Strip &strip : strips)
        for (; cursor.next != table.data() + strip.end; ++cursor.next)
          {
            const Strip::Line line = cursor.get();
            const Vector foot =
              moved(moved(strip.origin, line.offset, strip.sideways), line.depth, strip.backward);
            visit(Segment{moved(foot, line.start, strip.up), moved({}, line.length, strip.up),
                          line.weight, strip.rule, strip.piece});
          }
    }

    /** Calls `visit(point, weight)` for each point. */
    template <typename Visit>
    void
    for_each_point(const Visit &visit) const
    {
      for_each_segment([&](const Segment &segment) {
        for (unsigned int q = 0; q < segment.rule->size(); ++q)
          visit(moved(segment.start, segment.rule->nodes[q], segment.step),
                segment.weight * segment.rule->weights[q]);
      });
      for (const SimplexPiece &piece : simplices)
        for (const auto &[t, weight] : *piece.rule)
          visit(moved(moved(moved(piece.origin, t[0], piece.edges[0]), t[1], piece.edges[1]), t[2],
                      piece.edges[2]),
                piece.weight * weight);
    }

    /** Visits the middles of the segments and the simplices, which integrate linear functions. */
    template <typename Visit>
    void
    for_each_middle(const Visit &visit) const
    {
      for_each_segment([&](const Segment &segment) {
        visit(moved(segment.start, 0.5, segment.step), segment.weight);
      });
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
      return n_points;
    }

    bool
    empty() const
    {
      return n_points == 0;
    }

    void
    clear()
    {
      n_points = n_lines = 0;
      strips.clear();
      simplices.clear();
    }

    LineCursor<const double>
    first_line() const
    {
      return {table.data(), row_length};
    }

    /** The place after the last line, with room for `n` more. They count once close() is called. */
    ISOQUAD_INLINE LineCursor<double>
    room_for(const std::size_t n)
    {
      if (n_lines + n + 4 > row_length)
        grow(n_lines + n + 4);
      return {table.data() + n_lines, row_length};
    }

    /** Makes the new lines before `end` those of a strip. */
    ISOQUAD_INLINE void
    close(const Strip &strip, const LineCursor<double> &end)
    {
      const std::size_t n_before = std::exchange(n_lines, end.next - table.data());
      n_points += (n_lines - n_before) * strip.rule->nodes.size();
      if (n_lines == n_before)
        return;
      strips.push_back(strip);
      strips.back().end = n_lines;
    }

    /** Appends those of `line(0)` to `line(n - 1)` that are longer than `shortest`. */
    template <typename MakeLine>
    ISOQUAD_INLINE void
    add(const Strip &strip, const std::size_t n, const double shortest, const MakeLine &line)
    {
      LineCursor<double> cursor = room_for(n);
#pragma GCC unroll 1
      for (std::size_t q = 0; q < n; ++q)
        {
          const Strip::Line own = line(q);
          cursor.set(own);
          cursor.next += own.length > shortest ? 1 : 0;
        }
      close(strip, cursor);
    }

    void
    add(const Segment &segment)
    {
      add({segment.start, {}, segment.step, segment.rule, segment.piece}, 1, 0, [&](unsigned int) {
        return Strip::Line{0, 0, 1, segment.weight};
      });
    }

    /** Appends the tensor rule of a box, which may be a single point. */
    void
    add(const Box &box, const LineRule &line, PieceId piece = 0);

    /** Appends a rule that is exact for the same total degree as `n` Gauss points, unless the
     * simplex has no volume. Its corners count from `origin`. */
    void
    add(const Simplex &simplex, unsigned int n, const Vector &origin = {});

    /** Appends the rule of a simplex, from a corner and the edges there. A triangle's last one is
     * zero. */
    void
    add(const Vector &origin, const Matrix &edges, const SimplexRule &rule)
    {
      const Vector normal = cross(edges[0], edges[1]);
      if (const double volume =
            edges[2] == Vector{} ? norm(normal) / 2 : std::abs(dot(normal, edges[2])) / 6;
          volume > 0)
        {
          simplices.push_back({origin, edges, volume, &rule});
          n_points += rule.size();
        }
    }

    std::size_t n_points = 0, n_lines = 0;
    std::vector<Strip> strips;
    std::vector<SimplexPiece> simplices;

  private:
    void
    grow(std::size_t n);

    /** The first `n_lines` of each row are in use. */
    std::vector<double> table;
    std::size_t row_length = 0;
  };

  struct SurfacePoint
  {
    /** It sets nothing, so that making room for points costs nothing. */
    SurfacePoint()
    {
    }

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
    /** The unit normal, pointing out of the inside. */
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
      for (VolumePoints &material : materials)
        material.clear();
      surface_labels.clear();
    }

    /** Null if that side is not wanted. */
    VolumePoints *
    side(const bool is_inside)
    {
      if (!materials.empty())
        return &materials[labels[is_inside ? 1 : 0]];
      return is_inside ? (wanted.inside ? &inside : nullptr)
                       : (wanted.outside ? &outside : nullptr);
    }

    /** Gives `labels` to the surface points that have none yet. */
    void
    label_surface()
    {
      if (!materials.empty())
        surface_labels.resize(surface.size(), labels);
    }

    /** The rule that is enough for `accuracy` in a box that spans this share of its cell. It never
     * has more points than `line`. */
    const LineRule &
    coarsened(const LineRule &line, double share, bool is_cut) const;

    VolumePoints inside, outside;
    std::vector<SurfacePoint> surface;
    /** If not empty, there is one for each label, and they stand in for the two sides. */
    std::vector<VolumePoints> materials;
    /** Then, for each surface point: the labels ahead of its normal, and behind it. */
    std::vector<std::array<Label, 2>> surface_labels;
    /** The labels of the two sides in the box in hand. */
    std::array<Label, 2> labels = {0, 1};
    /** The relative error that will do, or 0. */
    double accuracy = 0;
    /** Set if it only serves an estimate. A box with very many like pieces may then let a sample of
     * them stand for all. */
    bool may_sample_pieces = false;
    /** The others stay empty. */
    Regions wanted;
    /** Set for pictures: flat pieces then get tensor grids of the 1D rule, which are a little less
     * exact. */
    bool has_tensor_pieces = false;
    /** Set if flat pieces of the boundary that lie in one plane must keep their own rules. */
    bool keeps_pieces_apart = false;
  };

  /** Appends the rule of a box, or of the simplex in it, that lies on one side. */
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
