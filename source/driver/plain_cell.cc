#include "driver/plain_cell.h"

#include "partition/simplex_slice.h"
#include "sweep/graph_sweep.h"

namespace isoquad::internal
{
  namespace
  {
    /** A region in a box that only one of its surfaces may meet. */
    struct SoleBoundary
    {
      /** Null for any other region. */
      const Surface *surface = nullptr;
      /** As from sides_held(). */
      std::bitset<2> sides;
      Tag tag = 0;
    };

    /** It only tries a short region, and among several surfaces only quadrics, whose ranges are
     * cheap. */
    SoleBoundary
    sole_boundary(const Term &region, const Box &near, Workspace &workspace)
    {
      constexpr std::uint32_t most_terms = 32;
      if (region.size > most_terms)
        return {};
      const Surface *open = sole_surface(region);
      const bool is_alone = open != nullptr;

      struct Decided
      {
        const Surface *surface;
        unsigned int is_negative;
      };

      std::array<Decided, most_terms> signs;
      auto last = signs.begin();
      bool has_tags = false;
      for (const Term *term = &region; term != region.end(); ++term)
        {
          has_tags = has_tags || term->kind == Term::Kind::tagged;
          if (term->kind != Term::Kind::member || is_alone)
            continue;
          const Surface *const surface = term->surface;
          if (surface->hessian == nullptr || !surface->is_smooth())
            return {};
          if (const Interval value = surface->range(near, workspace); value.excludes_zero())
            *last++ = {surface, value.hi < 0 ? 3U : 0U};
          else if (open != nullptr && open != surface)
            return {};
          else
            open = surface;
        }
      const auto is_negative = [&](const Surface &surface) {
        const auto *const found = std::find_if(
          signs.begin(), last, [&](const auto &own) { return own.surface == &surface; });
        return std::bitset<2>(found != last ? found->is_negative : 1);
      };
      return {open, truth_of<std::bitset<2>>(region, is_negative),
              has_tags ? tag_between(region, is_negative) : 0};
    }
  } // namespace

  bool
  PlainCell::append(const ShapeInCell &problem,
                    const LineRule &line,
                    Workspace &workspace,
                    Rule &rule)
  {
    // A surface that misses the cell by this share of it is flush with nothing there.
    constexpr double clear_share = 0x1p-30;
    if (problem.face || problem.dim < 2 || problem.shape->n_labels > 0)
      return false;
    const Box &box = problem.box;
    const double rounding = 4 * epsilon * magnitude(box), side = longest_side(box),
                 reach =
                   problem.reach
                     ? std::max({(*problem.reach)[0], (*problem.reach)[1], (*problem.reach)[2]})
                     : rounding,
                 variation = problem.reach ? mapped_variation : cell_variation;
    const Term &region = problem.shape->region[0];
    const SoleBoundary sole =
      region.kind == Term::Kind::member
        ? SoleBoundary{region.surface, region.negated ? 2U : 1U}
        : sole_boundary(region,
                        padded(box, 64 * (reach + rounding) + clear_share * side, problem.dim),
                        workspace);
    if (sole.surface == nullptr || sole.sides[0] == sole.sides[1] ||
        sole.surface->role != Role::boundary || !has_moderate_scale(side))
      return false;

    const LocalPolynomial f = sole.surface->polynomial_on(box, workspace);
    const double outward = sole.sides[0] ? 1 : -1;
    const auto task_of = [&](const PlainCut &cut,
                             const std::array<const LineRule *, n_axes> &lines) {
      return GraphTask{cut.signs,
                       cut.breaks.data(),
                       cut.breaks.data() + cut.n_breaks,
                       0,
                       cut.rises,
                       lines,
                       {rule.side(sole.sides[1]), rule.side(sole.sides[0])},
                       rule.wanted.surface ? &rule.surface : nullptr,
                       outward,
                       sole.tag,
                       1};
    };
    if (!problem.is_simplex)
      return in_box.prove(f, box, reach, variation) && has_moderate_scale(in_box.steepest) &&
             sweep_graph(in_box.column, f, task_of(in_box, {&line, &line, &line}));

    if (f.quadric == nullptr ||
        !in_simplex.prove(*f.quadric, problem.simplex, box, reach, variation) ||
        !has_moderate_scale(in_simplex.steepest))
      return false;
    if (in_simplex.column)
      return sweep_graph(
        *in_simplex.column, f,
        task_of(in_simplex, lines_in_simplex(line.size(), in_simplex.slowness, problem.dim == 3)));
    Slice slice = {in_simplex.values, 0,
                   moved({}, outward / norm(f.quadric->slopes), f.quadric->slopes), sole.tag};
    for (unsigned int v = 0; v <= problem.dim; ++v)
      slice.inside |= outward * slice.values[v] < 0 ? 1U << v : 0;
    append_slice(problem.simplex, slice, line, rule);
    return true;
  }
} // namespace isoquad::internal
