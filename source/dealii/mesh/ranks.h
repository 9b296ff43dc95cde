#ifndef isoquad_dealii_mesh_ranks_h
#define isoquad_dealii_mesh_ranks_h

#include <deal.II/base/index_set.h>
#include <deal.II/base/mpi.h>

#include <deal.II/grid/cell_id.h>

#include <functional>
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

    /** Replaces each by its sum over the ranks. */
    void
    sum_each(std::vector<double> &values) const;

    /** The sum over the ranks before this one. */
    std::size_t
    sum_before(std::size_t value) const;

    /** The rank that owns each of some unknowns, none of which this one does. They may repeat. */
    std::map<dealii::types::global_dof_index, unsigned int>
    owners_of(std::vector<dealii::types::global_dof_index> foreign,
              const dealii::IndexSet &owned) const;

    /** The value of each rank, in order. */
    std::vector<std::size_t>
    gather(std::size_t value) const;

    std::vector<std::vector<std::size_t>>
    gather_messages(const std::vector<std::size_t> &message) const;

    /** Does some work that has no messages. If that throws an InputError on any rank, all do. */
    void
    together(const std::function<void()> &work) const;

    using Messages = std::map<unsigned int, std::vector<std::size_t>>;

    /** Sends each list to its rank, and returns those that arrive. */
    Messages
    exchange(const Messages &messages) const;

    std::optional<MPI_Comm> communicator;
  };

  [[noreturn]] void
  throw_ranks_differ(const dealii::CellId &id);
} // namespace isoquad::internal

#endif
