#include "partition/partition.h"

namespace isoquad::internal
{
  namespace
  {

    /** The cut boxes whose proofs are kept for their rules, which bounds their memory. The others
     * are proved again. */
    constexpr std::size_t most_kept_proofs = 2048;

    /** A level set that is only sampled gets no more leaves than this, once the unresolved share is
     * harmless. */
    constexpr std::size_t most_sampled_leaves = 2000;

    /**
     * Tells a speck from a singular set once both are too small to matter. Around a speck or a node
     * the number of open boxes stays bounded, and along a cusp or a singular curve it does not.
     */
    class GrowthLimit
    {
    public:
      GrowthLimit(const double harmless_share, const Persistence persistence)
        : persistence(persistence)
        , threshold(persistence == Persistence::full ? std::min(harmless_share, speck_share)
                                                     : 0.1 * harmless_share)
      {
      }

      bool
      is_exhausted(const double open_share, const std::size_t n_open, const std::size_t n_leaves)
      {
        if (open_share <= threshold && most_open == 0)
          {
            const bool is_full = persistence == Persistence::full;
            most_open = is_full ? 2 * n_open + 1000 : n_open + n_open / 2 + 50;
            most_leaves = n_leaves + (is_full ? 200 : 20) * (n_open + 10);
          }
        return most_open != 0 &&
               (persistence == Persistence::none || n_open > most_open || n_leaves > most_leaves);
      }

    private:
      Persistence persistence;
      double threshold;
      std::size_t most_open = 0;
      std::size_t most_leaves = 0;
    };
  } // namespace

  void
  Leaf::settle(const bool inside)
  {

    verdict = {inside ? BoxKind::inside : BoxKind::outside,
               {},
               false,
               verdict.unproved,
               Obstacle::crowding,
               verdict.labels};
    region = constant_region(inside);
  }

  void
  Partition::restart(const std::size_t max_boxes,
                     const std::uint64_t lines_per_box,
                     const bool has_many_features)
  {
    allowance = has_many_features ? boxes_per_rich_piece : boxes_per_piece;
    rule_weight = lines_per_box;
    cells.clear();
    leaves.clear();
    workspace.restart();
    n_regions = n_proofs = 0;
    simplices.clear();
    budget = max_boxes;
    search.budget = {max_boxes, work_per_box * max_boxes};
  }

  void
  Partition::classify(const std::size_t index)
  {
    Leaf &leaf = leaves[index];
    leaf.proof.reset();
    const std::uint64_t work_before = workspace.work;
    classifier.saves_boxes = leaf.saves_boxes = leaves.size() > cells.size() + budget / 16;
    leaf.verdict =
      classifier.classify(cell_of(leaf), leaf.box, leaf.simplex, *leaf.region, workspace);
    if (const Cut &cut = classifier.last_cut(); leaf.verdict.kind == BoxKind::cut)
      {
        // A line of the rule costs a small share of what the proof of its column did.
        const std::uint64_t n_columns = std::max<std::size_t>(1, cut.n_columns());
        workspace.work +=
          n_columns * rule_weight *
          std::clamp<std::uint64_t>((workspace.work - work_before) / (64 * n_columns), 1, 30);
        if (cut.n_columns() > 0 && cut.n_columns() < 64 && n_proofs < most_kept_proofs)
          {
            (n_proofs < proofs.size() ? proofs[n_proofs] : proofs.emplace_back()).copy_columns(cut);
            leaf.proof = n_proofs++;
          }
      }
    last_classified = index;
    const Region &remaining = classifier.remaining_region();
    if (!leaf.is_boundary())
      leaf.settle(leaf.verdict.kind == BoxKind::inside);
    else if (!std::equal(remaining.begin(), remaining.end(), leaf.region, leaf.region->end()))
      {
        if (n_regions == regions.size())
          regions.emplace_back();
        regions[n_regions] = remaining;
        leaf.region = regions[n_regions++].data();
        // Charging for the copy bounds the memory that a region of very many terms can take.
        workspace.work += 50 * remaining.size();
      }
  }

  void
  Partition::add(const Cell &cell)
  {
    const std::uint64_t work_before = workspace.work;
    leaves.push_back(
      {cell.box, cell.simplex, cell.region, static_cast<std::uint32_t>(cells.size()), {}});
    cells.push_back(cell);
    classify(leaves.size() - 1);
    cells.back().snaps_inner_faces =
      cell.has_several_members() && leaves.back().verdict.kind == BoxKind::unresolved &&
      std::any_of(cell.region, cell.region->end(), [&](const Term &term) {
        return term.surface != nullptr &&
               term.surface->ask({cell.box, Want::seam}, workspace).seam.has_value();
      });
    search.budget.boxes += leaves.back().verdict.kind == BoxKind::unresolved ? allowance : 1;
    allow_work(workspace.work - work_before + (allowance - boxes_per_piece) * work_per_box);
  }

