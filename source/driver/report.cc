#include <isoquad/report.h>

namespace isoquad
{
  void
  Report::merge(const Report &other)
  {
    certified = certified && other.certified;
    unresolved_volume += other.unresolved_volume;
    error_estimate += other.error_estimate;
    surface_error_estimate += other.surface_error_estimate;
    tolerance_met = tolerance_met && other.tolerance_met;
    interior_cells += other.interior_cells;
    boundary_cells += other.boundary_cells;
    acceptance_ratio.reset();
    if (message.empty())
      message = other.message;
  }
} // namespace isoquad
