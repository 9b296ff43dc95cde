#include "region/moved_shape.h"

namespace isoquad::internal
{
  namespace
  {
    class MovedBranch : public Branch
    {
    public:
      /** The identity stands for the motion in the workspace. */
      MovedBranch(const Branch &inner,
                  const Motion &motion,
                  const std::uint64_t identity,
                  const void *const own_family)
        : inner(inner)
        , motion(motion)
        , identity(identity)
      {
        depends_on = 0;
        for (unsigned int i = 0; i < n_axes; ++i)
          for (unsigned int j = 0; j < n_axes; ++j)
            depends_on |= has(inner.depends_on, i) && motion.slope(i, j) != 0 ? 1U << j : 0;
        is_smooth = inner.is_smooth;
        is_crease = inner.is_crease;
        has_continuous_gradient = inner.has_continuous_gradient;
        voxels = inner.motion == nullptr ? inner.voxels : nullptr;
        Branch::motion = &this->motion;
        family = own_family != nullptr ? own_family : this;
        follows_axes = motion.turned_axis(0) && motion.turned_axis(1);
      }

      /** Adds the moved branches of a region to a shape, and makes it the region of that. */
      static void
      wrap(const Term &region, const Motion &motion, const std::uint64_t identity, Shape &shape)
      {
        std::unordered_map<const Branch *, const Branch *> known;
        std::unordered_map<const void *, const void *> families;
        rewrite(region, shape.region, [&](const Branch &branch) {
          const Branch *&own = known[&branch];
          if (own == nullptr)
            own = shape.branches
                    .emplace_back(std::make_unique<MovedBranch>(branch, motion, identity,
                                                                families[branch.family]))
                    .get();
          families[branch.family] = own->family;
          shape.region.push_back(member_term(*own));
        });
      }

      Enclosure
      enclose(const Box &box, Workspace &workspace) const override
      {
        const Enclosure old = inner.enclose(motion.preimage(box), workspace);
        return {old.value * motion.growth, motion.moved_gradient(old.gradient), old.defects};
      }

      double
      tighten(Enclosure &enclosure, const Box &box, Workspace &workspace) const override
      {
        const Box source = motion.preimage(box);
        Enclosure old = inner.enclose(source, workspace);
        const double noise = motion.growth * inner.tighten(old, source, workspace);
        narrow(enclosure.value, old.value * motion.growth);
        return std::max(noise, Branch::tighten(enclosure, box, workspace));
      }

      TaylorModel
      model(const ModelPoint &x) const override
      {
        return inner.model(motion.preimage(x)) * motion.growth;
      }

      double
      degree() const override
      {
        return inner.degree();
      }

      void
      evaluate(Batch &batch, Workspace &workspace) const override
      {
        Batch old;
        old.size = batch.size;
        for (unsigned int l = 0; l < n_lanes; ++l)
          old.set_point(l, motion.preimage(batch.point(l < batch.size ? l : 0)));
        inner.evaluate(old, workspace);
        for (unsigned int l = 0; l < n_lanes; ++l)
          batch.set_sample(
            l, {motion.growth * old.value[l], motion.moved_gradient(old.sample(l).gradient)});
      }

      double
      precise_value(const Vector &x, Workspace &workspace) const override
      {
        // The slope makes up for the rounding of the preimage, so that the result is smooth in x.
        const auto precise = motion.preimage(std::array<long double, n_axes>{x[0], x[1], x[2]});
        Vector source, lost;
        for (unsigned int i = 0; i < n_axes; ++i)
          {
            source[i] = static_cast<double>(precise[i]);
            lost[i] = static_cast<double>(precise[i] - source[i]);
          }
        return motion.growth * (inner.precise_value(source, workspace) +
                                dot(inner.sample(source, workspace).gradient, lost));
      }

      bool
      stays_clear(const Box &box, const Box &reach, Workspace &workspace) const override
      {
        return inner.stays_clear(motion.preimage(box), motion.preimage(reach), workspace);
      }

      const Term *
      unfold(const Box &box, Workspace &workspace) const override
      {
        return follows_axes ? wrap(inner.unfold(motion.inner_preimage(box), workspace), workspace)
                            : unfold_across_seams(box, workspace);
      }

      const Term *
      unfold_across_seams(const Box &box, Workspace &workspace) const override
      {
        return wrap(inner.unfold_across_seams(motion.inner_preimage(box), workspace), workspace);
      }

      std::optional<Seam>
      seam(const Box &box) const override
      {
        const std::optional<Seam> old =
          follows_axes ? inner.seam(motion.inner_preimage(box)) : std::nullopt;
        if (!old)
          return {};
        const unsigned int axis = motion.turned_axis(old->axis).value_or(0);
        return Seam{axis, motion.image(Vector{old->position, old->position, old->position})[axis]};
      }

    private:
      const Term *
      wrap(const Term *const region, Workspace &workspace) const
      {
        if (region == nullptr || constant_value(*region))
          return region;
        // The workspace forgets this entry along with the one that owns the region.
        workspace.key.clear();
        append_bytes(workspace.key, identity);
        append_bytes(workspace.key, reinterpret_cast<std::uintptr_t>(region));
        return workspace.unfolded(workspace.key, 100, [&] {
          auto shape = std::make_shared<Shape>();
          wrap(*region, motion, identity, *shape);
          return shape;
        });
      }

      const Branch &inner;
      Motion motion;
      std::uint64_t identity;
      bool follows_axes;
    };
  } // namespace

  std::shared_ptr<const Shape>
  moved_shape(const std::shared_ptr<const Shape> &shape, const Motion &motion)
  {
    auto result = std::make_shared<Shape>();
    result->include(shape);
    const std::uint64_t identity = Workspace::new_identity();
    MovedBranch::wrap(shape->region[0], motion, identity, *result);
    result->whole =
      shape->region[0].branch == shape->whole
        ? result->region[0].branch
        : result->branches
            .emplace_back(std::make_unique<MovedBranch>(*shape->whole, motion, identity, nullptr))
            .get();
    for (Domain &domain : result->domains)
      domain.motions.insert(domain.motions.begin(), motion);
    return result;
  }
} // namespace isoquad::internal
