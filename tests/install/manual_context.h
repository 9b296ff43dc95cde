#ifndef isoquad_tests_install_manual_context_h
#define isoquad_tests_install_manual_context_h

#include <isoquad/isoquad.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/solver_minres.h>

#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_q.h>

#include <deal.II/dofs/dof_tools.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_matrix.h>

#include <iostream>
#include <sstream>

/** What the code in the manual takes for granted. */
struct Context
{
  Context()
  {
    dealii::GridGenerator::subdivided_hyper_cube(triangulation, 8, -1, 1);
    dof_handler.reinit(triangulation);
    dof_handler.distribute_dofs(fe);
  }

  dealii::Triangulation<2> triangulation;
  const dealii::FE_Q<2> fe{2};
  const dealii::MappingQ<2> mapping{2};
  dealii::DoFHandler<2> dof_handler;
  const isoquad::Expression<2> level_set{"x^2 + y^2 - 0.49"};
};

#endif
