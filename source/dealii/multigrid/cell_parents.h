#ifndef isoquad_dealii_multigrid_cell_parents_h
#define isoquad_dealii_multigrid_cell_parents_h

#include "dealii/space/space_data.h"

namespace isoquad::internal
{
  /** A cell of a mesh, or the block of 2^height cells a side that holds a cell of the coarse mesh.
   */
  struct LevelCell
  {
    int index;
    std::uint8_t level, height;
  };

  /** Leads from cells to their parents. The cells of the coarse mesh have parents too, if they are
   * all shifts of one parallelepiped. */
  template <int dim>
  class CellParents
  {
  public:
    /** Collective. */
    explicit CellParents(const SpaceData<dim> &space);

    /** The parent, and which of its children the cell is. Nothing unless it has 2^dim. */
    std::optional<std::pair<LevelCell, unsigned int>>
    parent_of(const LevelCell &cell) const;

    /** Its vertices. Those that a simplex lacks are zero. */
    std::array<dealii::Point<dim>, 1U << dim>
    vertices_of(const LevelCell &cell) const;

  private:
    /** How many cells from the first one a coarse cell lies. */
    std::array<long long, dim>
    place_of(const LevelCell &cell) const;

    const dealii::Triangulation<dim> &mesh;
    bool is_lattice = false;
    dealii::Point<dim> origin;
    /** Its columns are the edges of the first coarse cell. */
    dealii::Tensor<2, dim> edges, inverse;
  };
} // namespace isoquad::internal

#endif
