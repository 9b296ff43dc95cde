#include <isoquad/fe_interface_values.h>

#include "dealii/values/region_values.h"

namespace isoquad
{
  namespace internal
  {
    /** The state of FEInterfaceValues. */
    template <int dim>
    class FaceValues : public RegionValues<dim, dim - 1, dealii::FEInterfaceValues<dim>>
    {
    public:
      using RegionValues<dim, dim - 1, dealii::FEInterfaceValues<dim>>::RegionValues;
      using Side = InterfaceSide<dim>;

      void
      move_to(const Side &own,
              const Side *const neighbor,
              const unsigned int q_index,
              const unsigned int mapping_index,
              const std::function<void(dealii::FEInterfaceValues<dim> &)> &reinit)
      {
        const bool is_mixed = neighbor != nullptr && neighbor->fe_index != own.fe_index;
        const Choice choice =
          this->choose(is_mixed ? std::max(own.fe_index, neighbor->fe_index) : own.fe_index,
                       q_index, mapping_index);
        const auto make = [&](auto &slot, const dealii::Quadrature<dim - 1> &rule,
                              const dealii::UpdateFlags flags) {
          if (!is_mixed)
            slot.emplace(this->mappings[choice.mapping], this->elements[choice.element], rule,
                         flags);
          else
            make_mixed(slot, choice, rule, flags);
        };
        if (neighbor != nullptr && sides_disagree<dim>(own.cell, own.face))
          throw InputError("The two cells run through their common face in opposite directions, "
                           "which dealii::FEInterfaceValues supports from deal.II 9.7 on. Use "
                           "FaceQuadratureGenerator with dealii::FEFaceValues on each side, or "
                           "order the mesh with GridTools::consistently_order_cells().");
        const Side &side = neighbor != nullptr && is_ruled_by(*neighbor, own) ? *neighbor : own;
        this->fill(this->classifier.location_to_level_set(side.cell, side.face), side.cell,
                   side.face, {choice.element, choice.rule, choice.mapping, is_mixed ? 1U : 0U},
                   choice, make, reinit);
      }

    private:
      /** Whether `first` is the side whose rule both get: the finer one, or else the one that sorts
       * first. */
      static bool
      is_ruled_by(const Side &first, const Side &second)
      {
        if (first.subface != no_index && second.subface != no_index)
          throw InputError("An interface needs a whole face on one of its sides.");
        if (first.subface != no_index || second.subface != no_index)
          return first.subface == no_index;
        // Across a periodic boundary the two faces lie apart, and the level set may differ on them.
        return !second.cell->at_boundary(second.face) && first.cell->id() < second.cell->id();
      }

      void
      make_mixed([[maybe_unused]] std::optional<dealii::FEInterfaceValues<dim>> &slot,
                 [[maybe_unused]] const Choice &choice,
                 [[maybe_unused]] const dealii::Quadrature<dim - 1> &rule,
                 [[maybe_unused]] const dealii::UpdateFlags flags)
      {
        if constexpr (has_mixed_interfaces)
          {
            const auto entry =
              this->single_mappings.try_emplace(choice.mapping, this->mappings[choice.mapping])
                .first;
            slot.emplace(entry->second, this->elements, dealii::hp::QCollection<dim - 1>(rule),
                         flags);
          }
        else
          throw InputError(
            "The two cells have different elements, which dealii::FEInterfaceValues supports from "
            "deal.II 9.5 on. Use FaceQuadratureGenerator with dealii::FEFaceValues.");
      }
    };
  } // namespace internal

  template <int dim>
  FEInterfaceValues<dim>::FEInterfaceValues(const internal::ValuesSetup<dim, dim - 1> &setup)
    : values(decltype(values)::make(setup))
  {
  }

  template <int dim>
  void
  FEInterfaceValues<dim>::move_to(
    const Side &own,
    const Side *const neighbor,
    const unsigned int q_index,
    const unsigned int mapping_index,
    const std::function<void(dealii::FEInterfaceValues<dim> &)> &reinit)
  {
    values->move_to(own, neighbor, q_index, mapping_index, reinit);
  }

  template <int dim>
  const std::optional<dealii::FEInterfaceValues<dim>> &
  FEInterfaceValues<dim>::get_inside_fe_values() const
  {
    return values->get(0);
  }

  template <int dim>
  const std::optional<dealii::FEInterfaceValues<dim>> &
  FEInterfaceValues<dim>::get_outside_fe_values() const
  {
    return values->get(1);
  }

  template <int dim>
  const Report &
  FEInterfaceValues<dim>::get_report() const
  {
    return values->results().report;
  }

  template class FEInterfaceValues<1>;
  template class FEInterfaceValues<2>;
  template class FEInterfaceValues<3>;
} // namespace isoquad
