#include "partition/plain_box.h"

#include "region/slopes.h"

namespace isoquad::internal
{
  namespace
  {
    /** The ranges of a function on the bottom or the top, and of its slopes along the outer and the
     * middle direction, for each width of the box. */
    struct FaceRanges
    {
      Interval value;
      std::array<Interval, 2> slopes;
    };

    /** A small polynomial whose patch is the box. */
    template <unsigned int dim, unsigned int degree>
    struct TensorOnBox
    {
      static constexpr std::size_t n = degree + 1;
      static constexpr std::array<std::size_t, n_axes> strides = {1, n, n *n};

      ISOQUAD_INLINE double
      noise() const
      {
        return f.noise;
      }

      /** They only choose and bound, with room for this product's rounding. */
      ISOQUAD_INLINE Slopes
      slopes() const
      {
        Slopes result{};
        for (unsigned int i = 0; i < dim; ++i)
          result[i] = {f.enclosure.gradient[i].lo * f.patch.scale[i],
                       f.enclosure.gradient[i].hi * f.patch.scale[i]};
        return result;
      }

      ISOQUAD_INLINE FaceRanges
      on_face(const BoxColumn &column, const unsigned int side) const
      {
        const double *const first = f.coefficients + side * degree * strides[column.height];
        const std::size_t outer = strides[column.outer], middle = strides[column.middle];
        Interval value = empty_box[0], along = value, across = value;
        const auto include = [](Interval &range, const double x) { range = hull(range, {x, x}); };
        for (std::size_t j = 0; j < n; ++j)
          for (std::size_t i = 0; i < n; ++i)
            {
              const double *const c = first + i * outer + j * middle;
              include(value, *c);
              if (i < degree)
                include(along, c[outer] - *c);
              if (j < degree)
                include(across, c[middle] - *c);
            }
        return {
          value,
          {{{degree * along.lo, degree * along.hi}, {degree * across.lo, degree * across.hi}}}};
      }

      /** The Bernstein coefficients on the four edges along the outer direction, in the order of
       * first_bit(). In 2D there are two, twice. */
      ISOQUAD_INLINE Row<degree>
      on_edges(const BoxColumn &column) const
      {
        const std::size_t top = degree * strides[column.height],
                          far = dim == 3 ? degree * strides[column.middle] : 0;
        Row<degree> row;
#pragma GCC unroll 8
        for (std::size_t i = 0; i < n; ++i)
          {
            const double *const c = f.coefficients + i * strides[column.outer];
            row[i] = Quad{c[0], c[top], c[far], c[top + far]};
          }
        return row;
      }

      const SmallPolynomial &f;
    };

    template <unsigned int dim>
    struct QuadricOnBox
    {
      ISOQUAD_INLINE double
      noise() const
      {
        return 2 * f.rounding_on(box, dim);
      }

      ISOQUAD_INLINE Slopes
      slopes() const
      {
        return f.slopes_on(box, dim);
      }

      ISOQUAD_INLINE FaceRanges
      on_face(const BoxColumn &column, const unsigned int side) const
      {
        Box face = box;
        face[column.height] = exactly(end_of(box[column.height], side));
        const Slopes own = f.slopes_on(face);
        const auto in_widths = [&](const unsigned int axis) {
          return Interval{own[axis].lo * box[axis].width(), own[axis].hi * box[axis].width()};
        };
        return {f.range(face), {in_widths(column.outer), in_widths(column.middle)}};
      }

      ISOQUAD_INLINE Row<2>
      on_edges(const BoxColumn &column) const
      {
        const unsigned int i = column.outer, j = column.middle, k = column.height;
        const Quad v = Quad{box[j].lo, box[j].lo, box[j].hi, box[j].hi} - f.anchor[j],
                   t = Quad{box[k].lo, box[k].hi, box[k].lo, box[k].hi} - f.anchor[k];
        const PolynomialLines<2> line = {
          {f.constant + v * (f.slopes[j] + 0.5 * f.hessian[j][j] * v + f.hessian[j][k] * t) +
             t * (f.slopes[k] + 0.5 * f.hessian[k][k] * t),
           f.slopes[i] + f.hessian[i][j] * v + f.hessian[i][k] * t,
           in_all_lanes(0.5 * f.hessian[i][i])}};
        const Quad lo = in_all_lanes(box[i].lo - f.anchor[i]), first = line.value(lo);
        return {first, first + 0.5 * box[i].width() * line.slope(lo),
                line.value(in_all_lanes(box[i].hi - f.anchor[i]))};
      }

      const Quadric &f;
      const Box &box;
    };

