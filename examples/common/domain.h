#ifndef isoquad_examples_domain_h
#define isoquad_examples_domain_h

#include <isoquad/isoquad.h>

#include <deal.II/base/quadrature_lib.h>

namespace examples
{
  using namespace dealii;
  using isoquad::LocationToLevelSet;

  /** The part of a mesh on which an equation is solved. */
  template <int dim>
  class Domain
  {
  public:
    using Cell = typename Triangulation<dim>::active_cell_iterator;

    virtual ~Domain() = default;

    virtual LocationToLevelSet
    location(const Cell &cell) const = 0;

    /** For a cell that is not outside. Valid until the next cell's are asked for. */
    virtual const isoquad::CellRules<dim> &
    rules(const Cell &cell) = 0;
  };

  /** The part where a level set is negative. Refresh its cache after the mesh changes. */
  template <int dim>
  class LevelSetDomain : public Domain<dim>
  {
  public:
    using typename Domain<dim>::Cell;

    LevelSetDomain(const Triangulation<dim> &mesh,
                   const Function<dim> &level_set,
                   const unsigned int points_a_side)
      : cache(mesh, level_set, QGauss<1>(points_a_side), without_outside())
    {
      cache.refresh();
    }

    LocationToLevelSet
    location(const Cell &cell) const override
    {
      return cache.get_classifier().location_to_level_set(cell);
    }

    const isoquad::CellRules<dim> &
    rules(const Cell &cell) override
    {
      return cache.get_rules(cell);
    }

    isoquad::RuleCache<dim> cache;

  private:
    static isoquad::AdditionalQGeneratorData
    without_outside()
    {
      isoquad::AdditionalQGeneratorData data;
      data.regions.outside = false;
      return data;
    }
  };
} // namespace examples

#endif
