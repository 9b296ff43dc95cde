#include "dealii/solver/equation_terms.h"

#include "dealii/solver/boundary_terms.h"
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
    } // namespace

    template <int dim>
    EquationTerms<dim>::EquationTerms(const Space<dim> &space,
                                      const Equation<dim> &equation,
                                      const Loads<dim> &loads)
      : space(space)
      , equation(equation)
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
      if (!is_elastic && !(equation.sliding_tags.empty() && equation.partial_tags.empty()))
        throw InputError("Sliding and partial tags are for elasticity.");
      std::set<dealii::types::boundary_id> seen = equation.dirichlet_tags;
      const auto note = [&](const dealii::types::boundary_id tag) {
        if (!seen.insert(tag).second)
          throw InputError(
            "The tag " + std::to_string(tag) +
            " has more than one of a Dirichlet, a sliding, a partial and a Robin condition.");
      };
      std::for_each(equation.sliding_tags.begin(), equation.sliding_tags.end(), note);
      for (const auto &entry : equation.robin)
        note(entry.first);
      for (const auto &[tag, mask] : equation.partial_tags)
        {
          note(tag);
          Access::data(space).check_components(dim, mask);
        }
      set_loads(loads);
      if (is_constant)
        moduli_at({}, 0);
      else
        sizes = std::make_shared<const Sizes>(find_sizes());
      is_bound = std::make_shared<const std::vector<bool>>(find_bound_pieces());
    }

    template <int dim>
    void
    EquationTerms<dim>::set_loads(const Loads<dim> &given)
    {
      const std::vector<dealii::Tensor<1, dim>> &added = given.added_gradients;
      if ((!added.empty() && added.size() != space.get_fe().n_components()) ||
          !std::all_of(added.begin(), added.end(),
                       [](const auto &row) { return std::isfinite(row.norm()); }))
        throw InputError("The added gradients must be finite, and one for each component.");
      loads = given;
    }

    template <int dim>
    double
    EquationTerms<dim>::held_share(const BoundaryPoint<dim> &point,
                                   const unsigned int row,
                                   const unsigned int column) const
    {
      if (equation.sliding_tags.count(point.tag) > 0)
        return point.normal[row] * point.normal[column];
      const auto partial = equation.partial_tags.find(point.tag);
      return row == column && (partial != equation.partial_tags.end() ? partial->second[row]
                                                                      : is_held(point.tag))
               ? 1
               : 0;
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
        space.for_each_tagged_boundary([&](const auto &piece, const auto &rule, const Tags &tags) {
          double &peak = peaks[data.index_of(piece)];
          places.reinit(piece.cell, rule);
          for (const unsigned int q : places.quadrature_point_indices())
            if (is_held(tags[q]) || is_partly_held(tags[q]) ||
                (space.n_materials() > 1 && &rule == &piece.surface))
              peak =
                std::max(peak, moduli_at(places.quadrature_point(q), piece.material).stiffness());
        });
        for (const SpacePiece<dim> &piece : space.pieces())
          {
            double sum = 0, measure = 0;
            piece.inside.size() > 0 ? places.reinit(piece.cell, piece.inside)
                                    : places.reinit(piece.cell, piece.surface);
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
    std::vector<bool>
    EquationTerms<dim>::find_bound_pieces() const
    {
      const SpaceData<dim> &data = Access::data(space);
      // A mass alone keeps the whole penalty.
      std::vector<double> marks(data.pieces.size(),
                                !is_elastic && equation.diffusion.is_zero() ? 1 : 0);
      space.for_each_tagged_boundary([&](const auto &piece, const auto &, const Tags &tags) {
        if (space.n_materials() > 1 ||
            std::any_of(tags.begin(), tags.end(),
                        [this](const auto tag) { return is_held(tag) || is_partly_held(tag); }))
          marks[data.index_of(piece)] = 1;
      });
      data.spread(marks, [](const double a, const double b) { return std::max(a, b); });
      return {marks.begin(), marks.end()};
    }

    template <int dim>
    double
    EquationTerms<dim>::stiffness_of(const SpacePiece<dim> &piece) const
    {
      // Less than this gains little accuracy, and costs steps of the multigrid.
      constexpr double free_share = 0.02;
      const PieceIndex index = Access::data(space).index_of(piece);
      return ((*is_bound)[index] ? 1 : free_share) *
             (sizes ? sizes->means[index] : size_at(piece, {}));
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
    EquationTerms<dim>::add_piece(const SpacePiece<dim> &piece,
                                  dealii::FullMatrix<double> *const matrix,
                                  dealii::Vector<double> *const rhs)
    {
      const bool has_added = rhs != nullptr && !loads.added_gradients.empty();
      PointValues<dim> &own = matrix != nullptr || has_added ? values[0] : plain;
      if (matrix != nullptr || has_added || loads.source)
        own.reinit(piece.cell, piece.inside);
      if (matrix != nullptr)
        add_volume_matrix(piece.material, *matrix);
      for (unsigned int c = 0; c < space.get_fe().n_components() && rhs != nullptr && loads.source;
           ++c)
        own.add_rhs(*rhs, own.at_points([&](const unsigned int q) {
          return source_at(own.quadrature_point(q), c);
        }),
                    c);
      const dealii::FiniteElement<dim> &element = space.get_fe();
      std::vector<dealii::Tensor<1, dim>> fluxes(loads.added_gradients.size());
      for (unsigned int q = 0; has_added && q < own.n_quadrature_points; ++q)
        {
          const Moduli moduli = moduli_at(own.quadrature_point(q), piece.material);
          for (unsigned int c = 0; c < fluxes.size(); ++c)
            fluxes[c] = own.JxW(q) * moduli.flux(loads.added_gradients, c);
          for (const unsigned int i : own.dof_indices())
            (*rhs)[i] -= fluxes[element.system_to_component_index(i).first] * own.shape_grad(i, q);
        }
      if (piece.surface.size() > 0)
        add_surface(piece, piece.surface, piece.surface_tags, matrix, rhs);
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
    if (loads.end_flux || internal::Access::data(space).taggers.on_ends)
      form.boundary_faces = [terms](const SpaceFace<dim> &face, dealii::FullMatrix<double> &matrix,
                                    dealii::Vector<double> &rhs) mutable {
        terms.add_end(face, &matrix, &rhs);
      };
    if (space.n_materials() > 1)
      form.interfaces = [terms](const SpaceFace<dim> &face, dealii::FullMatrix<double> &matrix,
                                dealii::Vector<double> &rhs) mutable {
        terms.add_interface(face, &matrix, &rhs);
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
