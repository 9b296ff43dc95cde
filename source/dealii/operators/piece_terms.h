#ifndef isoquad_dealii_operators_piece_terms_h
#define isoquad_dealii_operators_piece_terms_h

#include "dealii/solver/equation_terms.h"
#include "dealii/space/space_data.h"
#include "tensor/dense_kernels.h"
#include "tensor/grid_kernel.h"

namespace isoquad::internal
{
  /** The kernels for the pieces of an Equation. */
  template <int dim>
  struct PieceKernels
  {
    /** The line is that of the rules. */
    PieceKernels(const EquationTerms<dim> &terms, const dealii::Quadrature<1> &line);

    /** The numbers that `matrix` takes for a local matrix. */
    std::vector<double>
    triangle_of(const dealii::FullMatrix<double> &local) const;

    /** The element's numbers for the unknowns of a term: by component, and on a hypercube in the
     * order of a tensor grid. */
    const std::vector<unsigned int> order;
    /** The size of the rule of a whole hypercube. */
    const std::size_t n_whole_points;
    /** The line of the grid of moments. */
    const dealii::QGauss<1> grid;
    /** For a whole box and any other whole hypercube; for a cut box without and with terms on its
     * surface. Simplices have none of them. */
    std::optional<GridKernel> whole_box, whole_curved, cut_box, cut_box_with_surface;
    /** For the rest. On a cut cell that is curved, a matrix is smaller than its moments. */
    OwnMatrixKernel matrix;
  };

  /** Finds the term of a piece. Give each thread a copy. */
  template <int dim>
  class PieceTerms
  {
  public:
    PieceTerms(const EquationTerms<dim> &terms, const PieceKernels<dim> &kernels);

    /** Fills `numbers`. The unknowns of the term have the order of the kernels. */
    const TermKernel &
    find(const SpacePiece<dim> &piece);

    std::vector<double> numbers;

  private:
    /** Each fills `weights` with a row for each number of the form, over the points of a rule. */
    void
    weigh_volume(const GridForm &form, const SpacePiece<dim> &piece);

    void
    weigh_surface(const GridForm &form, const SpacePiece<dim> &piece);

    void
    weigh_curvature(const GridForm &form, const SpacePiece<dim> &piece);

    void
    put(const GridForm::Weight &weight, unsigned int offset, unsigned int q, double value);

    const TermKernel &
    on_whole_cell(const GridKernel &kernel, const SpacePiece<dim> &piece);

    const TermKernel &
    on_cut_box(const SpacePiece<dim> &piece);

    const TermKernel &
    as_matrix(const SpacePiece<dim> &piece);

    EquationTerms<dim> terms;
    const PieceKernels<dim> &kernels;
    const SpaceData<dim> &space;
    PointValues<dim> places;
    GridMoments moments;
    MapFitter<dim> fitter;
    std::vector<double> weights;
  };
} // namespace isoquad::internal

#endif
