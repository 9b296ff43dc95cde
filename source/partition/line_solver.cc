#include "partition/line_solver.h"

#include "arithmetic/bracket.h"

namespace isoquad::internal
{
  namespace
  {
    ISOQUAD_INLINE void
    move_points(const LineSolver::ObliqueLines &lines, LineBatch &batch, const unsigned int half)
    {
      for (unsigned int i = 0; i < n_axes; ++i)
        quad(batch.points.x[i], half) =
          quad(lines.start[i], half) + quad(lines.t, half) * quad(lines.direction[i], half);
    }

    /** One step of Newton's method. True once all lanes are done. */
    ISOQUAD_KERNEL bool
    advance(LineSolver::ObliqueLines &lines,
            LineBatch &batch,
            const double tolerance,
            std::array<QuadMask, 2> &done)
    {
      for (unsigned int half = 0; half < batch.n_halves(); ++half)
        {
          Quad slope{};
          for (unsigned int i = 0; i < n_axes; ++i)
            slope += quad(batch.points.gradient[i], half) * quad(lines.direction[i], half);
          batch.advance(half, quad(lines.t, half), quad(batch.points.value, half), slope, tolerance,
                        done[half]);
          move_points(lines, batch, half);
        }
      return all_of(done[0] & done[1]);
    }
  } // namespace

  void
  LineSolver::grow()
  {
    batches.emplace_back();
    oblique.emplace_back();
    roots.resize(roots.size() + n_lanes);
  }

  void
  LineSolver::add(const Vector &start,
                  const Vector &direction,
                  const Interval range,
                  const Root &root)
  {
    axis = n_axes;
    const double t = guess(start, dot(slope, direction), range);
    const unsigned int lane = n_lines % n_lanes;
    place(moved(start, t, direction), range, root);
    ObliqueLines &lines = oblique[(n_lines - 1) / n_lanes];
    for (unsigned int i = 0; i < n_axes; ++i)
      {
        lines.start[i][lane] = start[i];
        lines.direction[i][lane] = direction[i];
      }
    lines.t[lane] = t;
  }

  bool
  LineSolver::solve_oblique(const std::size_t index,
                            const double tolerance,
                            const bool with_gradients,
                            Workspace &workspace)
  {
    const Branch &branch = *cut->members[member].branch;
    LineBatch &batch = batches[index];
    const long size = batch.points.size;
    alignas(Lanes) std::array<QuadMask, 2> done = {QuadMask{0, 1, 2, 3} >= size,
                                                   QuadMask{4, 5, 6, 7} >= size};
    for (unsigned int step = 0; step < LineBatch::most_steps; ++step)
      {
        branch.evaluate(batch.points, workspace);
        if (advance(oblique[index], batch, tolerance, done))
          {
            if (with_gradients)
              branch.evaluate(batch.points, workspace);
            return true;
          }
      }
    return false;
  }

  void
  LineSolver::solve_precisely(const std::size_t line, Workspace &workspace)
  {
    LineBatch &batch = batches[line / n_lanes];
    ObliqueLines &lines = oblique[line / n_lanes];
    const unsigned int lane = line % n_lanes;
    const Interval range = {batch.lo[lane], batch.hi[lane]};
    Vector start = along(point(line), axis, 0), direction = as_vector(axis);
    for (unsigned int i = 0; i < n_axes && axis == n_axes; ++i)
      {
        start[i] = lines.start[i][lane];
        direction[i] = lines.direction[i][lane];
      }

    Bracket bracket(range, range.contains(position(line)) ? position(line) : range.center());
    bracket.rising = roots[line].starts_negative;
    const double shift = roots[line].is_delicate ? roots[line].shift : 0;
    Sample f{};
    do
      f = cut->shifted_sample(member, moved(start, bracket.x, direction), shift, workspace);
    while (!bracket.advance(f.value, dot(f.gradient, direction)));
    lines.t[lane] = bracket.x;
    batch.points.set_point(lane, moved(start, bracket.x, direction));
    batch.points.set_sample(lane, f);
  }

  void
  LineSolver::solve(const bool with_gradients, Workspace &workspace)
  {
    if (n_lines == 0)
      return;
    const std::size_t n_batches = (n_lines + n_lanes - 1) / n_lanes;
    // After a step this small, the error is about its square.
    const double tolerance = 0x1p-27 * longest.width() + resolution(longest);
    bool converged =
      axis == n_axes ||
      cut->members[member].branch->find_roots(
        {batches.data(), batches.data() + n_batches, axis, tolerance, with_gradients}, workspace);
    for (std::size_t index = 0; index < n_batches && axis == n_axes; ++index)
      converged = solve_oblique(index, tolerance, with_gradients, workspace) && converged;
    for (std::size_t line = 0; line < n_lines && (any_delicate || !converged); ++line)
      if (roots[line].is_delicate || !converged)
        solve_precisely(line, workspace);
  }
} // namespace isoquad::internal
