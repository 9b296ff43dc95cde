#include "sweep/direct_rule.h"

#include "polynomial/small_polynomial.h"

namespace isoquad::internal
{
  namespace
  {
    /** Whole rows are stored at once, since the kernel that follows would stall on single lanes. */
    ISOQUAD_KERNEL void
    set_corners(const Box &box, Batch &batch)
    {
      for (unsigned int half = 0; half < 2; ++half)
        {
          quad(batch.x[0], half) = Quad{box[0].lo, box[0].hi, box[0].lo, box[0].hi};
          quad(batch.x[1], half) = Quad{box[1].lo, box[1].lo, box[1].hi, box[1].hi};
          quad(batch.x[2], half) = Quad{} + end_of(box[2], half);
        }
    }

    /** Any smooth branch as the function of a DirectSweep. */
    struct BranchView
    {
      Enclosure
      enclose_on_face(const Box &part, unsigned int) const
      {
        Enclosure result = branch.enclose(part, workspace);
        if (!result.value.excludes_zero())
          branch.tighten(result, part, workspace);
        return result;
      }

      void
      corner_values(const Box &box, Lanes &values) const
      {
        Batch &batch = workspace.batch;
        batch.size = box[2].width() > 0 ? 8 : 4;
        set_corners(box, batch);
        branch.evaluate(batch, workspace);
        values = batch.value;
      }

      bool
      find_roots(const RootSearch &search) const
      {
        return branch.find_roots(search, workspace);
      }

      const Branch &branch;
      Workspace &workspace;
      const Enclosure &enclosure;
    };

    /** Far above rounding, and above the reach within which a boundary lies on a face. */
    double
    guard_for(const Enclosure &enclosure, const ShapeInCell &problem)
    {
      const Box &box = problem.box;
      const double rounding =
        64 * epsilon * std::max({box[0].magnitude(), box[1].magnitude(), box[2].magnitude()});
      double guard = 0;
      for (unsigned int i = 0; i < problem.dim; ++i)
        guard +=
          enclosure.gradient[i].magnitude() *
          (0x1p-30 * box[i].width() + rounding + (problem.reach ? 16 * (*problem.reach)[i] : 0));
      return guard;
    }

    template <typename Function>
    bool
    sweep(const Function &function,
          const unsigned int dim,
          const DirectTask &task,
          DirectMemory &memory)
    {
      return dim == 2 ? DirectSweep<2, Function>(function, task, memory).run()
                      : DirectSweep<3, Function>(function, task, memory).run();
    }

    Location
    location_of(const bool inside)
    {
      return inside ? Location::inside : Location::outside;
    }
  } // namespace

  /** False unless at most one branch is undecided, and that is smooth. */
  bool
  DirectRule::reduce(const ShapeInCell &problem, const Box &box)
  {
    const Shape &shape = *problem.shape;
    if (!shape.caveat.empty() || shape.domain[0].is_bounded() || shape.is_sampled ||
        (shape.may_be_undefined &&
         (shape.whole->enclose(box, workspace).defects & may_be_undefined) != 0))
      return false;
    bool is_plain = true;
    const Branch *undecided = nullptr;
    remaining.clear();
    rewrite(shape.region[0], remaining, [&](const Branch &branch) {
      if (!is_plain || &branch == undecided)
        return remaining.push_back(member_term(branch));
      const Enclosure own = branch.enclose(box, workspace);
      const double own_guard = guard_for(own, problem);
      if (own.is_continuous() && own.value.mignitude() > own_guard)
        return remaining.push_back(constant_term(own.value.hi < 0));
      is_plain = undecided == nullptr && branch.is_smooth && own.defects == 0;
      undecided = &branch;
      enclosure = own;
      guard = own_guard;
      remaining.push_back(member_term(branch));
    });
    return is_plain && std::all_of(remaining.begin(), remaining.end() - 1, [](const Term &term) {
             return term.kind == Term::Kind::tagged;
           });
  }

