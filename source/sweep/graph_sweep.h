#ifndef isoquad_sweep_graph_sweep_h
#define isoquad_sweep_graph_sweep_h

#include "partition/cut.h"
#include "rule/rule.h"

namespace isoquad::internal
{
  /** The strip for lines whose three coordinates count from the first corner of a column. */
  ISOQUAD_INLINE Strip
  strip_of(const SimplexColumn &column, const LineRule &line, const PieceId piece)
  {
    return {column.faces[0][0],    column.along_outer(0, 0), column.up, &line, piece,
            column.along_middle(0)};
  }

  ISOQUAD_INLINE Strip
  strip_of(const BoxColumn &column, const LineRule &line, const PieceId piece)
  {
    return {corner(column.box, 0),
            unit_vectors[column.outer],
            unit_vectors[column.height],
            &line,
            piece,
            unit_vectors[column.middle]};
  }

  /** The rules that stand for `n` points in a column of a simplex. There the lengths of the lines
   * vary, which costs a rule up to two degrees. One more point on the base wins them back. */
  inline std::array<const LineRule *, n_axes>
  lines_in_simplex(const unsigned int n, const double slowness, const bool has_middle)
  {
    const LineRule &finer = gauss_rule(n + 1);
    return {&gauss_rule(std::clamp(static_cast<unsigned int>(std::lround(n * slowness)), n + 1,
                                   std::max(n + 1, std::min(4 * n, max_order)))),
            &finer, has_middle ? &gauss_rule(n) : &finer};
  }

  /** Whether products of a few slopes and lengths of this size stay in the range of doubles, as the
   * kernels need. */
  inline bool
  has_moderate_scale(const double size)
  {
    return size > 0x1p-120 && size < 0x1p120;
  }

  /** What is proved of a column in which one surface is a graph, and where its points go. */
  struct GraphTask
  {
    /** The signs at the lower end of the outer range, and the breaks from there on. Only the bits
     * of `member` count. */
    EdgeSigns signs;
    const Break *first_break, *last_break;
    unsigned int member;
    /** Whether the function grows with the height. */
    bool rises;

    /** The rules along the outer direction, the middle one and the height. */
    std::array<const LineRule *, n_axes> lines;
    /** For its positive and its negative side. Null for what is not wanted. */
    std::array<VolumePoints *, 2> sides;
    std::vector<SurfacePoint> *surface;
    /** 1 if the normals point to its positive side, and otherwise -1. */
    double outward;
    Tag tag;
    PieceId piece;
  };

  /**
   * The sweep's kernel, for a column in 2D or 3D with one polynomial, whose roots need no special
   * care. A lane of a vector is one plane through the column, and keeps it through both roots and
   * the normal.
   *
   * False, with nothing appended, if a root did not converge or a line is only rounding.
   */
  bool
  sweep_graph(const BoxColumn &column, const LocalPolynomial &f, const GraphTask &task);

  /** It also declines a polynomial that is no quadric. */
  bool
  sweep_graph(const SimplexColumn &column, const LocalPolynomial &f, const GraphTask &task);
} // namespace isoquad::internal

#endif
