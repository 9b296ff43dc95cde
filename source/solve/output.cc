#include "solve/output.h"

#include <isoquad/data_out.h>
#include <isoquad/write_file.h>

#include <deal.II/numerics/data_postprocessor.h>

#include <filesystem>

namespace isoquad::solve
{
  namespace
  {
    using dealii::DataComponentInterpretation::DataComponentInterpretation;

    /** The quantities of a field. It takes the solution, its derivative along each axis, and one
     * more vector. The first component of that is the material, or the pressure. */
    template <int dim>
    class Quantities : public dealii::DataPostprocessor<dim>
    {
    public:
      Quantities(const Problem<dim> &problem, const Field<dim> &field, const bool is_first)
        : problem(problem)
        , field(field)
      {
        using namespace dealii::DataComponentInterpretation;
        const auto add = [&](const std::string &name, const unsigned int n) {
          names.insert(names.end(), n, name);
          kinds.insert(kinds.end(), n,
                       n == 1
                         ? component_is_scalar
                         : (n == dim ? component_is_part_of_vector : component_is_part_of_tensor));
        };
        using List = std::vector<std::pair<std::string, unsigned int>>;
        const std::array lists = {
          List{{"solution", 1}, {"heat_flux", dim}},
          List{{"displacement", dim}, {"stress", dim * dim}, {"von_mises", 1}},
          List{{"velocity", dim}, {"pressure", 1}}};
        for (const auto &[name, n] : lists[static_cast<int>(problem.physics)])
          add(name + field.suffix, n);
        if (is_first && problem.materials.is_filled())
          add("material", 1);
      }

      void
      evaluate_vector_field(const dealii::DataPostprocessorInputs::Vector<dim> &inputs,
                            std::vector<dealii::Vector<double>> &results) const override
      {
        const unsigned int n = problem.n_components;
        Rows<dim> gradients(n);
        for (std::size_t q = 0; q < results.size(); ++q)
          {
            const dealii::Vector<double> &in = inputs.solution_values[q];
            const dealii::Point<dim> &x = inputs.evaluation_points[q];
            double *out = results[q].begin();
            for (unsigned int c = 0; c < n; ++c)
              {
                gradients[c] = field.added_gradients.empty() ? dealii::Tensor<1, dim>()
                                                             : field.added_gradients[c];
                *out++ = in[c] + gradients[c] * (x - problem.grid.origin);
                for (unsigned int axis = 0; axis < dim; ++axis)
                  gradients[c][axis] += in[(1 + axis) * n + c];
              }
            const double last = in[(1 + dim) * n];
            if (problem.physics != Physics::stokes)
              out = put_flux(problem.materials.at(x, std::lround(last)), gradients, out);
            std::fill(out, results[q].end(),
                      problem.physics == Physics::stokes ? last : std::round(last));
          }
      }

      std::vector<std::string>
      get_names() const override
      {
        return names;
      }

      std::vector<DataComponentInterpretation>
      get_data_component_interpretation() const override
      {
        return kinds;
      }

      dealii::UpdateFlags
      get_needed_update_flags() const override
      {
        return dealii::update_values;
      }

    private:
      double *
      put_flux(const Moduli &moduli, const Rows<dim> &gradients, double *out) const
      {
        const Rows<dim> rows = moduli.flux(gradients);
        if (problem.physics == Physics::heat)
          return std::transform(&rows[0][0], &rows[0][0] + dim, out, std::negate<>());
        dealii::SymmetricTensor<2, 3> stress;
        for (unsigned int i = 0; i < dim * dim; ++i)
          *out++ = stress[i / dim][i % dim] = rows[i / dim][i % dim];
        if (dim == 2 && !problem.materials.is_plane_stress)
          stress[2][2] = moduli.lambda * (gradients[0][0] + gradients[1][1]);
        *out++ = std::sqrt(1.5) * deviator(stress).norm();
        return out;
      }

      const Problem<dim> &problem;
      const Field<dim> &field;
      std::vector<std::string> names;
      std::vector<DataComponentInterpretation> kinds;
    };

    /** The pressure of a field, or else the material, in each component of the level's main space.
     */
    template <int dim>
    Vector
    last_input(const Level<dim> &level, const Field<dim> &field)
    {
      const Space<dim> &space = *level.space;
      const dealii::FiniteElement<dim> &element = space.get_fe();
      dealii::FullMatrix<double> shapes(
        element.n_dofs_per_cell(),
        level.pressure_space ? level.pressure_space->get_fe().n_dofs_per_cell() : 0);
      for (unsigned int j = 0; j < shapes.n(); ++j)
        for (unsigned int i = 0; i < shapes.m(); ++i)
          shapes(i, j) =
            level.pressure_space->get_fe().shape_value(j, element.unit_support_point(i));
      Vector result;
      result.reinit(field.values);
      dealii::Vector<double> pressures, values(element.n_dofs_per_cell());
      for (std::size_t number = 0; number < space.pieces().size(); ++number)
        {
          const SpacePiece<dim> &piece = space.pieces()[number];
          values = piece.material;
          if (level.pressure_space)
            {
              level.pressure_space->pieces()[number].get_dof_values(field.pressure, pressures);
              shapes.vmult(values, pressures);
            }
          for (unsigned int i = 0; i < values.size(); ++i)
            if (result.in_local_range(piece.dof_indices[i]))
              result(piece.dof_indices[i]) = values[i];
        }
      result.update_ghost_values();
      return result;
    }

    template <typename Out, int dim>
    void
    write_output(const Level<dim> &level, const std::string &path)
    {
      if (path.empty())
        return;
      level.tell("drawing");
      Out out(*level.space);
      std::deque<Quantities<dim>> quantities;
      for (const Field<dim> &field : level.fields)
        {
          const auto slopes = recover_gradients(*level.space, field.values);
          const Vector last = last_input(level, field);
          const Quantities<dim> &own =
            quantities.emplace_back(level.problem, field, quantities.empty());
          if constexpr (dim == 2)
            out.add_solutions({field.values, slopes[0], slopes[1], last}, own);
          else
            out.add_solutions({field.values, slopes[0], slopes[1], slopes[2], last}, own);
        }
      dealii::DataOutBase::VtkFlags flags;
      flags.compression_level = decltype(flags.compression_level)::best_speed;
      out.set_flags(flags);
      out.build_patches();

      level.tell("writing " + path);
      if (n_ranks() == 1)
        write_file(path, [&](std::ostream &file) { out.write_vtu(file); });
      else
        {
          const std::string draft = path + ".part";
          out.write_vtu_in_parallel(draft, MPI_COMM_WORLD);
          if (is_first_rank())
            std::filesystem::rename(draft, path);
        }
      level.console.line("Wrote " + path);
    }
  } // namespace

  template <int dim>
  void
  write_outputs(const Level<dim> &level)
  {
    write_output<DataOut<dim>>(level, level.problem.entries.text("Output"));
    write_output<DataOutSurface<dim>>(level, level.problem.entries.text("Surface output"));
  }

  template void
  write_outputs(const Level<2> &);
  template void
  write_outputs(const Level<3> &);
} // namespace isoquad::solve
