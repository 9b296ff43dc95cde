#ifndef isoquad_arithmetic_box_tree_h
#define isoquad_arithmetic_box_tree_h

#include "arithmetic/box.h"

#include <cstdint>
#include <vector>

namespace isoquad::internal
{
  /** A tree of bounding boxes, which finds the few of many items that are near a place. */
  class BoxTree
  {
  public:
    /** Takes the box of each item. Returns the order into which the caller must put the items. */
    std::vector<std::uint32_t>
    build(const std::vector<Box> &boxes);

    const Box &
    bounds() const
    {
      return nodes.empty() ? empty_box : nodes[0].box;
    }

    /** Calls `visit(first item, last item)` for each node, in the order of their numbers. */
    template <typename Visit>
    void
    for_each_node(const Visit &visit) const
    {
      for (std::size_t index = 0; index < nodes.size(); ++index)
        {
          std::size_t first = index;
          while (nodes[first].n_items == 0)
            ++first;
          const Node &last = nodes[nodes[index].n_items > 0 ? index : nodes[index].link - 1];
          visit(nodes[first].link, last.link + last.n_items);
        }
    }

    /** Calls `visit(item)` for the items under the boxes that `is_near` accepts, until it returns
     * false. Here and below, the function of a box may also take the number of its node. */
    template <typename IsNear, typename Visit>
    void
    search(const IsNear &is_near, const Visit &visit) const
    {
      for (std::size_t index = 0; index < nodes.size();)
        {
          const Node &node = nodes[index];
          if (!ask(is_near, index))
            {
              index = node.n_items > 0 ? index + 1 : node.link;
              continue;
            }
          for (std::uint32_t item = node.link; item < node.link + node.n_items; ++item)
            if (!visit(item))
              return;
          ++index;
        }
    }

    /** Calls `visit(item)` for the items under the boxes whose `distance` is below `limit`, the
     * nearer box first. The visitor may lower the limit. */
    template <typename Distance, typename Visit>
    void
    search_nearest(const Distance &distance, const double &limit, const Visit &visit) const
    {
      std::array<std::pair<double, std::uint32_t>, most_depth> open;
      open[0] = {nodes.empty() ? infinity : ask(distance, 0), 0};
      for (std::size_t n_open = nodes.empty() ? 0 : 1; n_open > 0;)
        if (const auto [own, index] = open[--n_open]; own < limit)
          {
            const Node &node = nodes[index];
            for (std::uint32_t item = node.link; item < node.link + node.n_items; ++item)
              visit(item);
            if (node.n_items > 0)
              continue;
            const std::uint32_t first = index + 1,
                                second = nodes[first].n_items > 0 ? first + 1 : nodes[first].link;
            const double a = ask(distance, first), b = ask(distance, second);
            open[n_open++] = a < b ? std::pair(b, second) : std::pair(a, first);
            open[n_open++] = a < b ? std::pair(a, first) : std::pair(b, second);
          }
    }

  private:
    template <typename Question>
    auto
    ask(const Question &question, const std::size_t node) const
    {
      if constexpr (std::is_invocable_v<Question, Box>)
        return question(nodes[node].box);
      else
        return question(nodes[node].box, node);
    }

    /** Each level halves the items. */
    static constexpr std::size_t most_depth = 40;

    /** A node of the tree. Its children follow it in memory. */
    struct Node
    {
      Box box;
      /** The first item of a leaf, or else the node after its subtree. */
      std::uint32_t link;
      std::uint32_t n_items;
    };

    struct Entry;

    void
    add(const std::vector<Box> &boxes,
        std::vector<Entry> &entries,
        std::uint32_t first,
        std::uint32_t last);

    std::vector<Node> nodes;
  };

  /** Puts the items into the order that BoxTree::build() gave. */
  template <typename Item>
  void
  reorder(std::vector<Item> &items, const std::vector<std::uint32_t> &order)
  {
    std::vector<Item> sorted;
    sorted.reserve(items.size());
    for (const std::uint32_t index : order)
      sorted.push_back(std::move(items[index]));
    items.swap(sorted);
  }
} // namespace isoquad::internal

#endif
