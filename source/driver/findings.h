#ifndef isoquad_driver_findings_h
#define isoquad_driver_findings_h

#include "adapt/rule_request.h"
#include "partition/partition.h"

#include <isoquad/report.h>

namespace isoquad::internal
{
  constexpr const char *sampled_message =
    "The level set offers only point values, so it was sampled and a small feature may be missing. "
    "Give it as an isoquad::Expression or through make_level_set(), or set hessian_bound.";

  /** What was proved about some cells, and what stood in the way. */
  struct Findings
  {
    /** Adds those for other cells. */
    void
    merge(const Findings &other);

    /** Judges them against what was asked, and completes the report. */
    void
    conclude(const RuleRequest &wanted);

    /** Whether the unresolved volume is too large against that of the domain. Its rules rest on
     * samples, which are off by some percent of it. */
    bool
    outweighs_result(const RuleRequest &wanted) const;

    /** Whether a tolerance or a depth was not reached, or too much is unresolved. */
    bool
    fell_short() const
    {
      return !report.tolerance_met || !depth_is_reached || too_much_unresolved;
    }

    Report report;
    /** The unresolved volume, as a share of one cell. */
    double unresolved_share = 0;
    /** Enough of the domain's volume to judge that against. */
    double inside_volume = 0;
    /** Whether that is more than the options allow. The report's message then says why. */
    bool too_much_unresolved = false;
    bool depth_is_reached = true;
    bool has_guessed = false;
    Limit limit = Limit::none;
    /** The share of the largest unresolved box. */
    double worst_share = -1;
    /** What keeps that box from being resolved. */
    Obstacle obstacle = Obstacle::turning;
    /** About the most surface that the unresolved boxes hold. */
    double unresolved_surface = 0;
    /** For each obstacle to a proof that was met, a point in the user's coordinates. */
    std::optional<Vector> unresolved, contact, cancellation, maybe_undefined, pole;

  private:
    void
    explain(const RuleRequest &wanted);
  };
} // namespace isoquad::internal

#endif
