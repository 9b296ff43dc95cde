#include "tree/booleans.h"

#include "tree/part_pack.h"
#include "tree/surface_index.h"
#include "sources/solid/solid_source.h"
#include "tree/extreme_surface.h"
#include "sources/formula/formula_primitive.h"
#include "tree/sources.h"
#include <numeric>
#include <utility>

namespace isoquad::internal
{
  namespace
  {
    /** More operands than this get a spatial index. */
    constexpr std::size_t most_unindexed = 32;

    /** More formulas than this are not made one. */
    constexpr std::size_t most_merged = 256;

    struct Operand
    {
      ModelPointer model;
      bool is_negated = false;
      std::optional<Tag> tag = std::nullopt;
    };

    struct Boolean
    {
      Term::Kind kind;
      std::vector<Operand> operands;
    };

    ModelPointer
    model_of(Boolean boolean);

    Jet
    signed_jet(const Jet &jet, const bool is_negated)
    {
      const auto signed_vector = [&](const Vector &v) { return moved({}, is_negated ? -1 : 1, v); };
      return {is_negated ? -jet.value : jet.value,
              signed_vector(jet.gradient),
              {signed_vector(jet.hessian[0]), signed_vector(jet.hessian[1]),
               signed_vector(jet.hessian[2])}};
    }

    ModelPointer
    call_builtin(const char *const name,
                 const std::vector<ModelPointer> &formulas,
                 const std::optional<double> constant = {})
    {
      return join_formulas(formulas, [&](Graph &graph, Arguments arguments) {
        if (constant)
          arguments.push_back(graph.constant(*constant));
        return builtins().at(name).build(graph, arguments);
      });
    }

    std::shared_ptr<const Shape>
    boolean_shape(const Boolean &boolean)
    {
      auto shape = std::make_shared<Shape>();
      std::vector<Literal> wholes;
      std::vector<ShapePart> parts;
      for (const Operand &operand : boolean.operands)
        {
          const std::shared_ptr<const Shape> &part = operand.model->shape();
          shape->include(part);
          wholes.push_back({part->whole, operand.is_negated});
          parts.push_back({part.get(), operand.is_negated, operand.tag});
        }
      if (parts.size() > most_unindexed)
        {
          // An intersection is the outside of the union of the outsides.
          const bool is_negated = boolean.kind == Term::Kind::all;
          for (ShapePart &part : parts)
            part.is_negated = part.is_negated != is_negated;
          const Branch &pack = *shape->branches.emplace_back(make_part_pack(std::move(parts)));
          shape->region = {member_term(pack, is_negated)};
          shape->has_many_features = true;
          if (!shape->may_be_undefined)
            wholes = {{&pack, is_negated}};
        }
      else
        {
          TermBuilder all(shape->region, {boolean.kind});
          for (const ShapePart &part : parts)
            {
              part.append_to(shape->region);
              if (!all.child_done())
                break;
            }
          all.finish();
        }
      shape->whole =
        wholes.size() == 1 && !wholes[0].negated
          ? wholes[0].branch
          : shape->branches.emplace_back(make_extreme_branch(boolean.kind, std::move(wholes)))
              .get();
      return shape;
    }

    /** What all Booleans share. `Base` is Model or FacetedModel. */
    template <typename Base>
    class BooleanModel : public Base, public Boolean
    {
    public:
      explicit BooleanModel(Boolean boolean)
        : Boolean(std::move(boolean))
      {
      }

      Jet
      at(const Vector &x, const unsigned int order) const override
      {
        const Operand *best = operands.data();
        double most = -infinity;
        for (std::size_t i = 0; i < operands.size() && operands.size() > 1 && !std::isnan(most);
             ++i)
          if (const double value = (operands[i].is_negated == (kind == Term::Kind::any) ? 1 : -1) *
                                   operands[i].model->at(x, 0).value;
              !(value <= most))
            std::tie(best, most) = std::pair(&operands[i], value);
        return signed_jet(best->model->at(x, order), best->is_negated);
      }

      ModelPointer
      moved_by(const Motion &motion) const override
      {
        return changed([&](const Model &model) { return model.moved_by(motion); });
      }

      ModelPointer
      driven_by(const Drive &drive, const double time) const override
      {
        return changed([&](const Model &model) { return model.driven_by(drive, time); });
      }

