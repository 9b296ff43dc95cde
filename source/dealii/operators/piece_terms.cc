#include "dealii/operators/piece_terms.h"

#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_tools.h>

#include "dealii/operators/rule_moments.h"
#include "dealii/rules/generator_state.h"

#include <numeric>

namespace isoquad::internal
{
  namespace
  {
    /** With constant coefficients all weights are multiples of a few numbers. */
    template <int dim>
    GridForm
    grid_form(const EquationTerms<dim> &terms, const bool with_surface, const bool is_curved)
    {
      const Equation<dim> &equation = terms.equation;
      GridForm form;
      form.dim = dim;
      form.is_elastic = terms.is_elastic;
      const auto weight_for = [&](const Coefficient<dim> &coefficient, const unsigned int size,
                                  std::optional<unsigned int> &shared) -> GridForm::Weight {
        if (coefficient.is_zero())
          return {};
        if (!coefficient.is_constant())
          return {std::exchange(form.width, form.width + size), 1};
        shared = shared ? *shared : std::exchange(form.width, form.width + size);
        return {*shared, coefficient({})};
      };
      const Coefficient<dim> &first = terms.is_elastic ? equation.mu : equation.diffusion;
      std::optional<unsigned int> volume, normal;
      form.mass =
        with_surface ? GridForm::Weight{form.width++, 1} : weight_for(equation.mass, 1, volume);
      form.first = weight_for(first, 1, volume);
      form.second = weight_for(equation.lambda, 1, volume);
      if (with_surface && !equation.dirichlet_tags.empty())
        {
          form.first_normal = weight_for(first, dim, normal);
          form.second_normal = weight_for(equation.lambda, dim, normal);
        }
      if (is_curved)
        form.jacobian = std::exchange(form.width, form.width + dim * dim);
      return form;
    }

    /** Whether a rule integrates the polynomials of a degree on [0, 1]. */
    bool
    is_exact(const dealii::Quadrature<1> &line, const unsigned int degree)
    {
      constexpr double rounding = 1e-14;
      for (unsigned int power = 0; power <= degree; ++power)
        {
          double sum = 0;
          for (unsigned int q = 0; q < line.size(); ++q)
            sum += line.weight(q) * std::pow(line.point(q)[0], power);
          if (std::abs(sum * (power + 1) - 1) > rounding)
            return false;
        }
      return true;
    }

    /** Throws an InputError unless all components have one Lagrange element. */
    template <int dim>
    std::vector<unsigned int>
    tensor_order(const dealii::FiniteElement<dim> &element)
    {
      const dealii::FiniteElement<dim> &scalar = element.base_element(0);
      const bool is_tensor = dynamic_cast<const dealii::FE_Q<dim> *>(&scalar) != nullptr;
      bool fits = is_tensor || dynamic_cast<const dealii::FE_SimplexP<dim> *>(&scalar) != nullptr;
      for (unsigned int base = 1; base < element.n_base_elements(); ++base)
        fits = fits && element.base_element(base) == scalar;
      if (!fits || 2 * element.degree + 1 > max_grid_side)
        throw InputError("An Operator takes FE_Q or FE_SimplexP up to degree " +
                         std::to_string(max_grid_side / 2) +
                         ", or an FESystem of one of them, not " + element.get_name() +
                         ". Assemble a matrix for that.");
      std::vector<unsigned int> own(scalar.n_dofs_per_cell()), order;
      std::iota(own.begin(), own.end(), 0);
      if (is_tensor)
        own = dealii::FETools::lexicographic_to_hierarchic_numbering<dim>(element.degree);
      for (unsigned int c = 0; c < element.n_components(); ++c)
        for (const unsigned int i : own)
          order.push_back(element.component_to_system_index(c, i));
      return order;
    }
  } // namespace

