#include "sources/solid/sheets.h"

#include "arithmetic/planar_cells.h"
#include "sources/solid/local_planes.h"

#include <map>

namespace isoquad::internal
{
  namespace
  {
    /** The vertices of the part of the unit simplex that a part of the unit box collapses onto. 0
     * if that is no whole face, edge or corner. */
    unsigned int
    collapsed_vertices(const Box &box)
    {
      unsigned int vertices = 0;
      for (unsigned int index = 0; index < 8; ++index)
        {
          unsigned int vertex = 0;
          for (unsigned int i = 0; i < n_axes; ++i)
            {
              const double x = corner(box, index)[i];
              if (x != 0 && x != 1)
                return 0;
              vertex = x == 1 ? i + 1 : vertex;
            }
          vertices |= 1U << vertex;
        }
      return vertices;
    }
  } // namespace

  std::optional<std::size_t>
  Sheets::sheet_of(const Facet &facet) const
  {
    const auto number = static_cast<std::uint32_t>(solid->boundary.index_of(facet));
    const auto found = std::lower_bound(members.begin(), members.end(), std::pair(number, 0U));
    return found != members.end() && found->first == number
             ? std::optional<std::size_t>(found->second)
             : std::nullopt;
  }

  /** False where two fans of facets share only their vertex. */
  bool
  Sheets::find_sheets(const std::vector<Facet> &facets)
  {
    const unsigned int dim = solid->boundary.dim;

    std::vector<Link> links, corner_links;
    Ridges(facets, dim).for_each([&](const RidgeUse *const use, const std::size_t n_uses) {
      const std::array<Vector, 3> &corners = facets[use->face].corners;
      if (n_uses != 2 ||
          !place.meets(corners[use->side], corners[(use->side + dim - 2) % 3], margin))
        return;
      links.emplace_back(use[0].face, use[1].face);
      for (unsigned int end = 0; end < 2 && place.dimension() == 3; ++end)
        corner_links.emplace_back(3 * use[0].face + (use[0].side + end) % 3,
                                  3 * use[1].face + (use[1].side + 1 - end) % 3);
    });
    const std::vector<std::size_t> numbers = number_classes(facets.size(), links),
                                   fans = number_classes(3 * facets.size(), corner_links);
    std::map<std::uint32_t, std::size_t> fan_at;
    for (std::size_t i = 0; i < facets.size(); ++i)
      {
        Sheet &sheet = numbers[i] < sheets.size() ? sheets[numbers[i]] : sheets.emplace_back();
        members.emplace_back(facets[i].plane, numbers[i]);
        ++sheet.euler_characteristic;
        for (unsigned int c = 0; c < 3 && place.dimension() == 3; ++c)
          if (place.meets(facets[i].corners[c], facets[i].corners[c], margin))
            {
              const auto [entry, is_new] = fan_at.emplace(facets[i].vertices[c], fans[3 * i + c]);
              if (entry->second != fans[3 * i + c])
                return false;
              sheet.euler_characteristic += is_new ? 1 : 0;
            }
        const std::vector<Vector> corners =
          place.clip({facets[i].corners.begin(), facets[i].corners.begin() + dim}, {});
        if (corners.empty())
          return false;
        const Box extent = bounding_box(corners);
        sheet.box = hull(sheet.box, extent);
        double size = place.dimension() == 3 ? 0 : longest_side(extent);
        for (std::size_t c = 2; c < corners.size(); ++c)
          size += norm(area_vector({corners[0], corners[c - 1], corners[c]}, 3));
        if (size > sheet.size)
          std::tie(sheet.x, sheet.size) =
            std::pair(inner_point(corners.data(), corners.size()), size);
      }
    for (const Link &link : links)
      --sheets[numbers[link.first]].euler_characteristic;
    std::sort(members.begin(), members.end());
    return true;
  }

