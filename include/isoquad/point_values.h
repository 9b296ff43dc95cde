#ifndef isoquad_point_values_h
#define isoquad_point_values_h

#include <isoquad/generator_base.h>

#include <deal.II/base/symmetric_tensor.h>

#include <deal.II/dofs/dof_accessor.h>

#include <deal.II/fe/fe_update_flags.h>
#include <deal.II/fe/fe_values_extractors.h>
#include <deal.II/lac/full_matrix.h>
#include <deal.II/lac/vector.h>

#include <boost/range/irange.hpp>

namespace isoquad
{
  namespace internal
  {
    template <int dim>
    class Evaluation;
  } // namespace internal

  /**
   * A light stand-in for dealii::FEValues and FEImmersedSurfaceValues where each cell has a rule of
   * its own. It takes the rule in reinit(), allocates nothing once warm, and evaluates Lagrange
   * elements through their 1D factors.
   *
   * It serves scalar polynomial elements and FESystems of them, on hypercubes and simplices, with
   * MappingQ, MappingFE or MappingCartesian. Others get an InputError. The element is copied. The
   * mapping may be a temporary; while it exists, this object follows it. Give each thread a copy.
   * Indices and update flags are checked in Debug builds only.
   */
  template <int dim>
  class PointValues
  {
  public:
    /** One component of the element, as FEValuesViews::Scalar shows it. */
    class ScalarView
    {
    public:
      /** The value of shape function i at point q. */
      double
      value(const unsigned int i, const unsigned int q) const
      {
        return values.shape_value_component(i, q, component);
      }

      /** The gradient of shape function i at point q. */
      dealii::Tensor<1, dim>
      gradient(const unsigned int i, const unsigned int q) const
      {
        return values.shape_grad_component(i, q, component);
      }

      /** The Hessian of shape function i at point q. */
      dealii::Tensor<2, dim>
      hessian(const unsigned int i, const unsigned int q) const
      {
        return values.shape_hessian_component(i, q, component);
      }

      /** @cond */
      const PointValues &values;
      unsigned int component;
      /** @endcond */
    };

    /** `dim` components of the element, as FEValuesViews::Vector shows them. */
    class VectorView
    {
    public:
      /** The value of shape function i at point q. */
      dealii::Tensor<1, dim>
      value(const unsigned int i, const unsigned int q) const
      {
        dealii::Tensor<1, dim> result;
        if (const unsigned int d = values.shapes[i].component - first; d < dim)
          result[d] = values.shape_value(i, q);
        return result;
      }

      /** Row d is the gradient of component d. */
      dealii::Tensor<2, dim>
      gradient(const unsigned int i, const unsigned int q) const
      {
        dealii::Tensor<2, dim> result;
        if (const unsigned int d = values.shapes[i].component - first; d < dim)
          result[d] = values.shape_grad(i, q);
        return result;
      }

      /** Entry d is the Hessian of component d. */
      dealii::Tensor<3, dim>
      hessian(const unsigned int i, const unsigned int q) const
      {
        dealii::Tensor<3, dim> result;
        if (const unsigned int d = values.shapes[i].component - first; d < dim)
          result[d] = values.shape_hessian(i, q);
        return result;
      }

      /** The symmetric part of gradient(). */
      dealii::SymmetricTensor<2, dim>
      symmetric_gradient(const unsigned int i, const unsigned int q) const
      {
        return symmetrize(gradient(i, q));
      }

      /** The trace of gradient(). */
      double
      divergence(const unsigned int i, const unsigned int q) const
      {
        return trace(gradient(i, q));
      }

      /** @cond */
      const PointValues &values;
      unsigned int first;
      /** @endcond */
    };

    /** A coefficient of a local matrix: a number, or a std::vector with one for each point. */
    class Coefficient
    {
    public:
      /** A coefficient that is constant. */
      Coefficient(const double constant)
        : constant(constant)
      {
      }

      /** A coefficient that refers to a vector with its value at each point. */
      Coefficient(const std::vector<double> &values)
        : values(&values)
      {
      }

