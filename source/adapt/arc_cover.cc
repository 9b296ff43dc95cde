#include "adapt/arc_cover.h"

namespace isoquad::internal
{

  namespace
  {
    /** The level from which a box without a single arc goes to the high-order method. */
    constexpr unsigned int last_level = 12;

    double
    widest_reach(const Cell &cell, const Box &box)
    {

      const double most = largest_reach * std::max(box[0].width(), box[1].width());
      return std::min(
        most, std::max({cell.reach[0][0], cell.reach[0][1], cell.reach[1][0], cell.reach[1][1]}));
    }
  } // namespace

  ArcErrors
  arc_errors(const Arc &arc, const double integrand_size)
  {
    // A gap d changes the length by d times the turning angle, and by its own slope squared.
    const double length = arc.length();
    const Vector first = arc.tangent(0), last = arc.tangent(1);
    const double turning =
      std::abs(std::atan2(first[0] * last[1] - first[1] * last[0], dot(first, last)));
    return {integrand_size * length * arc.distance,
            arc.distance * (2 * turning + 32 * arc.distance / length)};
  }

  std::optional<double>
  ArcCover::acceptance_ratio() const
  {
    return n_tests == 0
             ? std::nullopt
             : std::optional(static_cast<double>(n_accepted) / static_cast<double>(n_tests));
  }

  void
  ArcCover::cover(const std::size_t leaf, const std::size_t first_new)
  {
    Partition &partition = rules.partition;
    std::deque<std::size_t> open = {leaf};
    for (std::size_t next_new = first_new;; open.pop_front())
      {
        for (; next_new < partition.leaves.size(); ++next_new)
          open.push_back(next_new);
        if (open.empty())
          return;
        const std::size_t index = open.front(), n_before = partition.leaves.size();
        if (partition.leaves[index].verdict.at_seam && partition.spent() == Limit::none)
          partition.split_as_advised(index);
        else if (needs_split(index))
          rules.split_all_axes(index);
        if (partition.leaves.size() > n_before)
          open.push_back(index);
      }
  }

  /** True if the corners agree, which then settles the leaf. */
  bool
  ArcCover::classify_by_corners(const std::size_t leaf)
  {
    Leaf &part = rules.partition.leaves[leaf];
    unsigned int n_inside = 0;
    for (unsigned int index = 0; index < 4; ++index)
      n_inside +=
        rules.wanted.shape->whole->sample(corner(part.box, index), rules.partition.workspace)
              .value < 0
          ? 1
          : 0;
    if (n_inside % 4 == 0)
      part.settle(n_inside == 4);
    return n_inside % 4 == 0;
  }

  ArcSearch
  ArcCover::search(const std::size_t leaf)
  {
    // In a larger share of a box, the lowest-order terms no longer rule.
    constexpr double largest_scale = 0x1p-6;
    // The blow-up looks at this share of the cell's width.
    constexpr double scale_in_cell = 0x1p-16;
    Partition &partition = rules.partition;
    const Leaf &part = partition.leaves[leaf];
    const AdditionalQGeneratorData &options = *rules.wanted.options;
    const bool prove = options.classification == Classification::interval;
    PlaneCurve curve = {rules.wanted.shape->whole, 1,
                        widest_reach(partition.cell_of(part), part.box), &partition.workspace};
    Tag tag = 0;
    if (prove)
      {
        const Cut &cut = partition.cut_of(leaf);
        const auto *const member =
          std::find_if(cut.members.begin(), cut.members.begin() + cut.table.size(),
                       std::mem_fn(&Member::matters));
        if (cut.n_active != 1 || !member->surface->is_smooth())
          return {};
        curve.surface = member->surface;
        curve.sign = member->bounds[0] ? 1 : -1;
        tag = cut.tag_at(0, cut.table.members[member - cut.members.data()].twin);
      }
    // Proofs near a cusp cost more the nearer they go, so the scale of the blow-up follows the
    // cell.
    const double scale =
      std::min(largest_scale, scale_in_cell / std::sqrt(partition.share_of(part)));
    ArcSearch found =
      find_arc(curve, part.box,
               {options.method == Method::linear, prove, rules.singular_corner(part.box), scale});
    if (found.arc)
      found.arc->tag = tag;
    return found;
  }

