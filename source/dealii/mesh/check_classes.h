#ifndef isoquad_dealii_mesh_check_classes_h
#define isoquad_dealii_mesh_check_classes_h

#include <isoquad/mesh_classifier.h>

#include "dealii/cells/cell_setup.h"

namespace isoquad::internal
{
  /** Throws an InputError if the level set in `setup`, or the mapping, has changed since the
   * classifier saw it on this cell. */
  template <int dim>
  void
  check_classes(const MeshClassifier<dim> &classifier,
                CellSetup<dim> &setup,
                const CellIterator<dim> &cell,
                const dealii::Mapping<dim> &mapping);
  /** The stored locations of a cell and its faces, for a caller that corrects them. */
  template <int dim>
  Locations<dim> &
  locations_of(const MeshClassifier<dim> &classifier, const CellIterator<dim> &cell);

} // namespace isoquad::internal

#endif
