#ifndef isoquad_examples_cut_laplace_h
#define isoquad_examples_cut_laplace_h

#include <deal.II/dofs/dof_handler.h>

#include <deal.II/lac/vector.h>

#include "ghost_penalty.h"

namespace examples
{
  /**
   * -Laplace u = `source` in the domain. On the boundary, u = `dirichlet`, or its outward
   * derivative is `neumann`. Where the domain reaches the end of the mesh, that derivative is zero.
   */
  template <int dim>
  struct Equation
  {
    std::function<double(const Point<dim> &)> source;
    std::function<double(const Point<dim> &)> dirichlet;
    /** Of the point and the normal. */
    std::function<double(const Point<dim> &, const Tensor<1, dim> &)> neumann = {};
    /** Of the boundary's tag. */
    std::function<bool(types::boundary_id)> is_dirichlet = [](types::boundary_id) { return true; };
  };

  /** The unfitted discretization: Nitsche's method for Dirichlet data, and a ghost penalty. */
  template <int dim>
  class CutLaplace
  {
  public:
    using Indices = std::vector<types::global_dof_index>;

    /** Distributes degrees of freedom on the cells that meet the domain. The mesh may be
     * distributed. */
    CutLaplace(const Triangulation<dim> &mesh, Domain<dim> &domain, unsigned int degree);

    /** Calls `add` with each group of degrees of freedom that the matrix couples. */
    void
    for_each_coupling(const std::function<void(const Indices &)> &add) const;

    /** Calls `add` with the local matrix and right-hand side of each such group. */
    void
    assemble(
      const Equation<dim> &equation,
      const std::function<void(const FullMatrix<double> &, const Vector<double> &, const Indices &)>
        &add);

    /** Integrates `integrand(x, u(x))` over the locally owned part of the domain, where u has the
     * entries `solution(i)`. */
    double
    integrate(const std::function<double(types::global_dof_index)> &solution,
              const std::function<double(const Point<dim> &, double)> &integrand);

    /** Whether the cell is locally owned and meets the domain. */
    bool
    is_used(const typename Triangulation<dim>::cell_iterator &cell) const
    {
      return cell->is_active() && cell->is_locally_owned() &&
             domain.location(cell) != LocationToLevelSet::outside;
    }

    const hp::FECollection<dim> elements;
    DoFHandler<dim> dofs;

  private:
    using Cell = typename DoFHandler<dim>::active_cell_iterator;

    /** Calls `visit` with each used cell alone, and with each pair that the ghost penalty ties. */
    void
    for_each_group(
      const std::function<void(const Cell &, const Cell *, const Indices &)> &visit) const;
    void
    add_volume_terms(const Equation<dim> &equation,
                     FullMatrix<double> &matrix,
                     Vector<double> &rhs) const;
    void
    add_boundary_terms(const Equation<dim> &equation,
                       const std::vector<types::boundary_id> &tags,
                       double h,
                       FullMatrix<double> &matrix,
                       Vector<double> &rhs) const;

    Domain<dim> &domain;
    isoquad::PointValues<dim> values;
  };
} // namespace examples

#endif
