#include "sources/solid/solid_source.h"

#include "sources/solid/local_planes.h"

namespace isoquad::internal
{
  namespace
  {
    class SolidBranch : public Branch
    {
    public:
      explicit SolidBranch(std::shared_ptr<const Solid> data)
        : owner(std::move(data))
      {
        solid = owner.get();
        depends_on = first_axes(solid->boundary.dim);
        is_smooth = false;
      }

      /** Only the sign matters on a box, and that is much faster to find than a distance. */
      Enclosure
      enclose(const Box &box, Workspace &workspace) const override
      {
        workspace.work += 100;
        const FacetTree &boundary = solid->boundary;
        const double rounding = 4 * boundary.tolerance + rounding_of(box);
        Enclosure enclosure = {{}, padded(Box{}, 1, boundary.dim), may_kink};
        const Box near =
          padded(box, rounding + workspace.drift * drift_scale(*solid), boundary.dim);
        bool is_cut = false;
        boundary.for_each_near(near, [&](const Facet &facet) {
          return !(is_cut = may_meet(facet, near, boundary.dim));
        });
        const Interval size = {rounding / 2,
                               2 * longest_side(is_cut ? near : hull(near, boundary.bounds()))};
        // The image of a point under a map is a tiny box.
        if (longest_side(box) <= 64 * rounding)
          enclosure.value =
            exactly(solid->distance(center(box)).value) + Interval{-1, 1} * longest_side(near);
        else
          enclosure.value = is_cut ? Interval{-size.hi, size.hi}
                                   : (solid->contains(sample_point(box, 0)) ? -size : size);
        return enclosure;
      }

      double
      tighten(Enclosure &, const Box &box, Workspace &) const override
      {
        return solid->boundary.tolerance + rounding_of(box);
      }

      void
      evaluate(Batch &batch, Workspace &workspace) const override
      {
        workspace.work += 100 * std::uint64_t{batch.size};
        for (unsigned int l = 0; l < batch.size; ++l)
          {
            const Jet distance = solid->distance(batch.point(l));
            batch.set_sample(l, {distance.value, distance.gradient});
          }
      }

      double
      precise_value(const Vector &x, Workspace &) const override
      {
        return solid->distance(x).value;
      }

      const Term *
      unfold(const Box &box, Workspace &workspace) const override
      {
        return local_planes(*solid, box, workspace);
      }

      bool
      agrees_on(const Branch &other, const Box &box) const override
      {
        const auto facets_of = [&](const Solid &any) {
          std::vector<std::pair<std::array<Vector, 3>, Tag>> near;
          any.boundary.for_each_near(box, [&](const Facet &facet) {
            if (may_meet(facet, box, any.boundary.dim))
              near.emplace_back(facet.corners, facet.tag);
            return true;
          });
          std::sort(near.begin(), near.end());
          return near;
        };
        const Vector x = sample_point(box, 0);
        return other.solid != nullptr && facets_of(*solid) == facets_of(*other.solid) &&
               solid->contains(x) == other.solid->contains(x);
      }

    private:
      std::shared_ptr<const Solid> owner;
    };
  } // namespace

  std::shared_ptr<const Shape>
  make_shape(std::shared_ptr<const Solid> solid)
  {
    auto shape = std::make_shared<Shape>();
    shape->caveat = solid->caveat;
    shape->has_solid = true;
    shape->touches_itself = !solid->boundary.is_intact && !solid->boundary.facets.empty();
    shape->whole =
      shape->branches.emplace_back(std::make_unique<SolidBranch>(std::move(solid))).get();
    shape->region = {member_term(*shape->whole)};
    return shape;
  }
} // namespace isoquad::internal
