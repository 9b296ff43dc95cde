#include "partition/classifier.h"

#include "arithmetic/planar_cells.h"
#include "partition/coincidence.h"
#include "region/kinks.h"
#include "partition/plane_bundle.h"
#include "region/pruning.h"
#include "region/slopes.h"

#include <boost/container/static_vector.hpp>

namespace isoquad::internal
{
  namespace
  {
    /** Finds the member's best axis, and tells whether its zero set is a tame graph over it. */
    bool
    is_graph(OpenBranch &member, const Cell &cell, const double variation)
    {
      const Slopes &slopes = member.enclosure.gradient;
      if (!member.branch->is_tame(member.enclosure) ||
          !turns_moderately(slopes, cell.axes, cell.box, variation))
        return false;
      member.axis = steepest_axis(slopes, cell.box);
      return true;
    }
  } // namespace

  Vector
  Classifier::flush_margin() const
  {
    return moved(moved({}, 16, margin), 0x1p-42,
                 {cut.box[0].width(), cut.box[1].width(), cut.box[2].width()});
  }

  std::optional<bool>
  Classifier::is_negative(const OpenBranch &member, Workspace &workspace) const
  {
    const Interval value = member.enclosure.value;
    // A boundary that only grazes a face, as a torus does the plane that it lies on, does not cut
    // it. One that crosses the face's rim at an angle lies on that rim, as it would on a cell's
    // face.
    const auto crosses_rim = [&] {
      const Slopes &slopes = member.enclosure.gradient;
      for (unsigned int i = 0; i < n_axes; ++i)
        if (has(cut.cell->axes, i) && slopes[i].mignitude() > 0x1p-16 * magnitude(slopes))
          return true;
      return false;
    };
    if (const double graze = 2 * change_over(member.enclosure.gradient, across);
        graze > 0 && member.branch->is_smooth && std::abs(std::min(-value.lo, value.hi)) <= graze &&
        member.enclosure.is_continuous() && !crosses_rim() &&
        std::abs(member.branch->precise_value(sample_point(cut.box, 0), workspace)) >
          0x1p10 * graze)
      return value.hi <= graze;
    if (value.lo < 0 && value.hi > 0)
      return {};
    // Two surfaces that are flush with a face must both stay or both go, in the boxes on either
    // side.
    if (const Slopes &slopes = member.enclosure.gradient;
        cut.cell->has_several_members() && !cut.cell->is_face() &&
        member.enclosure.is_continuous() &&
        value.mignitude() <
          std::min(0x1p-20 * value.width(), change_over(slopes, flush_margin())) &&
        std::any_of(slopes.begin(), slopes.end(), std::mem_fn(&Interval::excludes_zero)))
      return {};
    // A box that a boundary only touches may own it, so it is decided only clear of that.
    const Branch &branch = *member.branch;
    const bool is_far = member.enclosure.is_continuous() &&
                        value.mignitude() > change_over(member.enclosure.gradient, margin);
    if (is_far && branch.is_smooth)
      return value.lo < 0;
    // A rough branch may jump just beyond a face.
    const Box reach = inflated(cut.box, cut.reach);
    if (branch.stays_clear(cut.box, reach, workspace) ||
        (is_far && branch.spans_kinks &&
         (branch.enclose(reach, workspace).defects & may_jump) == 0))
      return value.lo < 0;
    return {};
  }

  /** Fills in a new member. Returns whether it is negative instead, if the box decides that. */
  std::optional<bool>
  Classifier::examine(const Branch &branch, OpenBranch &member, Workspace &workspace) const
  {
    member.branch = &branch;
    member.anchor = cut.simplex != nullptr ? centroid(*cut.simplex) : center(cut.box);
    member.enclosure =
      cut.simplex != nullptr
        ? branch.enclose_on_simplex(*cut.simplex, member.noise, member.at_anchor, workspace)
        : branch.enclose(cut.box, workspace);
    std::optional<bool> negative = is_negative(member, workspace);
    if (!negative && cut.simplex == nullptr)
      {
        const Interval before = member.enclosure.value;
        member.noise = branch.tighten(member.enclosure, cut.box, workspace);
        member.at_anchor = member.enclosure.value.center();
        if (member.enclosure.value.width() != before.width())
          negative = is_negative(member, workspace);
      }
    if (negative)
      return negative;
    member.guard = 8 * member.noise + 4 * change_over(member.enclosure.gradient, margin);
    member.steepest = magnitude(member.enclosure.gradient);
    member.per_root_error =
      1 / (most_root_error * std::max(4 * epsilon * magnitude(cut.box), cut.reach[0][0] / 8));
    member.axis = member.twin = member.partners = 0;
    member.opposes_twin = false;
    member.bounds = {};
    member.divides = false;
    return {};
  }

