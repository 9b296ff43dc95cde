#ifndef isoquad_dealii_solver_aggregates_h
#define isoquad_dealii_solver_aggregates_h

#include "dealii/solver/cut_space.h"
#include "dealii/solver/extension.h"

namespace isoquad::internal
{
  /** A well-posed cell, as far as the cells that take its polynomial need to know it. They may be
   * on other ranks. */
  template <int dim>
  struct Root
  {
    Root(CutSpace<dim> &space,
         const typename CutSpace<dim>::Cell &cell,
         const dealii::AffineConstraints<double> &constraints);

    explicit Root(MessageReader &reader);

    void
    write(Message &message) const;

    /** For a component that it has, what its polynomial is at each point. */
    std::vector<ConstraintLine>
    at(std::size_t component, const std::vector<dealii::Point<dim>> &points) const;

    struct Component
    {
      /** What each shape function's unknown is constrained to. Empty where the element is
       * dealii::FE_Nothing. */
      std::vector<ConstraintLine> lines;
      std::optional<Extension<dim>> extension;
    };

    dealii::CellId id;
    dealii::Point<dim> center;
    std::vector<Component> components;
  };

  /** Finds a root for each ill-posed cell, layer by layer. */
  template <int dim>
  class Aggregates
  {
  public:
    using Cell = typename CutSpace<dim>::Cell;

    /** Where a locally owned cell stands. */
    struct Member
    {
      /** The better of two sorts first, in the same way on all ranks. */
      bool
      operator<(const Member &other) const
      {
        return std::tie(path, distance, root->id) <
               std::tie(other.path, other.distance, other.root->id);
      }

      /** The faces on the way to the root: 0 for a well-posed cell, and `no_index` where there is
       * none. */
      unsigned int path = no_index;
      double distance = 0;
      /** A well-posed cell gets one only if it is needed. */
      std::shared_ptr<const Root<dim>> root;
    };

    Aggregates(CutSpace<dim> &space,
               const dealii::AffineConstraints<double> &constraints,
               double least_share);

    const Member &
    operator[](const Cell &cell) const
    {
      return members[cell->active_cell_index()];
    }

    std::size_t n_aggregated = 0;
    unsigned int longest_path = 0;
    /** The ill-posed cells that are left without a root. */
    std::vector<Cell> stranded;

  private:
    const std::shared_ptr<const Root<dim>> &
    root_of(const Cell &cell);

    /** Tells the other ranks the roots of a layer, where their cut cells touch it. */
    void
    share(const std::vector<Cell> &layer);

    /** Gives roots to the stranded cells that touch the last layer, and returns those cells. */
    std::vector<Cell>
    grow();

    CutSpace<dim> &space;
    const dealii::AffineConstraints<double> &constraints;
    std::vector<Member> members;
  };
} // namespace isoquad::internal

#endif
