#include "topology/piece_tree.h"

#include "region/definedness.h"

namespace isoquad::internal
{

  void
  PieceTree::build(const ShapeInCell &problem, const Shifts &shifts)
  {

    shape = problem.shape;
    cell = problem.box;
    is_collapsed = problem.is_simplex;
    shifted.shifts = &shifts;
    shifted.margin = margin_of(cell, problem.reach);
    shifted.workspace.restart();
    check_domain(shape->domains, cell, problem.dim);
    maybe_undefined = shape->may_be_undefined &&
                      check_defined(*shape->whole, Cell(cell, problem.dim, shape->region[0]),
                                    problem.dim, "level set", shifted.workspace);

    // Going deeper in stages keeps one singular point from taking the budget of all the rest.
    // These are the least shares of the cell in each. The last is near rounding.
    constexpr std::array stages = {0x1p-7, 0x1p-10, 0x1p-20, 0x1p-34, 0x1p-44};
    // Boxes of this share always fit the budget.
    constexpr double coarsest = 0x1p-4;
    double affordable = coarsest;
    ran_out = false;
    for (const double floor : stages)
      {
        // Boxes smaller than a rigid part's shift all see the same facets, so they cannot part
        // those that touch.
        if (shape->touches_itself && floor < rigid_shift_share * shifts.share.magnitude())
          break;
        grow(floor);
        if (is_spent())
          {
            ran_out = true;
            grow(affordable);
            break;
          }
        if (!met_least_width)
          {
            least_width = stages.back();
            break;
          }
        // Many open boxes line a sharp ridge of measured data, or an edge where a solid touches
        // itself, and smaller ones would only be more.
        if ((shape->is_noisy || shape->touches_itself) && floor < stages[0] &&
            unresolved.size() > 64)
          break;
        affordable = floor;
      }
    number_pieces();
  }

  void
  PieceTree::grow(const double floor)
  {
    least_width = floor;
    met_least_width = may_pinch = false;

    nodes.assign(1, {});
    patches.clear();
    links.clear();
    unresolved.clear();
    euler_characteristic = explore(cell, max_boxes, 0, nullptr);
  }

  std::optional<Seam>
  PieceTree::choose_split(const Box &box,
                          const Region &region,
                          const Finding &obstacle,
                          const unsigned int depth)
  {
    for (const Term &term : region)
      if (const std::optional<Seam> seam =
            term.kind == Term::Kind::member
              ? term.surface->ask({box, Want::seam}, shifted.workspace).seam
              : std::nullopt)
        {
          // A level set has only so many seams, so they are not held against the budget.
          search.budget.boxes +=
            is_spent() ? 0 : (shape->has_many_features ? boxes_per_rich_piece : boxes_per_piece);
          shifted.workspace.work = 0;
          return seam;
        }

    // Spent work ends all further splits, whatever seams follow.
    if (search.budget.met_by(n_splits, shifted.workspace.work) != Limit::none)
      search.budget.boxes = 0;
    const Interval range = box[obstacle.axis];
    if (obstacle.kind == Finding::Kind::undecided || is_spent() || !can_split(range))
      return {};
    if (range.width() < least_width * cell[obstacle.axis].width())
      {
        met_least_width = true;
        return {};
      }
    ++n_splits;
    const double share =
      0.4 + 0.2 * std::fmod((1 + 3 * depth + obstacle.axis) * 0.7548776662466927, 1.);
    return Seam{obstacle.axis, range.lo + share * range.width()};
  }

  void
  PieceTree::add_patches(const std::vector<Patch> &own,
                         const std::optional<std::size_t> node,
                         Survey *const found)
  {
    for (std::size_t i = 0; i < own.size() && found != nullptr; ++i)
      found->witnesses.emplace_back(own[i].witness, own[i].is_inside);
    if (!node)
      return;
    nodes[*node].range = {patches.size(), patches.size() + own.size()};
    patches.insert(patches.end(), own.begin(), own.end());
  }

