#ifndef isoquad_dealii_solver_boundary_terms_h
#define isoquad_dealii_solver_boundary_terms_h

#include "dealii/solver/equation_terms.h"

// The members of EquationTerms for the boundary and for interfaces. Only equation_terms.cc includes
// them.
namespace isoquad::internal
{
  template <int dim>
  void
  EquationTerms<dim>::add_surface(const SpacePiece<dim> &piece,
                                  const ImmersedSurfaceQuadrature<dim> &rule,
                                  const Tags &tags,
                                  dealii::FullMatrix<double> *const matrix,
                                  dealii::Vector<double> *const rhs)
  {
    const auto any_tag = [&](const auto test) {
      return std::any_of(tags.begin(), tags.end(),
                         [&](const auto tag) { return (this->*test)(tag); });
    };
    if (!loads.flux && !any_tag(&EquationTerms::has_term))
      return;
    PointValues<dim> &own = values[0];
    own.reinit(piece.cell, rule);
    const auto point = [&](const unsigned int q) {
      return BoundaryPoint<dim>{own.quadrature_point(q), own.normal_vector(q), tags[q]};
    };
    if (matrix != nullptr && !equation.robin.empty())
      own.add_mass_matrix(*matrix, own.at_points([&](const unsigned int q) {
        return robin_at(point(q), piece.material);
      }));
    const bool has_added = !loads.added_gradients.empty();
    for (unsigned int c = 0;
         c < space.get_fe().n_components() && rhs != nullptr && (loads.flux || has_added); ++c)
      own.add_rhs(*rhs, own.at_points([&](const unsigned int q) {
        const BoundaryPoint<dim> at = point(q);
        const auto given = [&](const unsigned int i) { return load_at(loads.flux, at, i); };
        const auto added = [&](const unsigned int i) {
          return moduli_at(at.x, piece.material).flux(loads.added_gradients, i) * at.normal;
        };
        return projected(at, false, c, given) + (has_added ? projected(at, true, c, added) : 0);
      }),
                  c);
    if (any_tag(&EquationTerms::is_held))
      add_held(piece, tags, matrix, rhs);
    if (any_tag(&EquationTerms::is_partly_held))
      add_partly_held(piece, tags, matrix, rhs);
  }

  template <int dim>
  void
  EquationTerms<dim>::add_held(const SpacePiece<dim> &piece,
                               const Tags &tags,
                               dealii::FullMatrix<double> *const matrix,
                               dealii::Vector<double> *const rhs)
  {
    PointValues<dim> &own = values[0];
    const double penalty = penalty_of(piece);
    const std::vector<Moduli> moduli = own.at_points([&](const unsigned int q) {
      return is_held(tags[q]) ? moduli_at(own.quadrature_point(q), piece.material) : Moduli{};
    });
    const std::vector<double> diffusion = each(moduli, &Moduli::diffusion),
                              lambda = each(moduli, &Moduli::lambda),
                              mu = each(moduli, &Moduli::mu);
    if (matrix != nullptr)
      is_elastic ? own.add_elastic_nitsche_matrix(*matrix, penalty, lambda, mu)
                 : own.add_nitsche_matrix(*matrix, penalty, diffusion);
    if (rhs == nullptr || !loads.dirichlet)
      return;
    std::vector<dealii::Tensor<1, dim>> displacements(own.n_quadrature_points);
    for (unsigned int c = 0; c < space.get_fe().n_components(); ++c)
      {
        const std::vector<double> data = own.at_points([&](const unsigned int q) {
          return is_held(tags[q])
                   ? load_at(loads.dirichlet,
                             {own.quadrature_point(q), own.normal_vector(q), tags[q]}, c)
                   : 0;
        });
        if (!is_elastic)
          own.add_nitsche_rhs(*rhs, penalty, data, diffusion, c);
        else
          for (const unsigned int q : own.quadrature_point_indices())
            displacements[q][c] = data[q];
      }
    if (is_elastic)
      own.add_elastic_nitsche_rhs(*rhs, penalty, displacements, lambda, mu);
  }

  template <int dim>
  void
  EquationTerms<dim>::find_fluxes(const PointValues<dim> &shapes,
                                  const unsigned int q,
                                  const Moduli &moduli,
                                  const dealii::Tensor<1, dim> &direction,
                                  const unsigned int first,
                                  dealii::FullMatrix<double> &fluxes) const
  {
    std::vector<dealii::Tensor<1, dim>> gradients;
    for (const unsigned int i : shapes.dof_indices())
      {
        gradients.assign(fluxes.n(), {});
        gradients[space.get_fe().system_to_component_index(i).first] = shapes.shape_grad(i, q);
        for (unsigned int c = 0; c < fluxes.n(); ++c)
          fluxes(first + i, c) = moduli.flux(gradients, c) * direction;
      }
  }

