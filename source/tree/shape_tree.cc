// What a tree tells of its level set.
#include "tree/shape_tree.h"

#include "region/moved_shape.h"
#include "tree/boolean_shape.h"

#include <numeric>
#include <typeinfo>

namespace isoquad::internal
{
  namespace
  {
    using Boolean = ShapeTree::Boolean;
    using Moved = ShapeTree::Moved;

    Jet
    signed_jet(const Jet &jet, const bool is_negated)
    {
      const auto signed_vector = [&](const Vector &v) { return moved({}, is_negated ? -1 : 1, v); };
      return {is_negated ? -jet.value : jet.value,
              signed_vector(jet.gradient),
              {signed_vector(jet.hessian[0]), signed_vector(jet.hessian[1]),
               signed_vector(jet.hessian[2])}};
    }

    /** The operand that gives the value. An undefined one prevails. */
    const Operand &
    deciding_operand(const Boolean &boolean, const Vector &x)
    {
      const std::vector<Operand> &operands = boolean.operands;
      const Operand *best = operands.data();
      double most = -infinity;
      for (std::size_t i = 0; i < operands.size() && operands.size() > 1 && !std::isnan(most); ++i)
        if (const double value =
              (operands[i].is_negated == (boolean.kind == Term::Kind::all) ? -1 : 1) *
              operands[i].part->at(x, 0).value;
            !(value <= most))
          std::tie(best, most) = std::pair(&operands[i], value);
      return *best;
    }

    const Primitive *
    joiner_of(const Boolean &boolean)
    {
      const Primitive *const first = boolean.operands[0].part->joiner;
      const auto is_alike = [&](const Operand &operand) {
        const Primitive *const own = operand.part->joiner;
        return own != nullptr && typeid(*own) == typeid(*first);
      };
      return boolean.kind != Term::Kind::first && first != nullptr &&
                 (first->joining == Joining::on_first_use ||
                  boolean.operands.size() <= most_joined_at_once) &&
                 std::all_of(boolean.operands.begin(), boolean.operands.end(), is_alike)
               ? first
               : nullptr;
    }

    bool
    differentiate_moved(const Moved &node, const BoundaryStep &step, Sensitivity &result)
    {
      const Motion &motion = node.motion;
      if (!node.inner->differentiate(
            {{motion.preimage(step.ends[0]), motion.preimage(step.ends[1])},
             step.variables,
             step.workspace},
            result))
        return false;
      result.jet = motion.moved_jet(result.jet);
      for (Rate &rate : result.rates)
        rate = {rate.variable, motion.growth * rate.value, motion.moved_gradient(rate.gradient)};

      // By the chain rule, through each coordinate of the preimage.
      for (unsigned int i = 0; i < n_axes && node.variation; ++i)
        {
          const Vector axis = moved(
                         {}, motion.factors[i],
                         {motion.rotation[0][i], motion.rotation[1][i], motion.rotation[2][i]}),
                       turn = result.jet.hessian * axis;
          const double slope = dot(result.jet.gradient, axis);
          for (const Rate &rate : rates_at(node.variation->preimage[i], step.middle(),
                                           node.variation->time, step.variables))
            result.rates.push_back({rate.variable, slope * rate.value,
                                    moved(moved({}, slope, rate.gradient), rate.value, turn)});
        }
      return true;
    }
  } // namespace

  ShapeTree::ShapeTree(Node given)
    : node(std::move(given))
  {
    if (const auto *const boolean = std::get_if<Boolean>(&node))
      {
        joiner = joiner_of(*boolean);
        depends_on_time =
          std::any_of(boolean->operands.begin(), boolean->operands.end(),
                      [](const Operand &operand) { return operand.part->depends_on_time; });
      }
    else if (const auto *const moved = std::get_if<Moved>(&node))
      {
        depends_on_time = moved->inner->depends_on_time;
        if (!moved->variation)
          return;
        joiner = moved->variation->frozen->joiner;
        for (const Formula &formula : moved->variation->preimage)
          depends_on_time = depends_on_time || has_step(formula, Op::time);
      }
    else
      {
        joiner = primitive()->joining != Joining::never ? primitive().get() : nullptr;
        depends_on_time = primitive()->depends_on_time;
      }
  }

  const SignedPrimitive *
  ShapeTree::joined() const
  {
    if (joiner == nullptr)
      return nullptr;
    if (const auto *const moved = std::get_if<Moved>(&node))
      return moved->variation->frozen->joined();
    std::call_once(is_joined, [this] {
      const auto *const boolean = std::get_if<Boolean>(&node);
      std::vector<SignedPrimitive> parts;
      for (std::size_t i = 0; boolean != nullptr && i < boolean->operands.size(); ++i)
        {
          const Operand &operand = boolean->operands[i];
          const SignedPrimitive &own = *operand.part->joined();
          const std::optional<Tag> tag = own.tag ? own.tag : operand.tag;
          parts.push_back(
            {own.part, own.is_negated != operand.is_negated,
             tag != Tag{0} || joiner->joining == Joining::at_once ? tag : std::nullopt});
        }
      as_one =
        boolean != nullptr ? joiner->join(boolean->kind, parts) : SignedPrimitive{primitive()};
    });
    return &as_one;
  }