      // An intersection is the outside of the union of the outsides. The boundary of a union
      // belongs to those parts that hold one end.
      bool
      cross(const Crossing &crossing, Sensitivity &result) const override
      {
        bool is_found = false;
        for (const std::uint32_t i : operands_near(crossing))
          {
            const Model &model = *operands[i].model;
            const auto holds = [&](const Vector &x) {
              return model.signed_value(x, crossing.workspace) < 0;
            };
            Sensitivity own;
            if (holds(crossing.ends[0]) == holds(crossing.ends[1]) || !model.cross(crossing, own))
              continue;
            if (std::exchange(is_found, true))
              result.is_tied = result.is_tied || own.is_tied || !result.moves_with(own);
            else
              result = std::move(own);
          }
        return is_found;
      }

      void
      list(Contents &contents) const override
      {
        for (const Operand &operand : operands)
          operand.model->list(contents);
      }

      ModelPointer
      with_values(const ParameterValues &values) const override
      {
        return changed([&](const Model &model) { return model.with_values(values); });
      }

      bool
      depends_on_time() const override
      {
        return std::any_of(operands.begin(), operands.end(),
                           [](const Operand &operand) { return operand.model->depends_on_time(); });
      }

      ModelPointer
      retimed(const double time, const double lead) const override
      {
        return changed([&](const Model &model) { return model.retimed(time, lead); });
      }

    private:
      ModelPointer
      changed(const std::function<ModelPointer(const Model &)> &change) const
      {
        Boolean result = *this;
        bool is_same = true;
        for (Operand &operand : result.operands)
          {
            const ModelPointer before = std::exchange(operand.model, change(*operand.model));
            is_same = is_same && before == operand.model;
          }
        return is_same ? this->shared_from_this() : model_of(std::move(result));
      }

      Sieve::List
      operands_near(const Crossing &crossing) const
      {
        if (operands.size() <= most_unindexed)
          {
            Sieve::List all(operands.size());
            std::iota(all.begin(), all.end(), 0);
            return all;
          }
        std::call_once(has_sieve, [this] {
          std::vector<Literal> functions;
          functions.reserve(operands.size());
          for (const Operand &operand : operands)
            functions.push_back(
              {operand.model->shape()->whole, operand.is_negated != (kind == Term::Kind::all)});
          sieve = std::make_unique<const Sieve>(std::move(functions));
        });
        return sieve->candidates(bounding_box(crossing.ends));
      }

      mutable std::once_flag has_sieve;
      mutable std::unique_ptr<const Sieve> sieve;
    };

    class MixedBoolean : public BooleanModel<Model>
    {
    public:
      using BooleanModel::BooleanModel;

      ModelPointer
      as_one_formula() const override
      {
        std::vector<ModelPointer> formulas;
        for (const Operand &operand : operands)
          {
            ModelPointer own = operand.model->as_one_formula();
            if (own == nullptr)
              return nullptr;
            own = operand.tag ? tagged_model(own, *operand.tag) : own;
            formulas.push_back(operand.is_negated ? negated_model(own) : own);
          }
        return call_builtin(kind == Term::Kind::any ? "min" : "max", formulas);
      }

      ModelPointer
      negated_scan() const override
      {
        Boolean dual = {kind == Term::Kind::any ? Term::Kind::all : Term::Kind::any, operands};
        bool has_scan = false;
        for (Operand &operand : dual.operands)
          if (const ModelPointer other = operand.model->negated_scan())
            std::tie(operand.model, has_scan) = std::pair(other, true);
          else
            operand.is_negated = !operand.is_negated;
        return has_scan ? model_of(std::move(dual)) : nullptr;
      }

    private:
      std::shared_ptr<const Shape>
      build_shape() const override
      {
        return boolean_shape(*this);
      }
    };

    class FacetedBoolean : public BooleanModel<FacetedModel>
    {
    public:
      using BooleanModel::BooleanModel;

      /** The distance from the result, whose operands may have faces within it. */
      Jet
      at(const Vector &x, unsigned int) const override
      {
        const SignedSolid own = folded();
        return signed_jet(own.solid->distance(x), own.is_negated);
      }

      SignedSolid
      folded() const override
      {
        std::call_once(is_folded, [this] { result = fold(); });
        return result;
      }

