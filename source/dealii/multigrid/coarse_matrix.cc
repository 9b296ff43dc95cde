#include "dealii/multigrid/coarse_matrix.h"

#include <deal.II/base/parallel.h>

#include <deal.II/lac/dynamic_sparsity_pattern.h>

#include <numeric>

namespace isoquad::internal
{
  namespace
  {
    /** Takes blocks of a fine matrix to the coarse unknowns. */
    class Projector
    {
    public:
      explicit Projector(const Prolongation &prolongation)
        : places(prolongation.coarse->n_local, no_local_index)
        , prolongation(prolongation)
      {
      }

      /** Finds `columns`, of which the first `n_rows` are the rows, and `values` if it has any. */
      void
      run(const RankMatrix::Block &block)
      {
        for (const LocalIndex column : columns)
          places[column] = no_local_index;
        columns.clear();
        shares.clear();
        std::size_t n_row_shares = 0;
        for (std::uint32_t i = 0; i < block.columns.size(); ++i)
          {
            prolongation.for_row(block.columns[i],
                                 [&](const LocalIndex column, const double weight) {
                                   if (places[column] == no_local_index)
                                     {
                                       places[column] = columns.size();
                                       columns.push_back(column);
                                     }
                                   shares.push_back({i, places[column], weight});
                                 });
            if (i < block.rows.size())
              std::tie(n_rows, n_row_shares) = std::pair(columns.size(), shares.size());
          }
        if (block.values == nullptr)
          return;

        const std::size_t n = block.columns.size();
        half.assign(n_rows * n, 0);
        for (std::size_t k = 0; k < n_row_shares; ++k)
          add_multiple(shares[k].weight, block.values + shares[k].from * n, n,
                       &half[shares[k].to * n]);
        values.assign(n_rows * columns.size(), 0);
        for (const auto &[from, to, weight] : shares)
          for (std::size_t row = 0; row < n_rows; ++row)
            values[row * columns.size() + to] += weight * half[row * n + from];
      }

      std::vector<LocalIndex> columns;
      std::size_t n_rows = 0;
      std::vector<double> values;
      /** The place of each coarse unknown among the columns. */
      std::vector<LocalIndex> places;

    private:
      struct Share
      {
        std::uint32_t from, to;
        double weight;
      };

      static void
      add_multiple(const double factor,
                   const double *__restrict from,
                   const std::size_t n,
                   double *__restrict to)
      {
        for (std::size_t i = 0; i < n; ++i)
          to[i] += factor * from[i];
      }

      const Prolongation &prolongation;
      std::vector<Share> shares;
      std::vector<double> half;
    };
  } // namespace

  CoarseMatrix::CoarseMatrix(const RankMatrix &fine, const Prolongation &prolongation)
    : unknowns(prolongation.coarse)
    , starts(1)
  {
    Projector projector(prolongation);
    {
      dealii::DynamicSparsityPattern pattern(unknowns->n_local);
      std::vector<DofIndex> sorted;
      fine.for_each_block(false, [&](const Block &block) {
        projector.run(block);
        sorted.assign(projector.columns.begin(), projector.columns.end());
        std::sort(sorted.begin(), sorted.end());
        for (std::size_t row = 0; row < projector.n_rows; ++row)
          pattern.add_entries(projector.columns[row], sorted.begin(), sorted.end(), true);
      });
      columns.reserve(pattern.n_nonzero_elements() + unknowns->n_local);
      for (LocalIndex row = 0; row < unknowns->n_local; ++row)
        {
          columns.push_back(row);
          for (DofIndex i = 0, n = pattern.row_length(row); i < n; ++i)
            if (const DofIndex column = pattern.column_number(row, i); column != row)
              columns.push_back(column);
          starts.push_back(columns.size());
        }
    }

    values.resize(columns.size());
    fine.for_each_block(true, [&](const Block &block) {
      projector.run(block);
      for (std::size_t i = 0; i < projector.n_rows; ++i)
        {
          const LocalIndex row = projector.columns[i];
          const double *const own = &projector.values[i * projector.columns.size()];
          for (std::size_t entry = starts[row]; entry < starts[row + 1]; ++entry)
            if (const LocalIndex place = projector.places[columns[entry]]; place != no_local_index)
              values[entry] += own[place];
        }
    });
    const std::vector<double> sums = diagonal();
    const double most = unknowns->ranks.max(
                   std::accumulate(sums.begin(), sums.end(), 0.,
                                   [](const double a, const double b) { return std::max(a, b); })),
                 largest = most > 0 ? most : 1;
    for (LocalIndex row = 0; row < sums.size(); ++row)
      values[starts[row]] += sums[row] == 0 ? largest : 0;
  }

  void
  CoarseMatrix::round()
  {
    for (const double value : values)
      unit = std::max(unit, std::abs(value));
    shares.resize(values.size());
    std::transform(values.begin(), values.end(), shares.begin(), [this](const double value) {
      return static_cast<float>(unit > 0 ? value / unit : 0);
    });
    values = std::vector<double>();
  }

  void
  CoarseMatrix::add_product(double *const dst, const double *const src) const
  {
    constexpr LocalIndex rows_per_task = 2048;
    const double *const in = unknowns->read(src);
    double *const out = unknowns->start(dst);
    dealii::parallel::apply_to_subranges(
      LocalIndex{0}, unknowns->n_local,
      [&](const LocalIndex first, const LocalIndex last) {
        for (LocalIndex row = first; row < last; ++row)
          {
            double sum = 0;
            for (std::size_t entry = starts[row]; entry < starts[row + 1]; ++entry)
              sum += shares[entry] * in[columns[entry]];
            out[row] += unit * sum;
          }
      },
      rows_per_task);
    unknowns->finish(out, dst);
  }

  void
  CoarseMatrix::for_each_block(const bool with_values, const BlockVisitor &visit) const
  {
    for (LocalIndex row = 0; row < unknowns->n_local; ++row)
      visit({{&columns[starts[row]], 1},
             {&columns[starts[row]], starts[row + 1] - starts[row]},
             with_values ? &values[starts[row]] : nullptr});
  }
} // namespace isoquad::internal
