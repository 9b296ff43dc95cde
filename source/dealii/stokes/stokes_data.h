#ifndef isoquad_dealii_stokes_stokes_data_h
#define isoquad_dealii_stokes_stokes_data_h

#include <isoquad/stokes.h>

#include "dealii/operators/operator_data.h"

namespace isoquad::internal
{
  /**
   * The state of a StokesOperator. Its matrix is [A Bᵀ; B -C], where C is the ghost penalty of the
   * pressure. B has the form ∫ v·∇q, less ∫ q v·n where the boundary leaves v free. So a constant
   * pressure in a closed component gives exactly zero, whatever the error of the rules.
   */
  template <int dim>
  class StokesData
  {
  public:
    StokesData(const Operator<dim> &viscous, const Space<dim> &pressure_space);

    /** C, and if asked the mass matrix of the pressure over the viscosity. */
    std::unique_ptr<OperatorData<dim>>
    make_pressure_terms(bool with_mass) const;

    /** Collective. Adds B and its transpose. All point to owned entries. */
    void
    add_coupling(double *to_u, double *to_p, const double *u, const double *p) const;

    /** Collective. Sets the owned entries. */
    void
    find_inflow(const Loads<dim> &loads, double *rhs) const;

    /** Collective. Takes the mean out of the owned pressures of each closed component. */
    void
    remove_means(double *p) const;

    const Operator<dim> &viscous;
    const OperatorData<dim> &velocity;
    const Assembler<dim> assembler;
    /** C. */
    const std::unique_ptr<const OperatorData<dim>> penalty;
    const OperatorData<dim> &pressure = *penalty;

  private:
    void
    add_volume(const SpacePiece<dim> &piece, std::array<PointValues<dim>, 2> &values);

    void
    add_boundary(const SpacePiece<dim> &piece,
                 const ImmersedSurfaceQuadrature<dim> &rule,
                 const std::vector<dealii::types::boundary_id> &tags,
                 std::array<PointValues<dim>, 2> &values);

    /** Adds the row of `q(i)` times the column of `v(j)` to the block of a piece. */
    template <typename OfPressure, typename OfVelocity>
    void
    add_outer_product(const SpacePiece<dim> &piece, const OfPressure &q, const OfVelocity &v);

    /** The same as add_coupling(), on local values. */
    void
    add_blocks(double *to_u, double *to_p, const double *u, const double *p) const;

    /** Collective. For each component, the sum of `term(i)` over its owned unknowns in a space. */
    template <typename Term>
    static std::vector<double>
    component_sums(const Space<dim> &space, const Term &term);

    void
    find_closed_components();

    const unsigned int n_u, n_p;
    /** For each piece, the local unknowns of the velocity and then those of the pressure. */
    std::vector<LocalIndex> unknowns;
    /** For each piece, its part of B by rows. */
    std::vector<double> blocks;
    /** The integral of each owned shape function of the pressure. */
    std::vector<double> integrals;
    std::vector<bool> is_closed;
  };
} // namespace isoquad::internal

#endif