  template <int dim>
  void
  EquationTerms<dim>::add_partly_held(const SpacePiece<dim> &piece,
                                      const Tags &tags,
                                      dealii::FullMatrix<double> *const matrix,
                                      dealii::Vector<double> *const rhs)
  {
    const PointValues<dim> &own = values[0];
    const unsigned int n = own.dofs_per_cell;
    const double penalty = penalty_of(piece);
    dealii::FullMatrix<double> fluxes(n, dim);
    // Of each shape function: the held part of its value, and its flux.
    std::vector<dealii::Tensor<1, dim>> held(n), flux(n);
    for (const unsigned int q : own.quadrature_point_indices())
      if (is_partly_held(tags[q]))
        {
          const BoundaryPoint<dim> at = {own.quadrature_point(q), own.normal_vector(q), tags[q]};
          const Moduli moduli = moduli_at(at.x, piece.material);
          const double spring = penalty * moduli.stiffness();
          find_fluxes(own, q, moduli, at.normal, 0, fluxes);
          dealii::Tensor<1, dim> given;
          for (unsigned int c = 0; c < dim; ++c)
            {
              given[c] = projected(
                at, true, c, [&](const unsigned int i) { return load_at(loads.dirichlet, at, i); });
              for (unsigned int i = 0; i < n; ++i)
                {
                  held[i][c] = own.shape_value(i, q) *
                               held_share(at, c, space.get_fe().system_to_component_index(i).first);
                  flux[i][c] = fluxes(i, c);
                }
            }
          for (unsigned int i = 0; i < n; ++i)
            {
              const dealii::Tensor<1, dim> test = own.JxW(q) * (spring * held[i] - flux[i]),
                                           value = own.JxW(q) * held[i];
              if (rhs != nullptr)
                (*rhs)[i] += test * given;
              for (unsigned int j = 0; j < n && matrix != nullptr; ++j)
                (*matrix)(i, j) += test * held[j] - value * flux[j];
            }
        }
  }

  template <int dim>
  void
  EquationTerms<dim>::add_end(const SpaceFace<dim> &face,
                              dealii::FullMatrix<double> *const matrix,
                              dealii::Vector<double> *const rhs)
  {
    if (!face.tags.empty())
      return add_surface(*face.piece, face.quadrature, face.tags, matrix, rhs);
    plain.reinit(face.piece->cell, face.quadrature);
    const dealii::types::boundary_id id = face.piece->cell->face(face.face_no)->boundary_id();
    for (unsigned int c = 0; c < space.get_fe().n_components() && rhs != nullptr; ++c)
      plain.add_rhs(*rhs, plain.at_points([&](const unsigned int q) {
        return load_at(loads.end_flux, {plain.quadrature_point(q), plain.normal_vector(q), id}, c);
      }),
                    c);
  }

  // Nitsche's method again. The softer side's flux counts for more, which keeps it stable at any
  // contrast.
  template <int dim>
  void
  EquationTerms<dim>::add_interface(const SpaceFace<dim> &face,
                                    dealii::FullMatrix<double> *const matrix,
                                    dealii::Vector<double> *const rhs)
  {
    const std::array pieces = {face.piece, face.neighbor};
    values[0].reinit(face.piece->cell, face.quadrature);
    values[1].reinit(face.neighbor->cell, face.neighbor_quadrature);
    const dealii::FiniteElement<dim> &element = space.get_fe();
    const unsigned int n = element.n_dofs_per_cell();
    const double penalty = std::max(penalty_of(*face.piece), penalty_of(*face.neighbor));
    std::vector<double> jumps(2 * n), added(element.n_components());
    std::vector<unsigned int> components(2 * n);
    for (unsigned int i = 0; i < 2 * n; ++i)
      components[i] = element.system_to_component_index(i % n).first;
    dealii::FullMatrix<double> fluxes(2 * n, element.n_components());
    for (const unsigned int q : values[0].quadrature_point_indices())
      {
        const dealii::Point<dim> x = values[0].quadrature_point(q);
        const std::array moduli = {moduli_at(x, pieces[0]->material),
                                   moduli_at(x, pieces[1]->material)};
        const double sum = moduli[0].stiffness() + moduli[1].stiffness(), weight = values[0].JxW(q);
        if (sum == 0)
          continue;
        std::fill(added.begin(), added.end(), 0);
        for (unsigned int side = 0; side < 2; ++side)
          {
            const dealii::Tensor<1, dim> share =
              moduli[1 - side].stiffness() / sum * values[0].normal_vector(q);
            for (unsigned int i = 0; i < n; ++i)
              jumps[side * n + i] = (side == 0 ? 1 : -1) * values[side].shape_value(i, q);
            if (matrix != nullptr)
              find_fluxes(values[side], q, moduli[side], share, side * n, fluxes);
            for (unsigned int c = 0; c < loads.added_gradients.size(); ++c)
              added[c] += moduli[side].flux(loads.added_gradients, c) * share;
          }
        const double spring = penalty * moduli[0].stiffness() * moduli[1].stiffness() / sum;
        for (unsigned int i = 0; i < 2 * n; ++i)
          {
            if (rhs != nullptr)
              (*rhs)[i] += added[components[i]] * jumps[i] * weight;
            for (unsigned int j = 0; j < 2 * n && matrix != nullptr; ++j)
              (*matrix)(i, j) +=
                ((components[i] == components[j] ? spring * jumps[i] * jumps[j] : 0) -
                 fluxes(i, components[j]) * jumps[j] - jumps[i] * fluxes(j, components[i])) *
                weight;
          }
      }
  }
} // namespace isoquad::internal

#endif
