#ifndef isoquad_dealii_operators_operator_data_h
#define isoquad_dealii_operators_operator_data_h

#include <isoquad/operator.h>

#include "dealii/operators/local_constraints.h"
#include "dealii/operators/piece_terms.h"
#include "dealii/operators/rank_matrix.h"
#include "dealii/operators/term_list.h"
#include "dealii/solver/ghost_pairs.h"

#include <mutex>

namespace isoquad::internal
{
  /** The state of an Operator. */
  template <int dim>
  class OperatorData : public RankMatrix
  {
  public:
    /** The pressure of Stokes flow takes a weaker ghost penalty, and may take that alone. */
    OperatorData(const Assembler<dim> &assembler,
                 const Equation<dim> &equation,
                 const std::optional<dealii::Quadrature<1>> &line,
                 double penalty_factor = 1,
                 bool is_penalty_alone = false);

    const RankLayout &
    layout() const override
    {
      return *unknowns;
    }

    void
    add_product(double *dst, const double *src) const override;

    /** A block keeps its constrained unknowns, with zeros. */
    void
    for_each_block(bool with_values, const BlockVisitor &visit) const override;

    /** Gives a vector the owned unknowns, and the relevant ones as ghosts. */
    void
    initialize(DistributedVector &vector) const;

    /** Collective. Sets the owned entries. The constants of the constraints may be left out. */
    void
    add_rhs(const Loads<dim> &loads, double *rhs, bool with_constants = true) const;

    /** Collective. The local values for some owned ones, with the constraints but not their
     * constants. They hold until the next call. */
    const double *
    read(const double *src) const;

    /** Collective. Lets `add(local)` add to local values, and adds those to the owned ones, through
     * the constraints. */
    void
    write(double *dst, const std::function<void(double *)> &add) const;

    /** Appends the local unknowns of a piece in the order of the kernels. */
    void
    add_unknowns(const SpacePiece<dim> &piece, std::vector<LocalIndex> &list) const;

    const Assembler<dim> &assembler;
    const Space<dim> &space;
    const EquationTerms<dim> equation;
    const std::optional<dealii::Quadrature<1>> line;
    const PieceKernels<dim> kernels;
    std::optional<LocalConstraints> constraints;
    TermList terms;
    /** What is added to the diagonal, on owned unknowns. A constrained one has 1. */
    std::vector<std::pair<LocalIndex, double>> springs;
    /** For the work vectors of the layout. */
    mutable std::recursive_mutex mutex;

  private:
    void
    lay_out(const std::vector<GhostPair<dim>> &pairs);

    void
    add_pieces();

    void
    add_pairs(CutSpace<dim> &parts, const std::vector<GhostPair<dim>> &pairs);

    void
    add_interfaces();

    void
    add_ends();

    std::optional<RankLayout> unknowns;
    std::map<std::pair<unsigned int, unsigned int>, OwnMatrixKernel> own_kernels;
    std::deque<SharedMatrixKernel> shared_kernels;

    const TermKernel &
    own_kernel(const unsigned int n, const unsigned int copies)
    {
      return own_kernels.try_emplace({n, copies}, n, copies).first->second;
    }
  };
} // namespace isoquad::internal

#endif