  bool
  ArcCover::accept(const std::size_t leaf, const Arc &arc, const bool may_split)
  {
    Partition &partition = rules.partition;
    Leaf &part = partition.leaves[leaf];
    if (rules.wanted.tolerance < infinity)
      {
        const double share = partition.share_of(part) / static_cast<double>(partition.cells.size());
        const double bound = rules.integrand_size(part.box),
                     size =
                       bound < largest
                         ? bound
                         : std::abs(rules.wanted.integrand->sample(arc.at(0.5), partition.workspace)
                                      .value);
        const bool passes = arc_errors(arc, size).volume < share * rules.wanted.tolerance;
        ++n_tests;
        n_accepted += passes ? 1 : 0;
        if (!passes && may_split &&
            arc.distance > resolution(part.box[0]) + resolution(part.box[1]))
          return false;
      }
    part.verdict = {BoxKind::cut, {}};
    rules.plan(leaf).arc = static_cast<std::uint32_t>(rules.arcs.size());
    rules.arcs.push_back(arc);
    return true;
  }

  /** Cuts the blind box off a leaf and settles the rest. The blind box stays at the last level. */
  void
  ArcCover::settle_around(const std::size_t leaf, const Box &blind, const bool inside)
  {
    Partition &partition = rules.partition;
    std::size_t rest = leaf;
    for (unsigned int axis = 0; axis < 2; ++axis)
      {
        const bool is_lower = blind[axis].lo == partition.leaves[rest].box[axis].lo;
        partition.split(rest, {axis, end_of(blind[axis], is_lower ? 1 : 0)});
        const std::size_t upper = partition.leaves.size() - 1;
        partition.leaves[is_lower ? upper : rest].settle(inside);
        rest = is_lower ? rest : upper;
      }
    rules.plan(rest).level = max_depth;
  }

  bool
  ArcCover::needs_split(const std::size_t leaf)
  {
    Leaf &part = rules.partition.leaves[leaf];
    const AdditionalQGeneratorData &options = *rules.wanted.options;
    if (!part.is_boundary())
      return false;
    const bool may_split = rules.partition.spent() == Limit::none;
    if (part.simplex == nullptr && rules.singular_point_within(part.box))
      return may_split;
    if (options.classification == Classification::corners && classify_by_corners(leaf))
      return false;
    const unsigned int level = rules.plan(leaf).level;
    if (level < options.depth.value_or(0))
      {
        if (may_split)
          return true;
        reached_depth = false;
      }
    if (options.method == Method::high_order ||
        (level == max_depth && part.verdict.kind == BoxKind::unresolved) ||
        rules.partition.spent() == Limit::work)
      return false;

    // A source may have exact rules already.
    if (const Surface *const sole =
          part.verdict.kind == BoxKind::cut ? sole_surface(*part.region) : nullptr;
        sole != nullptr && sole->has_own_cut())
      if (const OwnCut *const own = rules.partition.cut_of(leaf).own;
          own != nullptr && own->error_of_exact_rules(*sole, part.box))
        return false;
    const ArcSearch found = search(leaf);
    if (found.arc)
      return !accept(leaf, *found.arc, may_split && level < max_depth);
    if (found.blind && may_split)
      {
        settle_around(leaf, *found.blind, *found.rim_is_inside);
        return false;
      }
    // A graph that does not cross the rim is not there.
    if (found.rim_is_inside && part.verdict.kind == BoxKind::cut)
      {
        part.settle(*found.rim_is_inside);
        return false;
      }
    return may_split && level < last_level;
  }
} // namespace isoquad::internal