  int
  PieceTree::examine(const Task &task)
  {
    // A rigid part that touches itself is followed no deeper than this share of the cell.
    constexpr double rigid_contact_share = 0x1p-10;
    // An unresolved box below this share of the cell is taken for a point.
    constexpr double contact_share = 0x1p-20;
    Region remaining = shifted.reduce((*task.region)[0], task.box);
    const auto first = std::find_if(remaining.begin(), remaining.end(),
                                    [](const Term &term) { return term.surface != nullptr; });
    OwnCut *const own = first != remaining.end() ? shifted.cut_of(*first->surface) : nullptr;
    auto [whole, seam] = own != nullptr
                           ? own->find_pieces(remaining[0], task.box, is_collapsed, shifted)
                           : OwnCut::Topology{};
    if (whole)
      {
        add_patches(whole->patches, task.node, task.found);
        if (task.node)
          nodes[*task.node].whole = whole;
        return whole->euler_characteristic;
      }

    const std::optional<Finding> obstacle =
      seam ? Finding{Finding::Kind::needs_split}
           : nerve.prove(shifted.open_own_cuts(), task.box, cell);
    if (!obstacle)
      {
        may_pinch = may_pinch || nerve.may_pinch;
        for (std::size_t i = 0; i < nerve.links.size() && task.node; ++i)
          links.emplace_back(patches.size() + nerve.links[i].first,
                             patches.size() + nerve.links[i].second);
        add_patches(nerve.patches, task.node, task.found);
        return nerve.euler_characteristic;
      }

    seam = seam ? seam : choose_split(task.box, remaining, *obstacle, task.depth);
    if (seam)
      split(task, *seam, std::move(remaining));
    else
      {
        unresolved.push_back(task.box);
        // A tiny one is taken for a point of contact. It is outside, and joins no two pieces of the
        // inside.
        const bool is_contact =
          least_width <= (shape->touches_itself ? rigid_contact_share : contact_share);
        guess_patches(task.box, is_contact ? *constant_region(false) : remaining[0], task.node,
                      task.found);
      }
    return 0;
  }

  void
  PieceTree::split(const Task &task, const Seam &seam, Region remaining)
  {
    const auto region = std::make_shared<const Region>(std::move(remaining));
    const std::size_t first_child = nodes.size();
    if (task.node)
      {
        nodes[*task.node] = {seam, {first_child, first_child + 1}};
        nodes.resize(first_child + 2);
      }
    for (const unsigned int side : {1, 0})
      search.add({halves(task.box, seam.axis, seam.position)[side], region, task.depth + 1,
                  task.node ? std::optional(first_child + side) : std::nullopt, task.found,
                  task.sign},
                 search.n_added);

    Box face = task.box;
    face[seam.axis] = exactly(seam.position);
    search.add({face,
                region,
                task.depth + 1,
                {},
                task.node ? &joints.emplace_back(*task.node, Survey{}).second : nullptr,
                -task.sign},
               search.n_added);
  }

  int
  PieceTree::explore(const Box &box,
                     const std::size_t most_splits,
                     const std::optional<std::size_t> node,
                     Survey *const found)
  {
    // A nerve costs more enclosures than the proof of a rule does.
    constexpr std::uint64_t work_per_nerve = 1500;
    search.clear();
    search.budget = {most_splits, work_per_nerve * max_boxes};
    n_splits = shifted.workspace.work = 0;
    joints.clear();

    int euler = 0;
    // The shape outlives the task.
    search.add({box, {std::shared_ptr<const Region>(), &shape->region}, 0, node, found, 1});
    search.run([&](const Task &task) { euler += task.sign * examine(task); });

    for (const auto &[parent, face] : joints)
      for (const auto &[x, inside] : face.witnesses)
        if (const Link link = {patch_at(nodes[parent].range[0], x, inside, false),
                               patch_at(nodes[parent].range[1], x, inside, false)};
            link.first != no_piece && link.second != no_piece)
          links.push_back(link);
    return euler;
  }

  void
  PieceTree::guess_patches(const Box &box,
                           const Term &region,
                           const std::optional<std::size_t> node,
                           Survey *const found)
  {
    // Below this share of the cell, one batch of samples is dense enough.
    constexpr double large_share = 0x1p-5;
    // An outside that the samples of a face miss would leave a false hole, so large faces get more
    // samples of it. An inside that is as thin counts as a contact.
    const unsigned int n_batches =
      !node && longest_side(box) > large_share * longest_side(cell) ? 32 : 1;
    std::vector<Patch> own;
    Batch batch;
    for (unsigned int round = 0, sides = 0; round < n_batches && !has(sides, 0); ++round)
      {
        for (batch.size = 0; batch.size < n_lanes; ++batch.size)
          batch.set_point(batch.size, sample_point(box, n_lanes * round + batch.size));
        const std::bitset<n_lanes> signs = inside_at(region, batch, shifted.workspace);
        for (unsigned int l = 0; l < n_lanes; sides |= signs[l++] ? 2U : 1U)
          if (!has(sides, signs[l] ? 1 : 0) && (round == 0 || !signs[l]))
            own.push_back({box, {}, batch.point(l), signs[l]});
      }
    add_patches(own, node, found);
  }

