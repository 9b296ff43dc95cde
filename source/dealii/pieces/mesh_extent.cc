#include "dealii/pieces/mesh_extent.h"

#include "dealii/cells/field_reader.h"

namespace isoquad::internal
{
  template <int dim>
  MeshExtent<dim>::MeshExtent(const dealii::Triangulation<dim> &mesh)
    : ranks{communicator_of(mesh)}
  {
    for (const auto &cell : mesh.active_cell_iterators())
      for (unsigned int v = 0, n = cell->is_locally_owned() ? cell->n_vertices() : 0; v < n; ++v)
        own = hull(own, box_at(to_vector(cell->vertex(v))));
    for (unsigned int i = 0; i < n_axes; ++i)
      bounds[i] = {-ranks.max(-own[i].lo), ranks.max(own[i].hi)};
  }

  template <int dim>
  Shifts
  MeshExtent<dim>::shifts_for(const LevelSetInput<dim> &source) const
  {
    if (!source.is_field())
      {
        const Shape *const shape = Access::shape_of(*source.function);
        Shifts result = shape != nullptr ? Shifts(*shape, bounds) : Shifts();
        // Each rank may hold another window of a scan.
        if (shape != nullptr && shape->is_noisy)
          {
            const double scale = own[0].lo <= own[0].hi ? Shifts(*shape, own).otherwise : 0,
                         above = ranks.max(scale), below = ranks.max(-scale);
            result.otherwise = above >= below ? above : -below;
          }
        return result;
      }
    FieldReader<dim> reader;
    double most = 0;
    for (const auto &cell : source.mesh().active_cell_iterators())
      if (cell->is_locally_owned())
        for (const double value : reader.read_values(source, cell))
          most = std::max(most, std::abs(value));
    return Shifts(ranks.max(most));
  }

  template <int dim>
  unsigned int
  MeshExtent<dim>::outer_face_of(const CellIterator<dim> &cell, const unsigned int face) const
  {
    // A mapped or refined vertex stays within this share of the face that it lies in.
    constexpr double in_face_share = 1e-10;
    unsigned int faces = (1U << 2 * dim) - 1;
    for (const unsigned int v : cell->face(face)->vertex_indices())
      for (unsigned int outer = 0; outer < 2 * dim; ++outer)
        if (const Interval side = bounds[outer / 2];
            std::abs(cell->face(face)->vertex(v)[outer / 2] - end_of(side, outer % 2)) >
            in_face_share * side.width())
          faces &= ~(1U << outer);
    return faces;
  }

  template class MeshExtent<1>;
  template class MeshExtent<2>;
  template class MeshExtent<3>;
} // namespace isoquad::internal
