#ifndef isoquad_tree_primitive_h
#define isoquad_tree_primitive_h

#include "region/workspace.h"
#include "tree/varying_motion.h"

namespace isoquad::internal
{
  class Primitive;
  using PrimitivePointer = std::shared_ptr<const Primitive>;

  /** A part of a Boolean, or its outside. */
  template <typename Pointer>
  struct Signed
  {
    Pointer part;
    bool is_negated = false;
    /** The tag of the part's boundary, where that has none of its own. */
    std::optional<Tag> tag = std::nullopt;
  };

  using SignedPrimitive = Signed<PrimitivePointer>;

  /** The variables by which a boundary's speed is wanted. */
  struct Variables : FormulaVariables
  {
    /** The Primitive::data whose numbers are variables, if any. */
    std::optional<std::uint64_t> data = std::nullopt;
    /** If those are the coordinates of vertices: the user's number for each vertex. */
    std::vector<std::uint32_t> vertex_numbers{};
  };

  /** A tiny step through a boundary. */
  struct BoundaryStep
  {
    Vector
    middle() const
    {
      return moved(ends[0], 0.5, difference(ends[1], ends[0]));
    }

    std::array<Vector, 2> ends;
    const Variables &variables;
    Workspace &workspace;
  };

  /** New values of parameters, or a new time. */
  struct Change
  {
    /** The formula itself if nothing changes in it. */
    std::shared_ptr<const Formula>
    operator()(const std::shared_ptr<const Formula> &formula) const
    {
      return time ? (has_step(*formula, Op::time) ? with_lead(formula, lead) : formula)
                  : with_values(formula, values);
    }

    ParameterValues values;
    std::optional<double> time = std::nullopt;
    /** How far the clock of the shape runs ahead of that time from now on. */
    double lead = 0;
  };

  /** When a Boolean of primitives of one kind becomes one primitive. */
  enum class Joining : std::uint8_t
  {
    never,
    /** The tree keeps the operands, for their derivatives. */
    on_first_use,
    /** The result has all that can vary in the operands, and takes their place. */
    at_once
  };

  /**
   * A leaf of a ShapeTree: the shape that one source gives. It never changes. Two functions must
   * be given. The others let it absorb an operation, which the tree otherwise keeps as a node, or
   * tell what can vary in it.
   */
  class Primitive
  {
  public:
    virtual ~Primitive() = default;

    virtual std::shared_ptr<const Shape>
    build_shape() const = 0;

    /** The function that users see, which must have the sign of that shape. Derivatives beyond
     * `order` may be left out. */
    virtual Jet
    at(const Vector &x, unsigned int order) const = 0;

    /** Null unless it can move its own data. */
    virtual PrimitivePointer
    moved_by(const Motion &) const
    {
      return nullptr;
    }

    /** Null unless it can take in a motion that varies, at the given time. */
    virtual PrimitivePointer
    following(const VaryingMotion &, double /*time*/) const
    {
      return nullptr;
    }

    /** Null unless its other side differs from the rest of space, as that of a scan does by the
     * samples at its level. */
    virtual PrimitivePointer
    complement() const
    {
      return nullptr;
    }

    /** The union or the intersection of primitives of its own class, unless `joining` forbids that.
     */
    virtual SignedPrimitive
    join(Term::Kind, const std::vector<SignedPrimitive> &) const
    {
      return {};
    }

    /** Finds how the function depends on the variables, within a step over which its sign changes.
     * False if no smooth surface is found there. */
    virtual bool
    differentiate(const BoundaryStep &step, Sensitivity &result) const
    {
      result = {at(step.middle(), 2), {}};
      return true;
    }

    virtual void
    list_parameters(ParameterList &) const
    {
    }

    /** Null if the change does not touch it. */
    virtual PrimitivePointer
    changed(const Change &) const
    {
      return nullptr;
    }

    Joining joining = Joining::never;
    bool depends_on_time = false;
    /** If its data can be variables: their new_identity(), which a motion keeps. */
    std::optional<std::uint64_t> data;
  };
} // namespace isoquad::internal

#endif