  template <int dim>
  PieceKernels<dim>::PieceKernels(const EquationTerms<dim> &terms,
                                  const dealii::Quadrature<1> &line)
    : order(tensor_order(terms.space.get_fe()))
    , n_whole_points(dealii::Utilities::fixed_power<dim>(line.size()))
    , grid(2 * terms.space.get_fe().degree + 1)
    , matrix(order.size() / (terms.is_elastic ? 1 : terms.space.get_fe().n_components()),
             terms.is_elastic ? 1 : terms.space.get_fe().n_components())
  {
    const dealii::FiniteElement<dim> &element = terms.space.get_fe();
    if (!element.reference_cell().is_hyper_cube())
      return;
    std::vector<double> nodes(element.degree + 1);
    for (std::size_t i = 0; i < nodes.size(); ++i)
      nodes[i] = element.unit_support_point(order[i])[0];
    const LagrangeBasis shapes(nodes);
    const auto make = [&](std::optional<GridKernel> &kernel, const GridForm &form,
                          const dealii::Quadrature<1> &points) {
      if (points.size() <= max_grid_side)
        kernel.emplace(form, shapes, to_line_rule(points).nodes, matrix.n_copies);
    };
    make(cut_box, grid_form(terms, false, false), grid);
    make(cut_box_with_surface, grid_form(terms, true, false), grid);
    make(whole_curved, grid_form(terms, false, true), line);

    GridForm form = grid_form(terms, false, false);
    const dealii::Quadrature<1> least = terms.is_constant && is_exact(line, 2 * element.degree)
                                          ? dealii::QGauss<1>(element.degree + 1)
                                          : line;
    if (terms.is_constant)
      {
        form.width = 0;
        form.shared_weights = dealii::Quadrature<dim>(least).get_weights();
      }
    make(whole_box, form, least);
  }

  template <int dim>
  std::vector<double>
  PieceKernels<dim>::triangle_of(const dealii::FullMatrix<double> &local) const
  {
    std::vector<double> triangle;
    triangle.reserve(matrix.n_lanes_of_data);
    for (unsigned int i = 0; i < matrix.n_unknowns; ++i)
      for (unsigned int j = 0; j <= i; ++j)
        triangle.push_back(local(order[i], order[j]));
    return triangle;
  }

  template <int dim>
  PieceTerms<dim>::PieceTerms(const EquationTerms<dim> &terms, const PieceKernels<dim> &kernels)
    : terms(terms)
    , kernels(kernels)
    , space(Access::data(terms.space))
    , places(space.mapping(), *space.element, dealii::update_default)
    , moments(dim, to_line_rule(kernels.grid).nodes)
  {
  }

  template <int dim>
  void
  PieceTerms<dim>::put(const GridForm::Weight &weight,
                       const unsigned int offset,
                       const unsigned int q,
                       const double value)
  {
    if (weight.factor != 0)
      weights[std::size_t{weight.place + offset} * places.n_quadrature_points + q] =
        value / weight.factor;
  }

  template <int dim>
  void
  PieceTerms<dim>::weigh_volume(const GridForm &form, const SpacePiece<dim> &piece)
  {
    places.reinit(piece.cell, piece.inside);
    weights.assign(std::size_t{form.width} * piece.inside.size(), 0);
    for (const unsigned int q : places.quadrature_point_indices())
      {
        const Moduli own = terms.moduli_at(places.quadrature_point(q), piece.material);
        put(form.mass, 0, q, own.mass * places.JxW(q));
        put(form.first, 0, q, (own.diffusion + own.mu) * places.JxW(q));
        put(form.second, 0, q, own.lambda * places.JxW(q));
      }
  }

  template <int dim>
  void
  PieceTerms<dim>::weigh_surface(const GridForm &form, const SpacePiece<dim> &piece)
  {
    places.reinit(piece.cell, piece.surface);
    weights.assign(std::size_t{form.width} * piece.surface.size(), 0);
    const double penalty = terms.penalty_of(piece);
    for (const unsigned int q : places.quadrature_point_indices())
      {
        const BoundaryPoint<dim> point = {places.quadrature_point(q), places.normal_vector(q),
                                          piece.surface_tags[q]};
        const Moduli own =
          terms.is_held(point.tag) ? terms.moduli_at(point.x, piece.material) : Moduli{};
        put(form.mass, 0, q,
            (penalty * own.stiffness() + terms.robin_at(point, piece.material)) * places.JxW(q));
        for (unsigned int i = 0; i < dim; ++i)
          {
            put(form.first_normal, i, q,
                (own.diffusion + own.mu) * point.normal[i] * places.JxW(q));
            put(form.second_normal, i, q, own.lambda * point.normal[i] * places.JxW(q));
          }
      }
  }