  std::optional<Location>
  DirectRule::build(const ShapeInCell &problem,
                    const LineRule &line,
                    const Regions &regions,
                    Rule &rule)
  {
    if (problem.dim < 2 || problem.face)
      return {};
    rule.clear();
    DirectTask task = {problem.box,
                       line,
                       0,
                       false,
                       0,
                       regions.inside ? &rule.inside : nullptr,
                       regions.outside ? &rule.outside : nullptr,
                       regions.surface ? &rule.surface : nullptr};
    const auto fill = [&](const bool inside) {
      if (std::vector<Segment> *const segments = inside ? task.inside : task.outside)
        problem.is_simplex ? append_simplex_rule(problem.dim, line, *segments)
                           : append_tensor_rule(problem.box, line, 0, *segments);
      return location_of(inside);
    };

    bool is_done = false;
    if (const unsigned int degree =
          problem.polynomial != nullptr ? problem.polynomial->degrees[0] : 0;
        degree > 0 && degree <= max_small_degree)
      {
        const SmallPolynomial polynomial(problem.polynomial->coefficients.data(), problem.dim,
                                         degree);
        task.guard = guard_for(polynomial.enclosure, problem) + 8 * polynomial.noise;
        if (polynomial.enclosure.value.mignitude() > task.guard)
          return fill(polynomial.enclosure.value.hi < 0);
        is_done = sweep(polynomial, problem.dim, task, memory);
      }
    else if (reduce(problem, problem.box))
      {
        if (const std::optional<bool> inside = constant_value(remaining[0]))
          return fill(*inside);
        for (const Term &term : remaining)
          {
            task.negated = task.negated != term.negated;
            task.tag = term.kind == Term::Kind::tagged ? term.tag : task.tag;
          }
        const Branch &branch = *remaining.back().branch;
        const Interval at_point = branch.range(box_at(center(problem.box)), workspace);
        task.guard = guard + 8 * at_point.width();
        if (const Interval value = mean_value_form(at_point, enclosure.gradient, problem.box);
            value.mignitude() > task.guard)
          return fill((value.hi < 0) != task.negated);
        is_done = !problem.is_simplex &&
                  sweep(BranchView{branch, workspace, enclosure}, problem.dim, task, memory);
      }
    return is_done ? std::optional(Location::cut) : std::nullopt;
  }

  std::optional<Location>
  DirectRule::locate(const ShapeInCell &problem)
  {
    if (problem.polynomial != nullptr)
      return locate_by_coefficients(*problem.polynomial, problem.face,
                                    0x1p-30 * problem.polynomial->magnitude());
    const Box box = problem.part();
    if (!reduce(problem, box))
      return {};
    if (const std::optional<bool> inside = constant_value(remaining[0]))
      return location_of(*inside);

    Batch &batch = workspace.batch;
    batch.size = 0;
    for (unsigned int index = 0, axes = free_axes(box); index < n_lanes; ++index)
      if ((index & ~axes) == 0 && (!problem.is_simplex || count(index) < 2))
        batch.set_point(batch.size++, corner(box, index));
    const Branch &branch = *remaining.back().branch;
    branch.evaluate(batch, workspace);
    const auto [least, most] =
      std::minmax_element(batch.value.lane.begin(), batch.value.lane.begin() + batch.size);
    const double noise = branch.range(box_at(center(box)), workspace).width();
    return std::min(-*least, *most) > guard + 8 * noise ? std::optional(Location::cut)
                                                        : std::nullopt;
  }

  std::optional<Location>
  locate_by_coefficients(const Bernstein &polynomial,
                         const std::optional<Face> &face,
                         const double guard)
  {
    const Degrees &degrees = polynomial.degrees;
    Interval corners = {0, 0};
    for (unsigned int index = 0; index < (degrees[2] > 0 ? 8U : 4U); ++index)
      {
        const double value =
          polynomial
            .coefficients[degrees[0] * (index & 1U) +
                          (degrees[0] + 1) * (degrees[1] * ((index >> 1U) & 1U) +
                                              (degrees[1] + 1) * degrees[2] * (index >> 2U))];
        if (!face || has(index, face->axis) == (face->side == 1))
          corners = hull(corners, {value, value});
      }
    if (std::min(-corners.lo, corners.hi) > guard)
      return Location::cut;
    const Interval range =
      face ? polynomial.range_of_layer(face->axis, face->side * degrees[face->axis])
           : polynomial.hull();
    return range.mignitude() > guard ? std::optional(location_of(range.hi < 0)) : std::nullopt;
  }
} // namespace isoquad::internal
