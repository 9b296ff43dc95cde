#include <isoquad/space_tools.h>

#include "dealii/solutions/solution_values.h"
#include "dealii/space/space_data.h"

#include <numeric>

namespace isoquad
{
  template <int dim>
  std::array<dealii::LinearAlgebra::distributed::Vector<double>, std::size_t{dim}>
  recover_gradients(const Space<dim> &space, const internal::VectorEntries &solution)
  {
    const internal::SpaceData<dim> &data = internal::Access::data(space);
    data.check_size(solution.size);
    const dealii::FiniteElement<dim> &element = space.get_fe();
    if (!element.has_support_points())
      throw InputError("Gradients are recovered for Lagrange elements, not for " +
                       element.get_name() + ".");
    std::vector<dealii::Point<dim>> nodes;
    std::vector<std::vector<unsigned int>> shapes_at;
    for (unsigned int i = 0; i < element.n_dofs_per_cell(); ++i)
      {
        const auto found = std::find(nodes.begin(), nodes.end(), element.unit_support_point(i));
        (found != nodes.end() ? shapes_at[found - nodes.begin()] : shapes_at.emplace_back())
          .push_back(i);
        if (found == nodes.end())
          nodes.push_back(element.unit_support_point(i));
      }
    const dealii::Quadrature<dim> rule(nodes, std::vector<double>(nodes.size(), 1));

    dealii::LinearAlgebra::distributed::Vector<double> volumes;
    if (data.ranks.communicator && space.n_dofs() > 0)
      volumes.reinit(data.owned, data.relevant, *data.ranks.communicator);
    else
      volumes.reinit(space.n_dofs());
    std::array<decltype(volumes), dim> gradients;
    for (auto &own : gradients)
      own.reinit(volumes);
    internal::SolutionValues<dim> values(space, solution, dealii::update_default);
    for (const SpacePiece<dim> &piece : space.pieces())
      {
        // A piece that has only surface counts where there is no other.
        const std::vector<double> &weights = piece.inside.get_weights();
        const double share = std::accumulate(weights.begin(), weights.end(), 1e-30);
        for (const unsigned int q : values.reinit(piece, rule))
          {
            const SolutionPoint<dim> &at = values(q);
            const double volume = share * values.shapes.JxW(q);
            for (const unsigned int i : shapes_at[q])
              {
                volumes(piece.dof_indices[i]) += volume;
                for (unsigned int axis = 0; axis < dim; ++axis)
                  gradients[axis](piece.dof_indices[i]) +=
                    volume * at.gradients[element.system_to_component_index(i).first][axis];
              }
          }
      }
    volumes.compress(dealii::VectorOperation::add);
    dealii::AffineConstraints<double> constraints = space.make_constraints();
    constraints.close();
    for (auto &own : gradients)
      {
        own.compress(dealii::VectorOperation::add);
        std::transform(
          own.begin(), own.end(), volumes.begin(), own.begin(),
          [](const double sum, const double volume) { return volume > 0 ? sum / volume : 0; });
        constraints.distribute(own);
        own.update_ghost_values();
      }
    return gradients;
  }

#define ISOQUAD_INSTANTIATE(dim)                                                                   \
  template std::array<dealii::LinearAlgebra::distributed::Vector<double>, dim> recover_gradients(  \
    const Space<dim> &, const internal::VectorEntries &);
  ISOQUAD_INSTANTIATE(1)
  ISOQUAD_INSTANTIATE(2)
  ISOQUAD_INSTANTIATE(3)
#undef ISOQUAD_INSTANTIATE
} // namespace isoquad
