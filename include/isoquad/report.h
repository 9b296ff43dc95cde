#ifndef isoquad_report_h
#define isoquad_report_h

#include <cstddef>
#include <optional>
#include <string>

namespace isoquad
{
  /**
   * What was proved, and what was only estimated, about the last rules. Volumes and errors are in
   * the units of the rules' weights.
   */
  struct Report
  {
    /**
     * True if it is proved that the rules miss no part of the domain or its boundary. It says
     * nothing about their accuracy.
     */
    bool certified = true;

    /** The volume of the boxes without such a proof. Their rules rest on samples, and are of low
     * order. */
    double unresolved_volume = 0;

    /**
     * The estimated error of the inside rule, if a tolerance is set. Without one, a generator
     * estimates nothing and counts only the unresolved volume here, so 0 tells nothing about
     * accuracy.
     */
    double error_estimate = 0;

    /** The estimated error of the surface rule, if a tolerance is set. */
    double surface_error_estimate = 0;

    /** False if a tolerance was set and its estimate exceeds it. */
    bool tolerance_met = true;

    /** The number of boxes that lie wholly inside. */
    std::size_t interior_cells = 0;

    /** The number of boxes that the boundary cuts, or may cut. */
    std::size_t boundary_cells = 0;

    /** For the quadratic and linear methods with a tolerance: the share of their error tests that
     * passed.
     */
    std::optional<double> acceptance_ratio;

    /** Why a proof is missing or a tolerance is not met, and what to change. Otherwise empty. */
    std::string message;

    /** Makes this the report on both sets of rules. It keeps the first message, and has no ratio.
     */
    void
    merge(const Report &other);
  };
} // namespace isoquad

#endif
