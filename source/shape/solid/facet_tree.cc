#include "shape/solid/facet_tree.h"

namespace isoquad::internal
{
  namespace
  {
    /** A ray that passes within rounding of a side is given up for another. Only from a point that
     * is itself so near a side can all of them do that. */
    constexpr unsigned int most_rays = 12;

    const Vector &
    ray_direction(const unsigned int attempt, const unsigned int dim)
    {
      static const auto directions = [] {
        std::array<std::array<Vector, most_rays>, 2> all{};
        for (unsigned int own_dim = 2; own_dim <= 3; ++own_dim)
          for (unsigned int i = 0; i < most_rays; ++i)
            all[own_dim - 2][i] = normalized(sample_point(padded(Box{}, 1, own_dim), 3 * i + 1));
        return all;
      }();
      return directions[dim - 2][attempt];
    }
  } // namespace

  FacetTree::FacetTree(std::vector<Facet> all, const unsigned int dim, const double tolerance)
    : facets(std::move(all))
    , dim(dim)
    , tolerance(tolerance)
  {
    std::vector<Box> boxes(facets.size());
    std::transform(facets.begin(), facets.end(), boxes.begin(),
                   [&](const Facet &facet) { return padded(facet.box(), tolerance, dim); });
    reorder(facets, tree.build(boxes));
  }

  template <typename Visit>
  void
  FacetTree::cast(const Vector &x,
                  const Vector &direction,
                  const double &limit,
                  const Visit &visit) const
  {
    Vector pace{};
    for (unsigned int i = 0; i < dim; ++i)
      pace[i] = std::clamp(1 / direction[i], -largest, largest);
    const auto entry = [&](const Box &box) {
      Interval range = {0, largest};
      for (unsigned int i = 0; i < dim; ++i)
        {
          const double a = (box[i].lo - x[i]) * pace[i], b = (box[i].hi - x[i]) * pace[i];
          range = intersection(range, {std::min(a, b), std::max(a, b)});
        }
      return range.lo <= range.hi ? range.lo : infinity;
    };
    tree.search_nearest(entry, limit, [&](const std::uint32_t i) {
      if (-facets[i].height_of(x) / dot(facets[i].normal, direction) <= limit)
        if (const std::optional<Hit> hit = hit_by(facets[i], x, direction, dim, tolerance))
          visit(facets[i], *hit);
    });
  }

  void
  FacetTree::for_each_crossing(const Vector &x,
                               const std::function<void(const Facet &, bool)> &visit) const
  {
    std::vector<std::pair<const Facet *, bool>> crossings;
    bool is_clear = false;
    for (unsigned int attempt = 0; attempt < most_rays && !is_clear; ++attempt)
      {
        crossings.clear();
        is_clear = true;
        cast(x, ray_direction(attempt, dim), infinity, [&](const Facet &facet, const Hit &hit) {
          crossings.emplace_back(&facet, hit.leaves);
          is_clear = is_clear && hit.is_clear;
        });
      }
    for (const auto &[facet, leaves] : crossings)
      visit(*facet, leaves);
  }

  bool
  FacetTree::is_behind(const Vector &x) const
  {
    if (!overlap(box_at(x), bounds()))
      return false;
    const auto first_hit = [&](const Vector &direction, Hit first) {
      cast(x, direction, first.distance, [&](const Facet &, const Hit &hit) {
        first = hit.distance < first.distance ? hit : first;
      });
      return first;
    };

    // Questions come from one neighbourhood, and a short ray is much cheaper than a long one. It
    // goes beyond the last point, so that it does not end on a facet that this lies in. That point
    // may lie in a slit, if there are any.
    thread_local struct
    {
      std::uint64_t identity;
      Vector x;
      bool is_behind;
    } last{};

    Hit first = {infinity, false, false};
    if (const Vector way = difference(last.x, x);
        is_intact && last.identity == identity && norm(way) > 0x1p10 * tolerance)
      first = first_hit(normalized(way), {1.25 * norm(way), last.is_behind, true});
    for (unsigned int attempt = 0; attempt < most_rays && !first.is_clear; ++attempt)
      first = first_hit(ray_direction(attempt, dim), {infinity, false, true});
    last = {first.is_clear ? identity : 0, x, first.leaves};
    return first.leaves;
  }

  std::vector<std::pair<const Facet *, Hit>>
  FacetTree::hits_between(const Vector &a, const Vector &b) const
  {
    std::vector<std::pair<const Facet *, Hit>> hits;
    if (const double length = norm(difference(b, a)); length > 0)
      cast(a, normalized(difference(b, a)), length, [&](const Facet &facet, const Hit &hit) {
        if (hit.distance <= length)
          hits.emplace_back(&facet, Hit{hit.distance / length, hit.leaves, hit.is_clear});
      });
    std::sort(hits.begin(), hits.end(), [](const auto &first, const auto &second) {
      return first.second.distance < second.second.distance;
    });
    return hits;
  }

  std::pair<const Facet *, NearestPoint>
  FacetTree::nearest(const Vector &x) const
  {
    std::pair<const Facet *, NearestPoint> best = {facets.data(), nearest_point(facets[0], x, dim)};
    double least = norm(difference(best.second.x, x));
    tree.search_nearest(
      [&](const Box &box) {
        Vector gap{};
        for (unsigned int i = 0; i < dim; ++i)
          gap[i] = std::max({0., box[i].lo - x[i], x[i] - box[i].hi});
        return norm(gap);
      },
      least,
      [&](const std::uint32_t i) {
        if (const NearestPoint own = nearest_point(facets[i], x, dim);
            norm(difference(own.x, x)) < least)
          {
            least = norm(difference(own.x, x));
            best = {&facets[i], own};
          }
      });
    return best;
  }
} // namespace isoquad::internal
