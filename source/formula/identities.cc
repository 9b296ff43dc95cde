#include "formula/identities.h"

#include "formula/expansion.h"

namespace isoquad::internal
{

  std::optional<int>
  sign_of_difference(const Graph &graph, const NodeId a, const NodeId b, const NodeId test)
  {
    Expander expand(graph);
    const Expansion first = expand(a), gap = combined(first, -1., expand(b));
    const std::optional<DoubleDouble> factor = ratio(expand.with_same_sign(gap), expand(test));
    return factor ? std::optional(factor->hi > 0 ? 1 : (factor->hi < 0 ? -1 : 0)) : std::nullopt;
  }

  std::optional<Relation>
  relation_of(const Graph &graph, const NodeId a, const NodeId b)
  {
    Expander expand(graph);
    const Expansion first = expand(a), second = expand(b);
    Expansion first_rest = first, second_rest = second;
    first_rest.erase(std::vector<NodeId>());
    second_rest.erase(std::vector<NodeId>());
    const std::optional<DoubleDouble> factor = ratio(first_rest, second_rest);
    if (!factor || factor->hi == 0)
      return {};
    const Expansion rest = combined(first, -*factor, second);
    return Relation{factor->hi, constant_part(rest).value.hi, rest.empty()};
  }

  bool
  agree_where_zero(const Graph &graph, const NodeId a, const NodeId b, const NodeId test)
  {
    Expander expand(graph);
    expand.restrict_to_zero(test);
    const Expansion first = expand(a);
    return combined(first, -1., expand(b)).empty();
  }
} // namespace isoquad::internal
