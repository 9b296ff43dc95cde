#include "sources/solid/facet_tree.h"

namespace isoquad::internal
{
  namespace
  {
    /** What a thread has last found out about the sides of intact trees. Its questions come from
     * one neighbourhood, so that saves most of the way of a ray, or all of it. */
    struct KnownSides
    {
      /** A box that lies on one side. */
      struct Place
      {
        std::uint64_t identity;
        Box box;
        bool is_behind;
      };

      /** The point that was asked about last, and the last boxes that no facet meets. */
      Place last;
      std::array<Place, 8> clear;
      std::size_t n_clear;
    };

    thread_local KnownSides known{};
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
    if (dim == 2)
      tree.for_each_node([this](const std::size_t first, const std::size_t last) {
        Strip &strip =
          strips.emplace_back(Strip{facets[(first + last) / 2].normal, {infinity, -infinity}});
        for (std::size_t i = first; i < last; ++i)
          for (const Vector &x : facets[i].corners)
            strip.heights = hull(strip.heights, exactly(dot(strip.normal, x)));
        strip.heights = strip.heights + Interval{-2, 2} * this->tolerance;
      });
  }

  bool
  FacetTree::meets_strip(const Box &box, const Strip &strip)
  {
    const Interval heights = box[0] * strip.normal[0] + box[1] * strip.normal[1];
    return heights.lo <= strip.heights.hi && strip.heights.lo <= heights.hi;
  }

  bool
  FacetTree::may_reach(const Arrow &path,
                       const double distance,
                       const Box &box,
                       const std::size_t node) const
  {
    const double slack = distance + rounding_of(bounding_box(std::array{path.from, path.to}));
    Interval range = {0, 1};
    if (!narrow_to(range, path.from, path.to, padded(box, slack), dim))
      return false;
    if (strips.empty())
      return true;
    const Strip &strip = strips[node];
    const double at_start = dot(strip.normal, path.from), at_end = dot(strip.normal, path.to),
                 top = strip.heights.hi + 2 * slack, bottom = strip.heights.lo - 2 * slack;
    return narrow_to(range, at_start - top, at_end - top) &&
           narrow_to(range, bottom - at_start, bottom - at_end);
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
    const auto entry = [&](const Box &box, const std::size_t node) {
      Interval range = {0, largest};
      if (!strips.empty())
        {
          const double slope = dot(strips[node].normal, direction);
          const Interval ends = (strips[node].heights - exactly(dot(strips[node].normal, x))) *
                                std::clamp(1 / slope, -0x1p60, 0x1p60);
          range = intersection(range, widened(ends.lo, ends.hi, 0x1p-20));
        }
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
  FacetTree::for_each_crossing(const Arrow &path,
                               const std::function<void(const Facet &, int)> &visit) const
  {
    const Box reach = bounding_box(std::array{path.from, path.to});
    tree.search(
      [&](const Box &box, const std::size_t node) {
        return overlap(box, reach) && may_reach(path, 0, box, node);
      },
      [&](const std::uint32_t i) {
        if (const int sign =
              overlap(facets[i].box(), reach) ? crossing_sign(path, facets[i].corners, dim) : 0;
            sign != 0)
          visit(facets[i], sign);
        return true;
      });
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

    // The ray goes beyond the last point, so that it does not end on a facet that this lies in.
    // That point may lie in a slit, if there are any.
    KnownSides::Place &last = known.last;
    // A ray to the last point has a reliable direction if that is so many tolerances away.
    constexpr double clear_tolerances = 0x1p10;
    Hit first = {infinity, false, false};
    if (const Vector way = difference(corner(last.box, 0), x);
        is_intact && last.identity == identity && norm(way) > clear_tolerances * tolerance)
      first = first_hit(normalized(way), {1.25 * norm(way), last.is_behind, true});
    if (!first.is_clear)
      first =
        first_hit(normalized(sample_point(padded(Box{}, 1, dim), 1)), {infinity, false, true});
    // A ray that passes within rounding of a side tells nothing, and exact signs must decide.
    if (!first.is_clear)
      {
        long winding = 0;
        for_each_crossing({x, point_beyond(bounds(), dim)},
                          [&](const Facet &, const int sign) { winding += sign; });
        first.leaves = winding > 0;
      }
    last = {first.is_clear ? identity : 0, box_at(x), first.leaves};
    return first.leaves;
  }

  bool
  FacetTree::is_behind(const Vector &x, const Box &clear) const
  {
    const auto *const found =
      std::find_if(known.clear.begin(), known.clear.end(), [&](const KnownSides::Place &other) {
        return is_intact && other.identity == identity && overlap(other.box, clear);
      });
    const bool result = found != known.clear.end() ? found->is_behind : is_behind(x);
    known.clear[known.n_clear++ % known.clear.size()] = {identity, clear, result};
    return result;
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

  std::pair<const Facet *, bool>
  FacetTree::first_between(const Vector &a,
                           const Vector &b,
                           const std::function<bool(const Facet &)> &counts) const
  {
    std::pair<const Facet *, bool> first = {nullptr, false};
    if (double length = norm(difference(b, a)); length > 0)
      cast(a, normalized(difference(b, a)), length, [&](const Facet &facet, const Hit &hit) {
        if (hit.distance <= length && counts(facet))
          std::tie(first, length) = std::pair(std::pair(&facet, hit.leaves), hit.distance);
      });
    return first;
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
