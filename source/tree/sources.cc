#include "tree/sources.h"

#include "region/moved_shape.h"
#include "sources/solid/solid_source.h"
#include "sources/spline/spline_source.h"

namespace isoquad::internal
{
  namespace
  {
    class SolidModel : public FacetedModel
    {
    public:
      explicit SolidModel(std::shared_ptr<const Solid> solid)
        : solid(std::move(solid))
        , ancestor(this->solid->boundary.identity)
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
        const auto result =
          std::make_shared<SolidModel>(std::make_shared<const Solid>(moved_solid(*solid, motion)));
        result->ancestor = ancestor;
        for (unsigned int i = 0; i < n_axes; ++i)
          result->axes[i] =
            motion.rotation * Vector{motion.factors[0] * axes[i][0], motion.factors[1] * axes[i][1],
                                     motion.factors[2] * axes[i][2]};
        return result;
      }

      // A point of a facet follows each corner by its barycentric coordinate.
      bool
      cross(const Crossing &crossing, Sensitivity &result) const override
      {
        const Vector x = crossing.middle();
        const unsigned int dim = solid->boundary.dim;
        const Facet &facet = *solid->boundary.nearest(x).first;
        result = {{0, facet.normal, {}}, {}};
        for (unsigned int v = 0; v < dim && crossing.variables.solid == ancestor; ++v)
          {
            const unsigned int opposite = (v + 1) % dim;
            const Vector away = away_from(facet, opposite, dim),
                         slope = moved(
                           {}, 1 / dot(away, difference(facet.corners[v], facet.corners[opposite])),
                           away);
            const double share = dot(slope, difference(x, facet.corners[opposite]));
            for (unsigned int i = 0; i < dim; ++i)
              if (const double rate = -dot(facet.normal, axes[i]); rate != 0)
                result.rates.push_back(
                  {std::size_t{dim} * crossing.variables.vertex_numbers[facet.vertices[v]] + i,
                   rate * share, moved({}, rate, slope)});
          }
        return true;
      }

      void
      list(Contents &contents) const override
      {
        contents.solids.insert(ancestor);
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
      /** The identity of the solid that this one was moved from, and the images of its axes. */
      std::uint64_t ancestor;
      Matrix axes = Motion().rotation;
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
        return jet_at(x, order);
      }

      bool
      cross(const Crossing &crossing, Sensitivity &result) const override
      {
        const Vector x = crossing.middle();
        result = {jet_at(x, 2), {}};
        if (crossing.variables.spline != spline.get())
          return true;
        const GridIndex spans = spline->spans_at(x);
        std::array<SpanValues, n_axes> b, d;
        for (unsigned int i = 0; i < n_axes; ++i)
          {
            b[i] = spline->axes[i].basis(spans[i], x[i], 0);
            d[i] = spline->axes[i].basis(spans[i], x[i], 1);
          }
        for (unsigned int i = 0; i <= spline->axes[0].degree; ++i)
          for (unsigned int j = 0; j <= spline->axes[1].degree; ++j)
            for (unsigned int k = 0; k <= spline->axes[2].degree; ++k)
              result.rates.push_back({(spans[0] + i) * spline->stride(0) +
                                        (spans[1] + j) * spline->stride(1) + spans[2] + k,
                                      b[0][i] * b[1][j] * b[2][k],
                                      {d[0][i] * b[1][j] * b[2][k], b[0][i] * d[1][j] * b[2][k],
                                       b[0][i] * b[1][j] * d[2][k]}});
        return true;
      }

      void
      list(Contents &contents) const override
      {
        contents.splines.insert(spline.get());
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
      Jet
      jet_at(const Vector &x, const unsigned int order) const
      {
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
        return motion.moved_jet(inner->at(source, order));
      }

      bool
      cross(const Crossing &crossing, Sensitivity &result) const override
      {
        return cross_moved(*inner, motion, crossing, result);
      }

      void
      list(Contents &contents) const override
      {
        inner->list(contents);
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
        if (motion.sheared_normals || next.sheared_normals)
          both.allow_shear();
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

  bool
  cross_moved(const Model &model,
              const Motion &motion,
              const Crossing &crossing,
              Sensitivity &result)
  {
    if (!model.cross({{motion.preimage(crossing.ends[0]), motion.preimage(crossing.ends[1])},
                      crossing.variables,
                      crossing.workspace},
                     result))
      return false;
    result.jet = motion.moved_jet(result.jet);
    for (Rate &rate : result.rates)
      rate = {rate.variable, motion.growth * rate.value, motion.moved_gradient(rate.gradient)};
    return true;
  }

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
