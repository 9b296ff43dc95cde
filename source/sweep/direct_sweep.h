#ifndef isoquad_sweep_direct_sweep_h
#define isoquad_sweep_direct_sweep_h

#include "arithmetic/line_batch.h"
#include "partition/slopes.h"
#include "sweep/rule.h"

#include <boost/container/static_vector.hpp>

#include <utility>

namespace isoquad::internal
{
  /** The memory of a DirectSweep, which is kept from cell to cell. */
  struct DirectMemory
  {
    /** A line of the rule, with the signs at the ends of all that later levels lay across it. */
    struct Line
    {
      Vector x;
      double weight;
      unsigned int negative;
    };

    std::array<std::vector<Line>, 2> lines;
    std::vector<LineBatch> batches;
  };

  /** What a DirectSweep is to build. */
  struct DirectTask
  {
    const Box &box;
    const LineRule &line;
    /** Values under this may be rounding, or a boundary that lies on a face. */
    double guard;
    /** Whether the inside is the positive side. */
    bool negated;
    Tag tag;
    /** Null where not wanted. */
    std::vector<Segment> *inside;
    std::vector<Segment> *outside;
    std::vector<SurfacePoint> *surface;
  };

  /**
   * Sweep's reduction for the common cell: one smooth function that is a graph over the whole box
   * and meets its faces clear of rounding. There the signs at the corners and the order of the
   * roots tell which lines have a root, so all lines of a level are solved together, without
   * brackets. It proves what Sweep proves, and gives up on anything else.
   *
   * A `Function` has the members of SmallPolynomial.
   */
  template <unsigned int dim, typename Function>
  class DirectSweep
  {
  public:
    DirectSweep(const Function &function, const DirectTask &task, DirectMemory &memory)
      : f(function)
      , task(task)
      , memory(memory)
    {
    }

    /** False if it gave up, which leaves the rules incomplete. */
    bool
    run()
    {
      const Slopes &slopes = f.enclosure.gradient;
      if (!turns_moderately(slopes, first_axes(dim), task.box, cell_variation))
        return false;
      // Loose enclosures can hide which axis is the steepest, and their centers show it better.
      const auto over_box = [&](const double slope, const unsigned int axis) {
        return std::abs(slope) * task.box[axis].width();
      };
      const unsigned int safest = height = steepest_axis(slopes, task.box);
      for (unsigned int i = 0; i < dim; ++i)
        if (over_box(slopes[i].center(), i) > over_box(slopes[height].center(), height) &&
            2 * over_box(slopes[i].mignitude(), i) > over_box(slopes[safest].mignitude(), safest))
          height = i;
      // Rounding moves a trace far where the boundary all but lies in a face.
      least_rise = 0x1p-12 * slopes[height].mignitude() * task.box[height].width();
      return cover(task.box, {slopes, slopes}, both_faces);
    }

  private:
    using Line = DirectMemory::Line;

    static constexpr unsigned int both_faces = 3;

    /** Splitting a whole cell nearly doubles its points, so its slope may vary more than a part's.
     */
    static constexpr double cell_variation = 2 * most_variation;

    /**
     * A trace turns fast only where the boundary is nearly parallel to a face. The cells on both
     * sides then err by about the same amount in opposite senses, so it may turn further.
     */
    static constexpr double trace_variation = 2.5 * most_variation;

    struct Break
    {
      double position;
      /** The sign that changes there. */
      unsigned int bit;
    };

    using Breaks = boost::container::static_vector<Break, n_lanes>;

    Box
    on_face(Box part, const unsigned int side) const
    {
      part[height] = exactly(end_of(task.box[height], side));
      return part;
    }

    bool
    is_monotone(const Interval slope, const unsigned int axis) const
    {
      return slope.is_zero() || slope.mignitude() * task.box[axis].width() > least_rise;
    }

