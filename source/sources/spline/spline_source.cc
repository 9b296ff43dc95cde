#include "sources/spline/spline_source.h"

#include "region/polynomial_surface.h"
#include "region/quadric_surface.h"
#include "sources/spline/patchwork.h"
#include "sources/spline/range_pyramid.h"
#include "sources/spline/voxel_cut.h"

namespace isoquad::internal
{
  namespace
  {
    /** Coefficients under this share of the largest may belong to a face that is zero up to
     * rounding. */
    constexpr double near_zero = 1e-9;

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
      // A plane this near to a face lies on it, and divides nothing.
      constexpr double rim_share = 0x1p-20;
      std::vector<double> &c = polynomial.coefficients;
      const std::size_t stride = stride_of(polynomial.degrees, axis);
      const auto rise = [&](const std::size_t i) { return c[i + stride] - c[i]; };
      std::size_t steepest = 0;
      for_each_row(polynomial.degrees, axis, [&](const std::size_t i) {
        steepest = std::abs(rise(i)) > std::abs(rise(steepest)) ? i : steepest;
      });
      const double root = -c[steepest] / rise(steepest),
                   rounding = 4 * epsilon * polynomial.magnitude();
      bool divides = root > rim_share && root < 1 - rim_share;
      for_each_row(polynomial.degrees, axis, [&](const std::size_t i) {
        divides = divides && std::abs(c[i] + root * rise(i)) <= rounding;
      });
      if (!divides)
        return {};
      for_each_row(polynomial.degrees, axis,
                   [&](const std::size_t i) { c[i] = c[i + stride] = rise(i); });
      return root;
    }

    class SplineSource : public Surface, private Source
    {
    public:
      SplineSource(std::shared_ptr<const TensorSpline> data, const bool is_continuous)
        : spline(std::move(data))
        , is_continuous(is_continuous)
        , ranges(*spline)
        , largest_coefficient(ranges.whole().magnitude())
      {
        depends_on = first_axes(spline->dim);
        source = this;
        for (const Interval side : spline->domain())
          knot_slack = std::max(knot_slack, 4 * resolution(side));
        const auto is_linear = [](const Knots &knots) {
          return knots.degree == 1 &&
                 std::adjacent_find(knots.values.begin() + 1, knots.values.end() - 1) ==
                   knots.values.end() - 1;
        };
        if (std::all_of(spline->axes.begin(), spline->axes.begin() + spline->dim, is_linear))
          make_cut = make_own_cut<VoxelCut>;
        const auto has_no_kink = [](const Knots &knots) {
          for (std::size_t i = knots.degree + 1; i + knots.degree <= knots.size(); ++i)
            if (knots.degree == 0 || knots.values[i] == knots.values[i + knots.degree - 1])
              return false;
          return true;
        };
        smoothness =
          std::all_of(spline->axes.begin(), spline->axes.begin() + spline->dim, has_no_kink)
            ? Smoothness::in_smoothly_joined_pieces
            : Smoothness::in_pieces;
      }

