#include <isoquad/rule_cache.h>

#include "dealii/cells/function_watch.h"
#include "dealii/cells/held_mapping.h"
#include "dealii/mesh/mesh_watch.h"
#include "dealii/rules/generator_state.h"
#include "driver/meter.h"
#include "driver/shared_blocks.h"

#include <string_view>

#include <deal.II/base/multithread_info.h>
#include <deal.II/base/thread_management.h>

namespace isoquad
{
  namespace internal
  {
    /** The state of a RuleCache. */
    template <int dim>
    class StoredRules
    {
    public:
      StoredRules(const Source<dim> &source,
                  const dealii::Triangulation<dim> *const triangulation,
                  const dealii::Quadrature<1> &line,
                  const AdditionalQGeneratorData &options,
                  const dealii::Mapping<dim> *const mapping)
        : classifier(source, triangulation, mapping, options)
        , triangulation(triangulation)
        , mapping(mapping)
        , line(line)
        , engine(dealii::hp::QCollection<1>(line), options)
      {
        engine.setup.source = source;
        engine.setup.mappings_last = true;
      }

      bool
      refresh()
      {
        const dealii::Triangulation<dim> &mesh = engine.setup.source.mesh(triangulation);
        bool is_same = is_current(mesh);
        for (auto cell = mesh.begin_active();
             cell != mesh.end() && is_same && engine.setup.source.is_field(); ++cell)
          is_same = has_same_values(cell);
        if (is_same)
          return false;

        clear();
        mapping.renew_clone();
        classifier.reclassify();
        report = classifier.get_report();
        entries.resize(mesh.n_active_cells());
        std::map<std::tuple<bool, bool, unsigned int>, std::size_t> plain;
        std::vector<CellIterator<dim>> cut_cells;
        for (const auto &cell : mesh.active_cell_iterators())
          {
            Entry &entry = entries[cell->active_cell_index()];
            entry = {rules.size(), fingerprint(cell)};
            if (!cell->is_locally_owned())
              continue;
            const LocationToLevelSet location = classifier.location_to_level_set(cell);
            if (location == LocationToLevelSet::intersected)
              {
                cut_cells.push_back(cell);
                rules.emplace_back();
                continue;
              }
            const bool inside = location == LocationToLevelSet::inside;
            const unsigned int n_subcells =
              engine.setup.source.is_field() ? reader().n_subcells() : 1;
            entry.rules =
              plain.try_emplace({inside, is_simplex<dim>(cell), n_subcells}, rules.size())
                .first->second;
            if (entry.rules == rules.size())
              add_plain(cell, inside, n_subcells);
          }
        generate(cut_cells);
        if (const dealii::Function<dim> *const function = engine.setup.source.function)
          function_watch.start(*function);
        watch.start(mesh);
        return true;
      }

      void
      clear()
      {
        watch.stop();
        rules.clear();
        report = {};
      }

      const CellRules<dim> &
      rules_of(const CellIterator<dim> &cell) const
      {
        if (cell.state() != dealii::IteratorState::valid ||
            !is_current(cell->get_triangulation()) || !has_same_values(cell))
          throw InputError("The cached rules do not fit the mesh or the level set as they are now. "
                           "Call refresh() first, and again after either changes.");
        if (!cell->is_locally_owned())
          throw InputError("Only locally owned cells have cached rules.");
        return rules[entries[cell->active_cell_index()].rules];
      }

      std::size_t
      memory_consumption() const
      {
        std::size_t bytes = entries.size() * sizeof(Entry);
        for (const CellRules<dim> &own : rules)
          bytes += sizeof(own) +
                   (dim + 1) * sizeof(double) * (own.inside.size() + own.outside.size()) +
                   ((2 * dim + 1) * sizeof(double) + sizeof(Tag)) * own.surface.size();
        return bytes;
      }

      MeshClassifier<dim> classifier;
      Report report;

    private:
      struct Entry
      {
        std::size_t rules;
        /** A hash of the field's values on the cell. */
        std::size_t fingerprint;
      };

      static FieldReader<dim> &
      reader()
      {
        thread_local FieldReader<dim> own;
        return own;
      }

      std::size_t
      fingerprint(const CellIterator<dim> &cell) const
      {
        if (!engine.setup.source.is_field() || cell->is_artificial())
          return 0;
        const std::vector<double> &values = reader().read_values(engine.setup.source, cell);
        return std::hash<std::string_view>()(
          {reinterpret_cast<const char *>(values.data()), values.size() * sizeof(double)});
      }

      bool
      has_same_values(const CellIterator<dim> &cell) const
      {
        return entries[cell->active_cell_index()].fingerprint == fingerprint(cell);
      }

      bool
      is_current(const dealii::Triangulation<dim> &mesh) const
      {
        const dealii::Function<dim> *const function = engine.setup.source.function;
        return watch.is_current(&mesh) &&
               (function == nullptr || function_watch.is_current(*function));
      }

