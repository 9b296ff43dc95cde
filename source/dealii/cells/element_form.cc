#include "dealii/cells/element_form.h"

#include <deal.II/fe/fe_bernstein.h>
#include <deal.II/fe/fe_poly.h>
#include <deal.II/fe/fe_q_iso_q1.h>
#include <deal.II/fe/fe_tools.h>

#include "dealii/level_sets/convert.h"
#include "polynomial/small_polynomial.h"
#include "region/quadric_surface.h"

#include <numeric>

namespace isoquad::internal
{
  namespace
  {
    /** Fills the nodes and the numbering, if the support points are a tensor grid. */
    template <int dim>
    bool
    find_grid(const dealii::FiniteElement<dim> &element, ElementForm &form)
    {
      if (!element.has_support_points() || !element.reference_cell().is_hyper_cube())
        return false;
      const std::vector<dealii::Point<dim>> &points = element.get_unit_support_points();
      for (const dealii::Point<dim> &point : points)
        form.nodes.push_back(point[0]);
      std::sort(form.nodes.begin(), form.nodes.end());
      form.nodes.erase(std::unique(form.nodes.begin(), form.nodes.end()), form.nodes.end());
      const Degrees degrees = equal_degrees(dim, form.nodes.size() - 1);
      if (n_coefficients(degrees) != points.size())
        return false;
      form.numbering.assign(points.size(), 0);
      for (unsigned int number = 0; number < points.size(); ++number)
        {
          std::size_t index = 0;
          for (unsigned int i = 0; i < dim; ++i)
            index +=
              stride_of(degrees, i) *
              (std::lower_bound(form.nodes.begin(), form.nodes.end() - 1, points[number][i]) -
               form.nodes.begin());
          form.numbering[index] = number;
        }
      form.degrees = degrees;
      return true;
    }

    template <int dim>
    void
    find_quadric(const dealii::FiniteElement<dim> &element, ElementForm &form)
    {
      if (element.reference_cell().is_hyper_cube() || element.degree < 1 || element.degree > 2 ||
          !element.has_support_points())
        return;
      const std::vector<dealii::Point<dim>> &points = element.get_unit_support_points();
      std::vector<unsigned int> numbering;
      for (const Vector &node : QuadricSurface::nodes(dim, element.degree))
        numbering.push_back(std::find(points.begin(), points.end(), to_point<dim>(node)) -
                            points.begin());
      if (numbering.size() == points.size() &&
          std::count(numbering.begin(), numbering.end(), points.size()) == 0)
        form.quadric_numbering = numbering;
    }

    /** Bounds the sum of the sizes of n Lagrange polynomials, by their coefficients on short parts.
     */
    double
    lebesgue_constant(const std::vector<double> &matrix, const std::size_t n)
    {
      constexpr double n_parts = 64;
      double most = 1;
      for (unsigned int part = 0; part < n_parts; ++part)
        {
          std::vector<double> own = matrix;
          for (std::size_t j = 0; j < n; ++j)
            restrict_row(&own[j], n, n - 1, {part / n_parts, (part + 1) / n_parts});
          for (const double *row = own.data(); row != own.data() + n * n; row += n)
            most = std::max(most,
                            std::accumulate(row, row + n, 0., [](const double sum, const double c) {
                              return sum + std::abs(c);
                            }));
        }
      return 1.001 * most;
    }

    /** Whether the form gives the element's own values, for values and at points without any
     * symmetry. */
    template <int dim>
    bool
    reproduces(const ElementForm &form, const dealii::FiniteElement<dim> &element)
    {
      // A form of the highest degree loses less than this, and a wrong one is off by far more.
      constexpr double rounding = 1e-8;
      std::vector<double> values(form.n_values);
      for (std::size_t i = 0; i < values.size(); ++i)
        values[i] = std::sin(1 + static_cast<double>(i * i));
      Bernstein polynomial;
      form.gather(values.data(), polynomial);
      form.convert(polynomial);
      for (const Vector &x : {Vector{0.137, 0.291, 0.383}, {0.611, 0.173, 0.097}})
        {
          double expected = 0;
          for (unsigned int i = 0; i < values.size(); ++i)
            expected += values[i] * element.shape_value(i, to_point<dim>(x));
          if (!(std::abs(polynomial.precise_value(x, {}, {1, 1, 1}).hi - expected) < rounding))
            return false;
        }
      return true;
    }
  } // namespace

