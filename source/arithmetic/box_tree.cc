#include "arithmetic/box_tree.h"

#include <algorithm>

namespace isoquad::internal
{
  struct BoxTree::Entry
  {
    Vector middle;
    std::uint32_t item;
  };

  void
  BoxTree::add(const std::vector<Box> &boxes,
               std::vector<Entry> &entries,
               const std::uint32_t first,
               const std::uint32_t last)
  {
    constexpr std::uint32_t most_in_leaf = 4;
    const std::size_t index = nodes.size();
    nodes.push_back({empty_box, first, last - first});
    if (last - first <= most_in_leaf)
      {
        for (std::uint32_t i = first; i < last; ++i)
          nodes[index].box = hull(nodes[index].box, boxes[entries[i].item]);
        return;
      }
    Box spread = empty_box;
    for (std::uint32_t i = first; i < last; ++i)
      spread = hull(spread, box_at(entries[i].middle));
    const auto axis =
      std::max_element(spread.begin(), spread.end(),
                       [](const Interval a, const Interval b) { return a.width() < b.width(); }) -
      spread.begin();
    const std::uint32_t middle = first + (last - first) / 2;
    std::nth_element(
      entries.begin() + first, entries.begin() + middle, entries.begin() + last,
      [axis](const Entry &a, const Entry &b) { return a.middle[axis] < b.middle[axis]; });
    add(boxes, entries, first, middle);
    const std::size_t second = nodes.size();
    add(boxes, entries, middle, last);
    nodes[index] = {hull(nodes[index + 1].box, nodes[second].box),
                    static_cast<std::uint32_t>(nodes.size()), 0};
  }

  std::vector<std::uint32_t>
  BoxTree::build(const std::vector<Box> &boxes)
  {
    std::vector<Entry> entries(boxes.size());
    for (std::uint32_t item = 0; item < boxes.size(); ++item)
      entries[item] = {center(boxes[item]), item};
    nodes.clear();
    if (!boxes.empty())
      add(boxes, entries, 0, static_cast<std::uint32_t>(boxes.size()));
    std::vector<std::uint32_t> order(boxes.size());
    std::transform(entries.begin(), entries.end(), order.begin(),
                   [](const Entry &entry) { return entry.item; });
    return order;
  }
} // namespace isoquad::internal
