#ifndef isoquad_volume_bounds_h
#define isoquad_volume_bounds_h

#include <isoquad/additional_data.h>
#include <isoquad/internal/source.h>

#include <deal.II/base/bounding_box.h>

#include <deal.II/fe/mapping.h>

/**
 * @file
 * Bounds on the volume of the inside, as an IntegralBounder gives them. They aim at 12 digits,
 * within the budget `max_boxes`. Bounds on cells add up to bounds on a mesh.
 */
namespace isoquad
{
  /** The volume in real space lies between these, rounding included. */
  struct VolumeBounds
  {
    /** Not above the volume. */
    double lower;
    /** Not below the volume. */
    double upper;
    /** False if the level set was only sampled, or the mapping is no known polynomial. */
    bool certified;
  };

  namespace internal
  {
    template <int dim>
    VolumeBounds
    bound_volume(const Source<dim> &source,
                 const CellIterator<dim> &cell,
                 const AdditionalQGeneratorData &options,
                 const dealii::Mapping<dim> *mapping);
  } // namespace internal

  /** Within a box. */
  template <int dim>
  VolumeBounds
  bound_volume(const dealii::Function<dim> &level_set,
               const dealii::BoundingBox<dim> &box,
               const AdditionalQGeneratorData &additional_data = AdditionalQGeneratorData());

  /** Within a cell. A null mapping is the linear one. */
  template <int dim, typename Accessor>
  VolumeBounds
  bound_volume(const dealii::Function<dim> &level_set,
               const dealii::TriaIterator<Accessor> &cell,
               const AdditionalQGeneratorData &additional_data = AdditionalQGeneratorData(),
               const typename internal::Source<dim>::Mapping *const mapping = nullptr)
  {
    return internal::bound_volume<dim>(internal::function_source(level_set), cell, additional_data,
                                       mapping);
  }

  /** The same for a finite element field. */
  template <int dim, typename VectorType, typename Accessor>
  VolumeBounds
  bound_volume(const dealii::DoFHandler<dim> &dof_handler,
               const VectorType &level_set,
               const dealii::TriaIterator<Accessor> &cell,
               const AdditionalQGeneratorData &additional_data = AdditionalQGeneratorData(),
               const typename internal::Source<dim>::Mapping *const mapping = nullptr)
  {
    return internal::bound_volume<dim>(internal::field_source(dof_handler, level_set), cell,
                                       additional_data, mapping);
  }
} // namespace isoquad

#endif
