#ifndef isoquad_dealii_output_point_data_h
#define isoquad_dealii_output_point_data_h

#include <deal.II/fe/fe_values.h>

#include <deal.II/numerics/data_out_dof_data.h>

#include "dealii/cells/geometry.h"

namespace isoquad::internal
{
  /** A solution in a Space on one cell, with the members of a DataOut's own entries. */
  template <int dim>
  struct PieceEntry
  {
    using Part = dealii::internal::DataOutImplementation::ComponentExtractor;

    template <typename Results>
    void
    get_function_values(const dealii::FEValues<dim> &values, Part, Results &results) const
    {
      combine(values, results,
              [&](const auto... at) { return values.shape_value_component(at...); });
    }

    template <typename Results>
    void
    get_function_gradients(const dealii::FEValues<dim> &values, Part, Results &results) const
    {
      combine(values, results,
              [&](const auto... at) { return values.shape_grad_component(at...); });
    }

    template <typename Results>
    void
    get_function_hessians(const dealii::FEValues<dim> &values, Part, Results &results) const
    {
      combine(values, results,
              [&](const auto... at) { return values.shape_hessian_component(at...); });
    }

    const dealii::DataPostprocessor<dim> *postprocessor;
    unsigned int n_output_variables, n_solutions;
    /** For each point, the values of its piece's unknowns in each solution. */
    std::vector<const double *> at_points;

  private:
    /** Each result is that of a scalar, or a list by component, and starts as zero. */
    template <typename Result, typename Shape>
    void
    combine(const dealii::FEValues<dim> &values,
            std::vector<Result> &results,
            const Shape &shape) const
    {
      const dealii::FiniteElement<dim> &element = values.get_fe();
      const unsigned int n_shapes = values.dofs_per_cell, n = element.n_components();
      for (const unsigned int i : values.dof_indices())
        for (unsigned int c = 0; c < n; ++c)
          for (unsigned int q = 0, end = element.get_nonzero_components(i)[c] ? results.size() : 0;
               q < end; ++q)
            {
              const auto own = shape(i, q, c);
              if constexpr (std::is_same_v<const Result, decltype(own)>)
                results[q] += at_points[q][i] * own;
              else
                for (unsigned int k = 0; k < n_solutions; ++k)
                  results[q][k * n + c] += at_points[q][k * n_shapes + i] * own;
            }
    }
  };

  /** Evaluates the vector of a DataOut at the points of a dealii::FEValues, and its postprocessor
   * if it has one. */
  template <int dim>
  class PointData
  {
  public:
    using Entry = dealii::internal::DataOutImplementation::DataEntryBase<dim, dim>;

    /** The data is an Entry or a PieceEntry. */
    template <typename Data>
    static dealii::UpdateFlags
    flags_of(const Data &entry)
    {
      const dealii::UpdateFlags flags = entry.postprocessor != nullptr
                                          ? entry.postprocessor->get_needed_update_flags()
                                          : dealii::update_values;
      return flags & (dealii::update_values | dealii::update_gradients | dealii::update_hessians);
    }

    /** The output variables at each point, until the next call. */
    template <typename Data>
    const std::vector<dealii::Vector<double>> &
    evaluate(const Data &entry,
             const dealii::FEValues<dim> &values,
             const typename dealii::DoFHandler<dim>::cell_iterator &cell,
             const std::vector<dealii::Point<dim>> &points,
             const std::vector<dealii::Tensor<1, dim>> &normals,
             const unsigned int n_solutions = 1)
    {
      const unsigned int n_components = n_solutions * values.get_fe().n_components();
      results.assign(points.size(), dealii::Vector<double>(entry.n_output_variables));
      if (entry.postprocessor == nullptr)
        {
          entry.get_function_values(values, real_part, results);
          return results;
        }
      const auto fill = [&](auto &inputs, const auto &value, const auto &gradient,
                            const auto &hessian) {
        const dealii::UpdateFlags flags = flags_of(entry);
        inputs.solution_values.assign(points.size(), value);
        if ((flags & dealii::update_values) != 0)
          entry.get_function_values(values, real_part, inputs.solution_values);
        inputs.solution_gradients.assign(points.size(), gradient);
        if ((flags & dealii::update_gradients) != 0)
          entry.get_function_gradients(values, real_part, inputs.solution_gradients);
        inputs.solution_hessians.assign((flags & dealii::update_hessians) != 0 ? points.size() : 0,
                                        hessian);
        if ((flags & dealii::update_hessians) != 0)
          entry.get_function_hessians(values, real_part, inputs.solution_hessians);
        inputs.evaluation_points = points;
        inputs.normals = normals;
        inputs.template set_cell<dim>(cell);
      };
      if (n_components == 1)
        {
          fill(scalar, 0., dealii::Tensor<1, dim>(), dealii::Tensor<2, dim>());
          entry.postprocessor->evaluate_scalar_field(scalar, results);
        }
      else
        {
          fill(vector, dealii::Vector<double>(n_components),
               std::vector<dealii::Tensor<1, dim>>(n_components),
               std::vector<dealii::Tensor<2, dim>>(n_components));
          entry.postprocessor->evaluate_vector_field(vector, results);
        }
      return results;
    }

    static constexpr auto real_part =
      dealii::internal::DataOutImplementation::ComponentExtractor::real_part;

  private:
    dealii::DataPostprocessorInputs::Scalar<dim> scalar;
    dealii::DataPostprocessorInputs::Vector<dim> vector;
    std::vector<dealii::Vector<double>> results;
  };
} // namespace isoquad::internal

#endif
