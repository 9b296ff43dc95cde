#include "dealii/mesh/ranks.h"

#include <isoquad/exceptions.h>

#include <boost/serialization/string.hpp>
#include <boost/serialization/vector.hpp>

#include <numeric>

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

  void
  Ranks::sum_each(std::vector<double> &values) const
  {
    if (communicator && !values.empty())
      MPI::sum(std::vector(values), *communicator, values);
  }

  std::size_t
  Ranks::sum_before(const std::size_t value) const
  {
    const std::vector<std::size_t> all = gather(value);
    return std::accumulate(all.begin(), all.begin() + own(), std::size_t{0});
  }

  std::map<dealii::types::global_dof_index, unsigned int>
  Ranks::owners_of(std::vector<dealii::types::global_dof_index> foreign,
                   const dealii::IndexSet &owned) const
  {
    if (!communicator)
      return {};
    std::sort(foreign.begin(), foreign.end());
    foreign.erase(std::unique(foreign.begin(), foreign.end()), foreign.end());
    dealii::IndexSet wanted(owned.size());
    wanted.add_indices(foreign.begin(), foreign.end());
    wanted.compress();
    std::map<dealii::types::global_dof_index, unsigned int> owners;
    for (const unsigned int owner : MPI::compute_index_owner(owned, wanted, *communicator))
      owners.emplace_hint(owners.end(), foreign[owners.size()], owner);
    return owners;
  }

  std::vector<std::size_t>
  Ranks::gather(const std::size_t value) const
  {
    return communicator ? MPI::all_gather(*communicator, value) : std::vector{value};
  }

  std::vector<std::vector<std::size_t>>
  Ranks::gather_messages(const std::vector<std::size_t> &message) const
  {
    return communicator ? MPI::all_gather(*communicator, message)
                        : std::vector<std::vector<std::size_t>>{message};
  }

  void
  Ranks::together(const std::function<void()> &work) const
  {
    if (!communicator)
      return work();
    std::string message;
    try
      {
        work();
      }
    catch (const InputError &error)
      {
        message = error.what();
      }
    const unsigned int n = MPI::n_mpi_processes(*communicator),
                       first = MPI::min(message.empty() ? n : own(), *communicator);
    if (first < n)
      throw InputError(MPI::broadcast(*communicator, message, first));
  }

  Ranks::Messages
  Ranks::exchange(const Messages &messages) const
  {
    return communicator ? MPI::some_to_some(*communicator, messages) : messages;
  }

  void
  throw_ranks_differ(const dealii::CellId &id)
  {
    throw InputError("Two ranks see different level sets on cell " + id.to_string() +
                     ". Update the ghost values, and give all ranks the same function.");
  }
} // namespace isoquad::internal
