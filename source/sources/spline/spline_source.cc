#include "sources/spline/spline_source.h"

#include "region/polynomial_surface.h"
#include "region/quadric_surface.h"
#include "sources/spline/patchwork.h"
#include "sources/spline/range_pyramid.h"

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

    /** If a multilinear polynomial is (t - root) times one that is constant along an axis, with a
     * root in (0, 1), makes it that one and returns the root. */
    std::optional<double>
    divide_by_plane(Bernstein &polynomial, const unsigned int axis)
    {
      std::vector<double> &c = polynomial.coefficients;
      const std::size_t stride = stride_of(polynomial.degrees, axis);
      const auto rise = [&](const std::size_t i) { return c[i + stride] - c[i]; };
      std::size_t steepest = 0;
      for_each_row(polynomial.degrees, axis, [&](const std::size_t i) {
        steepest = std::abs(rise(i)) > std::abs(rise(steepest)) ? i : steepest;
      });
      const double root = -c[steepest] / rise(steepest),
                   rounding = 4 * epsilon * polynomial.magnitude();
      bool divides = root > 0x1p-20 && root < 1 - 0x1p-20;
      for_each_row(polynomial.degrees, axis, [&](const std::size_t i) {
        divides = divides && std::abs(c[i] + root * rise(i)) <= rounding;
      });
      if (!divides)
        return {};
      for_each_row(polynomial.degrees, axis,
                   [&](const std::size_t i) { c[i] = c[i + stride] = rise(i); });
      return root;
    }

    class SplineBranch : public Branch
    {
    public:
      SplineBranch(std::shared_ptr<const TensorSpline> data, const bool is_continuous)
        : is_continuous(is_continuous)
        , spline(std::move(data))
        , ranges(*spline)
        , largest_coefficient(ranges.whole().magnitude())
      {
        depends_on = first_axes(spline->dim);
        is_smooth = false;
        for (const Interval side : spline->domain())
          knot_slack = std::max(knot_slack, 4 * resolution(side));
        const auto is_linear = [](const Knots &knots) {
          return knots.degree == 1 &&
                 std::adjacent_find(knots.values.begin() + 1, knots.values.end() - 1) ==
                   knots.values.end() - 1;
        };
        if (std::all_of(spline->axes.begin(), spline->axes.begin() + spline->dim, is_linear))
          voxels = spline.get();
        const auto has_no_kink = [](const Knots &knots) {
          for (std::size_t i = knots.degree + 1; i + knots.degree <= knots.size(); ++i)
            if (knots.degree == 0 || knots.values[i] == knots.values[i + knots.degree - 1])
              return false;
          return true;
        };
        has_continuous_gradient =
          std::all_of(spline->axes.begin(), spline->axes.begin() + spline->dim, has_no_kink);
      }

      bool
      agrees_on(const Branch &other, const Box &box) const override
      {
        const auto *const same = dynamic_cast<const SplineBranch *>(&other);
        if (same == nullptr)
          return false;
        const GridIndex first = spline->spans_at(corner(box, 0));
        GridIndex counts = spline->spans_at(corner(box, 7));
        for (unsigned int i = 0; i < n_axes; ++i)
          {
            const Knots &own = spline->axes[i], &its = same->spline->axes[i];
            if (own.degree != its.degree || own.values != its.values)
              return false;
            counts[i] += own.degree + 1 - first[i];
          }
        std::vector<double> own(counts[0] * counts[1] * counts[2]), its(own.size());
        spline->gather(first, counts, own.data());
        same->spline->gather(first, counts, its.data());
        return own == its;
      }

      Enclosure
      enclose(const Box &box, Workspace &) const override
      {
        const Interval value =
          ranges.hull_on(spline->spans_at(corner(box, 0)), spline->spans_at(corner(box, 7)));
        return {value, {whole_line, whole_line, whole_line}, may_jump};
      }

      /** Within one span. A patch may pass its knots by rounding. */
      TaylorModel
      model(const ModelPoint &x) const override
      {
        const Block block = block_of({x[0].range(), x[1].range(), x[2].range()});
        if (block.first != block.last || !is_continuous)
          return TaylorModel(whole_line);
        PolynomialBranch piece;
        piece.set_patch(spline->box_of(block.first));
        piece.polynomial = spline->piece(block.first);
        TaylorModel result = piece.model(x);
        for (unsigned int i = 0; i < spline->dim; ++i)
          result.remainder += 4 * spline->axes[i].degree * largest_coefficient * knot_slack /
                              spline->axes[i].span(block.first[i]).width();
        result.slope_remainder = infinity;
        return result;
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
        return block.first == block.last ? unfold_block(block, workspace) : nullptr;
      }

      const Term *
      unfold_across_seams(const Box &box, Workspace &workspace) const override
      {
        const Block block = block_of(box);
        for (unsigned int i = 0; i < n_axes; ++i)
          if (block.first[i] != block.last[i])
            {
              const Interval patch = common_patch(block, i);
              if (spline->axes[i].span(block.first[i]).hi !=
                    spline->axes[i].span(block.last[i]).lo ||
                  box[i].lo < patch.lo - knot_slack || box[i].hi > patch.hi + knot_slack)
                return nullptr;
            }
        return unfold_block(block, workspace);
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

      /** Where the polynomials of two neighbouring spans are both used. Neither is carried further
       * than its own length, so that it keeps its digits. */
      Interval
      common_patch(const Block &block, const unsigned int axis) const
      {
        const Interval lower = spline->axes[axis].span(block.first[axis]),
                       upper = spline->axes[axis].span(block.last[axis]);
        return {std::max(lower.lo, upper.lo - 1.01 * upper.width()),
                std::min(upper.hi, lower.hi + 1.01 * lower.width())};
      }

      const Term *
      unfold_block(const Block &block, Workspace &workspace) const
      {
        static const std::array<Term, 2> constants = {constant_term(false), constant_term(true)};
        if (const Interval range = spline->hull_on(block.first, block.last);
            range.mignitude() > 1e-9 * largest_coefficient)
          return &constants[range.hi < 0 ? 1 : 0];
        workspace.key.clear();
        append_bytes(workspace.key, identity);
        append_bytes(workspace.key, block);
        const bool joins = workspace.joins_pieces && is_continuous && block.first != block.last;
        append_bytes(workspace.key, joins);
        return workspace.unfolded(workspace.key, block.first == block.last ? 1000 : 4000, [&] {
          if (joins)
            return join(block);
          auto shape = std::make_shared<Shape>();
          std::array<const Branch *, n_axes> planes{};
          Box patch = spline->box_of(block.first);
          for (unsigned int i = 0; i < n_axes; ++i)
            if (block.first[i] != block.last[i])
              {
                planes[i] = shape->branches.emplace_back(make_knot_plane(i, patch[i].hi)).get();
                patch[i] = common_patch(block, i);
              }
          add_pieces(block, 0, patch, planes, *shape);
          return shape;
        });
      }

      std::shared_ptr<Shape>
      join(const Block &block) const
      {
        const auto [shape, patchwork] = make_single_shape<Patchwork>();
        Axes split = 0;
        for (unsigned int i = 0; i < n_axes; ++i)
          split |= block.first[i] != block.last[i] ? 1U << i : 0;
        for (Axes upper = 0; upper <= split; ++upper)
          if ((upper & ~split) == 0)
            {
              GridIndex spans = block.first;
              Box reach = {whole_line, whole_line, whole_line};
              for (unsigned int i = 0; i < n_axes; ++i)
                if (has(split, i))
                  {
                    spans[i] = has(upper, i) ? block.last[i] : block.first[i];
                    (has(upper, i) ? reach[i].lo : reach[i].hi) =
                      spline->axes[i].span(block.first[i]).hi;
                  }
              patchwork->add(reach, make_piece(spans, spline->box_of(spans)));
            }
        return shape;
      }

      /** Appends the region of a block, as a choice by the knot planes from `axis` on. */
      void
      add_pieces(const Block &block,
                 const unsigned int axis,
                 const Box &patch,
                 const std::array<const Branch *, n_axes> &planes,
                 Shape &shape) const
      {
        if (axis == n_axes)
          return add_piece(make_piece(block.first, patch), patch, shape);
        if (planes[axis] == nullptr)
          return add_pieces(block, axis + 1, patch, planes, shape);
        TermBuilder either(shape.region, {Term::Kind::any});
        for (const bool is_upper : {false, true})
          {
            Block half = block;
            half.first[axis] = is_upper ? block.last[axis] : block.first[axis];
            TermBuilder both(shape.region, {Term::Kind::all});
            shape.region.push_back(member_term(*planes[axis], is_upper));
            both.child_done();
            add_pieces(half, axis + 1, patch, planes, shape);
            both.child_done();
            both.finish();
            either.child_done();
          }
        either.finish();
      }

      /** A voxel between two grey values often has planes for factors. Where those cross the rest
       * it is singular, and only its factors are graphs. */
      void
      add_piece(std::unique_ptr<PolynomialBranch> piece, const Box &patch, Shape &shape) const
      {
        std::vector<const Branch *> planes;
        for (unsigned int axis = 0; axis < spline->dim && voxels != nullptr; ++axis)
          if (const std::optional<double> root = divide_by_plane(piece->polynomial, axis))
            {
              auto plane = make_knot_plane(axis, patch[axis].lo + *root * patch[axis].width());
              plane->is_crease = false;
              planes.push_back(shape.branches.emplace_back(std::move(plane)).get());
              piece->update();
            }
        TermBuilder product(shape.region, {Term::Kind::parity});
        for (const Branch *const plane : planes)
          {
            shape.region.push_back(member_term(*plane));
            product.child_done();
          }
        const Interval rest = piece->polynomial.hull();
        shape.region.push_back(!planes.empty() && rest.excludes_zero()
                                 ? constant_term(rest.hi < 0)
                                 : member_term(*shape.branches.emplace_back(std::move(piece))));
        product.child_done();
        product.finish();
      }

      std::unique_ptr<Branch>
      make_knot_plane(const unsigned int axis, const double knot) const
      {
        auto plane = std::make_unique<QuadricBranch>();
        Vector normal{};
        normal[axis] = 1;
        plane->set_plane(normal, {knot, knot, knot});
        plane->is_crease = true;
        return plane;
      }

      std::unique_ptr<PolynomialBranch>
      make_piece(const GridIndex &spans, const Box &patch) const
      {
        auto branch = std::make_unique<PolynomialBranch>();
        branch->set_patch(patch);
        branch->polynomial = spline->piece(spans);
        // Pieces only meet on knot planes, so they make no edges with each other.
        branch->family = this;
        for (unsigned int axis = 0; axis < spline->dim; ++axis)
          for (unsigned int side = 0; side < 2 && spline->axes[axis].degree > 0; ++side)
            if (const std::vector<double> &c = branch->polynomial.coefficients;
                std::abs(side == 0 ? c.front() : c.back()) <= 1e-9 * largest_coefficient)
              settle_face(branch->polynomial, spans, axis, side);
        Bernstein &piece = branch->polynomial;
        for (unsigned int axis = 0; axis < spline->dim; ++axis)
          if (const Interval own = spline->axes[axis].span(spans[axis]);
              own.lo != patch[axis].lo || own.hi != patch[axis].hi)
            for_each_row(piece.degrees, axis, [&](const std::size_t first) {
              restrict_row(
                &piece.coefficients[first], stride_of(piece.degrees, axis), piece.degrees[axis],
                {(patch[axis].lo - own.lo) / own.width(), (patch[axis].hi - own.lo) / own.width()});
            });
        branch->update();
        return branch;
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

      bool is_continuous;
      std::shared_ptr<const TensorSpline> spline;
      RangePyramid ranges;
      double largest_coefficient;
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
    shape->domains = {{spline->domain(), {}}};
    shape->is_noisy = spline->is_measured;
    shape->has_many_features = spline->is_measured;
    for (unsigned int axis = 0; axis < spline->dim; ++axis)
      if (jumps(*spline, axis))
        shape->caveat = "The spline jumps where a knot repeats more often than its degree. Where "
                        "its sign changes by such a jump, the surface rule has no points.";
    shape->whole =
      shape->branches
        .emplace_back(std::make_unique<SplineBranch>(std::move(spline), shape->caveat.empty()))
        .get();
    shape->region = {member_term(*shape->whole)};
    return shape;
  }
} // namespace isoquad::internal
