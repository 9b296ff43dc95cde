#ifndef isoquad_dealii_operators_local_constraints_h
#define isoquad_dealii_operators_local_constraints_h

#include "dealii/operators/rank_layout.h"

namespace isoquad::internal
{
  /** Closed constraints on the local unknowns of a rank. */
  class LocalConstraints
  {
  public:
    struct Line
    {
      LocalIndex unknown;
      double constant;
      std::vector<std::pair<LocalIndex, double>> masters;
    };

    /** The layout must have the masters of its unknowns. */
    LocalConstraints(const dealii::AffineConstraints<double> &constraints,
                     const RankLayout &layout);

    bool
    has(const LocalIndex unknown) const
    {
      return is_constrained[unknown];
    }

    const Line &
    line_of(LocalIndex unknown) const;

    /** Sets the constrained values, without the constants. */
    void
    distribute(double *values) const;

    /** The transpose of that, which leaves them zero. */
    void
    condense(double *values) const;

    /** Appends the masters of some unknowns, and drops what repeats. */
    void
    add_masters(std::vector<LocalIndex> &unknowns) const;

    /** Takes a matrix on some unknowns to the list that add_masters() gives for them. The rows and
     * the columns of constrained ones are zero. */
    std::vector<double>
    condense(const std::vector<LocalIndex> &unknowns,
             const double *matrix,
             const std::vector<LocalIndex> &with_masters) const;

    /** Sorted by their unknowns. */
    std::vector<Line> lines;

  private:
    std::vector<bool> is_constrained;
  };
} // namespace isoquad::internal

#endif