  Survey
  PieceTree::survey(const Box &part)
  {
    Survey found;
    found.euler_characteristic = explore(part, max_boxes / 8 + 1, {}, &found);
    return found;
  }

  Survey
  PieceTree::survey_end(const Box &part)
  {
    // This far from the face, a solid that the shifts have moved off it is met again.
    constexpr double inset_share = 0x1p-7;
    Survey found = survey(part);
    const Axes pinned = free_axes(cell) & ~free_axes(part);
    if (!shifts_rigid_part() || pinned == 0)
      return found;
    const unsigned int axis = lowest(pinned);
    const std::size_t n_unresolved = unresolved.size();
    Box inset = part;
    inset[axis] = exactly(part[axis].lo + inset_share * (cell[axis].center() - part[axis].lo));
    for (auto [x, inside] : survey(inset).witnesses)
      {
        x[axis] = part[axis].lo;
        if (holds_at_end(x, part, inside))
          found.witnesses.emplace_back(x, inside);
      }
    unresolved.resize(n_unresolved);
    return found;
  }

  bool
  PieceTree::holds_at_end(const Vector &x, const Box &face, const bool inside)
  {
    // The patch lies just beyond the rounding of the face.
    constexpr double depth_share = 0x1p-40;
    // A patch of this share of the cell is small enough to hold no feature that a proof has found.
    constexpr double patch_share = 0x1p-18;
    Box patch{};
    for (unsigned int i = 0; i < n_axes; ++i)
      {
        const double depth = std::min(depth_share * cell[i].width() + 4 * shifted.margin[i],
                                      0.5 * cell[i].width()),
                     room = patch_share * cell[i].width();
        patch[i] = face[i].width() > 0
                     ? Interval{std::clamp(x[i] - room, cell[i].lo + depth, cell[i].hi - depth),
                                std::clamp(x[i] + room, cell[i].lo + depth, cell[i].hi - depth)}
                     : exactly(std::clamp(face[i].lo, cell[i].lo + depth, cell[i].hi - depth));
      }
    for (unsigned int index = 0; index < 8; ++index)
      if ((index & ~free_axes(patch)) == 0 &&
          is_inside_at(shape->region[0], corner(patch, index), shifted.workspace) != inside)
        return false;
    return is_inside_at(shape->region[0], center(patch), shifted.workspace) == inside;
  }

  void
  PieceTree::survey_rim()
  {
    if (!is_uncut())
      for_each_rim_part(cell, [this](const Box &part) { survey(part); });
  }

  std::size_t
  PieceTree::patch_at(std::size_t node, const Vector &x, const bool inside, const bool or_nearby)
  {
    while (const std::optional<Seam> &seam = nodes[node].seam)
      {
        const unsigned int side = x[seam->axis] < seam->position ? 0 : 1;
        const bool turns_away =
          or_nearby && !nodes[nodes[node].range[side]].has_piece[inside ? 1 : 0];
        node = nodes[node].range[turns_away ? 1 - side : side];
      }
    if (const Node &leaf = nodes[node]; leaf.whole && leaf.whole->patches.size() > 1)
      if (const std::size_t index = leaf.range[0] + leaf.whole->patch_at(x, inside);
          !or_nearby || pieces[index] != no_piece)
        return index;

    // The patch whose worst literal holds by the widest margin, or fails by the narrowest.
    std::size_t best = no_piece;
    double best_distance = infinity;
    for (std::size_t index = nodes[node].range[0]; index < nodes[node].range[1]; ++index)
      if (patches[index].is_inside == inside && (!or_nearby || pieces[index] != no_piece))
        {
          double distance = -largest;
          for (const auto &[surface, negated] : patches[index].literals)
            {
              const double value = surface->precise_value(x, shifted.workspace) -
                                   shifted.shifts->of(*surface).center();
              // Where the slope has no bound, the sign still counts.
              const double away = std::fmax(
                std::abs(value) /
                  std::max(norm(surface->sample(x, shifted.workspace).gradient), smallest),
                smallest);
              distance = std::max(distance, (negated ? value > 0 : value < 0) ? -away : away);
            }
          if (best == no_piece || distance < best_distance)
            std::tie(best, best_distance) = std::pair(index, distance);
        }
    return best;
  }

