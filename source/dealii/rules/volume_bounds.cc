#include <isoquad/volume_bounds.h>

#include "adapt/volume_bounds.h"
#include "dealii/cells/cell_setup.h"

namespace isoquad
{
  template <int dim>
  VolumeBounds
  internal::bound_volume(const Source<dim> &source,
                         const CellIterator<dim> &cell,
                         const AdditionalQGeneratorData &options,
                         const dealii::Mapping<dim> *const mapping)
  {
    CellSetup<dim> setup(limits_of(options, dim));
    setup.source = source;
    setup.on_cell(nullptr, cell, mapping, no_index, SimplexForm::reference);
    const VolumeEnclosure found =
      enclose_volume(setup.problem, setup.map_to_real_space(cell, mapping), options.max_boxes);
    return {found.volume.lo, found.volume.hi, found.is_proved && setup.map_is_exact};
  }

  template <int dim>
  VolumeBounds
  bound_volume(const dealii::Function<dim> &level_set,
               const dealii::BoundingBox<dim> &box,
               const AdditionalQGeneratorData &additional_data)
  {
    internal::CellSetup<dim> setup(internal::limits_of(additional_data, dim));
    setup.on_box(level_set, internal::to_box(box), internal::no_index);
    const internal::VolumeEnclosure found =
      internal::enclose_volume(setup.problem, nullptr, additional_data.max_boxes);
    return {found.volume.lo, found.volume.hi, found.is_proved};
  }

#define ISOQUAD_INSTANTIATE(dim)                                                                   \
  template VolumeBounds internal::bound_volume(const Source<dim> &, const CellIterator<dim> &,     \
                                               const AdditionalQGeneratorData &,                   \
                                               const dealii::Mapping<dim> *);                      \
  template VolumeBounds bound_volume(const dealii::Function<dim> &,                                \
                                     const dealii::BoundingBox<dim> &,                             \
                                     const AdditionalQGeneratorData &);
  ISOQUAD_INSTANTIATE(1)
  ISOQUAD_INSTANTIATE(2)
  ISOQUAD_INSTANTIATE(3)
#undef ISOQUAD_INSTANTIATE
} // namespace isoquad
