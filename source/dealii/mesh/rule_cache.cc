#include "dealii/mesh/cell_loop.h"
#include "dealii/mesh/stored_rules.h"

#include <string_view>

namespace isoquad
{
  namespace internal
  {
    namespace
    {
      template <int dim>
      FieldReader<dim> &
      thread_reader()
      {
        thread_local FieldReader<dim> own;
        return own;
      }

      [[noreturn]] void
      throw_stale_rules()
      {
        throw InputError("The cached rules do not fit the mesh or the level set as they are now. "
                         "Call refresh() first, and again after either changes.");
      }
    } // namespace

    template <int dim>
    StoredRules<dim>::StoredRules(const LevelSetInput<dim> &source,
                                  const dealii::Quadrature<1> &line,
                                  const AdditionalQGeneratorData &options,
                                  const dealii::Mapping<dim> *const mapping)
      : classifier(source, mapping, options)
      , mapping(mapping)
      , engine(dealii::hp::QCollection<1>(line), options)
      , line(line)

    {
      engine.setup.source = source;
      engine.setup.mappings_last = true;
    }

    template <int dim>
    std::size_t
    StoredRules<dim>::fingerprint(const CellIterator<dim> &cell) const
    {
      if (!engine.setup.source.is_field() || cell->is_artificial())
        return 0;
      const std::vector<double> &values =
        thread_reader<dim>().read_values(engine.setup.source, cell);
      return std::hash<std::string_view>()(
        {reinterpret_cast<const char *>(values.data()), values.size() * sizeof(double)});
    }

    template <int dim>
    bool
    StoredRules<dim>::has_same_function() const
    {
      const dealii::Function<dim> *const function = engine.setup.source.function;
      return function == nullptr || function_watch.is_current(*function);
    }

    template <int dim>
    bool
    StoredRules<dim>::is_fresh() const
    {
      bool is_same = watch.is_current(mesh()) && has_same_function();
      for (auto cell = mesh().begin_active();
           cell != mesh().end() && is_same && engine.setup.source.is_field(); ++cell)
        is_same = entries[cell->active_cell_index()].fingerprint == fingerprint(cell);
      return is_same;
    }

    template <int dim>
    void
    StoredRules<dim>::check_fresh(const dealii::DoFHandler<dim> *const dof_handler) const
    {
      if (!is_fresh())
        throw_stale_rules();
      if (dof_handler != nullptr && !dof_handler->has_active_dofs())
        throw InputError("The DoFHandler has no degrees of freedom. Call distribute_dofs() first.");
      if (dof_handler != nullptr && &dof_handler->get_triangulation() != &mesh())
        throw InputError("The DoFHandler belongs to another triangulation than the RuleCache.");
    }

    template <int dim>
    void
    StoredRules<dim>::clear()
    {
      watch.stop();
      rules.clear();
      plain.clear();
      reports.clear();
      changed_cells.clear();
      n_kept = 0;
      report = {};
    }

    template <int dim>
    void
    StoredRules<dim>::classify()
    {
      if (!watch.is_current(mesh()))
        entries.clear();
      clear();
      mapping.renew_clone();
      classifier.reclassify();
      report = classifier.get_report();
      entries.resize(mesh().n_active_cells());
      for (const auto &cell : mesh().active_cell_iterators())
        entries[cell->active_cell_index()].fingerprint = fingerprint(cell);
    }

    template <int dim>
    void
    StoredRules<dim>::store(const CellIterator<dim> &cell,
                            CellRules<dim> own,
                            const bool has_one_piece)
    {
      entries[cell->active_cell_index()].has_one_piece = has_one_piece;
      entries[cell->active_cell_index()].rules = rules.size();
      rules.push_back(std::move(own));
    }

    template <int dim>
    void
    StoredRules<dim>::store_plain(const CellIterator<dim> &cell, const bool inside)
    {
      unsigned int n_subcells = 1;
      if (const LevelSetInput<dim> &source = engine.setup.source; source.is_field())
        {
          thread_reader<dim>().read_values(source, cell);
          n_subcells = thread_reader<dim>().n_subcells();
        }
      const auto [place, is_new] =
        plain.try_emplace({inside, is_simplex<dim>(cell), n_subcells}, rules.size());
      entries[cell->active_cell_index()].rules = place->second;
      if (!is_new)
        return;
      const Regions &regions = engine.setup.options.regions;
      const dealii::Quadrature<dim> none,
        full = (inside ? regions.inside : regions.outside)
                 ? full_rule<dim>(cell->reference_cell(),
                                  n_subcells > 1 ? dealii::QIterated<1>(line, n_subcells) : line)
                 : none;
      rules.push_back({inside ? full : none, inside ? none : full, {}, {}});
    }

    template <int dim>
    void
    StoredRules<dim>::finish()
    {
      for (const auto &cell : mesh().active_cell_iterators())
        if (const LocationToLevelSet now = classifier.location_to_level_set(cell);
            std::exchange(entries[cell->active_cell_index()].location, now) != now)
          changed_cells.push_back(cell);
      if (const dealii::Function<dim> *const function = engine.setup.source.function)
        function_watch.start(*function);
      watch.start(mesh());
      ++generation;
    }

