#ifndef isoquad_dealii_solver_aggregates_h
#define isoquad_dealii_solver_aggregates_h

#include "dealii/solver/cut_space.h"
#include "dealii/solver/extension.h"

namespace isoquad::internal
{
  /** A cell, and the place of a part in it. */
  using RootId = std::pair<dealii::CellId, std::size_t>;

  /** A well-posed part, as far as the parts that take its polynomial need to know it. They may be
   * on other ranks. */
  template <int dim>
  struct Root
  {
    Root(CutSpace<dim> &space,
         typename CutSpace<dim>::Part part,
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

    RootId id;
    dealii::Point<dim> center;
    std::vector<Component> components;
  };

  /** Finds a root for each ill-posed part, layer by layer. */
  template <int dim>
  class Aggregates
  {
  public:
    using Part = typename CutSpace<dim>::Part;

    /** Where a locally owned part stands. */
    struct Member
    {
      /** The better of two sorts first, in the same way on all ranks. */
      bool
      operator<(const Member &other) const
      {
        return std::tie(path, distance, root->id) <
               std::tie(other.path, other.distance, other.root->id);
      }

      /** The faces on the way to the root: 0 for a well-posed part, and `no_index` where there is
       * none. */
      unsigned int path = no_index;
      double distance = 0;
      /** A well-posed part gets one only if it is needed. */
      std::shared_ptr<const Root<dim>> root;
    };

    Aggregates(CutSpace<dim> &space,
               const dealii::AffineConstraints<double> &constraints,
               double least_share);

    const Member &
    operator[](const Part part) const
    {
      return members[part];
    }

    std::size_t n_aggregated = 0;
    unsigned int longest_path = 0;
    /** The ill-posed parts that are left without a root. */
    std::vector<Part> stranded;

  private:
    const std::shared_ptr<const Root<dim>> &
    root_of(Part part);

    /** A polynomial is not continued across periodic faces. */
    std::vector<Part>
    neighbors_of(Part part) const;

    /** Tells the other ranks the roots of a layer, where their cut parts touch it. */
    void
    share(const std::vector<Part> &layer);

    /** Gives roots to the stranded parts that touch the last layer, and returns those parts. */
    std::vector<Part>
    grow();

    CutSpace<dim> &space;
    const dealii::AffineConstraints<double> &constraints;
    std::vector<Member> members;
  };
} // namespace isoquad::internal

#endif
