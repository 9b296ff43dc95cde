#ifndef isoquad_dealii_solver_cut_space_h
#define isoquad_dealii_solver_cut_space_h

#include <deal.II/fe/fe_values.h>

#include "dealii/mesh/ranks.h"
#include "dealii/mesh/stored_rules.h"
#include "dealii/solver/constraint_line.h"

namespace isoquad::internal
{
  /**
   * Some components of a finite element space, on a domain: what both stabilizations ask of it. It
   * is made of parts, each with a polynomial of its own. These are the pieces of a Space, or the
   * cells of a dealii::DoFHandler.
   */
  template <int dim>
  class CutSpace
  {
  public:
    using Cell = typename dealii::Triangulation<dim>::active_cell_iterator;
    /** The number of a piece, or the active index of a cell. */
    using Part = std::uint32_t;

    /** A part behind a face, with the shift that leads to it. */
    struct Neighbor
    {
      Part part;
      dealii::Tensor<1, dim> period;
    };

    /** Throws an InputError unless the three fit each other, and the cache is fresh. */
    CutSpace(const dealii::DoFHandler<dim> &dof_handler,
             const RuleCache<dim> &cache,
             const dealii::ComponentMask &mask);

    CutSpace(const Space<dim> &space, const dealii::ComponentMask &mask);

    Part
    n_parts() const
    {
      return static_cast<Part>(pieces != nullptr ? pieces->pieces.size() : cells.size());
    }

    Cell
    cell_of(const Part part) const
    {
      return pieces != nullptr ? pieces->pieces[part].cell : cells[part];
    }

    unsigned int
    fe_index_of(const Cell &cell) const
    {
      return pieces != nullptr ? 0 : with_dofs(cell)->active_fe_index();
    }

    const dealii::FiniteElement<dim> &
    element_of(const Cell &cell) const
    {
      return pieces != nullptr ? *pieces->element : with_dofs(cell)->get_fe();
    }

    /** Which of its cell's parts it is. */
    unsigned int
    place_in_cell(const Part part) const
    {
      return pieces != nullptr ? part - pieces->ranges[cell_of(part)->active_cell_index()][0] : 0;
    }

    void
    put_part(Message &message, Part part) const;

    Part
    take_part(MessageReader &reader) const;

    /** For each chosen component, the cell's numbers for the shape functions that have it. */
    const std::vector<std::vector<unsigned int>> &
    shapes_of(const Cell &cell) const
    {
      return shapes[fe_index_of(cell)];
    }

    /** Whether it meets the domain, and has unknowns. */
    bool
    is_active(Part part) const;

    bool
    is_cut(Part part) const;

    /** The inside rule of a locally owned one. */
    const dealii::Quadrature<dim> &
    rule_of(Part part) const;

    /** For a locally owned, active part: the active ones that the domain connects it to through a
     * face. Only pieces have neighbours across periodic faces. */
    std::vector<Neighbor>
    neighbors_of(Part part) const;

    void
    get_dof_indices(Part part, std::vector<DofIndex> &indices) const;

    /** For an unknown that one of a locally owned part is constrained to: the usual one
     * that has its shape function, if that is known. */
    std::optional<DofIndex>
    original_of(DofIndex dof) const;

    /** Those of all shape functions of a cell. Pieces need SpaceData::base() first. */
    void
    get_originals(const Cell &cell, std::vector<DofIndex> &indices) const;

    const dealii::IndexSet &
    owned_dofs() const;

    dealii::IndexSet
    relevant_dofs() const;

    /** Adds the constraints of hanging nodes, and a Space's of periodic faces. */
    void
    add_own_constraints(dealii::AffineConstraints<double> &constraints) const;

    /** The shape functions at a Gauss rule of the whole cell. They hold until the next call with
     * this slot, which is 0 or 1. */
    const dealii::FEValues<dim> &
    sample(const Cell &cell, unsigned int slot);

    const dealii::Mapping<dim> &
    mapping_of(const Cell &cell) const;

    /** What each of its unknowns is constrained to. */
    std::vector<ConstraintLine>
    lines_of(Part part, const dealii::AffineConstraints<double> &constraints) const;

    /** Null for pieces. */
    const dealii::DoFHandler<dim> *const dof_handler;
    const StoredRules<dim> &stored;
    /** Null for cells. */
    const SpaceData<dim> *const pieces;
    const Ranks ranks;
    /** The chosen ones. */
    std::vector<unsigned int> components;

  private:
    typename dealii::DoFHandler<dim>::active_cell_iterator
    with_dofs(const CellIterator<dim> &cell) const
    {
      return {&cell->get_triangulation(), cell->level(), cell->index(), dof_handler};
    }

    void
    choose_components(const dealii::hp::FECollection<dim> &elements,
                      const dealii::ComponentMask &mask);

    std::vector<Cell> cells;
    /** For pieces: their joints in both directions, sorted by the first piece, and where those of
     * each start. */
    std::vector<typename SpaceData<dim>::Joint> joints;
    std::vector<std::size_t> first_joints;
    std::vector<dealii::Tensor<1, dim>> periods;
    /** The result of shapes_of(), for each element. */
    std::vector<std::vector<std::vector<unsigned int>>> shapes;
    std::vector<std::array<std::optional<dealii::FEValues<dim>>, 2>> samples;
  };
} // namespace isoquad::internal

#endif
