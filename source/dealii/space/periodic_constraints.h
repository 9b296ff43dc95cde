#ifndef isoquad_dealii_space_periodic_constraints_h
#define isoquad_dealii_space_periodic_constraints_h

#include <deal.II/dofs/dof_tools.h>

#include <deal.II/grid/grid_tools.h>

namespace isoquad::internal
{
  /** Ties the unknowns on all faces that the mesh knows as periodic. deal.II can do that for one
   * element only, so with several it adds nothing. */
  template <int dim>
  void
  add_periodic_constraints(const dealii::DoFHandler<dim> &dofs,
                           dealii::AffineConstraints<double> &constraints)
  {
    using Iterator = typename dealii::DoFHandler<dim>::cell_iterator;
    std::vector<dealii::GridTools::PeriodicFacePair<Iterator>> pairs;
    for (const auto &[first, link] : dofs.get_triangulation().get_periodic_face_map())
      if (first.first->level() == 0 && link.first.first->level() == 0 && first < link.first)
        pairs.push_back({{Iterator(&dofs.get_triangulation(), 0, first.first->index(), &dofs),
                          Iterator(&dofs.get_triangulation(), 0, link.first.first->index(), &dofs)},
                         {first.second, link.first.second},
                         link.second,
                         dealii::FullMatrix<double>()});
    if (!pairs.empty() && dofs.get_fe_collection().size() == 1 &&
        dofs.get_fe().n_dofs_per_face() > 0)
      dealii::DoFTools::make_periodicity_constraints<dim, dim>(pairs, constraints);
  }
} // namespace isoquad::internal

#endif