  void
  Classifier::append(const Branch &branch, Workspace &workspace)
  {
    const auto recent =
      candidates.end() - std::min<std::ptrdiff_t>(static_cast<std::ptrdiff_t>(candidates.size()),
                                                  2 * std::ptrdiff_t{max_members});
    if (std::any_of(recent, candidates.end(),
                    [&](const OpenBranch &known) { return known.branch == &branch; }))
      return remaining.push_back(member_term(branch));
    if (branch.serves_whole() && !unfolds_all)
      {
        has_whole = true;
        return remaining.push_back(member_term(branch));
      }
    if (!branch.is_smooth)
      if (const Term *const pieces =
            cut.simplex != nullptr
              ? branch.unfold_across_seams(inflated(cut.box, cut.reach), workspace)
              : branch.unfold(inflated(cut.box, cut.reach), workspace))
        return rewrite(*pieces, remaining, [&](const Branch &piece) { append(piece, workspace); });

    OpenBranch member;
    if (const std::optional<bool> negative = examine(branch, member, workspace))
      return remaining.push_back(constant_term(*negative));
    const Term *better = nullptr;
    // A kink in a face is no defect of the box, yet the slopes beyond it may widen the enclosure.
    if (branch.spans_kinks && (member.enclosure.defects & ~may_kink) == 0)
      better = splits_kinks || (cut.cell->is_face() &&
                                member.may_lie_flush(member.enclosure.value, member.guard))
                 ? branch.unfold_kinks(inflated(cut.box, cut.reach), workspace)
                 : unfold_sharp_kinks(branch, inflated(cut.box, cut.reach), workspace);
    else if (branch.is_smooth && member.cancels() &&
             member.noise > recentring_share * member.enclosure.value.width())
      better = branch.recentred(inflated(cut.box, cut.reach), workspace);
    if (better != nullptr)
      return rewrite(*better, remaining, [&](const Branch &piece) { append(piece, workspace); });
    candidates.push_back(member);
    remaining.push_back(member_term(branch));
  }

  void
  Classifier::drop_labels()
  {
    if (remaining[0].kind != Term::Kind::first)
      return;
    const Term *const own = remaining[0].first_child(), *const next = own->end();
    const bool is_alone = next == remaining[0].end();
    if (!is_alone && !constant_value(*next->first_child()))
      return;
    cut.labels = {static_cast<Label>(is_alone ? 0 : next->tag), static_cast<Label>(own->tag)};
    scratch.assign(own->first_child(), next);
    remaining.swap(scratch);
    has_dropped_labels = true;
  }

  const Region &
  Classifier::with_labels()
  {
    const std::uint32_t size = remaining[0].size;
    relabelled = {{Term::Kind::first, false, size + 4},
                  {Term::Kind::labelled, false, size + 1, cut.labels[1]}};
    relabelled.insert(relabelled.end(), remaining.begin(), remaining.end());
    relabelled.insert(relabelled.end(),
                      {{Term::Kind::labelled, false, 2, cut.labels[0]}, constant_term(true)});
    return relabelled;
  }

  bool
  Classifier::collect_members()
  {
    cut.n_members = 0;
    for (const Term &term : remaining)
      if (term.kind == Term::Kind::member && cut.index_of(*term.branch) == cut.n_members)
        {
          if (cut.n_members == max_members)
            return false;
          OpenBranch &member = cut.members[cut.n_members];
          member =
            *std::find_if(candidates.begin(), candidates.end(),
                          [&](const OpenBranch &known) { return known.branch == term.branch; });
          member.twin = cut.n_members++;
        }
    return true;
  }

