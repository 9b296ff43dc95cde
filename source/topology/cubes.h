#ifndef isoquad_topology_cubes_h
#define isoquad_topology_cubes_h

#include "region/sign_table.h"
#include "topology/conjunction.h"

namespace isoquad::internal
{
  /** The signs of some members: those in `fixed` are negative where their bit in `negative` is set.
   */
  struct Cube
  {
    unsigned int fixed;
    unsigned int negative;

    bool
    holds(const unsigned int signs) const
    {
      return (signs & fixed) == negative;
    }

    /** Nothing if they contradict each other. */
    std::optional<Cube>
    operator&(const Cube other) const
    {
      return ((negative ^ other.negative) & fixed & other.fixed) == 0
               ? std::optional(Cube{fixed | other.fixed, negative | other.negative})
               : std::nullopt;
    }
  };

  /** A sign table of so few members that a word holds it, for reasoning with cubes. */
  class CubeTable : public SignTable
  {
  public:
    /** False beyond `max_literals` surfaces. */
    bool
    take(const Term &region);

    /**
     * The largest cubes within the inside or the outside. As open sets they cover it, and with it
     * every zero sheet that has it on both sides, but no point or edge where it only touches
     * itself.
     */
    std::vector<Cube>
    prime_cubes(bool inside) const;

    /** The cubes with two or three free members in which one side falls apart, as on a
     * checkerboard. */
    std::vector<Cube>
    pinches() const;

    Conjunction
    literals(Cube cube) const;

  private:
    /** A set of sign patterns, as bits. */
    using Patterns = std::uint64_t;

    Patterns
    patterns_of(Cube cube) const;
    bool
    is_connected(Patterns patterns) const;

    Patterns inside_patterns = 0;
  };
} // namespace isoquad::internal

#endif
