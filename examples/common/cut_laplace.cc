#include "cut_laplace.h"

#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_simplex_p.h>

namespace examples
{
  namespace
  {
    /** The element in the domain, and an empty one outside. */
    template <int dim>
    hp::FECollection<dim>
    make_elements(const Triangulation<dim> &mesh, const unsigned int degree)
    {
      const auto kind = mesh.get_reference_cells()[0];
      if (kind.is_hyper_cube())
        return hp::FECollection<dim>(FE_Q<dim>(degree), FE_Nothing<dim>(kind));
      return hp::FECollection<dim>(FE_SimplexP<dim>(degree), FE_Nothing<dim>(kind));
    }
  } // namespace

  template <int dim>
  CutLaplace<dim>::CutLaplace(const Triangulation<dim> &mesh,
                              Domain<dim> &domain,
                              const unsigned int degree)
    : elements(make_elements(mesh, degree))
    , dofs(mesh)
    , domain(domain)
    , values(elements[0], update_values | update_gradients)
  {
    for (const Cell &cell : dofs.active_cell_iterators())
      if (cell->is_locally_owned())
        cell->set_active_fe_index(is_used(cell) ? 0 : 1);
    dofs.distribute_dofs(elements);
  }

  template <int dim>
  void
  CutLaplace<dim>::for_each_group(
    const std::function<void(const Cell &, const Cell *, const Indices &)> &visit) const
  {
    Indices own(values.dofs_per_cell), both;
    for (const Cell &cell : dofs.active_cell_iterators())
      {
        if (!is_used(cell))
          continue;
        cell->get_dof_indices(own);
        visit(cell, nullptr, own);
        for (const unsigned int face : cell->face_indices())
          {
            // Each pair is visited once: from the finer cell, or from the one that sorts first.
            if (cell->at_boundary(face) || cell->neighbor(face)->has_children())
              continue;
            const Cell neighbor = cell->neighbor(face);
            const LocationToLevelSet beyond = domain.location(neighbor);
            if (beyond == LocationToLevelSet::outside ||
                (beyond == LocationToLevelSet::inside && domain.location(cell) == beyond) ||
                (neighbor->level() == cell->level() && neighbor->id() < cell->id()))
              continue;
            both.resize(own.size());
            neighbor->get_dof_indices(both);
            both.insert(both.begin(), own.begin(), own.end());
            visit(cell, &neighbor, both);
          }
      }
  }

  template <int dim>
  void
  CutLaplace<dim>::for_each_coupling(const std::function<void(const Indices &)> &add) const
  {
    for_each_group([&](const Cell &, const Cell *, const Indices &indices) { add(indices); });
  }

  template <int dim>
  void
  CutLaplace<dim>::add_volume_terms(const Equation<dim> &equation,
                                    FullMatrix<double> &matrix,
                                    Vector<double> &rhs) const
  {
    for (const unsigned int q : values.quadrature_point_indices())
      {
        const double source = equation.source(values.quadrature_point(q));
        for (const unsigned int i : values.dof_indices())
          {
            const Tensor<1, dim> weighted = values.shape_grad(i, q) * values.JxW(q);
            for (const unsigned int j : values.dof_indices())
              matrix(i, j) += weighted * values.shape_grad(j, q);
            rhs(i) += source * values.shape_value(i, q) * values.JxW(q);
          }
      }
  }

  template <int dim>
  void
  CutLaplace<dim>::add_boundary_terms(const Equation<dim> &equation,
                                      const std::vector<types::boundary_id> &tags,
                                      const double h,
                                      FullMatrix<double> &matrix,
                                      Vector<double> &rhs) const
  {
    const double penalty = 10 * std::pow(elements[0].degree + 1, 2) / h;
    for (const unsigned int q : values.quadrature_point_indices())
      {
        const Point<dim> x = values.quadrature_point(q);
        const Tensor<1, dim> normal = values.normal_vector(q);
        const bool is_dirichlet = equation.is_dirichlet(tags[q]);
        const double datum = is_dirichlet ? equation.dirichlet(x) : equation.neumann(x, normal);
        for (const unsigned int i : values.dof_indices())
          {
            const double v = values.shape_value(i, q) * values.JxW(q),
                         dv = normal * values.shape_grad(i, q) * values.JxW(q);
            rhs(i) += datum * (is_dirichlet ? penalty * v - dv : v);
            for (unsigned int j = 0; j < values.dofs_per_cell && is_dirichlet; ++j)
              matrix(i, j) += (penalty * v - dv) * values.shape_value(j, q) -
                              v * (normal * values.shape_grad(j, q));
          }
      }
  }

  template <int dim>
  void
  CutLaplace<dim>::assemble(
    const Equation<dim> &equation,
    const std::function<void(const FullMatrix<double> &, const Vector<double> &, const Indices &)>
      &add)
  {
    GhostPenalty<dim> ghost_penalty(elements[0]);
    FullMatrix<double> matrix(values.dofs_per_cell);
    Vector<double> rhs;
    for_each_group([&](const Cell &cell, const Cell *const neighbor, const Indices &indices) {
      rhs.reinit(indices.size());
      if (neighbor != nullptr)
        return add(ghost_penalty.matrix({cell, *neighbor}), rhs, indices);
      matrix = 0;
      const isoquad::CellRules<dim> &rules = domain.rules(cell);
      values.reinit(cell, rules.surface);
      add_boundary_terms(equation, rules.surface_tags, cell->minimum_vertex_distance(), matrix,
                         rhs);
      values.reinit(cell, rules.inside);
      add_volume_terms(equation, matrix, rhs);
      add(matrix, rhs, indices);
    });
  }

  template <int dim>
  double
  CutLaplace<dim>::integrate(const std::function<double(types::global_dof_index)> &solution,
                             const std::function<double(const Point<dim> &, double)> &integrand)
  {
    double sum = 0;
    std::vector<double> local(values.dofs_per_cell), at_points;
    for_each_group([&](const Cell &cell, const Cell *const neighbor, const Indices &indices) {
      if (neighbor != nullptr)
        return;
      values.reinit(cell, domain.rules(cell).inside);
      std::transform(indices.begin(), indices.end(), local.begin(), solution);
      values.get_function_values_from_local_dof_values(local, at_points);
      for (const unsigned int q : values.quadrature_point_indices())
        sum += integrand(values.quadrature_point(q), at_points[q]) * values.JxW(q);
    });
    return sum;
  }

  template class CutLaplace<2>;
  template class CutLaplace<3>;
} // namespace examples
