#ifndef isoquad_dealii_topology_piece_graph_h
#define isoquad_dealii_topology_piece_graph_h

#include "dealii/mesh/ranks.h"
#include "dealii/pieces/cell_pieces.h"
#include "dealii/pieces/mesh_extent.h"
#include "dealii/pieces/periodic_faces.h"
#include "dealii/topology/mesh_strata.h"
#include "driver/progress_meter.h"
#include "topology/mesh_classes.h"

namespace isoquad::internal
{
  /** The pieces of the cells that one rank sees, joined across their faces. */
  template <int dim>
  class PieceGraph
  {
  public:
    /** A cell's nodes: its pieces of the inside and of the outside, itself, and then its faces if
     * it is at the boundary. */
    struct Nodes
    {
      std::size_t
      itself() const
      {
        return first + n_inside + n_outside;
      }

      std::size_t first = 0;
      std::size_t n_inside = 0;
      std::size_t n_outside = 0;
    };

    /** A box of real space where a cell has no proof. */
    using UnprovedBox = std::pair<CellIterator<dim>, Box>;

    PieceGraph(const dealii::Triangulation<dim> &mesh,
               const CellPieces<dim> &prototype,
               const AdditionalQGeneratorData &options,
               const MeshExtent<dim> &extent)
      : mesh(mesh)
      , options(options)
      , extent(extent)
      , own(prototype)
      , other(prototype)
      , strata(mesh)
    {
    }

    /** Sets the budget of each cell. */
    void
    set_budget(const std::size_t boxes)
    {
      own.tree.max_boxes = other.tree.max_boxes = boxes;
    }

    /** Fills `nodes`, `class_of`, `found` and `unproved`. The classes get no volumes or tags here.
     */
    void
    build(Shifts &shifts);

    /** Where the boundary may touch a face, an edge or a corner of a cell, for some share of the
     * shifts. */
    std::vector<UnprovedBox>
    find_unproved(const Shifts &shifts);

    /** Whether those shifts change no topology there. */
    bool
    are_harmless(const std::vector<UnprovedBox> &suspects, const Shifts &shifts);

    /** Collective. Fills in the component of each node that has one. */
    TopologyData
    join(const Ranks &ranks, std::vector<unsigned int> &components);

    /** The nodes of each cell, by its active index. */
    std::vector<Nodes> nodes;
    std::vector<std::size_t> class_of;
    RankClasses found;
    std::vector<UnprovedBox> unproved;

  private:
    void
    add_nodes(const CellIterator<dim> &cell, const Shifts &shifts);
    void
    add_links(const CellIterator<dim> &cell, Shifts &shifts);
    void
    cross_face(const CellIterator<dim> &cell,
               const CellIterator<dim> &neighbor,
               const Survey &face,
               const Shifts &shifts);
    void
    reach_boundary(const CellIterator<dim> &cell,
                   unsigned int face,
                   const Survey &survey,
                   bool is_periodic);
    void
    cross_periodic_face(const CellIterator<dim> &cell,
                        unsigned int face,
                        const PeriodicFace<dim> &pair,
                        Shifts &shifts);
    void
    link_ghosts(const Ranks &ranks, std::size_t first_class);
    void
    append_unproved(const CellIterator<dim> &cell, std::vector<UnprovedBox> &list);
    Survey
    survey(unsigned int vertices, bool is_end = false);
    std::size_t
    end_of_nodes(const CellIterator<dim> &cell) const;

    const dealii::Triangulation<dim> &mesh;
    const AdditionalQGeneratorData &options;
    MeshExtent<dim> extent;
    CellPieces<dim> own;
    CellPieces<dim> other;
    MeshStrata<dim> strata;
    std::vector<std::uint8_t> kinds;
    std::vector<Link> links;
    /** For each vertex, a node of the exterior that touches it. */
    std::vector<std::size_t> exteriors;
    /** Pieces of the inside, with the id of a boundary face that each reaches, and its outer face.
     */
    std::vector<std::tuple<std::size_t, Tag, unsigned int>> reached;
  };
} // namespace isoquad::internal

#endif
