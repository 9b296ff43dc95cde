#include "dealii/solver/equation_terms.h"

#include "dealii/space/space_data.h"

namespace isoquad
{
  namespace internal
  {
    namespace
    {
      template <int dim>
      double
      finite_load(const double value, const dealii::Point<dim> &x)
      {
        if (!std::isfinite(value))
          throw InputError("The source or the boundary data is not finite at " +
                           to_text(to_vector(x), dim) + ".");
        return value;
      }

      /** One member of each of some moduli. */
      std::vector<double>
      each(const std::vector<Moduli> &moduli, double Moduli::*const member)
      {
        std::vector<double> list(moduli.size());
        std::transform(moduli.begin(), moduli.end(), list.begin(), std::mem_fn(member));
        return list;
      }
    } // namespace

    template <int dim>
    EquationTerms<dim>::EquationTerms(const Space<dim> &space,
                                      const Equation<dim> &equation,
                                      const Loads<dim> &loads)
      : space(space)
      , equation(equation)
      , loads(loads)
      , is_elastic(!equation.lambda.is_zero() || !equation.mu.is_zero())
      , is_constant(equation.mass.is_constant() && equation.diffusion.is_constant() &&
                    equation.lambda.is_constant() && equation.mu.is_constant())
      , values{{{space.get_mapping(), space.get_fe(),
                 dealii::update_values | dealii::update_gradients},
                {space.get_mapping(), space.get_fe(),
                 dealii::update_values | dealii::update_gradients}}}
      , plain(space.get_mapping(), space.get_fe(), dealii::update_values)
    {
      const dealii::FiniteElement<dim> &element = space.get_fe();
      if (is_elastic && !equation.diffusion.is_zero())
        throw InputError("An Equation has either a diffusion, or lambda and mu.");
      if (!is_elastic && equation.diffusion.is_zero() && equation.mass.is_zero())
        throw InputError("All coefficients of the Equation are zero. Set mass, diffusion or mu.");
      if (!is_elastic && equation.diffusion.is_zero() && !equation.dirichlet_tags.empty())
        throw InputError("An Equation with a mass alone takes no Dirichlet data.");
      if (is_elastic && element.n_components() != dim)
        throw InputError("Elasticity needs an element with " + std::to_string(dim) +
                         " components, not " + element.get_name() + ".");
      if (!element.conforms(dealii::FiniteElementData<dim>::H1))
        throw InputError("An Equation needs a continuous element, not " + element.get_name() + ".");
      for (const auto &entry : equation.robin)
        if (is_held(entry.first))
          throw InputError("The tag " + std::to_string(entry.first) +
                           " has both a Dirichlet and a Robin condition.");
      if (is_constant)
        moduli_at({}, 0);
      else
        sizes = std::make_shared<const Sizes>(find_sizes());
    }

    template <int dim>
    Moduli
    EquationTerms<dim>::moduli_at(const dealii::Point<dim> &x, const unsigned int material) const
    {
      const Moduli own = {equation.mass(x, material), equation.diffusion(x, material),
                          equation.lambda(x, material), equation.mu(x, material)};
      const double bulk = own.lambda + 2 * own.mu / dim;
      if (!(std::min({own.mass, own.diffusion, own.mu, bulk}) >= 0 &&
            std::isfinite(own.mass + own.stiffness())) ||
          (is_elastic && own.mu == 0))
        throw InputError("The Equation has mass " + to_text(own.mass) +
                         (is_elastic
                            ? ", lambda " + to_text(own.lambda) + " and mu " + to_text(own.mu)
                            : " and diffusion " + to_text(own.diffusion)) +
                         (is_constant ? "" : " at " + to_text(to_vector(x), dim)) +
                         ". They must be finite, and give a positive energy.");
      return own;
    }

