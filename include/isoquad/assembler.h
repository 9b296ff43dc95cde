#ifndef isoquad_assembler_h
#define isoquad_assembler_h

#include <isoquad/aggregation.h>
#include <isoquad/ghost_penalty.h>

#include <deal.II/lac/full_matrix.h>
#include <deal.II/lac/sparsity_pattern.h>

namespace isoquad
{
  template <int dim>
  class Operator;

  /** What keeps slivers from ruining the condition of a matrix. */
  enum class Stabilization
  {
    ghost_penalty, ///< GhostPenalty
    aggregation,   ///< make_aggregation_constraints()
    none           ///< nothing
  };

  /**
   * Puts the terms of the pieces of a Space together into a stabilized system of second order. It
   * serves the matrices and vectors of deal.II, Trilinos and PETSc.
   *
   * It keeps a reference to the space, and must be made anew when that is refreshed. On a
   * distributed mesh all ranks must make each call together.
   */
  template <int dim>
  class Assembler
  {
  public:
    /** Adds to a piece's matrix and right-hand side, which start as zero. */
    using Terms = std::function<void(
      const SpacePiece<dim> &, dealii::FullMatrix<double> &, dealii::Vector<double> &)>;

    /** Does that for a face, over its `dof_indices`. */
    using FaceTerms = std::function<void(
      const SpaceFace<dim> &, dealii::FullMatrix<double> &, dealii::Vector<double> &)>;

    /** What is integrated where. Any may be left out. */
    struct Form
    {
      /** On each piece, with its surface. */
      Terms pieces;
      /** Where two pieces meet through a face. */
      FaceTerms inner_faces = {};
      /** Where the domain reaches the end of the mesh. */
      FaceTerms boundary_faces = {};
      /** Between two materials. */
      FaceTerms interfaces = {};
      /** The size of the equation's coefficient on a piece, for the ghost penalty. Without it,
       * that is 1. */
      typename GhostPenalty<dim>::Weight stiffness = {};
    };

    /** With the constraints of the space. */
    explicit Assembler(const Space<dim> &space,
                       Stabilization stabilization = Stabilization::ghost_penalty);

    /** With further ones, such as boundary values, which must not be closed. */
    Assembler(const Space<dim> &space,
              dealii::AffineConstraints<double> &&constraints,
              Stabilization stabilization = Stabilization::ghost_penalty);

    /** A temporary space would be gone before its use. */
    template <typename... Rest>
    explicit Assembler(const Space<dim> &&, Rest &&...) = delete;

    /** Its space. */
    const Space<dim> &
    get_space() const
    {
      return space;
    }

    /** Its stabilization. */
    Stabilization
    get_stabilization() const
    {
      return stabilization;
    }

    /** All constraints, closed. Distribute them to the solution. */
    const dealii::AffineConstraints<double> &
    get_constraints() const
    {
      return constraints;
    }

    /** What aggregation did, if any. Its `relevant_dofs` are always set. */
    const Aggregation<dim> &
    get_aggregation() const
    {
      return aggregation;
    }

    /** Adds the couplings of a form, and of the stabilization. */
    template <typename Pattern>
    void
    add_to_sparsity_pattern(const Form &form, Pattern &pattern) const
    {
      space.add_to_sparsity_pattern(pattern, constraints, form.inner_faces != nullptr);
      if (stabilization == Stabilization::ghost_penalty)
        GhostPenalty<dim>(space).add_to_sparsity_pattern(pattern, constraints);
    }

    /** Makes the pattern of a serial matrix with those. */
    void
    make_sparsity_pattern(const Form &form, dealii::SparsityPattern &pattern) const;

    /** Adds a form and the stabilization to a system, and compresses that. */
    template <typename Matrix, typename VectorType>
    void
    assemble(const Form &form, Matrix &matrix, VectorType &rhs) const
    {
      for_each_term(form, rhs.size(),
                    [&](const dealii::FullMatrix<double> &local, const dealii::Vector<double> &load,
                        const std::vector<Index> &indices) {
                      constraints.distribute_local_to_global(local, load, indices, matrix, rhs);
                    });
      if (stabilization == Stabilization::ghost_penalty)
        GhostPenalty<dim>(space, {}, form.stiffness)
          .add_to_system(matrix, rhs, penalty_factor(), constraints);
      matrix.compress(dealii::VectorOperation::add);
      rhs.compress(dealii::VectorOperation::add);
    }

    /**
     * Makes an assembled system regular although nothing holds some components, as
     * Space::get_loose_components() lists them. Their solution is then zero. If one of them has a
     * load it throws an InputError with its place and volume.
     */
    template <typename Matrix, typename VectorType>
    void
    hold(const std::vector<unsigned int> &components, Matrix &matrix, const VectorType &rhs) const
    {
      const std::vector<Index> held =
        unloaded_dofs(components, [&](const Index i) -> double { return rhs(i); });
      // Each of them is tied to the ground by a spring as stiff as its own diagonal entry.
      std::vector<double> springs(held.size());
      std::transform(held.begin(), held.end(), springs.begin(),
                     [&](const Index i) { return std::as_const(matrix).diag_element(i); });
      for (std::size_t i = 0; i < held.size(); ++i)
        matrix.add(held[i], held[i], springs[i] != 0 ? springs[i] : 1);
      matrix.compress(dealii::VectorOperation::add);
    }

    /** Throws an InputError if the space has changed. */
    void
    check_current() const;

  private:
    friend class Operator<dim>;

    using Index = dealii::types::global_dof_index;

    void
    for_each_term(const Form &form,
                  std::size_t size,
                  const std::function<void(const dealii::FullMatrix<double> &,
                                           const dealii::Vector<double> &,
                                           const std::vector<Index> &)> &add) const;

    typename GhostPenalty<dim>::Factor
    penalty_factor() const;

    /** The locally owned unknowns of some components. Throws if any has a load. */
    std::vector<Index>
    unloaded_dofs(const std::vector<unsigned int> &components,
                  const std::function<double(Index)> &load) const;

    const Space<dim> &space;
    Stabilization stabilization;
    dealii::AffineConstraints<double> constraints;
    Aggregation<dim> aggregation;
    /** The generation of the cache that those belong to. */
    std::uint64_t generation;
  };
} // namespace isoquad

#endif
