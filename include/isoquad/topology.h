#ifndef isoquad_topology_h
#define isoquad_topology_h

#include <deal.II/base/bounding_box.h>
#include <deal.II/base/types.h>

#include <array>
#include <set>
#include <string>
#include <vector>

namespace isoquad
{
  /** A connected part of the domain. Parts that touch only at a point or along an edge are not
   * joined. */
  template <int dim>
  struct Component
  {
    /** The sum of its rules' weights in real space. */
    double volume = 0;

    /** A box that holds the component. On a mesh, it may be too large by the width of a cell. */
    dealii::BoundingBox<dim> bounding_box;

    /** The tag() of each part of the level set that bounds it. */
    std::set<dealii::types::boundary_id> surface_tags;

    /** On a mesh: the ids of the boundary faces that it reaches. */
    std::set<dealii::types::boundary_id> boundary_ids;

    /** For each axis, whether it reaches both of those faces of the box. On a mesh, they are the
     * boundary faces that lie in the faces of its bounding box. Along a periodic axis, it must
     * continue without end instead. */
    std::array<bool, dim> spans = {};
  };

  /** How the domain within a box or a mesh hangs together. */
  template <int dim>
  struct Topology
  {
    /** A component's number is its place here. */
    std::vector<Component<dim>> components;

    /** The connected parts of the outside that do not reach the end of the box or the mesh. */
    std::size_t holes = 0;

    /** In 3D, the number of independent loops, such as 1 for a solid torus. Otherwise 0. Loops
     * through periodic faces do not count. */
    std::size_t handles = 0;

    /** Whether the three counts are proved. If not, they are what was found. */
    bool certified = false;

    /** Where nothing is proved, so that the counts could change. A mesh lists up to 1000 for each
     * rank. */
    std::vector<dealii::BoundingBox<dim>> unresolved_boxes;

    /** Why the counts are not certified. Otherwise empty. */
    std::string message;
  };
} // namespace isoquad

#endif
