#ifndef isoquad_tests_support_meshes_h
#define isoquad_tests_support_meshes_h

#include <isoquad/isoquad.h>

#include <deal.II/base/quadrature_lib.h>

#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/fe/mapping_q.h>

#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/grid/manifold.h>

#include <deal.II/numerics/vector_tools_interpolate.h>

#include "support/checks.h"

#include <numeric>

namespace tests
{
  using namespace dealii;
  using isoquad::Expression;
  using isoquad::LocationToLevelSet;
  using Options = isoquad::AdditionalQGeneratorData;

  constexpr double pi = numbers::PI;

  template <int dim>
  double
  sum_of(const Quadrature<dim> &rule)
  {
    return std::accumulate(rule.get_weights().begin(), rule.get_weights().end(), 0.);
  }

  template <int dim>
  BoundingBox<dim>
  cube(const double lo, const double hi)
  {
    Point<dim> lower, upper;
    for (unsigned int i = 0; i < dim; ++i)
      {
        lower[i] = lo;
        upper[i] = hi;
      }
    return BoundingBox<dim>(std::pair(lower, upper));
  }

  /** A ball around (0.03, 0.02, 0.01) with its volume and its surface. */
  template <int dim>
  struct Ball : Expression<dim>
  {
    explicit Ball(const double r)
      : Expression<dim>(std::string("(x - 0.03)^2") + (dim > 1 ? "+ (y - 0.02)^2" : "") +
                          (dim > 2 ? "+ (z - 0.01)^2" : "") + "- r^2",
                        {{"r", r}})
      , volume(std::array{2 * r, pi * r * r, 4 * pi * r * r * r / 3}[dim - 1])
      , surface(dim * volume / r)
    {
    }

    static Point<dim>
    center()
    {
      Point<dim> point;
      for (unsigned int i = 0; i < dim; ++i)
        point[i] = std::array{0.03, 0.02, 0.01}[i];
      return point;
    }

    double volume;
    double surface;
  };

  enum class Cells
  {
    cartesian,
    distorted,
    curved,
    simplices,
    hanging
  };

  /** Bends the inside of [-1, 1]^dim, and leaves its faces in their planes. */
  template <int dim>
  struct Warp : ChartManifold<dim>
  {
    std::unique_ptr<Manifold<dim>>
    clone() const override
    {
      return std::make_unique<Warp>();
    }

    Point<dim>
    push_forward(const Point<dim> &p) const override
    {
      Point<dim> x = p;
      x[0] += 0.1 * (1 - p[0] * p[0]) * (0.3 + p[dim - 1] - p[dim - 1] * p[dim - 1]);
      x[dim - 1] += 0.1 * (1 - p[dim - 1] * p[dim - 1]) * (1 - p[0] * p[0] * p[0]);
      return x;
    }

    Point<dim>
    pull_back(const Point<dim> &x) const override
    {
      Point<dim> p = x;
      for (unsigned int step = 0; step < 60 && push_forward(p).distance_square(x) > 1e-31; ++step)
        p += x - push_forward(p);
      return p;
    }
  };

  /** Of [-1, 1]^dim. Distorted cells have straight edges, and curved ones a mapping of degree 3. */
  template <int dim>
  struct Mesh : Triangulation<dim>
  {
    Mesh(const Cells kind, const unsigned int level)
      : mapping(std::make_unique<MappingQ<dim>>(kind == Cells::curved ? 3 : 1))
    {
      if constexpr (dim > 1)
        if (kind == Cells::simplices)
          {
            GridGenerator::subdivided_hyper_cube_with_simplices(*this, 1U << level, -1, 1);
            mapping = std::make_unique<MappingFE<dim>>(FE_SimplexP<dim>(1));
            return;
          }
      GridGenerator::hyper_cube(*this, -1, 1);
      if (kind == Cells::curved || kind == Cells::distorted)
        {
          this->set_all_manifold_ids(0);
          this->set_manifold(0, Warp<dim>());
        }
      this->refine_global(level);
      if (kind == Cells::hanging)
        refine_some();
    }

    void
    refine_some()
    {
      for (const auto &cell : this->active_cell_iterators())
        if (cell->active_cell_index() % 3 == 0)
          cell->set_refine_flag();
      this->execute_coarsening_and_refinement();
    }