    /** Turns the column so that each trace crosses each middle line at most once. */
    template <typename Function>
    ISOQUAD_INLINE bool
    choose_middle(const Function &f,
                  const Slopes &slopes,
                  const Margins &margins,
                  BoxColumn &column)
    {
      const std::array<double, 2> widths = {column.widths[column.outer],
                                            column.widths[column.middle]};
      // For each of the two directions as the middle one: how well it suits, or -1.
      std::array<double, 2> scores = {1, 1};
      const auto include = [&](const std::array<Interval, 2> &own, const double variation)
        __attribute__((always_inline))
      {
        const double spread = std::max(own[0].width(), own[1].width()),
                     inverse = 1 / std::max(own[0].magnitude(), own[1].magnitude());
        for (unsigned int i = 0; i < 2; ++i)
          {
            const double rise = own[i].mignitude();
            scores[i] =
              std::min(scores[i], margins.is_steep(rise, widths[i]) && spread <= variation * rise
                                    ? rise * inverse
                                    : -1);
          }
      };
      const Interval a = slopes[column.outer], b = slopes[column.middle];
      include({{{a.lo * widths[0], a.hi * widths[0]}, {b.lo * widths[1], b.hi * widths[1]}}},
              most_variation);
      if (std::max(scores[0], scores[1]) < 0)
        {
          scores = {1, 1};
          for (unsigned int side = 0; side < 2; ++side)
            if (const FaceRanges face = f.on_face(column, side);
                !(face.value.mignitude() > margins.guard))
              include(face.slopes, trace_variation);
        }
      const unsigned int outer = column.outer, middle = column.middle;
      column.outer = scores[0] >= scores[1] ? middle : outer;
      column.middle = outer + middle - column.outer;
      return std::max(scores[0], scores[1]) >= 0;
    }

    template <unsigned int dim, typename Function>
    ISOQUAD_INLINE bool
    prove_plain(
      const Function &f, const Box &box, const double reach, const double variation, PlainBox &cut)
    {
      const Slopes slopes = f.slopes();
      if (!turns_moderately(slopes, first_axes(dim), box, variation))
        return false;
      cut.steepest = magnitude(slopes);
      const Margins margins(f.noise(), cut.steepest, magnitude(box), reach);
      BoxColumn &column = cut.column;
      column.box = box;
      column.widths = {box[0].width(), box[1].width(), box[2].width()};
      const auto prove_along = [&](const unsigned int height) __attribute__((always_inline))
      {
        if (!margins.is_steep(slopes[height].mignitude(), 1))
          return false;
        cut.rises = slopes[height].lo > 0;
        column.outer = dim == 2 ? 1 - height : (height == 2 ? 1 : 2);
        column.middle = dim == 2 ? 2 : (height == 0 ? 1 : 0);
        column.height = height;
        if constexpr (dim == 3)
          if (!choose_middle(f, slopes, margins, column))
            return false;
        return find_breaks<dim>(f.on_edges(column), column.outer_range(),
                                column.outer_range().width(), margins, cut);
      };
      // In 2D neighbours mostly choose alike, so after a branch the rest need not wait for the
      // choice.
      const unsigned int height = steepest_axis(slopes, box, dim);
      if constexpr (dim == 2)
        return height == 0 ? prove_along(0) : prove_along(1);
      return prove_along(height);
    }

    template <unsigned int dim, unsigned int degree>
    [[gnu::flatten]] ISOQUAD_KERNEL bool
    prove_tensor(const SmallPolynomial &f,
                 const Box &box,
                 const double reach,
                 const double variation,
                 PlainBox &cut)
    {
      for (unsigned int i = 0; i < dim; ++i)
        if (f.patch.origin[i] != box[i].lo || f.patch.extent[i] != box[i].width())
          return false;
      return prove_plain<dim>(TensorOnBox<dim, degree>{f}, box, reach, variation, cut);
    }

    template <unsigned int dim>
    [[gnu::flatten]] ISOQUAD_KERNEL bool
    prove_quadric(
      const Quadric &f, const Box &box, const double reach, const double variation, PlainBox &cut)
    {
      return prove_plain<dim>(QuadricOnBox<dim>{f, box}, box, reach, variation, cut);
    }
  } // namespace

  bool
  PlainBox::prove(const LocalPolynomial &f,
                  const Box &box,
                  const double reach,
                  const double variation)
  {
    if (f.tensor != nullptr)
      return with_small_sizes(
        f.tensor->dim, f.tensor->degree, [&](const auto dim, const auto degree) {
          return prove_tensor<dim, degree>(*f.tensor, box, reach, variation, *this);
        });
    return f.quadric != nullptr &&
           (box[2].width() > 0 ? prove_quadric<3>(*f.quadric, box, reach, variation, *this)
                               : prove_quadric<2>(*f.quadric, box, reach, variation, *this));
  }
} // namespace isoquad::internal