  std::size_t
  PieceTree::piece_at(const Vector &x, const bool inside)
  {
    if (n_pieces(inside) < 2)
      return n_pieces(inside) == 0 ? no_piece : (inside ? 0 : n_pieces(true));
    return pieces[patch_at(0, x, inside, true)];
  }

  void
  PieceTree::number_pieces()
  {
    const std::vector<std::size_t> classes = number_classes(patches.size(), links);
    // Unresolved boxes cut fragments off a cusp. What is hardly larger than they are counts as one
    // of them.
    const auto size_of = [this](const Box &box) {
      const unsigned int axis = longest_axis(box, free_axes(cell), cell);
      return box[axis].width() / cell[axis].width();
    };
    // A cusp is thin, so what it sheds may be many times as long as a tiny box. Each factor has a
    // cap, as a share of the cell, that keeps real pieces safe.
    constexpr std::array<std::pair<double, double>, 2> factors_and_caps = {
      {{64, 0x1p-8}, {4, 0x1p-5}}};
    double longest_fragment = 0;
    for (const Box &box : unresolved)
      for (const auto &[factor, cap] : factors_and_caps)
        longest_fragment = std::max(longest_fragment, std::min(factor * size_of(box), cap));
    std::vector<bool> is_piece(patches.size());
    for (std::size_t i = 0; i < patches.size(); ++i)
      is_piece[classes[i]] =
        is_piece[classes[i]] || unresolved.empty() || size_of(patches[i].box) > longest_fragment;

    std::vector<std::size_t> numbers(patches.size(), no_piece);
    pieces.resize(patches.size());
    counts = {};
    for (const bool inside : {true, false})
      for (std::size_t i = 0; i < patches.size(); ++i)
        if (patches[i].is_inside == inside)
          {
            if (is_piece[classes[i]] && numbers[classes[i]] == no_piece)
              numbers[classes[i]] = (inside ? 0 : counts[1]) + counts[inside ? 1 : 0]++;
            pieces[i] = numbers[classes[i]];
          }
    for (auto node = nodes.rbegin(); node != nodes.rend(); ++node)
      for (unsigned int side = 0; side < 2; ++side)
        for (std::size_t i = node->range[0]; i < node->range[1] + (node->seam ? 1 : 0); ++i)
          node->has_piece[side] =
            node->has_piece[side] ||
            (node->seam ? nodes[i].has_piece[side]
                        : patches[i].is_inside == (side == 1) && pieces[i] != no_piece);
  }

  bool
  PieceTree::may_meet(const Conjunction &literals, const Box &box, const unsigned int depth)
  {
    const Finding finding = Eliminator(shifted).examine(literals, box, cell);
    if (finding.kind != Finding::Kind::needs_split || depth == 0)
      return finding.kind != Finding::Kind::empty;
    const std::array<Box, 2> parts = halves(box, finding.axis, split_position(box[finding.axis]));
    return may_meet(literals, parts[0], depth - 1) || may_meet(literals, parts[1], depth - 1);
  }

  std::vector<Box>
  PieceTree::bounding_boxes(const bool tight)
  {
    std::vector<Box> boxes(n_pieces(true), empty_box);
    for (const bool by_witness : {true, false})
      for (std::size_t index = 0; index < patches.size(); ++index)
        for (unsigned int i = 0; i < n_axes && pieces[index] < boxes.size(); ++i)
          {
            const Patch &patch = patches[index];
            Interval &known = boxes[pieces[index]][i];
            known =
              hull(known, by_witness ? exactly(patch.witness[i])
                                     : (tight && !patch.literals.empty() ? known : patch.box[i]));
            for (unsigned int side = 0; side < 2 && !by_witness; ++side)
              {
                // The patch reaches `near`, and nothing of it lies beyond `far`.
                const double end = end_of(patch.box[i], side);
                double near = end_of(known, side), far = end;
                const auto reaches = [&](const double position) {
                  return may_meet(patch.literals, halves(patch.box, i, position)[side], 10);
                };
                if (known.contains(end) || !reaches(near))
                  continue;
                for (unsigned int step = 0; step < 20; ++step)
                  {
                    const double middle = 0.5 * (near + far);
                    (reaches(middle) ? near : far) = middle;
                  }
                known = hull(known, exactly(far));
              }
          }
    return boxes;
  }

  std::string
  PieceTree::caveat() const
  {
    if (maybe_undefined)
      return "The level set could not be proved to be defined everywhere.";
    return shifted.workspace.has_guessed
             ? "The level set offers only point values, so a small feature may be missing."
             : shape->caveat;
  }
} // namespace isoquad::internal
