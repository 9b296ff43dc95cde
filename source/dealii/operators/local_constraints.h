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
      return !places.empty() && places[unknown] != no_local_index;
    }

    const Line &
    line_of(const LocalIndex unknown) const
    {
      return lines[places[unknown]];
    }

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

    std::vector<Line> lines;

  private:
    /** The line of each unknown, if there are any. */
    std::vector<LocalIndex> places;
  };
} // namespace isoquad::internal

#endif
