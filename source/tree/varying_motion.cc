#include "tree/varying_motion.h"

#include "formula/builtins.h"

namespace isoquad::internal
{
  VaryingMotion::VaryingMotion(const Motion &motion)
    : growth(motion.growth)
  {
    for (unsigned int i = 0; i < n_axes; ++i)
      {
        // For a shear this keeps preimage() right, which is all that formulas need.
        std::copy_n(motion.of_normals()[i].begin(), n_axes, rotation[i].begin());
        factors[i] = motion.factors[i];
        from[i] = motion.from[i];
        to[i] = motion.to[i];
      }
  }

  bool
  VaryingMotion::is_constant() const
  {
    bool result = true;
    for_each_number(*this, [&](const Symbol &number) { result = result && number.is_constant(); });
    return result;
  }

  Motion
  VaryingMotion::at(const double time) const
  {
    const auto value = [time](const Symbol &number) {
      if (!number.is_constant())
        check_demands(*number.formula(), time);
      return number.value_at(time);
    };
    const auto values = [&](const Numbers &list) {
      return Vector{value(list[0]), value(list[1]), value(list[2])};
    };
    Motion motion = {{values(rotation[0]), values(rotation[1]), values(rotation[2])},
                     values(factors),
                     values(from),
                     values(to),
                     value(growth)};
    motion.straighten();
    return motion;
  }

  NodeId
  VaryingMotion::preimage(Graph &graph, const unsigned int axis) const
  {
    // An entry that is zero for now takes its term away, so that aligned faces are seen to be.
    Arguments terms;
    for (unsigned int j = 0; j < n_axes; ++j)
      if (const Symbol &entry = rotation[j][axis]; !entry.is_constant() || entry.value_at(0) != 0)
        {
          const NodeId coordinate = graph.coordinate(j),
                       offset = graph.binary(Op::subtract, coordinate, to[j].node_in(graph));
          terms.push_back(graph.binary(Op::chain, offset, entry.node_in(graph)));
        }
    const NodeId sum = reduce(graph, Op::add, terms),
                 scaled = graph.binary(Op::divide, sum, factors[axis].node_in(graph));
    return graph.binary(Op::add, scaled, from[axis].node_in(graph));
  }
} // namespace isoquad::internal