    std::unique_ptr<Mapping<dim>> mapping;
  };

  /** For a coarse mesh whose faces across x have the ids 0 and 1. */
  inline void
  make_periodic_in_x(Triangulation<2> &mesh)
  {
    std::vector<GridTools::PeriodicFacePair<Triangulation<2>::cell_iterator>> pairs;
    GridTools::collect_periodic_faces(mesh, 0, 1, 0, pairs);
    mesh.add_periodicity(pairs);
  }

  template <int dim>
  struct Field
  {
    Field(const Mesh<dim> &mesh, const FiniteElement<dim> &element, const Function<dim> &function)
      : dofs(mesh)
    {
      dofs.distribute_dofs(element);
      values.reinit(dofs.n_dofs());
      VectorTools::interpolate(*mesh.mapping, dofs, function, values);
    }

    DoFHandler<dim> dofs;
    Vector<double> values;
  };

  /** What a generator's rules add up to in real space. */
  struct Measures
  {
    template <int dim>
    void
    add(isoquad::PointValues<dim> &values,
        const typename Triangulation<dim>::cell_iterator &cell,
        const isoquad::GeneratorBase<dim> &generator)
    {
      const auto total = [&](const auto &rule) {
        values.reinit(cell, rule);
        double sum = 0;
        for (const unsigned int q : values.quadrature_point_indices())
          sum += values.JxW(q);
        return sum;
      };
      inside += total(generator.get_inside_quadrature());
      outside += total(generator.get_outside_quadrature());
      surface += total(generator.get_surface_quadrature());
      report.merge(generator.get_report());
      const bool is_cut = generator.get_surface_quadrature().size() > 0;
      cut_cells += is_cut ? 1 : 0;
      cut_points += is_cut ? generator.get_inside_quadrature().size() : 0;
    }

    double inside = 0, outside = 0, surface = 0;
    /** The cells with a surface, and their inside points. */
    unsigned int cut_cells = 0, cut_points = 0;
    isoquad::Report report;
  };

  template <int dim>
  Measures
  measures_of(const Mesh<dim> &mesh,
              const Function<dim> &level_set,
              const unsigned int order,
              const Options &options = {})
  {
    isoquad::QuadratureGenerator<dim> generator(QGauss<1>(order), options);
    isoquad::PointValues<dim> values(*mesh.mapping, FE_Nothing<dim>(mesh.begin()->reference_cell()),
                                     update_default);
    Measures measures;
    for (const auto &cell : mesh.active_cell_iterators())
      {
        generator.generate(level_set, cell, *mesh.mapping);
        measures.add(values, cell, generator);
      }
    return measures;
  }

  template <int dim, typename VectorType>
  Measures
  measures_of(const Mesh<dim> &mesh,
              const DoFHandler<dim> &dofs,
              const VectorType &level_set,
              const unsigned int order)
  {
    isoquad::DiscreteQuadratureGenerator<dim> generator(hp::QCollection<1>(QGauss<1>(order)), dofs,
                                                        level_set);
    isoquad::PointValues<dim> values(*mesh.mapping, FE_Nothing<dim>(mesh.begin()->reference_cell()),
                                     update_default);
    Measures measures;
    for (const auto &cell : mesh.active_cell_iterators())
      {
        generator.generate(cell);
        measures.add(values, cell, generator);
      }
    return measures;
  }

  inline constexpr std::array all_kinds = {Cells::cartesian, Cells::distorted, Cells::curved,
                                           Cells::simplices, Cells::hanging};

  template <int dim>
  std::unique_ptr<FiniteElement<dim>>
  lagrange_element(const Cells kind, const unsigned int degree)
  {
    if constexpr (dim > 1)
      if (kind == Cells::simplices)
        return FE_SimplexP<dim>(degree).clone();
    return FE_Q<dim>(degree).clone();
  }

  template <int dim>
  isoquad::RuleCache<dim>
  fresh_cache(const Mesh<dim> &mesh, const Function<dim> &level_set, const unsigned int order)
  {
    isoquad::RuleCache<dim> cache(*mesh.mapping, mesh, level_set, QGauss<1>(order));
    cache.refresh();
    return cache;
  }

} // namespace tests

#endif
