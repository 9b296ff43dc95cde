#include "dealii/ranks/ranks.h"

#include <isoquad/parallel.h>

#include <boost/serialization/string.hpp>
#include <boost/serialization/utility.hpp>
#include <boost/serialization/vector.hpp>

namespace isoquad
{
  namespace internal
  {
    namespace MPI = dealii::Utilities::MPI;

    unsigned int
    Ranks::own() const
    {
      return communicator ? MPI::this_mpi_process(*communicator) : 0;
    }

    double
    Ranks::max(const double value) const
    {
      return communicator ? MPI::max(value, *communicator) : value;
    }

    std::size_t
    Ranks::sum(const std::size_t value) const
    {
      return communicator ? MPI::sum(value, *communicator) : value;
    }

    std::vector<std::size_t>
    Ranks::gather(const std::size_t value) const
    {
      return communicator ? MPI::all_gather(*communicator, value) : std::vector{value};
    }

    Ranks::Messages
    Ranks::exchange(const Messages &messages) const
    {
      return communicator ? MPI::some_to_some(*communicator, messages) : messages;
    }
  } // namespace internal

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
