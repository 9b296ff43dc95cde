#ifndef isoquad_partition_partition_h
#define isoquad_partition_partition_h

#include "partition/classifier.h"
#include "search/search.h"

#include <deque>

namespace isoquad::internal
{
  /** A box of the partition. */
  struct Leaf
  {
    Box box;
    /** If set, only this part of the box counts. */
    const Simplex *simplex;
    /** The region, without what the box has decided. */
    const Term *region;
    std::uint32_t cell;
    Verdict verdict;
    /** The setting of the classifier that gave it. */
    bool saves_boxes = false;
    /** The leaf's place among the kept proofs, if it has one. */
    std::optional<std::uint16_t> proof = std::nullopt;

    bool
    is_boundary() const
    {
      return verdict.kind == BoxKind::cut || verdict.kind == BoxKind::unresolved;
    }

    double
    volume() const
    {
      return simplex != nullptr ? measure(*simplex) : measure(box, free_axes(box));
    }

    /** Marks it, and any later parts of it, as wholly inside or outside. */
    void
    settle(bool inside);
  };

  /** How far unresolved boxes are followed once their share is harmless. */
  enum class Persistence
  {
    /** Not at all: the user has named the singular points. */
    none,
    /** While that is cheap: a tolerance decides the rest. */
    moderate,
    full
  };

  /** The subdivision of some cells, under one budget. */
  class Partition
  {
  public:
    /** Forgets all cells. The rule of a cut box, with about this many lines, counts against the
     * budget when the box is found. */
    void
    restart(std::size_t max_boxes, std::uint64_t lines_per_box, bool has_many_features = false);

    /** Each cell becomes a leaf. */
    void
    add(const Cell &cell);

    /** The first half takes the leaf's place, and the second is appended. A simplex is split across
     * its longest edge instead. */
    void
    split(std::size_t index, Seam seam);

    /** Splits a leaf at a seam of the level set. There are only so many, so this adds to the
     * budget. */
    void
    split_at_seam(std::size_t index, Seam seam);

    /** Splits through a point, along each axis where that lies strictly within the leaf. */
    void
    split_at(std::size_t index, const Vector &point);

    /** Splits an unresolved leaf where its verdict asks. */
    void
    split_as_advised(std::size_t index);

    /**
     * Splits unresolved leaves, largest first, until none is left, rounding stops progress, or the
     * budget is spent. It ends sooner where little is left and work grows without end, as at a
     * cusp: `harmless_share` of a cell may stay unresolved then.
     */
    void
    resolve(double harmless_share, Persistence persistence);

    /** The limit that the budget has met, if any. */
    Limit
    spent() const;

    /** Classifies a boundary leaf again unless its proof was kept, or was the last one. */
    const Cut &
    cut_of(std::size_t index);

    const Cell &
    cell_of(const Leaf &leaf) const
    {
      return cells[leaf.cell];
    }

    /** The volume of a leaf as a share of its cell's. */
    double
    share_of(const Leaf &leaf) const
    {
      return leaf.volume() / cell_of(leaf).volume();
    }

    /** Lets the level set use this much more work, for tasks whose size the caller chose. */
    void
    allow_work(const std::uint64_t steps)
    {
      search.budget.work += steps;
    }

    std::vector<Cell> cells;
    std::vector<Leaf> leaves;
    Workspace workspace;

  private:
    void
    classify(std::size_t index);

    /** Whether boxes round a few points are all still unresolved at a size far below what the
     * budget can reach. */
    bool
    is_hopeless();

    Classifier classifier;
    std::size_t last_classified = 0;
    /** Leaves point into these. They keep their memory from task to task. */
    std::deque<Region> regions;
    std::size_t n_regions = 0;
    std::deque<Simplex> simplices;
    /** The proofs of the first cut leaves. */
    std::deque<Cut> proofs;
    std::size_t n_proofs = 0;
    /** The unresolved leaves, by their share. */
    Search<std::size_t, std::pair<double, std::size_t>> search;
    /** What each cell and each seam adds to the budget. */
    std::size_t allowance = boxes_per_piece;
    /** The boxes that the caller gave, before those allowances. */
    std::size_t budget = 0;
    std::uint64_t rule_weight = 0;
  };
} // namespace isoquad::internal

#endif
