#ifndef isoquad_ghost_penalty_h
#define isoquad_ghost_penalty_h

#include <isoquad/space.h>

#include <deal.II/fe/component_mask.h>

#include <deal.II/lac/affine_constraints.h>

namespace isoquad
{
  /**
   * Ties each piece of a cut cell to its neighbours, so that a sliver does not ruin the condition
   * of a matrix. For two pieces that meet through a face, it integrates (u1 - u2)(v1 - v2) over
   * both of their cells, where u1 is the polynomial of the first, continued into the second cell.
   * Of a larger cell, only as much counts as the smaller one would cover behind their face.
   * That vanishes on the polynomials of the space, and needs no derivatives at any degree. It
   * serves any element, on any mesh that the cache takes.
   *
   * It only keeps references, and follows the space or the cache. On a distributed mesh all ranks
   * must make each call together. A rank writes only to rows that the assembly of its own cells
   * writes to.
   */
  template <int dim>
  class GhostPenalty
  {
  public:
    /** A factor that depends on the size of the two cells, which is the least distance between two
     * vertices of one. */
    using Factor = std::function<double(double h)>;

    /** A further factor for each locally owned piece, such as the size of a coefficient. Two pieces
     * take the smaller of theirs. */
    using Weight = std::function<double(const SpacePiece<dim> &)>;

    /** Only the components of the mask are tied. */
    explicit GhostPenalty(const Space<dim> &space,
                          const dealii::ComponentMask &mask = {},
                          Weight weight = {});

    /** A temporary space would be gone before its use. */
    explicit GhostPenalty(const Space<dim> &&,
                          const dealii::ComponentMask & = {},
                          Weight = {}) = delete;

    /** For the unknowns of a dealii::DoFHandler, which may have several elements. Each cell then
     * counts as one piece. Cells with dealii::FE_Nothing are left out, and so are periodic faces.
     * Unknowns whose support is all outside get no entries: see make_outside_constraints(). */
    GhostPenalty(const dealii::DoFHandler<dim> &dof_handler,
                 const RuleCache<dim> &cache,
                 const dealii::ComponentMask &mask = {});

    /** A temporary cache would be gone before its use. */
    GhostPenalty(const dealii::DoFHandler<dim> &,
                 const RuleCache<dim> &&,
                 const dealii::ComponentMask & = {}) = delete;

    /** Adds the couplings, with constrained unknowns replaced by those that they depend on. */
    template <typename Pattern>
    void
    add_to_sparsity_pattern(Pattern &pattern,
                            const dealii::AffineConstraints<double> &constraints =
                              dealii::AffineConstraints<double>()) const
    {
      for_each_row(constraints, {},
                   [&](const Index row, const std::vector<Index> &columns, const double *, double) {
                     pattern.add_entries(row, columns.begin(), columns.end(), true);
                   });
    }

    /**
     * Adds the penalty times `factor`, a number or a Factor, to a matrix of deal.II, Trilinos or
     * PETSc. It is scaled as a mass matrix, so a stiffness matrix wants about 0.5 / (degree⁴ h²)
     * times its coefficient. Inhomogeneous constraints need add_to_system().
     */
    template <typename Matrix, typename FactorType>
    void
    add_to_matrix(Matrix &matrix,
                  const FactorType &factor,
                  const dealii::AffineConstraints<double> &constraints =
                    dealii::AffineConstraints<double>()) const
    {
      for_each_row(
        constraints, as_function(factor),
        [&](const Index row, const std::vector<Index> &columns, const double *const values,
            double) { matrix.add(row, columns.size(), columns.data(), values, false, true); });
    }

    /** Adds the penalty to a matrix as add_to_matrix() does, and moves what inhomogeneous
     * constraints give to the right-hand side. */
    template <typename Matrix, typename VectorType, typename FactorType>
    void
    add_to_system(Matrix &matrix,
                  VectorType &rhs,
                  const FactorType &factor,
                  const dealii::AffineConstraints<double> &constraints) const
    {
      for_each_row(constraints, as_function(factor),
                   [&](const Index row, const std::vector<Index> &columns,
                       const double *const values, const double known) {
                     matrix.add(row, columns.size(), columns.data(), values, false, true);
                     if (known != 0)
                       rhs(row) += -known;
                   });
    }

  private:
    using Index = dealii::types::global_dof_index;
    /** Takes a row, its sorted columns, their values, and the part that inhomogeneities give. */
    using RowVisitor =
      std::function<void(Index, const std::vector<Index> &, const double *, double)>;

    template <typename FactorType>
    static Factor
    as_function(const FactorType &factor)
    {
      if constexpr (std::is_arithmetic_v<FactorType>)
        return [factor](double) { return factor; };
      else
        return factor;
    }

    /** Without a factor it finds no values. */
    void
    for_each_row(const dealii::AffineConstraints<double> &constraints,
                 const Factor &factor,
                 const RowVisitor &visit) const;

    /** Either the first is set, or the next two are. */
    const Space<dim> *pieces = nullptr;
    const dealii::DoFHandler<dim> *dof_handler = nullptr;
    const RuleCache<dim> *cache = nullptr;
    dealii::ComponentMask mask;
    Weight weight;
  };
} // namespace isoquad

#endif
