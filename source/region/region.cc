#include "region/region.h"

namespace isoquad::internal
{
  TermBuilder::TermBuilder(Region &region, const Term &head)
    : region(region)
    , head(region.size())
    , next_child(region.size() + 1)
  {
    region.push_back(head);
  }

  bool
  TermBuilder::child_done()
  {
    const std::optional<bool> value = constant_value(region[next_child]);
    // A material that fills the box keeps its label, and hides those after it.
    if (!value || (*value && region[head].kind == Term::Kind::labelled))
      {
        ++n_children;
        const bool fills = region[next_child].kind == Term::Kind::labelled &&
                           constant_value(region[next_child + 1]).has_value();
        // A union within a union is one long union, and so for intersections.
        if (const Term child = region[next_child];
            child.kind == region[head].kind && !child.negated &&
            (child.kind == Term::Kind::all || child.kind == Term::Kind::any) && child.size > 1)
          {
            region.erase(region.begin() + static_cast<std::ptrdiff_t>(next_child));
            ++n_children;
          }
        next_child = region.size();
        return !fills;
      }
    region.pop_back();
    Term &term = region[head];
    if (term.kind == Term::Kind::all || term.kind == Term::Kind::any)
      decided = *value == (term.kind == Term::Kind::any);
    else
      term.negated = term.negated != *value;
    return !decided;
  }

  void
  TermBuilder::finish()
  {
    const Term term = region[head];
    if (decided || n_children == 0)
      {
        region.resize(head);
        region.push_back(
          constant_term(((term.kind == Term::Kind::all) != decided) != term.negated));
      }
    else if (n_children == 1 && term.kind < Term::Kind::tagged)
      {
        region.erase(region.begin() + static_cast<std::ptrdiff_t>(head));
        region[head].negated = region[head].negated != term.negated;
      }
    else
      region[head].size = static_cast<std::uint32_t>(region.size() - head);
  }

  std::bitset<2>
  sides_held(const Term &region)
  {
    return truth_of<std::bitset<2>>(region, [](const Surface &) { return std::bitset<2>(1); });
  }

} // namespace isoquad::internal
