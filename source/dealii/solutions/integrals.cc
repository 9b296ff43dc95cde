#include <isoquad/point_values.h>
#include <isoquad/space_tools.h>

#include "dealii/space/space_data.h"

namespace isoquad
{
  template <int dim>
  double
  integrate(
    const Space<dim> &space,
    const internal::VectorEntries &solution,
    const typename internal::Exactly<std::function<double(const SolutionPoint<dim> &)>>::type
      &integrand)
  {
    const internal::SpaceData<dim> &data = internal::Access::data(space);
    data.check_size(solution.size);
    const dealii::FiniteElement<dim> &element = space.get_fe();
    PointValues<dim> values(space.get_mapping(), element,
                            dealii::update_values | dealii::update_gradients);
    dealii::Vector<double> local;
    SolutionPoint<dim> point;
    point.values.reinit(element.n_components());
    internal::CompensatedSum sum;
    for (const SpacePiece<dim> &piece : space.pieces())
      {
        piece.get_dof_values(solution.at, local);
        values.reinit(piece.cell, piece.inside);
        point.piece = &piece;
        for (const unsigned int q : values.quadrature_point_indices())
          {
            point.x = values.quadrature_point(q);
            std::fill(point.values.begin(), point.values.end(), 0);
            point.gradients.assign(element.n_components(), dealii::Tensor<1, dim>());
            for (const unsigned int i : values.dof_indices())
              {
                const unsigned int component = element.system_to_component_index(i).first;
                point.values[component] += local[i] * values.shape_value(i, q);
                point.gradients[component] += local[i] * values.shape_grad(i, q);
              }
            sum += integrand(point) * values.JxW(q);
          }
      }
    return data.ranks.communicator
             ? dealii::Utilities::MPI::sum(sum.value(), *data.ranks.communicator)
             : sum.value();
  }

  template <int dim>
  double
  integrate_difference(const Space<dim> &space,
                       const internal::VectorEntries &solution,
                       const dealii::Function<dim> &exact,
                       const dealii::VectorTools::NormType norm,
                       const dealii::ComponentMask &mask)
  {
    using namespace dealii::VectorTools;
    if (norm != L2_norm && norm != H1_seminorm && norm != H1_norm)
      throw InputError("The norm must be L2_norm, H1_seminorm or H1_norm. For another, call "
                       "integrate().");
    internal::Access::data(space).check_components(exact.n_components, mask);
    return std::sqrt(integrate(space, solution, [&](const SolutionPoint<dim> &at) {
      double square = 0;
      for (unsigned int c = 0; c < exact.n_components; ++c)
        {
          if (mask[c] && norm != H1_seminorm)
            square += std::pow(at.values[c] - exact.value(at.x, c), 2);
          if (mask[c] && norm != L2_norm)
            square += (at.gradients[c] - exact.gradient(at.x, c)).norm_square();
        }
      return square;
    }));
  }

#define ISOQUAD_INSTANTIATE(dim)                                                                   \
  template double integrate<dim>(const Space<dim> &, const internal::VectorEntries &,              \
                                 const std::function<double(const SolutionPoint<dim> &)> &);       \
  template double integrate_difference(                                                            \
    const Space<dim> &, const internal::VectorEntries &, const dealii::Function<dim> &,            \
    dealii::VectorTools::NormType, const dealii::ComponentMask &);
  ISOQUAD_INSTANTIATE(1)
  ISOQUAD_INSTANTIATE(2)
  ISOQUAD_INSTANTIATE(3)
#undef ISOQUAD_INSTANTIATE
} // namespace isoquad
