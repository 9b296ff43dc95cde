// The functions that build trees, and keep them in their normal form.
#include <isoquad/exceptions.h>

#include "tree/shape_tree.h"

#include <typeindex>

namespace isoquad::internal
{
  namespace
  {
    using Boolean = ShapeTree::Boolean;
    using Moved = ShapeTree::Moved;

    bool
    is_plain(const Operand &operand)
    {
      return !operand.is_negated && !operand.tag;
    }

    TreePointer
    tree_of(Boolean boolean)
    {
      if (boolean.operands.size() == 1 && is_plain(boolean.operands[0]) &&
          boolean.kind != Term::Kind::first)
        return boolean.operands[0].part;
      const TreePointer tree = std::make_shared<const ShapeTree>(std::move(boolean));
      return tree->joiner != nullptr && tree->joiner->joining == Joining::at_once
               ? leaf_tree(tree->joined()->part)
               : tree;
    }

    /** Opens the operand if it is a Boolean of the same kind, so that a chain of them stays
     * shallow. */
    void
    append_operand(const Operand &operand, Boolean &boolean)
    {
      const auto *const inner = std::get_if<Boolean>(&operand.part->node);
      if (inner == nullptr ||
          (inner->operands.size() > 1 && (inner->kind != boolean.kind || !is_plain(operand))))
        return boolean.operands.push_back(operand);
      for (const Operand &own : inner->operands)
        append_operand(
          {own.part, own.is_negated != operand.is_negated, own.tag ? own.tag : operand.tag},
          boolean);
    }

    TreePointer
    tree_of(const Operand &operand)
    {
      Boolean boolean = {Term::Kind::any, {}};
      append_operand(operand, boolean);
      return tree_of(std::move(boolean));
    }

    /** A Boolean with `change(part)` for each of its parts. The tree itself if none changes. */
    template <typename ChangePart>
    TreePointer
    with_parts(const TreePointer &tree, Boolean boolean, const ChangePart &change)
    {
      bool is_same = true;
      for (Operand &operand : boolean.operands)
        {
          const TreePointer before = std::exchange(operand.part, change(operand.part));
          is_same = is_same && before == operand.part;
        }
      return is_same ? tree : tree_of(std::move(boolean));
    }

    /** The one motion that two make. Nothing if the second stretches along other axes than the
     * first. */
    std::optional<Motion>
    composed(const Motion &first, const Motion &second)
    {
      if (std::any_of(second.factors.begin(), second.factors.end(),
                      [&](const double factor) { return factor != second.factors[0]; }))
        return {};
      Motion both = {{},
                     moved({}, second.factors[0], first.factors),
                     first.from,
                     second.image(first.to),
                     first.growth * second.growth};
      for (unsigned int i = 0; i < n_axes; ++i)
        for (unsigned int k = 0; k < n_axes; ++k)
          both.rotation[i] = moved(both.rotation[i], second.rotation[i][k], first.rotation[k]);
      both.straighten();
      if (first.sheared_normals || second.sheared_normals)
        both.allow_shear();
      return both;
    }

    /** The other side of a tree in which a primitive has a complement of its own. Otherwise null.
     */
    TreePointer
    own_complement(const ShapeTree &tree)
    {
      if (const auto *const moved = std::get_if<Moved>(&tree.node))
        {
          const TreePointer other = own_complement(*moved->inner);
          if (other == nullptr)
            return nullptr;
          return moved->variation
                   ? moved_tree(other, moved->variation->motion, moved->variation->time)
                   : moved_tree(other, moved->motion);
        }
      const auto *const boolean = std::get_if<Boolean>(&tree.node);
      if (boolean == nullptr)
        {
          PrimitivePointer other = tree.primitive()->complement();
          return other ? leaf_tree(std::move(other)) : nullptr;
        }

      Boolean dual = {boolean->kind == Term::Kind::any ? Term::Kind::all : Term::Kind::any,
                      boolean->operands};
      bool has_own = false;
      for (Operand &operand : dual.operands)
        if (const TreePointer other = own_complement(*operand.part))
          std::tie(operand.part, has_own) = std::pair(other, true);
        else
          operand.is_negated = !operand.is_negated;
      return has_own ? tree_of(std::move(dual)) : nullptr;
    }
  } // namespace

  TreePointer
  leaf_tree(PrimitivePointer primitive)
  {
    return std::make_shared<const ShapeTree>(std::move(primitive));
  }