      bool
      agrees_on(const Surface &other, const Box &box) const override
      {
        const auto *const same = dynamic_cast<const SplineSource *>(&other);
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

      /** A model exists only within one span. A patch may pass its knots by rounding. */
      TaylorModel
      model(const ModelPoint &x) const override
      {
        const Block block = block_of({x[0].range(), x[1].range(), x[2].range()});
        if (block.first != block.last || !is_continuous)
          return TaylorModel(whole_line);
        PolynomialSurface piece;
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

      LocalPolynomial
      polynomial_on(const Box &box, Workspace &workspace) const override
      {
        // On a smaller share of a span, the differences of the coefficients would lose digits.
        constexpr double least_share = 0x1p-6;
        const Block block = block_of(box);
        const Degrees degrees = {spline->axes[0].degree, spline->axes[1].degree,
                                 spline->axes[2].degree};
        if (block.first != block.last || !is_small(degrees))
          return {};
        std::vector<double> &c = workspace.numbers;
        c.resize(n_coefficients(degrees));
        spline->gather(block.first, {degrees[0] + 1, degrees[1] + 1, degrees[2] + 1}, c.data());
        double size = 0, overhang = 0;
        for (const double own : c)
          size = std::max(size, std::abs(own));
        std::array<SmallMatrix, n_axes> matrices;
        bool is_bernstein = degrees[0] == 1;
        for (unsigned int i = 0; i < spline->dim; ++i)
          {
            const Interval span = spline->axes[i].span(block.first[i]);
            if (!(box[i].width() >= least_share * span.width()))
              return {};
            is_bernstein = is_bernstein && box[i].lo == span.lo && box[i].hi == span.hi;
            if (const double beyond = std::max(span.lo - box[i].lo, box[i].hi - span.hi);
                beyond > 0)
              overhang += beyond / span.width();
          }
        for (unsigned int i = 0; i < spline->dim && !is_bernstein; ++i)
          spline->axes[i].to_bernstein(block.first[i], box[i], matrices[i].data());
        if (!is_bernstein)
          transform_small(c.data(), spline->dim, degrees[0], matrices);
        // A face that is nearly zero needs settle_face().
        if (std::min(std::abs(c.front()), std::abs(c.back())) <= near_zero * largest_coefficient)
          return {};
        SmallPolynomial &piece = workspace.tensor;
        piece.set(c.data(), degrees);
        piece.patch = PatchFrame(box);
        piece.noise += degrees[0] * size * ((is_bernstein ? 0 : 8 * epsilon) + 4 * overhang);
        return {&piece};
      }

      const std::shared_ptr<const TensorSpline> spline;

    private:
      Answer
      in_box(const Question &question, Workspace &workspace) const override
      {
        const Block block = block_of(question.box);
        const bool is_one_span = block.first == block.last;
        if (question.want == Want::pieces &&
            (is_one_span || (!question.can_split && has_common_patch(block, question.box))))
          return {
            region_of(block, question.joins_pieces && is_continuous && !is_one_span, workspace)};
        if (is_one_span)
          return {};

        unsigned int axis = 0;
        for (unsigned int i = 1; i < n_axes; ++i)
          axis = block.last[i] - block.first[i] > block.last[axis] - block.first[axis] ? i : axis;
        return {
          nullptr,
          Seam{axis, spline->axes[axis].span((block.first[axis] + block.last[axis] + 1) / 2).lo}};
      }

      /** Whether a block has at most two spans a side, whose polynomials can all be used on the
       * box. */
      bool
      has_common_patch(const Block &block, const Box &box) const
      {
        for (unsigned int i = 0; i < n_axes; ++i)
          if (block.first[i] != block.last[i])
            {
              const Interval patch = common_patch(block, i);
              if (spline->axes[i].span(block.first[i]).hi !=
                    spline->axes[i].span(block.last[i]).lo ||
                  box[i].lo < patch.lo - knot_slack || box[i].hi > patch.hi + knot_slack)
                return false;
            }
        return true;
      }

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
      region_of(const Block &block, const bool joins, Workspace &workspace) const
      {
        if (const Interval range = spline->hull_on(block.first, block.last);
            range.mignitude() > near_zero * largest_coefficient)
          return constant_region(range.hi < 0);

        workspace.start_key(identity);
        workspace.add_to_key(block);
        workspace.add_to_key(joins);
        return workspace.remember(block.first == block.last ? 1000 : 4000, [&] {
          if (joins)
            return join(block);
          auto shape = std::make_shared<Shape>();
          std::array<const Surface *, n_axes> planes{};
          Box patch = spline->box_of(block.first);
          for (unsigned int i = 0; i < n_axes; ++i)
            if (block.first[i] != block.last[i])
              {
                planes[i] = shape->surfaces.emplace_back(make_knot_plane(i, patch[i].hi)).get();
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
                 const std::array<const Surface *, n_axes> &planes,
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
      add_piece(std::unique_ptr<PolynomialSurface> piece, const Box &patch, Shape &shape) const
      {
        std::vector<const Surface *> planes;
        for (unsigned int axis = 0; axis < spline->dim && make_cut != nullptr; ++axis)
          if (const std::optional<double> root = divide_by_plane(piece->polynomial, axis))
            {
              auto plane = make_knot_plane(axis, patch[axis].lo + *root * patch[axis].width());
              plane->role = Role::boundary;
              planes.push_back(shape.surfaces.emplace_back(std::move(plane)).get());
              piece->update();
            }
        TermBuilder product(shape.region, {Term::Kind::parity});
        for (const Surface *const plane : planes)
          {
            shape.region.push_back(member_term(*plane));
            product.child_done();
          }
        const Interval rest = piece->polynomial.hull();
        shape.region.push_back(!planes.empty() && rest.excludes_zero()
                                 ? constant_term(rest.hi < 0)
                                 : member_term(*shape.surfaces.emplace_back(std::move(piece))));
        product.child_done();
        product.finish();
      }

      std::unique_ptr<Surface>
      make_knot_plane(const unsigned int axis, const double knot) const
      {
        auto plane = std::make_unique<QuadricSurface>();
        Vector normal{};
        normal[axis] = 1;
        plane->set_plane(normal, {knot, knot, knot});
        plane->role = Role::crease;
        return plane;
      }

      std::unique_ptr<PolynomialSurface>
      make_piece(const GridIndex &spans, const Box &patch) const
      {
        auto surface = std::make_unique<PolynomialSurface>();
        surface->set_patch(patch);
        surface->polynomial = spline->piece(spans);
        // Pieces only meet on knot planes, so they make no edges with each other.
        surface->family = this;
        for (unsigned int axis = 0; axis < spline->dim; ++axis)
          for (unsigned int side = 0; side < 2 && spline->axes[axis].degree > 0; ++side)
            if (const std::vector<double> &c = surface->polynomial.coefficients;
                std::abs(side == 0 ? c.front() : c.back()) <= near_zero * largest_coefficient)
              settle_face(surface->polynomial, spans, axis, side);
        Bernstein &piece = surface->polynomial;
        for (unsigned int axis = 0; axis < spline->dim; ++axis)
          if (const Interval own = spline->axes[axis].span(spans[axis]);
              own.lo != patch[axis].lo || own.hi != patch[axis].hi)
            for_each_row(piece.degrees, axis, [&](const std::size_t first) {
              restrict_row(
                &piece.coefficients[first], stride_of(piece.degrees, axis), piece.degrees[axis],
                {(patch[axis].lo - own.lo) / own.width(), (patch[axis].hi - own.lo) / own.width()});
            });
        surface->update();
        return surface;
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
      RangePyramid ranges;
      double largest_coefficient;
      double knot_slack = 0;
      std::uint64_t identity = new_identity();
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

  const TensorSpline &
  spline_of(const Surface &surface)
  {
    return *static_cast<const SplineSource &>(surface).spline;
  }

  std::shared_ptr<const Shape>
  make_shape(const std::shared_ptr<const TensorSpline> &spline)
  {
    bool is_continuous = true;
    for (unsigned int axis = 0; axis < spline->dim; ++axis)
      is_continuous = is_continuous && !jumps(*spline, axis);

    const std::shared_ptr<Shape> shape =
      make_single_shape<SplineSource>(spline, is_continuous).first;
    shape->domains = {{spline->domain(), {}}};
    shape->is_noisy = shape->has_many_features = spline->is_measured;
    if (!is_continuous)
      shape->caveat = "The spline jumps where a knot repeats more often than its degree. Where its "
                      "sign changes by such a jump, the surface rule has no points.";
    return shape;
  }
} // namespace isoquad::internal
