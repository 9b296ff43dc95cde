#include "dealii/mesh/ranks.h"

#include <boost/serialization/vector.hpp>

namespace isoquad::internal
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
} // namespace isoquad::internal
