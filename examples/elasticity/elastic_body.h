#ifndef isoquad_examples_elasticity_elastic_body_h
#define isoquad_examples_elasticity_elastic_body_h

#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>

#include <deal.II/numerics/data_postprocessor.h>

#include "../common/parallel_solution.h"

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

    /** Solves. */
    ElasticBody(const Triangulation<dim> &mesh,
                const Function<dim> &body,
                const unsigned int degree,
                const Tensor<1, dim> &traction)
      : cache(make_cache(mesh, body, degree + 1))
      , space(mesh, FESystem<dim>(FE_Q<dim>(degree), dim), cache)
      , solution(solve(traction))
      , values(space.get_fe(), update_gradients)
    {
    }

    /** The largest stress along x at a surface point that `counts`. */
    double
    peak_stress(const std::function<bool(const Point<dim> &)> &counts)
    {
      double peak = 0;
      Vector<double> u;
      for (const isoquad::SpacePiece<dim> &piece : space.pieces())
        {
          piece.get_dof_values(solution.values, u);
          values.reinit(piece.cell, piece.surface);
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
      Out out(space);
      out.add_solution(solution.values, "displacement");
      out.add_solution(solution.values, stresses);
      write_in_parallel(out, name);
    }

    const isoquad::RuleCache<dim> cache;
    const isoquad::Space<dim> space;
    const ParallelSolution solution;

  private:
    ParallelSolution
    solve(const Tensor<1, dim> &traction) const
    {
      isoquad::Equation<dim> equation;
      equation.lambda = lame_lambda;
      equation.mu = lame_mu;
      equation.dirichlet_tags = {clamped};
      isoquad::Loads<dim> loads;
      loads.flux = [&](const auto &at, const unsigned int c) {
        return at.tag == loaded ? traction[c] : 0;
      };
      return {isoquad::Assembler<dim>(space), equation, loads,
              space.get_loose_components({clamped})};
    }

    isoquad::PointValues<dim> values;
    const FEValuesExtractors::Vector displacement{0};
  };
} // namespace examples

#endif
