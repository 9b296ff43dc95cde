#include "dealii/operators/local_constraints.h"

namespace isoquad::internal
{
  LocalConstraints::LocalConstraints(const dealii::AffineConstraints<double> &constraints,
                                     const RankLayout &layout)
  {
    for (const auto &line : constraints.get_lines())
      if (const LocalIndex unknown = layout.to_local(line.index); unknown != no_local_index)
        {
          places.resize(layout.n_local, no_local_index);
          places[unknown] = lines.size();
          lines.push_back({unknown, line.inhomogeneity, {}});
          for (const auto &[master, weight] : line.entries)
            lines.back().masters.emplace_back(layout.to_local(master), weight);
        }
  }

  void
  LocalConstraints::distribute(double *const values) const
  {
    for (const Line &line : lines)
      {
        double sum = 0;
        for (const auto &[master, weight] : line.masters)
          sum += weight * values[master];
        values[line.unknown] = sum;
      }
  }

  void
  LocalConstraints::condense(double *const values) const
  {
    for (const Line &line : lines)
      {
        const double value = std::exchange(values[line.unknown], 0);
        for (const auto &[master, weight] : line.masters)
          values[master] += weight * value;
      }
  }

  void
  LocalConstraints::add_masters(std::vector<LocalIndex> &unknowns) const
  {
    for (std::size_t i = 0, n = unknowns.size(); i < n; ++i)
      if (has(unknowns[i]))
        for (const auto &entry : line_of(unknowns[i]).masters)
          unknowns.push_back(entry.first);
    std::sort(unknowns.begin(), unknowns.end());
    unknowns.erase(std::unique(unknowns.begin(), unknowns.end()), unknowns.end());
  }

  std::vector<double>
  LocalConstraints::condense(const std::vector<LocalIndex> &unknowns,
                             const double *const matrix,
                             const std::vector<LocalIndex> &with_masters) const
  {
    struct Share
    {
      std::size_t from, to;
      double weight;
    };

    std::vector<Share> shares;
    const std::size_t n = unknowns.size(), m = with_masters.size();
    const auto place_of = [&](const LocalIndex unknown) -> std::size_t {
      return std::lower_bound(with_masters.begin(), with_masters.end(), unknown) -
             with_masters.begin();
    };
    for (std::size_t i = 0; i < n; ++i)
      if (!has(unknowns[i]))
        shares.push_back({i, place_of(unknowns[i]), 1});
      else
        for (const auto &[master, weight] : line_of(unknowns[i]).masters)
          shares.push_back({i, place_of(master), weight});
    std::vector<double> half(n * m), result(m * m);
    for (std::size_t i = 0; i < n; ++i)
      for (const auto &[from, to, weight] : shares)
        half[i * m + to] += weight * matrix[i * n + from];
    for (const auto &[from, to, weight] : shares)
      for (std::size_t j = 0; j < m; ++j)
        result[to * m + j] += weight * half[from * m + j];
    return result;
  }
} // namespace isoquad::internal
