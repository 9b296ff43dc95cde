#include "partition/cut.h"

namespace isoquad::internal
{
  unsigned int
  Cut::index_of(const Branch &branch) const
  {
    unsigned int i = 0;
    while (i < n_members && members[i].branch != &branch)
      ++i;
    return i;
  }

  void
  Cut::copy_columns(const Cut &other)
  {
    const auto proof_of = [](auto &cut) {
      return std::tie(cut.box, cut.simplex, cut.reach, cut.n_members, cut.kinks, cut.dividers,
                      cut.active, cut.n_active, cut.creases, cut.inside, cut.has_materials,
                      cut.labels, cut.is_faceted, cut.has_voxels, cut.is_planar, cut.all_columns,
                      cut.breaks, cut.edges, cut.unsettled_area, cut.unproved);
    };
    proof_of(*this) = proof_of(other);
    std::copy_n(other.members.begin(), n_members + __builtin_popcount(kinks), members.begin());
  }

  void
  Cut::tabulate_sides()
  {
    const bool is_labelled = region->kind == Term::Kind::first;
    // Each bit of a word stands for one pattern, so that one pass over the region serves 64.
    for (Signs first = 0; first < inside.size(); first += 64)
      {
        const auto is_negative = [&](const Branch &branch) {
          const OpenBranch &member = members[index_of(branch)];
          const std::uint64_t negative = member.twin < negative_patterns.size()
                                           ? negative_patterns[member.twin]
                                           : (has(first, member.twin) ? ~std::uint64_t{0} : 0);
          return member.opposes_twin ? ~negative : negative;
        };
        const auto n = static_cast<unsigned int>(std::min<std::size_t>(64, inside.size()));
        if (is_labelled)
          for_each_material<std::uint64_t>(
            *region, is_negative, [&](const Label label, const std::uint64_t word) {
              for (unsigned int i = 0; i < n; ++i)
                inside[first + i] = ((word >> i) & 1U) != 0 ? label : inside[first + i];
            });
        else
          for (std::uint64_t i = 0, word = truth_of<std::uint64_t>(*region, is_negative); i < n;
               ++i)
            inside[first + i] = (word >> i) & 1U;
      }
    if (!is_labelled)
      return;
    const auto [least, most] = std::minmax_element(inside.begin(), inside.end());
    labels = {*least, *most};
    has_materials = std::any_of(inside.begin(), inside.end(), [this](const Label label) {
      return label != labels[0] && label != labels[1];
    });
    for (std::size_t i = 0; i < inside.size() && !has_materials; ++i)
      inside[i] = inside[i] == labels[1] ? 1 : 0;
  }

