#ifndef isoquad_sweep_constraint_h
#define isoquad_sweep_constraint_h

#include "partition/cut.h"

namespace isoquad::internal
{
  /**
   * A function on the base of a box, at whose zeros the rule must break. It is the last of up to
   * three members, on the common zero set of those before it and on some faces of the box. One
   * member gives a trace on a face, two give an edge of the region, and three a corner.
   *
   * Edges that cross only in projection need no break: their kinks add up, each on its own.
   */
  struct Constraint
  {
    /** Eliminated axes are pinned to a face, or range over where the equations can hold. */
    Box box;
    /** Encloses the gradient along the axes of the base. */
    Slopes slope;
    std::array<std::uint8_t, n_axes> members;
    /** Member i is solved for this axis. */
    std::array<std::uint8_t, n_axes - 1> solved;
    std::uint8_t size;
    /** 0 or 1 if it is pinned to that end of the lines, else `no_side`. */
    std::uint8_t side;
    /** Whether `slope` was computed on this very box. */
    bool is_refined;
    /** Member i enters less multipliers[i + j - 1] times member j, which makes them
     * near-orthogonal. */
    std::array<double, 3> multipliers;
    /** Values under this are rounding. */
    double tolerance;

    static constexpr std::uint8_t no_side = 2;

    /** The members as a set of bits. */
    unsigned int
    member_set() const
    {
      unsigned int set = 0;
      for (unsigned int i = 0; i < size; ++i)
        set |= 1U << members[i];
      return set;
    }
  };

  /** What one sweep over a cut box shares. */
  struct Pass
  {
    const Cut *cut;
    Workspace *workspace;
    /** The direction of the lines. */
    unsigned int axis;
    /** For each member, +1 if its negative side owns a boundary that lies on a face, else -1. */
    std::array<double, max_members> owner;

    const OpenBranch &
    member(const unsigned int i) const
    {
      return cut->members[i];
    }

    /**
     * What is added to a member on an end face, per unit of its slope along the lines. It moves a
     * boundary within reach of the face into the owning box, by the same amount on both sides.
     */
    double
    lift(const unsigned int i, const unsigned int side) const
    {
      return side == Constraint::no_side ? 0 : owner[i] * cut->reach[axis][side];
    }

    /** Whether the zero set is so near parallel to the end faces that rounding moves its trace far.
     */
    bool
    is_grazing(const Vector &gradient) const
    {
      return 128 * std::max(std::abs(gradient[(axis + 1) % n_axes]),
                            std::abs(gradient[(axis + 2) % n_axes])) <
             std::abs(gradient[axis]);
    }

    double
    lifted_value(const unsigned int i,
                 const unsigned int side,
                 const Vector &x,
                 const Vector &gradient) const
    {
      return member(i).branch->precise_value(x, *workspace) +
             lift(i, side) * std::abs(gradient[axis]);
    }
  };

  /** Encloses the constraint afresh on its box, and shrinks that. False if it changes sign nowhere.
   */
  bool
  refine(Constraint &constraint, const Pass &pass);

  /**
   * Appends the points where the constraint changes sign along `axis`. Its box must be pinned along
   * the other axes of the base.
   */
  void
  isolate_roots(const Constraint &constraint,
                unsigned int axis,
                const Pass &pass,
                std::vector<double> &roots);
} // namespace isoquad::internal

#endif