      bool
      may_use_threads() const
      {
        const CellSetup<dim> &setup = engine.setup;
        return setup.source.is_safe_for_threads &&
               (setup.source.function == nullptr || setup.options.function_is_thread_safe ||
                Access::shape_of(*setup.source.function) != nullptr);
      }

      /** Reports and errors are taken in the order of the cells, so they do not depend on the
       * threads. */
      void
      generate(const std::vector<CellIterator<dim>> &cells)
      {
        constexpr std::size_t block_size = 32;
        std::vector<Report> reports((cells.size() + block_size - 1) / block_size);
        const std::size_t n_threads = std::min<std::size_t>(
          may_use_threads() ? dealii::MultithreadInfo::n_threads() : 1, reports.size());
        SharedBlocks blocks(reports.size());
        Meter meter(engine.setup.options.progress, "generating rules", cells.size());
        const auto work = [&](GeneratorState<dim, dim> &own) {
          blocks.take([&](const std::size_t block) {
            for (std::size_t i = block * block_size;
                 i < std::min(cells.size(), (block + 1) * block_size); ++i)
              {
                own.setup.on_cell(nullptr, cells[i], mapping.get(), no_index);
                own.run(false);
                rules[entries[cells[i]->active_cell_index()].rules] = {
                  own.inside, own.outside, own.surface, own.surface.tags};
                own.report.interior_cells = own.report.boundary_cells = 0;
                reports[block].merge(own.report);
                meter.advance();
              }
          });
        };
        std::deque<GeneratorState<dim, dim>> copies;
        dealii::Threads::TaskGroup<> tasks;
        for (std::size_t thread = 1; thread < n_threads; ++thread)
          tasks += dealii::Threads::new_task(
            std::function<void()>([&work, &own = copies.emplace_back(engine)] { work(own); }));
        work(engine);
        tasks.join_all();
        blocks.rethrow();
        for (const Report &part : reports)
          report.merge(part);
      }

      void
      add_plain(const CellIterator<dim> &cell, const bool inside, const unsigned int n_subcells)
      {
        const Regions &regions = engine.setup.options.regions;
        const dealii::Quadrature<dim> none,
          full = (inside ? regions.inside : regions.outside)
                   ? full_rule<dim>(cell->reference_cell(),
                                    n_subcells > 1 ? dealii::QIterated<1>(line, n_subcells) : line)
                   : none;
        rules.push_back({inside ? full : none, inside ? none : full, {}, {}});
      }

      const dealii::Triangulation<dim> *triangulation;
      HeldMapping<dim> mapping;
      dealii::Quadrature<1> line;
      GeneratorState<dim, dim> engine;
      std::deque<CellRules<dim>> rules;
      std::vector<Entry> entries;
      MeshWatch watch;
      FunctionWatch<dim> function_watch;
    };
  } // namespace internal

  template <int dim>
  RuleCache<dim>::RuleCache(internal::Source<dim> source,
                            const dealii::Triangulation<dim> *const triangulation,
                            const dealii::Quadrature<1> &quadrature_1d,
                            const AdditionalData &additional_data,
                            const dealii::Mapping<dim> *const mapping)
    : stored(decltype(stored)::make(source, triangulation, quadrature_1d, additional_data, mapping))
  {
  }

  template <int dim>
  bool
  RuleCache<dim>::refresh()
  {
    return stored->refresh();
  }

  template <int dim>
  void
  RuleCache<dim>::clear()
  {
    stored->clear();
  }

  template <int dim>
  const CellRules<dim> &
  RuleCache<dim>::get_rules(
    const typename dealii::Triangulation<dim>::active_cell_iterator &cell) const
  {
    return stored->rules_of(cell);
  }

  template <int dim>
  const MeshClassifier<dim> &
  RuleCache<dim>::get_classifier() const
  {
    return stored->classifier;
  }

  template <int dim>
  const Report &
  RuleCache<dim>::get_report() const
  {
    return stored->report;
  }

  template <int dim>
  unsigned int
  RuleCache<dim>::cell_weight(const typename dealii::Triangulation<dim>::cell_iterator &cell) const
  {
    unsigned int weight = 0;
    for (unsigned int child = 0; child < cell->n_children(); ++child)
      weight += cell_weight(cell->child(child));
    if (cell->has_children())
      return weight;
    const CellRules<dim> &rules = stored->rules_of(cell);
    return rules.inside.size() + rules.outside.size() + rules.surface.size();
  }

  template <int dim>
  std::size_t
  RuleCache<dim>::memory_consumption() const
  {
    return stored->memory_consumption();
  }

  template class RuleCache<1>;
  template class RuleCache<2>;
  template class RuleCache<3>;
} // namespace isoquad