  /** Two sides of sheets that follow each other on a chord bound the same patch. False if a chord
   * passes too near a side of a facet. */
  bool
  Sheets::find_patches()
  {
    // Item 2 s is the back of sheet s, item 2 s + 1 its front, and the last one is the hub.
    struct Stretch
    {
      std::size_t item;
      Vector middle;
      double length;
    };

    std::vector<Stretch> stretches;
    std::vector<Link> links;
    for (Sheet &sheet : sheets)
      sheet.is_left_first.reset();
    for (const Sheet &aim : sheets)
      {
        if (aim.is_left_first)
          continue;
        const Interval range = place.chord(hub, aim.x);
        const Vector start = moved(hub, range.lo, difference(aim.x, hub)),
                     along = moved({}, range.width(), difference(aim.x, hub));
        std::optional<std::size_t> last;
        double from = 0;
        const auto reach = [&](const std::size_t item, const double to) {
          if (last)
            links.emplace_back(*last, item);
          if (const double at_hub = -range.lo / range.width(); from <= at_hub && at_hub < to)
            links.emplace_back(item, 2 * sheets.size());
          stretches.push_back({item, moved(start, from + split_share * (to - from), along),
                               (to - from) * norm(along)});
          from = to;
        };
        for (const auto &[facet, hit] : solid->boundary.hits_between(
               view.to_real(start), view.to_real(moved(start, 1, along))))
          {
            const std::optional<std::size_t> sheet = sheet_of(*facet);
            const std::size_t side = hit.leaves ? 0 : 1;
            if (!sheet || !hit.is_clear || (last && *last % 2 != side))
              return false;
            reach(2 * *sheet + side, hit.distance);
            last = 2 * *sheet + 1 - side;
            sheets[*sheet].is_left_first = sheets[*sheet].is_left_first.value_or(hit.leaves);
          }
        if (!aim.is_left_first || !last)
          return false;
        reach(*last, 1);
      }
    const std::vector<std::size_t> numbers = number_classes(2 * sheets.size() + 1, links);
    if (*std::max_element(numbers.begin(), numbers.end()) != sheets.size())
      return false;
    patches.assign(
      sheets.size() + 1,
      {empty_box, {}, hub, sheets.empty() && solid->contains(view.to_real(hub)) != is_negated});
    std::vector<double> lengths(patches.size(), -1);
    for (const Stretch &stretch : stretches)
      if (const std::size_t patch = numbers[stretch.item]; stretch.length > lengths[patch])
        {
          lengths[patch] = stretch.length;
          patches[patch] = {empty_box, {}, stretch.middle, (stretch.item % 2 == 0) != is_negated};
        }
    for (std::size_t s = 0; s < sheets.size(); ++s)
      sheets[s].patches = {numbers[2 * s], numbers[2 * s + 1]};
    hub_patch = numbers.back();
    return true;
  }

  bool
  Sheets::count_euler(const std::vector<Facet> &facets)
  {
    const unsigned int n_free = place.dimension();
    euler_characteristic = static_cast<int>(std::count_if(
      patches.begin(), patches.end(), [](const Patch &patch) { return patch.is_inside; }));
    // In a plane, each closed curve is a hole in the patch round it.
    for (const Sheet &sheet : sheets)
      euler_characteristic -=
        n_free == 2 && sheet.euler_characteristic == 0 && sheet.is_left_first != is_negated ? 1 : 0;
    if (n_free < 3 || std::all_of(sheets.begin(), sheets.end(), [](const Sheet &sheet) {
          return sheet.euler_characteristic == 1;
        }))
      return true;

    // That of a body in space is half that of its boundary.
    int twice = 0;
    bool is_proved = true;
    for (const Sheet &sheet : sheets)
      twice += sheet.euler_characteristic;
    place.for_each_part([&](const Stratum &part) {
      Sheets rim;
      std::tie(rim.solid, rim.is_negated, rim.view, rim.margin) =
        std::tie(solid, is_negated, view, margin);
      is_proved = is_proved && rim.divide(facets, part);
      twice += part.dimension() == 1 ? -rim.euler_characteristic : rim.euler_characteristic;
    });
    euler_characteristic = twice / 2;
    return is_proved && twice % 2 == 0;
  }

  bool
  Sheets::divide(const std::vector<Facet> &near, const Stratum &part)
  {
    place = part;
    std::vector<Facet> facets;
    std::copy_if(near.begin(), near.end(), std::back_inserter(facets), [&](const Facet &facet) {
      return place.meets(facet, margin, solid->boundary.dim);
    });
    if (!find_sheets(facets))
      return false;
    constexpr unsigned int most_hubs = 4;
    for (unsigned int attempt = 0; attempt < most_hubs; ++attempt)
      if (hub = place.sample(2 + 5 * attempt); find_patches())
        return count_euler(facets);
    return false;
  }

  /** A patch reaches as far as its sheets and the corners of the box that it holds. */
  void
  Sheets::fit_boxes()
  {
    const Box &box = place.box;
    for (const Sheet &sheet : sheets)
      for (const std::size_t patch : sheet.patches)
        patches[patch].box = hull(patches[patch].box, sheet.box);
    for (unsigned int index = 0; index < 8; ++index)
      if (const Vector x = corner(box, index); (index & ~free_axes(box)) == 0)
        {
          Box &own =
            patches[patch_at(x, sheets.empty() ? patches[0].is_inside
                                               : solid->contains(view.to_real(x)) != is_negated)]
              .box;
          own = hull(own, box_at(x));
        }
    for (Patch &patch : patches)
      for (unsigned int i = 0; i < n_axes; ++i)
        patch.box[i] = intersection(inflated(patch.box, margin)[i], box[i]);
  }

