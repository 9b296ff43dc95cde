#ifndef isoquad_topology_nerve_h
#define isoquad_topology_nerve_h

#include "arithmetic/disjoint_sets.h"
#include "topology/cubes.h"

namespace isoquad::internal
{

  /**
   * The topology of one box. Its inside is a union of patches whose intersections are contractible
   * or empty, so by the nerve theorem it is enough to know which of them meet. So is its outside.
   */
  class Nerve
  {
  public:
    explicit Nerve(ShiftedRegion &shifted)
      : eliminator(shifted)
    {
    }

    /** Proves the pieces of a region that the box has reduced. Returns what is in the way of a
     * proof, if anything is. */
    std::optional<Finding>
    prove(const Region &region, const Box &new_box, const Box &new_cell);

    std::vector<Patch> patches;
    /** The pairs of patches that meet. */
    std::vector<Link> links;
    /** The Euler characteristic of the inside. */
    int euler_characteristic = 0;
    /** Whether one side may touch itself at a point or along an edge. */
    bool may_pinch = false;

  private:
    Finding
    examine(Cube cube);
    void
    add_side(bool inside);
    void
    add_intersections(const std::vector<Cube> &cubes, std::size_t next, Cube common, int sign);

    Eliminator eliminator;
    CubeTable table;
    Box box{};
    Box cell{};
    std::optional<Finding> obstacle;
  };
} // namespace isoquad::internal

#endif
