#include <isoquad/point_values.h>
#include <isoquad/space_tools.h>

#include "dealii/solutions/solution_values.h"
#include "dealii/space/piece_rules.h"

namespace isoquad
{
  template <int dim>
  double
  integrate(
    const Space<dim> &space,
    const internal::VectorEntries &solution,
    const typename internal::Exactly<std::function<double(const SolutionPoint<dim> &)>>::type
      &integrand,
    const std::optional<dealii::Quadrature<1>> &quadrature_1d)
  {
    const internal::SpaceData<dim> &data = internal::Access::data(space);
    data.check_size(solution.size);
    internal::SolutionValues<dim> at(space, solution, dealii::update_default);
    internal::PieceRules<dim> rules(data, quadrature_1d);
    internal::CompensatedSum sum;
    for (internal::PieceIndex piece = 0; piece < data.n_owned; ++piece)
      for (const unsigned int q : at.reinit(data.pieces[piece], rules(piece).inside))
        sum += integrand(at(q)) * at.shapes.JxW(q);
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
                       const dealii::ComponentMask &mask,
                       const std::optional<dealii::Quadrature<1>> &quadrature_1d)
  {
    using namespace dealii::VectorTools;
    if (norm != L2_norm && norm != H1_seminorm && norm != H1_norm)
      throw InputError("The norm must be L2_norm, H1_seminorm or H1_norm. For another, call "
                       "integrate().");
    internal::Access::data(space).check_components(exact.n_components, mask);
    return std::sqrt(integrate(
      space, solution,
      [&](const SolutionPoint<dim> &at) {
        double square = 0;
        for (unsigned int c = 0; c < exact.n_components; ++c)
          {
            if (mask[c] && norm != H1_seminorm)
              square += std::pow(at.values[c] - exact.value(at.x, c), 2);
            if (mask[c] && norm != L2_norm)
              square += (at.gradients[c] - exact.gradient(at.x, c)).norm_square();
          }
        return square;
      },
      quadrature_1d));
  }

#define ISOQUAD_INSTANTIATE(dim)                                                                   \
  template double integrate<dim>(const Space<dim> &, const internal::VectorEntries &,              \
                                 const std::function<double(const SolutionPoint<dim> &)> &,        \
                                 const std::optional<dealii::Quadrature<1>> &);                    \
  template double integrate_difference(                                                            \
    const Space<dim> &, const internal::VectorEntries &, const dealii::Function<dim> &,            \
    dealii::VectorTools::NormType, const dealii::ComponentMask &,                                  \
    const std::optional<dealii::Quadrature<1>> &);
  ISOQUAD_INSTANTIATE(1)
  ISOQUAD_INSTANTIATE(2)
  ISOQUAD_INSTANTIATE(3)
#undef ISOQUAD_INSTANTIATE
} // namespace isoquad
