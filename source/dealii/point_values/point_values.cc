#include <isoquad/point_values.h>

#include <deal.II/fe/fe_poly.h>

#include "dealii/cells/element_form.h"
#include "dealii/cells/geometry.h"
#include "dealii/cells/held_mapping.h"
#include "dealii/point_values/local_matrices.h"
#include "polynomial/shape_table.h"

namespace isoquad
{
  namespace internal
  {
    /** The state of PointValues. */
    template <int dim>
    class Evaluation
    {
    public:
      Evaluation(const dealii::Mapping<dim> *const mapping,
                 const dealii::FiniteElement<dim> &element,
                 const bool with_hessians)
        : with_hessians(with_hessians)
        , mapping(mapping)
        , element(element.clone())
      {
      }

      /** The first rows of a shape function and of its Hessian. The first one from a scalar element
       * adds rows for all of that element's. */
      std::array<unsigned int, 2>
      rows_of(unsigned int i)
      {
        const dealii::FiniteElement<dim> *scalar = element.get();
        while (&scalar->base_element(0) != scalar)
          {
            const auto place = scalar->system_to_base_index(i);
            scalar = &scalar->base_element(place.first.first);
            i = place.second;
          }
        auto factor = std::find_if(factors.begin(), factors.end(),
                                   [&](const Factor &known) { return known.element == scalar; });
        if (factor == factors.end())
          factor = factors.insert(factor, make_factor(*scalar));
        const std::vector<unsigned int> &order = factor->numbering;
        const unsigned int place =
          order.empty() ? i : std::find(order.begin(), order.end(), i) - order.begin();
        return {factor->first_row + (1 + dim) * place,
                factor->first_row + (1 + dim) * scalar->n_dofs_per_cell() + dim * dim * place};
      }

      const double *
      fill(const CellIterator<dim> &cell,
           const dealii::Quadrature<dim> &rule,
           const double *const normals,
           const bool with_values,
           const bool with_gradients)
      {
        const std::size_t n = rule.size();
        if (n == 0)
          return nullptr;
        if (is_simplex<dim>(cell) == element->reference_cell().is_hyper_cube())
          throw InputError("The element " + element->get_name() +
                           " does not fit the kind of cell.");
        const std::optional<Box> box = cartesian_box<dim>(cell, mapping.get());
        if (!box && !fitter.fit(cell, mapping.get(), {}, true, map))
          throw InputError("PointValues needs a polynomial mapping: MappingQ, MappingFE or "
                           "MappingCartesian. Use dealii::FEValues with others.");
        table.resize(std::max(table.size(), (n + n_lanes - 1) / n_lanes * n_rows));
        const auto *const points = reinterpret_cast<const double *>(rule.get_points().data());
        for (std::size_t q = 0; q < n; q += n_lanes)
          {
            Lanes *const rows = &table[q / n_lanes * n_rows];
            block.load(dim, n - q, points + q * dim, &rule.get_weights()[q],
                       normals != nullptr ? normals + q * dim : nullptr);
            if (box)
              block.map(*box, rows);
            else
              block.map(map, rows);
            if (!box && with_hessians)
              block.find_bending(map);
            for (std::size_t f = 0;
                 f < factors.size() && (with_values || with_gradients || with_hessians); ++f)
              {
                tabulate(factors[f], with_gradients || with_hessians, rows + factors[f].first_row);
                if (with_hessians)
                  tabulate_hessians(factors[f], rows + factors[f].first_row);
              }
          }
        return table[0].lane.data();
      }

      unsigned int n_rows = n_geometry_rows;
      LocalMatrices matrices;

    private:
      /** A scalar element within the element. Only one on a tensor grid of nodes has the three
       * lists. */
      struct Factor
      {
        const dealii::FiniteElement<dim> *element;
        unsigned int first_row;
        std::vector<unsigned int> numbering;
        std::vector<double> nodes;
        std::vector<double> scales;
      };

      Factor
      make_factor(const dealii::FiniteElement<dim> &scalar)
      {
        if (scalar.n_components() != 1 ||
            dynamic_cast<const dealii::FE_Poly<dim> *>(&scalar) == nullptr)
          throw InputError(
            "PointValues serves scalar polynomial elements and systems of them, not " +
            scalar.get_name() + ". Use dealii::FEValues for it.");
        Factor factor = {&scalar, n_rows, {}, {}, {}};
        n_rows += (1 + dim + (with_hessians ? dim * dim : 0)) * scalar.n_dofs_per_cell();
        if (const std::optional<ElementForm> form = ElementForm::of(scalar);
            form && form->kind == ElementForm::Kind::nodal)
          factor = {&scalar, factor.first_row, form->numbering, form->nodes,
                    lagrange_scales(form->nodes)};
        return factor;
      }

