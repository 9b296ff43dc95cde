#include "sweep/graph_sweep.h"

namespace isoquad::internal
{
  namespace
  {
    /** Points of the surface in the coordinates of a column, which wait to be finished together.
     * That keeps the steps for one line short enough to overlap with those for the next. */
    struct OpenPoints
    {
      static constexpr std::size_t capacity = 64;

      /** Three coordinates, three derivatives, and the weight of the line. */
      std::array<std::array<double, capacity + 4>, 7> rows;
    };

    /** The coordinates of a column within those of its cell. */
    struct ColumnFrame
    {
      const Strip &strip;
      /** The axes of a box. Others have the gradients of their coordinates instead. */
      std::array<unsigned int, n_axes> axes;
      const Matrix *duals;
    };

    ISOQUAD_KERNEL void
    finish_surface(const OpenPoints &open,
                   const std::size_t n,
                   const ColumnFrame &frame,
                   const GraphTask &task)
    {
      const std::size_t n_before = task.surface->size();
      task.surface->resize(n_before + n);
      SurfacePoint *const points = task.surface->data() + n_before;
      const Strip &strip = frame.strip;
      for (std::size_t first = 0; first < n; first += 4)
        {
          const auto row = [&](const std::size_t i) __attribute__((always_inline))
          {
            return load_quad(&open.rows[i][first]);
          };
          std::array<Quad, n_axes> x = {row(0), row(1), row(2)},
                                   gradient = {row(3), row(4), row(5)};
          const Quad rise = greater(gradient[2], -gradient[2]);
          if (frame.duals != nullptr)
            {
              const Matrix &duals = *frame.duals;
              const std::array<Quad, n_axes> place = x, slopes = gradient;
              for (unsigned int i = 0; i < n_axes; ++i)
                {
                  x[i] = combine(place,
                                 Vector{strip.sideways[i], strip.backward[i], strip.up[i]}.data());
                  gradient[i] =
                    combine(slopes, Vector{duals[0][i], duals[1][i], duals[2][i]}.data());
                }
            }
          const Quad length = square_root(combine(gradient, gradient.data())),
                     area = row(6) / rise * length, unit = task.outward / length;
          const auto [a, b, c] = frame.axes;
          x = {x[0] + strip.origin[a], x[1] + strip.origin[b], x[2] + strip.origin[c]};
          gradient = {unit * gradient[0], unit * gradient[1], unit * gradient[2]};
#pragma GCC unroll 4
          for (unsigned int l = 0; l < 4; ++l)
            if (first + l < n)
              {
                SurfacePoint &point = points[first + l];
                std::tie(point.x[a], point.x[b], point.x[c]) =
                  std::tuple(+x[0][l], +x[1][l], +x[2][l]);
                point.weight = area[l];
                std::tie(point.normal[a], point.normal[b], point.normal[c]) =
                  std::tuple(+gradient[0][l], +gradient[1][l], +gradient[2][l]);
                point.piece = task.piece;
                point.tag = task.tag;
              }
        }
    }

    /** Lays the points of a column. Coordinates count from its first corner. */
    template <unsigned int dim, typename Column, typename Planes>
    class GraphSweep
    {
    public:
      ISOQUAD_INLINE
      GraphSweep(const Column &column,
                 Planes &f,
                 const GraphTask &task,
                 const Strip &strip,
                 OpenPoints &open,
                 Matrix &duals)
        : column(column)
        , f(f)
        , task(task)
        , strip(strip)
        , open(open)
        , duals(duals)
        , lower_side(task.sides[task.rises ? 1 : 0])
        , upper_side(task.sides[task.rises ? 0 : 1])
        , has_surface(task.surface != nullptr)
      {
        if constexpr (is_box)
          top = column.box[column.height].width();
        else
          {
            top = column.heights[0];
            slants = {column.heights[1] - top, dim == 3 ? column.heights[2] - top : 0};
            const Matrix edges = {strip.sideways, dim == 3 ? strip.backward : Vector{0, 0, 1},
                                  strip.up};
            const double volume = determinant(edges);
            duals = cofactors(edges);
            for (Vector &dual : duals)
              dual = moved({}, 1 / volume, dual);
            jacobian = std::abs(volume);
          }
      }

