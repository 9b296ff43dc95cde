#include "shape/branch.h"

#include <isoquad/exceptions.h>

#include <atomic>
#include <bitset>

namespace isoquad::internal
{
  bool
  Branch::stays_clear(const Box &, const Box &reach, Workspace &workspace) const
  {
    const Interval value = range(reach, workspace);
    // Zero is outside, so a function that is zero in places and may be so everywhere is not inside.
    return value.lo >= 0 ||
           (value.hi <= 0 &&
            (value.hi < 0 || (is_smooth && range(box_at(center(reach)), workspace).hi < 0)));
  }

  bool
  Branch::find_roots(const RootSearch &search, Workspace &workspace) const
  {
    return std::all_of(search.first, search.last, [&](LineBatch &batch) {
      const bool converged = converge(batch, search, [&] {
        evaluate(batch.points, workspace);
        return std::pair(&batch.points.value, &batch.points.gradient[search.axis]);
      });
      if (search.with_gradients)
        evaluate(batch.points, workspace);
      return converged;
    });
  }

  Sample
  Branch::sample(const Vector &x, Workspace &workspace) const
  {
    workspace.batch.size = 1;
    workspace.batch.set_point(0, x);
    evaluate(workspace.batch, workspace);
    return workspace.batch.sample(0);
  }

  double
  Branch::tighten(Enclosure &enclosure, const Box &box, Workspace &workspace) const
  {
    if (!enclosure.is_continuous())
      return 0;
    const Interval at_center = range(box_at(center(box)), workspace);
    const Interval common =
      intersection(enclosure.value, mean_value_form(at_center, enclosure.gradient, box));
    // Only enclosures that rest on samples can disagree.
    if (common.lo <= common.hi)
      enclosure.value = common;
    return at_center.is_bounded() ? at_center.width() : 0;
  }

  void
  Workspace::restart()
  {
    constexpr std::size_t most_entries_kept = 4096;
    if (cache.size() > most_entries_kept)
      cache.clear();
    has_guessed = false;
    work = 0;
    ++task;
  }

  const Term *
  Workspace::unfolded(const std::string &key,
                      const std::uint64_t cost,
                      const std::function<std::shared_ptr<const Shape>()> &make)
  {
    auto entry = cache.find(key);
    if (entry == cache.end())
      entry = cache.emplace(key, Entry{make()}).first;
    if (entry->second.last_task != task)
      work += cost;
    entry->second.last_task = task;
    return entry->second.shape ? entry->second.shape->region.data() : nullptr;
  }

  std::uint64_t
  Workspace::new_identity()
  {
    static std::atomic<std::uint64_t> next{0};
    return ++next;
  }

  bool
  is_inside_at(const Term &region, const Vector &x, Workspace &workspace)
  {
    return truth_of<std::bitset<1>>(
             region,
             [&](const Branch &branch) { return branch.precise_value(x, workspace) < 0 ? 1U : 0U; })
      .any();
  }

  void
  check_domain(const Shape &shape, const Box &box, const unsigned int dim)
  {
    for (unsigned int i = 0; i < dim; ++i)
      if (const Interval domain = shape.domain[i]; box[i].lo < domain.lo - 2 * resolution(domain) ||
                                                   box[i].hi > domain.hi + 2 * resolution(domain))
        throw InputError(std::string("The level set is defined for ") + "xyz"[i] + " from " +
                         to_text(domain.lo) + " to " + to_text(domain.hi) + ", but is needed " +
                         (box[i].width() > 0 ? "from " + to_text(box[i].lo) + " to " : "at ") +
                         to_text(box[i].hi) + ".");
  }

  void
  throw_undefined(const std::string &what, const Vector &x, const unsigned int dim)
  {
    throw InputError("The " + what + " is undefined (NaN) at the point " + to_text(x, dim) +
                     ". Define it there, or keep the point out of the cell.");
  }
} // namespace isoquad::internal
