#ifndef isoquad_examples_elasticity_elastic_body_h
#define isoquad_examples_elasticity_elastic_body_h

#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>

#include <deal.II/numerics/data_postprocessor.h>

#include "../common/parallel_system.h"

namespace examples
{
  /** Steel, in newtons and millimetres. In 2D the strain is plane. */
  constexpr double lame_lambda = 121'000, lame_mu = 80'800;

  /** Of a displacement with this gradient. */
  template <int dim>
  SymmetricTensor<2, dim>
  stress_of(const Tensor<2, dim> &gradient)
  {
    return lame_lambda * trace(gradient) * unit_symmetric_tensor<dim>() +
           2 * lame_mu * symmetrize(gradient);
  }

  /** The stress tensor and von Mises' stress, for DataOut. */
  template <int dim>
  class Stresses : public DataPostprocessor<dim>
  {
  public:
    void
    evaluate_vector_field(const DataPostprocessorInputs::Vector<dim> &inputs,
                          std::vector<Vector<double>> &results) const override
    {
      for (std::size_t q = 0; q < results.size(); ++q)
        {
          Tensor<2, 3> gradient;
          for (unsigned int i = 0; i < dim * dim; ++i)
            gradient[i / dim][i % dim] = inputs.solution_gradients[q][i / dim][i % dim];
          const SymmetricTensor<2, 3> stress = stress_of(gradient);
          for (unsigned int i = 0; i < dim * dim; ++i)
            results[q](i) = stress[i / dim][i % dim];
          results[q](dim * dim) = std::sqrt(1.5) * deviator(stress).norm();
        }
    }

    std::vector<std::string>
    get_names() const override
    {
      std::vector<std::string> names(dim * dim, "stress");
      names.emplace_back("von_mises");
      return names;
    }

    std::vector<DataComponentInterpretation::DataComponentInterpretation>
    get_data_component_interpretation() const override
    {
      std::vector kinds(dim * dim, DataComponentInterpretation::component_is_part_of_tensor);
      kinds.push_back(DataComponentInterpretation::component_is_scalar);
      return kinds;
    }

    UpdateFlags
    get_needed_update_flags() const override
    {
      return update_gradients;
    }
  };

  /** Linear elasticity. The boundary is clamped where it has the tag `clamped`, carries a traction
   * where it has `loaded`, and is free elsewhere. */
  template <int dim>
  class ElasticBody
  {
  public:
    static constexpr types::boundary_id clamped = 1, loaded = 2;

    /** Assembles and solves. */
    ElasticBody(const Triangulation<dim> &mesh,
                const Function<dim> &body,
                const unsigned int degree,
                const Tensor<1, dim> &traction)
      : cache(make_cache(mesh, body, degree + 1))
      , unknowns(mesh, cache, FESystem<dim>(FE_Q<dim>(degree), dim), Stabilization::ghost_penalty)
      , system(unknowns)
      , values(unknowns.dofs.get_fe(), update_values | update_gradients)
    {
      system.assemble([&](const auto &cell, FullMatrix<double> &matrix,
                          Vector<double> &rhs) { add_terms(cell, traction, matrix, rhs); },
                      lame_mu);
      n_steps = system.solve();
    }

    /** The largest stress along x at a surface point that `counts`. */
    double
    peak_stress(const std::function<bool(const Point<dim> &)> &counts)
    {
      double peak = 0;
      Vector<double> u(values.dofs_per_cell);
      for (const auto &cell : unknowns.cells)
        {
          cell->get_dof_values(system.solution, u);
          values.reinit(cell, cache.get_rules(cell).surface);
          for (const unsigned int q : values.quadrature_point_indices())
            {
              Tensor<2, dim> gradient;
              for (const unsigned int i : values.dof_indices())
                gradient += u(i) * values[displacement].gradient(i, q);
              peak =
                std::max(peak, counts(values.quadrature_point(q)) ? stress_of(gradient)[0][0] : 0);
            }
        }
      return Utilities::MPI::max(peak, MPI_COMM_WORLD);
    }

    /** `Out` is isoquad::DataOut or isoquad::DataOutSurface. */
    template <typename Out>
    void
    write(const std::string &name) const
    {
      const Stresses<dim> stresses;
      Out out(cache);
      out.add_data_vector(
        unknowns.dofs, system.solution, std::vector<std::string>(dim, "displacement"),
        std::vector(dim, DataComponentInterpretation::component_is_part_of_vector));
      out.add_data_vector(unknowns.dofs, system.solution, stresses);
      write_in_parallel(out, name);
    }

    const isoquad::RuleCache<dim> cache;
    Unknowns<dim> unknowns;
    ParallelSystem<dim> system;
    unsigned int n_steps = 0;

  private:
    void
    add_terms(const typename Unknowns<dim>::Cell &cell,
              const Tensor<1, dim> &traction,
              FullMatrix<double> &matrix,
              Vector<double> &rhs)
    {
      const isoquad::CellRules<dim> &rules = cache.get_rules(cell);
      values.reinit(cell, rules.inside);
      values.add_elasticity_matrix(matrix, lame_lambda, lame_mu);

      values.reinit(cell, rules.surface);
      std::vector<double> lambda(rules.surface.size()), mu(rules.surface.size());
      for (const unsigned int q : values.quadrature_point_indices())
        if (rules.surface_tags[q] == clamped)
          std::tie(lambda[q], mu[q]) = std::pair(lame_lambda, lame_mu);
        else if (rules.surface_tags[q] == loaded)
          for (const unsigned int i : values.dof_indices())
            rhs(i) += traction * values[displacement].value(i, q) * values.JxW(q);
      if (std::count(mu.begin(), mu.end(), lame_mu) > 0)
        values.add_elastic_nitsche_matrix(matrix, nitsche_penalty(cell), lambda, mu);
    }

    isoquad::PointValues<dim> values;
    const FEValuesExtractors::Vector displacement{0};
  };
} // namespace examples

#endif
