#ifndef isoquad_topology_topology_h
#define isoquad_topology_topology_h

#include "driver/grid_quadrature.h"

#include <set>

namespace isoquad::internal
{
  struct ComponentData
  {
    double volume = 0;
    Box box = empty_box;
    std::set<Tag> tags;
    std::set<Tag> boundary_ids;
    /** The faces of the box that it reaches, as bits 2 * axis + side. */
    unsigned int faces = 0;
    /** The axes along which it reaches both faces, or winds round if those are periodic. */
    Axes spans = 0;
  };

  /** The counts for a box or a mesh. */
  struct TopologyData
  {
    /**
     * Sets the handles, `certified` and the message, once the rest is filled. `cavities` are the
     * holes and the enclosed gaps of the mesh. `caveat` says what else stands against a proof, if
     * anything.
     */
    void
    conclude(unsigned int dim,
             long euler_characteristic,
             std::size_t cavities,
             bool may_pinch,
             const std::string &caveat);

    std::vector<ComponentData> components;
    std::size_t holes = 0;
    std::size_t handles = 0;
    bool certified = false;
    std::vector<Box> unresolved;
    std::string message;
  };

  inline std::size_t
  count_handles(const std::size_t components,
                const std::size_t cavities,
                const long euler_characteristic)
  {
    return std::max(0L, static_cast<long>(components + cavities) - euler_characteristic);
  }

  /** The topology of the box that the cells of a finished generator fill. Their faces play no part
   * in it. */
  TopologyData
  box_topology(GridQuadrature &generator);

  /** Widens a box that may be flat by a small share of the cell that it lies in. */
  Box
  widened_in_cell(Box box, const Box &cell);
} // namespace isoquad::internal

#endif