    /** An axis of the base over which the traces on the `open` faces are graphs, if there is one.
     */
    std::optional<unsigned int>
    graph_axis(const std::array<Slopes, 2> &slopes,
               const unsigned int open,
               const double variation) const
    {
      const unsigned int u = (height + 1) % n_axes, v = (height + 2) % n_axes;
      std::optional<unsigned int> best;
      double best_rise = least_rise;
      for (const unsigned int axis : {std::min(u, v), std::max(u, v)})
        {
          double rise = largest, spread = 0;
          for (unsigned int side = 0; side < 2; ++side)
            if (has(open, side))
              {
                rise = std::min(rise, slopes[side][axis].mignitude() * task.box[axis].width());
                spread = std::max({spread, slopes[side][u].width() * task.box[u].width(),
                                   slopes[side][v].width() * task.box[v].width()});
              }
          if (rise >= best_rise && spread <= variation * rise)
            {
              best = axis;
              best_rise = rise;
            }
        }
      return best;
    }

    /** For a part of the base. The traces on the `open` faces may vanish there, and have these
     * slopes. */
    bool
    cover(const Box &part, std::array<Slopes, 2> slopes, unsigned int open)
    {
      if constexpr (dim == 2)
        return sweep(part, slopes, open, 1 - height, height);
      else
        {
          std::optional<unsigned int> middle =
            n_parts == 1 ? graph_axis(slopes, open, most_variation) : std::nullopt;
          for (unsigned int side = 0; side < 2 && !middle; ++side)
            if (has(open, side))
              {
                const Enclosure trace = f.enclose_on_face(on_face(part, side), height);
                slopes[side] = trace.gradient;
                open &= trace.value.mignitude() > task.guard ? ~(1U << side) : both_faces;
              }
          if (middle || (middle = graph_axis(slopes, open, trace_variation)))
            return sweep(part, slopes, open, 3 - height - *middle, *middle);

          constexpr unsigned int most_parts = 24;
          const unsigned int axis = most_curved_axis(slopes[lowest(open)], part,
                                                     without(first_axes(dim), height), task.box);
          const std::array<Box, 2> parts = halves(part, axis, split_position(part[axis]));
          return ++n_parts <= most_parts && cover(parts[0], slopes, open) &&
                 cover(parts[1], slopes, open);
        }
    }

    void
    add_line(const Vector &x, const unsigned int axis, const Interval range, const double guess)
    {
      const unsigned int lane = n_lines % n_lanes;
      if (lane == 0 && memory.batches.size() <= n_lines / n_lanes)
        memory.batches.emplace_back();
      LineBatch &batch = memory.batches[n_lines++ / n_lanes];
      if (lane % 4 == 0)
        {
          for (unsigned int i = 0; i < dim; ++i)
            quad(batch.points.x[i], lane / 4) = Quad{} + (i == axis ? guess : x[i]);
          quad(batch.lo, lane / 4) = Quad{} + range.lo;
          quad(batch.hi, lane / 4) = Quad{} + range.hi;
        }
      else
        {
          for (unsigned int i = 0; i < dim; ++i)
            batch.points.x[i][lane] = i == axis ? guess : x[i];
          batch.lo[lane] = range.lo;
          batch.hi[lane] = range.hi;
        }
      batch.points.size = lane + 1;
    }

    /** Solves the lines that were added. */
    bool
    solve(const unsigned int axis, const bool with_gradients)
    {
      const std::size_t n_batches = (std::exchange(n_lines, 0) + n_lanes - 1) / n_lanes;
      LineBatch *const first = memory.batches.data();
      return n_batches == 0 ||
             f.find_roots({first, first + n_batches, axis,
                           0x1p-27 * task.box[axis].width() + resolution(task.box[axis]),
                           with_gradients});
    }

    double
    root(const std::size_t index, const unsigned int axis) const
    {
      return memory.batches[index / n_lanes].points.x[axis][index % n_lanes];
    }

