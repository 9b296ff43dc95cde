#ifndef isoquad_dealii_topology_mesh_strata_h
#define isoquad_dealii_topology_mesh_strata_h

#include "dealii/cells/geometry.h"

namespace isoquad::internal
{
  /** Calls `visit` with the number of each vertex on a face or a line, hanging ones included. */
  template <int object_dim, typename Iterator, typename Visit>
  void
  for_each_vertex_on(const Iterator &object, const Visit &visit)
  {
    for (const unsigned int v : object->vertex_indices())
      visit(object->vertex_index(v));
    if constexpr (object_dim > 0)
      for (unsigned int child = 0; child < object->n_children(); ++child)
        for_each_vertex_on<object_dim>(object->child(child), visit);
    if constexpr (object_dim > 1)
      for (const unsigned int line : object->line_indices())
        for_each_vertex_on<1>(object->line(line), visit);
  }

  /**
   * The open cells, and the faces, lines and vertices that are not refined, fill a mesh without
   * overlap. The Euler characteristic of an open set is the alternating sum of those of its parts
   * in the interior ones. This gives each of them to one cell, in the same way on all ranks.
   */
  template <int dim>
  class MeshStrata
  {
  public:
    explicit MeshStrata(const dealii::Triangulation<dim> &mesh)
      : vertex_owners(mesh.n_vertices())
      , line_owners(dim == 3 ? mesh.n_raw_lines() : 0)
    {
      for (const auto &cell : mesh.active_cell_iterators())
        if (!cell->is_artificial())
          {
            for (const unsigned int v : cell->vertex_indices())
              claim(vertex_owners[cell->vertex_index(v)], cell);
            if constexpr (dim == 3)
              for (const unsigned int line : cell->line_indices())
                claim(line_owners[cell->line(line)->index()], cell);
            for (const unsigned int face : cell->face_indices())
              if (cell->at_boundary(face))
                mark_boundary(cell->face(face));
          }
    }

    /** Calls `visit(vertices, sign)` with the cell's numbers for the vertices of each of its
     * interior lines and vertices, as bits. */
    template <typename Visit>
    void
    for_each_small_stratum(const CellIterator<dim> &cell, const Visit &visit) const
    {
      const auto is_own = [&](const Owner &owner) {
        return !owner.is_outer && owner.cell == cell->active_cell_index();
      };
      for (const unsigned int v : cell->vertex_indices())
        if (dim > 1 && is_own(vertex_owners[cell->vertex_index(v)]))
          visit(1U << v, dim == 2 ? 1 : -1);
      if constexpr (dim == 3)
        for (const unsigned int index : cell->line_indices())
          if (const auto line = cell->line(index);
              !line->has_children() && is_own(line_owners[line->index()]))
            visit(vertices_of<dim>(cell, line), 1);
    }

  private:
    struct Owner
    {
      unsigned int rank = ~0U;
      unsigned int cell = ~0U;
      bool is_outer = false;
    };

    static void
    claim(Owner &owner, const CellIterator<dim> &cell)
    {
      if (owner.cell == ~0U || cell->subdomain_id() < owner.rank)
        owner = {cell->subdomain_id(), cell->active_cell_index(), owner.is_outer};
    }

    void
    mark_boundary(const typename dealii::Triangulation<dim>::face_iterator &face)
    {
      for_each_vertex_on<dim - 1>(
        face, [this](const unsigned int v) { vertex_owners[v].is_outer = true; });
      if constexpr (dim == 3)
        for (const unsigned int index : face->line_indices())
          {
            const auto line = face->line(index);
            line_owners[line->index()].is_outer = true;
            for (unsigned int child = 0; child < line->n_children(); ++child)
              line_owners[line->child(child)->index()].is_outer = true;
          }
    }

    std::vector<Owner> vertex_owners;
    std::vector<Owner> line_owners;
  };
} // namespace isoquad::internal

#endif