  /** Takes the patches from the unit simplex to the part of the unit box that stands for it. */
  void
  Sheets::collapse_onto(const Box &box)
  {
    for (Patch &patch : patches)
      {
        patch.box = box;
        double rest = 1;
        for (unsigned int i = n_axes; i-- > 0;)
          {
            const double x = patch.witness[i];
            patch.witness[i] = std::clamp(rest > 0 ? x / rest : 0, box[i].lo, box[i].hi);
            rest -= x;
          }
      }
  }

  std::shared_ptr<const Sheets>
  Sheets::prove(const Term &region,
                const Surface &surface,
                const Box &box,
                const bool is_collapsed,
                ShiftedRegion &shifted)
  {
    if (sides_held(region).count() != 1)
      return nullptr;

    const auto result = std::make_shared<Sheets>();
    result->solid = &solid_of(surface);
    result->map = surface.view.map;
    result->is_negated = sides_held(region)[1];
    const FacetTree &boundary = result->solid->boundary;
    const Interval share = shifted.shifts->share;
    const unsigned int vertices =
      is_collapsed && result->map != nullptr && result->map->degree() == 1 ? collapsed_vertices(box)
                                                                           : 0;
    const Stratum place = vertices != 0 ? Stratum(vertices) : Stratum(box);
    AffineView &view = result->view =
      vertices != 0 ? AffineView::of_simplex(*result->map) : AffineView(result->map, box);
    view.shift_facets(result->shift = moved({}, share.center(), whole_shift_of(*result->solid)));
    Vector &margin = result->margin;
    for (unsigned int i = 0; i < boundary.dim; ++i)
      {
        margin[i] =
          shifted.margin[i] + view.deviation[i] +
          view.scale(i) * (4 * boundary.tolerance + share.width() * shift_length(*result->solid));
        if (!(margin[i] < (box[i].width() > 0 ? 0.125 * box[i].width() : largest)))
          return nullptr;
      }

    // Each has the number of its original for that of its plane.
    std::vector<Facet> near;
    bool is_general = true;
    boundary.for_each_near(view.to_real(inflated(place.box, margin)), [&](const Facet &real) {
      Facet facet = real;
      for (Vector &x : facet.corners)
        x = view.to_local(x);
      facet.normal = view.normal_to_local(real.normal);
      facet.plane = static_cast<std::uint32_t>(boundary.index_of(real));
      if (place.meets(facet, margin, boundary.dim))
        {
          is_general =
            facet.is_intact && place.is_in_general_position(facet, margin, view, boundary.dim);
          near.push_back(facet);
        }
      return is_general;
    });
    const auto is_clear = [&](const Patch &patch) {
      const Box spot = inflated(box_at(patch.witness), margin);
      return std::none_of(near.begin(), near.end(),
                          [&](const Facet &facet) { return may_meet(facet, spot, boundary.dim); });
    };
    // Only the witnesses of faces are looked for in other boxes.
    if (!is_general || !result->divide(near, place) ||
        (place.dimension() < boundary.dim &&
         !std::all_of(result->patches.begin(), result->patches.end(), is_clear)))
      {
        shifted.workspace.work += near.size();
        return nullptr;
      }
    vertices != 0 ? result->collapse_onto(box) : result->fit_boxes();
    return result;
  }

  std::size_t
  Sheets::patch_at(const Vector &x, const bool inside) const
  {
    const auto fits = [inside](const Patch &patch) { return patch.is_inside == inside; };
    const std::size_t first = std::find_if(patches.begin(), patches.end(), fits) - patches.begin();
    if (std::none_of(patches.begin() + static_cast<std::ptrdiff_t>(first) + 1, patches.end(), fits))
      return first;

    // The segment to the hub leaves the patch through one of its sheets, if at all.
    const Vector y = map != nullptr ? difference(map->at(x).first, shift) : view.to_real(x);
    const std::size_t side = inside != is_negated ? 0 : 1;
    std::size_t patch = hub_patch;
    if (const auto [facet, leaves] = solid->boundary.first_between(
          y, view.to_real(hub), [this](const Facet &own) { return sheet_of(own).has_value(); });
        facet != nullptr)
      patch = sheets[sheet_of(*facet).value_or(0)].patches[leaves ? 0 : 1];
    if (fits(patches[patch]))
      return patch;
    const std::optional<std::size_t> nearest = sheet_of(*solid->boundary.nearest(y).first);
    return nearest ? sheets[*nearest].patches[side] : first;
  }
} // namespace isoquad::internal
