#ifndef isoquad_partition_cut_h
#define isoquad_partition_cut_h

#include "partition/cell.h"

#include <bitset>

namespace isoquad::internal
{
  /** The most branches that may be undecided in an accepted box. */
  constexpr unsigned int max_members = 8;

  /** The signs of the members at a point: bit i is set where member i is negative. */
  using Signs = unsigned int;

  /** A Boolean function of Signs. */
  using TruthTable = std::bitset<1U << max_members>;

  /** A branch whose sign a box has not decided. */
  struct OpenBranch
  {
    const Branch *branch;
    Enclosure enclosure;
    /** The rounding error of a value. */
    double noise;
    /** Values under this need precise_value() to have a reliable sign. */
    double guard;
    /** The axis over which its zero set is the flattest graph. */
    unsigned int axis;
    /** Itself, or an earlier member with the same zero set. */
    unsigned int twin;
    bool opposes_twin;
    /** Whether the region can lie on its negative side, and on its positive side. */
    std::array<bool, 2> bounds;
    /** The members whose crossing with it makes an edge of the region. */
    unsigned int partners;

    bool
    matters() const
    {
      return bounds[0] || bounds[1];
    }
  };

  /** A box that is proved to hold simple pieces of boundary: the zero set of each member is a
   * graph. */
  struct Cut
  {
    /** Works out `inside`, and each member's `bounds` and `partners`, from the region and the
     * twins. */
    void
    tabulate();

    unsigned int
    index_of(const Branch &branch) const;

    /** The innermost tag of the part of the region that ends where member `i` changes sign. */
    Tag
    tag_at(Signs signs, unsigned int i) const;

    const Cell *cell;
    Box box;
    Reach reach;
    const Term *region;
    std::array<OpenBranch, max_members> members;
    unsigned int n_members;
    /** The number of members that matter. */
    unsigned int n_active;
    TruthTable inside;
    /** An axis along which each of them is monotone or constant. */
    unsigned int axis;
  };
} // namespace isoquad::internal

#endif