      /** The value at point q. */
      double
      operator[](const unsigned int q) const
      {
        return values != nullptr ? (*values)[q] : constant;
      }

    private:
      friend PointValues;

      double constant = 0;
      const std::vector<double> *values = nullptr;
    };

    /** Of the flags, `update_values`, `update_gradients` and `update_hessians` matter. Points,
     * weights and normals are always there. */
    PointValues(const dealii::Mapping<dim> &mapping,
                const dealii::FiniteElement<dim> &element,
                dealii::UpdateFlags flags);

    /** Takes the linear mapping. */
    PointValues(const dealii::FiniteElement<dim> &element, dealii::UpdateFlags flags);

    /** A copy needs a reinit() of its own. */
    PointValues(const PointValues &other);

    PointValues &
    operator=(const PointValues &) = delete;

    /** Moves to a cell, with a rule on the reference cell. The rule may be empty. */
    void
    reinit(const typename dealii::Triangulation<dim>::cell_iterator &cell,
           const dealii::Quadrature<dim> &quadrature);

    /** Moves to a cell, with a surface rule whose weights and normals it takes to real space. */
    void
    reinit(const typename dealii::Triangulation<dim>::cell_iterator &cell,
           const ImmersedSurfaceQuadrature<dim> &quadrature);

    /** The value at point q of the one component in which shape function i does not vanish. */
    double
    shape_value(const unsigned int i, const unsigned int q) const
    {
      Assert(has_values, dealii::ExcMessage("Shape values need update_values."));
      return *entry(i, q);
    }

    /** The gradient in real space of the one component in which shape function i does not vanish.
     */
    dealii::Tensor<1, dim>
    shape_grad(const unsigned int i, const unsigned int q) const
    {
      Assert(has_gradients, dealii::ExcMessage("Shape gradients need update_gradients."));
      return gather(entry(i, q) + lanes);
    }

    /** The value of one component of shape function i at point q. */
    double
    shape_value_component(const unsigned int i,
                          const unsigned int q,
                          const unsigned int component) const
    {
      return shapes[i].component == component ? shape_value(i, q) : 0;
    }

    /** The gradient of one component of shape function i at point q. */
    dealii::Tensor<1, dim>
    shape_grad_component(const unsigned int i,
                         const unsigned int q,
                         const unsigned int component) const
    {
      return shapes[i].component == component ? shape_grad(i, q) : dealii::Tensor<1, dim>();
    }

    /** The second derivatives in real space, of the one component in which shape function i does
     * not vanish. */
    dealii::Tensor<2, dim>
    shape_hessian(const unsigned int i, const unsigned int q) const
    {
      Assert(has_hessians, dealii::ExcMessage("Shape Hessians need update_hessians."));
      AssertIndexRange(i, dofs_per_cell);
      dealii::Tensor<2, dim> result;
      for (unsigned int d = 0; d < dim; ++d)
        result[d] = gather(row(shapes[i].hessian_row + d * dim, q));
      return result;
    }

    /** The Hessian of one component of shape function i at point q. */
    dealii::Tensor<2, dim>
    shape_hessian_component(const unsigned int i,
                            const unsigned int q,
                            const unsigned int component) const
    {
      return shapes[i].component == component ? shape_hessian(i, q) : dealii::Tensor<2, dim>();
    }

    /** The weight of point q in real space. */
    double
    JxW(const unsigned int q) const
    {
      return *row(0, q);
    }

    /** Point q in real space. */
    dealii::Point<dim>
    quadrature_point(const unsigned int q) const
    {
      return dealii::Point<dim>(gather(row(1, q)));
    }

    /** For a surface rule: the unit normal in real space, out of the inside. */
    dealii::Tensor<1, dim>
    normal_vector(const unsigned int q) const
    {
      Assert(has_normals, dealii::ExcMessage("Normals need a surface rule."));
      return gather(row(4, q));
    }

