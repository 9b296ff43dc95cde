#include "dealii/operators/operator_data.h"

namespace isoquad
{
  template <int dim>
  Operator<dim>::Operator(const Assembler<dim> &assembler,
                          const Equation<dim> &equation,
                          const std::optional<dealii::Quadrature<1>> &quadrature_1d)
  {
    assembler.check_current();
    data = std::make_unique<internal::OperatorData<dim>>(assembler, equation, quadrature_1d);
  }

  template <int dim>
  Operator<dim>::Operator(std::unique_ptr<internal::OperatorData<dim>> data)
    : data(std::move(data))
  {
  }

  template <int dim>
  Operator<dim>::~Operator() = default;

  template <int dim>
  auto
  Operator<dim>::m() const -> size_type
  {
    return data->m();
  }

  template <int dim>
  void
  Operator<dim>::initialize_dof_vector(
    dealii::LinearAlgebra::distributed::Vector<double> &vector) const
  {
    data->initialize(vector);
  }

  template <int dim>
  void
  Operator<dim>::add_product(const dealii::ArrayView<double> &dst,
                             const dealii::ArrayView<const double> &src) const
  {
    data->layout().check_pair(dst, src);
    data->add_product(dst.data(), src.data());
  }

  template <int dim>
  void
  Operator<dim>::add_diagonal(const dealii::ArrayView<double> &diagonal) const
  {
    data->layout().check_size(diagonal.size());
    const std::vector<double> own = data->diagonal();
    std::copy(own.begin(), own.end(), diagonal.begin());
  }

  template <int dim>
  void
  Operator<dim>::add_rhs(const Loads<dim> &loads, const dealii::ArrayView<double> &rhs) const
  {
    data->assembler.check_current();
    data->layout().check_size(rhs.size());
    data->add_rhs(loads, rhs.data());
  }

  template <int dim>
  void
  Operator<dim>::add_springs(const std::vector<unsigned int> &components,
                             const dealii::ArrayView<const double> &rhs)
  {
    data->assembler.check_current();
    const internal::RankLayout &layout = data->layout();
    layout.check_size(rhs.size());
    if (components.empty())
      return;
    const std::vector<size_type> held = data->assembler.unloaded_dofs(
      components, [&](const size_type dof) { return rhs[layout.to_local(dof)]; });
    const std::vector<double> diagonal = data->diagonal();
    for (const size_type dof : held)
      if (const internal::LocalIndex i = layout.to_local(dof); !data->constraints->has(i))
        data->springs.emplace_back(i, diagonal[i] != 0 ? diagonal[i] : 1);
  }

  template <int dim>
  std::size_t
  Operator<dim>::memory_consumption() const
  {
    return data->terms.memory_consumption();
  }

  template class Operator<1>;
  template class Operator<2>;
  template class Operator<3>;
} // namespace isoquad
