#ifndef isoquad_dealii_mesh_ranks_h
#define isoquad_dealii_mesh_ranks_h

#include <deal.II/base/mpi.h>

#include <map>
#include <optional>

namespace isoquad::internal
{
  /** The ranks that share a mesh. For a serial one it makes no call to MPI, which may not be
   * initialized. */
  struct Ranks
  {
    unsigned int
    own() const;

    double
    max(double value) const;

    std::size_t
    sum(std::size_t value) const;

    /** The value of each rank, in order. */
    std::vector<std::size_t>
    gather(std::size_t value) const;

    using Messages = std::map<unsigned int, std::vector<std::size_t>>;

    /** Sends each list to its rank, and returns those that arrive. */
    Messages
    exchange(const Messages &messages) const;

    std::optional<MPI_Comm> communicator;
  };
} // namespace isoquad::internal

#endif
