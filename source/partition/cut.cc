#include "partition/cut.h"

namespace isoquad::internal
{
  void
  Cut::copy_columns(const Cut &other)
  {
    const auto proof_of = [](auto &cut) {
      return std::tie(cut.box, cut.simplex, cut.reach, cut.margin, cut.table, cut.kinks,
                      cut.dividers, cut.active, cut.n_active, cut.creases, cut.has_materials,
                      cut.labels, cut.turns_far, cut.own, cut.all_columns, cut.breaks, cut.edges,
                      cut.unsettled_area, cut.unproved);
    };
    proof_of(*this) = proof_of(other);
    std::copy_n(other.members.begin(), table.size() + __builtin_popcount(kinks), members.begin());
  }

  void
  Cut::find_labels()
  {
    std::vector<Label> &values = table.values;
    const auto [least, most] = std::minmax_element(values.begin(), values.end());
    labels = {*least, *most};
    has_materials = std::any_of(values.begin(), values.end(), [this](const Label label) {
      return label != labels[0] && label != labels[1];
    });
    for (std::size_t i = 0; i < values.size() && !has_materials; ++i)
      values[i] = values[i] == labels[1] ? 1 : 0;
  }

  Signs
  Cut::find_tag_dividers() const
  {
    Signs surfaces = 0, found = 0;
    for (const SignTable::Entry &member : table.members)
      surfaces |= 1U << member.twin;
    if (!may_share_tags(*region, __builtin_popcount(surfaces)))
      return 0;
    for_each_member(surfaces, [&](const unsigned int i) {
      const auto is_boundary = [&](const Signs signs) {
        return table[signs] != table[signs ^ 1U << i];
      };
      const Signs others = surfaces & ~(1U << i);
      for_each_member(others, [&](const unsigned int j) {
        for (Signs signs = 0; signs < table.n_patterns() && !has(found, j); ++signs)
          if ((signs & ~(others ^ 1U << j)) == 0 && is_boundary(signs) &&
              is_boundary(signs | 1U << j) && tag_at(signs, i) != tag_at(signs | 1U << j, i))
            found |= 1U << j;
      });
    });
    return found;
  }

  void
  Cut::tabulate()
  {
    const unsigned int n_members = table.size();
    creases = kinks = dividers = 0;
    if (region->kind == Term::Kind::member)
      {
        table.values.resize(2);
        table.values[0] = region->negated ? 1 : 0;
        table.values[1] = region->negated ? 0 : 1;
        members[0].bounds = {!region->negated, region->negated};
        members[0].partners = 0;
        active = n_active = 1;
        return;
      }
    table.fill(*region);
    if (region->kind == Term::Kind::first)
      find_labels();
    active = n_active = 0;
    creases = (1U << n_members) - 1;
    // Members can cross unless all that they stand for are of one family.
    std::array<Signs, max_members> may_cross{};
    for (unsigned int i = 0; i < n_members; ++i)
      {
        const unsigned int twin = table.members[i].twin;
        creases &= members[i].surface->role != Role::boundary ? ~0U : ~(1U << twin);
        for (unsigned int j = 0; j < n_members; ++j)
          if (const unsigned int other = table.members[j].twin;
              other != twin && members[i].surface->may_cross(*members[j].surface))
            may_cross[twin] |= 1U << other;
      }
    for (unsigned int i = 0; i < n_members; ++i)
      {
        Member &member = members[i];
        member.bounds = {};
        member.partners = 0;
        const Signs candidates = may_cross[i];
        const auto step = [&](const Signs signs) { return table[signs | 1U << i] - table[signs]; };
        for (Signs signs = 0; signs < table.n_patterns(); ++signs)
          if (const int own = step(signs); own != 0)
            {
              member.bounds[own > 0 ? 0 : 1] = true;
              for_each_member(candidates & ~member.partners, [&](const unsigned int j) {
                const Signs beyond = signs ^ 1U << j;
                member.partners |=
                  table[beyond] != table[signs] || step(beyond) != own ? 1U << j : 0;
              });
            }
      }
    dividers = cell->is_face() ? 0 : find_tag_dividers();
    for (unsigned int i = 0; i < n_members; ++i)
      {
        Member &member = members[i];
        member.divides =
          has(dividers, i) || (member.surface->role == Role::divider && table.members[i].twin == i);
        dividers |= member.divides ? 1U << i : 0;
        active |= member.matters() ? 1U << i : 0;
        n_active += member.matters() ? 1 : 0;
      }
    for_each_member(dividers != 0 ? active : 0, [&](const unsigned int i) {
      for_each_member(has(dividers, i) ? active : dividers, [&](const unsigned int j) {
        members[i].partners |= members[i].surface->may_cross(*members[j].surface) ? 1U << j : 0;
      });
    });
  }

