#include "partition/classifier.h"

#include "partition/coincidence.h"
#include "region/pruning.h"
#include "region/slopes.h"

#include <boost/container/static_vector.hpp>

namespace isoquad::internal
{

  namespace
  {
    /** A cut box is not certified if rounding in the level set can move the boundary by more than
     * this share of the cell. */
    constexpr double most_noise_share = 0x1p-20;

    /** The most kinks of members in an accepted box. A corner of a rounded box has three. */
    constexpr unsigned int most_kinks = 6;

    /** The work on a box grows as the square of its balls. So it is split if it has more than this
     * many whose unit normals differ by less than `widest_stack`, down to `thinnest_stack` of its
     * cell. */
    constexpr std::size_t most_stacked = 4;
    constexpr double widest_stack = 0.3, thinnest_stack = 0x1p-10;

    /** A polynomial that cancels is written about a nearer point once rounding makes up this share
     * of its range on a box. */
    constexpr double recentring_share = 0x1p-24;

    /** Finds the member's best axis, and tells whether its zero set is a tame graph over it. */
    bool
    is_graph(Member &member, const Cell &cell, const double variation)
    {
      const Slopes &slopes = member.enclosure.gradient;
      if (!member.surface->follows_gradient(member.enclosure) ||
          !turns_moderately(slopes, cell.axes, cell.box, variation))
        return false;
      member.axis = steepest_axis(slopes, cell.box);
      return true;
    }
  } // namespace

  Vector
  Classifier::flush_margin() const
  {
    // Flush surfaces that were computed in different ways agree to this share of a box.
    constexpr double flush_share = 0x1p-42;
    return moved(moved({}, 16, cut.margin), flush_share,
                 {cut.box[0].width(), cut.box[1].width(), cut.box[2].width()});
  }

  std::optional<bool>
  Classifier::is_negative(const Member &member, Workspace &workspace) const
  {
    // A boundary that is flatter against a face only grazes it.
    constexpr double least_crossing_slope = 0x1p-16;
    // A value this many times the grazing height shows that the boundary does not lie in the face.
    constexpr double clear_factor = 0x1p10;
    // A range that misses zero by less than this share of its width may belong to a flush surface.
    constexpr double touching_share = 0x1p-20;
    const Interval value = member.enclosure.value;
    // A boundary that only grazes a face, as a torus does the plane that it lies on, does not cut
    // it. One that crosses the face's rim at an angle lies on that rim, as it would on a cell's
    // face.
    const auto crosses_rim = [&] {
      const Slopes &slopes = member.enclosure.gradient;
      for (unsigned int i = 0; i < n_axes; ++i)
        if (has(cut.cell->axes, i) &&
            slopes[i].mignitude() > least_crossing_slope * magnitude(slopes))
          return true;
      return false;
    };
    if (const double graze = 2 * change_over(member.enclosure.gradient, across);
        graze > 0 && member.surface->is_smooth() &&
        std::abs(std::min(-value.lo, value.hi)) <= graze && member.enclosure.is_continuous() &&
        !crosses_rim() &&
        std::abs(member.surface->precise_value(sample_point(cut.box, 0), workspace)) >
          clear_factor * graze)
      return value.hi <= graze;
    if (value.lo < 0 && value.hi > 0)
      return {};
    // Two surfaces that are flush with a face must both stay or both go, in the boxes on either
    // side.
    if (const Slopes &slopes = member.enclosure.gradient;
        cut.cell->has_several_members() && !cut.cell->is_face() &&
        member.enclosure.is_continuous() &&
        value.mignitude() <
          std::min(touching_share * value.width(), change_over(slopes, flush_margin())) &&
        std::any_of(slopes.begin(), slopes.end(), std::mem_fn(&Interval::excludes_zero)))
      return {};
    // A box that a boundary only touches may own it, so it is decided only clear of that.
    const Surface &surface = *member.surface;
    const bool is_far = member.enclosure.is_continuous() &&
                        value.mignitude() > change_over(member.enclosure.gradient, cut.margin);
    if (is_far && surface.is_smooth())
      return value.lo < 0;
    // A surface that is not smooth may jump just beyond a face.
    const Box reach = inflated(cut.box, cut.reach);
    if (surface.stays_clear(cut.box, reach, workspace) ||
        (is_far && surface.spans_kinks() &&
         (surface.enclose(reach, workspace).defects & may_jump) == 0))
      return value.lo < 0;
    return {};
  }

