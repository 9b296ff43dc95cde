#ifndef isoquad_dealii_mesh_cell_loop_h
#define isoquad_dealii_mesh_cell_loop_h

#include <deal.II/base/multithread_info.h>
#include <deal.II/base/thread_management.h>

#include "dealii/rules/generator_state.h"
#include "driver/progress_meter.h"
#include "driver/shared_blocks.h"

namespace isoquad::internal
{
  constexpr std::size_t cells_per_block = 32;

  /** Calls `work(state, i)` for each i below `n`, on deal.II's threads if the level set of `setup`
   * allows. Each further thread has a copy of the state. Errors do not depend on the threads. */
  template <std::size_t block_size = cells_per_block, int dim, typename State, typename Work>
  void
  for_each_on_threads(const CellSetup<dim> &setup,
                      const char *const phase,
                      const std::size_t n,
                      State &state,
                      const Work &work)
  {
    const LevelSetInput<dim> &source = setup.source;
    const bool may_share = source.is_safe_for_threads &&
                           (source.function == nullptr || setup.options.function_is_thread_safe ||
                            Access::shape_of(*source.function) != nullptr);
    const std::size_t n_blocks = (n + block_size - 1) / block_size,
                      n_threads = std::min<std::size_t>(
                        may_share ? dealii::MultithreadInfo::n_threads() : 1, n_blocks);
    SharedBlocks blocks(n_blocks);
    ProgressMeter meter(setup.options.progress, phase, n);
    const auto take_blocks = [&](State &own) {
      blocks.take([&](const std::size_t block) {
        for (std::size_t i = block * block_size; i < std::min(n, (block + 1) * block_size);
             ++i, meter.advance())
          work(own, i);
      });
    };
    std::deque<State> copies;
    dealii::Threads::TaskGroup<> tasks;
    for (std::size_t thread = 1; thread < n_threads; ++thread)
      tasks += dealii::Threads::new_task(std::function<void()>(
        [&take_blocks, &own = copies.emplace_back(state)] { take_blocks(own); }));
    take_blocks(state);
    tasks.join_all();
    blocks.rethrow();
  }

  /** Builds the rules of some cells, and calls `keep(generator, i)` for each. The report is on the
   * locally owned ones, without their counts. */
  template <int dim, typename Keep>
  Report
  generate_on(const std::vector<CellIterator<dim>> &cells,
              const dealii::Mapping<dim> *const mapping,
              GeneratorState<dim, dim> &engine,
              const Keep &keep)
  {
    std::vector<Report> reports(cells.size() / cells_per_block + 1);
    for_each_on_threads(engine.setup, "generating rules", cells.size(), engine,
                        [&](GeneratorState<dim, dim> &own, const std::size_t i) {
                          own.setup.on_cell(nullptr, cells[i], mapping, no_index);
                          own.run(false);
                          keep(own, i);
                          own.report.interior_cells = own.report.boundary_cells = 0;
                          if (cells[i]->is_locally_owned())
                            reports[i / cells_per_block].merge(own.report);
                        });
    Report merged;
    for (const Report &part : reports)
      merged.merge(part);
    return merged;
  }
} // namespace isoquad::internal

#endif
