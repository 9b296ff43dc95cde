#ifndef isoquad_dealii_mesh_aligned_faces_h
#define isoquad_dealii_mesh_aligned_faces_h

#include "dealii/cells/cell_setup.h"

namespace isoquad::internal
{
  /** The faces that the boundary covers from the inside of this cell, as bits. */
  template <int dim>
  unsigned int
  aligned_faces(CellSetup<dim> &setup,
                const CellIterator<dim> &cell,
                const dealii::Mapping<dim> *const mapping)
  {
    // A boundary that lies in a face does so to a few hundred roundings, which is well below this
    // share.
    constexpr double rounding_share = 1e-9;
    setup.on_cell(nullptr, cell, mapping, no_index);
    const ShapeInCell &problem = setup.problem;
    Workspace workspace;
    const auto size_at = [&](const Vector &x) {
      return std::abs(problem.shape->whole->precise_value(x, workspace));
    };
    const auto vertex = [&](const unsigned int v) {
      return problem.is_simplex ? problem.simplex[v] : corner(problem.box, v);
    };
    double scale = 0;
    for (const unsigned int v : cell->vertex_indices())
      scale = std::max(scale,
                       size_at(moved(vertex(v), 0.3,
                                     difference(vertex((v + 1) % cell->n_vertices()), vertex(v)))));

    unsigned int faces = 0;
    bool has_rule = false;
    for (const unsigned int face : cell->face_indices())
      {
        Simplex corners;
        for (const unsigned int v : cell->vertex_indices())
          if (has(vertices_of<dim>(cell, cell->face(face)), v))
            corners.push_back(vertex(v));
        if (!(size_at(centroid(corners)) <= rounding_share * scale))
          continue;
        if (!std::exchange(has_rule, true))
          setup.core.generate(problem, gauss_rule(2));
        const Vector normal = cross(dim > 1 ? difference(corners[1], corners[0]) : Vector{0, 1, 0},
                                    dim > 2 ? difference(corners[2], corners[0]) : Vector{0, 0, 1});
        double covered = 0;
        for (const SurfacePoint &point : setup.core.rule.surface)
          covered += std::abs(dot(difference(point.x, corners[0]), normal)) <=
                         rounding_share * norm(normal) * longest_side(problem.box)
                       ? point.weight
                       : 0;
        faces |= covered >= (1 - rounding_share) * norm(normal) * (corners.size() == 3 ? 0.5 : 1)
                   ? 1U << face
                   : 0;
      }
    return faces;
  }
} // namespace isoquad::internal

#endif