      ISOQUAD_INLINE bool
      run()
      {
        const LineRule &outer = *task.lines[0];
        const std::size_t n_surface = has_surface ? task.surface->size() : 0,
                          most_lines = std::size_t{outer.size()} *
                                       (dim == 3 ? 3 * task.lines[1]->size() : 1) *
                                       (task.last_break - task.first_break + 1);
        if (lower_side != nullptr)
          lower = lower_side->room_for(most_lines);
        if (upper_side != nullptr)
          upper = upper_side->room_for(most_lines);
        for (unsigned int first = 0; first < outer.size(); first += 4)
          sweep_outer(outer, first);

        if (!f.converged ||
            !all_of((least_height > column.shortest(column.along_height())) &
                    (least_middle > (dim == 3 ? column.shortest(column.along_middle(0)) : 0))))
          {
            if (has_surface)
              task.surface->erase(task.surface->begin() + static_cast<std::ptrdiff_t>(n_surface),
                                  task.surface->end());
            return false;
          }
        if (n_open > 0)
          finish_open();
        if (lower_side != nullptr)
          lower_side->close(strip, lower);
        if (upper_side != nullptr)
          upper_side->close(strip, upper);
        return true;
      }

    private:
      static constexpr bool is_box = std::is_same_v<Column, BoxColumn>;

      /** How many ends of a line lie above the surface. With one, the line crosses it. */
      ISOQUAD_INLINE int
      n_ends_above(const EdgeSigns signs, const unsigned int end) const
      {
        const auto n_negative = static_cast<int>(((signs >> first_bit(0, end)) & 1U) +
                                                 ((signs >> first_bit(1, end)) & 1U));
        return task.rises ? 2 - n_negative : n_negative;
      }

      /** Takes up to four nodes of the outer rule through all stretches between the breaks. */
      ISOQUAD_INLINE void
      sweep_outer(const LineRule &rule, const unsigned int first)
      {
        // Spare lanes repeat the last node.
        n = std::min(4U, rule.size() - first);
        const auto lanes_of = [&](const double *const own) __attribute__((always_inline))
        {
          return Quad{own[0], own[std::min(1U, n - 1)], own[std::min(2U, n - 1)], own[n - 1]};
        };
        const Quad nodes = lanes_of(&rule.nodes[first]),
                   weights = jacobian * lanes_of(&rule.weights[first]);
        const Interval range = column.outer_range();
        const double shortest = column.shortest(column.along_outer(0, 0));
        EdgeSigns signs = task.signs;
        const Break *next = task.first_break;
        for (double start = range.lo; start < range.hi;)
          {
            for (; next != task.last_break && next->position - start <= shortest; ++next)
              signs ^= next->flips;
            const double end = next != task.last_break && range.hi - next->position > shortest
                                 ? next->position
                                 : range.hi;
            sweep_planes(signs >> task.member, (start - range.lo) + (end - start) * nodes,
                         (end - start) * weights);
            start = end;
          }
      }

      ISOQUAD_INLINE void
      sweep_planes(const EdgeSigns signs, const Quad &u, const Quad &weight)
      {
        int state = n_ends_above(signs, 0);
        const Quad height = is_box ? in_all_lanes(top) : top + slants[0] * u;
        if constexpr (dim == 2)
          {
            if (state == 1)
              f.set_planes(u, has_surface);
            add_lines(state, u, Quad{}, height, weight);
          }
        else
          {
            const int last_state = n_ends_above(signs, 1), step = last_state > state ? 1 : -1;
            if (state == 1 || state != last_state)
              f.set_planes(u, has_surface);
            const LineRule &rule = *task.lines[1];
            const Quad last = is_box ? in_all_lanes(column.middle_range(0).width()) : 1 - u;
            for (Quad start{};; state += step)
              {
                // The surface enters the lines through the top, and leaves through the bottom.
                const bool is_top = 2 * state + step == 1;
                const Quad end = state == last_state
                                   ? last
                                   : f.middle_root(is_top ? height : Quad{},
                                                   is_top && !is_box ? slants[1] : 0, last),
                           length = end - start;
                least_middle = lesser(least_middle, length);
                for (unsigned int q = 0, size = rule.size(); q < size; ++q)
                  {
                    const Quad v = start + length * rule.nodes[q];
                    add_lines(state, u, v, is_box ? height : height + slants[1] * v,
                              weight * length * rule.weights[q]);
                  }
                if (state == last_state)
                  break;
                start = end;
              }
          }
      }

      ISOQUAD_INLINE void
      add_lines(
        const int state, const Quad &u, const Quad &v, const Quad &height, const Quad &weight)
      {
        Quad root = state == 0 ? height : Quad{};
        if (state == 1)
          {
            std::array<Quad, n_axes> gradient;
            root = f.height_root(v, Quad{}, height, has_surface ? &gradient : nullptr);
            least_height = lesser(least_height, lesser(root, height - root));
            if (has_surface)
              add_surface({u, v, root}, gradient, weight);
          }
        else if constexpr (!is_box)
          least_height = lesser(least_height, height);
        if (state != 2 && lower_side != nullptr)
          lower.append({u, Quad{}, root, weight * root, v}, n);
        if (state != 0 && upper_side != nullptr)
          upper.append({u, root, height - root, weight * (height - root), v}, n);
      }

