#ifndef isoquad_adapt_estimate_h
#define isoquad_adapt_estimate_h

#include "adapt/leaf_rules.h"

namespace isoquad::internal
{
  /** The estimated error of one integral on one leaf. */
  struct ErrorShare
  {
    /** What refinement can remove. */
    double open = 0;
    /** What it cannot: rounding, and unresolved boxes too small to split. */
    double fixed = 0;
    /** Whether more points would help less than a split. */
    bool needs_split = false;
  };

  struct Estimate
  {
    /** The errors of the integral over the inside, and of the surface's measure. */
    std::array<ErrorShare, 2> shares;
    unsigned int split_axis = 0;
  };

  /** The order that a rule of this order is compared with, and raised to. */
  constexpr unsigned int
  next_order(const unsigned int order)
  {
    return order + 2 + order / 4;
  }

  /** Estimates a leaf's errors by comparing two orders, and by enclosures where samples may be
   * blind. */
  class Estimator
  {
  public:
    explicit Estimator(LeafRules &rules)
      : rules(rules)
    {
      rule.wanted.outside = false;
    }

    Estimate
    estimate(std::size_t leaf);

  private:
    double
    compare_orders(std::size_t leaf, Estimate &estimate);
    void
    add_level_set_error(const Cut &cut, double integrand_size, Estimate &estimate);
    void
    add_integrand_error(std::size_t index, double integrand_size, Estimate &estimate);
    double
    hidden_height(std::size_t leaf, const Arc &arc);

    LeafRules &rules;
    Rule rule;
  };
} // namespace isoquad::internal

#endif
