#ifndef isoquad_dealii_operators_rank_matrix_h
#define isoquad_dealii_operators_rank_matrix_h

#include "dealii/operators/rank_layout.h"

namespace isoquad::internal
{
  /** A symmetric matrix that is a sum over the ranks, each with a part on its local unknowns. */
  class RankMatrix : public Observable
  {
  public:
    /** A dense part of it. The columns start with the rows, and none repeats. */
    struct Block
    {
      dealii::ArrayView<const LocalIndex> rows, columns;
      /** By rows, or null. */
      const double *values;
    };

    using BlockVisitor = std::function<void(const Block &)>;

    virtual const RankLayout &
    layout() const = 0;

    /** Collective. Both point to the owned entries. */
    virtual void
    add_product(double *dst, const double *src) const = 0;

    /** The blocks add up to this rank's part. */
    virtual void
    for_each_block(bool with_values, const BlockVisitor &visit) const = 0;

    /** Collective. The diagonal on the owned unknowns. Each block is shown to `visit` too. */
    std::vector<double>
    diagonal(const BlockVisitor &visit = {}) const
    {
      std::vector<double> sums(layout().n_local);
      for_each_block(true, [&](const Block &block) {
        for (std::size_t i = 0; i < block.rows.size(); ++i)
          sums[block.rows[i]] += block.values[i * block.columns.size() + i];
        if (visit)
          visit(block);
      });
      layout().add_to_owners(sums);
      return sums;
    }

    // What dealii::PreconditionChebyshev asks for.
    DofIndex
    m() const
    {
      return layout().owned.size();
    }

    void
    vmult(DistributedVector &dst, const DistributedVector &src) const
    {
      dst = 0;
      add_product(dst.begin(), src.begin());
    }
  };
} // namespace isoquad::internal

#endif