  /** False if there are too many. */
  bool
  Classifier::collect_kinks(Workspace &workspace)
  {
    unsigned int next = cut.n_members;
    for (unsigned int i = 0; i < cut.n_members; ++i)
      if (OpenBranch &member = cut.members[i]; member.matters() && member.enclosure.defects != 0)
        {
          const Term *const dividers =
            member.branch->dividers(inflated(cut.box, cut.reach), workspace);
          if (dividers == nullptr)
            return false;
          for (const Term *term = dividers; term != dividers->end(); ++term)
            if (OpenBranch kink; term->kind == Term::Kind::member && !term->negated &&
                                 !examine(*term->branch, kink, workspace))
              {
                if (next == std::min(max_members, cut.n_members + most_kinks))
                  return false;
                cut.members[next] = kink;
                member.partners |= 1U << next;
                cut.kinks |= 1U << next++;
              }
        }
    return true;
  }

  // A point of a face that lies in a member's zero set is inside if both sides of that set are.
  // Members that cross the face with a known slope change sides together.
  bool
  Classifier::remove_member_on_face(Workspace &workspace)
  {
    // Each with whether it is negative below the face.
    boost::container::static_vector<std::pair<const Branch *, bool>, max_members> flush;
    for (unsigned int i = 0; i < cut.n_members; ++i)
      {
        const OpenBranch &member = cut.members[i];
        const Interval slope = member.enclosure.gradient[lowest(~cut.cell->axes)];
        const Agreement agreement =
          member.branch->is_smooth && (flush.empty() || slope.excludes_zero())
            ? compare_with_face(member, cut.box, cut.reach, workspace)
            : Agreement::differ;
        if (agreement == Agreement::differ || agreement == Agreement::unsure)
          continue;
        cut.unproved = agreement == Agreement::agree ? cut.unproved : Unproved::contact;
        flush.emplace_back(member.branch, slope.lo > 0);
        if (!slope.excludes_zero())
          break;
      }
    if (flush.empty())
      return false;

    scratch.clear();
    TermBuilder both_sides(scratch, {Term::Kind::all});
    for (const bool is_below : {false, true})
      {
        rewrite(remaining[0], scratch, [&](const Branch &branch) {
          const auto found = std::find_if(flush.begin(), flush.end(),
                                          [&](const auto &own) { return own.first == &branch; });
          scratch.push_back(found != flush.end() ? constant_term(found->second == is_below)
                                                 : member_term(branch));
        });
        if (!both_sides.child_done())
          break;
      }
    both_sides.finish();
    remaining.swap(scratch);
    return true;
  }

  Verdict
  Classifier::settled(const bool inside) const
  {
    return {inside ? BoxKind::inside : BoxKind::outside, {}, false, cut.unproved};
  }

  /** For the only branch that is left. Nothing if its facets are curved in the cell's coordinates.
   */
  std::optional<Verdict>
  Classifier::judge_facets(const Branch &branch)
  {
    ClippedFacets &facets = cut.facets;
    if (!facets.place(remaining[0], branch, *cut.cell, cut.box, cut.simplex, cut.reach))
      return {};
    if (facets.gather(only_locates))
      return Verdict{BoxKind::cut, {}};
    if (facets.pieces.empty())
      return settled(facets.is_inside(cut.simplex != nullptr
                                        ? inner_point(cut.simplex->data(), cut.simplex->size())
                                        : sample_point(cut.box, 0)));
    if (const std::optional<Seam> seam = facets.thinning_split())
      return Verdict{BoxKind::unresolved, seam, true};
    cut.is_faceted = true;
    cut.region = remaining.data();
    cut.clear_columns();
    return Verdict{BoxKind::cut, {}};
  }

  /** The same for voxels. Nothing unless they follow the axes of a box. */
  std::optional<Verdict>
  Classifier::judge_voxels(const Branch &branch, Workspace &workspace)
  {
    VoxelBlock &block = cut.voxels;
    if (cut.simplex != nullptr || !block.place(remaining[0], branch, cut.box, margin))
      return {};
    if (const std::optional<Seam> seam = block.seam(most_swept_voxels))
      return branch.range(inflated(cut.box, cut.reach), workspace).excludes_zero()
               ? std::nullopt
               : std::optional(Verdict{BoxKind::unresolved, seam, true});
    if (!block.fill(0))
      return {};
    if (const std::optional<bool> inside = block.constant())
      return settled(*inside);
    const unsigned int axis = cut.cell->longest_axis(cut.box, cut.cell->axes);
    bool is_wild = false;
    if (!only_locates &&
        cut.cell->relative_width(cut.box, axis) >
          widest_wild_voxel * static_cast<double>(block.counts[axis]) &&
        can_split(cut.box[axis]))
      block.for_each_voxel([&](const GridIndex &first, const std::size_t index) {
        is_wild =
          is_wild || (block.signs_at(index) % 255 != 0 && !block.voxel(first).slant().is_tame);
      });
    if (is_wild)
      return Verdict{BoxKind::unresolved,
                     block.counts[axis] > 1 ? block.seam(1) : Seam{axis, cut.box[axis].center()},
                     true};
    cut.has_voxels = true;
    cut.region = remaining.data();
    cut.clear_columns();
    return Verdict{BoxKind::cut, {}};
  }