    template <int dim>
    bool
    StoredRules<dim>::is_unchanged(const CellIterator<dim> &cell,
                                   const std::vector<Entry> &before,
                                   MapFitter<dim> &fitter,
                                   Workspace &workspace) const
    {
      // A surface this near to a cell may own a face of it, so it must be unchanged too.
      constexpr double room = 0x1p-20;
      if (before.empty() ||
          before[cell->active_cell_index()].location != LocationToLevelSet::intersected)
        return false;
      if (const dealii::Function<dim> *const function = engine.setup.source.function)
        {
          const Shape *const old = function_watch.watched_shape(), *const now =
                                                                     Access::shape_of(*function);
          if (old == nullptr || now == nullptr || old->caveat != now->caveat)
            return false;
          PolynomialMap map;
          fitter.fit(cell, mapping.get(), {}, true, map);
          const Box image = map.enclose(unit_box(dim), nullptr);
          workspace.restart();
          return regions_agree(
            old->region[0], now->region[0],
            padded(image, room * longest_side(image) + 0x1p-40 * magnitude(image), dim), workspace);
        }
      // A field that is zero on a face is settled there with a look at the neighbors.
      bool is_same = true;
      const auto compare = [&](const CellIterator<dim> &any, unsigned int) {
        is_same = is_same && before[any->active_cell_index()].fingerprint ==
                               entries[any->active_cell_index()].fingerprint;
      };
      compare(cell, 0);
      for (unsigned int face = 0; face < cell->n_faces() && is_same; ++face)
        for_each_neighbor<dim>(cell, face, compare);
      return is_same;
    }

    template <int dim>
    bool
    StoredRules<dim>::refresh()
    {
      if (is_fresh())
        {
          changed_cells.clear();
          return false;
        }
      const std::vector<Entry> before =
        watch.is_current(mesh()) && follows_mesh_alone<dim>(mapping.get()) ? entries
                                                                           : std::vector<Entry>();
      std::deque<CellRules<dim>> old_rules = std::move(rules);
      const std::map<std::size_t, Report> old_reports = std::move(reports);
      classify();

      // The old rules go before the new ones come, which keeps the memory down.
      std::vector<CellIterator<dim>> new_cells;
      MapFitter<dim> fitter;
      Workspace workspace;
      for (const auto &cell : mesh().active_cell_iterators())
        if (const LocationToLevelSet location = classifier.location_to_level_set(cell);
            cell->is_locally_owned() && location == LocationToLevelSet::intersected)
          {
            store(cell, CellRules<dim>(),
                  !before.empty() && before[cell->active_cell_index()].has_one_piece);
            if (!is_unchanged(cell, before, fitter, workspace))
              new_cells.emplace_back(cell);
            else
              {
                const std::size_t place = before[cell->active_cell_index()].rules;
                rules.back() = std::move(old_rules[place]);
                ++n_kept;
                if (const auto old = old_reports.find(place); old != old_reports.end())
                  reports[rules.size() - 1] = old->second;
              }
          }
        else if (cell->is_locally_owned())
          store_plain(cell, location == LocationToLevelSet::inside);
      old_rules.clear();

      std::mutex mutex;
      generate_on(new_cells, mapping.get(), engine,
                  [&](const GeneratorState<dim, dim> &own, const std::size_t i) {
                    Entry &entry = entries[new_cells[i]->active_cell_index()];
                    entry.has_one_piece = own.setup.core.has_one_piece;
                    const std::size_t place = entry.rules;
                    rules[place] = {own.inside, own.outside, own.surface, own.surface.tags};
                    if (own.report.certified && own.report.error_estimate == 0 &&
                        own.report.surface_error_estimate == 0 && own.report.message.empty())
                      return;
                    const std::lock_guard lock(mutex);
                    Report &kept = reports[place] = own.report;
                    kept.interior_cells = kept.boundary_cells = 0;
                  });
      for (const auto &entry : reports)
        report.merge(entry.second);
      finish();
      return true;
    }

    template <int dim>
    const CellRules<dim> &
    StoredRules<dim>::rules_of(const CellIterator<dim> &cell) const
    {
      if (cell.state() != dealii::IteratorState::valid ||
          !watch.seems_current(cell->get_triangulation()) || !has_same_function() ||
          entries[cell->active_cell_index()].fingerprint != fingerprint(cell))
        throw_stale_rules();
      if (!cell->is_locally_owned())
        throw InputError("Only locally owned cells have cached rules.");
      return unchecked_rules_of(cell);
    }

    template <int dim>
    std::size_t
    StoredRules<dim>::memory_consumption() const
    {
      std::size_t bytes = entries.size() * sizeof(Entry) + reports.size() * sizeof(Report);
      for (const CellRules<dim> &own : rules)
        bytes += sizeof(own) +
                 (dim + 1) * sizeof(double) * (own.inside.size() + own.outside.size()) +
                 ((2 * dim + 1) * sizeof(double) + sizeof(Tag)) * own.surface.size();
      return bytes;
    }

    template class StoredRules<1>;
    template class StoredRules<2>;
    template class StoredRules<3>;
  } // namespace internal

  template <int dim>
  RuleCache<dim>::RuleCache(const internal::LevelSetInput<dim> &source,
                            const dealii::Mapping<dim> *const mapping,
                            const dealii::Quadrature<1> &quadrature_1d,
                            const AdditionalData &additional_data)
    : stored(decltype(stored)::make(source, quadrature_1d, additional_data, mapping))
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
  const std::vector<typename dealii::Triangulation<dim>::active_cell_iterator> &
  RuleCache<dim>::get_changed_cells() const
  {
    stored->check_fresh();
    return stored->changed_cells;
  }

  template <int dim>
  std::size_t
  RuleCache<dim>::n_kept_cells() const
  {
    return stored->n_kept;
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
