#include "dealii/values/immersed_mapping.h"
#include "dealii/values/region_values.h"

namespace isoquad
{
  namespace internal
  {
    /** The state of FEValues. */
    template <int dim>
    class CellValues : public RegionValues<dim, dim, dealii::FEValues<dim>>
    {
    public:
      using Base = RegionValues<dim, dim, dealii::FEValues<dim>>;
      using Base::Base;

      CellValues(const CellValues &other)
        : Base(other)
      {
      }

      template <typename Iterator>
      void
      reinit(const Iterator &cell,
             const unsigned int fe_index,
             const unsigned int q_index,
             const unsigned int mapping_index)
      {
        surface.reset();
        const Choice choice = this->choose(fe_index, q_index, mapping_index);
        const dealii::Mapping<dim> &mapping = this->mappings[choice.mapping];
        const dealii::FiniteElement<dim> &element = this->elements[choice.element];
        this->fill(
          this->classifier.location_to_level_set(cell), cell, no_index,
          {choice.element, choice.rule, choice.mapping}, choice,
          [&](auto &slot, const dealii::Quadrature<dim> &rule, const dealii::UpdateFlags flags) {
            slot.emplace(mapping, element, rule, flags);
          },
          [&](dealii::FEValues<dim> &values) { values.reinit(cell); });
        if (this->engine.surface.size() == 0)
          return;
        if (!is_simplex<dim>(cell) || this->flags.surface != dealii::update_default)
          surface.emplace(for_surfaces(mapping), element, this->engine.surface, this->flags.surface)
            .reinit(cell);
      }

    private:
      const dealii::Mapping<dim> &
      for_surfaces(const dealii::Mapping<dim> &mapping)
      {
        if (typeid(mapping) == typeid(dealii::MappingFE<dim>))
          return immersed
            .try_emplace(&mapping, static_cast<const dealii::MappingFE<dim> &>(mapping))
            .first->second;
        if (!mapping.is_compatible_with(dealii::ReferenceCells::get_hypercube<dim>()))
          throw InputError("Surface values on simplices need a MappingFE.");
        return mapping;
      }

      /** These mappings must outlive `surface`. */
      std::map<const dealii::Mapping<dim> *, ImmersedMapping<dim>> immersed;

    public:
      std::optional<FEImmersedSurfaceValues<dim>> surface;
    };
  } // namespace internal

  template <int dim>
  FEValues<dim>::FEValues(const internal::ValuesSetup<dim, dim> &setup)
    : values(decltype(values)::make(setup))
  {
  }

  template <int dim>
  template <bool level_dof_access>
  void
  FEValues<dim>::reinit(
    const dealii::TriaIterator<dealii::DoFCellAccessor<dim, dim, level_dof_access>> &cell,
    const unsigned int q_index,
    const unsigned int mapping_index)
  {
    if (!cell->is_active() || cell->is_artificial())
      throw InputError("Only active cells that are locally owned or ghosts have values.");
    values->reinit(cell, cell->active_fe_index(), q_index, mapping_index);
  }

  template <int dim>
  void
  FEValues<dim>::reinit(const dealii::TriaIterator<dealii::CellAccessor<dim, dim>> &cell,
                        const unsigned int q_index,
                        const unsigned int mapping_index,
                        const unsigned int fe_index)
  {
    values->reinit(cell, fe_index == internal::no_index ? 0 : fe_index, q_index, mapping_index);
  }

  template <int dim>
  const std::optional<dealii::FEValues<dim>> &
  FEValues<dim>::get_inside_fe_values() const
  {
    return values->get(0);
  }

  template <int dim>
  const std::optional<dealii::FEValues<dim>> &
  FEValues<dim>::get_outside_fe_values() const
  {
    return values->get(1);
  }

  template <int dim>
  const std::optional<FEImmersedSurfaceValues<dim>> &
  FEValues<dim>::get_surface_fe_values() const
  {
    return values->surface;
  }

  template <int dim>
  const std::vector<dealii::types::boundary_id> &
  FEValues<dim>::get_surface_tags() const
  {
    return values->results().surface.tags;
  }

  template <int dim>
  const Report &
  FEValues<dim>::get_report() const
  {
    return values->results().report;
  }

#define ISOQUAD_INSTANTIATE(dim)                                                                   \
  template class FEValues<dim>;                                                                    \
  template void FEValues<dim>::reinit(                                                             \
    const dealii::TriaIterator<dealii::DoFCellAccessor<dim, dim, false>> &, unsigned int,          \
    unsigned int);                                                                                 \
  template void FEValues<dim>::reinit(                                                             \
    const dealii::TriaIterator<dealii::DoFCellAccessor<dim, dim, true>> &, unsigned int,           \
    unsigned int);
  ISOQUAD_INSTANTIATE(1)
  ISOQUAD_INSTANTIATE(2)
  ISOQUAD_INSTANTIATE(3)
#undef ISOQUAD_INSTANTIATE
} // namespace isoquad