  /** A solid or a scan that is alone in the box is taken whole. Beside other surfaces it becomes
   * planes or polynomials, which are swept with those. */
  std::optional<Verdict>
  Classifier::open_whole(Workspace &workspace)
  {
    if (sole_branch(remaining) == nullptr)
      {
        scratch.swap(remaining);
        remaining.clear();
        rewrite(scratch[0], remaining, [&](const Branch &branch) {
          const Interval value = branch.serves_whole()
                                   ? branch.range(inflated(cut.box, flush_margin()), workspace)
                                   : whole_line;
          remaining.push_back(value.excludes_zero() ? constant_term(value.hi < 0)
                                                    : member_term(branch));
        });
      }
    drop_labels();
    if (const Branch *const branch = sole_branch(remaining);
        branch != nullptr && branch->serves_whole() && remaining[0].kind != Term::Kind::first)
      if (const std::optional<Verdict> verdict =
            branch->solid != nullptr ? judge_facets(*branch) : judge_voxels(*branch, workspace))
        return verdict;
    unfolds_all = true;
    scratch.swap(remaining);
    remaining.clear();
    rewrite(scratch[0], remaining, [&](const Branch &branch) {
      branch.serves_whole() ? append(branch, workspace) : remaining.push_back(member_term(branch));
    });
    return {};
  }

  std::optional<Verdict>
  Classifier::reduce(const Cell &cell,
                     const Box &box,
                     const Simplex *const simplex,
                     const Term &region,
                     Workspace &workspace)
  {
    cut.simplex = simplex;
    workspace.kinked_contact = workspace.tape.may_hide = false;
    cut.unproved = Unproved::nothing;
    cut.cell = &cell;
    cut.box = box;
    cut.reach = cell.reach_of(box);
    cut.n_members = cut.n_active = cut.active = 0;
    cut.planes.clear();
    cut.is_faceted = cut.has_voxels = has_whole = unfolds_all = false;
    cut.has_materials = has_dropped_labels = false;
    cut.labels = {0, 1};
    workspace.box_size = longest_side(box);

    for (unsigned int i = 0; i < n_axes; ++i)
      {
        margin[i] = std::max(cut.reach[i][0], cut.reach[i][1]) + resolution(box[i]);
        across[i] = has(cell.axes, i) ? 0 : margin[i];
      }
    remaining.clear();
    candidates.clear();
    rewrite(region, remaining, [&](const Branch &branch) { append(branch, workspace); });
    if (has_whole)
      if (const std::optional<Verdict> verdict = open_whole(workspace))
        return verdict;
    drop_labels();
    if (candidates.size() >= members_before_pruning)
      prune(remaining, cut.box, margin, [&](const Branch &branch, Interval &at_center) {
        at_center = branch.range(box_at(center(cut.box)), workspace);
        return branch.enclose(cut.box, workspace);
      });
    if (const std::optional<Verdict> verdict =
          remaining.size() > most_stacked + 1 ? split_stack() : std::nullopt)
      return verdict;
    if (remaining.size() > fewest_clipped_planes && remaining[0].kind != Term::Kind::first &&
        find_plane_bundle(cut, remaining, candidates))
      {
        for (OpenBranch &plane : cut.planes)
          plane.at_anchor = plane.branch->precise_value(plane.anchor, workspace);
        cut.region = remaining.data();
        cut.clear_columns();
        return Verdict{BoxKind::cut, {}};
      }
    do
      {
        if (const std::optional<bool> inside = constant_value(remaining[0]))
          return settled(*inside);
        if (!collect_members())
          return split_evenly();
      }
    while (cell.is_face() && remove_member_on_face(workspace));
    cut.region = remaining.data();
    if (cell.axes == 0)
      return settled(is_inside_at(remaining[0], corner(box, 0), workspace));
    return {};
  }

