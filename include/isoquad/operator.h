#ifndef isoquad_operator_h
#define isoquad_operator_h

#include <isoquad/equation.h>

#include <deal.II/lac/la_parallel_vector.h>

namespace isoquad
{
  template <int dim>
  class StokesPreconditioner;

  namespace internal
  {
    template <int dim>
    class OperatorData;

    /** The locally owned entries of a vector of doubles that keeps them in one array. */
    template <typename VectorType>
    auto
    owned_entries(VectorType &vector)
    {
      return dealii::make_array_view(vector.begin(), vector.end());
    }
  } // namespace internal

  /**
   * The matrix that an Assembler gives for make_form(), applied without being stored. It has the
   * assembler's constraints and its stabilization. The row and the column of a constrained unknown
   * are those of the identity.
   *
   * It takes FE_Q up to degree 6, FE_SimplexP, or an FESystem of one of them. Vectors are
   * dealii::Vector<double>, dealii::LinearAlgebra::distributed::Vector<double> with any ghosts, or
   * those of Trilinos. Products run on deal.II's threads, and do not depend on their number.
   *
   * It keeps a reference to the assembler, and must be made anew with that. On a distributed mesh
   * all ranks must make each call together.
   */
  template <int dim>
  class Operator : public internal::Observable
  {
  public:
    /** As in a matrix. */
    using value_type = double;

    /** As in a matrix. */
    using size_type = dealii::types::global_dof_index;

    /** It integrates by the rules of the space. If a 1D rule is given, it takes those of
     * Space::for_each_piece() instead, and keeps no points. */
    Operator(const Assembler<dim> &assembler,
             const Equation<dim> &equation,
             const std::optional<dealii::Quadrature<1>> &quadrature_1d = {});

    /** A temporary assembler would be gone before its use. */
    template <typename... Rest>
    Operator(const Assembler<dim> &&, const Rest &...) = delete;

    Operator(const Operator &) = delete;
    Operator &
    operator=(const Operator &) = delete;
    ~Operator() override;

    /** The number of unknowns on all ranks. */
    size_type
    m() const;

    /** The same. */
    size_type
    n() const
    {
      return m();
    }

    /** Sizes a vector, with room for the ghosts that output and integrals need. */
    void
    initialize_dof_vector(dealii::LinearAlgebra::distributed::Vector<double> &vector) const;

    /** Sizes a vector on a serial mesh. */
    void
    initialize_dof_vector(dealii::Vector<double> &vector) const
    {
      vector.reinit(m());
    }

    /** Sets `dst` to the matrix times `src`, which is another vector. */
    template <typename VectorType>
    void
    vmult(VectorType &dst, const VectorType &src) const
    {
      if (&dst != &src)
        dst = 0;
      vmult_add(dst, src);
    }

    /** Adds that to `dst`. */
    template <typename VectorType>
    void
    vmult_add(VectorType &dst, const VectorType &src) const
    {
      add_product(internal::owned_entries(dst), internal::owned_entries(src));
    }

    /** The matrix is symmetric. */
    template <typename VectorType>
    void
    Tvmult(VectorType &dst, const VectorType &src) const
    {
      vmult(dst, src);
    }

    /** The matrix is symmetric. */
    template <typename VectorType>
    void
    Tvmult_add(VectorType &dst, const VectorType &src) const
    {
      vmult_add(dst, src);
    }

    /** Fills a vector of the right size with the diagonal. It takes as long as a product for each
     * shape function of a cell. */
    template <typename VectorType>
    void
    compute_diagonal(VectorType &diagonal) const
    {
      diagonal = 0;
      add_diagonal(internal::owned_entries(diagonal));
    }

    /** Fills a vector of the right size with the right-hand side for some loads, and for the values
     * of the constraints. Distribute those to the solution. */
    template <typename VectorType>
    void
    compute_rhs(const Loads<dim> &loads, VectorType &rhs) const
    {
      rhs = 0;
      add_rhs(loads, internal::owned_entries(rhs));
    }

    /** Does what Assembler::hold() does to a matrix. Call it before a Multigrid is made. */
    template <typename VectorType>
    void
    hold(const std::vector<unsigned int> &components, const VectorType &rhs)
    {
      add_springs(components, internal::owned_entries(rhs));
    }

    /** The bytes that this rank keeps for its products. */
    std::size_t
    memory_consumption() const;

  private:
    friend internal::Access;
    friend class StokesPreconditioner<dim>;

    explicit Operator(std::unique_ptr<internal::OperatorData<dim>> data);

    void
    add_product(const dealii::ArrayView<double> &dst,
                const dealii::ArrayView<const double> &src) const;

    void
    add_diagonal(const dealii::ArrayView<double> &diagonal) const;

    void
    add_rhs(const Loads<dim> &loads, const dealii::ArrayView<double> &rhs) const;

    void
    add_springs(const std::vector<unsigned int> &components,
                const dealii::ArrayView<const double> &rhs);

    std::unique_ptr<internal::OperatorData<dim>> data;
  };
} // namespace isoquad

#endif
