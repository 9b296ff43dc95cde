#include "partition/line_solver.h"

#include "arithmetic/bracket.h"

#include <cstring>

namespace isoquad::internal
{
  namespace
  {
    /** Spare lanes repeat a line. */
    ISOQUAD_KERNEL void
    fill_spare_lanes(LineBatch &batch, const bool is_oblique)
    {
      const unsigned int half = batch.n_halves() - 1;
      const QuadMask is_used =
        QuadMask{0, 1, 2, 3} < static_cast<long>(batch.points.size - 4 * half);
      const auto fill = [&](Lanes & lanes) __attribute__((always_inline))
      {
        quad(lanes, half) = is_used ? quad(lanes, half) : Quad{} + lanes[4 * half];
      };
      fill(batch.lo);
      fill(batch.hi);
      for (unsigned int i = 0; i < n_axes; ++i)
        fill(batch.points.x[i]);
      for (unsigned int i = 0; i < n_axes && is_oblique; ++i)
        {
          fill(batch.start[i]);
          fill(batch.direction[i]);
        }
      if (is_oblique)
        fill(batch.t);
    }

    ISOQUAD_KERNEL void
    normalize(Batch &batch, const Vector &direction, const double sign)
    {
      for (unsigned int half = 0; 4 * half < batch.size; ++half)
        {
          const auto g = [&](const unsigned int i) -> Quad & {
            return quad(batch.gradient[i], half);
          };
          // Scaling by the slope along the line keeps the squares in range at any scale of the
          // function.
          const Quad slope = g(0) * direction[0] + g(1) * direction[1] + g(2) * direction[2],
                     scale = sign / (slope < 0 ? -slope : slope);
          Quad length{};
          for (unsigned int i = 0; i < n_axes; ++i)
            {
              g(i) *= scale;
              length += g(i) * g(i);
            }
          for (unsigned int l = 0; l < 4; ++l)
            length[l] = std::sqrt(length[l]);
          const Quad unit = 1 / length;
          for (unsigned int i = 0; i < n_axes; ++i)
            g(i) *= unit;
          quad(batch.value, half) = length;
        }
    }
  } // namespace

  void
  LineSolver::find_normals(const Vector &direction, const double sign)
  {
    for (std::size_t first = 0; first < n_lines; first += n_lanes)
      normalize(batches[first / n_lanes].points, direction, sign);
  }

  void
  LineSolver::grow(const std::size_t size)
  {
    batches.resize((size + n_lanes - 1) / n_lanes);
    roots.resize(batches.size() * n_lanes);
    positions.resize(roots.size());
  }

  void
  LineSolver::solve_precisely(const std::size_t line, Workspace &workspace)
  {
    LineBatch &batch = batches[line / n_lanes];

    const unsigned int lane = line % n_lanes;
    const Interval range = {batch.lo[lane], batch.hi[lane]};
    Vector start = along(point(line), axis, 0), direction = as_vector(axis);
    for (unsigned int i = 0; i < n_axes && axis == n_axes; ++i)
      {
        start[i] = batch.start[i][lane];
        direction[i] = batch.direction[i][lane];
      }

    Bracket bracket(range, range.contains(batch.positions(axis)[lane]) ? batch.positions(axis)[lane]
                                                                       : range.center());
    bracket.rising = roots[line].starts_negative;
    const double shift = roots[line].is_delicate ? roots[line].shift : 0;
    Sample f{};
    do
      f = cut->shifted_sample(member, moved(start, bracket.x, direction), shift, workspace);
    while (!bracket.advance(f.value, dot(f.gradient, direction)));
    batch.t[lane] = bracket.x;
    batch.points.set_point(lane, moved(start, bracket.x, direction));
    batch.points.set_sample(lane, f);
  }

  void
  LineSolver::solve(const bool with_gradients, Workspace &workspace)
  {
    if (n_lines == 0)
      return;
    const std::size_t n_batches = (n_lines + n_lanes - 1) / n_lanes;
    for (std::size_t index = 0; index < n_batches; ++index)
      batches[index].points.size = n_lanes;
    batches[n_batches - 1].points.size = n_lines - (n_batches - 1) * n_lanes;
    fill_spare_lanes(batches[n_batches - 1], axis == n_axes);

    const double tolerance = last_newton_step * longest.width() + resolution(longest);
    const bool converged = cut->members[member].surface->find_roots(
      {batches.data(), batches.data() + n_batches, axis, tolerance, with_gradients}, workspace);

    for (std::size_t line = 0; line < n_lines && (any_delicate || !converged); ++line)
      if (roots[line].is_delicate || !converged)
        solve_precisely(line, workspace);
    for (std::size_t index = 0; index < n_batches; ++index)
      std::memcpy(&positions[index * n_lanes], &batches[index].positions(axis), sizeof(Lanes));
  }
} // namespace isoquad::internal
