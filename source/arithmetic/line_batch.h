#ifndef isoquad_arithmetic_line_batch_h
#define isoquad_arithmetic_line_batch_h

#include "arithmetic/pack.h"

namespace isoquad::internal
{
  /** Newton's method ends with a step of this share of its range, since the error is then about the
   * square of that. */
  constexpr double last_newton_step = 0x1p-27;

  /** Lines, on each of which a function is monotone and has a root between `lo` and `hi`.
   * Solving moves the points from their first guesses to the roots. Spare lanes repeat a line.
   */
  struct LineBatch
  {
    /** Newton's method gives up after so many steps. */
    static constexpr unsigned int most_steps = 12;

    ISOQUAD_INLINE Quad
    within(const unsigned int half, const Quad &x) const
    {
      const Quad raised = x < quad(lo, half) ? quad(lo, half) : x;
      return raised > quad(hi, half) ? quad(hi, half) : raised;
    }

    /**
     * One step in the lanes that are not `done`. A lane is done once a step is within `tolerance`,
     * and then stays as it is, so that no lane's result depends on the others.
     */
    ISOQUAD_INLINE void
    advance(const unsigned int half,
            Quad &x,
            const Quad &value,
            const Quad &slope,
            const double tolerance,
            QuadMask &done) const
    {
      const Quad next = within(half, x - value / slope), step = next - x;
      x = done ? x : next;
      done |= (step <= tolerance) & (step >= -tolerance);
    }

    /** A parabola needs one step, along the secant that ends at its root. */
    ISOQUAD_INLINE void
    solve_parabola(const unsigned int half,
                   Quad &x,
                   const Quad &value,
                   const Quad &slope,
                   const Quad &curvature) const
    {
      const Quad inverse = 1 / slope, step = value * inverse;
      const Quad root = square_root(greater(1 - 2 * step * (curvature * inverse), Quad{}));
      x = within(half, x - 2 * step / (1 + root));
    }

    ISOQUAD_INLINE void
    follow_lines(const unsigned int half)
    {
      for (unsigned int i = 0; i < n_axes; ++i)
        quad(points.x[i], half) = quad(start[i], half) + quad(t, half) * quad(direction[i], half);
    }

    /** The coordinates of the points on their lines. */
    Lanes &
    positions(const unsigned int axis)
    {
      return axis < n_axes ? points.x[axis] : t;
    }

    unsigned int
    n_halves() const
    {
      return (points.size + 3) / 4;
    }

    Batch points;
    Lanes lo{};
    Lanes hi{};
    /** For lines that follow no axis: each point is start + t * direction. */
    std::array<Lanes, n_axes> start{}, direction{};
    Lanes t{};
  };

  /** Some batches of lines. */
  struct RootSearch
  {
    LineBatch *first;
    LineBatch *last;
    /** `n_axes` if they follow no axis. */
    unsigned int axis;
    /** The longest last step, after which the error is about its square. */
    double tolerance;
    /** Whether to leave the gradients at the roots in the batches. Only their directions count. */
    bool with_gradients;
  };

  /** Runs Newton's method on a batch. `evaluate()` returns pointers to the values and the slopes at
   * its points. */
  template <typename Evaluate>
  ISOQUAD_INLINE bool
  converge(LineBatch &batch, const RootSearch &search, const Evaluate &evaluate)
  {
    // Spare lanes need not be evaluated, so they count as done.
    const long size = batch.points.size;
    QuadMask lower_done = QuadMask{0, 1, 2, 3} >= size, upper_done = QuadMask{4, 5, 6, 7} >= size;
    Lanes &x = batch.points.x[search.axis];
    for (unsigned int step = 0; step < LineBatch::most_steps; ++step)
      {
        const auto [values, slopes] = evaluate();
        batch.advance(0, quad(x, 0), quad(*values, 0), quad(*slopes, 0), search.tolerance,
                      lower_done);
        if (size > 4)
          batch.advance(1, quad(x, 1), quad(*values, 1), quad(*slopes, 1), search.tolerance,
                        upper_done);
        if (all_of(lower_done & upper_done))
          return true;
      }
    return false;
  }
} // namespace isoquad::internal

#endif
