#ifndef isoquad_search_search_h
#define isoquad_search_search_h

#include "search/splitting.h"

#include <algorithm>
#include <cstdint>
#include <optional>
#include <tuple>
#include <vector>

namespace isoquad::internal
{
  /** Why a search stopped short. */
  enum class Limit
  {
    none,
    rounding,
    boxes,
    work
  };

  /** The elementary steps of a level set that each box of a budget may cost. */
  constexpr std::uint64_t work_per_box = 600;

  /** The boxes that each cell, and each split at a seam of the shape, adds to a budget: for most
   * shapes, and for scans and packs. */
  constexpr std::size_t boxes_per_piece = 4, boxes_per_rich_piece = 256;

  /** What a search may spend. Work counts elementary steps and not time, so results do not depend
   * on the machine. */
  struct Budget
  {
    Limit
    met_by(const std::size_t n_boxes, const std::uint64_t n_steps) const
    {
      return n_boxes >= boxes ? Limit::boxes : (n_steps > work ? Limit::work : Limit::none);
    }

    std::size_t boxes = std::numeric_limits<std::size_t>::max();
    std::uint64_t work = std::numeric_limits<std::uint64_t>::max();
  };

  /** The open parts of a search, with its budget. The part of the highest rank is taken first, and
   * among equals the oldest. */
  template <typename Part, typename Rank = std::size_t>
  class Search
  {
  public:
    explicit Search(const Budget &budget = {})
      : budget(budget)
    {
    }

    void
    add(Part part, const Rank &rank = {})
    {
      open.push_back({rank, n_added++, std::move(part)});
      std::push_heap(open.begin(), open.end());
    }

    /** Calls `examine(part)`, which may add further parts, while `goes_on()` holds. True if no part
     * is left. */
    template <typename Examine, typename GoesOn>
    bool
    run(const Examine &examine, const GoesOn &goes_on)
    {
      while (!open.empty() && goes_on())
        {
          std::pop_heap(open.begin(), open.end());
          Part part = std::move(open.back().part);
          open.pop_back();
          examine(part);
        }
      return open.empty();
    }

    /** Runs until no part is left. */
    template <typename Examine>
    void
    run(const Examine &examine)
    {
      run(examine, [] { return true; });
    }

    void
    clear()
    {
      open.clear();
    }

    std::size_t
    n_open() const
    {
      return open.size();
    }

    /** The one with the index 0 is next. The others are in no order. */
    const Part &
    open_part(const std::size_t index) const
    {
      return open[index].part;
    }

    Budget budget;
    std::size_t n_added = 0;

  private:
    struct Entry
    {
      bool
      operator<(const Entry &other) const
      {
        return std::tie(rank, other.age) < std::tie(other.rank, age);
      }

      Rank rank;
      std::size_t age;
      Part part;
    };

    std::vector<Entry> open;
  };

  /** A search that halves a box along its longest axis, level by level. */
  class BoxSearch : public Search<Box>
  {
  public:
    BoxSearch(const Box &box, const Budget &budget)
      : Search(budget)
      , proportions(box)
      , axes(free_axes(box))
    {
      add(box);
    }

    /** Where a part would be split, after this much work. Nothing if the budget, `least_share` or
     * rounding forbids it. */
    std::optional<Seam>
    seam_of(const Box &part, std::uint64_t work = 0) const;

    /** Adds the halves of a part. False if it has no seam. */
    bool
    split(const Box &part, std::uint64_t work = 0);

    /** Splits until `holds_on(part)` for every part. It gives up at the first that cannot be split,
     * and returns that. */
    template <typename HoldsOn>
    std::optional<Box>
    find_failure(const HoldsOn &holds_on)
    {
      std::optional<Box> failure;
      run(
        [&](const Box &part) {
          if (!holds_on(part) && !split(part))
            failure = part;
        },
        [&] { return !failure; });
      return failure;
    }

    /** Parts are kept about similar to this box, and no narrower than `least_share` of it. */
    Box proportions;
    double least_share = 0;
    /** The axes that are split, and where. */
    Axes axes;
    double share = split_share;
  };
} // namespace isoquad::internal

#endif
