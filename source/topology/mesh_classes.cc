#include "topology/mesh_classes.h"

#include <map>

namespace isoquad::internal
{
  void
  NodeClass::absorb(const NodeClass &other)
  {
    kinds |= other.kinds;
    key = std::min(key, other.key);
    data.volume += other.data.volume;
    data.box = hull(data.box, other.data.box);
    data.tags.insert(other.data.tags.begin(), other.data.tags.end());
    data.boundary_ids.insert(other.data.boundary_ids.begin(), other.data.boundary_ids.end());
  }

  TopologyData
  join_ranks(const std::vector<RankClasses> &ranks,
             const unsigned int dim,
             std::vector<unsigned int> &components)
  {
    RankClasses all;
    for (const RankClasses &rank : ranks)
      {
        all.classes.insert(all.classes.end(), rank.classes.begin(), rank.classes.end());
        all.links.insert(all.links.end(), rank.links.begin(), rank.links.end());
        all.unresolved.insert(all.unresolved.end(), rank.unresolved.begin(), rank.unresolved.end());
        all.euler_characteristic += rank.euler_characteristic;
        all.may_pinch = all.may_pinch || rank.may_pinch;
        all.caveat = all.caveat.empty() ? rank.caveat : all.caveat;
      }
    const std::vector<std::size_t> numbers = number_classes(all.classes.size(), all.links);
    std::vector<NodeClass> joined(all.classes.size());
    for (std::size_t i = 0; i < numbers.size(); ++i)
      joined[numbers[i]].absorb(all.classes[i]);

    TopologyData result;
    std::map<NodeClass::Key, std::size_t> by_key;
    // Each connected mesh has one exterior that is not enclosed.
    std::size_t n_exteriors = 0, n_meshes = 0;
    for (std::size_t i = 0; i < joined.size(); ++i)
      {
        if (joined[i].kinds == NodeClass::inside)
          by_key[joined[i].key] = i;
        result.holes += joined[i].kinds == NodeClass::outside ? 1 : 0;
        n_exteriors += (joined[i].kinds & NodeClass::exterior) != 0 ? 1 : 0;
        n_meshes += joined[i].kinds == NodeClass::mesh ? 1 : 0;
      }
    std::vector<unsigned int> of_joined(joined.size(), ~0U);
    for (const auto &[key, i] : by_key)
      {
        of_joined[i] = static_cast<unsigned int>(result.components.size());
        result.components.push_back(joined[i].data);
      }
    components.clear();
    for (const std::size_t number : numbers)
      components.push_back(of_joined[number]);
    result.unresolved = all.unresolved;
    result.conclude(dim, all.euler_characteristic,
                    result.holes + n_exteriors - std::min(n_exteriors, n_meshes), all.may_pinch,
                    all.caveat);
    return result;
  }
} // namespace isoquad::internal
