#ifndef isoquad_examples_output_h
#define isoquad_examples_output_h

#include <deal.II/numerics/data_out.h>
#include <deal.II/numerics/data_postprocessor.h>

#include <cstdio>
#include <fstream>

#include "cut_laplace.h"

namespace examples
{
  /** The solution and the level set on the cells that meet the domain. */
  template <int dim>
  class Output : private DataPostprocessorScalar<dim>
  {
  public:
    template <typename VectorType>
    Output(const CutLaplace<dim> &laplace,
           const VectorType &solution,
           const Function<dim> &level_set)
      : DataPostprocessorScalar<dim>("level_set", update_quadrature_points)
      , level_set(level_set)
    {
      DataOutBase::VtkFlags flags;
      flags.compression_level = decltype(flags.compression_level)::best_speed;
      data.set_flags(flags);
      data.attach_dof_handler(laplace.dofs);
      data.add_data_vector(solution, "solution", DataOut<dim>::type_dof_data);
      data.add_data_vector(solution, static_cast<const DataPostprocessor<dim> &>(*this));
      const auto is_used = [&](const typename Triangulation<dim>::cell_iterator &cell) {
        return laplace.is_used(cell);
      };
      data.set_cell_selection(
        FilteredIterator<typename Triangulation<dim>::cell_iterator>(is_used));
      data.build_patches(laplace.elements[0].degree);
    }

    DataOut<dim> data;

  private:
    void
    evaluate_scalar_field(const DataPostprocessorInputs::Scalar<dim> &inputs,
                          std::vector<Vector<double>> &results) const override
    {
      for (std::size_t q = 0; q < results.size(); ++q)
        results[q](0) = level_set.value(inputs.evaluation_points[q]);
    }

    const Function<dim> &level_set;
  };

  /** Writes beside the file first, so that a failure spoils no earlier result. */
  inline void
  write_file(const std::string &path, const std::function<void(std::ostream &)> &write)
  {
    const std::string draft = path + ".part";
    std::ofstream file(draft);
    if (file)
      write(file);
    file.close();
    if (!file || std::rename(draft.c_str(), path.c_str()) != 0)
      {
        const std::string cause = std::generic_category().message(errno);
        std::remove(draft.c_str());
        throw std::runtime_error("Cannot write '" + path + "': " + cause + ".");
      }
  }
} // namespace examples

#endif