      ISOQUAD_INLINE void
      add_surface(const std::array<Quad, n_axes> &place,
                  const std::array<Quad, n_axes> &slopes,
                  const Quad &weight)
      {
        for (unsigned int i = 0; i < n_axes; ++i)
          {
            store_quad(&open.rows[i][n_open], place[i]);
            store_quad(&open.rows[n_axes + i][n_open], slopes[i]);
          }
        store_quad(&open.rows[6][n_open], weight);
        n_open += n;
        if (__builtin_expect(n_open > OpenPoints::capacity - 4, 0))
          finish_open();
      }

      ISOQUAD_INLINE void
      finish_open()
      {
        // The lanes after the last point must not hold what is slow to divide.
        for (unsigned int i = 0; i < open.rows.size() && n_open > 4; ++i)
          store_quad(&open.rows[i][n_open], in_all_lanes(1));
        if constexpr (is_box)
          finish_surface(open, n_open, {strip, column.axes(), nullptr}, task);
        else
          finish_surface(open, n_open, {strip, {0, 1, 2}, &duals}, task);
        n_open = 0;
      }

      const Column &column;
      Planes &f;
      const GraphTask &task;
      const Strip &strip;
      OpenPoints &open;
      /** The gradients of the three coordinates. */
      Matrix &duals;
      VolumePoints *const lower_side, *const upper_side;
      const bool has_surface;
      LineCursor<double> lower{}, upper{};
      /** The lanes in use. */
      unsigned int n = 0;
      /** The height of the top is this, plus `slants` times the place on the base. */
      double top = 0;
      BasePoint slants{};
      std::size_t n_open = 0;
      double jacobian = 1;
      /** The shortest pieces of lines so far. */
      Quad least_middle = in_all_lanes(infinity), least_height = least_middle;
    };

    template <unsigned int dim, typename Column, typename Planes>
    ISOQUAD_INLINE bool
    run_sweep(const Column &column, Planes &&f, const GraphTask &task)
    {
      // What leaves the kernel lies apart, so that the rest can stay in registers.
      const Strip strip = strip_of(column, *task.lines[2], task.piece);
      OpenPoints open;
      Matrix duals;
      return GraphSweep<dim, Column, Planes>(column, f, task, strip, open, duals).run();
    }

    /** In 2D there are only two orders of the axes, and each gets code of its own. */
    template <unsigned int dim, typename Planes, typename Function>
    ISOQUAD_KERNEL bool
    sweep_box(const BoxColumn &column, const Function &f, const GraphTask &task)
    {
      const auto sweep = [&](const BoxColumn &own) __attribute__((always_inline))
      {
        return run_sweep<dim>(own, Planes(f, own.axes(), corner(own.box, 0)), task);
      };
      if constexpr (dim == 2)
        {
          const auto along = [&](const unsigned int height) __attribute__((always_inline))
          {
            BoxColumn own = column;
            std::tie(own.outer, own.middle, own.height) = std::tuple(1 - height, 2, height);
            return sweep(own);
          };
          return column.height == 0 ? along(0) : along(1);
        }
      return sweep(column);
    }

    /** The quadric is one of the column's coordinates. */
    ISOQUAD_KERNEL bool
    sweep_slanted(const SimplexColumn &column, const Quadric &f, const GraphTask &task)
    {
      return column.has_middle() ? run_sweep<3>(column, QuadricPlanes(f, {0, 1, 2}, {}), task)
                                 : run_sweep<2>(column, QuadricPlanes(f, {0, 1, 2}, {}), task);
    }
  } // namespace

  bool
  sweep_graph(const BoxColumn &column, const LocalPolynomial &f, const GraphTask &task)
  {
    if (f.tensor != nullptr)
      return with_small_sizes(
        f.tensor->dim, f.tensor->degree, [&](const auto dim, const auto degree) {
          return sweep_box<dim, PolynomialPlanes<dim, degree>>(column, *f.tensor, task);
        });
    return f.quadric != nullptr &&
           (column.has_middle() ? sweep_box<3, QuadricPlanes>(column, *f.quadric, task)
                                : sweep_box<2, QuadricPlanes>(column, *f.quadric, task));
  }

  bool
  sweep_graph(const SimplexColumn &column, const LocalPolynomial &f, const GraphTask &task)
  {
    return f.quadric != nullptr &&
           sweep_slanted(
             column,
             f.quadric->in_frame(column.faces[0][0],
                                 {column.along_outer(0, 0), column.along_middle(0), column.up}),
             task);
  }
} // namespace isoquad::internal
