#ifndef isoquad_examples_poisson_solution_h
#define isoquad_examples_poisson_solution_h

#include "cut_laplace.h"

namespace examples
{
  /** The solution of an Equation on a serial mesh without hanging nodes. Large 3D problems are
   * solved by conjugate gradients, and the others directly. */
  template <int dim>
  class PoissonSolution
  {
  public:
    /** Assembles and solves. The mesh and the domain must outlive it. */
    PoissonSolution(const Triangulation<dim> &mesh,
                    Domain<dim> &domain,
                    unsigned int degree,
                    const Equation<dim> &equation);

    /** Of `integrand(x, u(x))` over the domain. */
    double
    integrate(const std::function<double(const Point<dim> &, double)> &integrand)
    {
      return laplace.integrate([this](const types::global_dof_index i) { return solution(i); },
                               integrand);
    }

    double
    l2_distance(const Function<dim> &exact)
    {
      return std::sqrt(integrate(
        [&](const Point<dim> &x, const double u) { return std::pow(u - exact.value(x), 2); }));
    }

    /** Writes the cells that meet the domain. Clip them at level_set = 0 to see the domain. */
    void
    write_vtu(const std::string &path, const Function<dim> &level_set) const;

    CutLaplace<dim> laplace;
    Vector<double> solution;
  };
} // namespace examples

#endif
