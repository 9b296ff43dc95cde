#include <isoquad/assembler.h>

#include <deal.II/lac/dynamic_sparsity_pattern.h>

#include "dealii/solver/ghost_pairs.h"

namespace isoquad
{
  namespace
  {
    /** deal.II wants each unknown once in a term. */
    void
    merge_repeats(std::vector<internal::DofIndex> &indices,
                  dealii::FullMatrix<double> &matrix,
                  dealii::Vector<double> &rhs)
    {
      std::vector<internal::DofIndex> distinct = indices;
      std::sort(distinct.begin(), distinct.end());
      distinct.erase(std::unique(distinct.begin(), distinct.end()), distinct.end());
      if (distinct.size() == indices.size())
        return;
      for (internal::DofIndex &index : indices)
        index = std::lower_bound(distinct.begin(), distinct.end(), index) - distinct.begin();
      dealii::FullMatrix<double> merged(distinct.size());
      dealii::Vector<double> sums(distinct.size());
      for (std::size_t i = 0; i < indices.size(); ++i)
        {
          sums[indices[i]] += rhs[i];
          for (std::size_t j = 0; j < indices.size(); ++j)
            merged(indices[i], indices[j]) += matrix(i, j);
        }
      std::tie(indices, matrix, rhs) = std::tie(distinct, merged, sums);
    }
  } // namespace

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
  Assembler<dim>::check_current() const
  {
    internal::Access::data(space).check_current();
    if (internal::Access::data(space).generations[0] != generation)
      throw InputError("The Space has changed since the Assembler was made. Make a new one.");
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
    check_current();
    data.check_size(size);
    dealii::FullMatrix<double> local;
    dealii::Vector<double> load;
    std::vector<Index> indices;
    const auto adder_of = [&](const auto &terms) {
      return [&](const auto &place) {
        local.reinit(place.dof_indices.size(), place.dof_indices.size());
        load.reinit(place.dof_indices.size());
        terms(place, local, load);
        indices = place.dof_indices;
        merge_repeats(indices, local, load);
        add(local, load, indices);
      };
    };
    data.ranks.together([&] {
      if (form.pieces)
        std::for_each(space.pieces().begin(), space.pieces().end(), adder_of(form.pieces));
      if (form.inner_faces)
        space.for_each_inner_face(adder_of(form.inner_faces));
      if (form.boundary_faces)
        space.for_each_boundary_face(adder_of(form.boundary_faces));
      if (form.interfaces)
        space.for_each_interface(adder_of(form.interfaces));
    });
  }

  template <int dim>
  typename GhostPenalty<dim>::Factor
  Assembler<dim>::penalty_factor() const
  {
    return [degree = space.get_fe().degree](const double h) {
      return internal::second_order_penalty(degree, h);
    };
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
