#include "partition/plane_bundle.h"

#include "arithmetic/polytope.h"
#include "rule/flat_rule.h"

namespace isoquad::internal
{
  namespace
  {
    /** The most planes of a bundle: in any Boolean, where the pieces can grow as their cube, and in
     * one union or intersection. */
    constexpr std::size_t most_mixed_planes = 16, most_clipped_planes = 128;

    /** The clip measures lengths and angles alike along all axes, so no side may be a smaller share
     * of the longest. */
    constexpr double thinnest_clipped_box = 0x1p-20;

    /** Planes within so many guards of each other, or of a face, are left to the proofs, which
     * settle who owns them. */
    constexpr double flush_guards = 64;

    bool
    is_plain_plane(const Member &member)
    {
      return member.surface->hessian != nullptr && member.surface->role == Role::boundary &&
             member.enclosure.defects == 0 && member.is_flat() && !member.cancels();
    }

    bool
    lies_in_face(const Member &plane, const Place &cut)
    {
      const auto is_on = [&](const Vector &x) {
        return std::abs(plane.estimate_at(x)) <= flush_guards * plane.guard;
      };
      if (cut.simplex != nullptr)
        return std::count_if(cut.simplex->begin(), cut.simplex->end(), is_on) + 1 >=
               static_cast<std::ptrdiff_t>(cut.simplex->size());
      for (unsigned int face = 0; face < 2 * n_axes; ++face)
        {
          bool holds_all = has(cut.cell->axes, face / 2);
          for (unsigned int index = 0; index < 8 && holds_all; ++index)
            holds_all = has(index, face / 2) != (face % 2 == 1) || is_on(corner(cut.box, index));
          if (holds_all)
            return true;
        }
      return false;
    }

    bool
    are_close(const Member &a, const Member &b, const Box &box)
    {
      const Vector first = center(a.enclosure.gradient), second = center(b.enclosure.gradient);
      const double ratio = dot(first, second) / dot(second, second);
      for (unsigned int index = 0; index < 8; ++index)
        if (const Vector x = corner(box, index);
            std::abs(a.estimate_at(x) - ratio * b.estimate_at(x)) >
            flush_guards * (a.guard + std::abs(ratio) * b.guard))
          return false;
      return true;
    }

    /** The region where the sign of one surface is known. */
    Region
    given(const Term &region, const Surface &known, const bool is_negative)
    {
      Region rest;
      drop_decided(region, rest, [&](const Surface &surface) {
        return &surface == &known ? exactly(is_negative ? -1 : 1) : whole_line;
      });
      return rest;
    }

    class BundleRule
    {
    public:
      BundleRule(const Place &cut, const std::vector<Member> &all, const LineRule &line, Rule &rule)
        : cut(cut)
        , all(all)
        , line(line)
        , rule(rule)
        , origin(all[0].anchor)
        , whole(cut.simplex != nullptr ? as_polytope(*cut.simplex) : as_polytope(cut.box))
      {
        for (Polygon &face : whole)
          for (Vector &x : face)
            x = difference(x, origin);
        for (const Member &plane : all)
          planes[plane.surface] = &plane;
      }

      void
      run()
      {
        add_volume(whole, *cut.region);
        for (auto plane = all.begin(); plane != all.end() && rule.wanted.surface; ++plane)
          if (const Polygon section = split_by(whole, *plane).section;
              section.size() >= count(cut.cell->axes))
            add_surface({section}, *plane,
                        {given(*cut.region, *plane->surface, true),
                         given(*cut.region, *plane->surface, false)});
      }

    private:
      static double
      height(const Member &plane, const Vector &x)
      {
        return plane.at_anchor + dot(center(plane.enclosure.gradient), x);
      }

      double
      rounding_of(const Member &plane) const
      {
        return 16 * epsilon *
               change_over(plane.enclosure.gradient,
                           {cut.box[0].width(), cut.box[1].width(), cut.box[2].width()});
      }

      /** The region without the planes that miss the piece. */
      Region
      on_piece(const Polytope &piece, const Term &region) const
      {
        Region rest;
        drop_decided(region, rest, [&](const Surface &surface) {
          const Member &plane = plane_of(surface);
          Interval heights = {infinity, -infinity};
          for (const Polygon &face : piece)
            for (const Vector &x : face)
              heights = hull(heights, exactly(height(plane, x)));
          return heights.mignitude() > rounding_of(plane) ? heights : whole_line;
        });
        return rest;
      }

      Halves
      split_by(const Polytope &piece, const Member &plane) const
      {
        const double rounding = rounding_of(plane);
        return split(piece, [&](const Vector &x) {
          const double value = height(plane, x);
          return std::abs(value) <= rounding ? 0 : value;
        });
      }

      const Member &
      plane_of(const Surface &surface) const
      {
        return *planes.at(&surface);
      }

