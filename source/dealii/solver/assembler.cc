#include <isoquad/assembler.h>

#include <deal.II/lac/dynamic_sparsity_pattern.h>

#include "dealii/space/space_data.h"

namespace isoquad
{
  template <int dim>
  Assembler<dim>::Assembler(const Space<dim> &space, const Stabilization stabilization)
    : Assembler(space, space.make_constraints(), stabilization)
  {
  }

  template <int dim>
  Assembler<dim>::Assembler(const Space<dim> &space,
                            dealii::AffineConstraints<double> &&given,
                            const Stabilization stabilization)
    : space(space)
    , stabilization(stabilization)
    , constraints(std::move(given))
    , generation(internal::Access::data(space).generations[0])
  {
    if (stabilization == Stabilization::aggregation)
      aggregation = make_aggregation_constraints(space, constraints);
    else
      {
        internal::Access::data(space).add_constraints(constraints);
        aggregation.relevant_dofs = space.locally_relevant_dofs();
      }
    constraints.close();
  }

  template <int dim>
  void
  Assembler<dim>::make_sparsity_pattern(const Form &form, dealii::SparsityPattern &pattern) const
  {
    dealii::DynamicSparsityPattern couplings(space.n_dofs());
    add_to_sparsity_pattern(form, couplings);
    pattern.copy_from(couplings);
  }

  template <int dim>
  void
  Assembler<dim>::for_each_term(const Form &form,
                                const std::size_t size,
                                const std::function<void(const dealii::FullMatrix<double> &,
                                                         const dealii::Vector<double> &,
                                                         const std::vector<Index> &)> &add) const
  {
    const internal::SpaceData<dim> &data = internal::Access::data(space);
    if (data.generations[0] != generation)
      throw InputError("The Space has changed since the Assembler was made. Make a new one.");
    data.check_size(size);
    if (form.stiffness.size() != 1 && form.stiffness.size() != space.n_materials())
      throw InputError("The form has " + std::to_string(form.stiffness.size()) +
                       " values of the stiffness; give one, or one for each material.");
    dealii::FullMatrix<double> local;
    dealii::Vector<double> load;
    const auto adder_of = [&](const auto &terms) {
      return [&](const auto &place) {
        local.reinit(place.dof_indices.size(), place.dof_indices.size());
        load.reinit(place.dof_indices.size());
        terms(place, local, load);
        add(local, load, place.dof_indices);
      };
    };
    if (form.pieces)
      std::for_each(space.pieces().begin(), space.pieces().end(), adder_of(form.pieces));
    // For a matrix of zeros, deal.II puts 1 on the diagonal of a constrained row.
    for (const Index dof : data.unlisted)
      if (constraints.is_constrained(dof))
        add(dealii::FullMatrix<double>(1), dealii::Vector<double>(1), {dof});
    if (form.inner_faces)
      space.for_each_inner_face(adder_of(form.inner_faces));
    if (form.boundary_faces)
      space.for_each_boundary_face(adder_of(form.boundary_faces));
    if (form.interfaces)
      space.for_each_interface(adder_of(form.interfaces));
  }

  template <int dim>
  typename GhostPenalty<dim>::Factor
  Assembler<dim>::penalty_for(const double stiffness) const
  {
    return [strength = 0.5 * stiffness / std::pow(std::max(1U, space.get_fe().degree), 4)](
             const double h) { return strength / (h * h); };
  }

  template <int dim>
  auto
  Assembler<dim>::unloaded_dofs(const std::vector<unsigned int> &components,
                                const std::function<double(Index)> &load) const
    -> std::vector<Index>
  {
    const std::vector<Component<dim>> &all = space.get_components();
    std::vector<bool> is_loose(all.size());
    for (const unsigned int number : components)
      {
        internal::check_index("component", number, all.size());
        is_loose[number] = true;
      }
    std::vector<Index> dofs;
    auto loaded = static_cast<unsigned int>(all.size());
    auto component = space.get_dof_components().begin();
    for (const Index dof : space.locally_owned_dofs())
      if (const unsigned int number = *component++; is_loose[number])
        {
          dofs.push_back(dof);
          loaded = load(dof) != 0 ? std::min(loaded, number) : loaded;
        }
    loaded = static_cast<unsigned int>(-internal::Access::data(space).ranks.max(-1. * loaded));
    if (loaded < all.size())
      throw InputError(
        "A loose part of the domain has a load, so its solution is not determined. It lies "
        "around " +
        internal::to_text(internal::to_vector(all[loaded].bounding_box.center()), dim) +
        ", and has the volume " + internal::to_rough_text(all[loaded].volume) +
        ". Give it Dirichlet data, or join it to a part that is held.");
    return dofs;
  }

  template class Assembler<1>;
  template class Assembler<2>;
  template class Assembler<3>;
} // namespace isoquad
