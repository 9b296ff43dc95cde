#include "adapt/volume_bounds.h"

#include "adapt/simplex_clip.h"
#include "partition/definedness.h"
#include "partition/partition.h"
#include "partition/probe.h"
#include "partition/slopes.h"
#include "sweep/facet_rule.h"

#include <deque>
#include <queue>

namespace isoquad::internal
{
  namespace
  {
    constexpr Interval any_share = {0, 1};

    /** The share of the unit box where the sum of sides[i] * x[i] is below `level`. The n sides are
     * positive. */
    Interval
    share_below(const Vector &sides, const unsigned int n, const double level)
    {
      if (level <= 0 || n == 0)
        return exactly(level > 0 ? 1 : 0);
      Interval sum = {0, 0};
      for (unsigned int corner = 0; corner < 1U << n; ++corner)
        {
          Interval depth = exactly(level), term = exactly(1);
          for (unsigned int i = 0; i < n; ++i)
            depth = has(corner, i) ? depth - exactly(sides[i]) : depth;
          for (unsigned int i = 0; i < n && depth.hi > 0; ++i)
            term = term * (max(depth, {0, 0}) / exactly(sides[i]));
          sum = depth.hi > 0 ? sum + (count(corner) % 2 == 0 ? term : -term) : sum;
        }
      return intersection(any_share, sum / exactly(n == 3 ? 6 : n));
    }

    /** The share of a box where a function with this value at its center and these slopes is
     * negative. */
    Interval
    negative_share(Interval rest, const Slopes &slopes, const Box &box)
    {
      // f lies in the sum of sides[i] * t[i] and `rest`, for t in the unit box or its mirror image.
      Vector rises{}, sides{};
      for (unsigned int i = 0; i < n_axes; ++i)
        if (box[i].width() > 0)
          {
            const Interval rise = slopes[i] * (exactly(box[i].hi) - exactly(box[i].lo));
            rises[i] = std::abs(rise.center());
            rest = rest + (rise - exactly(rise.center())) * Interval{-0.5, 0.5} -
                   exactly(rises[i]) * 0.5;
          }
      if (!rest.is_bounded())
        return any_share;
      // A side that is short against the others would cost more in cancellation than it gains.
      const double shortest =
        std::max(0.25 * rest.width(), 0x1p-20 * std::max({rises[0], rises[1], rises[2]}));
      unsigned int n = 0;
      for (const double rise : rises)
        if (rise > shortest)
          sides[n++] = rise;
        else
          rest = rest + Interval{0, rise};
      const double full = (1 + 4 * epsilon) * (sides[0] + sides[1] + sides[2]);
      return {-rest.hi > full ? 1 : share_below(sides, n, -rest.hi).lo,
              -rest.lo >= full ? 1 : share_below(sides, n, -rest.lo).hi};
    }

