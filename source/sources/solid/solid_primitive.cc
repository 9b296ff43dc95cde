#include "sources/solid/solid_primitive.h"

#include "sources/solid/solid_source.h"

namespace isoquad::internal
{
  namespace
  {
    class SolidPrimitive : public Primitive
    {
    public:
      explicit SolidPrimitive(std::shared_ptr<const Solid> given)
        : solid(std::move(given))
      {
        data = solid->boundary.identity;
        joining = Joining::on_first_use;
      }

      std::shared_ptr<const Shape>
      build_shape() const override
      {
        return make_shape(solid);
      }

      Jet
      at(const Vector &x, unsigned int) const override
      {
        return solid->distance(x);
      }

      PrimitivePointer
      moved_by(const Motion &motion) const override
      {
        const auto result = std::make_shared<SolidPrimitive>(
          std::make_shared<const Solid>(moved_solid(*solid, motion)));
        result->data = data;
        for (unsigned int i = 0; i < n_axes; ++i)
          result->axes[i] =
            motion.rotation * Vector{motion.factors[0] * axes[i][0], motion.factors[1] * axes[i][1],
                                     motion.factors[2] * axes[i][2]};
        return result;
      }

      SignedPrimitive
      join(const Term::Kind kind, const std::vector<SignedPrimitive> &operands) const override
      {
        if (operands.size() == 1)
          return operands[0];

        std::vector<SolidPart> parts;
        std::size_t n_negated = 0;
        for (const SignedPrimitive &operand : operands)
          {
            parts.push_back({static_cast<const SolidPrimitive &>(*operand.part).solid.get(),
                             operand.tag.value_or(0),
                             operand.is_negated == (kind == Term::Kind::all)});
            n_negated += operand.is_negated ? 1 : 0;
          }
        const auto holds = [&](const std::vector<std::uint32_t> &holding) {
          std::size_t n_true = n_negated;
          for (const std::uint32_t i : holding)
            n_true = operands[i].is_negated ? n_true - 1 : n_true + 1;
          return kind == Term::Kind::any ? n_true > 0 : n_true == operands.size();
        };
        // A solid is bounded, so an unbounded result is the outside of one.
        const bool is_unbounded = holds({});
        return {std::make_shared<const SolidPrimitive>(std::make_shared<const Solid>(
                  combine_solids(parts,
                                 [&](const std::vector<std::uint32_t> &holding) {
                                   return holds(holding) != is_unbounded;
                                 }))),
                is_unbounded};
      }

      // A point of a facet follows each corner by its barycentric coordinate.
      bool
      differentiate(const BoundaryStep &step, Sensitivity &result) const override
      {
        const Vector x = step.middle();
        const unsigned int dim = solid->boundary.dim;
        const Facet &facet = *solid->boundary.nearest(x).first;
        result = {{0, facet.normal, {}}, {}};
        for (unsigned int v = 0; v < dim && step.variables.data == data; ++v)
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
                  {std::size_t{dim} * step.variables.vertex_numbers[facet.vertices[v]] + i,
                   rate * share, moved({}, rate, slope)});
          }
        return true;
      }

      const std::shared_ptr<const Solid> solid;

    private:
      /** The images of the axes of the solid that this one was moved from. */
      Matrix axes = Motion().rotation;
    };
  } // namespace

  TreePointer
  solid_tree(std::shared_ptr<const Solid> solid)
  {
    return leaf_tree(std::make_shared<const SolidPrimitive>(std::move(solid)));
  }

  const Solid *
  solid_as_built(const ShapeTree &tree)
  {
    const SignedPrimitive *const joined = tree.joined();
    const auto *const own =
      joined != nullptr ? dynamic_cast<const SolidPrimitive *>(joined->part.get()) : nullptr;
    const Contents contents = tree.contents();
    return own != nullptr && contents.data.size() == 1 &&
               contents.data.count(own->solid->boundary.identity) > 0
             ? own->solid.get()
             : nullptr;
  }
} // namespace isoquad::internal