    template <int dim>
    double
    EquationTerms<dim>::robin_at(const BoundaryPoint<dim> &point, const unsigned int material) const
    {
      const auto found = equation.robin.find(point.tag);
      const double alpha = found != equation.robin.end() ? found->second(point.x, material) : 0;
      if (!(alpha >= 0 && std::isfinite(alpha)))
        throw InputError("The Robin coefficient is " + to_text(alpha) + " at " +
                         to_text(to_vector(point.x), dim) + "; it must be finite, and at least 0.");
      return alpha;
    }

    template <int dim>
    double
    EquationTerms<dim>::load_at(const typename Loads<dim>::OnBoundary &load,
                                const BoundaryPoint<dim> &point,
                                const unsigned int component)
    {
      return load ? finite_load(load(point, component), point.x) : 0;
    }

    template <int dim>
    double
    EquationTerms<dim>::source_at(const dealii::Point<dim> &x, const unsigned int component) const
    {
      return loads.source ? finite_load(loads.source(x, component), x) : 0;
    }

    template <int dim>
    double
    EquationTerms<dim>::size_at(const SpacePiece<dim> &piece, const dealii::Point<dim> &x) const
    {
      const Moduli own = moduli_at(x, piece.material);
      return own.stiffness() +
             (own.mass > 0 ? own.mass * std::pow(piece.cell->minimum_vertex_distance(), 2) : 0);
    }

    template <int dim>
    auto
    EquationTerms<dim>::find_sizes() const -> Sizes
    {
      const SpaceData<dim> &data = Access::data(space);
      PointValues<dim> places(space.get_mapping(), space.get_fe(), dealii::update_default);
      std::vector<double> means(data.pieces.size()), peaks(data.n_owned);
      data.ranks.together([&] {
        for (const SpacePiece<dim> &piece : space.pieces())
          {
            double &peak = peaks[data.index_of(piece)], sum = 0, measure = 0;
            places.reinit(piece.cell, piece.surface);
            for (const unsigned int q : places.quadrature_point_indices())
              if (is_held(piece.surface_tags[q]) || space.n_materials() > 1)
                peak =
                  std::max(peak, moduli_at(places.quadrature_point(q), piece.material).stiffness());
            if (piece.inside.size() > 0)
              places.reinit(piece.cell, piece.inside);
            for (const unsigned int q : places.quadrature_point_indices())
              {
                sum += size_at(piece, places.quadrature_point(q)) * places.JxW(q);
                measure += places.JxW(q);
              }
            means[data.index_of(piece)] = measure > 0 ? sum / measure : 0;
          }
      });
      std::vector<double> least = means;
      data.spread(least, [](const double a, const double b) { return std::min(a, b); });
      // The factor of the space has this much to spare. A mean of zero bounds nothing.
      constexpr double spare = 1.5, most = 1e12;
      for (PieceIndex piece = 0; piece < data.n_owned; ++piece)
        peaks[piece] = peaks[piece] > spare * least[piece]
                         ? std::min(most, peaks[piece] / (spare * least[piece]))
                         : 1;
      return {std::move(means), std::move(peaks)};
    }

    template <int dim>
    double
    EquationTerms<dim>::stiffness_of(const SpacePiece<dim> &piece) const
    {
      return sizes ? sizes->means[Access::data(space).index_of(piece)] : size_at(piece, {});
    }

    template <int dim>
    double
    EquationTerms<dim>::penalty_of(const SpacePiece<dim> &piece) const
    {
      // The piece may be a copy with other rules.
      const SpaceData<dim> &data = Access::data(space);
      double contrast = 1;
      for (auto [i, end] = data.pieces_of(piece.cell, piece.material); sizes && i < end; ++i)
        contrast = std::max(contrast, sizes->contrasts[i]);
      return contrast * space.nitsche_penalty(piece);
    }