      /** One from the middle of a long list divides its sides most evenly. */
      const Member &
      next_plane(const Term &region) const
      {
        const Term *const member =
          std::find_if(&region + region.size / 2, region.end(),
                       [](const Term &term) { return term.kind == Term::Kind::member; });
        return plane_of(*member->surface);
      }

      void
      add_volume(const Polytope &piece, const Term &region)
      {
        if (const std::optional<bool> inside = constant_value(region))
          {
            if (VolumePoints *const points = rule.side(*inside))
              for_each_simplex(piece,
                               [&](const Simplex &x) { points->add(x, line.size(), origin); });
            return;
          }
        const Member &plane = next_plane(region);
        const Halves halves = split_by(piece, plane);
        for (unsigned int side = 0; side < 2; ++side)
          if (!halves.sides[side].empty())
            add_volume(halves.sides[side], given(region, *plane.surface, side == 0)[0]);
      }

      /** The regions are those just below and just above the plane. */
      void
      add_surface(const Polytope &piece, const Member &plane, const std::array<Region, 2> &around)
      {
        const std::array<Region, 2> regions = {on_piece(piece, around[0][0]),
                                               on_piece(piece, around[1][0])};
        const std::optional<bool> below = constant_value(regions[0][0]),
                                  above = constant_value(regions[1][0]);
        if (regions[0] == regions[1])
          return;
        if (below && above)
          return add_facet(piece[0], plane, *below);
        const Member &other = next_plane(regions[below ? 1 : 0][0]);
        const Halves halves = split_by(piece, other);
        for (unsigned int side = 0; side < 2; ++side)
          if (!halves.sides[side].empty())
            add_surface(halves.sides[side], plane,
                        {given(regions[0][0], *other.surface, side == 0),
                         given(regions[1][0], *other.surface, side == 0)});
      }

      void
      add_facet(const Polygon &facet, const Member &plane, const bool is_inside_below)
      {
        const Vector gradient = center(plane.enclosure.gradient),
                     normal = moved({}, (is_inside_below ? 1 : -1) / norm(gradient), gradient),
                     middle = centroid(facet);
        const Tag tag = tag_between(*cut.region, [&](const Surface &surface) {
          return std::bitset<2>(
            &surface == plane.surface ? 1 : (height(plane_of(surface), middle) < 0 ? 3 : 0));
        });
        append_flat_surface(facet.data(), facet.size(), normal, tag, line, last_piece, rule,
                            origin);
      }

      const Place &cut;
      const std::vector<Member> &all;
      const LineRule &line;
      Rule &rule;
      /** The anchor of all planes. Corners are measured from it, so that facets that meet at a
       * small angle agree on where they do. */
      Vector origin;
      Polytope whole;
      std::unordered_map<const Surface *, const Member *> planes;
      PieceId last_piece = 0;
    };
  } // namespace

  bool
  PlaneBundle::find(const Place &cut, LocalRegion<Member> &local, Workspace &workspace)
  {
    const Region &region = local.region;
    place = &cut;
    planes.clear();
    std::size_t n_joins = 0;
    bool is_bundle =
      !cut.cell->is_face() && count(cut.cell->axes) > 1 && region.size() <= 4 * most_clipped_planes;
    for (unsigned int i = 0; i < n_axes; ++i)
      is_bundle = is_bundle && (!has(cut.cell->axes, i) || cut.simplex != nullptr ||
                                cut.box[i].width() > thinnest_clipped_box * longest_side(cut.box));
    for (auto term = region.begin(); term != region.end() && is_bundle; ++term)
      {
        const auto is_it = [&](const Member &known) { return known.surface == term->surface; };
        n_joins += term->kind != Term::Kind::member && term->kind != Term::Kind::tagged ? 1 : 0;
        if (term->kind != Term::Kind::member || std::any_of(planes.begin(), planes.end(), is_it))
          continue;
        const Member &next = *local.find(*term->surface);
        is_bundle = is_plain_plane(next) && !lies_in_face(next, cut) &&
                    std::none_of(planes.begin(), planes.end(), [&](const Member &known) {
                      return are_close(known, next, cut.box);
                    });
        planes.push_back(next);
      }
    if (!is_bundle || planes.size() < fewest_clipped_planes ||
        may_share_tags(region[0], planes.size()) ||
        planes.size() > (n_joins > 1 ? most_mixed_planes : most_clipped_planes))
      planes.clear();
    for (Member &plane : planes)
      plane.at_anchor = plane.surface->precise_value(plane.anchor, workspace);
    return !planes.empty();
  }

  void
  PlaneBundle::append_rule(const LineRule &line, Workspace &, Rule &rule)
  {
    BundleRule(*place, planes, line, rule).run();
  }
} // namespace isoquad::internal
