#ifndef isoquad_topology_shift_proof_h
#define isoquad_topology_shift_proof_h

#include "polynomial/polynomial_map.h"
#include "region/shape_in_cell.h"
#include "region/shifted_region.h"
#include "topology/cubes.h"

namespace isoquad::internal
{
  /** A cell as a ShiftProof needs it. */
  struct PlacedCell
  {
    const ShapeInCell &problem;
    /** The map to real space; null if the problem's box lies there. */
    const PolynomialMap *map;
    /** The faces where the mesh ends: bit 2 * axis + side, or `slanted_face`. */
    unsigned int outer_faces;

    static constexpr unsigned int slanted_face = 2 * n_axes;
  };

  /**
   * Proves that shifting the levels changes no topology in a box of real space, however the
   * boundary meets the cells there. That holds if near each point one direction leads into the
   * inside across every boundary, for all the shifts, without leaving the mesh: a flow along it
   * takes the shifted inside to the true one.
   */
  class ShiftProof
  {
  public:
    /** The share of the shifts must be an interval from 0. */
    explicit ShiftProof(const Shifts &shifts)
    {
      shifted.shifts = &shifts;
    }

    /** `add_cells(part)` must call add() with each cell that may meet that part of the suspect box.
     */
    bool
    is_harmless(const Box &suspect, const std::function<void(const Box &)> &add_cells);

    void
    add(const PlacedCell &cell, const Box &suspect);

    /** A shape in real space needs only add_shape(), and add_outer_faces() for the cells at the end
     * of the mesh. */
    void
    add_shape(const Shape &shape, unsigned int dim, const Box &suspect);
    void
    add_outer_faces(const PlacedCell &cell, const Box &suspect);

  private:
    void
    add_part(const PlacedCell &cell, const Box &part, const Term &region, const Box &suspect);
    void
    add_normals(const PlacedCell &cell,
                const Box &part,
                const Region &region,
                const std::array<Slopes, n_axes> &jacobian);
    /** False if its source does not tell its normals. */
    bool
    add_rigid_part(const Literal &literal, const Box &image);

    bool
    has_direction() const;

    ShiftedRegion shifted;
    /** The ranges of the normals that were met, in real space. A direction must have a negative
     * product with each. */
    std::vector<Slopes> normals;
    bool meets_boundary = false;
    bool is_hopeless = false;
    /** Whether nothing is near but this one rigid part, whose translation then changes nothing. */
    bool is_rigid_alone = true;
    const Surface *rigid_part = nullptr;
    CubeTable table;
  };
} // namespace isoquad::internal

#endif