  /** Fills in a new member. Returns whether it is negative instead, if the box decides that. */
  std::optional<bool>
  Classifier::examine(Member &member, Workspace &workspace) const
  {
    const Surface &surface = *member.surface;
    member.anchor = cut.simplex != nullptr ? centroid(*cut.simplex) : center(cut.box);
    member.enclosure =
      cut.simplex != nullptr
        ? surface.enclose_on_simplex(*cut.simplex, member.noise, member.at_anchor, workspace)
        : surface.enclose(cut.box, workspace);
    std::optional<bool> negative = is_negative(member, workspace);
    if (!negative && cut.simplex == nullptr)
      {
        const Interval before = member.enclosure.value;
        member.noise = surface.tighten(member.enclosure, cut.box, workspace);
        member.at_anchor = member.enclosure.value.center();
        if (member.enclosure.value.width() != before.width())
          negative = is_negative(member, workspace);
      }
    if (negative)
      return negative;
    member.guard = guard_of(member.noise, change_over(member.enclosure.gradient, cut.margin));
    member.steepest = magnitude(member.enclosure.gradient);
    member.per_root_error = 1 / root_error_of(magnitude(cut.box), cut.reach[0][0]);
    member.axis = member.partners = 0;
    member.bounds = {};
    member.divides = false;
    return {};
  }

  Look
  Classifier::Judge::examine(Member &member) const
  {
    if (const std::optional<bool> negative = classifier.examine(member, workspace))
      return *negative ? Look::negative : Look::positive;

    // A kink in a face is no defect of the box, yet the slopes beyond it may widen the enclosure.
    if (member.surface->spans_kinks() && (member.enclosure.defects & ~may_kink) == 0)
      return classifier.splits_kinks || (classifier.cut.cell->is_face() &&
                                         member.may_lie_flush(member.enclosure.value, member.guard))
               ? Look::wants_sides_of_kinks
               : Look::wants_sides_of_sharp_kinks;
    return member.surface->is_smooth() && member.cancels() &&
               member.noise > recentring_share * member.enclosure.value.width()
             ? Look::wants_less_cancellation
             : Look::open;
  }

  void
  Classifier::drop_labels()
  {
    if (local.region[0].kind != Term::Kind::first)
      return;
    const Term *const own = local.region[0].first_child(), *const next = own->end();
    const bool is_alone = next == local.region[0].end();
    if (!is_alone && !constant_value(*next->first_child()))
      return;
    cut.labels = {static_cast<Label>(is_alone ? 0 : next->tag), static_cast<Label>(own->tag)};
    local.replace([&](const Term &old) {
      local.region.assign(old.first_child()->first_child(), old.first_child()->end());
    });
    has_dropped_labels = true;
  }

  const Region &
  Classifier::with_labels()
  {
    const std::uint32_t size = local.region[0].size;
    relabelled = {{Term::Kind::first, false, size + 4},
                  {Term::Kind::labelled, false, size + 1, cut.labels[1]}};
    relabelled.insert(relabelled.end(), local.region.begin(), local.region.end());
    relabelled.insert(relabelled.end(),
                      {{Term::Kind::labelled, false, 2, cut.labels[0]}, constant_term(true)});
    return relabelled;
  }

  bool
  Classifier::collect_members()
  {
    const bool fits = cut.table.collect(local.region[0]);
    for (unsigned int i = 0; i < cut.table.size(); ++i)
      cut.members[i] = *local.find(*cut.table.members[i].surface);
    return fits;
  }