  void
  Partition::split(const std::size_t index, const Seam seam)
  {
    const Leaf whole = leaves[index];
    leaves.push_back(whole);
    for (const unsigned int side : {0, 1})
      {
        const std::size_t own = side == 0 ? index : leaves.size() - 1;
        Leaf &half = leaves[own];
        half.simplex = whole.simplex != nullptr
                         ? &simplices.emplace_back(halves(*whole.simplex, split_share)[side])
                         : nullptr;
        half.box = half.simplex != nullptr ? bounding_box(*half.simplex)
                                           : halves(whole.box, seam.axis, seam.position)[side];
        classify(own);
        // A region that was settled without a proof stays so.
        half.verdict.unproved =
          whole.is_boundary() ? half.verdict.unproved : whole.verdict.unproved;
      }
  }

  void
  Partition::split_at(const std::size_t index, const Vector &point)
  {
    const std::size_t first_new = leaves.size();
    const Box box = leaves[index].box;
    for (unsigned int axis = 0; axis < n_axes; ++axis)
      if (std::min(point[axis] - box[axis].lo, box[axis].hi - point[axis]) > resolution(box[axis]))
        {
          for (std::size_t part = first_new, end = leaves.size(); part < end; ++part)
            split(part, {axis, point[axis]});
          split(index, {axis, point[axis]});
        }
  }

  void
  Partition::split_at_seam(const std::size_t index, const Seam seam)
  {
    const std::uint64_t work_before = workspace.work;
    split(index, seam);
    search.budget.boxes += allowance;
    allow_work(boxes_per_piece * (workspace.work - work_before) +
               (allowance - boxes_per_piece) * 4 * work_per_box);
  }

  void
  Partition::split_as_advised(const std::size_t index)
  {
    const Verdict verdict = leaves[index].verdict;
    verdict.at_seam ? split_at_seam(index, verdict.split.value())
                    : split(index, verdict.split.value());
  }

  Limit
  Partition::spent() const
  {
    return search.budget.met_by(leaves.size(), workspace.work);
  }

  bool
  Partition::is_hopeless()
  {
    constexpr unsigned int n_probes = 8;
    const double most_splits = std::log2(4. * static_cast<double>(search.budget.boxes) /
                                         static_cast<double>(search.n_open()));
    last_classified = leaves.size() + search.budget.boxes;
    for (unsigned int probe = 0; probe < n_probes; ++probe)
      {
        const Leaf &leaf = leaves[search.open_part(probe * search.n_open() / n_probes)];
        const Vector x = sample_point(leaf.box, probe);
        Box box = leaf.box;
        for (unsigned int n_splits = 0; n_splits < most_splits; ++n_splits)
          {
            const Verdict verdict =
              classifier.classify(cell_of(leaf), box, nullptr, *leaf.region, workspace);
            if (!verdict.split || verdict.at_seam)
              return false;
            box = halves(
              box, verdict.split->axis,
              verdict.split->position)[x[verdict.split->axis] < verdict.split->position ? 0 : 1];
          }
      }
    return true;
  }

  void
  Partition::resolve(const double harmless_share, const Persistence persistence)
  {
    CompensatedSum open_share;
    search.clear();
    const auto enqueue = [&](const std::size_t index) {
      if (const Leaf &leaf = leaves[index]; leaf.verdict.split)
        {
          search.add(index, {share_of(leaf), index});
          open_share += share_of(leaf);
        }
    };
    for (std::size_t index = 0; index < leaves.size(); ++index)
      enqueue(index);

    const std::size_t first_look = cells.size() + std::max<std::size_t>(budget / 256, 256);
    GrowthLimit growth_limit(harmless_share, persistence);
    const auto goes_on = [&] {
      if (spent() == Limit::none && leaves.size() == first_look &&
          2 * search.n_open() > leaves.size() && 2 * open_share.value() > 1 && is_hopeless())
        search.budget.boxes = leaves.size();
      // Most of the budget is kept for tolerances once the rest could be left as it is, and
      // samples, which prove nothing, do not earn even the rest of it.
      return spent() == Limit::none &&
             !growth_limit.is_exhausted(open_share.value(), search.n_open(), leaves.size()) &&
             !(open_share.value() <= harmless_share &&
               (search.budget.boxes - leaves.size() < budget - budget / 5 ||
                (workspace.has_guessed && leaves.size() > most_sampled_leaves)));
    };
    search.run(
      [&](const std::size_t index) {
        open_share += -share_of(leaves[index]);
        split_as_advised(index);
        enqueue(index);
        enqueue(leaves.size() - 1);
      },
      goes_on);
  }

  const Cut &
  Partition::cut_of(const std::size_t index)
  {
    if (const Leaf &leaf = leaves[index]; leaf.proof)
      {
        Cut &cut = proofs[*leaf.proof];
        cut.cell = &cell_of(leaf);
        cut.region = leaf.region;
        workspace.box_size = longest_side(leaf.box);
        return cut;
      }
    if (index != last_classified || classifier.last_cut().cell != &cell_of(leaves[index]))
      {
        const Leaf &leaf = leaves[index];
        classifier.saves_boxes = leaf.saves_boxes;
        classifier.classify(cell_of(leaf), leaf.box, leaf.simplex, *leaf.region, workspace);
        last_classified = index;
      }
    return classifier.last_cut();
  }
} // namespace isoquad::internal