  template <int dim>
  void
  PieceTerms<dim>::weigh_curvature(const GridForm &form, const SpacePiece<dim> &piece)
  {
    PolynomialMap map;
    fitter.fit(piece.cell, space.caches[0]->mapping.get(), {}, true, map);
    for (unsigned int q = 0; q < piece.inside.size(); ++q)
      {
        const Matrix jacobian = map.at(to_vector(piece.inside.point(q))).second,
                     scaled = cofactors(jacobian);
        for (unsigned int i = 0; i < dim * dim; ++i)
          put({*form.jacobian, determinant(jacobian)}, i, q, scaled[i / dim][i % dim]);
      }
  }

  template <int dim>
  const TermKernel &
  PieceTerms<dim>::on_whole_cell(const GridKernel &kernel, const SpacePiece<dim> &piece)
  {
    const GridForm &form = kernel.form;
    if (form.width == 0)
      {
        numbers.push_back(1 /
                          std::accumulate(numbers.begin(), numbers.end(), 1., std::multiplies<>()));
        return kernel;
      }
    weigh_volume(form, piece);
    if (form.jacobian)
      weigh_curvature(form, piece);
    for (std::size_t q = 0; q < piece.inside.size(); ++q)
      for (unsigned int i = 0; i < form.width; ++i)
        numbers.push_back(weights[i * piece.inside.size() + q]);
    return kernel;
  }

  template <int dim>
  const TermKernel &
  PieceTerms<dim>::on_cut_box(const SpacePiece<dim> &piece)
  {
    const auto &tags = piece.surface_tags;
    const bool has_surface =
      std::any_of(tags.begin(), tags.end(), [this](const auto tag) { return terms.has_term(tag); });
    const GridKernel &kernel = has_surface ? *kernels.cut_box_with_surface : *kernels.cut_box;
    // At a low degree the matrix is no larger, and much quicker. The grid has no terms for faces
    // that are partly held.
    if (3 * kernels.matrix.n_lanes_of_data <= 4 * kernel.n_lanes_of_data ||
        std::any_of(tags.begin(), tags.end(),
                    [this](const auto tag) { return terms.is_partly_held(tag); }))
      return as_matrix(piece);
    numbers.resize(kernel.n_lanes_of_data);
    const auto move_to_grid = [&](const dealii::Quadrature<dim> &rule) {
      for (unsigned int i = 0; i < kernel.form.width; ++i)
        add_moments(moments, rule, weights.data() + std::size_t{i} * rule.size(), &numbers[dim + i],
                    kernel.form.width);
    };
    weigh_volume(kernel.form, piece);
    move_to_grid(piece.inside);
    if (has_surface)
      {
        weigh_surface(kernel.form, piece);
        move_to_grid(piece.surface);
      }
    return kernel;
  }

  template <int dim>
  const TermKernel &
  PieceTerms<dim>::as_matrix(const SpacePiece<dim> &piece)
  {
    dealii::FullMatrix<double> matrix(kernels.order.size());
    terms.add_piece(piece, &matrix, nullptr);
    numbers = kernels.triangle_of(matrix);
    return kernels.matrix;
  }

  template <int dim>
  const TermKernel &
  PieceTerms<dim>::find(const SpacePiece<dim> &piece)
  {
    numbers.clear();
    const bool is_whole = !space.is_cut(piece) && piece.inside.size() == kernels.n_whole_points;
    const std::optional<Box> box =
      cartesian_box<dim>(piece.cell, space.caches[0]->mapping.get(), refinement_slack);
    if (!box)
      return is_whole && kernels.whole_curved ? on_whole_cell(*kernels.whole_curved, piece)
                                              : as_matrix(piece);
    for (unsigned int i = 0; i < dim; ++i)
      numbers.push_back(1 / (*box)[i].width());
    return is_whole && kernels.whole_box ? on_whole_cell(*kernels.whole_box, piece)
                                         : on_cut_box(piece);
  }

  template struct PieceKernels<1>;
  template struct PieceKernels<2>;
  template struct PieceKernels<3>;
  template class PieceTerms<1>;
  template class PieceTerms<2>;
  template class PieceTerms<3>;
} // namespace isoquad::internal
