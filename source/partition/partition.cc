#include "partition/partition.h"

namespace isoquad::internal
{
  namespace
  {

    /**
     * Tells a speck from a singular set once both are too small to matter. Around a speck or a node
     * the number of open boxes stays bounded, and along a cusp or a singular curve it does not.
     */
    class Patience
    {
    public:
      Patience(const double harmless_share, const Persistence persistence)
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
    static const std::array<Term, 2> constants = {constant_term(false), constant_term(true)};
    verdict = {inside ? BoxKind::inside : BoxKind::outside,
               {},
               false,
               verdict.unproved,
               Obstacle::crowding,
               verdict.labels};
    region = &constants[inside ? 1 : 0];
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
    budget = box_limit = max_boxes;
    work_limit = work_per_box * max_boxes;
  }

  void
  Partition::classify(const std::size_t index)
  {
    Leaf &leaf = leaves[index];
    leaf.proof.reset();
    const std::uint64_t work_before = workspace.work;
    classifier.is_thrifty = leaf.is_thrifty = leaves.size() > cells.size() + budget / 16;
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
        return term.branch != nullptr && term.branch->seam(cell.box).has_value();
      });
    box_limit += leaves.back().verdict.kind == BoxKind::unresolved ? allowance : 1;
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
    box_limit += allowance;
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
    return leaves.size() >= box_limit ? Limit::boxes
                                      : (workspace.work > work_limit ? Limit::work : Limit::none);
  }

  bool
  Partition::is_hopeless()
  {
    constexpr unsigned int n_probes = 8;
    const double most_splits =
      std::log2(4. * static_cast<double>(box_limit) / static_cast<double>(queue.size()));
    last_classified = leaves.size() + box_limit;
    for (unsigned int probe = 0; probe < n_probes; ++probe)
      {
        const Leaf &leaf = leaves[queue[probe * queue.size() / n_probes].second];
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
    queue.clear();
    const auto enqueue = [&](const std::size_t index) {
      if (const Leaf &leaf = leaves[index]; leaf.verdict.split)
        {
          queue.emplace_back(share_of(leaf), index);
          open_share += queue.back().first;
          std::push_heap(queue.begin(), queue.end());
        }
    };
    for (std::size_t index = 0; index < leaves.size(); ++index)
      enqueue(index);

    const std::size_t first_look = cells.size() + std::max<std::size_t>(budget / 256, 256);
    for (Patience patience(harmless_share, persistence); !queue.empty() && spent() == Limit::none;)
      {
        if (leaves.size() == first_look && 2 * queue.size() > leaves.size() &&
            2 * open_share.value() > 1 && is_hopeless())
          {
            box_limit = leaves.size();
            break;
          }
        // Most of the budget is kept for tolerances once the rest could be left as it is, and
        // samples, which prove nothing, do not earn even the rest of it.
        if (patience.is_exhausted(open_share.value(), queue.size(), leaves.size()) ||
            (open_share.value() <= harmless_share &&
             (box_limit - leaves.size() < budget - budget / 5 ||
              (workspace.has_guessed && leaves.size() > 2000))))
          break;
        std::pop_heap(queue.begin(), queue.end());
        const auto [share, index] = queue.back();
        queue.pop_back();
        open_share += -share;
        split_as_advised(index);
        enqueue(index);
        enqueue(leaves.size() - 1);
      }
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
        classifier.is_thrifty = leaf.is_thrifty;
        classifier.classify(cell_of(leaf), leaf.box, leaf.simplex, *leaf.region, workspace);
        last_classified = index;
      }
    return classifier.last_cut();
  }
} // namespace isoquad::internal
