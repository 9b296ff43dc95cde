#ifndef isoquad_space_transfer_h
#define isoquad_space_transfer_h

#include <isoquad/space_tools.h>

namespace isoquad
{
  namespace internal
  {
    template <int dim>
    class KeptSolution;
  } // namespace internal

  /**
   * Carries a solution in a Space over one refinement or coarsening of the mesh, piece by piece, so
   * nothing passes across a gap. Refinement keeps the solution as it is. A coarser piece takes the
   * polynomial whose unknowns come nearest to those of its finer ones. If the shape has changed
   * too, unknowns that no old piece reaches are zero.
   *
   * Make it before the mesh changes. Then refresh the cache and the space, and call interpolate().
   * On a distributed mesh all ranks must make both calls together, and the cells may move between
   * them. It keeps a reference to the space.
   */
  template <int dim>
  class SpaceTransfer
  {
  public:
    /** Copies a solution, which is any vector. Under MPI it needs its locally relevant entries. */
    SpaceTransfer(const Space<dim> &space, const internal::VectorEntries &solution);

    /** A temporary space would be gone before its use. */
    SpaceTransfer(const Space<dim> &&, const internal::VectorEntries &) = delete;

    /** Sets the locally owned entries of a vector of the new size. Distribute the constraints to it
     * afterwards. */
    template <typename VectorType>
    void
    interpolate(VectorType &solution) const
    {
      const std::vector<double> values = owned_values(solution.size());
      auto next = values.begin();
      for (const dealii::types::global_dof_index i : space.locally_owned_dofs())
        solution(i) = *next++;
      solution.compress(dealii::VectorOperation::insert);
    }

  private:
    std::vector<double>
    owned_values(std::size_t size) const;

    const Space<dim> &space;
    std::shared_ptr<const internal::KeptSolution<dim>> kept;
  };
} // namespace isoquad

#endif
