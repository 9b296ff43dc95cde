#include "shape/spline/spline_branch.h"

#include "shape/field/polynomial_branch.h"

namespace isoquad::internal
{
  namespace
  {
    /** The spans from `first` to `last`, both included. */
    struct Block
    {
      GridIndex first;
      GridIndex last;
    };

    class SplineBranch : public Branch
    {
    public:
      explicit SplineBranch(std::shared_ptr<const TensorSpline> data)
        : spline(std::move(data))
      {
        depends_on = first_axes(spline->dim);
        is_smooth = false;
        for (const Interval side : spline->domain())
          knot_slack = std::max(knot_slack, 4 * resolution(side));
      }

      Enclosure
      enclose(const Box &box, Workspace &) const override
      {
        const Interval value =
          spline->hull_on(spline->spans_at(corner(box, 0)), spline->spans_at(corner(box, 7)));
        return {value, {whole_line, whole_line, whole_line}, may_jump};
      }

      void
      evaluate(Batch &batch, Workspace &) const override
      {
        for (unsigned int l = 0; l < batch.size; ++l)
          {
            const Vector x = batch.point(l);
            batch.set_sample(l,
                             {spline->derivative(x, {}),
                              {spline->derivative(x, {1, 0, 0}), spline->derivative(x, {0, 1, 0}),
                               spline->derivative(x, {0, 0, 1})}});
          }
      }

      double
      precise_value(const Vector &x, Workspace &) const override
      {
        return spline->derivative(x, {});
      }

      bool
      stays_clear(const Box &, const Box &reach, Workspace &workspace) const override
      {
        const Interval value = range(reach, workspace);
        return value.lo >= 0 || value.hi < 0;
      }

      const Term *
      unfold(const Box &box, Workspace &workspace) const override
      {
        const Block block = block_of(box);
        if (block.first != block.last || enclose(box, workspace).value.excludes_zero())
          return nullptr;
        workspace.key.clear();
        append_bytes(workspace.key, identity);
        append_bytes(workspace.key, block.first);
        return workspace.unfolded(workspace.key, 1000, [&] { return make_piece(block.first); });
      }

      std::optional<Seam>
      seam(const Box &box) const override
      {
        const Block block = block_of(box);
        unsigned int axis = 0;
        for (unsigned int i = 1; i < n_axes; ++i)
          axis = block.last[i] - block.first[i] > block.last[axis] - block.first[axis] ? i : axis;
        if (block.first[axis] == block.last[axis])
          return {};
        return Seam{axis,
                    spline->axes[axis].span((block.first[axis] + block.last[axis] + 1) / 2).lo};
      }

    private:
      /** A knot within rounding of a face of the box counts as on it. */
      Block
      block_of(const Box &box) const
      {
        Vector lower, upper;
        for (unsigned int i = 0; i < n_axes; ++i)
          {
            lower[i] = std::min(box[i].lo + knot_slack, box[i].center());
            upper[i] = std::max(box[i].hi - knot_slack, box[i].center());
          }
        return {spline->spans_at(lower), spline->spans_at(upper)};
      }

      std::shared_ptr<const Shape>
      make_piece(const GridIndex &spans) const
      {
        const auto [shape, branch] = make_polynomial_shape();
        branch->set_patch({spline->axes[0].span(spans[0]), spline->axes[1].span(spans[1]),
                           spline->axes[2].span(spans[2])});
        branch->polynomial = spline->piece(spans);
        for (unsigned int axis = 0; axis < spline->dim; ++axis)
          for (unsigned int side = 0; side < 2 && spline->axes[axis].degree > 0; ++side)
            settle_face(branch->polynomial, spans, axis, side);
        return shape;
      }

      /** Makes a face that is zero up to rounding exactly zero, or negative if it has the inside on
       * both sides. */
      void
      settle_face(Bernstein &piece,
                  const GridIndex &spans,
                  const unsigned int axis,
                  const unsigned int side) const
      {
        const Knots &knots = spline->axes[axis];
        const double knot = end_of(knots.span(spans[axis]), side);
        GridIndex beyond = spans;
        beyond[axis] = knots.span_at(side == 0 ? std::nextafter(knot, -infinity) : knot);
        const double shortest =
          std::min(knots.span(spans[axis]).width(), knots.span(beyond[axis]).width());
        const double size =
          spline->hull_on(std::min(spans, beyond), std::max(spans, beyond)).magnitude();
        const double rounding = 4 * epsilon * size * std::min(1 + std::abs(knot) / shortest, 1e6);
        if (piece.magnitude_on_face(axis, side) > rounding)
          return;
        const bool is_sheet = beyond != spans && is_inside_next_to(piece, axis, side) &&
                              is_inside_next_to(spline->piece(beyond), axis, 1 - side);
        piece.fill_face(axis, side, is_sheet ? -16 * rounding : 0);
      }

      std::shared_ptr<const TensorSpline> spline;
      double knot_slack = 0;
      std::uint64_t identity = Workspace::new_identity();
    };

    /** Whether the spline jumps where a knot repeats more often than its degree. */
    bool
    jumps(const TensorSpline &spline, const unsigned int axis)
    {
      const Knots &knots = spline.axes[axis];
      const std::size_t stride = spline.stride(axis), block = stride * knots.size();
      for (std::size_t s = knots.span_at(-infinity), next = 0;
           (next = knots.span_at(knots.span(s).hi)) != s; s = next)
        for (std::size_t start = 0; next - s > knots.degree && start < spline.coefficients.size();
             start += block)
          for (std::size_t i = start; i < start + stride; ++i)
            {
              const double before = spline.coefficients[i + (s + knots.degree) * stride],
                           after = spline.coefficients[i + next * stride];
              if (std::abs(before - after) > 8 * epsilon * std::abs(before))
                return true;
            }
      return false;
    }
  } // namespace

  std::shared_ptr<const Shape>
  make_shape(std::shared_ptr<const TensorSpline> spline)
  {
    auto shape = std::make_shared<Shape>();
    shape->domain = spline->domain();
    for (unsigned int axis = 0; axis < spline->dim; ++axis)
      if (jumps(*spline, axis))
        shape->caveat = "The spline jumps where a knot repeats more often than its degree. Where "
                        "its sign changes by such a jump, the surface rule has no points.";
    shape->whole =
      shape->branches.emplace_back(std::make_unique<SplineBranch>(std::move(spline))).get();
    shape->region = {member_term(*shape->whole)};
    return shape;
  }
} // namespace isoquad::internal
