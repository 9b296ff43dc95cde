#include "partition/cut.h"

namespace isoquad::internal
{
  namespace
  {
    /** The table of "member i is negative". */
    const TruthTable &
    variable(const unsigned int i)
    {
      static const std::array<TruthTable, max_members> tables = [] {
        std::array<TruthTable, max_members> result;
        for (unsigned int member = 0; member < max_members; ++member)
          for (Signs signs = 0; signs < result[member].size(); ++signs)
            result[member][signs] = has(signs, member);
        return result;
      }();
      return tables[i];
    }

    bool
    depends_on(const TruthTable &table, const unsigned int i)
    {
      return (table & variable(i)) != ((table & ~variable(i)) << (1U << i));
    }
  } // namespace

  unsigned int
  Cut::index_of(const Branch &branch) const
  {
    unsigned int i = 0;
    while (i < n_members && members[i].branch != &branch)
      ++i;
    return i;
  }

  void
  Cut::tabulate()
  {
    if (region->kind == Term::Kind::member)
      {
        inside = region->negated ? 1 : 2;
        members[0].bounds = {!region->negated, region->negated};
        members[0].partners = 0;
        n_active = 1;
        return;
      }
    inside = truth_of<TruthTable>(*region, [this](const Branch &branch) {
      const OpenBranch &member = members[index_of(branch)];
      return member.opposes_twin ? ~variable(member.twin) : variable(member.twin);
    });
    n_active = 0;
    for (unsigned int i = 0; i < n_members; ++i)
      {
        const TruthTable below = inside & variable(i), above = (inside & ~variable(i)) << (1U << i);
        const TruthTable only_below = below & ~above, only_above = above & ~below;
        OpenBranch &member = members[i];
        member.bounds = {only_below.any(), only_above.any()};
        member.partners = 0;
        for (unsigned int j = 0; j < n_members && member.matters(); ++j)
          if (member.branch->family != members[j].branch->family &&
              (depends_on(only_below, j) || depends_on(only_above, j)))
            member.partners |= 1U << j;
        n_active += member.matters() ? 1 : 0;
      }
  }

  Tag
  Cut::tag_at(const Signs signs, const unsigned int i) const
  {
    // Bit 0 of a truth value stands for the negative side of member i, and bit 1 for the other.
    using BothSides = std::bitset<2>;
    const auto changes = [&](const Term &term) {
      return truth_of<BothSides>(term, [&](const Branch &branch) {
               const OpenBranch &member = members[index_of(branch)];
               const BothSides negative = member.twin == i ? 1 : (has(signs, member.twin) ? 3 : 0);
               return member.opposes_twin ? ~negative : negative;
             }).count() == 1;
    };
    Tag tag = 0;
    for (const Term *term = region; term->kind != Term::Kind::member;)
      {
        tag = term->kind == Term::Kind::tagged ? term->tag : tag;
        const Term *const end = term->end();
        for (term = term->first_child(); term->end() != end && !changes(*term);)
          term = term->end();
      }
    return tag;
  }
} // namespace isoquad::internal
