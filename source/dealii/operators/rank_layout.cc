#include "dealii/operators/rank_layout.h"

namespace isoquad::internal
{
  RankLayout::RankLayout(const Ranks &ranks,
                         const dealii::IndexSet &owned,
                         std::vector<DofIndex> given)
    : ranks(ranks)
    , owned(owned)
    , n_owned(owned.n_elements())
    , first_owned(n_owned > 0 ? *owned.begin() : 0)
    , ghosts(std::move(given))
  {
    using dealii::Utilities::MPI::Partitioner;
    ghosts.erase(std::remove_if(ghosts.begin(), ghosts.end(),
                                [this](const DofIndex dof) { return dof - first_owned < n_owned; }),
                 ghosts.end());
    std::sort(ghosts.begin(), ghosts.end());
    ghosts.erase(std::unique(ghosts.begin(), ghosts.end()), ghosts.end());
    ghosts.shrink_to_fit();
    n_local = n_owned + ghosts.size();
    if (!ranks.communicator || owned.size() == 0)
      {
        owned_only = with_ghosts = std::make_shared<Partitioner>(n_owned);
        return;
      }
    dealii::IndexSet wanted(owned.size());
    wanted.add_indices(ghosts.begin(), ghosts.end());
    owned_only = std::make_shared<Partitioner>(owned, *ranks.communicator);
    with_ghosts = std::make_shared<Partitioner>(owned, wanted, *ranks.communicator);

    LocalIndex next = n_owned;
    for (const auto &[rank, n] : with_ghosts->ghost_targets())
      for (unsigned int i = 0; i < n; ++i)
        own_ghosts[rank].push_back(next++);
    auto range = with_ghosts->import_indices().begin();
    for (const auto &[rank, n] : with_ghosts->import_targets())
      for (std::vector<LocalIndex> &list = others_ghosts[rank]; list.size() < n; ++range)
        for (LocalIndex i = range->first; i < range->second; ++i)
          list.push_back(i);
  }

  LocalIndex
  RankLayout::ghost_to_local(const DofIndex dof) const
  {
    const auto found = std::lower_bound(ghosts.begin(), ghosts.end(), dof);
    return found != ghosts.end() && *found == dof ? n_owned + (found - ghosts.begin())
                                                  : no_local_index;
  }

  void
  RankLayout::add_to_owners(std::vector<double> &values) const
  {
    tell_owners([&](Message &message, const LocalIndex i) { put_number(message, values[i]); },
                [&](MessageReader &reader, const LocalIndex i) { values[i] += reader.number(); });
    values.resize(n_owned);
  }

  void
  RankLayout::check_size(const std::size_t size) const
  {
    if (size != n_owned)
      throw InputError("The vector owns " + std::to_string(size) + " entries, but the Space owns " +
                       std::to_string(n_owned) + " unknowns. Call initialize_dof_vector().");
  }

  void
  RankLayout::check_pair(const dealii::ArrayView<double> &dst,
                         const dealii::ArrayView<const double> &src) const
  {
    check_size(dst.size());
    check_size(src.size());
    if (n_owned > 0 && dst.data() == src.data())
      throw InputError("A product cannot write to the vector that it reads.");
  }

  std::size_t
  RankLayout::n_neighbors() const
  {
    return own_ghosts.size() +
           std::count_if(others_ghosts.begin(), others_ghosts.end(),
                         [this](const auto &entry) { return own_ghosts.count(entry.first) == 0; });
  }

  const double *
  RankLayout::read(const double *const values) const
  {
    return own_ghosts.empty() && others_ghosts.empty() ? values : read_copy(values);
  }

  double *
  RankLayout::read_copy(const double *const values) const
  {
    if (input.get_partitioner() != with_ghosts)
      input.reinit(with_ghosts);
    std::copy_n(values, n_owned, input.begin());
    input.update_ghost_values();
    return input.begin();
  }

  double *
  RankLayout::start(double *const values, const bool is_apart) const
  {
    if (own_ghosts.empty() && others_ghosts.empty() && !is_apart)
      return values;
    if (output.get_partitioner() != with_ghosts)
      output.reinit(with_ghosts);
    output = 0;
    return output.begin();
  }

  void
  RankLayout::finish(const double *const started, double *const values) const
  {
    if (started == values)
      return;
    output.compress(dealii::VectorOperation::add);
    std::transform(started, started + n_owned, values, values, std::plus<>());
  }
} // namespace isoquad::internal
