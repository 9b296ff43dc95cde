#ifndef isoquad_examples_common_parallel_system_h
#define isoquad_examples_common_parallel_system_h

#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_sparsity_pattern.h>
#include <deal.II/lac/trilinos_vector.h>

#include "cache.h"

namespace examples
{
  /** Equations on a distributed mesh, solved with Trilinos' algebraic multigrid. */
  template <int dim>
  class ParallelSystem
  {
  public:
    /** The constraints are those of the space, with any boundary values. */
    ParallelSystem(const isoquad::Space<dim> &space,
                   AffineConstraints<double> &&constraints,
                   typename isoquad::Assembler<dim>::Form form)
      : space(space)
      , assembler(space, std::move(constraints))
      , form(std::move(form))
    {
      const IndexSet &owned = space.locally_owned_dofs();
      TrilinosWrappers::SparsityPattern pattern(owned, MPI_COMM_WORLD);
      assembler.add_to_sparsity_pattern(this->form, pattern);
      pattern.compress();
      matrix.reinit(pattern);
      rhs.reinit(owned, MPI_COMM_WORLD);
      solution.reinit(owned, space.locally_relevant_dofs(), MPI_COMM_WORLD);
    }

    /** Nothing holds the `loose` components. */
    void
    assemble(const std::vector<unsigned int> &loose)
    {
      assembler.assemble(form, matrix, rhs);
      assembler.hold(loose, matrix, rhs);
    }

    /** Returns the number of steps. */
    unsigned int
    solve()
    {
      TrilinosWrappers::PreconditionAMG::AdditionalData data;
      if (space.get_fe().n_components() > 1)
        {
          data.constant_modes = translations();
          data.aggregation_threshold = 0.02;
        }
      TrilinosWrappers::PreconditionAMG multigrid;
      multigrid.initialize(matrix, data);
      SolverControl control(5000, 1e-9 * rhs.l2_norm());
      TrilinosWrappers::MPI::Vector owned_part(rhs.locally_owned_elements(), MPI_COMM_WORLD);
      SolverCG<TrilinosWrappers::MPI::Vector>(control).solve(matrix, owned_part, rhs, multigrid);
      assembler.get_constraints().distribute(owned_part);
      work = rhs * owned_part;
      solution = owned_part;
      return control.last_step();
    }

    /** With the entries of ghosts. */
    TrilinosWrappers::MPI::Vector solution;
    /** The product of the solution and the right-hand side. */
    double work = 0;

  private:
    /** For each component of the element, which of the owned unknowns belong to it. */
    std::vector<std::vector<bool>>
    translations() const
    {
      const IndexSet &owned = space.locally_owned_dofs();
      std::vector modes(space.get_fe().n_components(), std::vector<bool>(owned.n_elements()));
      for (const auto &cell : space.get_triangulation().active_cell_iterators())
        if (!cell->is_artificial())
          for (const isoquad::SpacePiece<dim> &piece : space.pieces(cell))
            for (unsigned int i = 0; i < piece.dof_indices.size(); ++i)
              if (owned.is_element(piece.dof_indices[i]))
                modes[space.get_fe().system_to_component_index(i).first]
                     [owned.index_within_set(piece.dof_indices[i])] = true;
      return modes;
    }

    const isoquad::Space<dim> &space;
    const isoquad::Assembler<dim> assembler;
    const typename isoquad::Assembler<dim>::Form form;
    TrilinosWrappers::SparseMatrix matrix;
    TrilinosWrappers::MPI::Vector rhs;
  };

  /** Writes NAME_0.pvtu, with a VTU file beside it. */
  template <typename Out>
  void
  write_in_parallel(Out &out, const std::string &name)
  {
    DataOutBase::VtkFlags flags;
    flags.compression_level = decltype(flags.compression_level)::best_speed;
    out.set_flags(flags);
    out.build_patches();
    out.write_vtu_with_pvtu_record("./", name, 0, MPI_COMM_WORLD, 1, 1);
  }
} // namespace examples

#endif