    /** The values at all points of a scalar field with these values on the cell's degrees of
     * freedom. */
    template <typename LocalVector>
    void
    get_function_values_from_local_dof_values(const LocalVector &dof_values,
                                              std::vector<double> &values) const
    {
      values.assign(n_quadrature_points, 0);
      for (const unsigned int q : quadrature_point_indices())
        for (const unsigned int i : dof_indices())
          values[q] += dof_values[i] * shape_value(i, q);
    }

    /** The gradients at all points of a scalar field with these values on the cell's degrees of
     * freedom. */
    template <typename LocalVector>
    void
    get_function_gradients_from_local_dof_values(
      const LocalVector &dof_values, std::vector<dealii::Tensor<1, dim>> &gradients) const
    {
      gradients.assign(n_quadrature_points, dealii::Tensor<1, dim>());
      for (const unsigned int q : quadrature_point_indices())
        for (const unsigned int i : dof_indices())
          gradients[q] += dof_values[i] * shape_grad(i, q);
    }

    /**
     * @name Local matrices
     * Each adds an integral over the last rule to a matrix of `dofs_per_cell` rows and columns, by
     * dense products that are several times as fast as a loop over the points. The scalar forms act
     * on each component of the mask. They check their arguments in Release builds too.
     * @{
     */
    /** Adds the integral of c u v. */
    void
    add_mass_matrix(dealii::FullMatrix<double> &matrix,
                    const Coefficient &c = 1,
                    const dealii::ComponentMask &mask = {});

    /** Adds the integral of c ∇u·∇v. */
    void
    add_laplace_matrix(dealii::FullMatrix<double> &matrix,
                       const Coefficient &c = 1,
                       const dealii::ComponentMask &mask = {});

    /** Adds the integral of σ(u) : ∇v, with the stress σ(u) = λ div u + μ (∇u + ∇uᵀ). */
    void
    add_elasticity_matrix(dealii::FullMatrix<double> &matrix,
                          const Coefficient &lambda,
                          const Coefficient &mu,
                          const dealii::FEValuesExtractors::Vector &displacement =
                            dealii::FEValuesExtractors::Vector(0));

    /** Adds the integral of c (penalty u v - ∂ₙu v - u ∂ₙv) over a surface rule. Set c to 0 at
     * points without Dirichlet data. */
    void
    add_nitsche_matrix(dealii::FullMatrix<double> &matrix,
                       double penalty,
                       const Coefficient &c = 1,
                       const dealii::ComponentMask &mask = {});

    /** Adds the integral of penalty (λ + 2μ) u·v - σ(u)n·v - u·σ(v)n over a surface rule. */
    void
    add_elastic_nitsche_matrix(dealii::FullMatrix<double> &matrix,
                               double penalty,
                               const Coefficient &lambda,
                               const Coefficient &mu,
                               const dealii::FEValuesExtractors::Vector &displacement =
                                 dealii::FEValuesExtractors::Vector(0));

    /** @} */

    /**
     * @name Local right-hand sides
     * Each adds an integral over the last rule to a vector of `dofs_per_cell` entries.
     * @{
     */
    /** Adds the integral of f v, for one component. */
    void
    add_rhs(dealii::Vector<double> &rhs, const Coefficient &f, unsigned int component = 0) const;

    /** Adds the integral of f·v, with a value of f for each point. */
    void
    add_rhs(dealii::Vector<double> &rhs,
            const std::vector<dealii::Tensor<1, dim>> &f,
            const dealii::FEValuesExtractors::Vector &displacement =
              dealii::FEValuesExtractors::Vector(0)) const;

    /** Adds what add_nitsche_matrix() leaves for the data u = g: the integral of c g (penalty v -
     * ∂ₙv), for one component. */
    void
    add_nitsche_rhs(dealii::Vector<double> &rhs,
                    double penalty,
                    const Coefficient &g,
                    const Coefficient &c = 1,
                    unsigned int component = 0) const;

