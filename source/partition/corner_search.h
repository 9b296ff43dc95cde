#ifndef isoquad_partition_corner_search_h
#define isoquad_partition_corner_search_h

#include "partition/coincidence.h"
#include "polynomial/polynomial_map.h"

namespace isoquad::internal
{
  /** Finds all points of a box where as many surfaces meet as it has free axes. */
  class CornerSearch
  {
  public:
    /** A flat piece of a column, to which the search is confined. */
    struct Sheet
    {
      Vector normal;
      Parallelepiped patch;
    };

    /** The sheet through these corners of a triangle or a quadrilateral, in the order of a grid. */
    static Sheet
    sheet_through(const std::array<Vector, 4> &corners, const Vector &first, const Vector &second);

    /** Finds the corners in which two or three members meet. Corners outside the cut's simplex may
     * be left out. False if the surfaces are too close along a curve for a proof; `corners` then
     * holds those that were found. */
    bool
    run(const Cut &cut,
        Signs members,
        const Sheet *sheet,
        const Box &box,
        std::size_t most_open,
        Workspace &workspace);

    std::vector<Vector> corners;
    /** The total width of the places where two surfaces are within rounding of each other. Each has
     * a corner. */
    double contact_width = 0;
    /** How far rounding can move the other corners in all, where the surfaces nearly touch. */
    double play = 0;

  private:
    /** The equations on a box, times the adjugate of their middle slopes, which makes them nearly
     * diagonal. */
    struct Linearization
    {
      Matrix adjugate;
      double determinant;
      /** The values at the center, and their rounding errors. */
      Vector value, noise;
      /** How far the slopes are from determinant * identity. */
      Matrix spread;
    };

    enum class Outcome
    {
      done,
      open
    };

    bool
    linearize(const Box &box, Linearization &form);

    Outcome
    examine(Box &box, unsigned int &axis);

    bool
    solve(const Box &box, const Linearization &form, double contraction);

    void
    add_contact(const Box &box);

    const Cut *cut = nullptr;
    Workspace *workspace = nullptr;
    boost::container::static_vector<const Member *, n_axes> surfaces;
    /** Null if the box is flat instead, or if no sheet was given. */
    const Sheet *plane = nullptr;
    Axes axes = 0;
    std::vector<Box> open, next, contacts;
  };
} // namespace isoquad::internal

#endif
