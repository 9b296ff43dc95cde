#include "topology/piece_tree.h"

#include "region/definedness.h"
#include "sources/balls/ball_pieces.h"

namespace isoquad::internal
{
  void
  PieceTree::build(const ShapeInCell &problem, const Shifts &shifts)
  {
    shape = problem.shape;
    cell = problem.box;
    is_collapsed = problem.is_simplex;
    probe.shifts = &shifts;
    probe.margin = margin_of(cell, problem.reach);
    probe.workspace.restart();
    check_domain(*shape, cell, problem.dim);
    maybe_undefined = shape->may_be_undefined &&
                      check_defined(*shape->whole, Cell(cell, problem.dim, shape->region[0]),
                                    problem.dim, "level set", probe.workspace);

    // Going deeper in stages keeps one singular point from taking the budget of all the rest.
    double affordable = 0x1p-4;
    ran_out = false;
    for (const double floor : {0x1p-7, 0x1p-10, 0x1p-20, 0x1p-34, 0x1p-44})
      {
        // Boxes smaller than a solid's drift all see the same facets, so they cannot part those
        // that touch.
        if (shape->touches_itself && floor < 0x1p-6 * shifts.share.magnitude())
          break;
        grow(floor);
        if (boxes_left == 0)
          {
            ran_out = true;
            grow(affordable);
            break;
          }
        if (!met_least_width)
          {
            least_width = 0x1p-44;
            break;
          }
        // Many open boxes line a sharp ridge of measured data, or an edge where a solid touches
        // itself, and smaller ones would only be more.
        if ((shape->is_noisy || shape->touches_itself) && floor < 0x1p-7 && unresolved.size() > 64)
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
    boxes_left = max_boxes;
    probe.workspace.work = 0;
    nodes.assign(1, {});
    patches.clear();
    links.clear();
    unresolved.clear();
    euler_characteristic = explore(cell, shape->region[0], 0, 0, nullptr);
  }

  std::optional<Seam>
  PieceTree::choose_split(const Box &box,
                          const Region &region,
                          const Finding &obstacle,
                          const unsigned int depth)
  {
    constexpr std::uint64_t work_per_nerve = 1500;
    for (const Term &term : region)
      if (const std::optional<Seam> seam =
            term.kind == Term::Kind::member ? term.branch->seam(box) : std::nullopt)
        {
          // A level set has only so many seams, so they are not held against the budget.
          boxes_left += boxes_left > 0
                          ? (shape->has_many_features ? boxes_per_rich_piece : boxes_per_piece)
                          : 0;
          probe.workspace.work = 0;
          return seam;
        }
    boxes_left = probe.workspace.work > work_per_nerve * max_boxes ? 0 : boxes_left;
    const Interval range = box[obstacle.axis];
    if (obstacle.kind == Finding::Kind::undecided || boxes_left == 0 || !can_split(range))
      return {};
    if (range.width() < least_width * cell[obstacle.axis].width())
      {
        met_least_width = true;
        return {};
      }
    --boxes_left;
    const double share =
      0.4 + 0.2 * std::fmod((1 + 3 * depth + obstacle.axis) * 0.7548776662466927, 1.);
    return Seam{obstacle.axis, range.lo + share * range.width()};
  }

  std::shared_ptr<const BoxPieces>
  PieceTree::prove_whole(const Region &region, const Box &box, std::optional<Seam> &seam)
  {
    if (std::shared_ptr<const BoxPieces> balls = BallPieces::prove(region, box, probe))
      return balls;
    const Branch *const branch = sole_branch(region);
    if (branch == nullptr || branch->voxels == nullptr)
      return Sheets::prove(region, box, is_collapsed, probe);
    if (!probe.shifts->of(*branch).is_zero() || !block.place(region[0], *branch, box, probe.margin))
      return nullptr;
    seam = block.seam(VoxelPieces::most_voxels);
    return !seam && block.fill(VoxelPieces::lift) ? std::make_shared<const VoxelPieces>(block)
                                                  : nullptr;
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

  /** Returns the Euler characteristic. It fills a node, or a survey, or neither. */
  int
  PieceTree::explore(const Box &box,
                     const Term &region,
                     const unsigned int depth,
                     const std::optional<std::size_t> node,
                     Survey *const found)
  {
    Region remaining, unfolded;
    probe.reduce(region, box, remaining);
    std::optional<Seam> seam;
    if (const std::shared_ptr<const BoxPieces> whole = prove_whole(remaining, box, seam))
      {
        add_patches(whole->patches, node, found);
        if (node)
          nodes[*node].whole = whole;
        return whole->euler_characteristic;
      }
    const std::optional<Finding> obstacle =
      seam ? Finding{Finding::Kind::needs_split}
           : nerve.prove(probe.unfold_whole(remaining, box, unfolded) ? unfolded : remaining, box,
                         cell);
    if (!obstacle)
      {
        may_pinch = may_pinch || nerve.may_pinch;
        for (std::size_t i = 0; i < nerve.links.size() && node; ++i)
          links.emplace_back(patches.size() + nerve.links[i].first,
                             patches.size() + nerve.links[i].second);
        add_patches(nerve.patches, node, found);
        return nerve.euler_characteristic;
      }
    seam = seam ? seam : choose_split(box, remaining, *obstacle, depth);
    if (!seam)
      {
        unresolved.push_back(box);
        // A tiny one is taken for a point of contact. It is outside, and joins no two pieces of the
        // inside.
        if (least_width <= (shape->touches_itself ? 0x1p-10 : 0x1p-20))
          remaining = {constant_term(false)};
        guess_patches(box, remaining[0], node, found);
        return 0;
      }

    std::array<std::optional<std::size_t>, 2> children;
    if (node)
      {
        children = {nodes.size(), nodes.size() + 1};
        nodes[*node] = {seam, {*children[0], *children[1]}};
        nodes.resize(nodes.size() + 2);
      }
    const std::array<Box, 2> parts = halves(box, seam->axis, seam->position);
    Box face = box;
    face[seam->axis] = exactly(seam->position);
    Survey between;
    int euler = -explore(face, remaining[0], depth + 1, {}, node ? &between : nullptr);
    for (unsigned int side = 0; side < 2; ++side)
      euler += explore(parts[side], remaining[0], depth + 1, children[side], found);
    for (const auto &[x, inside] : between.witnesses)
      if (const Link link = {patch_at(*children[0], x, inside, false),
                             patch_at(*children[1], x, inside, false)};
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
    // An outside that the samples of a face miss would leave a false hole, so large faces get more
    // samples of it. An inside that is as thin counts as a contact.
    const unsigned int n_batches =
      !node && longest_side(box) > 0x1p-5 * longest_side(cell) ? 32 : 1;
    std::vector<Patch> own;
    Batch batch;
    for (unsigned int round = 0, sides = 0; round < n_batches && !has(sides, 0); ++round)
      {
        for (batch.size = 0; batch.size < n_lanes; ++batch.size)
          batch.set_point(batch.size, sample_point(box, n_lanes * round + batch.size));
        const std::bitset<n_lanes> signs = inside_at(region, batch, probe.workspace);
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
    boxes_left = max_boxes / 8 + 1;
    probe.workspace.work = 0;
    found.euler_characteristic = explore(part, shape->region[0], 0, {}, &found);
    return found;
  }

  Survey
  PieceTree::survey_end(const Box &part)
  {
    Survey found = survey(part);
    const Axes pinned = free_axes(cell) & ~free_axes(part);
    if (!drifts() || pinned == 0)
      return found;
    const unsigned int axis = lowest(pinned);
    const std::size_t n_unresolved = unresolved.size();
    Box inset = part;
    inset[axis] = exactly(part[axis].lo + 0x1p-7 * (cell[axis].center() - part[axis].lo));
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
    Box patch{};
    for (unsigned int i = 0; i < n_axes; ++i)
      {
        const double depth = std::min(0x1p-40 * cell[i].width() + 4 * probe.margin[i],
                                      0.5 * cell[i].width()),
                     room = 0x1p-18 * cell[i].width();
        patch[i] = face[i].width() > 0
                     ? Interval{std::clamp(x[i] - room, cell[i].lo + depth, cell[i].hi - depth),
                                std::clamp(x[i] + room, cell[i].lo + depth, cell[i].hi - depth)}
                     : exactly(std::clamp(face[i].lo, cell[i].lo + depth, cell[i].hi - depth));
      }
    for (unsigned int index = 0; index < 8; ++index)
      if ((index & ~free_axes(patch)) == 0 &&
          is_inside_at(shape->region[0], corner(patch, index), probe.workspace) != inside)
        return false;
    return is_inside_at(shape->region[0], center(patch), probe.workspace) == inside;
  }

  void
  PieceTree::survey_rim()
  {
    if (!is_plain())
      Stratum(cell).for_each_part([this](const Stratum &part) { survey(part.box); });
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
          for (const auto &[branch, negated] : patches[index].literals)
            {
              const double value =
                branch->precise_value(x, probe.workspace) - probe.shifts->of(*branch).center();
              // Where the slope has no bound, the sign still counts.
              const double away =
                std::fmax(std::abs(value) /
                            std::max(norm(branch->sample(x, probe.workspace).gradient), smallest),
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
    // Unresolved boxes cut crumbs off a cusp. What is hardly larger than they are counts as one of
    // them.
    const auto size_of = [this](const Box &box) {
      const unsigned int axis = longest_axis(box, free_axes(cell), cell);
      return box[axis].width() / cell[axis].width();
    };
    double crumb = 0;
    for (const Box &box : unresolved)
      crumb = std::max(
        crumb, std::max(std::min(64 * size_of(box), 0x1p-8), std::min(4 * size_of(box), 0x1p-5)));
    std::vector<bool> is_piece(patches.size());
    for (std::size_t i = 0; i < patches.size(); ++i)
      is_piece[classes[i]] =
        is_piece[classes[i]] || unresolved.empty() || size_of(patches[i].box) > crumb;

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
    const Finding finding = Eliminator(probe).examine(literals, box, cell);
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
    return probe.workspace.has_guessed
             ? "The level set offers only point values, so a small feature may be missing."
             : shape->caveat;
  }
} // namespace isoquad::internal
