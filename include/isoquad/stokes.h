#ifndef isoquad_stokes_h
#define isoquad_stokes_h

#include <isoquad/multigrid.h>
#include <isoquad/reactions.h>

#include <deal.II/lac/la_parallel_block_vector.h>

namespace isoquad
{
  namespace internal
  {
    template <int dim>
    class StokesData;
  } // namespace internal

  /** The velocity, and then the pressure. */
  using StokesVector = dealii::LinearAlgebra::distributed::BlockVector<double>;

  /**
   * The symmetric matrix of -div σ + ∇p = f and div u = 0, for Taylor-Hood elements. An Operator
   * gives σ and the kind of condition on each tag. Its `diffusion` or its `mu` is the viscosity.
   * With the first, flow leaves a straight channel undisturbed; the second gives the true stress on
   * free and sliding faces. Where u is not given, the `flux` of the loads is σn - pn.
   *
   * The pressure has a ghost penalty of its own, so slivers do no harm. In a component that nothing
   * can flow out of, its mean is zero.
   *
   * It keeps references to both arguments. On a distributed mesh all ranks must make each call
   * together.
   */
  template <int dim>
  class StokesOperator : public internal::Observable
  {
  public:
    /** The pressure is continuous, of one degree less than the velocity, and on the same RuleCache.
     * The velocity takes the rules of that cache, and the ghost penalty. */
    StokesOperator(const Operator<dim> &viscous, const Space<dim> &pressure);

    /** A temporary operator would be gone before its use. */
    StokesOperator(const Operator<dim> &&, const Space<dim> &) = delete;

    /** A temporary space would be gone before its use. */
    StokesOperator(const Operator<dim> &, const Space<dim> &&) = delete;

    StokesOperator(const StokesOperator &) = delete;
    StokesOperator &
    operator=(const StokesOperator &) = delete;
    ~StokesOperator() override;

    /** Sizes a vector, with room for ghosts. */
    void
    initialize_dof_vector(StokesVector &vector) const;

    /** Sets `dst` to the matrix times `src`, which is another vector. */
    void
    vmult(StokesVector &dst, const StokesVector &src) const;

    /** Fills a vector of the right size. It throws an InputError if the given velocities bring more
     * into a closed component than they take out, or less, by over 0.1 % of their integral. */
    void
    compute_rhs(const Loads<dim> &loads, StokesVector &rhs) const;

    /** Gives a solution its constrained values, its mean pressures and its ghosts. */
    void
    distribute(StokesVector &solution) const;

    /** The force on the fluid at each tag, as isoquad::compute_reactions() gives it. */
    Reactions
    compute_reactions(const Loads<dim> &loads, const StokesVector &solution) const;

    /** The volume that flows in through each tag. */
    std::map<dealii::types::boundary_id, double>
    compute_inflows(const Loads<dim> &loads, const StokesVector &solution) const;

  private:
    friend internal::Access;

    std::unique_ptr<internal::StokesData<dim>> data;
  };

  /**
   * A preconditioner for dealii::SolverMinRes on a StokesOperator, whose steps do not grow with the
   * mesh. The velocity gets a Multigrid. The pressure gets the sum of two: one for its mass matrix,
   * and one for Darcy's law, which serves long channels and porous media.
   */
  template <int dim>
  class StokesPreconditioner : public internal::Observable
  {
  public:
    /** It keeps a reference to the operator. */
    explicit StokesPreconditioner(const StokesOperator<dim> &matrix);

    /** A temporary operator would be gone before its use. */
    explicit StokesPreconditioner(const StokesOperator<dim> &&) = delete;

    /** It is symmetric and positive definite. */
    void
    vmult(StokesVector &dst, const StokesVector &src) const;

  private:
    Multigrid<dim> of_velocity;
    Operator<dim> mass, darcy;
    Multigrid<dim> of_mass, of_darcy;
  };
} // namespace isoquad

#endif