    private:
      SignedSolid
      fold() const
      {
        std::vector<SignedSolid> solids;
        std::vector<SolidPart> parts;
        std::size_t n_negated = 0;
        for (const Operand &operand : operands)
          {
            SignedSolid &own =
              solids.emplace_back(static_cast<const FacetedModel &>(*operand.model).folded());
            own.is_negated = own.is_negated != operand.is_negated;
            own.tag = own.tag != 0 ? own.tag : operand.tag.value_or(0);
            parts.push_back(
              {own.solid.get(), own.tag, own.is_negated == (kind == Term::Kind::all)});
            n_negated += own.is_negated ? 1 : 0;
          }
        if (solids.size() == 1)
          return solids[0];
        const auto holds = [&](const std::vector<std::uint32_t> &holding) {
          std::size_t n_true = n_negated;
          for (const std::uint32_t i : holding)
            n_true = solids[i].is_negated ? n_true - 1 : n_true + 1;
          return kind == Term::Kind::any ? n_true > 0 : n_true == solids.size();
        };
        const bool is_unbounded = holds({});
        return {std::make_shared<const Solid>(
                  combine_solids(parts,
                                 [&](const std::vector<std::uint32_t> &holding) {
                                   return holds(holding) != is_unbounded;
                                 })),
                is_unbounded, 0};
      }

      std::shared_ptr<const Shape>
      build_shape() const override
      {
        const SignedSolid own = folded();
        return boolean_shape({kind,
                              {{solid_model(own.solid), own.is_negated,
                                own.tag != 0 ? std::optional(own.tag) : std::nullopt}}});
      }

      mutable std::once_flag is_folded;
      mutable SignedSolid result{};
    };

    bool
    is_faceted(const Operand &operand)
    {
      return dynamic_cast<const FacetedModel *>(operand.model.get()) != nullptr;
    }

    ModelPointer
    model_of(Boolean boolean)
    {
      if (const Operand &first = boolean.operands[0];
          boolean.operands.size() == 1 && !first.is_negated && !first.tag)
        return first.model;
      if (std::all_of(boolean.operands.begin(), boolean.operands.end(), is_faceted))
        return std::make_shared<const FacetedBoolean>(std::move(boolean));
      return std::make_shared<const MixedBoolean>(std::move(boolean));
    }

    /** Opens the operand if it is a Boolean of the same kind, so that a chain of them stays
     * shallow. */
    void
    append_operand(const Operand &operand, Boolean &boolean)
    {
      const auto *const inner = dynamic_cast<const Boolean *>(operand.model.get());
      if (inner == nullptr || (inner->operands.size() > 1 &&
                               (inner->kind != boolean.kind || operand.is_negated || operand.tag)))
        return boolean.operands.push_back(operand);
      for (const Operand &own : inner->operands)
        append_operand(
          {own.model, own.is_negated != operand.is_negated, own.tag ? own.tag : operand.tag},
          boolean);
    }

    ModelPointer
    single_model(const Operand &operand)
    {
      Boolean boolean = {Term::Kind::any, {}};
      append_operand(operand, boolean);
      return model_of(std::move(boolean));
    }
  } // namespace

  ModelPointer
  join_models(const Term::Kind kind, const std::vector<ModelPointer> &models)
  {
    Boolean all = {kind, {}}, solids = all, result = all;
    for (const ModelPointer &model : models)
      append_operand({model}, all);

    // Formulas become one formula, whose branches know of each other, and solids one solid.
    std::vector<ModelPointer> formulas;
    const auto is_formula = [](const Operand &operand) {
      return as_formula(operand.model) != nullptr && !operand.is_negated && !operand.tag;
    };
    const bool merges = static_cast<std::size_t>(std::count_if(
                          all.operands.begin(), all.operands.end(), is_formula)) <= most_merged;
    for (const Operand &operand : all.operands)
      if (merges && is_formula(operand))
        formulas.push_back(operand.model);
      else
        (is_faceted(operand) ? solids : result).operands.push_back(operand);
    if (!solids.operands.empty())
      result.operands.push_back({model_of(std::move(solids))});
    if (!formulas.empty())
      result.operands.push_back({call_builtin(kind == Term::Kind::any ? "min" : "max", formulas)});
    return model_of(std::move(result));
  }

  ModelPointer
  negated_model(const ModelPointer &model)
  {
    if (ModelPointer other = model->negated_scan())
      return other;
    return as_formula(model) != nullptr ? call_builtin("*", {model}, -1)
                                        : single_model({model, true});
  }

  ModelPointer
  tagged_model(const ModelPointer &model, const Tag tag)
  {
    return as_formula(model) != nullptr ? call_builtin("tag", {model}, tag)
                                        : single_model({model, false, tag});
  }
} // namespace isoquad::internal
