#ifndef isoquad_region_viewed_surface_h
#define isoquad_region_viewed_surface_h

#include "region/workspace.h"

namespace isoquad::internal
{
  /** Takes the values and the gradients of a batch back from its image. */
  void
  pull_back(const Batch &image, const LaneMatrices &jacobians, double growth, Batch &batch);

  /** For a map that takes lines along an axis to straight lines: makes `image`, whose points are
   * set, hold those lines. */
  void
  map_lines(const LineBatch &batch,
            unsigned int axis,
            const LaneMatrices &jacobians,
            LineBatch &image);

  /**
   * A surface in other coordinates: its value at x is growth * inner(image of x). The `Change` of
   * coordinates is a motion, or the map of a cell; moved_shape.cc and mapped_shape.h have them.
   */
  template <typename Change>
  class ViewedSurface : public Surface, private Source
  {
  public:
    ViewedSurface(const Surface &inner, Change change)
      : change(std::move(change))
    {
      show(inner);
    }

    ViewedSurface(const ViewedSurface &) = delete;
    ViewedSurface &
    operator=(const ViewedSurface &) = delete;

    /** Starts again, after the surface or the change has become another one. */
    void
    show(const Surface &inner)
    {
      Surface::operator=(inner);
      hessian = nullptr;
      source = inner.source != nullptr ? this : nullptr;
      view.inner = &inner;
      change.adjust(*this);
    }

    Enclosure
    enclose(const Box &box, Workspace &workspace) const override
    {
      return change.enclose(*view.inner, box, workspace);
    }

    Interval
    range(const Box &box, Workspace &workspace) const override
    {
      return grown(view.inner->range(change.image_of(box), workspace));
    }

    double
    tighten(Enclosure &enclosure, const Box &box, Workspace &workspace) const override
    {
      double noise = 0;
      // Through a curved map, the inner surface's own way would gain too little.
      if constexpr (Change::is_affine)
        {
          const Box image = change.image_of(box);
          Enclosure own = view.inner->enclose(image, workspace);
          noise = grown(view.inner->tighten(own, image, workspace));
          narrow(enclosure.value, grown(own.value));
        }
      return std::max(noise, Surface::tighten(enclosure, box, workspace));
    }

    bool
    stays_clear(const Box &box, const Box &reach, Workspace &workspace) const override
    {
      return view.inner->stays_clear(change.image_of(box), change.image_of(reach), workspace);
    }

    HiddenVariation
    hidden_variation(const Box &box,
                     const bool breaks_at_kinks,
                     Workspace &workspace) const override
    {
      const Box image = change.image_of(box);
      const HiddenVariation own = view.inner->hidden_variation(image, breaks_at_kinks, workspace);
      return {grown(own.value), grown(own.slope) * longest_side(image) / longest_side(box)};
    }

    TaylorModel
    model(const ModelPoint &x) const override
    {
      return grown(view.inner->model(change.image_of(x)));
    }

    void
    evaluate(Batch &batch, Workspace &workspace) const override
    {
      Batch image;
      LaneMatrices jacobians;
      workspace.work += change.cost();
      change.map_points(batch, image, jacobians);
      view.inner->evaluate(image, workspace);
      pull_back(image, jacobians, change.growth(), batch);
    }

    void
    evaluate_values(Batch &batch, Workspace &workspace) const override
    {
      Batch image;
      LaneMatrices jacobians;
      workspace.work += change.cost();
      change.map_points(batch, image, jacobians);
      view.inner->evaluate_values(image, workspace);
      for (unsigned int l = 0; l < n_lanes; ++l)
        batch.value[l] = grown(image.value[l]);
    }

    double
    precise_value(const Vector &x, Workspace &workspace) const override
    {
      // The image is rounded to doubles. The slope makes up for that, so that the result is smooth
      // in x.
      const auto [image, lost] = change.precise_image_of(x);
      const double correction = dot(view.inner->sample(image, workspace).gradient, lost);
      return grown(view.inner->precise_value(image, workspace) +
                   (std::isfinite(correction) ? correction : 0));
    }

    bool
    find_roots(const RootSearch &search, Workspace &workspace) const override
    {
      if (!change.keeps_lines_straight() || search.axis == n_axes)
        return Surface::find_roots(search, workspace);
      LineBatch image;
      LaneMatrices jacobians;
      for (LineBatch *batch = search.first; batch != search.last; ++batch)
        {
          change.map_points(batch->points, image.points, jacobians);
          map_lines(*batch, search.axis, jacobians, image);
          if (!view.inner->find_roots(
                {&image, &image + 1, n_axes, search.tolerance, search.with_gradients}, workspace))
            return false;
          batch->points.x[search.axis] = image.t;
          if (!search.with_gradients)
            continue;
          change.map_points(batch->points, image.points, jacobians);
          pull_back(image.points, jacobians, change.growth(), batch->points);
        }
      return true;
    }

  protected:
    Change change;

  private:
    template <typename Value>
    Value
    grown(const Value &value) const
    {
      if constexpr (Change::is_affine)
        return value * change.growth();
      else
        return value;
    }

    Answer
    in_box(const Question &question, Workspace &workspace) const override
    {
      if (question.want == Want::seam && !change.follows_axes())
        return {};
      Question own = {change.least_image_of(question.box), question.want,
                      question.can_split && change.follows_axes(), question.joins_pieces};
      if (question.margin != Vector{})
        {
          const Box wide = change.image_of(inflated(question.box, question.margin));
          for (unsigned int i = 0; i < n_axes; ++i)
            own.margin[i] = std::max({0., own.box[i].lo - wide[i].lo, wide[i].hi - own.box[i].hi});
        }

      const double shift =
        std::exchange(workspace.level_shift, workspace.level_shift / change.growth());
      const Answer answer = view.inner->ask(own, workspace);
      workspace.level_shift = shift;
      return {answer.region != nullptr && !constant_value(*answer.region)
                ? change.wrap(*answer.region, workspace)
                : answer.region,
              answer.seam ? change.seam_from(*answer.seam) : std::nullopt};
    }
  };
} // namespace isoquad::internal

#endif
