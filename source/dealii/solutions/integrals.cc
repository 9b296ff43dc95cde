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
    return integrate(
      space, solution, 1,
      [&](const SolutionPoint<dim> &at, std::vector<double> &values) { values[0] = integrand(at); },
      quadrature_1d)[0];
  }

  template <int dim>
  std::vector<double>
  integrate(
    const Space<dim> &space,
    const internal::VectorEntries &solution,
    const std::size_t n,
    const typename internal::Exactly<
      std::function<void(const SolutionPoint<dim> &, std::vector<double> &)>>::type &integrand,
    const std::optional<dealii::Quadrature<1>> &quadrature_1d)
  {
    const internal::SpaceData<dim> &data = internal::Access::data(space);
    data.check_size(solution.size);
    internal::SolutionValues<dim> at(space, solution, dealii::update_default);
    internal::PieceRules<dim> rules(data, quadrature_1d);
    std::vector<internal::CompensatedSum> sums(n);
    std::vector<double> values(n);
    for (internal::PieceIndex piece = 0; piece < data.n_owned; ++piece)
      for (const unsigned int q : at.reinit(data.pieces[piece], rules(piece).inside))
        {
          integrand(at(q), values);
          for (std::size_t i = 0; i < n; ++i)
            sums[i] += std::exchange(values[i], 0) * at.shapes.JxW(q);
        }
    std::transform(sums.begin(), sums.end(), values.begin(),
                   [](const auto &sum) { return sum.value(); });
    data.ranks.sum_each(values);
    return values;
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
  template std::vector<double> integrate<dim>(                                                     \
    const Space<dim> &, const internal::VectorEntries &, std::size_t,                              \
    const std::function<void(const SolutionPoint<dim> &, std::vector<double> &)> &,                \
    const std::optional<dealii::Quadrature<1>> &);                                                 \
  template double integrate_difference(                                                            \
    const Space<dim> &, const internal::VectorEntries &, const dealii::Function<dim> &,            \
    dealii::VectorTools::NormType, const dealii::ComponentMask &,                                  \
    const std::optional<dealii::Quadrature<1>> &);
  ISOQUAD_INSTANTIATE(1)
  ISOQUAD_INSTANTIATE(2)
  ISOQUAD_INSTANTIATE(3)
#undef ISOQUAD_INSTANTIATE
} // namespace isoquad
