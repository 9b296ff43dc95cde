#ifndef isoquad_dealii_precompiled_h
#define isoquad_dealii_precompiled_h

// The headers of deal.II that the library and most of its examples and tests include. They are
// parsed once for all of them.

#include <deal.II/base/function.h>
#include <deal.II/base/mpi.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/distributed/tria_base.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/non_matching/coupling.h>
#include <deal.II/non_matching/fe_values.h>
#include <deal.II/non_matching/mapping_info.h>
#include <deal.II/numerics/data_out_dof_data.h>

#endif