  template <int dim>
  std::optional<ElementForm>
  ElementForm::of(const dealii::FiniteElement<dim> &given)
  {
    const dealii::FiniteElement<dim> &element = scalar_element(given);
    if (element.n_components() != 1 ||
        dynamic_cast<const dealii::FE_Poly<dim> *>(&element) == nullptr)
      return {};
    ElementForm form;
    form.n_values = element.n_dofs_per_cell();
    if (dynamic_cast<const dealii::FE_Q_iso_Q1<dim> *>(&element) != nullptr)
      {
        form.kind = Kind::piecewise;
        form.overshoot = 1;
        return find_grid(element, form) ? std::optional(form) : std::nullopt;
      }
    if (element.degree > max_degree)
      return {};

    form.degrees = equal_degrees(dim, element.degree);
    if (dynamic_cast<const dealii::FE_Bernstein<dim> *>(&element) != nullptr)
      {
        form.kind = Kind::bernstein;
        form.overshoot = 1;
        form.numbering =
          dealii::FETools::lexicographic_to_hierarchic_numbering<dim>(element.degree);
      }
    else if (find_grid(element, form))
      {
        form.kind = Kind::nodal;
        form.matrix = interpolation_matrix(form.nodes);
        form.overshoot = std::pow(lebesgue_constant(form.matrix, form.nodes.size()), dim);
      }
    else
      for (std::size_t index = 0; index < n_coefficients(form.degrees); ++index)
        for (unsigned int i = 0; i < form.n_values; ++i)
          form.matrix.push_back(
            element.shape_value(i, to_point<dim>(lobatto_point(form.degrees, index))));
    find_quadric(element, form);
    return reproduces(form, element) ? std::optional(form) : std::nullopt;
  }

  void
  ElementForm::gather(const double *const values, Bernstein &grid) const
  {
    grid.degrees = degrees;
    grid.coefficients.resize(n_coefficients(degrees));
    if (kind != Kind::general)
      std::transform(numbering.begin(), numbering.end(), grid.coefficients.begin(),
                     [values](const unsigned int number) { return values[number]; });
    else
      for (std::size_t index = 0; index < grid.coefficients.size(); ++index)
        grid.coefficients[index] =
          std::inner_product(values, values + n_values, &matrix[index * n_values], 0.);
  }

  void
  ElementForm::convert(Bernstein &grid) const
  {
    if (kind == Kind::general)
      interpolate_at_lobatto_points(grid);
    else if (kind != Kind::nodal || (degrees[0] == 1 && grid_has_faces()))
      return;
    else if (is_small(degrees) && grid_has_faces())
      interpolate_small(grid.coefficients.data(), degrees[2] > 0 ? 3 : 2, degrees[0],
                        matrix.data());
    else
      for (unsigned int axis = 0; axis < n_axes && degrees[axis] > 0; ++axis)
        transform_rows(grid.coefficients.data(), degrees, axis, matrix.data());
  }

  void
  ElementForm::pull_back(Bernstein &moments, double *const values) const
  {
    const std::size_t n = degrees[0] + 1;
    if (n > 1 && (kind == Kind::general || (kind == Kind::nodal && (n > 2 || !grid_has_faces()))))
      {
        const std::vector<double> &forward =
          kind == Kind::general ? lobatto_nodes(degrees[0]).to_bernstein : matrix;
        for (unsigned int axis = 0; axis < n_axes && degrees[axis] > 0; ++axis)
          for_each_row(
            degrees, axis, [&, stride = stride_of(degrees, axis)](const std::size_t first) {
              std::array<double, max_degree + 1> row;
              for (std::size_t i = 0; i < n; ++i)
                row[i] = std::exchange(moments.coefficients[first + i * stride], 0);
              for (std::size_t i = 0; i < n; ++i)
                for (std::size_t j = 0; j < n; ++j)
                  moments.coefficients[first + j * stride] += forward[i * n + j] * row[i];
            });
      }
    std::fill_n(values, n_values, 0);
    for (std::size_t index = 0; index < moments.coefficients.size(); ++index)
      if (kind != Kind::general)
        values[numbering[index]] = moments.coefficients[index];
      else
        for (unsigned int i = 0; i < n_values; ++i)
          values[i] += matrix[index * n_values + i] * moments.coefficients[index];
  }

  template std::optional<ElementForm>
  ElementForm::of(const dealii::FiniteElement<1> &);
  template std::optional<ElementForm>
  ElementForm::of(const dealii::FiniteElement<2> &);
  template std::optional<ElementForm>
  ElementForm::of(const dealii::FiniteElement<3> &);
} // namespace isoquad::internal
