#ifndef isoquad_topology_mesh_classes_h
#define isoquad_topology_mesh_classes_h

#include "arithmetic/disjoint_sets.h"
#include "topology/topology.h"

// The topology of a mesh as a graph, of which each rank knows a part.
namespace isoquad::internal
{
  /** Nodes that are known to be connected. */
  struct NodeClass
  {
    /** What a node stands for. Only the outside and the exterior are ever linked to each other. */
    enum Kind : unsigned int
    {
      inside = 1,   ///< a piece of a cell
      outside = 2,  ///< the same
      exterior = 4, ///< what lies beyond a boundary face
      mesh = 8      ///< a cell itself
    };

    /** Names a piece in the same way on every rank. */
    using Key = std::array<std::uint64_t, 5>;

    void
    absorb(const NodeClass &other);

    unsigned int kinds = 0;
    /** The least of its pieces of the inside. */
    Key key = {~std::uint64_t{0}};
    ComponentData data;
  };

  /** Two classes that meet across periodic faces: the first at the upper one, the second at the
   * lower. */
  struct PeriodicLink
  {
    std::size_t upper, lower;
    unsigned int axis;
  };

  /**
   * Joins the classes across periodic faces, and lists the components and counts the holes. A part
   * of the outside is no hole if it is joined to the exterior or winds round. Returns the component
   * of each class that has one.
   */
  std::vector<unsigned int>
  list_components(const std::vector<NodeClass> &classes,
                  const std::vector<PeriodicLink> &links,
                  Axes periodic,
                  TopologyData &result);

  /** What one rank has found. Classes are numbered through all ranks in order. */
  struct RankClasses
  {
    std::vector<NodeClass> classes;
    std::vector<Link> links;
    /** Between the outside and the exterior at periodic faces. They count for the handles only. */
    std::vector<Link> cut_links;
    std::vector<PeriodicLink> periodic_links;
    /** The axes that have periodic faces. */
    Axes periodic = 0;
    long euler_characteristic = 0;
    bool may_pinch = false;
    std::string caveat;
    std::vector<Box> unresolved;
  };

  /** Joins the classes of all ranks. Fills in the component of each class that has one. */
  TopologyData
  join_ranks(const std::vector<RankClasses> &ranks,
             unsigned int dim,
             std::vector<unsigned int> &components);
} // namespace isoquad::internal

#endif
