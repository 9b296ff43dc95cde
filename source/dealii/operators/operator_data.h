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
    OperatorData(const Assembler<dim> &assembler,
                 const Equation<dim> &equation,
                 const std::optional<dealii::Quadrature<1>> &line);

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

    /** Collective. Sets the owned entries. */
    void
    add_rhs(const Loads<dim> &loads, double *rhs) const;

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