      void
      tabulate(const Factor &factor, const bool with_gradients, Lanes *rows) const
      {
        if (!factor.nodes.empty())
          return block.tabulate_lagrange(factor.nodes, factor.scales, with_gradients, rows);
        for (unsigned int i = 0; i < factor.element->n_dofs_per_cell(); ++i, rows += 1 + dim)
          {
            // Spare lanes would keep their old gradients, and each transformation would scale them.
            std::fill_n(rows, 1 + dim, Lanes{});
            for (unsigned int l = 0; l < block.unit.size; ++l)
              {
                const dealii::Point<dim> point = to_point<dim>(block.unit.point(l));
                const dealii::Tensor<1, dim> gradient =
                  with_gradients ? factor.element->shape_grad(i, point) : dealii::Tensor<1, dim>();
                rows[0][l] = factor.element->shape_value(i, point);
                for (unsigned int d = 0; d < dim; ++d)
                  rows[1 + d][l] = gradient[d];
              }
            block.transform_gradient(rows + 1);
          }
      }

      void
      tabulate_hessians(const Factor &factor, Lanes *const rows) const
      {
        const unsigned int n = factor.element->n_dofs_per_cell();
        Lanes *hessian = rows + (1 + dim) * n;
        if (!factor.nodes.empty())
          block.tabulate_lagrange_hessians(factor.nodes, factor.scales, hessian);
        for (unsigned int i = 0; i < n; ++i, hessian += dim * dim)
          {
            std::fill_n(hessian, factor.nodes.empty() ? dim * dim : 0, Lanes{});
            for (unsigned int l = 0; l < block.unit.size && factor.nodes.empty(); ++l)
              {
                const dealii::Tensor<2, dim> own =
                  factor.element->shape_grad_grad(i, to_point<dim>(block.unit.point(l)));
                for (unsigned int entry = 0; entry < dim * dim; ++entry)
                  hessian[entry][l] = own[entry / dim][entry % dim];
              }
            block.transform_hessian(rows + (1 + dim) * i + 1, hessian);
          }
      }

      bool with_hessians;
      PointBlock block;
      HeldMapping<dim> mapping;
      std::shared_ptr<const dealii::FiniteElement<dim>> element;
      std::vector<Factor> factors;
      MapFitter<dim> fitter;
      PolynomialMap map;
      std::vector<Lanes> table;
    };
  } // namespace internal

  template <int dim>
  PointValues<dim>::PointValues(const dealii::Mapping<dim> *const mapping,
                                const dealii::FiniteElement<dim> &element,
                                const dealii::UpdateFlags flags)
    : dofs_per_cell(element.n_dofs_per_cell())
    , evaluation(
        decltype(evaluation)::make(mapping, element, (flags & dealii::update_hessians) != 0))
    , has_values((flags & dealii::update_values) != 0)
    , has_gradients((flags & dealii::update_gradients) != 0)
    , has_hessians((flags & dealii::update_hessians) != 0)
  {
    static_assert(lanes == internal::n_lanes);
    if ((flags & dealii::update_3rd_derivatives) != 0)
      throw InputError("PointValues has no third derivatives. Use dealii::FEValues for them.");
    for (unsigned int i = 0; i < dofs_per_cell; ++i)
      {
        const auto [first_row, hessian_row] = evaluation->rows_of(i);
        shapes.push_back({first_row, element.system_to_component_index(i).first, hessian_row});
      }
    n_rows = evaluation->n_rows;
    evaluation->matrices.components.resize(element.n_components());
    for (unsigned int i = 0; i < dofs_per_cell; ++i)
      {
        evaluation->matrices.components[shapes[i].component].shapes.push_back(i);
        evaluation->matrices.components[shapes[i].component].rows.push_back(shapes[i].first_row);
      }
  }

  template <int dim>
  PointValues<dim>::PointValues(const dealii::Mapping<dim> &mapping,
                                const dealii::FiniteElement<dim> &element,
                                const dealii::UpdateFlags flags)
    : PointValues(&mapping, element, flags)
  {
  }

  template <int dim>
  PointValues<dim>::PointValues(const dealii::FiniteElement<dim> &element,
                                const dealii::UpdateFlags flags)
    : PointValues(nullptr, element, flags)
  {
  }

