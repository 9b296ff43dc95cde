#include "derivatives/edge_region.h"

#include "region/cell.h"

namespace isoquad::internal
{
  EdgeSide
  EdgeSide::at(const Vector &x, const Vector &tangent, Workspace &workspace) const
  {
    EdgeSide side = *this;
    side.normal = moved({}, outward_sign, normalized(surface->sample(x, workspace).gradient));
    side.inward = moved({}, inward_sign, normalized(cross(tangent, side.normal)));
    return side;
  }

  Look
  EdgeRegion::examine(OpenSurface &open) const
  {
    const Surface &surface = *open.surface;
    // Some enclosures end at the cell, so the slope accounts for the rest of the reach.
    open.enclosure = surface.is_smooth()
                       ? surface.enclose(box, *scratch)
                       : Enclosure{surface.range(question.box, *scratch), {}, may_kink};
    const double change = change_over(open.enclosure.gradient, {reach, reach, reach}),
                 tolerance = change < largest ? change : 0;
    // So far from zero, no rounding of the value can matter.
    constexpr double far_factor = 1e6;
    open.noise = !surface.is_smooth() || open.enclosure.value.mignitude() > far_factor * tolerance
                   ? 0
                   : surface.tighten(open.enclosure, box, *scratch);
    if (open.enclosure.value.mignitude() > tolerance + 4 * open.noise)
      return look_of_sign(open.enclosure.value);
    return surface.spans_kinks() ? Look::wants_sides_of_kinks : Look::open;
  }

  void
  EdgeRegion::reduce(const Term &whole,
                     const Box &new_box,
                     const unsigned int dim,
                     const double new_slack,
                     Workspace &new_workspace)
  {
    box = new_box;
    reach = 2 * new_slack;
    scratch = &new_workspace;
    question = {padded(box, reach, dim), Want::pieces, false};
    local.reduce(whole, question, *this, *scratch);
    if (local.has_kept)
      local.decide_kept(
        *this, [&](const Surface &surface) { return surface.range(question.box, *scratch); });
  }

  bool
  EdgeRegion::open_all()
  {
    if (local.has_kept)
      local.open_kept(question, *this, *scratch);
    surfaces.clear();
    if (!table.collect(local.region[0]))
      return false;
    for (const SignTable::Entry &member : table.members)
      surfaces.push_back(*local.find(*member.surface));
    return std::all_of(surfaces.begin(), surfaces.end(),
                       [](const OpenSurface &open) { return open.surface->is_smooth(); });
  }

  // Two surfaces are partners if, for some signs of the others, the region depends on both, or
  // one of them changes the tag of the other.
  std::vector<std::array<unsigned int, 2>>
  EdgeRegion::partners()
  {
    const Region &region = local.region;
    const unsigned int n = table.size();
    if (n < 2)
      return {};
    table.fill(region[0]);
    const bool has_tags = std::any_of(region.begin(), region.end(), [](const Term &term) {
      return term.kind == Term::Kind::tagged;
    });
    const auto tag_across = [&](const Signs signs, const Signs member) {
      return table.tag_between(region[0], signs, signs | member);
    };
    const auto meet = [&](const Signs signs, const Signs a, const Signs b) {
      const bool along_a = table.depends_on(signs, a, b), along_b = table.depends_on(signs, b, a);
      const Signs bounding = along_a ? a : b;
      return along_a == along_b ? along_a
                                : has_tags && tag_across(signs, bounding) !=
                                                tag_across(signs | (a ^ b ^ bounding), bounding);
    };
    std::vector<std::array<unsigned int, 2>> pairs;
    for (unsigned int j = 0; j < n; ++j)
      for (unsigned int i = 0; i < j; ++i)
        for (Signs signs = 0;
             signs < 1U << n && surfaces[i].surface->may_cross(*surfaces[j].surface); ++signs)
          if (!has(signs, i) && !has(signs, j) && meet(signs, 1U << i, 1U << j))
            {
              pairs.push_back({i, j});
              break;
            }
    return pairs;
  }

  std::vector<Wedge>
  EdgeRegion::wedges_at(const Vector &x,
                        const Vector &tangent,
                        const double slack,
                        Signs &through,
                        Workspace &workspace) const
  {
    // Each surface through the line leaves it in two rays, which part the plane across it into
    // sectors.
    struct Ray
    {
      double angle;
      unsigned int surface;
      Vector direction;
    };

    std::vector<Ray> rays;
    std::array<Vector, max_members> normals{};
    Signs fixed = 0;
    through = 0;
    for (unsigned int i = 0; i < surfaces.size(); ++i)
      {
        const Sample own = surfaces[i].surface->sample(x, workspace);
        normals[i] = normalized(own.gradient);
        if (std::abs(own.value) <= tolerance_of(surfaces[i], own.gradient, slack) &&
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
      return std::pair(a.angle, a.surface) < std::pair(b.angle, b.surface);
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
            return surfaces[ray.surface].surface->role == Role::boundary &&
                   norm(difference(ray.direction, rays[i].direction)) <= least_edge_angle;
          });
          sectors.emplace_back(signs, surface != rays.end() ? &*surface : &rays[i]);
        }

    std::vector<EdgeSide> sides;
    for (std::size_t i = 0; i < sectors.size(); ++i)
      {
        const Signs before = sectors[(i > 0 ? i : sectors.size()) - 1].first,
                    after = sectors[i].first;
        const auto is_negative = [&](const Surface &surface) {
          return std::bitset<2>((has(before, table.index_of(surface)) ? 1U : 0U) +
                                (has(after, table.index_of(surface)) ? 2U : 0U));
        };
        if (const auto holds = truth_of<std::bitset<2>>(local.region[0], is_negative);
            holds.count() == 1)
          {
            const Ray &ray = *sectors[i].second;
            const double inward_sign = holds[0] ? -1 : 1;
            const double outward_sign =
              dot(normals[ray.surface], cross(tangent, ray.direction)) * inward_sign < 0 ? 1 : -1;
            sides.push_back({moved({}, outward_sign, normals[ray.surface]), ray.direction,
                             tag_between(local.region[0], is_negative),
                             surfaces[ray.surface].surface, outward_sign, inward_sign});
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
