#ifndef isoquad_isoquad_h
#define isoquad_isoquad_h

/**
 * @file
 * All of isoquad, and the parts of dealii::NonMatching that it reuses.
 */

#include <isoquad/aggregation.h>
#include <isoquad/assembler.h>
#include <isoquad/balls.h>
#include <isoquad/closest_surface_point.h>
#include <isoquad/combinations.h>
#include <isoquad/data_out.h>
#include <isoquad/equation.h>
#include <isoquad/error_estimator.h>
#include <isoquad/exceptions.h>
#include <isoquad/fe_interface_values.h>
#include <isoquad/fe_values.h>
#include <isoquad/files.h>
#include <isoquad/ghost_penalty.h>
#include <isoquad/image.h>
#include <isoquad/integral_bounds.h>
#include <isoquad/level_set.h>
#include <isoquad/material_cache.h>
#include <isoquad/mesh_classifier.h>
#include <isoquad/mesh_topology.h>
#include <isoquad/moments.h>
#include <isoquad/moving_boundary.h>
#include <isoquad/multigrid.h>
#include <isoquad/non_matching.h>
#include <isoquad/operator.h>
#include <isoquad/parallel.h>
#include <isoquad/parameters.h>
#include <isoquad/point_values.h>
#include <isoquad/quadrature_generator.h>
#include <isoquad/reactions.h>
#include <isoquad/rule_cache.h>
#include <isoquad/shapes.h>
#include <isoquad/solid.h>
#include <isoquad/space.h>
#include <isoquad/space_tools.h>
#include <isoquad/space_transfer.h>
#include <isoquad/spline.h>
#include <isoquad/stokes.h>
#include <isoquad/subdivision.h>
#include <isoquad/volume_bounds.h>
#include <isoquad/write_file.h>

/** The names that dealii::NonMatching has too, and no others. It takes the place of that in a
 * `using namespace` or an alias. */
namespace isoquad::ported
{
  using isoquad::AdditionalQGeneratorData;
  using isoquad::ClosestSurfacePoint;
  using isoquad::create_coupling_mass_matrix;
  using isoquad::create_coupling_sparsity_pattern;
  using isoquad::DiscreteFaceQuadratureGenerator;
  using isoquad::DiscreteQuadratureGenerator;
  using isoquad::FaceQuadratureGenerator;
  using isoquad::FEImmersedSurfaceValues;
  using isoquad::FEInterfaceValues;
  using isoquad::FEValues;
  using isoquad::ImmersedSurfaceQuadrature;
  using isoquad::LocationToLevelSet;
  using isoquad::MappingInfo;
  using isoquad::MeshClassifier;
  using isoquad::QuadratureGenerator;
  using isoquad::RegionUpdateFlags;
} // namespace isoquad::ported

#endif