  template <int dim>
  PointValues<dim>::PointValues(const PointValues &other)
    : dofs_per_cell(other.dofs_per_cell)
    , evaluation(other.evaluation)
    , shapes(other.shapes)
    , n_rows(other.n_rows)
    , has_values(other.has_values)
    , has_gradients(other.has_gradients)
    , has_hessians(other.has_hessians)
  {
  }

  template <int dim>
  void
  PointValues<dim>::reinit(const typename dealii::Triangulation<dim>::cell_iterator &cell,
                           const dealii::Quadrature<dim> &quadrature)
  {
    n_quadrature_points = 0;
    table = evaluation->fill(cell, quadrature, nullptr, has_values, has_gradients);
    n_quadrature_points = quadrature.size();
    has_normals = false;
  }

  template <int dim>
  void
  PointValues<dim>::reinit(const typename dealii::Triangulation<dim>::cell_iterator &cell,
                           const ImmersedSurfaceQuadrature<dim> &quadrature)
  {
    n_quadrature_points = 0;
    table = evaluation->fill(
      cell, quadrature, reinterpret_cast<const double *>(quadrature.get_normal_vectors().data()),
      has_values, has_gradients);
    n_quadrature_points = quadrature.size();
    has_normals = true;
  }

  template <int dim>
  void
  PointValues<dim>::check_size(const std::size_t size) const
  {
    if (size != n_quadrature_points)
      throw InputError("A coefficient has " + std::to_string(size) + " values, but the rule has " +
                       std::to_string(n_quadrature_points) + " points.");
  }

  template <int dim>
  void
  PointValues<dim>::check_terms(const bool needs_values,
                                const bool needs_gradients,
                                const std::initializer_list<Coefficient> coefficients) const
  {
    if ((needs_values && !has_values) || (needs_gradients && !has_gradients))
      throw InputError(std::string("These terms need ") +
                       (needs_values && !has_values ? "update_values." : "update_gradients."));
    if (needs_values && needs_gradients && !has_normals)
      throw InputError("Nitsche's terms need a surface rule.");
    for (const Coefficient &c : coefficients)
      if (c.values != nullptr)
        check_size(c.values->size());
  }

  template <int dim>
  void
  PointValues<dim>::check_form(const dealii::FullMatrix<double> &matrix,
                               const bool needs_values,
                               const bool needs_gradients,
                               const std::initializer_list<Coefficient> coefficients) const
  {
    if (matrix.m() != dofs_per_cell || matrix.n() != dofs_per_cell)
      throw InputError("The local matrix must have " + std::to_string(dofs_per_cell) +
                       " rows and columns.");
    check_terms(needs_values, needs_gradients, coefficients);
    evaluation->matrices.restart(table, n_rows, n_quadrature_points, dim);
  }

  template <int dim>
  void
  PointValues<dim>::add_mass_matrix(dealii::FullMatrix<double> &matrix,
                                    const Coefficient &c,
                                    const dealii::ComponentMask &mask)
  {
    check_form(matrix, true, false, {c});
    evaluation->matrices.add_mass(c);
    evaluation->matrices.write_each(matrix, mask);
  }

  template <int dim>
  void
  PointValues<dim>::add_laplace_matrix(dealii::FullMatrix<double> &matrix,
                                       const Coefficient &c,
                                       const dealii::ComponentMask &mask)
  {
    check_form(matrix, false, true, {c});
    evaluation->matrices.add_laplace(c);
    evaluation->matrices.write_each(matrix, mask);
  }

  template <int dim>
  void
  PointValues<dim>::add_elasticity_matrix(dealii::FullMatrix<double> &matrix,
                                          const Coefficient &lambda,
                                          const Coefficient &mu,
                                          const dealii::FEValuesExtractors::Vector &displacement)
  {
    check_form(matrix, false, true, {lambda, mu});
    internal::LocalMatrices &matrices = evaluation->matrices;
    matrices.write_pairs(matrix, displacement.first_vector_component,
                         [&](const unsigned int a, const unsigned int b) {
                           matrices.add_term(1 + a, 1 + b, lambda);
                           matrices.add_term(1 + b, 1 + a, mu);
                           if (a == b)
                             matrices.add_laplace(mu);
                         });
  }

  template <int dim>
  void
  PointValues<dim>::add_nitsche_matrix(dealii::FullMatrix<double> &matrix,
                                       const double penalty,
                                       const Coefficient &c,
                                       const dealii::ComponentMask &mask)
  {
    check_form(matrix, true, true, {c});
    evaluation->matrices.add_mass(c, penalty);
    evaluation->matrices.add_normal_fluxes(c);
    evaluation->matrices.write_each(matrix, mask);
  }

