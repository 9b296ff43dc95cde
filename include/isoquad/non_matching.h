#ifndef isoquad_non_matching_h
#define isoquad_non_matching_h

#include <deal.II/non_matching/coupling.h>
#include <deal.II/non_matching/fe_immersed_values.h>
#include <deal.II/non_matching/fe_values.h>
#include <deal.II/non_matching/immersed_surface_quadrature.h>
#include <deal.II/non_matching/mapping_info.h>
#include <deal.II/non_matching/mesh_classifier.h>

/**
 * @file
 * The parts of dealii::NonMatching that isoquad uses as they are, under its own name too.
 */
namespace isoquad
{
  using dealii::NonMatching::create_coupling_mass_matrix;
  using dealii::NonMatching::create_coupling_sparsity_pattern;
  using dealii::NonMatching::MappingInfo;
} // namespace isoquad

#endif
