#include "sources/solid/solid_source.h"

#include "sources/solid/facet_cut.h"
#include "sources/solid/local_planes.h"

namespace isoquad::internal
{
  namespace
  {
    /** A whole solid as one surface, whose value is the signed distance. */
    class SolidSource : public Surface, private Source
    {
    public:
      explicit SolidSource(std::shared_ptr<const Solid> data)
        : solid(std::move(data))
      {
        depends_on = first_axes(solid->boundary.dim);
        smoothness = Smoothness::in_pieces;
        shifting = Shifting::rigidly;
        make_cut = make_own_cut<FacetCut>;
        source = this;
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
          padded(box, rounding + workspace.rigid_shift * shift_length(*solid), boundary.dim);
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

      bool
      agrees_on(const Surface &other, const Box &box) const override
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
        const auto *const same = dynamic_cast<const SolidSource *>(&other);
        return same != nullptr && facets_of(*solid) == facets_of(*same->solid) &&
               solid->contains(x) == same->solid->contains(x);
      }

      const std::shared_ptr<const Solid> solid;

    private:
      Answer
      in_box(const Question &question, Workspace &workspace) const override
      {
        if (question.want == Want::sign)
          return {constant_region(solid->contains(center(question.box)))};
        return {question.want == Want::pieces
                  ? local_planes(*solid, inflated(question.box, question.margin), workspace)
                  : nullptr};
      }
    };
  } // namespace

  const Solid &
  solid_of(const Surface &surface)
  {
    return *static_cast<const SolidSource &>(surface.in_real_space()).solid;
  }

  std::shared_ptr<const Shape>
  make_shape(const std::shared_ptr<const Solid> &solid)
  {
    const std::shared_ptr<Shape> shape = make_single_shape<SolidSource>(solid).first;
    shape->caveat = solid->caveat;
    shape->has_rigid_part = true;
    shape->touches_itself = !solid->boundary.is_intact && !solid->boundary.facets.empty();
    return shape;
  }
} // namespace isoquad::internal