  template <int dim>
  void
  PointValues<dim>::add_elastic_nitsche_matrix(
    dealii::FullMatrix<double> &matrix,
    const double penalty,
    const Coefficient &lambda,
    const Coefficient &mu,
    const dealii::FEValuesExtractors::Vector &displacement)
  {
    check_form(matrix, true, true, {lambda, mu});
    internal::LocalMatrices &matrices = evaluation->matrices;
    matrices.write_pairs(matrix, displacement.first_vector_component,
                         [&](const unsigned int a, const unsigned int b) {
                           matrices.add_term(0, 1 + b, lambda, -1, a);
                           matrices.add_term(0, 1 + a, mu, -1, b);
                           matrices.add_term(1 + a, 0, lambda, -1, b);
                           matrices.add_term(1 + b, 0, mu, -1, a);
                           if (a != b)
                             return;
                           matrices.add_mass(lambda, penalty);
                           matrices.add_mass(mu, 2 * penalty);
                           matrices.add_normal_fluxes(mu);
                         });
  }

  template <int dim>
  void
  PointValues<dim>::check_rhs(const dealii::Vector<double> &rhs,
                              const unsigned int first,
                              const unsigned int n,
                              const bool needs_gradients,
                              const std::initializer_list<Coefficient> coefficients) const
  {
    if (rhs.size() != dofs_per_cell)
      throw InputError("The local right-hand side must have " + std::to_string(dofs_per_cell) +
                       " entries.");
    if (std::none_of(shapes.begin(), shapes.end(), [&](const Shape &shape) {
          return shape.component == std::size_t{first} + n - 1;
        }))
      throw InputError("The element has no component " +
                       std::to_string(std::size_t{first} + n - 1) + ".");
    check_terms(true, needs_gradients, coefficients);
  }

  template <int dim>
  void
  PointValues<dim>::add_rhs(dealii::Vector<double> &rhs,
                            const Coefficient &f,
                            const unsigned int component) const
  {
    check_rhs(rhs, component, 1, false, {f});
    for (const unsigned int q : quadrature_point_indices())
      for (const unsigned int i : dof_indices())
        rhs[i] += f[q] * JxW(q) * shape_value_component(i, q, component);
  }

  template <int dim>
  void
  PointValues<dim>::add_rhs(dealii::Vector<double> &rhs,
                            const std::vector<dealii::Tensor<1, dim>> &f,
                            const dealii::FEValuesExtractors::Vector &displacement) const
  {
    check_rhs(rhs, displacement.first_vector_component, dim, false, {});
    check_size(f.size());
    for (const unsigned int q : quadrature_point_indices())
      for (const unsigned int i : dof_indices())
        rhs[i] += f[q] * (*this)[displacement].value(i, q) * JxW(q);
  }

  template <int dim>
  void
  PointValues<dim>::add_nitsche_rhs(dealii::Vector<double> &rhs,
                                    const double penalty,
                                    const Coefficient &g,
                                    const Coefficient &c,
                                    const unsigned int component) const
  {
    check_rhs(rhs, component, 1, true, {g, c});
    for (const unsigned int q : quadrature_point_indices())
      for (unsigned int i = 0; i < dofs_per_cell && c[q] != 0; ++i)
        rhs[i] += c[q] * g[q] * JxW(q) *
                  (penalty * shape_value_component(i, q, component) -
                   normal_vector(q) * shape_grad_component(i, q, component));
  }

  template <int dim>
  void
  PointValues<dim>::add_elastic_nitsche_rhs(
    dealii::Vector<double> &rhs,
    const double penalty,
    const std::vector<dealii::Tensor<1, dim>> &g,
    const Coefficient &lambda,
    const Coefficient &mu,
    const dealii::FEValuesExtractors::Vector &displacement) const
  {
    check_rhs(rhs, displacement.first_vector_component, dim, true, {lambda, mu});
    check_size(g.size());
    const VectorView v = (*this)[displacement];
    for (const unsigned int q : quadrature_point_indices())
      for (const unsigned int i : dof_indices())
        rhs[i] += g[q] * JxW(q) *
                  (penalty * (lambda[q] + 2 * mu[q]) * v.value(i, q) -
                   lambda[q] * v.divergence(i, q) * normal_vector(q) -
                   2 * mu[q] * v.symmetric_gradient(i, q) * normal_vector(q));
  }

  template class PointValues<1>;
  template class PointValues<2>;
  template class PointValues<3>;
} // namespace isoquad
