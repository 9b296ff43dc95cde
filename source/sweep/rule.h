#ifndef isoquad_sweep_rule_h
#define isoquad_sweep_rule_h

#include "arithmetic/box.h"
#include "arithmetic/gauss.h"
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

  /** A 1D rule along an axis, times the weight of the base point that it stands on. */
  struct Segment
  {
    Vector start;
    double length;
    double base_weight;
    const LineRule *rule;
    PieceId piece;
    unsigned int axis;

    Vector
    middle() const
    {
      Vector x = start;
      x[axis] += 0.5 * length;
      return x;
    }

    /** Calls `visit(point, weight)` for each point. */
    template <typename Visit>
    void
    for_each_point(const Visit &visit) const
    {
      const Vector step = {axis == 0 ? length : 0, axis == 1 ? length : 0, axis == 2 ? length : 0};
      const double weight = base_weight * length;
      for (unsigned int q = 0; q < rule->size(); ++q)
        {
          const double t = rule->nodes[q];
          visit(Vector{start[0] + t * step[0], start[1] + t * step[1], start[2] + t * step[2]},
                weight * rule->weights[q]);
        }
    }
  };

  struct SurfacePoint
  {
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
    std::vector<Segment> inside;
    std::vector<Segment> outside;
    std::vector<SurfacePoint> surface;
    /** The measure of the parts of the base where a tangency was left open. */
    double unsettled_area = 0;

    void
    clear()
    {
      inside.clear();
      outside.clear();
      surface.clear();
      unsettled_area = 0;
    }
  };

  inline std::size_t
  count_points(const std::vector<Segment> &segments)
  {
    std::size_t n = 0;
    for (const Segment &segment : segments)
      n += segment.rule->size();
    return n;
  }

  /** Appends the tensor rule of a box, which may be a single point. */
  void
  append_tensor_rule(const Box &box,
                     const LineRule &line,
                     PieceId piece,
                     std::vector<Segment> &segments);

  /** The same for the unit simplex in 2D or 3D. */
  void
  append_simplex_rule(unsigned int dim, const LineRule &line, std::vector<Segment> &segments);
} // namespace isoquad::internal

#endif
