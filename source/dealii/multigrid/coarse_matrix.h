#ifndef isoquad_dealii_multigrid_coarse_matrix_h
#define isoquad_dealii_multigrid_coarse_matrix_h

#include "dealii/multigrid/prolongation.h"
#include "dealii/operators/rank_matrix.h"

namespace isoquad::internal
{
  /** The matrix Pᵀ A P of a coarser level, stored by rows. Each rank forms it for its own part of
   * A. A row that would be zero gets a diagonal entry. */
  class CoarseMatrix : public RankMatrix
  {
  public:
    /** Collective. */
    CoarseMatrix(const RankMatrix &fine, const Prolongation &prolongation);

    const RankLayout &
    layout() const override
    {
      return *unknowns;
    }

    void
    add_product(double *dst, const double *src) const override;

    /** Each row is a block. */
    void
    for_each_block(bool with_values, const BlockVisitor &visit) const override;

    /** Rounds the entries to single precision, which is enough for smoothing. Products need that
     * first, and blocks with values do not outlast it. */
    void
    round();

  private:
    std::shared_ptr<const RankLayout> unknowns;
    std::vector<std::size_t> starts;
    /** A row starts with its diagonal. */
    std::vector<LocalIndex> columns;
    std::vector<double> values;
    /** After round(): the entries as shares of the largest, which is `unit`. */
    std::vector<float> shares;
    double unit = 0;
  };
} // namespace isoquad::internal

#endif