  Signs
  Cut::find_tag_dividers() const
  {
    Signs surfaces = 0, found = 0;
    for (unsigned int i = 0; i < n_members; ++i)
      surfaces |= 1U << members[i].twin;
    if (!may_share_tags(*region, __builtin_popcount(surfaces)))
      return 0;
    for_each_member(surfaces, [&](const unsigned int i) {
      const auto is_boundary = [&](const Signs signs) {
        return inside[signs] != inside[signs ^ 1U << i];
      };
      const Signs others = surfaces & ~(1U << i);
      for_each_member(others, [&](const unsigned int j) {
        for (Signs signs = 0; signs < inside.size() && !has(found, j); ++signs)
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
    inside.resize(std::size_t{1} << n_members);
    creases = kinks = dividers = 0;
    if (region->kind == Term::Kind::member)
      {
        inside[0] = region->negated ? 1 : 0;
        inside[1] = region->negated ? 0 : 1;
        members[0].bounds = {!region->negated, region->negated};
        members[0].partners = 0;
        active = n_active = 1;
        return;
      }
    tabulate_sides();
    active = n_active = 0;
    creases = (1U << n_members) - 1;
    // Members can cross unless all that they stand for are of one family.
    std::array<Signs, max_members> may_cross{};
    for (unsigned int i = 0; i < n_members; ++i)
      {
        creases &= members[i].branch->is_crease ? ~0U : ~(1U << members[i].twin);
        for (unsigned int j = 0; j < n_members; ++j)
          may_cross[members[i].twin] |= members[i].branch->family != members[j].branch->family &&
                                            members[i].twin != members[j].twin
                                          ? 1U << members[j].twin
                                          : 0;
      }
    for (unsigned int i = 0; i < n_members; ++i)
      {
        OpenBranch &member = members[i];
        member.bounds = {};
        member.partners = 0;
        const Signs candidates = may_cross[i];
        const auto step = [&](const Signs signs) {
          return inside[signs | 1U << i] - inside[signs];
        };
        for (Signs signs = 0; signs < inside.size(); ++signs)
          if (const int own = step(signs); own != 0)
            {
              member.bounds[own > 0 ? 0 : 1] = true;
              for_each_member(candidates & ~member.partners, [&](const unsigned int j) {
                const Signs beyond = signs ^ 1U << j;
                member.partners |=
                  inside[beyond] != inside[signs] || step(beyond) != own ? 1U << j : 0;
              });
            }
      }
    dividers = cell->is_face() ? 0 : find_tag_dividers();
    for (unsigned int i = 0; i < n_members; ++i)
      {
        OpenBranch &member = members[i];
        member.divides = has(dividers, i) || (member.branch->is_divider && member.twin == i);
        dividers |= member.divides ? 1U << i : 0;
        active |= member.matters() ? 1U << i : 0;
        n_active += member.matters() ? 1 : 0;
      }
    for_each_member(dividers != 0 ? active : 0, [&](const unsigned int i) {
      for_each_member(has(dividers, i) ? active : dividers, [&](const unsigned int j) {
        members[i].partners |= members[i].branch->family != members[j].branch->family ? 1U << j : 0;
      });
    });
  }

  Tag
  Cut::tag_at(const Signs signs, const unsigned int i) const
  {
    return tag_between(*region, [&](const Branch &branch) {
      const OpenBranch &member = members[index_of(branch)];
      const std::bitset<2> negative = member.twin == i ? 1 : (has(signs, member.twin) ? 3 : 0);
      return member.opposes_twin ? ~negative : negative;
    });
  }

  bool
  Cut::has_edge_at(const Vector &x,
                   const unsigned int first,
                   const unsigned int second,
                   Workspace &workspace) const
  {
    const Signs a = 1U << first, b = 1U << second;
    if (((a | b) & (kinks | dividers)) != 0)
      return true;
    Signs signs = 0, unsure = 0;
    for_each_member(active & ~(a | b), [&](const unsigned int i) {
      const double value = members[i].branch->sample(x, workspace).value;
      // The point may be off by far more than rounding where the two meet at a small angle.
      if (std::abs(value) > members[i].guard + 0x1p-20 * members[i].enclosure.value.width())
        signs |= value < 0 ? 1U << i : 0;
      else
        unsure |= 1U << i;
    });
    for (Signs part = unsure;; part = (part - 1) & unsure)
      {
        if (const Signs s = signs | part;
            (inside[s] != inside[s | a] || inside[s | b] != inside[s | a | b]) &&
            (inside[s] != inside[s | b] || inside[s | a] != inside[s | a | b]))
          return true;
        if (part == 0)
          return false;
      }
  }

  bool
  Cut::has_sliver(const unsigned int first, const unsigned int second, const bool are_opposed) const
  {
    // A line across both meets one of two patterns between them, by their order.
    const Signs a = 1U << first, b = 1U << second;
    for (Signs others = 0; others < inside.size() && ((a | b) & kinks) == 0; ++others)
      if (const Signs before = others | (are_opposed ? b : 0);
          (others & (a | b)) == 0 && inside[before] == inside[before ^ a ^ b] &&
          inside[before ^ a] != inside[before ^ b])
        return true;
    return false;
  }

  Sample
  Cut::shifted_sample(const unsigned int i,
                      const Vector &x,
                      const double shift,
                      Workspace &workspace) const
  {
    Sample f = members[i].branch->sample(x, workspace);
    f.value = members[i].branch->precise_value(x, workspace) +
              (shift == 0 ? 0 : shift * length_of(f.gradient));
    return f;
  }
} // namespace isoquad::internal
