#include <isoquad/parallel.h>

#include <boost/serialization/string.hpp>
#include <boost/serialization/utility.hpp>
#include <boost/serialization/vector.hpp>

namespace isoquad
{
  Report
  merge_over_ranks(const Report &report, const MPI_Comm &communicator)
  {
    const std::vector<double> numbers = {report.certified ? 1. : 0.,
                                         report.unresolved_volume,
                                         report.error_estimate,
                                         report.surface_error_estimate,
                                         report.tolerance_met ? 1. : 0.,
                                         static_cast<double>(report.interior_cells),
                                         static_cast<double>(report.boundary_cells)};
    Report merged;
    for (const auto &[n, message] :
         dealii::Utilities::MPI::all_gather(communicator, std::pair(numbers, report.message)))
      merged.merge({n[0] != 0,
                    n[1],
                    n[2],
                    n[3],
                    n[4] != 0,
                    static_cast<std::size_t>(n[5]),
                    static_cast<std::size_t>(n[6]),
                    {},
                    message});
    return merged;
  }
} // namespace isoquad