  /** Balls that nearly coincide meet in nearly parallel planes, so a split across those thins them
   * out. */
  std::optional<Verdict>
  Classifier::split_stack() const
  {
    Box spread = empty_box;
    std::size_t n_balls = 0;
    for (const OpenBranch &member : candidates)
      if (const Matrix *const hessian = member.branch->unmapped().hessian;
          hessian != nullptr && (*hessian)[0][0] != 0 &&
          hessian == candidates[0].branch->unmapped().hessian &&
          std::any_of(remaining.begin(), remaining.end(),
                      [&](const Term &term) { return term.branch == member.branch; }))
        {
          spread = hull(spread, box_at(normalized(center(member.enclosure.gradient))));
          ++n_balls;
        }
    const unsigned int axis =
      main_axis({spread[0].width() * cut.box[0].width(), spread[1].width() * cut.box[1].width(),
                 spread[2].width() * cut.box[2].width()});
    return n_balls > most_stacked && longest_side(spread) < widest_stack &&
               has(cut.cell->axes, axis) && cut.cell->relative_width(cut.box, axis) > thinnest_stack
             ? std::optional(split_along(axis))
             : std::nullopt;
  }

  Verdict
  Classifier::judge_members(Workspace &workspace)
  {
    const Cell &cell = *cut.cell;
    cut.tabulate();
    const double leniency =
      is_thrifty && cell.relative_width(cut.box, cell.longest_axis(cut.box, cell.axes)) < tiny_width
        ? thrifty_factor
        : 1;
    const double variation =
      cut.n_active == 1 && cell.is_whole(cut.box) ? cell.variation : leniency * most_variation;
    // Rules take values on the faces too, where a rough branch may have a pole that the box hides.
    for (unsigned int i = 0; i < cut.n_members; ++i)
      if (OpenBranch &member = cut.members[i];
          member.matters() && !member.branch->is_smooth &&
          (member.branch->enclose(inflated(cut.box, cut.reach), workspace).defects & may_jump) != 0)
        {
          member.enclosure.defects |= may_jump;
          return split_for(member);
        }
    // Twins can make a further member matter, for the tags.
    for (Signs checked = 0; (cut.active & ~checked) != 0;)
      {
        for (unsigned int i = 0; i < cut.n_members; ++i)
          if (has(cut.active & ~checked, i) && !is_graph(cut.members[i], cell, variation))
            return split_for(cut.members[i]);
        checked |= cut.active;
        // On a face, surfaces that only cross there are twins too. Those that are flush in space
        // come first, since they may cancel.
        for (const bool needs_flush : {true, false})
          if (cut.n_active > 1 && (cell.is_face() || !needs_flush))
            if (const OpenBranch *const doubtful = find_twins(needs_flush, workspace))
              return split_for(*doubtful);
      }
    if (cut.n_active == 0)
      return settled(cut.inside[0] != 0);

    if (!collect_kinks(workspace))
      return split_evenly();

    cut.clear_columns();
    cut.is_planar = cut.simplex != nullptr && cut.n_active == 1 && cut.dividers == 0 &&
                    cut.members[__builtin_ctz(cut.active)].is_flat();
    if (!cut.is_planar && !find_columns(cut, leniency, proof, workspace))
      return split_evenly();

    for_each_member(cut.active, [&](const unsigned int i) {
      const OpenBranch &member = cut.members[i];
      const Interval side = cell.box[member.axis];
      if (member.noise >
          member.enclosure.gradient[member.axis].mignitude() *
            (most_noise_share * side.width() + most_root_error * epsilon * magnitude(cell.box)))
        cut.unproved = Unproved::rounding;
    });
    Verdict verdict = {BoxKind::cut, {}, false, cut.unproved};
    for_each_member(workspace.tape.may_hide ? cut.active : 0, [&](const unsigned int i) {
      verdict.may_hide_bump =
        verdict.may_hide_bump || may_hide_feature(cut.members[i], cut.box, workspace);
    });
    return verdict;
  }

  Verdict
  Classifier::without_kinks(Workspace &workspace)
  {
    const Region region = remaining_region();
    const Box box = cut.box;
    splits_kinks = true;
    const std::optional<Verdict> reduced =
      reduce(*cut.cell, box, cut.simplex, region[0], workspace);
    splits_kinks = false;
    Verdict verdict = reduced ? *reduced : judge_members(workspace);
    if (workspace.kinked_contact && verdict.kind != BoxKind::unresolved)
      verdict.unproved = cut.unproved = Unproved::contact;
    return verdict;
  }

