#ifndef isoquad_examples_common_poisson_solution_h
#define isoquad_examples_common_poisson_solution_h

#include <deal.II/lac/sparse_matrix.h>

#include "laplace.h"

namespace examples
{
  /** The solution of an Equation on a serial mesh. Large 3D problems are solved by conjugate
   * gradients, and the others directly. */
  template <int dim>
  class PoissonSolution
  {
  public:
    /** Assembles and solves. The mesh and the cache must outlive it. */
    PoissonSolution(const Triangulation<dim> &mesh,
                    const isoquad::RuleCache<dim> &cache,
                    unsigned int degree,
                    const Equation<dim> &equation,
                    Stabilization stabilization = Stabilization::ghost_penalty);

    double
    integral() const
    {
      return isoquad::integrate(space, solution, [](const auto &at) { return at.values[0]; });
    }

    double
    l2_distance(const Function<dim> &exact) const
    {
      return isoquad::integrate_difference(space, solution, exact);
    }

    void
    write_vtu(const std::string &path) const;

    const isoquad::Space<dim> space;
    const isoquad::Assembler<dim> assembler;
    SparsityPattern pattern;
    SparseMatrix<double> matrix;
    Vector<double> solution;
  };
} // namespace examples

#endif