    /** Adds a line for each root on an edge, whose ends have these values. */
    bool
    isolate(const Box &edge,
            const unsigned int axis,
            const Interval slope,
            const std::array<double, 2> &ends,
            const unsigned int bit,
            Breaks &breaks,
            const unsigned int depth = 0)
    {
      if (!is_monotone(slope, axis))
        {
          const Enclosure own = f.enclose_on_face(edge, height);
          if (own.value.mignitude() > task.guard)
            return true;
          if (!is_monotone(own.gradient[axis], axis))
            {
              const std::array<Box, 2> parts = halves(edge, axis, split_position(edge[axis]));
              const Interval value = f.enclose_on_face(box_at(corner(parts[1], 0)), height).value;
              return depth < 6 && value.mignitude() > task.guard &&
                     isolate(parts[0], axis, whole_line, {ends[0], value.lo}, bit, breaks,
                             depth + 1) &&
                     isolate(parts[1], axis, whole_line, {value.lo, ends[1]}, bit, breaks,
                             depth + 1);
            }
        }
      if ((ends[0] < 0) == (ends[1] < 0))
        return true;
      if (breaks.size() == breaks.capacity())
        return false;
      breaks.push_back({0, bit});
      add_line(corner(edge, 0), axis, edge[axis],
               edge[axis].lo + edge[axis].width() * ends[0] / (ends[0] - ends[1]));
      return true;
    }

    /** Lays the 1D rule between the breaks of a line. */
    void
    extrude(const Line &line,
            const unsigned int axis,
            const Interval range,
            const Break *const breaks,
            const std::size_t n_breaks,
            std::vector<Line> &lines) const
    {
      const double shortest = resolution(range);
      unsigned int negative = line.negative;
      double start = range.lo;
      for (std::size_t b = 0; b <= n_breaks; ++b)
        {
          const double end = b < n_breaks ? breaks[b].position : range.hi, length = end - start;
          for (unsigned int q = 0; q < task.line.size() && length > shortest; ++q)
            {
              Line &next = lines.emplace_back();
              next.x = line.x;
              next.x[axis] = start + task.line.nodes[q] * length;
              next.weight = line.weight * length * task.line.weights[q];
              next.negative = negative;
            }
          start = end;
          negative ^= b < n_breaks ? 1U << breaks[b].bit : 0;
        }
    }

    /** Bit 0 and 1 of a line's signs are those on the two faces. In 3D, bits 2 and 3 are the same
     * at the upper end of `middle`. */
    bool
    sweep(const Box &part,
          const std::array<Slopes, 2> &slopes,
          const unsigned int open,
          const unsigned int outer,
          const unsigned int middle)
    {
      Lanes values;
      f.corner_values(part, values);
      Breaks breaks;
      Line first = {corner(part, 0), 1, 0};
      for (unsigned int bit = 0; bit < 1U << (dim - 1); ++bit)
        {
          const unsigned int side = bit % 2, index = side << height | (bit / 2) << middle;
          const std::array<double, 2> ends = {values[index], values[index | 1U << outer]};
          if (!(std::min(std::abs(ends[0]), std::abs(ends[1])) > task.guard))
            return false;
          first.negative |= ends[0] < 0 ? 1U << bit : 0;
          if (!has(open, side) ||
              ((ends[0] < 0) == (ends[1] < 0) && is_monotone(slopes[side][outer], outer)))
            continue;
          Box edge = box_at(corner(part, index));
          edge[outer] = part[outer];
          if (!isolate(edge, outer, slopes[side][outer], ends, bit, breaks))
            return false;
        }
      if (!solve(outer, false))
        return false;
      for (std::size_t b = 0; b < breaks.size(); ++b)
        {
          breaks[b].position = root(b, outer);
          for (std::size_t i = b; i > 0 && breaks[i].position < breaks[i - 1].position; --i)
            std::swap(breaks[i], breaks[i - 1]);
        }
      memory.lines[0].clear();
      extrude(first, outer, part[outer], breaks.data(), breaks.size(), memory.lines[0]);
      return (dim == 2 || cross_base(middle, part[middle])) &&
             rise(memory.lines[dim - 2], guess_plane(part, values));
    }

    bool
    cross_base(const unsigned int axis, const Interval range)
    {
      const auto crosses = [](const Line &line, const unsigned int side) {
        return has(line.negative ^ (line.negative >> 2U), side);
      };
      for (const Line &line : memory.lines[0])
        for (unsigned int side = 0; side < 2; ++side)
          if (crosses(line, side))
            {
              Vector x;
              for (unsigned int i = 0; i < n_axes; ++i)
                x[i] = i == height ? end_of(task.box[i], side) : line.x[i];
              add_line(x, axis, range, range.center());
            }
      if (!solve(axis, false))
        return false;
      memory.lines[1].clear();
      std::size_t next = 0;
      for (const Line &line : memory.lines[0])
        {
          std::array<Break, 2> breaks{};
          std::size_t n = 0;
          for (unsigned int side = 0; side < 2; ++side)
            if (crosses(line, side))
              breaks[n++] = {root(next++, axis), side};
          if (n == 2 && breaks[1].position < breaks[0].position)
            std::swap(breaks[0], breaks[1]);
          extrude(line, axis, range, breaks.data(), n, memory.lines[1]);
        }
      return true;
    }

