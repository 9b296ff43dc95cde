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
    data.faces |= other.data.faces;
    data.spans |= other.data.spans;
    data.box = hull(data.box, other.data.box);
    data.tags.insert(other.data.tags.begin(), other.data.tags.end());
    data.boundary_ids.insert(other.data.boundary_ids.begin(), other.data.boundary_ids.end());
  }

  namespace
  {
    std::vector<NodeClass>
    merged_classes(const std::vector<NodeClass> &classes, const std::vector<std::size_t> &numbers)
    {
      std::vector<NodeClass> joined(classes.size());
      for (std::size_t i = 0; i < numbers.size(); ++i)
        joined[numbers[i]].absorb(classes[i]);
      return joined;
    }

    /** For each class, the axes along which a loop through its links winds round. Only one class of
     * each connected set has them. */
    std::vector<Axes>
    windings(const std::size_t n_classes, const std::vector<PeriodicLink> &links)
    {
      std::multimap<std::size_t, PeriodicLink> links_at;
      for (const PeriodicLink &link : links)
        links_at.insert({{link.upper, link}, {link.lower, link}});
      // The copy of the box in which a walk from the first class has found each.
      std::map<std::size_t, std::array<long, n_axes>> copies;
      std::vector<Axes> axes(n_classes);
      for (const auto &[start, unused] : links_at)
        {
          std::vector<std::size_t> open;
          if (copies.try_emplace(start).second)
            open.push_back(start);
          while (!open.empty())
            {
              const std::size_t from = open.back();
              open.pop_back();
              for (auto [entry, end] = links_at.equal_range(from); entry != end; ++entry)
                {
                  const PeriodicLink &link = entry->second;
                  std::array<long, n_axes> copy = copies[from];
                  copy[link.axis] += link.upper == from ? 1 : -1;
                  const auto [known, is_new] =
                    copies.try_emplace(link.upper == from ? link.lower : link.upper, copy);
                  if (is_new)
                    open.push_back(known->first);
                  for (unsigned int i = 0; i < n_axes; ++i)
                    axes[start] |= known->second[i] != copy[i] ? 1U << i : 0;
                }
            }
        }
      return axes;
    }
  } // namespace

  std::vector<unsigned int>
  list_components(const std::vector<NodeClass> &classes,
                  const std::vector<PeriodicLink> &links,
                  const Axes periodic,
                  TopologyData &result)
  {
    std::vector<Link> pairs;
    pairs.reserve(links.size());
    for (const PeriodicLink &link : links)
      pairs.emplace_back(link.upper, link.lower);
    const std::vector<std::size_t> numbers = number_classes(classes.size(), pairs);
    std::vector<NodeClass> joined = merged_classes(classes, numbers);
    const std::vector<Axes> winds = windings(classes.size(), links);
    for (std::size_t i = 0; i < classes.size(); ++i)
      joined[numbers[i]].data.spans |= winds[i];

    std::map<NodeClass::Key, std::size_t> by_key;
    result.holes = 0;
    for (std::size_t i = 0; i < joined.size(); ++i)
      {
        if (joined[i].kinds == NodeClass::inside)
          by_key[joined[i].key] = i;
        result.holes += joined[i].kinds == NodeClass::outside && joined[i].data.spans == 0 ? 1 : 0;
      }
    result.components.clear();
    std::vector<unsigned int> of_joined(joined.size(), ~0U), components;
    for (const auto &[key, i] : by_key)
      {
        of_joined[i] = static_cast<unsigned int>(result.components.size());
        ComponentData &data = result.components.emplace_back(joined[i].data);
        for (unsigned int axis = 0; axis < n_axes; ++axis)
          data.spans |=
            !has(periodic, axis) && has(data.faces, 2 * axis) && has(data.faces, 2 * axis + 1)
              ? 1U << axis
              : 0;
      }
    components.reserve(numbers.size());
    for (const std::size_t number : numbers)
      components.push_back(of_joined[number]);
    return components;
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
        all.cut_links.insert(all.cut_links.end(), rank.cut_links.begin(), rank.cut_links.end());
        all.periodic_links.insert(all.periodic_links.end(), rank.periodic_links.begin(),
                                  rank.periodic_links.end());
        all.periodic |= rank.periodic;
        all.euler_characteristic += rank.euler_characteristic;
        all.may_pinch = all.may_pinch || rank.may_pinch;
        all.caveat = all.caveat.empty() ? rank.caveat : all.caveat;
      }
    const std::vector<std::size_t> numbers = number_classes(all.classes.size(), all.links);

    // The handles are those of the mesh with its periodic faces cut open.
    all.links.insert(all.links.end(), all.cut_links.begin(), all.cut_links.end());
    const std::vector<NodeClass> cut =
      merged_classes(all.classes, number_classes(all.classes.size(), all.links));
    TopologyData result;
    list_components(cut, {}, 0, result);
    // Each connected mesh has one exterior that is not enclosed.
    std::size_t n_exteriors = 0, n_meshes = 0;
    for (const NodeClass &node : cut)
      {
        n_exteriors += (node.kinds & NodeClass::exterior) != 0 ? 1 : 0;
        n_meshes += node.kinds == NodeClass::mesh ? 1 : 0;
      }
    result.unresolved = all.unresolved;
    result.conclude(dim, all.euler_characteristic,
                    result.holes + n_exteriors - std::min(n_exteriors, n_meshes), all.may_pinch,
                    all.caveat);

    for (PeriodicLink &link : all.periodic_links)
      link = {numbers[link.upper], numbers[link.lower], link.axis};
    const std::vector<unsigned int> of_joined = list_components(
      merged_classes(all.classes, numbers), all.periodic_links, all.periodic, result);
    components.clear();
    for (const std::size_t number : numbers)
      components.push_back(of_joined[number]);
    return result;
  }
} // namespace isoquad::internal
