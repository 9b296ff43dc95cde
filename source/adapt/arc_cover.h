#ifndef isoquad_adapt_arc_cover_h
#define isoquad_adapt_arc_cover_h

#include "adapt/leaf_rules.h"

namespace isoquad::internal
{
  /** The errors that the gap between an arc and the boundary causes. */
  struct ArcErrors
  {
    /** The paper's E2. */
    double volume;
    double surface;
  };

  ArcErrors
  arc_errors(const Arc &arc, double integrand_size);

  /**
   * The subdivision of the quadratic and linear methods, and of a fixed depth. A boundary box is
   * split in four until it holds one arc whose E2 is under its share of the tolerance. Boxes that
   * are very small and still hold more than an arc are left to the high-order method.
   */
  class ArcCover
  {
  public:
    explicit ArcCover(LeafRules &rules)
      : rules(rules)
    {
    }

    /** Covers the given leaf and all leaves from `first_new` on. */
    void
    cover(std::size_t leaf, std::size_t first_new);

    std::optional<double>
    acceptance_ratio() const;

    /** False if the budget ran out above the depth that was asked for. */
    bool reached_depth = true;

  private:
    bool
    needs_split(std::size_t leaf);
    bool
    classify_by_corners(std::size_t leaf);
    ArcSearch
    search(std::size_t leaf);
    void
    settle_around(std::size_t leaf, const Box &blind, bool inside);
    bool
    accept(std::size_t leaf, const Arc &arc, bool may_split);

    LeafRules &rules;
    std::size_t n_tests = 0;
    std::size_t n_accepted = 0;
  };
} // namespace isoquad::internal

#endif
