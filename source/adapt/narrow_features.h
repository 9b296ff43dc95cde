#ifndef isoquad_adapt_narrow_features_h
#define isoquad_adapt_narrow_features_h

#include "adapt/leaf_rules.h"

namespace isoquad::internal
{

  /**
   * A low bump on a boundary does not keep a box from being proved, yet the points of its rule can
   * miss it. So can they a narrow peak of the integrand. This splits the boxes where such a feature
   * may matter to the result of their cell, a limited number of times.
   */
  void
  follow_narrow_features(LeafRules &rules);
} // namespace isoquad::internal

#endif