  /** False if there are too many. */
  bool
  Classifier::collect_kinks(Workspace &workspace)
  {
    unsigned int next = cut.table.size();
    for (unsigned int i = 0; i < cut.table.size(); ++i)
      if (Member &member = cut.members[i]; member.matters() && member.enclosure.defects != 0)
        {
          const Term *const dividers =
            member.surface->ask({inflated(cut.box, cut.reach), Want::dividers}, workspace).region;
          if (dividers == nullptr)
            return false;
          for (const Term *term = dividers; term != dividers->end(); ++term)
            if (Member kink{{term->surface, {}, 0}, {}, {}, {}, {}, {}, {}, {}, {}, {}};
                term->kind == Term::Kind::member && !term->negated && !examine(kink, workspace))
              {
                if (next == std::min(max_members, cut.table.size() + most_kinks))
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
    boost::container::static_vector<std::pair<const Surface *, bool>, max_members> flush;
    for (unsigned int i = 0; i < cut.table.size(); ++i)
      {
        const Member &member = cut.members[i];
        const Interval slope = member.enclosure.gradient[lowest(~cut.cell->axes)];
        const Agreement agreement =
          member.surface->is_smooth() && (flush.empty() || slope.excludes_zero())
            ? compare_with_face(member, cut.box, cut.reach, workspace)
            : Agreement::differ;
        if (agreement == Agreement::differ || agreement == Agreement::unsure)
          continue;
        cut.unproved = agreement == Agreement::agree ? cut.unproved : Unproved::contact;
        flush.emplace_back(member.surface, slope.lo > 0);
        if (!slope.excludes_zero())
          break;
      }
    if (flush.empty())
      return false;

    local.replace([&](const Term &old) {
      TermBuilder both_sides(local.region, {Term::Kind::all});
      for (const bool is_below : {false, true})
        {
          drop_decided(old, local.region, [&](const Surface &surface) {
            const auto found = std::find_if(flush.begin(), flush.end(),
                                            [&](const auto &own) { return own.first == &surface; });
            return found != flush.end() ? exactly(found->second == is_below ? -1 : 1) : whole_line;
          });
          if (!both_sides.child_done())
            break;
        }
      both_sides.finish();
    });
    return true;
  }

  Verdict
  Classifier::settled(const bool inside) const
  {
    return {inside ? BoxKind::inside : BoxKind::outside, {}, false, cut.unproved};
  }

  Verdict
  Classifier::cut_by(OwnCut &own, const bool has_both_sides)
  {
    cut.region = local.region.data();
    cut.clear_columns();
    cut.own = &own;
    Verdict verdict = {BoxKind::cut, {}};
    verdict.has_both_sides = has_both_sides;
    return verdict;
  }

  std::optional<Verdict>
  Classifier::try_own_cut(const Question &question, Workspace &workspace)
  {
    const Judge judge = {*this, workspace};
    if (sole_surface(local.region[0]) == nullptr)
      local.decide_kept(judge, [&](const Surface &surface) {
        return surface.range(inflated(cut.box, flush_margin()), workspace);
      });
    drop_labels();

    cut.region = local.region.data();
    if (const Surface *const surface = sole_surface(*cut.region);
        surface != nullptr && surface->has_own_cut() && cut.region->kind != Term::Kind::first)
      {
        OwnCut &own = *local.cut_of(*surface);
        const OwnCut::Judgement found = own.judge(cut, *surface, only_locates, workspace);
        if (found.seam)
          return Verdict{BoxKind::unresolved, found.seam, true};
        if (found.location)
          return found.location == Location::cut ? cut_by(own, found.has_both_sides)
                                                 : settled(found.location == Location::inside);
      }
    local.open_kept(question, judge, workspace);
    return {};
  }

  void
  Classifier::prune_members(Workspace &workspace)
  {
    prune(local.region, cut.box, cut.margin, [&](const Surface &surface, Interval &at_center) {
      at_center = surface.range(box_at(center(cut.box)), workspace);
      // The enclosure on a simplex does not reach to the center of its box.
      return cut.simplex == nullptr ? local.find(surface)->enclosure
                                    : surface.enclose(cut.box, workspace);
    });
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
    cut.table.members.clear();
    cut.n_active = cut.active = 0;
    cut.has_materials = has_dropped_labels = false;
    cut.labels = {0, 1};
    workspace.box_size = longest_side(box);

    for (unsigned int i = 0; i < n_axes; ++i)
      {
        cut.margin[i] = std::max(cut.reach[i][0], cut.reach[i][1]) + resolution(box[i]);
        across[i] = has(cell.axes, i) ? 0 : cut.margin[i];
      }
    const Question question = {inflated(box, cut.reach), Want::pieces, simplex == nullptr};
    const Judge judge = {*this, workspace};
    local.reduce(region, question, judge, workspace);
    if (local.has_kept)
      if (const std::optional<Verdict> verdict = try_own_cut(question, workspace))
        return verdict;
    drop_labels();
    if (local.open.size() >= members_before_pruning)
      prune_members(workspace);
    if (const std::optional<Verdict> verdict =
          local.region.size() > most_stacked + 1 ? split_stack() : std::nullopt)
      return verdict;
    if (local.region.size() > fewest_clipped_planes && local.region[0].kind != Term::Kind::first &&
        bundle.find(cut, local, workspace))
      return cut_by(bundle, false);
    do
      {
        if (const std::optional<bool> inside = constant_value(local.region[0]))
          return settled(*inside);
        if (!collect_members())
          return split_evenly();
      }
    while (cell.is_face() && remove_member_on_face(workspace));
    cut.region = local.region.data();
    if (cell.axes == 0)
      return settled(is_inside_at(local.region[0], corner(box, 0), workspace));
    return {};
  }

  /** Quadrics that share a Hessian and nearly coincide, as balls of a pack can, meet in nearly
   * parallel planes, so a split across those thins them out. */
  std::optional<Verdict>
  Classifier::split_stack() const
  {
    Box spread = empty_box;
    std::size_t n_stacked = 0;
    for (const Member &member : local.open)
      if (const Surface &real = member.surface->in_real_space();
          real.shares_hessian(local.open[0].surface->in_real_space()) &&
          (*real.hessian)[0][0] != 0 &&
          std::any_of(local.region.begin(), local.region.end(),
                      [&](const Term &term) { return term.surface == member.surface; }))
        {
          spread = hull(spread, box_at(normalized(center(member.enclosure.gradient))));
          ++n_stacked;
        }
    const unsigned int axis =
      main_axis({spread[0].width() * cut.box[0].width(), spread[1].width() * cut.box[1].width(),
                 spread[2].width() * cut.box[2].width()});
    return n_stacked > most_stacked && longest_side(spread) < widest_stack &&
               has(cut.cell->axes, axis) && cut.cell->relative_width(cut.box, axis) > thinnest_stack
             ? std::optional(split_along(axis))
             : std::nullopt;
  }

  Verdict
  Classifier::judge_members(Workspace &workspace)
  {
    const Cell &cell = *cut.cell;
    cut.tabulate();
    const double share = saves_boxes || cell.is_coarse ? cell.share_of_width(cut.box) : 1,
                 leniency = saves_boxes && share < tiny_width
                              ? most_leniency
                              : (cell.is_coarse && share <= small_box_share
                                   ? coarse_variation / most_variation
                                   : 1);
    const double variation =
      cut.n_active == 1 && cell.is_whole(cut.box) ? cell.variation : leniency * most_variation;
    // Rules take values on the faces too, where a surface that is not smooth may have a pole that
    // the box hides.
    for (unsigned int i = 0; i < cut.table.size(); ++i)
      if (Member &member = cut.members[i];
          member.matters() && !member.surface->is_smooth() &&
          (member.surface->enclose(inflated(cut.box, cut.reach), workspace).defects & may_jump) !=
            0)
        {
          member.enclosure.defects |= may_jump;
          return split_for(member, workspace);
        }
    // Twins can make a further member matter, for the tags.
    for (Signs checked = 0; (cut.active & ~checked) != 0;)
      {
        for (unsigned int i = 0; i < cut.table.size(); ++i)
          if (has(cut.active & ~checked, i) && !is_graph(cut.members[i], cell, variation))
            return split_for(cut.members[i], workspace);
        checked |= cut.active;
        // On a face, surfaces that only cross there are twins too. Those that are flush in space
        // come first, since they may cancel.
        for (const bool needs_flush : {true, false})
          if (cut.n_active > 1 && (cell.is_face() || !needs_flush))
            if (const Member *const doubtful = find_twins(needs_flush, workspace))
              return split_for(*doubtful, workspace);
      }
    if (cut.n_active == 0)
      return settled(cut.table[0] != 0);

    if (!collect_kinks(workspace))
      return split_evenly();

    cut.clear_columns();
    cut.turns_far = false;
    for_each_member(
      leniency > 1 && leniency < most_leniency ? cut.active : 0, [&](const unsigned int i) {
        cut.turns_far = cut.turns_far || !turns_moderately(cut.members[i].enclosure.gradient,
                                                           cell.axes, cell.box, cell_variation);
      });
    if (cut.simplex != nullptr && cut.n_active == 1 && cut.dividers == 0 &&
        cut.members[__builtin_ctz(cut.active)].is_flat())
      {
        slice.sliced = &cut;
        cut.own = &slice;
      }
    else if (!find_columns(cut, leniency, proof, workspace))
      return split_evenly();

    for_each_member(cut.active, [&](const unsigned int i) {
      const Member &member = cut.members[i];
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
  const Member *
  Classifier::find_twins(const bool needs_flush, Workspace &workspace)
  {
    // Flush surfaces have the same normal at the center of a box, to far less than this angle.
    constexpr double flush_angle = 0x1p-20;
    bool found = false;
    auto &entries = cut.table.members;
    for (unsigned int j = 1; j < cut.table.size(); ++j)
      for (unsigned int i = 0; i < j; ++i)
        {
          // Two pieces of a spline are never compared, but become twins through a third surface
          // that is flush with both.
          const Member &first = cut.members[i], &second = cut.members[j];
          const bool are_one = first.surface->shares_zero_set(*second.surface);
          if (entries[i].twin == entries[j].twin || !first.matters() || !second.matters() ||
              (!first.surface->may_cross(*second.surface) && !are_one) ||
              (needs_flush &&
               !(norm(cross(normalized(center(first.enclosure.gradient)),
                            normalized(center(second.enclosure.gradient)))) < flush_angle)))
            continue;
          const Agreement agreement =
            are_one ? Agreement::agree : compare_zero_sets(first, second, cut.box, workspace);
          cut.unproved = agreement == Agreement::seem_to_agree ? Unproved::contact : cut.unproved;
          if (agreement == Agreement::unsure)
            return may_hide_feature(first, cut.box, workspace) ? &first : &second;
          if (agreement != Agreement::differ)
            {
              const auto [kept, gone] = std::minmax({entries[i].twin, entries[j].twin});
              const Member &leader = cut.members[kept];
              for (unsigned int k = gone; k < entries.size(); ++k)
                if (entries[k].twin == gone)
                  {
                    entries[k].twin = kept;
                    entries[k].opposes_twin =
                      (leader.enclosure.gradient[leader.axis].lo > 0) !=
                      (cut.members[k].enclosure.gradient[leader.axis].center() > 0);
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
    for (const Term &term : local.region)
      axes |= term.kind == Term::Kind::member ? term.surface->depends_on & cut.cell->axes : 0;
    return axes == 0 ? Verdict{BoxKind::unresolved, {}}
                     : split_along(cut.cell->longest_axis(cut.box, axes));
  }

  Verdict
  Classifier::split_for(const Member &member, Workspace &workspace) const
  {
    const Enclosure &enclosure = member.enclosure;
    Verdict verdict = choose_split(member, workspace);
    // A continuous surface is only left without its pieces where they are too many.
    if (!member.surface->is_smooth() && !member.surface->spans_kinks() && enclosure.is_continuous())
      verdict.obstacle = Obstacle::crowding;
    else if (!member.surface->follows_gradient(enclosure))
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
  Classifier::choose_split(const Member &member, Workspace &workspace) const
  {
    if (const std::optional<Seam> seam =
          cut.simplex == nullptr
            ? member.surface->ask({inflated(cut.box, cut.reach), Want::seam}, workspace).seam
            : std::nullopt)
      return {BoxKind::unresolved, seam, true};
    const Cell &cell = *cut.cell;
    const Enclosure &enclosure = member.enclosure;
    const Axes axes = cell.axes & member.surface->depends_on;
    if (axes == 0 || (enclosure.is_continuous() && enclosure.value.width() <= 2 * member.noise))
      return {BoxKind::unresolved, {}};
    if (!member.surface->is_smooth() && !member.surface->follows_gradient(enclosure))
      return split_along(cell.longest_axis(cut.box, axes));

    // Halves that meet where a quadric's slope vanishes would both keep that place, so a box that
    // they would not resolve is cut into thirds instead.
    constexpr double most_skew = 0.25, third = 0.3437694101250946;
    const unsigned int axis = axis_to_split(enclosure, cut.box, axes, cell.box);
    const double least =
      enclosure.gradient[steepest_axis(enclosure.gradient, cell.box)].mignitude();
    Verdict verdict = split_along(axis);
    if (const Interval slope = enclosure.gradient[axis];
        verdict.split && cell.is_coarse && cut.simplex == nullptr &&
        member.surface->hessian != nullptr &&
        std::abs(slope.center()) < most_skew * slope.magnitude() &&
        slope.magnitude() > coarse_variation * least)
      verdict.split->position = cut.box[axis].lo + third * cut.box[axis].width();
    return verdict;
  }
} // namespace isoquad::internal
