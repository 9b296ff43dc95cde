#ifndef isoquad_dealii_pieces_mesh_extent_h
#define isoquad_dealii_pieces_mesh_extent_h

#include "dealii/cells/geometry.h"
#include "dealii/mesh/ranks.h"
#include "region/shifted_region.h"

namespace isoquad::internal
{
  /** The least boxes that hold the vertices of a mesh, and what follows from them. */
  template <int dim>
  class MeshExtent
  {
  public:
    /** Collective. */
    explicit MeshExtent(const dealii::Triangulation<dim> &mesh);

    /** Collective. Shifts in proportion to the values of a level set on the mesh. */
    Shifts
    shifts_for(const LevelSetInput<dim> &source) const;

    /** The face of the box in which a boundary face lies, as a bit. */
    unsigned int
    outer_face_of(const CellIterator<dim> &cell, unsigned int face) const;

  private:
    Ranks ranks;
    /** For this rank, and for all. */
    Box own = empty_box, bounds{};
  };
} // namespace isoquad::internal

#endif
