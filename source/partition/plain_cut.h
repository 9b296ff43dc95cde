#ifndef isoquad_partition_plain_cut_h
#define isoquad_partition_plain_cut_h

#include "partition/cut.h"

namespace isoquad::internal
{
  /**
   * The proof of a whole cell that one polynomial cuts plainly, as most cut cells are: its zero set
   * is a graph over the whole base, each edge along the outer direction has one root at most, and
   * nothing is near enough to a face or to rounding to need care. The signs and differences of
   * Bernstein coefficients show all that, by the limits of the general proof.
   */
  struct PlainCut
  {
    /** As in a ProvedColumn, for member 0. An edge without a root has a break at its end. */
    EdgeSigns signs;
    std::array<Break, 4> breaks;
    unsigned int n_breaks;
    /** Whether the polynomial grows with the height. */
    bool rises;
    /** The largest slope along an axis. */
    double steepest;
  };

  /** What such a proof holds values and slopes to. */
  struct Margins
  {
    /** For a function with this rounding error and this largest slope, among coordinates of this
     * size and faces of this reach. */
    ISOQUAD_INLINE
    Margins(const double noise, const double steepest, const double size, const double reach)
      : guard(guard_of(noise, n_axes * steepest * (reach + 4 * epsilon * size)))
      , disturbance(noise + reach * steepest)
      , root_error(root_error_of(size, reach))
    {
    }

    /** Values beyond this have a sure sign, wherever rounding or the reach of a face puts them.
     */
    double guard;
    /** What those change a value by, and how far that may move a root. */
    double disturbance, root_error;

    /** Whether a function that rises by this much over this length has roots that need no care.
     */
    template <typename Number>
    ISOQUAD_INLINE auto
    is_steep(const Number &rise, const double length) const
    {
      return rise * root_error > disturbance * length;
    }
  };

  /** Proves that each edge is clear of zero or steep, and lists their roots as breaks. The edges
   * come in the order of first_bit(), by their Bernstein coefficients, and none is longer than
   * `length`. False also if the column is not cut. */
  template <unsigned int dim, std::size_t n>
  ISOQUAD_INLINE bool
  find_breaks(const std::array<Quad, n> &edges,
              const Interval range,
              const double length,
              const Margins &margins,
              PlainCut &cut)
  {
    constexpr unsigned int degree = n - 1;
    const QuadMask starts_negative = edges[0] < 0, crosses = starts_negative ^ (edges[degree] < 0);
    Row<degree> clearance;
    Quad nearest = in_all_lanes(infinity), least_step = nearest, most_step = -nearest;
    for (unsigned int i = 0; i < n; ++i)
      {
        clearance[i] = (starts_negative ? -edges[i] : edges[i]) - margins.guard;
        nearest = lesser(nearest, clearance[i]);
      }
    for (unsigned int i = 0; i < degree; ++i)
      {
        least_step = lesser(least_step, edges[i + 1] - edges[i]);
        most_step = greater(most_step, edges[i + 1] - edges[i]);
      }
    QuadMask is_clear = nearest > 0;
    // A parabola stays clear of zero for longer than its coefficients do.
    if constexpr (degree == 2)
      is_clear |= (clearance[2] > 0) &
                  (clearance[1] * clearance[1] < (1 - 8 * epsilon) * clearance[0] * clearance[2]);
    const QuadMask is_steep =
      margins.is_steep(1. * degree * greater(least_step, -most_step), length);
    if (!all_of((clearance[0] > 0) & (greater(edges[degree], -edges[degree]) > margins.guard) &
                (is_clear | is_steep)))
      return false;

    bool converged = true;
    const Quad roots = PolynomialLines<degree>::from_bernstein(edges).root(Quad{}, in_all_lanes(1),
                                                                           converged, ~crosses),
               positions = crosses ? range.lo + roots * range.width() : in_all_lanes(range.hi);
    const QuadMask bits = {1L << first_bit(0, 0), 1L << first_bit(1, 0), 1L << first_bit(0, 1),
                           1L << first_bit(1, 1)},
                   negative = starts_negative & bits, flips = crosses & bits;
    cut.signs = negative[0] | negative[1] | negative[2] | negative[3];
    if constexpr (dim == 2)
      {
        // The last two edges repeat the first.
        const QuadMask earlier = positions <= Quad{positions[1], positions[0], 0, 0}
                                   ? flips
                                   : QuadMask{flips[1], flips[0]};
        cut.breaks[0] = {std::min(+positions[0], +positions[1]), static_cast<EdgeSigns>(earlier[0]),
                         true};
        cut.breaks[1] = {std::max(+positions[0], +positions[1]),
                         static_cast<EdgeSigns>(flips[0] ^ flips[1] ^ earlier[0]), true};
      }
      // Each break goes behind those that lie before it.
#pragma GCC unroll 4
    for (unsigned int edge = 0; edge < 4 && dim == 3; ++edge)
      {
        unsigned int place = 0;
        for (unsigned int other = 0; other < 4; ++other)
          place += (other < edge ? positions[other] <= positions[edge]
                                 : positions[other] < positions[edge])
                     ? 1
                     : 0;
        cut.breaks[place] = {positions[edge], static_cast<EdgeSigns>(flips[edge]), true};
      }
    cut.n_breaks = dim == 3 ? 4 : 2;
    const bool is_cut = !all_of(~crosses) || (cut.signs != 0 && !all_of(starts_negative));
    return converged && is_cut;
  }
} // namespace isoquad::internal

#endif
