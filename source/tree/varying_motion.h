#ifndef isoquad_tree_varying_motion_h
#define isoquad_tree_varying_motion_h

#include <isoquad/internal/symbol.h>

#include "region/motion.h"

namespace isoquad::internal
{
  using tracing::Symbol;

  /** A Motion whose numbers may depend on parameters and on time. */
  struct VaryingMotion
  {
    explicit VaryingMotion(const Motion &motion = {});

    bool
    is_constant() const;

    /** Throws an InputError if a demand on one of its numbers is not met. */
    Motion
    at(double time) const;

    /** One coordinate of the point that it takes to the graph's point. */
    NodeId
    preimage(Graph &graph, unsigned int axis) const;

    /** Calls `visit(number)` for each number of a motion, which may be constant. */
    template <typename Self, typename Visit>
    static void
    for_each_number(Self &motion, const Visit &visit)
    {
      for (auto *const list : {&motion.rotation[0], &motion.rotation[1], &motion.rotation[2],
                               &motion.factors, &motion.from, &motion.to})
        std::for_each(list->begin(), list->end(), visit);
      visit(motion.growth);
    }

    using Numbers = std::array<Symbol, n_axes>;

    std::array<Numbers, n_axes> rotation;
    Numbers factors, from, to;
    Symbol growth;
  };
} // namespace isoquad::internal

#endif
