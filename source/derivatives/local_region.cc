#include "derivatives/local_region.h"

#include "region/cell.h"

namespace isoquad::internal
{
  EdgeSide
  EdgeSide::at(const Vector &x, const Vector &tangent, Workspace &workspace) const
  {
    EdgeSide side = *this;
    side.normal = moved({}, outward_sign, normalized(branch->sample(x, workspace).gradient));
    side.inward = moved({}, inward_sign, normalized(cross(tangent, side.normal)));
    return side;
  }

  unsigned int
  LocalRegion::number_of(const Branch &branch) const
  {
    return std::find_if(branches.begin(), branches.end(),
                        [&](const NearBranch &near) { return near.branch == &branch; }) -
           branches.begin();
  }

  bool
  LocalRegion::reduce(const Term &whole,
                      const Box &box,
                      const unsigned int dim,
                      const double slack,
                      const bool keeps_whole,
                      Workspace &workspace)
  {
    constexpr unsigned int deepest = 32;
    const Box reach = padded(box, 2 * slack, dim);
    std::vector<NearBranch> seen;
    std::function<void(const Branch &, unsigned int)> append = [&](const Branch &branch,
                                                                   const unsigned int depth) {
      NearBranch near = {&branch, {branch.range(reach, workspace), {}, may_kink}, 0};
      double tolerance = 0;
      if (branch.is_smooth)
        {
          // Some enclosures end at the cell, so the slope accounts for the rest of the reach.
          near.enclosure = branch.enclose(box, workspace);
          tolerance = change_over(near.enclosure.gradient, {2 * slack, 2 * slack, 2 * slack});
          tolerance = tolerance < largest ? tolerance : 0;
          if (!(near.enclosure.value.mignitude() > 1e6 * tolerance))
            near.noise = branch.tighten(near.enclosure, box, workspace);
        }
      if (near.enclosure.value.mignitude() > tolerance + 4 * near.noise)
        return region.push_back(constant_term(near.enclosure.value.hi < 0));
      if (!branch.is_smooth && depth < deepest &&
          !(keeps_whole && (branch.solid != nullptr || branch.has_continuous_gradient)))
        {
          const Term *parts = branch.unfold_across_seams(reach, workspace);
          parts = parts != nullptr ? parts : branch.unfold_kinks(reach, workspace);
          if (parts != nullptr)
            return rewrite(*parts, region, [&](const Branch &part) { append(part, depth + 1); });
        }
      seen.push_back(near);
      region.push_back(member_term(branch));
    };
    region.clear();
    rewrite(whole, region, [&](const Branch &branch) { append(branch, 0); });

    branches.clear();
    for (const Term &term : region)
      if (term.kind == Term::Kind::member && number_of(*term.branch) == branches.size())
        {
          if (branches.size() == max_members)
            return false;
          branches.push_back(*std::find_if(seen.begin(), seen.end(), [&](const NearBranch &near) {
            return near.branch == term.branch;
          }));
        }
    return std::all_of(branches.begin(), branches.end(),
                       [](const NearBranch &near) { return near.branch->is_smooth; });
  }

  // Two branches are partners if, for some signs of the others, the region depends on both, or
  // one of them changes the tag of the other.
  std::vector<std::array<unsigned int, 2>>
  LocalRegion::partners() const
  {
    const auto n = static_cast<unsigned int>(branches.size());
    std::bitset<std::size_t{1} << max_members> table;
    for (Signs first = 0; first < 1U << n; first += 64)
      {
        const auto word = truth_of<std::uint64_t>(region[0], [&](const Branch &branch) {
          const unsigned int i = number_of(branch);
          return i < negative_patterns.size() ? negative_patterns[i]
                                              : (has(first, i) ? ~std::uint64_t{0} : 0);
        });
        for (unsigned int bit = 0; bit < 64; ++bit)
          table[first + bit] = ((word >> bit) & 1U) != 0;
      }
    const bool has_tags = std::any_of(region.begin(), region.end(), [](const Term &term) {
      return term.kind == Term::Kind::tagged;
    });
    const auto tag_across = [&](const Signs signs, const Signs surface) {
      return tag_between(region[0], [&](const Branch &branch) {
        return std::bitset<2>(
          has(signs, number_of(branch)) ? 3 : (has(surface, number_of(branch)) ? 2 : 0));
      });
    };
    const auto meet = [&](const Signs signs, const Signs a, const Signs b) {
      const bool along_a =
                   table[signs] != table[signs | a] || table[signs | b] != table[signs | a | b],
                 along_b =
                   table[signs] != table[signs | b] || table[signs | a] != table[signs | a | b];
      const Signs surface = along_a ? a : b;
      return along_a == along_b ? along_a
                                : has_tags && tag_across(signs, surface) !=
                                                tag_across(signs | (a ^ b ^ surface), surface);
    };
    std::vector<std::array<unsigned int, 2>> pairs;
    for (unsigned int j = 0; j < n; ++j)
      for (unsigned int i = 0; i < j; ++i)
        for (Signs signs = 0;
             signs < 1U << n && branches[i].branch->family != branches[j].branch->family; ++signs)
          if (!has(signs, i) && !has(signs, j) && meet(signs, 1U << i, 1U << j))
            {
              pairs.push_back({i, j});
              break;
            }
    return pairs;
  }