    /** The share of a box that a region fills, or that its part in the simplex does. Nothing unless
     * the region is one solid, whose facets are flat in the cell. */
    std::optional<Interval>
    clipped_share(const ShapeInCell &problem,
                  const Region &region,
                  const Box &box,
                  const Simplex *const simplex = nullptr)
    {
      const Branch *const branch = sole_branch(region);
      if (branch == nullptr || branch->solid == nullptr)
        return {};
      const AffineView view(branch->map(), box);
      if (!view.is_exact)
        return {};
      Cell cell(box, problem.dim, region[0]);
      cell.simplex = simplex;
      const Vector margin = margin_of(problem.box, problem.reach);
      double blur = 0;
      for (unsigned int i = 0; i < problem.dim; ++i)
        {
          cell.reach[i] = {margin[i], margin[i]};
          blur +=
            (margin[i] + view.deviation[i] + view.scale(i) * branch->solid->boundary.tolerance) /
            box[i].width();
        }
      Partition partition;
      partition.restart(AdditionalQGeneratorData().max_boxes, 0);
      partition.add(cell);
      partition.resolve(0, Persistence::full);
      FacetRule clip;
      Rule rule;
      rule.wanted = {true, false, false};
      CompensatedSum volume;
      // Each face and facet is blurred, and the clip leaves out prisms that are no thicker than the
      // blur.
      double blurred = 0;
      for (std::size_t index = 0; index < partition.leaves.size(); ++index)
        {
          const Leaf &leaf = partition.leaves[index];
          std::size_t n_pieces = 0;
          volume += leaf.verdict.kind == BoxKind::inside ? leaf.volume() : 0;
          if (leaf.verdict.kind == BoxKind::unresolved)
            return {};
          if (leaf.verdict.kind == BoxKind::cut)
            {
              const Cut &cut = partition.cut_of(index);
              rule.clear();
              clip.append(cut, gauss_rule(1), rule);
              rule.inside.for_each_middle(
                [&](const Vector &, const double weight) { volume += weight; });
              n_pieces =
                cut.facets.pieces.size() + rule.inside.strips.size() + rule.inside.simplices.size();
            }
          blurred += 8 * blur * static_cast<double>(1 + n_pieces);
        }
      return intersection(any_share, exactly(volume.value() / measure(box, cell.axes)) +
                                       Interval{-blurred, blurred});
    }

    class VolumeSearch
    {
    public:
      VolumeSearch(const ShapeInCell &problem, const PolynomialMap *const map)
        : problem(problem)
        , map(map)
      {
        probe.shifts = &no_shifts;
        probe.margin = margin_of(problem.box, problem.reach);
      }

      VolumeEnclosure
      run(const Term &region, std::size_t boxes_left)
      {
        const std::uint64_t work_limit = 600 * boxes_left;
        const std::optional<Interval> share =
          problem.is_simplex
            ? clipped_share(problem, problem.shape->region, problem.box, &problem.simplex)
            : std::nullopt;
        for (share ? settle(size_of(problem.box) * *share) : add(problem.box, region);
             !open.empty() && boxes_left > 2 && gap.value() > 0x1p-42 * lower.value() &&
             probe.workspace.work < work_limit;
             boxes_left -= 2)
          {
            const Part part = parts[open.top().second];
            unused.push_back(open.top().second);
            open.pop();
            gap += -part.volume.width();
            for (const Box &half : halves(part.box, part.seam.axis, part.seam.position))
              add(half, *part.region);
          }
        for (; !open.empty(); open.pop())
          settle(parts[open.top().second].volume);
        return {widened(lower.value(), upper.value(), 4 * epsilon),
                !probe.workspace.has_guessed && problem.shape->caveat.empty()};
      }

      Probe probe;

    private:
      struct Part
      {
        Box box;
        const Term *region;
        Interval volume;
        Seam seam;
      };

      /** Without knowing how the parts overlap, Fréchet's inequalities bound a Boolean of them. */
      Interval
      share_of(const Term &term, const Box &box)
      {
        const Interval one = exactly(1);
        Interval share = exactly(term.kind == Term::Kind::all ? 1 : 0);
        if (term.kind == Term::Kind::member)
          share = share_of(*term.branch, box);
        for (const Term *child = term.first_child(); child != term.end(); child = child->end())
          {
            const Interval a = share, b = share_of(*child, box);
            if (term.kind == Term::Kind::all)
              share = {(a + b - one).lo, std::min(a.hi, b.hi)};
            else if (term.kind == Term::Kind::parity)
              share = {std::max((a - b).lo, (b - a).lo),
                       std::min((a + b).hi, (one + one - a - b).hi)};
            else
              share = {std::max(a.lo, b.lo), (a + b).hi};
            share = intersection(share, any_share);
          }
        return term.negated ? intersection(one - share, any_share) : share;
      }

