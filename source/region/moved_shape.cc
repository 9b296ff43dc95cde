#include "region/moved_shape.h"

#include "region/viewed_surface.h"

namespace isoquad::internal
{
  namespace
  {
    /** For a ViewedSurface: takes a point back to where it was before a motion. */
    class InverseMotion
    {
    public:
      static constexpr bool is_affine = true;

      explicit InverseMotion(const Motion &motion)
        : motion(std::make_shared<const Motion>(motion))
      {
      }

      void
      adjust(Surface &surface) const
      {
        const Axes before = std::exchange(surface.depends_on, 0);
        for (unsigned int i = 0; i < n_axes; ++i)
          for (unsigned int j = 0; j < n_axes; ++j)
            surface.depends_on |= has(before, i) && motion->slope(i, j) != 0 ? 1U << j : 0;
        surface.view.motion = motion.get();
      }

      double
      growth() const
      {
        return motion->growth;
      }

      static std::uint64_t
      cost()
      {
        return 0;
      }

      static bool
      keeps_lines_straight()
      {
        return true;
      }

      bool
      follows_axes() const
      {
        return motion->turned_axis(0) && motion->turned_axis(1);
      }

      /** Takes a box or a ModelPoint back. */
      template <typename Point>
      Point
      image_of(const Point &x) const
      {
        return motion->preimage(x);
      }

      Box
      least_image_of(const Box &box) const
      {
        return motion->inner_preimage(box);
      }

      std::pair<Vector, Vector>
      precise_image_of(const Vector &x) const
      {
        const auto precise = motion->preimage(std::array<long double, n_axes>{x[0], x[1], x[2]});
        Vector image, lost;
        for (unsigned int i = 0; i < n_axes; ++i)
          {
            image[i] = static_cast<double>(precise[i]);
            lost[i] = static_cast<double>(precise[i] - image[i]);
          }
        return {image, lost};
      }

      Enclosure
      enclose(const Surface &inner, const Box &box, Workspace &workspace) const
      {
        const Enclosure old = inner.enclose(motion->preimage(box), workspace);
        return {old.value * motion->growth, motion->moved_gradient(old.gradient), old.defects};
      }

      void
      map_points(const Batch &points, Batch &image, LaneMatrices &jacobians) const
      {
        image.size = points.size;
        for (unsigned int l = 0; l < n_lanes; ++l)
          image.set_point(l, motion->preimage(points.point(l < points.size ? l : 0)));
        for (unsigned int i = 0; i < n_axes; ++i)
          for (unsigned int j = 0; j < n_axes; ++j)
            jacobians[i][j].lane.fill(motion->slope(i, j));
      }

      std::optional<Seam>
      seam_from(const Seam &old) const
      {
        const std::optional<unsigned int> axis =
          follows_axes() ? motion->turned_axis(old.axis) : std::nullopt;
        return axis ? std::optional(Seam{*axis, motion->image(Vector{old.position, old.position,
                                                                     old.position})[*axis]})
                    : std::nullopt;
      }

      const Surface &
      wrap(const Surface &surface, Shape &owner) const;

      /** Makes the moved region that of a shape. */
      void
      wrap(const Term &region, Shape &owner) const
      {
        std::unordered_map<const Surface *, const Surface *> known;
        rewrite(region, owner.region, [&](const Surface &surface) {
          const Surface *&own = known[&surface];
          own = own != nullptr ? own : &wrap(surface, owner);
          owner.region.push_back(member_term(*own));
        });
      }

      const Term *
      wrap(const Term &region, Workspace &workspace) const
      {
        // The workspace forgets this entry along with the one that owns the region.
        workspace.start_key(identity);
        workspace.add_to_key(reinterpret_cast<std::uintptr_t>(&region));
        return workspace.remember(100, [&] {
          auto shape = std::make_shared<Shape>();
          wrap(region, *shape);
          return shape;
        });
      }

    private:
      std::shared_ptr<const Motion> motion;
      std::uint64_t identity = new_identity();
    };

    const Surface &
    InverseMotion::wrap(const Surface &surface, Shape &owner) const
    {
      return owner.own(std::make_unique<ViewedSurface<InverseMotion>>(surface, *this));
    }
  } // namespace

  std::shared_ptr<const Shape>
  moved_shape(const std::shared_ptr<const Shape> &shape, const Motion &motion)
  {
    auto result = std::make_shared<Shape>();
    result->include(shape);
    const InverseMotion change(motion);
    change.wrap(shape->region[0], *result);
    result->whole = shape->region[0].surface == shape->whole ? result->region[0].surface
                                                             : &change.wrap(*shape->whole, *result);
    for (Domain &domain : result->domains)
      domain.motions.insert(domain.motions.begin(), motion);
    return result;
  }
} // namespace isoquad::internal
