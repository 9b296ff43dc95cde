#ifndef isoquad_dealii_operators_rank_layout_h
#define isoquad_dealii_operators_rank_layout_h

#include <deal.II/lac/la_parallel_vector.h>

#include "dealii/space/space_data.h"
#include "tensor/term_kernel.h"

namespace isoquad::internal
{
  using DistributedVector = dealii::LinearAlgebra::distributed::Vector<double>;

  constexpr LocalIndex no_local_index = std::numeric_limits<LocalIndex>::max();

  /** The *local* unknowns of a rank: those that it owns, and then its ghosts. All calls that pass
   * values between them are collective. */
  class RankLayout
  {
  public:
    /** The ghosts may repeat, and owned ones among them are left out. */
    RankLayout(const Ranks &ranks, const dealii::IndexSet &owned, std::vector<DofIndex> ghosts);

    /** It is `no_local_index` for one that is not local. */
    LocalIndex
    to_local(const DofIndex dof) const
    {
      return dof - first_owned < n_owned ? dof - first_owned : ghost_to_local(dof);
    }

    DofIndex
    to_global(const LocalIndex i) const
    {
      return i < n_owned ? first_owned + i : ghosts[i - n_owned];
    }

    /** Gives a vector the owned unknowns, and no ghosts. */
    void
    initialize(DistributedVector &vector) const
    {
      vector.reinit(owned_only);
    }

    /** The local values for some owned ones. They hold until the next call. */
    const double *
    read(const double *owned) const;

    /** The same, as a copy that may be changed. */
    double *
    read_copy(const double *owned) const;

    /** Where to add local values, which finish() then adds to the owned ones. With `is_apart` they
     * start as zero, and may be changed in any way. */
    double *
    start(double *owned, bool is_apart = false) const;

    void
    finish(const double *started, double *owned) const;

    /** Calls `write(message, i)` for each ghost, and at its owner `read(reader, i)`. */
    template <typename Write, typename Read>
    void
    tell_owners(const Write &write, const Read &read) const
    {
      pass(own_ghosts, others_ghosts, write, read);
    }

    /** The other way. */
    template <typename Write, typename Read>
    void
    tell_ghosts(const Write &write, const Read &read) const
    {
      pass(others_ghosts, own_ghosts, write, read);
    }

    /** Both in turn. All ranks then agree, if `read` takes the least or the greatest. */
    template <typename Write, typename Read>
    void
    agree(const Write &write, const Read &read) const
    {
      tell_owners(write, read);
      tell_ghosts(write, read);
    }

    /** Adds the values of the ghosts to those at their owners, and keeps only the owned ones. */
    void
    add_to_owners(std::vector<double> &values) const;

    /** Throws an InputError unless it is the number of owned unknowns. */
    void
    check_size(std::size_t size) const;

    /** Does that for the two vectors of a product, which must differ. */
    void
    check_pair(const dealii::ArrayView<double> &dst,
               const dealii::ArrayView<const double> &src) const;

    /** The number of ranks that it shares unknowns with. */
    std::size_t
    n_neighbors() const;

    const Ranks ranks;
    const dealii::IndexSet owned;
    const LocalIndex n_owned;
    LocalIndex n_local;

  private:
    using Lists = std::map<unsigned int, std::vector<LocalIndex>>;

    LocalIndex
    ghost_to_local(DofIndex dof) const;

    template <typename Write, typename Read>
    void
    pass(const Lists &from, const Lists &to, const Write &write, const Read &read) const
    {
      Ranks::Messages messages;
      for (const auto &[rank, list] : from)
        for (const LocalIndex i : list)
          write(messages[rank], i);
      Ranks::Messages arrived = ranks.exchange(messages);
      for (const auto &[rank, list] : to)
        {
          MessageReader reader(arrived[rank]);
          for (const LocalIndex i : list)
            read(reader, i);
        }
    }

    const DofIndex first_owned;
    std::vector<DofIndex> ghosts;
    /** For each other rank: the ghosts here that it owns, and the unknowns here that it has as
     * ghosts. */
    Lists own_ghosts, others_ghosts;
    std::shared_ptr<const dealii::Utilities::MPI::Partitioner> owned_only, with_ghosts;
    mutable DistributedVector input, output;
  };
} // namespace isoquad::internal

#endif