  TreePointer
  join_trees(const Term::Kind kind, const std::vector<TreePointer> &trees)
  {
    Boolean all = {kind, {}}, result = all;
    for (const TreePointer &tree : trees)
      append_operand({tree}, all);

    // The operands that one class can join become a group. Where parts are flush the first tag
    // counts, so the order is fixed: single operands, then the groups by their way of joining.
    using Key = std::pair<Joining, std::type_index>;
    const auto key_of = [](const Operand &operand) {
      const Primitive *const joiner = operand.part->joiner;
      return joiner != nullptr && (joiner->joining == Joining::on_first_use || is_plain(operand))
               ? std::optional(Key(joiner->joining, typeid(*joiner)))
               : std::nullopt;
    };
    std::map<Key, std::vector<Operand>> groups;
    for (const Operand &operand : all.operands)
      if (const std::optional<Key> key = key_of(operand))
        groups[*key].push_back(operand);
    const auto is_joined = [&](const Key &key) {
      return key.first == Joining::on_first_use || groups[key].size() <= most_joined_at_once;
    };

    for (const Operand &operand : all.operands)
      if (const std::optional<Key> key = key_of(operand); !key || !is_joined(*key))
        result.operands.push_back(operand);
    for (const auto &[key, operands] : groups)
      if (is_joined(key))
        result.operands.push_back({tree_of({kind, operands})});
    return tree_of(std::move(result));
  }

  TreePointer
  negated_tree(const TreePointer &tree)
  {
    const TreePointer other = own_complement(*tree);
    return other ? other : tree_of(Operand{tree, true});
  }

  TreePointer
  tagged_tree(const TreePointer &tree, const Tag tag)
  {
    return tree_of(Operand{tree, false, tag});
  }

  TreePointer
  materials_tree(const std::vector<TreePointer> &materials)
  {
    if (materials.size() > most_materials)
      throw InputError("There are " + std::to_string(materials.size()) +
                       " materials; the limit is " + std::to_string(most_materials) +
                       ". Unite the shapes of one material, and tell them apart by tags.");
    Boolean boolean = {Term::Kind::first, {}};
    for (const TreePointer &material : materials)
      boolean.operands.push_back({material});
    return tree_of(std::move(boolean));
  }

  TreePointer
  moved_tree(const TreePointer &tree, const Motion &motion)
  {
    if (const auto *const boolean = std::get_if<Boolean>(&tree->node))
      return with_parts(tree, *boolean,
                        [&](const TreePointer &part) { return moved_tree(part, motion); });
    if (const auto *const moved = std::get_if<Moved>(&tree->node))
      {
        if (moved->variation)
          return moved_tree(tree, VaryingMotion(motion), moved->variation->time);
        if (const std::optional<Motion> both = composed(moved->motion, motion))
          return std::make_shared<const ShapeTree>(Moved{moved->inner, *both});
      }
    else if (PrimitivePointer own = tree->primitive()->moved_by(motion))
      return leaf_tree(std::move(own));
    return std::make_shared<const ShapeTree>(Moved{tree, motion});
  }

  TreePointer
  moved_tree(const TreePointer &tree, const VaryingMotion &motion, const double time)
  {
    if (const auto *const boolean = std::get_if<Boolean>(&tree->node))
      return with_parts(tree, *boolean,
                        [&](const TreePointer &part) { return moved_tree(part, motion, time); });
    if (PrimitivePointer own =
          tree->primitive() ? tree->primitive()->following(motion, time) : nullptr)
      return leaf_tree(std::move(own));

    const Motion now = motion.at(time);
    const auto *const nested = std::get_if<Moved>(&tree->node);
    ShapeTree::Variation variation = {
      motion,
      time,
      {},
      moved_tree(nested != nullptr && nested->variation ? nested->variation->frozen : tree, now)};
    for (unsigned int i = 0; i < n_axes; ++i)
      {
        Graph graph;
        variation.preimage[i] = graph.formula(motion.preimage(graph, i));
      }
    return std::make_shared<const ShapeTree>(
      Moved{tree, now, std::make_shared<const ShapeTree::Variation>(std::move(variation))});
  }

  TreePointer
  changed_tree(const TreePointer &tree, const Change &change)
  {
    if (change.time && !tree->depends_on_time)
      return tree;
    if (const auto *const boolean = std::get_if<Boolean>(&tree->node))
      return with_parts(tree, *boolean,
                        [&](const TreePointer &part) { return changed_tree(part, change); });
    if (const auto *const leaf = std::get_if<PrimitivePointer>(&tree->node))
      {
        PrimitivePointer other = (*leaf)->changed(change);
        return other ? leaf_tree(std::move(other)) : tree;
      }

    const auto &moved = std::get<Moved>(tree->node);
    const TreePointer inner = changed_tree(moved.inner, change);
    if (!moved.variation)
      return inner == moved.inner ? tree : moved_tree(inner, moved.motion);

    VaryingMotion motion = moved.variation->motion;
    const double time = change.time.value_or(moved.variation->time);
    bool is_same = inner == moved.inner && time == moved.variation->time;
    VaryingMotion::for_each_number(motion, [&](Symbol &number) {
      if (number.is_constant())
        return;
      const std::shared_ptr<const Formula> formula = change(number.formula());
      is_same = is_same && formula == number.formula();
      number = Symbol(formula);
    });
    return is_same ? tree : moved_tree(inner, motion, time);
  }
} // namespace isoquad::internal
