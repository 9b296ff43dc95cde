#ifndef isoquad_examples_common_cache_h
#define isoquad_examples_common_cache_h

#include <isoquad/isoquad.h>

#include <deal.II/base/quadrature_lib.h>

namespace examples
{
  using namespace dealii;
  using isoquad::Stabilization;

  /** The rules of the inside and the surface. */
  template <int dim>
  isoquad::RuleCache<dim>
  make_cache(const Triangulation<dim> &mesh,
             const Function<dim> &level_set,
             const unsigned int points_a_side)
  {
    isoquad::AdditionalQGeneratorData data;
    data.regions.outside = false;
    isoquad::RuleCache<dim> cache(mesh, level_set, QGauss<1>(points_a_side), data);
    cache.refresh();
    return cache;
  }
} // namespace examples

#endif