  /** Returns a member that seems to have a twin but may hide a feature, if there is one. */
  const OpenBranch *
  Classifier::find_twins(const bool needs_flush, Workspace &workspace)
  {
    bool found = false;
    for (unsigned int j = 1; j < cut.n_members; ++j)
      for (unsigned int i = 0; i < j; ++i)
        {
          // Two pieces of a spline are never compared, but become twins through a third surface
          // that is flush with both.
          const OpenBranch &first = cut.members[i], &second = cut.members[j];
          const bool are_one = first.branch->zero_set == second.branch->zero_set;
          if (first.twin == second.twin || !first.matters() || !second.matters() ||
              (first.branch->family == second.branch->family && !are_one) ||
              (needs_flush &&
               !(norm(cross(normalized(center(first.enclosure.gradient)),
                            normalized(center(second.enclosure.gradient)))) < 0x1p-20)))
            continue;
          const Agreement agreement =
            are_one ? Agreement::agree : compare_zero_sets(first, second, cut.box, workspace);
          cut.unproved = agreement == Agreement::seem_to_agree ? Unproved::contact : cut.unproved;
          if (agreement == Agreement::unsure)
            return may_hide_feature(first, cut.box, workspace) ? &first : &second;
          if (agreement != Agreement::differ)
            {
              const auto [kept, gone] = std::minmax({first.twin, second.twin});
              const OpenBranch &leader = cut.members[kept];
              for (unsigned int k = gone; k < cut.n_members; ++k)
                if (OpenBranch &member = cut.members[k]; member.twin == gone)
                  {
                    member.twin = kept;
                    member.opposes_twin = (leader.enclosure.gradient[leader.axis].lo > 0) !=
                                          (member.enclosure.gradient[leader.axis].center() > 0);
                  }
              found = true;
            }
        }
    if (found)
      cut.tabulate();
    return nullptr;
  }

  Verdict
  Classifier::split_along(unsigned int axis) const
  {
    // A simplex is always split across its longest edge.
    axis = cut.simplex != nullptr ? longest_axis(cut.box, cut.cell->axes, unit_box(n_axes)) : axis;
    if (!can_split(cut.box[axis]))
      return {BoxKind::unresolved, {}};
    return {BoxKind::unresolved, Seam{axis, split_position(cut.box[axis])}};
  }

  Verdict
  Classifier::split_evenly() const
  {
    Axes axes = 0;
    for (const Term &term : remaining)
      axes |= term.kind == Term::Kind::member ? term.branch->depends_on & cut.cell->axes : 0;
    return axes == 0 ? Verdict{BoxKind::unresolved, {}}
                     : split_along(cut.cell->longest_axis(cut.box, axes));
  }

  Verdict
  Classifier::split_for(const OpenBranch &member) const
  {
    const Enclosure &enclosure = member.enclosure;
    Verdict verdict = choose_split(member);
    if (member.branch->solid != nullptr)
      verdict.obstacle = Obstacle::crowding;
    else if (!member.branch->is_tame(enclosure))
      verdict.obstacle = Obstacle::switching;
    else if (!(magnitude(enclosure.gradient) < largest))
      verdict.obstacle = Obstacle::infinite_slope;
    else
      verdict.obstacle = member.cancels() && enclosure.value.width() < 64 * member.noise
                           ? Obstacle::rounding
                           : Obstacle::turning;
    return verdict;
  }

  Verdict
  Classifier::choose_split(const OpenBranch &member) const
  {
    if (const std::optional<Seam> seam =
          cut.simplex == nullptr ? member.branch->seam(inflated(cut.box, cut.reach)) : std::nullopt)
      return {BoxKind::unresolved, seam, true};
    const Cell &cell = *cut.cell;
    const Enclosure &enclosure = member.enclosure;
    const Axes axes = cell.axes & member.branch->depends_on;
    if (axes == 0 || (enclosure.is_continuous() && enclosure.value.width() <= 2 * member.noise))
      return {BoxKind::unresolved, {}};
    if (!member.branch->is_smooth && !member.branch->is_tame(enclosure))
      return split_along(cell.longest_axis(cut.box, axes));

    return split_along(axis_to_split(enclosure, cut.box, axes, cell.box));
  }
} // namespace isoquad::internal
