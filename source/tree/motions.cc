#include "tree/sources.h"

namespace isoquad::internal
{
  namespace
  {
    /** A model other than a formula, under a motion that varies. */
    struct Driven
    {
      ModelPointer inner;
      Drive drive;
      double time;
      Motion motion{};
      /** What it is for now, without anything that varies. */
      ModelPointer frozen = nullptr;
    };

    ModelPointer
    driven_model(Driven driven);

    /** `Base` is Model or FacetedModel. */
    template <typename Base>
    class DrivenModel : public Base, public Driven
    {
    public:
      explicit DrivenModel(Driven driven)
        : Driven(std::move(driven))
      {
        for (unsigned int i = 0; i < n_axes; ++i)
          {
            Graph graph;
            preimage[i] = graph.formula(drive.preimage(graph, i));
          }
      }

      Jet
      at(const Vector &x, const unsigned int order) const override
      {
        return frozen->at(x, order);
      }

      ModelPointer
      moved_by(const Motion &next) const override
      {
        return this->driven_by(Drive(next), time);
      }

      // By the chain rule, through each coordinate of the preimage.
      bool
      cross(const Crossing &crossing, Sensitivity &result) const override
      {
        if (!cross_moved(*inner, motion, crossing, result))
          return false;
        for (unsigned int i = 0; i < n_axes; ++i)
          {
            const Vector axis = moved(
                           {}, motion.factors[i],
                           {motion.rotation[0][i], motion.rotation[1][i], motion.rotation[2][i]}),
                         turn = result.jet.hessian * axis;
            const double slope = dot(result.jet.gradient, axis);
            for (const Rate &rate :
                 rates_at(preimage[i], crossing.middle(), time, crossing.variables))
              result.rates.push_back({rate.variable, slope * rate.value,
                                      moved(moved({}, slope, rate.gradient), rate.value, turn)});
          }
        return true;
      }

      void
      list(Contents &contents) const override
      {
        inner->list(contents);
        for (const Formula &formula : preimage)
          list_parameters(formula, contents.parameters);
      }

      ModelPointer
      with_values(const ParameterValues &values) const override
      {
        return changed(inner->with_values(values), time,
                       [&](const auto &formula) { return internal::with_values(formula, values); });
      }

      ModelPointer
      negated_scan() const override
      {
        const ModelPointer other = inner->negated_scan();
        return other ? driven_model({other, drive, time}) : nullptr;
      }

      bool
      depends_on_time() const override
      {
        return inner->depends_on_time() ||
               std::any_of(preimage.begin(), preimage.end(),
                           [](const Formula &formula) { return has_step(formula, Op::time); });
      }

      ModelPointer
      retimed(const double new_time, const double lead) const override
      {
        return depends_on_time()
                 ? changed(inner->retimed(new_time, lead), new_time,
                           [&](const auto &formula) { return with_lead(formula, lead); })
                 : this->shared_from_this();
      }

    private:
      template <typename Change>
      ModelPointer
      changed(const ModelPointer &new_inner, const double new_time, const Change &change) const
      {
        Driven result = {new_inner, drive, new_time};
        bool is_same = new_inner == inner && new_time == time;
        Drive::for_each_number(result.drive, [&](Symbol &number) {
          if (number.is_constant())
            return;
          const std::shared_ptr<const Formula> formula = change(number.formula());
          is_same = is_same && formula == number.formula();
          number = Symbol(formula);
        });
        return is_same ? this->shared_from_this() : driven_model(std::move(result));
      }

      std::shared_ptr<const Shape>
      build_shape() const override
      {
        return frozen->shape();
      }

      std::array<Formula, n_axes> preimage;
    };

    class DrivenSolid : public DrivenModel<FacetedModel>
    {
    public:
      using DrivenModel::DrivenModel;

      SignedSolid
      folded() const override
      {
        return static_cast<const FacetedModel &>(*frozen).folded();
      }
    };

    ModelPointer
    driven_model(Driven driven)
    {
      const auto *const nested = dynamic_cast<const Driven *>(driven.inner.get());
      driven.motion = driven.drive.at(driven.time);
      driven.frozen = (nested != nullptr ? nested->frozen : driven.inner)->moved_by(driven.motion);
      if (dynamic_cast<const FacetedModel *>(driven.frozen.get()) != nullptr)
        return std::make_shared<const DrivenSolid>(std::move(driven));
      return std::make_shared<const DrivenModel<Model>>(std::move(driven));
    }
  } // namespace

  ModelPointer
  Model::driven_by(const Drive &drive, const double time) const
  {
    return driven_model({shared_from_this(), drive, time});
  }
} // namespace isoquad::internal
