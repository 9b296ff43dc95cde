#include "region/workspace.h"

#include <atomic>

namespace isoquad::internal
{
  std::uint64_t
  new_identity()
  {
    static std::atomic<std::uint64_t> next{0};
    return ++next;
  }

  void
  Workspace::restart()
  {
    constexpr std::size_t most_entries_kept = 4096;
    if (cache.size() > most_entries_kept)
      cache.clear();
    has_guessed = false;
    order = 0;
    work = 0;
    ++task;
  }

  const Term *
  Workspace::remember(const std::uint64_t cost,
                      const std::function<std::shared_ptr<const Shape>()> &make)
  {
    auto entry = cache.find(key);
    if (entry == cache.end())
      {
        // Making the region may need keys of its own.
        std::string own = key;
        entry = cache.emplace(std::move(own), Entry{make()}).first;
      }
    if (entry->second.last_task != task)
      work += cost;
    entry->second.last_task = task;
    return entry->second.shape ? entry->second.shape->region.data() : nullptr;
  }
} // namespace isoquad::internal