  bool
  Cut::has_edge_at(const Vector &x,
                   const unsigned int first,
                   const unsigned int second,
                   Workspace &workspace) const
  {
    // A third member's sign is trusted beyond this share of its range.
    constexpr double unsure_share = 0x1p-20;
    const Signs a = 1U << first, b = 1U << second;
    if (((a | b) & (kinks | dividers)) != 0)
      return true;
    Signs signs = 0, unsure = 0;
    for_each_member(active & ~(a | b), [&](const unsigned int i) {
      const double value = members[i].surface->sample(x, workspace).value;
      // The point may be off by far more than rounding where the two meet at a small angle.
      if (std::abs(value) > members[i].guard + unsure_share * members[i].enclosure.value.width())
        signs |= value < 0 ? 1U << i : 0;
      else
        unsure |= 1U << i;
    });
    for (Signs part = unsure;; part = (part - 1) & unsure)
      {
        if (table.depends_on(signs | part, a, b) && table.depends_on(signs | part, b, a))
          return true;
        if (part == 0)
          return false;
      }
  }

  bool
  Cut::hides_edge(const Box &part,
                  const unsigned int first,
                  const unsigned int second,
                  Workspace &workspace) const
  {
    if (n_active < 3 || (dividers | kinks) != 0)
      return false;
    Signs known = 0, negative = 0, matter = 0;
    for_each_member(without(without(active, first), second), [&](const unsigned int i) {
      const Interval value = members[i].surface->range(part, workspace);
      known |= value.mignitude() > members[i].guard ? 1U << i : 0;
      negative |= value.hi < 0 ? 1U << i : 0;
    });
    for (Signs signs = 0; signs < table.n_patterns() && known != 0; ++signs)
      if (((signs ^ negative) & known) == 0)
        for (const unsigned int i : {first, second})
          matter |= table[signs] != table[signs ^ 1U << i] ? 1U << i : 0;
    return known != 0 && matter != (1U << first | 1U << second);
  }

  bool
  Cut::is_one_graph() const
  {
    if (own != nullptr || n_active != 1 || n_columns() != 1)
      return false;
    EdgeSigns seen = 0;
    for (const Break &root : breaks)
      if ((std::exchange(seen, seen | root.flips) & root.flips) != 0)
        return false;
    return (columns<BoxColumn>().empty() ? columns<SimplexColumn>()[0].tangled
                                         : columns<BoxColumn>()[0].tangled) == 0;
  }

  bool
  Cut::has_sliver(const unsigned int first, const unsigned int second, const bool are_opposed) const
  {
    // A line across both meets one of two patterns between them, by their order.
    const Signs a = 1U << first, b = 1U << second;
    for (Signs others = 0; others < table.n_patterns() && ((a | b) & kinks) == 0; ++others)
      if (const Signs before = others | (are_opposed ? b : 0);
          (others & (a | b)) == 0 && table[before] == table[before ^ a ^ b] &&
          table[before ^ a] != table[before ^ b])
        return true;
    return false;
  }

  Sample
  Cut::shifted_sample(const unsigned int i,
                      const Vector &x,
                      const double shift,
                      Workspace &workspace) const
  {
    Sample f = members[i].surface->sample(x, workspace);
    f.value = members[i].surface->precise_value(x, workspace) +
              (shift == 0 ? 0 : shift * length_of(f.gradient));
    return f;
  }
} // namespace isoquad::internal