    template <int dim>
    void
    EquationTerms<dim>::add_volume_matrix(const unsigned int material,
                                          dealii::FullMatrix<double> &matrix)
    {
      PointValues<dim> &own = values[0];
      const std::vector<Moduli> moduli = own.at_points(
        [&](const unsigned int q) { return moduli_at(own.quadrature_point(q), material); });
      if (!equation.mass.is_zero())
        own.add_mass_matrix(matrix, each(moduli, &Moduli::mass));
      if (!equation.diffusion.is_zero())
        own.add_laplace_matrix(matrix, each(moduli, &Moduli::diffusion));
      if (is_elastic)
        own.add_elasticity_matrix(matrix, each(moduli, &Moduli::lambda), each(moduli, &Moduli::mu));
    }

    template <int dim>
    void
    EquationTerms<dim>::add_surface(const SpacePiece<dim> &piece,
                                    dealii::FullMatrix<double> *const matrix,
                                    dealii::Vector<double> *const rhs)
    {
      const std::vector<dealii::types::boundary_id> &tags = piece.surface_tags;
      const bool has_held =
        std::any_of(tags.begin(), tags.end(), [this](const auto tag) { return is_held(tag); });
      if (!has_held && equation.robin.empty() && !loads.flux)
        return;
      PointValues<dim> &own = values[0];
      own.reinit(piece.cell, piece.surface);
      const auto point = [&](const unsigned int q) {
        return BoundaryPoint<dim>{own.quadrature_point(q), own.normal_vector(q), tags[q]};
      };
      const auto data_of = [&](const auto &load, const bool where_held, const unsigned int c) {
        return own.at_points([&](const unsigned int q) {
          return is_held(tags[q]) == where_held ? load_at(load, point(q), c) : 0;
        });
      };
      const unsigned int n_components = space.get_fe().n_components();
      if (matrix != nullptr && !equation.robin.empty())
        own.add_mass_matrix(*matrix, own.at_points([&](const unsigned int q) {
          return robin_at(point(q), piece.material);
        }));
      for (unsigned int c = 0; c < n_components && rhs != nullptr && loads.flux; ++c)
        own.add_rhs(*rhs, data_of(loads.flux, false, c), c);
      if (!has_held)
        return;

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
      for (unsigned int c = 0; c < n_components; ++c)
        if (const std::vector<double> data = data_of(loads.dirichlet, true, c); !is_elastic)
          own.add_nitsche_rhs(*rhs, penalty, data, diffusion, c);
        else
          for (const unsigned int q : own.quadrature_point_indices())
            displacements[q][c] = data[q];
      if (is_elastic)
        own.add_elastic_nitsche_rhs(*rhs, penalty, displacements, lambda, mu);
    }

    template <int dim>
    void
    EquationTerms<dim>::add_piece(const SpacePiece<dim> &piece,
                                  dealii::FullMatrix<double> *const matrix,
                                  dealii::Vector<double> *const rhs)
    {
      PointValues<dim> &own = matrix != nullptr ? values[0] : plain;
      if (matrix != nullptr || loads.source)
        own.reinit(piece.cell, piece.inside);
      if (matrix != nullptr)
        add_volume_matrix(piece.material, *matrix);
      for (unsigned int c = 0; c < space.get_fe().n_components() && rhs != nullptr && loads.source;
           ++c)
        own.add_rhs(*rhs, own.at_points([&](const unsigned int q) {
          return source_at(own.quadrature_point(q), c);
        }),
                    c);
      if (piece.surface.size() > 0)
        add_surface(piece, matrix, rhs);
    }

    template <int dim>
    void
    EquationTerms<dim>::add_end(const SpaceFace<dim> &face, dealii::Vector<double> &rhs)
    {
      plain.reinit(face.piece->cell, face.quadrature);
      const dealii::types::boundary_id id = face.piece->cell->face(face.face_no)->boundary_id();
      for (unsigned int c = 0; c < space.get_fe().n_components(); ++c)
        plain.add_rhs(rhs, plain.at_points([&](const unsigned int q) {
          return load_at(loads.end_flux, {plain.quadrature_point(q), plain.normal_vector(q), id},
                         c);
        }),
                      c);
    }

