#include "sweep/bundle_clip.h"

#include "arithmetic/polytope.h"
#include "rule/flat_rule.h"

#include <algorithm>

namespace isoquad::internal
{
  namespace
  {
    /** The region where the sign of one branch is known. */
    Region
    given(const Term &region, const Branch &known, const bool is_negative)
    {
      Region rest;
      rewrite(region, rest, [&](const Branch &branch) {
        rest.push_back(&branch == &known ? constant_term(is_negative) : member_term(branch));
      });
      return rest;
    }

    class Clipper
    {
    public:
      Clipper(const Cut &cut, const LineRule &line, Rule &rule)
        : cut(cut)
        , line(line)
        , rule(rule)
        , origin(cut.planes[0].anchor)
        , whole(cut.simplex != nullptr ? as_polytope(*cut.simplex) : as_polytope(cut.box))
      {
        for (Polygon &face : whole)
          for (Vector &x : face)
            x = difference(x, origin);
        for (const OpenBranch &plane : cut.planes)
          planes[plane.branch] = &plane;
      }

      void
      run()
      {
        add_volume(whole, *cut.region);
        for (auto plane = cut.planes.begin(); plane != cut.planes.end() && rule.wanted.surface;
             ++plane)
          if (const Polygon section = split_by(whole, *plane).section;
              section.size() >= count(cut.cell->axes))
            add_surface({section}, *plane,
                        {given(*cut.region, *plane->branch, true),
                         given(*cut.region, *plane->branch, false)});
      }

    private:
      static double
      height(const OpenBranch &plane, const Vector &x)
      {
        return plane.at_anchor + dot(center(plane.enclosure.gradient), x);
      }

      double
      rounding_of(const OpenBranch &plane) const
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
        rewrite(region, rest, [&](const Branch &branch) {
          const OpenBranch &plane = plane_of(branch);
          Interval heights = {infinity, -infinity};
          for (const Polygon &face : piece)
            for (const Vector &x : face)
              heights = hull(heights, exactly(height(plane, x)));
          rest.push_back(heights.mignitude() > rounding_of(plane) ? constant_term(heights.hi < 0)
                                                                  : member_term(branch));
        });
        return rest;
      }

      Halves
      split_by(const Polytope &piece, const OpenBranch &plane) const
      {
        const double rounding = rounding_of(plane);
        return split(piece, [&](const Vector &x) {
          const double value = height(plane, x);
          return std::abs(value) <= rounding ? 0 : value;
        });
      }

      const OpenBranch &
      plane_of(const Branch &branch) const
      {
        return *planes.at(&branch);
      }

      /** One from the middle of a long list divides its sides most evenly. */
      const OpenBranch &
      next_plane(const Term &region) const
      {
        const Term *const member =
          std::find_if(&region + region.size / 2, region.end(),
                       [](const Term &term) { return term.kind == Term::Kind::member; });
        return plane_of(*member->branch);
      }

      void
      add_volume(const Polytope &piece, const Term &region)
      {
        if (const std::optional<bool> inside = constant_value(region))
          {
            if (VolumePoints *const points = rule.side(*inside))
              for_each_simplex(piece, [&](const Simplex &x) {
                points->add(moved(origin, 1, x[0]),
                            {difference(x[1], x[0]), difference(x[2], x[0]),
                             x.size() > 3 ? difference(x[3], x[0]) : Vector{}},
                            simplex_rule(x.size() - 1, line.size()));
              });
            return;
          }
        const OpenBranch &plane = next_plane(region);
        const Halves halves = split_by(piece, plane);
        for (unsigned int side = 0; side < 2; ++side)
          if (!halves.sides[side].empty())
            add_volume(halves.sides[side], given(region, *plane.branch, side == 0)[0]);
      }

      /** The regions are those just below and just above the plane. */
      void
      add_surface(const Polytope &piece, const OpenBranch &plane, const std::array<Region, 2> &all)
      {
        const std::array<Region, 2> regions = {on_piece(piece, all[0][0]),
                                               on_piece(piece, all[1][0])};
        const std::optional<bool> below = constant_value(regions[0][0]),
                                  above = constant_value(regions[1][0]);
        if (regions[0] == regions[1])
          return;
        if (below && above)
          return add_facet(piece[0], plane, *below);
        const OpenBranch &other = next_plane(regions[below ? 1 : 0][0]);
        const Halves halves = split_by(piece, other);
        for (unsigned int side = 0; side < 2; ++side)
          if (!halves.sides[side].empty())
            add_surface(halves.sides[side], plane,
                        {given(regions[0][0], *other.branch, side == 0),
                         given(regions[1][0], *other.branch, side == 0)});
      }

      void
      add_facet(const Polygon &facet, const OpenBranch &plane, const bool is_inside_below)
      {
        const Vector gradient = center(plane.enclosure.gradient),
                     normal = moved({}, (is_inside_below ? 1 : -1) / norm(gradient), gradient),
                     middle = centroid(facet);
        const Tag tag = tag_between(*cut.region, [&](const Branch &branch) {
          return std::bitset<2>(
            &branch == plane.branch ? 1 : (height(plane_of(branch), middle) < 0 ? 3 : 0));
        });
        append_flat_surface(facet.data(), facet.size(), normal, tag, line, last_piece, rule,
                            origin);
      }

      const Cut &cut;
      const LineRule &line;
      Rule &rule;
      /** The anchor of all planes. Corners are measured from it, so that facets that meet at a
       * small angle agree on where they do. */
      Vector origin;
      Polytope whole;
      std::unordered_map<const Branch *, const OpenBranch *> planes;
      PieceId last_piece = 0;
    };
  } // namespace

  void
  clip_by_bundle(const Cut &cut, const LineRule &line, Rule &rule)
  {
    Clipper(cut, line, rule).run();
  }
} // namespace isoquad::internal