  const std::shared_ptr<const Shape> &
  ShapeTree::shape() const
  {
    std::call_once(has_shape, [this] { built = build_shape(); });
    return built;
  }

  std::shared_ptr<const Shape>
  ShapeTree::build_shape() const
  {
    if (const auto *const moved = std::get_if<Moved>(&node))
      return moved->variation ? moved->variation->frozen->shape()
                              : moved_shape(moved->inner->shape(), moved->motion);
    const auto *const boolean = std::get_if<Boolean>(&node);
    if (boolean == nullptr)
      return primitive()->build_shape();
    if (const SignedPrimitive *const own = joined())
      return boolean_shape(boolean->kind, {{own->part->build_shape(), own->is_negated, own->tag}});

    std::vector<ShapePart> parts;
    parts.reserve(boolean->operands.size());
    for (const Operand &operand : boolean->operands)
      parts.push_back({operand.part->shape(), operand.is_negated, operand.tag});
    return boolean_shape(boolean->kind, std::move(parts));
  }

  Jet
  ShapeTree::at(const Vector &x, const unsigned int order) const
  {
    if (const auto *const leaf = std::get_if<PrimitivePointer>(&node))
      return (*leaf)->at(x, order);
    // The operands of a joined Boolean may have faces within it.
    if (const SignedPrimitive *const own = joined())
      return signed_jet(own->part->at(x, order), own->is_negated);
    if (const auto *const boolean = std::get_if<Boolean>(&node))
      {
        const Operand &operand = deciding_operand(*boolean, x);
        return signed_jet(operand.part->at(x, order), operand.is_negated);
      }

    const auto &[inner, motion, variation] = std::get<Moved>(node);
    if (variation)
      return variation->frozen->at(x, order);
    // The motion may round a point on the border of a domain out of it.
    Vector source = motion.preimage(x);
    for (const Domain &domain : inner->shape()->domains)
      for (unsigned int i = 0; i < n_axes && domain.motions.empty(); ++i)
        if (!domain.box[i].contains(source[i]) && is_in_domain(shape()->domains, box_at(x), n_axes))
          source[i] = std::clamp(source[i], domain.box[i].lo, domain.box[i].hi);
    return motion.moved_jet(inner->at(source, order));
  }

  SurfaceIndex::List
  ShapeTree::operands_near(const Boolean &boolean, const Box &box) const
  {
    if (boolean.operands.size() <= most_unindexed)
      {
        SurfaceIndex::List all(boolean.operands.size());
        std::iota(all.begin(), all.end(), 0);
        return all;
      }
    // An intersection is the outside of the union of the outsides.
    std::call_once(has_index, [&] {
      std::vector<Literal> functions;
      functions.reserve(boolean.operands.size());
      for (const Operand &operand : boolean.operands)
        functions.push_back(
          {operand.part->shape()->whole, operand.is_negated != (boolean.kind == Term::Kind::all)});
      index = std::make_unique<const SurfaceIndex>(std::move(functions));
    });
    return index->candidates(box);
  }

  bool
  ShapeTree::differentiate(const BoundaryStep &step, Sensitivity &result) const
  {
    if (const auto *const leaf = std::get_if<PrimitivePointer>(&node))
      return (*leaf)->differentiate(step, result);
    if (const auto *const moved = std::get_if<Moved>(&node))
      return differentiate_moved(*moved, step, result);

    // The boundary of a Boolean belongs to the operands that hold just one end of the step.
    const auto &boolean = std::get<Boolean>(node);
    bool is_found = false;
    for (const std::uint32_t i : operands_near(boolean, bounding_box(step.ends)))
      {
        const ShapeTree &part = *boolean.operands[i].part;
        const auto holds = [&](const Vector &x) {
          return part.signed_value(x, step.workspace) < 0;
        };
        Sensitivity own;
        if (holds(step.ends[0]) == holds(step.ends[1]) || !part.differentiate(step, own))
          continue;
        if (std::exchange(is_found, true))
          result.is_tied = result.is_tied || own.is_tied || !result.moves_with(own);
        else
          result = std::move(own);
      }
    return is_found;
  }

  Contents
  ShapeTree::contents() const
  {
    Contents result;
    list(result);
    return result;
  }

  void
  ShapeTree::list(Contents &contents) const
  {
    if (const auto *const boolean = std::get_if<Boolean>(&node))
      for (const Operand &operand : boolean->operands)
        operand.part->list(contents);
    else if (const auto *const moved = std::get_if<Moved>(&node))
      {
        moved->inner->list(contents);
        for (unsigned int i = 0; i < n_axes && moved->variation; ++i)
          list_parameters(moved->variation->preimage[i], contents.parameters);
      }
    else
      {
        const Primitive &leaf = *std::get<PrimitivePointer>(node);
        leaf.list_parameters(contents.parameters);
        if (leaf.data)
          contents.data.emplace(*leaf.data, &leaf);
      }
  }
} // namespace isoquad::internal
