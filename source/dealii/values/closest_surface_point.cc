#include <isoquad/closest_surface_point.h>
#include <isoquad/point_values.h>

#include "dealii/cells/geometry.h"
#include "dealii/cells/held_mapping.h"
#include "tree/projection.h"

namespace isoquad
{
  namespace internal
  {
    namespace
    {
      template <int dim>
      Jet
      to_jet(const double value,
             const dealii::Tensor<1, dim> &gradient,
             const dealii::Tensor<2, dim> &hessian)
      {
        Jet jet = {value, to_vector(gradient)};
        for (unsigned int i = 0; i < dim; ++i)
          jet.hessian[i] = to_vector(hessian[i]);
        return jet;
      }

      template <int dim>
      SurfaceProjection<dim>
      published_projection(const Projection &found)
      {
        dealii::SymmetricTensor<2, dim> curvature;
        for (unsigned int i = 0; i < dim; ++i)
          for (unsigned int j = i; j < dim; ++j)
            curvature[i][j] = found.curvature[i][j];
        return {to_point<dim>(found.x), found.distance, to_point<dim>(found.normal), curvature,
                trace(curvature)};
      }
    } // namespace

    /** The state of a ClosestSurfacePoint. */
    template <int dim>
    class FieldProjector
    {
    public:
      FieldProjector(LevelSetInput<dim> source,
                     const dealii::Mapping<dim> &mapping,
                     const unsigned int level,
                     const double tolerance,
                     const unsigned int n_iterations)
        : source(std::move(source))
        , mapping(&mapping)
        , level(level)
        , tolerance(tolerance)
        , n_iterations(n_iterations)
      {
      }

      PolynomialMap
      map_of(const CellIterator<dim> &cell) const
      {
        PolynomialMap map;
        // This throws for an invalid cell.
        is_simplex<dim>(cell);
        if (!MapFitter<dim>().fit(cell, mapping.get(), {}, false, map))
          throw InputError("ClosestSurfacePoint needs a polynomial mapping: MappingQ, MappingFE or "
                           "MappingCartesian.");
        return map;
      }

      static dealii::Point<dim>
      to_unit(const PolynomialMap &map, const Vector &x)
      {
        const std::optional<Vector> unit = map.preimage(x);
        if (!unit)
          throw InputError("The point " + to_text(x, dim) +
                           " is too far from the cell to have coordinates in it.");
        return to_point<dim>(*unit);
      }

      std::vector<Projection>
      project_all(const CellIterator<dim> &cell,
                  const std::vector<dealii::Point<dim>> &points) const
      {
        const PolynomialMap map = map_of(cell);
        const dealii::DoFHandler<dim> &dofs = *source.dof_handler;
        const bool is_on_level = level != no_index;
        if (&cell->get_triangulation() != &dofs.get_triangulation() ||
            (is_on_level ? !dofs.has_level_dofs() || cell->level() != static_cast<int>(level) ||
                             cell->is_artificial_on_level()
                         : !dofs.has_active_dofs() || !cell->is_active() || cell->is_artificial()))
          throw InputError(
            "The level set has no values on the search cell " + cell->id().to_string() +
            ". It must be an active cell of its DoFHandler, or one on the chosen level.");
        const typename dealii::DoFHandler<dim>::cell_iterator own(
          &cell->get_triangulation(), cell->level(), cell->index(), &dofs);
        const dealii::FiniteElement<dim> &element = is_on_level ? dofs.get_fe() : own->get_fe();
        if (element.n_components() != 1)
          throw InputError("The level set's element " + element.get_name() + " must be scalar.");
        typename LevelSetInput<dim>::Indices indices(element.n_dofs_per_cell());
        is_on_level ? own->get_mg_dof_indices(indices) : own->get_dof_indices(indices);
        std::vector<double> coefficients(indices.size());
        source.read(indices, coefficients.data());

        PointValues<dim> values(*mapping.get(), element,
                                dealii::update_values | dealii::update_gradients |
                                  dealii::update_hessians);
        const auto field = [&](const Vector &x) {
          values.reinit(cell, dealii::Quadrature<dim>(to_unit(map, x)));
          double value = 0;
          dealii::Tensor<1, dim> gradient;
          dealii::Tensor<2, dim> hessian;
          for (const unsigned int i : values.dof_indices())
            {
              value += coefficients[i] * values.shape_value(i, 0);
              gradient += coefficients[i] * values.shape_grad(i, 0);
              hessian += coefficients[i] * values.shape_hessian(i, 0);
            }
          return to_jet(value, gradient, hessian);
        };
        std::vector<Projection> result;
        result.reserve(points.size());
        for (const dealii::Point<dim> &point : points)
          result.push_back(
            project(field, to_vector(point), dim, {tolerance * cell->diameter(), 0, n_iterations}));
        return result;
      }

    private:
      LevelSetInput<dim> source;
      HeldMapping<dim> mapping;
      unsigned int level;
      double tolerance;
      unsigned int n_iterations;
    };

    template <int dim>
    ClosestPoints<dim>::ClosestPoints(LevelSetInput<dim> source,
                                      const dealii::Mapping<dim> &mapping,
                                      const unsigned int level,
                                      const double tolerance,
                                      const unsigned int n_iterations)
      : projector(
          decltype(projector)::make(std::move(source), mapping, level, tolerance, n_iterations))
    {
    }

    template <int dim>
    std::pair<std::vector<dealii::Point<dim>>, std::vector<dealii::Point<dim>>>
    ClosestPoints<dim>::compute_closest_surface_points(
      const CellIterator<dim> &search_cell,
      const CellIterator<dim> &reference_cell,
      const std::vector<dealii::Point<dim>> &quadrature_points) const
    {
      const PolynomialMap map = projector->map_of(reference_cell);
      std::vector<dealii::Point<dim>> real, unit;
      for (const Projection &found : projector->project_all(search_cell, quadrature_points))
        {
          real.push_back(to_point<dim>(found.x));
          unit.push_back(projector->to_unit(map, found.x));
        }
      return {real, unit};
    }

    template <int dim>
    SurfaceProjection<dim>
    ClosestPoints<dim>::project(const CellIterator<dim> &search_cell,
                                const dealii::Point<dim> &point) const
    {
      return published_projection<dim>(projector->project_all(search_cell, {point})[0]);
    }

    template class ClosestPoints<1>;
    template class ClosestPoints<2>;
    template class ClosestPoints<3>;
  } // namespace internal

  template <int dim>
  SurfaceProjection<dim>
  project_to_surface(const dealii::Function<dim> &level_set,
                     const dealii::Point<dim> &point,
                     const double tolerance,
                     const unsigned int n_iterations)
  {
    const auto function = [&](const internal::Vector &x) {
      const dealii::Point<dim> p = internal::to_point<dim>(x);
      return internal::to_jet<dim>(level_set.value(p), level_set.gradient(p), level_set.hessian(p));
    };
    return internal::published_projection<dim>(
      internal::project(function, internal::to_vector(point), dim, {0, tolerance, n_iterations}));
  }

  template SurfaceProjection<1>
  project_to_surface(const dealii::Function<1> &, const dealii::Point<1> &, double, unsigned int);
  template SurfaceProjection<2>
  project_to_surface(const dealii::Function<2> &, const dealii::Point<2> &, double, unsigned int);
  template SurfaceProjection<3>
  project_to_surface(const dealii::Function<3> &, const dealii::Point<3> &, double, unsigned int);
} // namespace isoquad
