#ifndef isoquad_sources_formula_surface_pool_h
#define isoquad_sources_formula_surface_pool_h

#include "sources/formula/formula_surface.h"

#include <map>

namespace isoquad::internal
{

  /**
   * Makes the surfaces of a shape. Two that agree within the rounding of their constants become
   * one, as when solids are flush: planes in any form, and other formulas that are written alike.
   * Its enclosures then hold both.
   */
  class SurfacePool
  {
  public:
    SurfacePool(const Graph &graph, Shape &shape)
      : graph(graph)
      , shape(shape)
    {
    }

    /** The term for node < level, or for node > level if `above`. The node must be smooth, and
     * nowhere constant unless `may_be_flat`. */
    Term
    smooth(NodeId node, Level level, bool above, bool may_be_flat);

    /** The term for node < level, for any node. */
    Term
    rough(NodeId node, Level level);

    /** Marks the surfaces that are made from now on as dividers. */
    bool makes_dividers = false;

  private:
    /** normal . x - offset */
    struct Plane
    {
      Vector normal{};
      double offset = 0;
      /** The slack of the offset, in the sense of Level. */
      double slack = 0;
      /** Bound the rounding errors of the normal's components and of the offset. */
      double normal_error = 0, offset_error = 0;
      FormulaSurface *surface = nullptr;
      /** The length of the normal before it was made a unit vector. */
      double length = 1;
    };

    /** The surfaces of one node. */
    struct Family
    {
      std::shared_ptr<const Tape> tape;
      std::vector<std::tuple<Level, bool, FormulaSurface *>> surfaces;
    };

    const std::optional<Plane> &
    affine_form(NodeId node);

    std::optional<Plane>
    affine_step(const Node &node) const;

    FormulaSurface &
    surface(NodeId node, Level level, bool smooth, bool zero_is_negative);

    Term
    plane(NodeId node, Level level, Plane form);

    const Graph &graph;
    Shape &shape;
    std::vector<std::optional<Plane>> forms;
    std::unordered_map<NodeId, Family> families;
    /** The planes, by their distance from the origin. */
    std::multimap<double, Plane> planes;
    double largest_slack = 0;
  };
} // namespace isoquad::internal

#endif
