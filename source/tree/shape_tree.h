#ifndef isoquad_tree_shape_tree_h
#define isoquad_tree_shape_tree_h

#include "tree/primitive.h"
#include "tree/surface_index.h"

#include <map>
#include <mutex>
#include <variant>

namespace isoquad::internal
{
  class ShapeTree;
  using TreePointer = std::shared_ptr<const ShapeTree>;
  using Operand = Signed<TreePointer>;

  /** What a tree has that can vary. */
  struct Contents
  {
    ParameterList parameters;
    /** The leaves whose data can be variables, by their Primitive::data. */
    std::map<std::uint64_t, const Primitive *> data;
  };

  /**
   * A level set from any sources, at one time. It never changes, and what is derived from it is
   * built on first use, by whichever thread comes first.
   *
   * The functions below the class build it in a normal form: motions stand below all Booleans,
   * chains of one Boolean are flat, and each primitive has absorbed what it can.
   */
  class ShapeTree
  {
  public:
    /** A union, an intersection, or a list of materials. With one operand, it negates or tags that.
     */
    struct Boolean
    {
      Term::Kind kind;
      std::vector<Operand> operands;
    };

    /** What a motion needs if it depends on parameters or on time. */
    struct Variation
    {
      VaryingMotion motion;
      double time;
      /** The coordinates of a point before the motion. */
      std::array<Formula, n_axes> preimage;
      /** The moved tree as it is now, without that dependence. */
      TreePointer frozen;
    };

    struct Moved
    {
      TreePointer inner;
      Motion motion;
      /** Null for a constant motion. */
      std::shared_ptr<const Variation> variation = nullptr;
    };

    using Node = std::variant<PrimitivePointer, Boolean, Moved>;

    explicit ShapeTree(Node given);

    const std::shared_ptr<const Shape> &
    shape() const;

    /** Derivatives beyond `order` may be left out. */
    Jet
    at(const Vector &x, unsigned int order) const;

    /** It has the sign of the value, and exists just beyond the tree's domain too. */
    double
    signed_value(const Vector &x, Workspace &workspace) const
    {
      return shape()->whole->precise_value(x, workspace);
    }

    /** Finds how the function depends on the variables, within a step over which its sign changes.
     * False if no smooth surface is found there. */
    bool
    differentiate(const BoundaryStep &step, Sensitivity &result) const;

    Contents
    contents() const;

    /** Null unless it is a leaf. */
    PrimitivePointer
    primitive() const
    {
      return std::holds_alternative<PrimitivePointer>(node) ? std::get<PrimitivePointer>(node)
                                                            : nullptr;
    }

    /** The whole tree as one primitive. Null without a `joiner`. */
    const SignedPrimitive *
    joined() const;

    const Node node;
    /** One of its primitives, if all are of one class that can join them. */
    const Primitive *joiner = nullptr;
    bool depends_on_time = false;

  private:
    void
    list(Contents &contents) const;
    std::shared_ptr<const Shape>
    build_shape() const;
    /** The numbers of the operands that may meet a box. */
    SurfaceIndex::List
    operands_near(const Boolean &boolean, const Box &box) const;

    mutable std::once_flag has_shape, is_joined, has_index;
    mutable std::shared_ptr<const Shape> built;
    mutable SignedPrimitive as_one;
    mutable std::unique_ptr<const SurfaceIndex> index;
  };

  /** More operands than this are not joined at once, since a spatial index then serves them better.
   */
  constexpr std::size_t most_joined_at_once = 256;

  constexpr std::size_t most_materials = 255;

  TreePointer
  leaf_tree(PrimitivePointer primitive);

  /** The union for Term::Kind::any, or the intersection for Term::Kind::all, of one or more trees.
   * Those that depend on time must be at the same one. */
  TreePointer
  join_trees(Term::Kind kind, const std::vector<TreePointer> &trees);

  TreePointer
  negated_tree(const TreePointer &tree);

  TreePointer
  tagged_tree(const TreePointer &tree, Tag tag);

  /** The union of some materials, with a region that tells them apart. It cannot be part of a
   * further Boolean. */
  TreePointer
  materials_tree(const std::vector<TreePointer> &materials);

  TreePointer
  moved_tree(const TreePointer &tree, const Motion &motion);

  /** Throws an InputError if a demand on the numbers of the motion is not met at that time. */
  TreePointer
  moved_tree(const TreePointer &tree, const VaryingMotion &motion, double time);

  /** The tree itself if the change does not touch it. */
  TreePointer
  changed_tree(const TreePointer &tree, const Change &change);
} // namespace isoquad::internal

#endif
