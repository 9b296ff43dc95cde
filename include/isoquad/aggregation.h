#ifndef isoquad_aggregation_h
#define isoquad_aggregation_h

#include <isoquad/space.h>

#include <deal.II/fe/component_mask.h>

#include <deal.II/lac/affine_constraints.h>

namespace isoquad
{
  /** What make_aggregation_constraints() did. The numbers are for the whole mesh. In a Space, a
   * cell counts once for each of its pieces. */
  template <int dim>
  struct Aggregation
  {
    /** The ill-posed cells that took the polynomial of a well-posed one. */
    std::size_t n_aggregated_cells = 0;
    /** The most faces between such a cell and its well-posed one. Accuracy suffers beyond a few. */
    unsigned int longest_path = 0;
    /** The cells in components of the domain that have no well-posed cell. Their unknowns stay
     * free. */
    std::size_t n_stranded_cells = 0;
    /** The stranded cells that are locally owned. */
    std::vector<typename dealii::Triangulation<dim>::active_cell_iterator> stranded_cells;
    /** Where cells are stranded, and what to do; otherwise empty. It is also written to deal.II's
     * log. */
    std::string message;
    /** The locally relevant unknowns, and those that they now depend on. A
     * dealii::DynamicSparsityPattern on a distributed mesh needs these rows. */
    dealii::IndexSet relevant_dofs;
  };

  /**
   * Removes the unknowns that only slivers support, so that they do not ruin the condition of a
   * matrix. A piece is well posed if it fills at least `least_share` of its cell. Each other one
   * takes the nearest well-posed one that the domain connects it to through faces, but not periodic
   * ones. Its unknowns that belong to no well-posed piece are constrained to the polynomial of that
   * one.
   *
   * The space's own constraints are added too. Lines that `constraints` already holds stay, so put
   * boundary values in first, and close it afterwards. Only the components of the mask are
   * constrained. It serves any element whose shape functions are independent polynomials on each
   * cell. An unknown that only hanging nodes refer to is in no piece's list. If it is constrained,
   * its row still needs a diagonal entry, which an Assembler adds.
   *
   * On a distributed mesh all ranks must call it together, and the result does not depend on their
   * number.
   */
  template <int dim>
  Aggregation<dim>
  make_aggregation_constraints(const Space<dim> &space,
                               dealii::AffineConstraints<double> &constraints,
                               double least_share = 0.5,
                               const dealii::ComponentMask &mask = {});

  /**
   * The same for the unknowns of a dealii::DoFHandler, which may have several elements. Each cell
   * then counts as one piece. The constraints of hanging nodes are added, and periodic ones must be
   * put in first. Unknowns whose support is all outside are constrained to zero.
   *
   * AffineConstraints gives a constrained unknown its diagonal entry when it distributes a cell
   * that has it. So assemble the outside cells too, with zero matrices, or give them
   * dealii::FE_Nothing.
   */
  template <int dim>
  Aggregation<dim>
  make_aggregation_constraints(const dealii::DoFHandler<dim> &dof_handler,
                               const RuleCache<dim> &cache,
                               dealii::AffineConstraints<double> &constraints,
                               double least_share = 0.5,
                               const dealii::ComponentMask &mask = {});

  /** Constrains hanging nodes, and sets to zero the unknowns whose support lies outside the domain.
   * Use it with a GhostPenalty. Periodic constraints may be added before or after, if the
   * triangulation knows its periodic faces and has one element. All ranks must call it together. */
  template <int dim>
  void
  make_outside_constraints(const dealii::DoFHandler<dim> &dof_handler,
                           const RuleCache<dim> &cache,
                           dealii::AffineConstraints<double> &constraints,
                           const dealii::ComponentMask &mask = {})
  {
    make_aggregation_constraints(dof_handler, cache, constraints, 0, mask);
  }
} // namespace isoquad

#endif
