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

    /** Valid until the next cell's are asked for. */
    struct Rules
    {
      const Quadrature<dim> &inside;
      const isoquad::ImmersedSurfaceQuadrature<dim> &surface;
      const std::vector<types::boundary_id> &tags;
    };

    virtual ~Domain() = default;

    virtual LocationToLevelSet location(const Cell &cell) const = 0;

    /** For an intersected cell. */
    virtual Rules rules(const Cell &cell) = 0;
  };

  /** The part where a level set is negative. Make a new one after the mesh changes. */
  template <int dim>
  class LevelSetDomain : public Domain<dim>
  {
  public:
    using typename Domain<dim>::Cell;

    LevelSetDomain(const Triangulation<dim> &mesh, const Function<dim> &level_set, const unsigned int points_a_side)
      : classifier(mesh, level_set), level_set(level_set), generator(QGauss<1>(points_a_side), without_outside())
    {
      classifier.reclassify();
    }

    LocationToLevelSet location(const Cell &cell) const override { return classifier.location_to_level_set(cell); }

    typename Domain<dim>::Rules rules(const Cell &cell) override
    {
      generator.generate(level_set, cell);
      return {generator.get_inside_quadrature(), generator.get_surface_quadrature(), generator.get_surface_tags()};
    }

    isoquad::MeshClassifier<dim> classifier;

  private:
    static isoquad::AdditionalQGeneratorData without_outside()
    {
      isoquad::AdditionalQGeneratorData data;
      data.regions.outside = false;
      return data;
    }

    const Function<dim> &level_set;
    isoquad::QuadratureGenerator<dim> generator;
  };
} // namespace examples

#endif