      Interval
      share_of(const Branch &branch, const Box &box)
      {
        const Enclosure enclosure = branch.enclose(box, probe.workspace);
        const Axes axes = free_axes(box) & branch.depends_on;
        Interval share = any_share;
        if (enclosure.is_continuous() && axes != 0)
          {
            const double rounding = change_over(enclosure.gradient, probe.margin);
            share = negative_share(branch.range(box_at(center(box)), probe.workspace) +
                                     Interval{-rounding, rounding},
                                   enclosure.gradient, box);
          }
        if (share.width() >= worst_share && axes != 0)
          {
            worst_share = share.width();
            const unsigned int axis =
              enclosure.defects == 0 ? most_curved_axis(enclosure.gradient, box, axes, problem.box)
                                     : longest_axis(box, axes, problem.box);
            seam = branch.seam(box).value_or(Seam{axis, split_position(box[axis])});
          }
        return share;
      }

      void
      settle(const Interval volume)
      {
        lower += volume.lo;
        upper += volume.hi;
      }

      Interval
      size_of(const Box &box) const
      {
        Interval size = exactly(1);
        for (unsigned int i = 0; i < problem.dim; ++i)
          size = size * (exactly(box[i].hi) - exactly(box[i].lo));
        if (map != nullptr)
          {
            std::array<Slopes, n_axes> jacobian = identity_slopes();
            map->enclose(box, &jacobian);
            size = size * abs(determinant(jacobian));
          }
        return size;
      }

      void
      add(const Box &box, const Term &region)
      {
        const Interval size = size_of(box);
        probe.reduce(region, box, remaining);
        if (const std::optional<Interval> share = clipped_share(problem, remaining, box))
          return settle(size * *share);
        worst_share = 0;
        const Interval share = share_of(
                         (probe.unfold_whole(remaining, box, unfolded) ? unfolded : remaining)[0],
                         box),
                       volume = size * share;
        // Where the overlap or the map is the larger doubt, the box must shrink along all axes.
        if (volume.width() >= 2 * size.hi * worst_share)
          {
            const unsigned int axis = longest_axis(box, free_axes(box), problem.box);
            seam = {axis, split_position(box[axis])};
          }
        if (volume.width() <= 256 * epsilon * size.hi || !can_split(box[seam.axis]))
          return settle(volume);

        const bool is_same = remaining.size() == region.size &&
                             std::equal(remaining.begin(), remaining.end(), &region);
        probe.workspace.work += is_same ? 0 : 50 * remaining.size();
        if (unused.empty())
          {
            unused.push_back(parts.size());
            parts.emplace_back();
          }
        parts[unused.back()] = {box, is_same ? &region : regions.emplace_back(remaining).data(),
                                volume, seam};
        open.emplace(volume.width(), unused.back());
        unused.pop_back();
        gap += volume.width();
      }

      const ShapeInCell &problem;
      const PolynomialMap *map;
      Shifts no_shifts;
      Region remaining, unfolded;
      std::deque<Region> regions;
      std::vector<Part> parts;
      std::vector<std::size_t> unused;
      std::priority_queue<std::pair<double, std::size_t>> open;
      CompensatedSum lower, upper, gap;
      /** Of the branch that leaves the most doubt in the box in hand. */
      double worst_share = 0;
      Seam seam{};
    };
  } // namespace

  VolumeEnclosure
  enclose_volume(const ShapeInCell &problem,
                 const PolynomialMap *const map,
                 const std::size_t max_boxes)
  {
    const Shape &shape = *problem.shape;
    check_domain(shape, problem.box, problem.dim);
    VolumeSearch search(problem, map);
    Cell cell(problem.box, problem.dim, shape.region[0]);
    cell.simplex = problem.is_simplex ? &problem.simplex : nullptr;
    const bool maybe_undefined =
      shape.may_be_undefined &&
      check_defined(*shape.whole, cell, problem.dim, "level set", search.probe.workspace);
    SimplexClip clip(problem.dim);
    VolumeEnclosure result =
      search.run(problem.is_simplex ? clip(shape.region[0], false) : shape.region[0], max_boxes);
    result.is_proved = result.is_proved && !maybe_undefined;
    return result;
  }
} // namespace isoquad::internal
