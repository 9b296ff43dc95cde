#ifndef isoquad_solve_grid_h
#define isoquad_solve_grid_h

#include <deal.II/grid/tria.h>

#include "solve/shape.h"

namespace isoquad::solve
{
  /** The cells along each axis. */
  using Counts = std::vector<unsigned int>;

  /** The box that is meshed. It is slanted if it is that of an oblique scan. Its faces have the ids
   * 2 axis and 2 axis + 1. */
  template <int dim>
  class Grid
  {
  public:
    /** With `is_filled`, the rest of the box is a second material. */
    Grid(const Entries &entries, const Shape<dim> &shape, bool is_filled, Console &console);

    /** The point at these shares of the edges. */
    dealii::Point<dim>
    at(const dealii::Point<dim> &shares) const;

    double
    volume() const;

    double
    longest_edge() const;

    /** The longest side of a cell of a mesh. */
    double
    cell_size(const Counts &counts) const;

    /** Those of the first mesh, doubled so often. A negative number halves them. */
    Counts
    counts_at(int level) const;

    /** It is distributed if there are several ranks. */
    std::unique_ptr<dealii::Triangulation<dim>>
    make_mesh(const Counts &counts, bool is_periodic) const;

    /** Moves each face inward by this share of its edge. */
    void
    shrink(double share);

    dealii::Point<dim> origin;
    std::array<dealii::Tensor<1, dim>, dim> edges;
    bool is_slanted = false;
    const bool has_simplices;

  private:
    void
    set_box(const dealii::BoundingBox<dim> &box);

    void
    follow_scan(const ImageGrid<dim> &scan);

    /** With a margin, and with cubic cells of which `n` lie along the longest side. */
    void
    surround(const dealii::BoundingBox<dim> &bounds, unsigned int n);

    /** Nearly cubic cells, with this edge. */
    void
    divide(double length);

    Counts first_counts;
  };
} // namespace isoquad::solve

#endif
