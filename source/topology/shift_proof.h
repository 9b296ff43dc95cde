#ifndef isoquad_topology_shift_proof_h
#define isoquad_topology_shift_proof_h

#include "region/shifted_region.h"
#include "region/shape_in_cell.h"
#include "polynomial/polynomial_map.h"

namespace isoquad::internal
{
  /** A cell as a Descent needs it. */
  struct PlacedCell
  {
    const ShapeInCell &problem;
    /** To real space; null if the problem's box lies there. */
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
  class Descent
  {
  public:
    /** The share of the shifts must be an interval from 0. */
    explicit Descent(const Shifts &shifts)
    {
      probe.shifts = &shifts;
    }

    /** `add_cells(part)` must call add() with each cell that may meet that part of the spot. */
    bool
    is_harmless(const Box &spot, const std::function<void(const Box &)> &add_cells);

    void
    add(const PlacedCell &cell, const Box &spot);

    /** For a shape in real space, these two are enough, and the second only for cells at the end of
     * the mesh. */
    void
    add_shape(const Shape &shape, unsigned int dim, const Box &spot);
    void
    add_outer_faces(const PlacedCell &cell, const Box &spot);

  private:
    void
    add_part(const PlacedCell &cell, const Box &part, const Term &region, const Box &spot);
    void
    add_normals(const PlacedCell &cell,
                const Box &part,
                const Region &region,
                const std::array<Slopes, n_axes> &jacobian);
    void
    add_facets(const Solid &solid, bool is_negated, const Box &image);

    bool
    has_direction() const;

    Probe probe;
    /** In real space. A direction must have a negative product with each. */
    std::vector<Slopes> normals;
    bool meets_boundary = false;
    bool is_hopeless = false;
    /** Whether nothing is near but this one solid, whose drift then changes nothing. */
    bool only_drifts = true;
    const Solid *drifting = nullptr;
  };
} // namespace isoquad::internal

#endif