    void
    add_segment(const Line &line,
                const unsigned int side,
                const double start,
                const double end) const
    {
      std::vector<Segment> *const segments =
        has(line.negative, side) != task.negated ? task.inside : task.outside;
      if (segments == nullptr || !(end > start))
        return;
      // Filling it in place spares the processor a copy of values that it has only just stored.
      Segment &segment = segments->emplace_back();
      for (unsigned int i = 0; i < dim; ++i)
        segment.start[i] = line.x[i];
      segment.start[height] = start;
      segment.length = end - start;
      segment.base_weight = line.weight;
      segment.rule = &task.line;
      segment.axis = height;
    }

    /** The plane that fits the values at the corners, as a height over the base. */
    struct Plane
    {
      Vector point;
      Vector slope;
    };

    Plane
    guess_plane(const Box &part, const Lanes &values) const
    {
      double sum = 0;
      Vector rises{};
      for (unsigned int index = 0; index < 1U << dim; ++index)
        {
          sum += values[index];
          for (unsigned int i = 0; i < dim; ++i)
            rises[i] += has(index, i) ? values[index] : -values[index];
        }
      const double run = -part[height].width() / rises[height];
      Plane plane{};
      for (unsigned int i = 0; i < dim; ++i)
        {
          plane.point[i] = part[i].center() + (i == height ? 0.5 * sum * run : 0);
          plane.slope[i] = i == height ? 0 : rises[i] * run / part[i].width();
        }
      return plane;
    }

    /** The last level: cuts each line at the boundary. */
    bool
    rise(const std::vector<Line> &lines, const Plane &plane)
    {
      const Interval range = task.box[height];
      const auto crosses = [](const Line &line) {
        return has(line.negative, 0) != has(line.negative, 1);
      };
      for (const Line &line : lines)
        if (crosses(line))
          {
            double guess = plane.point[height];
            for (unsigned int i = 0; i < dim; ++i)
              guess += plane.slope[i] * (line.x[i] - plane.point[i]);
            add_line(line.x, height, range, std::min(std::max(range.lo, guess), range.hi));
          }
      if (!solve(height, task.surface != nullptr))
        return false;
      std::size_t next = 0;
      for (const Line &line : lines)
        {
          if (!crosses(line))
            {
              add_segment(line, 0, range.lo, range.hi);
              continue;
            }
          const Batch &batch = memory.batches[next / n_lanes].points;
          const unsigned int lane = next++ % n_lanes;
          add_segment(line, 0, range.lo, batch.x[height][lane]);
          add_segment(line, 1, batch.x[height][lane], range.hi);
          if (task.surface == nullptr)
            continue;
          // Scaling by the slope along the line keeps the squares in range at any scale of f.
          const double scale = (task.negated ? -1 : 1) / std::abs(batch.gradient[height][lane]);
          const Vector g = {scale * batch.gradient[0][lane], scale * batch.gradient[1][lane],
                            dim == 3 ? scale * batch.gradient[2][lane] : 0};
          const double length = norm(g), unit = 1 / length;
          task.surface->push_back(
            {{batch.x[0][lane], batch.x[1][lane], dim == 3 ? batch.x[2][lane] : 0},
             line.weight * length,
             {g[0] * unit, g[1] * unit, g[2] * unit},
             0,
             task.tag});
        }
      return true;
    }

    const Function &f;
    const DirectTask &task;
    DirectMemory &memory;
    /** The axis of the last level's lines. */
    unsigned int height = 0;
    double least_rise = 0;
    unsigned int n_parts = 1;
    std::size_t n_lines = 0;
  };
} // namespace isoquad::internal

#endif
