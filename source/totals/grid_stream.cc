#include "totals/grid_stream.h"
#include "driver/progress_meter.h"
#include "driver/shared_blocks.h"

#include <future>
#include <numeric>

namespace isoquad::internal
{
  namespace
  {
    /** A cell of a scan or a pack can be much work, so a coarse grid of those has smaller blocks.
     */
    std::size_t
    cells_per_block(const RuleRequest &wanted, const Grid &grid)
    {
      return wanted.shape->has_many_features ? std::clamp<std::size_t>(grid.n_cells / 64, 1, 256)
                                             : 256;
    }

    /** The most results that wait to be added. */
    constexpr std::size_t blocks_per_wave = 1024;

    class Sum
    {
    public:
      void
      add(const GridIntegrals &part)
      {
        volume += part.totals.volume;
        surface += part.totals.surface;
        integral += part.totals.integral;
        Totals &totals = sum.totals;
        std::tie(totals.volume, totals.surface, totals.integral) =
          std::tuple(volume.value(), surface.value(), integral.value());
        totals.points += part.totals.points;
        totals.surface_points += part.totals.surface_points;
        for (const auto &[tag, area] : part.totals.tagged_surfaces)
          totals.tagged_surfaces[tag] += area;
        sum.findings.merge(part.findings);
      }

      GridIntegrals sum{};

    private:
      CompensatedSum volume, surface, integral;
    };

    /** Runs the blocks with these numbers, each with an even share of what is wanted. Calls
     * `take(number, result)` in order. */
    template <typename Take>
    void
    run_blocks(RuleRequest wanted,
               const Grid &grid,
               const unsigned int n_threads,
               const std::vector<std::size_t> &numbers,
               const Take &take)
    {
      const std::size_t n_blocks = numbers.size(), block_size = cells_per_block(wanted, grid);
      const double share = 1 / static_cast<double>(n_blocks);
      AdditionalQGeneratorData options = *wanted.options;
      options.max_boxes = std::max<std::size_t>(1, options.max_boxes / n_blocks);
      options.max_unresolved_share *= share;
      wanted.options = &options;
      wanted.tolerance *= share;
      wanted.surface_tolerance *= share;

      std::vector<GridIntegrals> results;
      ProgressMeter meter(options.progress, "integrating", n_blocks);
      for (std::size_t first = 0; first < n_blocks; first += blocks_per_wave)
        {
          results.resize(std::min(blocks_per_wave, n_blocks - first));
          SharedBlocks blocks(results.size());
          const auto work = [&] {
            GridQuadrature generator;
            blocks.take([&](const std::size_t i) {
              const std::size_t start = numbers[first + i] * block_size;
              generator.start(wanted);
              generator.add_cells(grid, start, std::min(start + block_size, grid.n_cells));
              generator.finish();
              results[i] = {add_up(generator), generator.findings};
              meter.advance();
            });
          };
          std::vector<std::future<void>> helpers;
          for (std::size_t thread = 1; thread < std::min<std::size_t>(n_threads, results.size());
               ++thread)
            helpers.push_back(std::async(std::launch::async, work));
          work();
          std::for_each(helpers.begin(), helpers.end(), std::mem_fn(&std::future<void>::get));
          blocks.rethrow();
          for (std::size_t i = 0; i < results.size(); ++i)
            take(numbers[first + i], results[i]);
        }
    }
  } // namespace

  GridIntegrals
  integrate_grid(const RuleRequest &wanted, const Grid &grid, const unsigned int n_threads)
  {
    // The cells that are done again keep this share of a tolerance that the others have used up.
    constexpr double least_share = 0.01;
    check_domain(wanted.shape->domains, grid.box, grid.dim);
    Sum done;
    std::vector<std::size_t> open(1 + (grid.n_cells - 1) / cells_per_block(wanted, grid));
    std::iota(open.begin(), open.end(), 0);
    // Each round at least doubles the share of a block, or is the last.
    for (RuleRequest rest = wanted; !open.empty();)
      {
        Sum waiting;
        std::vector<std::size_t> again;
        run_blocks(rest, grid, n_threads, open,
                   [&](const std::size_t block, const GridIntegrals &result) {
                     const bool needs_more = result.findings.limit > Limit::rounding ||
                                             result.findings.unresolved.has_value();
                     (needs_more ? waiting : done).add(result);
                     if (needs_more)
                       again.push_back(block);
                   });
        if (2 * again.size() > open.size())
          {
            done.add(waiting.sum);
            break;
          }
        open.swap(again);
        const Report &spent = done.sum.findings.report;
        rest.tolerance =
          std::max(wanted.tolerance - spent.error_estimate, least_share * wanted.tolerance);
        rest.surface_tolerance = std::max(wanted.surface_tolerance - spent.surface_error_estimate,
                                          least_share * wanted.surface_tolerance);
      }
    done.sum.findings.conclude(wanted);
    return done.sum;
  }
} // namespace isoquad::internal