  std::vector<Wedge>
  LocalRegion::wedges_at(const Vector &x,
                         const Vector &tangent,
                         const double slack,
                         Signs &through,
                         Workspace &workspace) const
  {
    // Each branch through the line leaves it in two rays, which part the plane across it into
    // sectors.
    struct Ray
    {
      double angle;
      unsigned int branch;
      Vector direction;
    };

    std::vector<Ray> rays;
    std::array<Vector, max_members> normals{};
    Signs fixed = 0;
    through = 0;
    for (unsigned int i = 0; i < branches.size(); ++i)
      {
        const Sample own = branches[i].branch->sample(x, workspace);
        normals[i] = normalized(own.gradient);
        if (std::abs(own.value) <= branches[i].tolerance(own.gradient, slack) &&
            std::abs(dot(normals[i], tangent)) < 0.5)
          {
            through |= 1U << i;
            for (const double sign : {1, -1})
              rays.push_back({0, i, moved({}, sign, normalized(cross(tangent, normals[i])))});
          }
        else
          fixed |= own.value < 0 ? 1U << i : 0;
      }
    if (rays.empty())
      return {};
    const Vector first = rays[0].direction, second = cross(tangent, first);
    for (Ray &ray : rays)
      ray.angle = std::atan2(dot(ray.direction, second), dot(ray.direction, first));
    std::sort(rays.begin(), rays.end(), [](const Ray &a, const Ray &b) {
      return std::pair(a.angle, a.branch) < std::pair(b.angle, b.branch);
    });

    // The signs in each sector, and the ray that it begins with. A divider yields to a surface.
    std::vector<std::pair<Signs, const Ray *>> sectors;
    for (std::size_t i = 0, n = rays.size(); i < n; ++i)
      if (const double end = i + 1 < n ? rays[i + 1].angle : rays[0].angle + 2 * pi;
          end - rays[i].angle > least_edge_angle)
        {
          const double angle = 0.5 * (rays[i].angle + end);
          const Vector direction =
            moved(moved({}, std::cos(angle), first), std::sin(angle), second);
          Signs signs = fixed;
          for_each_member(through, [&](const unsigned int j) {
            signs |= dot(normals[j], direction) < 0 ? 1U << j : 0;
          });
          const auto surface = std::find_if(rays.begin(), rays.end(), [&](const Ray &ray) {
            return !branches[ray.branch].branch->is_crease &&
                   norm(difference(ray.direction, rays[i].direction)) <= least_edge_angle;
          });
          sectors.emplace_back(signs, surface != rays.end() ? &*surface : &rays[i]);
        }

    std::vector<EdgeSide> sides;
    for (std::size_t i = 0; i < sectors.size(); ++i)
      {
        const Signs before = sectors[(i > 0 ? i : sectors.size()) - 1].first,
                    after = sectors[i].first;
        const auto is_negative = [&](const Branch &branch) {
          return std::bitset<2>((has(before, number_of(branch)) ? 1U : 0U) +
                                (has(after, number_of(branch)) ? 2U : 0U));
        };
        if (const auto holds = truth_of<std::bitset<2>>(region[0], is_negative); holds.count() == 1)
          {
            const Ray &ray = *sectors[i].second;
            const double inward_sign = holds[0] ? -1 : 1;
            const double outward_sign =
              dot(normals[ray.branch], cross(tangent, ray.direction)) * inward_sign < 0 ? 1 : -1;
            sides.push_back({moved({}, outward_sign, normals[ray.branch]), ray.direction,
                             tag_between(region[0], is_negative), branches[ray.branch].branch,
                             outward_sign, inward_sign});
          }
      }
    if (!sides.empty() && sides[0].inward_sign < 0)
      std::rotate(sides.begin(), sides.begin() + 1, sides.end());
    std::vector<Wedge> wedges;
    for (std::size_t i = 0; i + 1 < sides.size(); i += 2)
      wedges.push_back({sides[i], sides[i + 1]});
    return wedges;
  }
} // namespace isoquad::internal
