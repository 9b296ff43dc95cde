#ifndef isoquad_adapt_refinement_h
#define isoquad_adapt_refinement_h

#include "adapt/arc_cover.h"
#include "adapt/estimate.h"
#include "arithmetic/sum_tree.h"

#include <queue>

namespace isoquad::internal
{
  /** Refines the leaf with the largest estimated error, in order or in size, until the sums meet
   * the tolerances. */
  class Refinement
  {
  public:
    /** Estimates every leaf. */
    Refinement(LeafRules &rules, ArcCover &arcs);

    /** Returns what stopped it above a tolerance, if anything. */
    Limit
    run();

    /** The estimated error of the integral (0) or of the surface (1). */
    double
    error(const unsigned int which) const
    {
      const double sum = open[which].value() + fixed_error(which);
      return sum < no_bound ? sum : infinity;
    }

    /** A leaf on which the integrand has no bound, if one is left. */
    std::optional<std::size_t>
    unbounded_leaf() const;

  private:
    /** It stands for an infinite error, and can still be added up. */
    static constexpr double no_bound = 1e250;

    double
    fixed_error(const unsigned int which) const
    {
      return fixed[which].value() + (which == 1 ? stuck_surface : 0);
    }

    void
    record(std::size_t leaf);
    void
    count(std::size_t leaf);
    std::optional<unsigned int>
    worst_integral() const;
    void
    refine(std::size_t leaf, unsigned int which);
    bool
    split(std::size_t leaf);

    LeafRules &rules;
    ArcCover &arcs;
    Estimator estimator;
    std::array<double, 2> tolerances;
    std::vector<Estimate> estimates;
    /** The unresolved boxes that cannot be split, and the surface that they may hold together. */
    std::vector<Box> stuck;
    double stuck_surface = 0;
    std::array<SumTree, 2> open;
    std::array<SumTree, 2> fixed;
    /** The leaves, by the error that refining can remove. An entry whose error is no longer its
     * leaf's is skipped. */
    std::array<std::priority_queue<std::pair<double, std::size_t>>, 2> queues;
  };
} // namespace isoquad::internal

#endif