    // Nitsche's method again. The softer side's flux counts for more, which keeps it stable at any
    // contrast.
    template <int dim>
    void
    EquationTerms<dim>::add_interface(const SpaceFace<dim> &face,
                                      dealii::FullMatrix<double> &matrix)
    {
      const std::array pieces = {face.piece, face.neighbor};
      values[0].reinit(face.piece->cell, face.quadrature);
      values[1].reinit(face.neighbor->cell, face.neighbor_quadrature);
      const dealii::FiniteElement<dim> &element = space.get_fe();
      const unsigned int n = element.n_dofs_per_cell(), n_components = element.n_components();
      const double penalty = std::max(penalty_of(*face.piece), penalty_of(*face.neighbor));
      std::vector<double> jumps(2 * n);
      std::vector<unsigned int> components(2 * n);
      dealii::FullMatrix<double> fluxes(2 * n, n_components);
      std::vector<dealii::Tensor<1, dim>> gradients;
      for (const unsigned int q : values[0].quadrature_point_indices())
        {
          const dealii::Point<dim> x = values[0].quadrature_point(q);
          const std::array moduli = {moduli_at(x, pieces[0]->material),
                                     moduli_at(x, pieces[1]->material)};
          const double sum = moduli[0].stiffness() + moduli[1].stiffness();
          if (sum == 0)
            continue;
          for (unsigned int i = 0; i < 2 * n; ++i)
            {
              const unsigned int side = i / n;
              components[i] = element.system_to_component_index(i % n).first;
              jumps[i] = (side == 0 ? 1 : -1) * values[side].shape_value(i % n, q);
              gradients.assign(n_components, {});
              gradients[components[i]] = values[side].shape_grad(i % n, q);
              for (unsigned int c = 0; c < n_components; ++c)
                fluxes(i, c) = moduli[1 - side].stiffness() / sum *
                               (moduli[side].flux(gradients, c) * values[0].normal_vector(q));
            }
          const double spring = penalty * moduli[0].stiffness() * moduli[1].stiffness() / sum;
          for (unsigned int i = 0; i < 2 * n; ++i)
            for (unsigned int j = 0; j < 2 * n; ++j)
              matrix(i, j) +=
                ((components[i] == components[j] ? spring * jumps[i] * jumps[j] : 0) -
                 fluxes(i, components[j]) * jumps[j] - jumps[i] * fluxes(j, components[i])) *
                values[0].JxW(q);
        }
    }

    template class EquationTerms<1>;
    template class EquationTerms<2>;
    template class EquationTerms<3>;
  } // namespace internal

  template <int dim>
  typename Assembler<dim>::Form
  make_form(const Space<dim> &space, const Equation<dim> &equation, const Loads<dim> &loads)
  {
    internal::EquationTerms<dim> terms(space, equation, loads);
    typename Assembler<dim>::Form form;
    form.pieces = [terms](const SpacePiece<dim> &piece, dealii::FullMatrix<double> &matrix,
                          dealii::Vector<double> &rhs) mutable {
      terms.add_piece(piece, &matrix, &rhs);
    };
    if (loads.end_flux)
      form.boundary_faces = [terms](const SpaceFace<dim> &face, dealii::FullMatrix<double> &,
                                    dealii::Vector<double> &rhs) mutable {
        terms.add_end(face, rhs);
      };
    if (space.n_materials() > 1)
      form.interfaces = [terms](const SpaceFace<dim> &face, dealii::FullMatrix<double> &matrix,
                                dealii::Vector<double> &) mutable {
        terms.add_interface(face, matrix);
      };
    form.stiffness = [terms](const SpacePiece<dim> &piece) { return terms.stiffness_of(piece); };
    return form;
  }

  template Assembler<1>::Form
  make_form(const Space<1> &, const Equation<1> &, const Loads<1> &);
  template Assembler<2>::Form
  make_form(const Space<2> &, const Equation<2> &, const Loads<2> &);
  template Assembler<3>::Form
  make_form(const Space<3> &, const Equation<3> &, const Loads<3> &);
} // namespace isoquad
