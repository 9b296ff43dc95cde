#ifndef isoquad_volume_bounds_h
#define isoquad_volume_bounds_h

#include <isoquad/additional_data.h>
#include <isoquad/internal/level_set_input.h>

#include <deal.II/base/bounding_box.h>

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
    /** The lower bound. */
    double lower;
    /** The upper bound. */
    double upper;
    /** False if the level set was only sampled, or the mapping is no known polynomial. */
    bool certified;
  };

  namespace internal
  {
    template <int dim>
    VolumeBounds
    bound_volume(const LevelSetInput<dim> &source,
                 const CellIterator<dim> &cell,
                 const ProofOptions &options);
  } // namespace internal

  /** Bounds the volume within a box. */
  template <int dim>
  VolumeBounds
  bound_volume(const dealii::Function<dim> &level_set,
               const dealii::BoundingBox<dim> &box,
               const ProofOptions &options = {});

  /** Bounds the volume within a cell with straight edges. For a curved one, use an IntegralBounder.
   */
  template <int dim, typename Accessor>
  VolumeBounds
  bound_volume(const dealii::Function<dim> &level_set,
               const dealii::TriaIterator<Accessor> &cell,
               const ProofOptions &options = {})
  {
    return internal::bound_volume<dim>(internal::function_source(level_set), cell, options);
  }

  /** Bounds the volume within such a cell, where a finite element field is negative. */
  template <int dim, typename VectorType, typename Accessor>
  VolumeBounds
  bound_volume(const dealii::DoFHandler<dim> &dof_handler,
               const VectorType &level_set,
               const dealii::TriaIterator<Accessor> &cell,
               const ProofOptions &options = {})
  {
    return internal::bound_volume<dim>(internal::field_source(dof_handler, level_set), cell,
                                       options);
  }
} // namespace isoquad

#endif
