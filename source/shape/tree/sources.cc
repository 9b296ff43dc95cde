#include "shape/tree/sources.h"

#include "shape/moved_shape.h"
#include "shape/solid/solid_branch.h"
#include "shape/spline/spline_branch.h"

namespace isoquad::internal
{
  namespace
  {
    class SolidModel : public FacetedModel
    {
    public:
      explicit SolidModel(std::shared_ptr<const Solid> solid)
        : solid(std::move(solid))
      {
      }

      Jet
      at(const Vector &x, unsigned int) const override
      {
        return solid->distance(x);
      }

      ModelPointer
      moved_by(const Motion &motion) const override
      {
        return solid_model(std::make_shared<const Solid>(moved_solid(*solid, motion)));
      }

      SignedSolid
      folded() const override
      {
        return {solid, false, 0};
      }

    private:
      std::shared_ptr<const Shape>
      build_shape() const override
      {
        return make_shape(solid);
      }

      std::shared_ptr<const Solid> solid;
    };

    class SplineModel : public Model
    {
    public:
      explicit SplineModel(std::shared_ptr<const TensorSpline> spline)
        : spline(std::move(spline))
      {
      }

      Jet
      at(const Vector &x, const unsigned int order) const override
      {
        check_domain(*shape(), box_at(x), spline->dim);
        Jet jet = {spline->derivative(x, {})};
        for (unsigned int i = 0; i < spline->dim && order > 0; ++i)
          {
            Degrees first{};
            ++first[i];
            jet.gradient[i] = spline->derivative(x, first);
            for (unsigned int j = i; j < spline->dim && order > 1; ++j)
              {
                Degrees second = first;
                ++second[j];
                jet.hessian[i][j] = jet.hessian[j][i] = spline->derivative(x, second);
              }
          }
        return jet;
      }

      ModelPointer
      moved_by(const Motion &motion) const override
      {
        return moved_model(shared_from_this(), motion);
      }

      ModelPointer
      negated_scan() const override
      {
        if (!spline->is_scan)
          return nullptr;
        const auto other = std::make_shared<TensorSpline>(*spline);
        other->negates_samples = !spline->negates_samples;
        return spline_model(other);
      }

    private:
      std::shared_ptr<const Shape>
      build_shape() const override
      {
        return make_shape(spline);
      }

      std::shared_ptr<const TensorSpline> spline;
    };

    class MovedModel : public Model
    {
    public:
      MovedModel(ModelPointer inner, const Motion &motion)
        : inner(std::move(inner))
        , motion(motion)
      {
      }

      Jet
      at(const Vector &x, const unsigned int order) const override
      {
        // The motion may round a point on the border of a domain out of it.
        Vector source = motion.preimage(x);
        for (const Domain &domain : inner->shape()->domains)
          for (unsigned int i = 0; i < n_axes && domain.motions.empty(); ++i)
            if (!domain.box[i].contains(source[i]) && is_in_domain(*shape(), box_at(x), n_axes))
              source[i] = std::clamp(source[i], domain.box[i].lo, domain.box[i].hi);
        const Jet old = inner->at(source, order);
        Jet jet = {motion.growth * old.value, motion.moved_gradient(old.gradient)};
        for (unsigned int i = 0; i < n_axes; ++i)
          for (unsigned int j = 0; j < n_axes; ++j)
            jet.hessian[j] =
              moved(jet.hessian[j], motion.slope(i, j), motion.moved_gradient(old.hessian[i]));
        return jet;
      }

      ModelPointer
      moved_by(const Motion &next) const override
      {
        // Two motions make one, unless the second stretches along other axes than the first.
        const bool is_even =
          std::all_of(next.factors.begin(), next.factors.end(),
                      [&](const double factor) { return factor == next.factors[0]; });
        if (!is_even)
          return moved_model(shared_from_this(), next);
        Motion both = {{},
                       moved({}, next.factors[0], motion.factors),
                       motion.from,
                       next.image(motion.to),
                       motion.growth * next.growth};
        for (unsigned int i = 0; i < n_axes; ++i)
          for (unsigned int k = 0; k < n_axes; ++k)
            both.rotation[i] = moved(both.rotation[i], next.rotation[i][k], motion.rotation[k]);
        both.straighten();
        return moved_model(inner, both);
      }

      ModelPointer
      negated_scan() const override
      {
        const ModelPointer other = inner->negated_scan();
        return other ? moved_model(other, motion) : nullptr;
      }

    private:
      std::shared_ptr<const Shape>
      build_shape() const override
      {
        return moved_shape(inner->shape(), motion);
      }

      ModelPointer inner;
      Motion motion;
    };
  } // namespace

  ModelPointer
  solid_model(std::shared_ptr<const Solid> solid)
  {
    return std::make_shared<const SolidModel>(std::move(solid));
  }

  ModelPointer
  spline_model(std::shared_ptr<const TensorSpline> spline)
  {
    return std::make_shared<const SplineModel>(std::move(spline));
  }

  ModelPointer
  moved_model(ModelPointer model, const Motion &motion)
  {
    return std::make_shared<const MovedModel>(std::move(model), motion);
  }
} // namespace isoquad::internal
