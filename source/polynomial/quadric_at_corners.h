#ifndef isoquad_polynomial_quadric_at_corners_h
#define isoquad_polynomial_quadric_at_corners_h

#include "polynomial/quadric.h"

namespace isoquad::internal
{
  /** A quadric at the corners of a simplex, a lane for each. The last corner fills those that are
   * left. */
  struct QuadricAtCorners
  {
    ISOQUAD_INLINE
    QuadricAtCorners(const Quadric &f, const Simplex &simplex)
    {
      const std::size_t last = simplex.size() - 1;
      std::array<Quad, n_axes> d;
      for (unsigned int i = 0; i < n_axes; ++i)
        {
          x[i] = Quad{simplex[0][i], simplex[std::min<std::size_t>(1, last)][i],
                      simplex[std::min<std::size_t>(2, last)][i], simplex[last][i]};
          d[i] = x[i] - f.anchor[i];
        }
      value = in_all_lanes(f.constant);
      for (unsigned int i = 0; i < n_axes; ++i)
        {
          const Quad bend = combine(d, f.hessian[i].data());
          gradient[i] = f.slopes[i] + bend;
          value += d[i] * (f.slopes[i] + 0.5 * bend);
        }
      for (unsigned int b = 0; b <= n_axes; ++b)
        halfway[b] =
          value + 0.5 * (gradient[0] * (x[0][b] - x[0]) + gradient[1] * (x[1][b] - x[1]) +
                         gradient[2] * (x[2][b] - x[2]));
    }

    /** The ranges of the gradient, which is linear, and of the value, on the corners but
     * `left_out`. They leave out rounding. */
    ISOQUAD_INLINE Enclosure
    enclose(const int left_out) const
    {
      const QuadMask is_gone = QuadMask{0, 1, 2, 3} == left_out;
      std::array<Quad, 2> values = {value, -value};
      for (int b = 0; b <= 3; ++b)
        if (b != left_out)
          values = {lesser(values[0], halfway[b]), lesser(values[1], -halfway[b])};
      const auto kept = [&](const Quad &own) __attribute__((always_inline))
      {
        return is_gone ? in_all_lanes(infinity) : own;
      };
      const Quad lo = least_of_each(kept(gradient[0]), kept(gradient[1]), kept(gradient[2]),
                                    kept(values[0])),
                 hi = -least_of_each(kept(-gradient[0]), kept(-gradient[1]), kept(-gradient[2]),
                                     kept(values[1]));
      return {{lo[3], hi[3]}, {{{lo[0], hi[0]}, {lo[1], hi[1]}, {lo[2], hi[2]}}}, 0};
    }

    /** The vectors from the corners `from` to the corners `to`. */
    ISOQUAD_INLINE std::array<Quad, n_axes>
    edges(const std::array<unsigned int, 4> &from, const std::array<unsigned int, 4> &to) const
    {
      return {picked(x[0], to) - picked(x[0], from), picked(x[1], to) - picked(x[1], from),
              picked(x[2], to) - picked(x[2], from)};
    }

    static ISOQUAD_INLINE Quad
    picked(const Quad &own, const std::array<unsigned int, 4> &lanes)
    {
      return Quad{own[lanes[0]], own[lanes[1]], own[lanes[2]], own[lanes[3]]};
    }

    std::array<Quad, n_axes> x, gradient;
    Quad value;
    /** Lane a of entry b is the Bernstein coefficient between the corners a and b: the value of a's
     * tangent plane halfway to b. */
    std::array<Quad, n_axes + 1> halfway;
  };
} // namespace isoquad::internal

#endif