    /** Adds what add_elastic_nitsche_matrix() leaves for the data u = g: the integral of penalty (λ
     * + 2μ) g·v - g·σ(v)n. */
    void
    add_elastic_nitsche_rhs(dealii::Vector<double> &rhs,
                            double penalty,
                            const std::vector<dealii::Tensor<1, dim>> &g,
                            const Coefficient &lambda,
                            const Coefficient &mu,
                            const dealii::FEValuesExtractors::Vector &displacement =
                              dealii::FEValuesExtractors::Vector(0)) const;

    /** @} */

    /** The list of `f(q)` for all points, as coefficients and data take it. */
    template <typename AtPoint>
    auto
    at_points(const AtPoint &f) const
    {
      using Result = std::decay_t<decltype(f(0U))>;
      std::vector<std::conditional_t<std::is_arithmetic_v<Result>, double, Result>> list;
      list.reserve(n_quadrature_points);
      for (const unsigned int q : quadrature_point_indices())
        list.push_back(f(q));
      return list;
    }

    /** The view of one component. */
    ScalarView
    operator[](const dealii::FEValuesExtractors::Scalar &scalar) const
    {
      return {*this, scalar.component};
    }

    /** The view of `dim` components. */
    VectorView
    operator[](const dealii::FEValuesExtractors::Vector &vector) const
    {
      return {*this, vector.first_vector_component};
    }

    /** The numbers of the shape functions, for range-based loops. */
    boost::integer_range<unsigned int>
    dof_indices() const
    {
      return {0, dofs_per_cell};
    }

    /** The numbers of the points, for range-based loops. */
    boost::integer_range<unsigned int>
    quadrature_point_indices() const
    {
      return {0, n_quadrature_points};
    }

    /** The number of shape functions. */
    const unsigned int dofs_per_cell;

    /** The size of the last rule. Only reinit() may change it. */
    unsigned int n_quadrature_points = 0;

  private:
    /** Points are stored in blocks of this many, one row of numbers for each quantity. */
    static constexpr std::size_t lanes = 8;

    struct Shape
    {
      unsigned int first_row;
      unsigned int component;
      unsigned int hessian_row;
    };

    PointValues(const dealii::Mapping<dim> *mapping,
                const dealii::FiniteElement<dim> &element,
                dealii::UpdateFlags flags);

    /** Throws an InputError unless a local matrix can be added. */
    void
    check_form(const dealii::FullMatrix<double> &matrix,
               bool needs_values,
               bool needs_gradients,
               std::initializer_list<Coefficient> coefficients) const;

    /** The same for a right-hand side, which is for `n` components from the first. */
    void
    check_rhs(const dealii::Vector<double> &rhs,
              unsigned int first,
              unsigned int n,
              bool needs_gradients,
              std::initializer_list<Coefficient> coefficients) const;

    /** What both check of the flags, the rule and the coefficients. */
    void
    check_terms(bool needs_values,
                bool needs_gradients,
                std::initializer_list<Coefficient> coefficients) const;

    /** Throws an InputError unless it is that of the rule. */
    void
    check_size(std::size_t size) const;

    const double *
    row(const std::size_t index, const unsigned int q) const
    {
      AssertIndexRange(q, n_quadrature_points);
      return table + (q / lanes * n_rows + index) * lanes + q % lanes;
    }

    const double *
    entry(const unsigned int i, const unsigned int q) const
    {
      AssertIndexRange(i, dofs_per_cell);
      return row(shapes[i].first_row, q);
    }

    static dealii::Tensor<1, dim>
    gather(const double *const first)
    {
      dealii::Tensor<1, dim> result;
      for (unsigned int d = 0; d < dim; ++d)
        result[d] = first[d * lanes];
      return result;
    }

    internal::Owned<internal::Evaluation<dim>> evaluation;
    std::vector<Shape> shapes;
    std::size_t n_rows;
    const double *table = nullptr;
    bool has_values;
    bool has_gradients;
    bool has_hessians;
    bool has_normals = false;
  };
} // namespace isoquad

#endif
