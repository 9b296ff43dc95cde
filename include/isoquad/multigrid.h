#ifndef isoquad_multigrid_h
#define isoquad_multigrid_h

#include <isoquad/operator.h>

namespace isoquad
{
  namespace internal
  {
    class Hierarchy;
  } // namespace internal

  /** The size of one level of a Multigrid, over all ranks. */
  struct MultigridLevel
  {
    /** Its unknowns. */
    dealii::types::global_dof_index n_dofs;
    /** The most bytes that one rank receives before a product. It sends as many after it. */
    std::size_t message_bytes;
    /** The most ranks that one rank has messages with. */
    std::size_t n_neighbors;
  };

  /**
   * A preconditioner for conjugate gradients on an Operator: one V-cycle of dealii::Multigrid. Its
   * steps do not grow with the mesh, with slivers or with thin gaps, which no level closes.
   *
   * It goes down to degree 1, and then to the parents of the cells. Below the coarse mesh it joins
   * cells as long as they are all alike. What is left is solved directly. If that is large, as with
   * simplices, or distributed, Trilinos' algebraic multigrid takes it; that needs MPI to be
   * initialized.
   *
   * It keeps a reference to the operator, and takes the same vectors. On a distributed mesh all
   * ranks must make each call together.
   */
  template <int dim>
  class Multigrid : public internal::Observable
  {
  public:
    /** Builds the levels. */
    explicit Multigrid(const Operator<dim> &matrix);

    /** A temporary operator would be gone before its use. */
    explicit Multigrid(const Operator<dim> &&) = delete;

    Multigrid(const Multigrid &) = delete;
    Multigrid &
    operator=(const Multigrid &) = delete;
    ~Multigrid() override;

    /** Sets `dst` to about the inverse of the operator times `src`. */
    template <typename VectorType>
    void
    vmult(VectorType &dst, const VectorType &src) const
    {
      if (&dst != &src)
        dst = 0;
      cycle(internal::owned_entries(dst), internal::owned_entries(src));
    }

    /** It is symmetric. */
    template <typename VectorType>
    void
    Tvmult(VectorType &dst, const VectorType &src) const
    {
      vmult(dst, src);
    }

    /** Its levels, from that of the operator down. */
    const std::vector<MultigridLevel> &
    get_levels() const;

  private:
    void
    cycle(const dealii::ArrayView<double> &dst, const dealii::ArrayView<const double> &src) const;

    std::unique_ptr<internal::Hierarchy> hierarchy;
  };
} // namespace isoquad

#endif
