#include <isoquad/combinations.h>
#include <isoquad/material_cache.h>

#include "dealii/level_sets/composition.h"
#include "dealii/mesh/cell_loop.h"
#include "dealii/mesh/check_classes.h"
#include "dealii/mesh/stored_rules.h"
#include "tree/shape_tree.h"

namespace isoquad
{
  namespace internal
  {
    /** The state of a MaterialCache. */
    template <int dim>
    class Materials
    {
    public:
      Materials(const dealii::Triangulation<dim> &mesh,
                const std::vector<LevelSet<dim>> &shapes,
                const dealii::Quadrature<1> &line,
                AdditionalQGeneratorData options,
                const dealii::Mapping<dim> *const mapping)
        : level_sets(level_sets_of(shapes))
        , engine(dealii::hp::QCollection<1>(line), shared_options(options))
        , surface_compression_degree(options.surface_compression_degree)
      {
        engine.setup.source = function_source<dim>(level_sets->back());
        engine.setup.mappings_last = true;
        // The shared rules decide what is unresolved.
        options.max_unresolved_share = infinity;
        options.regions = {true, false, true};
        for (std::size_t material = 0; material <= shapes.size(); ++material)
          {
            StoredRules<dim> &own = Access::stored(
              mapping != nullptr
                ? caches.emplace_back(*mapping, mesh, (*level_sets)[material], line, options)
                : caches.emplace_back(mesh, (*level_sets)[material], line, options));
            own.materials = &level_sets->back();
            own.label = static_cast<Label>(shapes.size() - material);
          }
      }

      bool
      refresh()
      {
        if (stored(0).is_fresh())
          return false;
        interfaces.clear();
        for (unsigned int material = 0; material < caches.size(); ++material)
          stored(material).classify();
        std::vector<CellIterator<dim>> cells;
        for (const auto &cell : stored(0).mesh().active_cell_iterators())
          if (!cell->is_artificial())
            cells.push_back(cell);
        std::vector<Contents> contents(cells.size());
        report = generate_on(cells, stored(0).mapping.get(), engine,
                             [&](GeneratorState<dim, dim> &own, const std::size_t i) {
                               contents[i] = read(own, cells[i]);
                             });
        for (unsigned int material = 0; material < caches.size(); ++material)
          hand_out(material, cells, contents);
        for (std::size_t i = 0; i < cells.size(); ++i)
          if (cells[i]->is_locally_owned())
            {
              ++(contents[i].filling ? report.interior_cells : report.boundary_cells);
              if (!contents[i].interfaces.empty())
                interfaces[cells[i]->active_cell_index()] = std::move(contents[i].interfaces);
            }
        return true;
      }

      StoredRules<dim> &
      stored(const unsigned int material) const
      {
        return Access::stored(caches[material]);
      }

      std::vector<RuleCache<dim>> caches;
      /** The interfaces, by the active index of their cell. */
      std::map<unsigned int, std::vector<Interface<dim>>> interfaces;
      Report report;

    private:
      struct Contents
      {
        /** The material that has the cell to itself, if there is one. The lists are empty then. */
        std::optional<unsigned int> filling;
        std::vector<std::pair<unsigned int, dealii::Quadrature<dim>>> volumes;
        std::vector<Interface<dim>> interfaces;
        bool has_one_piece = false;
      };

      /** One for each material, and last the one that holds them all. */
      static std::shared_ptr<const std::vector<LevelSet<dim>>>
      level_sets_of(const std::vector<LevelSet<dim>> &shapes)
      {
        if (shapes.empty())
          throw InputError("A MaterialCache needs at least one shape.");
        const LevelSet<dim> all = join_at_one_time(shapes, materials_tree);
        std::vector<LevelSet<dim>> result = {shapes[0]};
        LevelSet<dim> taken = shapes[0];
        for (std::size_t i = 1; i < shapes.size(); ++i)
          {
            result.push_back(subtract(shapes[i], taken));
            taken = unite(taken, shapes[i]);
          }
        result.insert(result.end(), {complement(taken), all});
        return std::make_shared<const std::vector<LevelSet<dim>>>(result);
      }

      static AdditionalQGeneratorData
      shared_options(AdditionalQGeneratorData options)
      {
        check_options(options, dim);
        if (options.tolerance || options.surface_tolerance || options.depth ||
            !options.singular_points.empty() || options.method != Method::high_order)
          throw InputError("A MaterialCache takes no tolerance, depth, singular points or other "
                           "method. Set its accuracy by the 1D rule.");
        options.surface_compression_degree.reset();
        options.regions = {};
        return options;
      }

      Contents
      read(GeneratorState<dim, dim> &own, const CellIterator<dim> &cell) const
      {
        const Rule &rule = own.setup.core.rule;
        const auto last = static_cast<unsigned int>(caches.size() - 1);
        std::vector<unsigned int> present;
        for (std::size_t label = 0; label < rule.materials.size(); ++label)
          if (!rule.materials[label].empty())
            present.push_back(last - label);
        if (present.size() == 1 && rule.surface.empty())
          return {present[0], {}, {}};

        Contents contents;
        contents.has_one_piece = own.setup.core.has_one_piece;
        for (const unsigned int material : present)
          {
            own.inside.write(0, rule.materials[last - material], own.setup.frame);
            own.inside.compress(own.setup.options.compression_degree);
            contents.volumes.emplace_back(material, own.inside);
          }
        std::map<std::pair<unsigned int, unsigned int>, std::vector<SurfacePoint>> surfaces;
        for (std::size_t q = 0; q < rule.surface.size(); ++q)
          surfaces[{last - rule.surface_labels[q][1], last - rule.surface_labels[q][0]}].push_back(
            rule.surface[q]);
        for (auto &[pair, points] : surfaces)
          {
            if (surface_compression_degree)
              {
                own.setup.map_to_real_space(cell, stored(0).mapping.get());
                own.setup.compress_surface(*surface_compression_degree, points);
              }
            own.surface.write(0, points, own.setup.frame);
            contents.interfaces.push_back({pair.first, pair.second, own.surface, own.surface.tags});
          }
        return contents;
      }

      static CellRules<dim>
      rules_of(const unsigned int material, Contents &contents)
      {
        CellRules<dim> rules;
        for (auto &[owner, volume] : contents.volumes)
          if (owner == material)
            rules.inside = std::move(volume);
        for (const Interface<dim> &interface : contents.interfaces)
          for (unsigned int q = 0; q < interface.tags.size() &&
                                   (interface.first == material || interface.second == material);
               ++q)
            {
              const ImmersedSurfaceQuadrature<dim> &rule = interface.quadrature;
              rules.surface.push_back(rule.point(q), rule.weight(q),
                                      (interface.first == material ? 1. : -1.) *
                                        rule.normal_vector(q));
              rules.surface_tags.push_back(interface.tags[q]);
            }
        return rules;
      }

      /** Fills the cache of a material, and brings its classes in line with its rules. */
      void
      hand_out(const unsigned int material,
               const std::vector<CellIterator<dim>> &cells,
               std::vector<Contents> &contents)
      {
        StoredRules<dim> &own = stored(material);
        own.report = report;
        std::vector<CellIterator<dim>> without_volume;
        for (std::size_t i = 0; i < cells.size(); ++i)
          {
            CellRules<dim> rules =
              contents[i].filling ? CellRules<dim>() : rules_of(material, contents[i]);
            const bool is_inside = contents[i].filling == material,
                       is_cut = rules.inside.size() + rules.surface.size() > 0;
            if (Locations<dim> &locations = locations_of(own.classifier, cells[i]);
                !is_cut || locations[0] != Location::cut)
              locations.fill(is_cut ? Location::cut
                                    : (is_inside ? Location::inside : Location::outside));
            if (is_cut && rules.inside.size() == 0)
              without_volume.push_back(cells[i]);
            if (!cells[i]->is_locally_owned())
              continue;
            is_cut ? own.store(cells[i], std::move(rules), contents[i].has_one_piece)
                   : own.store_plain(cells[i], is_inside);
            own.report.boundary_cells += is_cut ? 1 : 0;
            own.report.interior_cells += is_inside ? 1 : 0;
          }
        // Such a cell is tied to its neighbours through all faces.
        for (const CellIterator<dim> &cell : without_volume)
          for (const unsigned int face : cell->face_indices())
            for_each_neighbor<dim>(
              cell, face, [&](const CellIterator<dim> &neighbor, const unsigned int its_face) {
                if (!neighbor->is_artificial() &&
                    locations_of(own.classifier, neighbor)[0] != Location::outside)
                  locations_of(own.classifier, cell)[1 + face] =
                    locations_of(own.classifier, neighbor)[1 + its_face] = Location::cut;
              });
        own.finish();
      }

      /** The caches refer to them, and so do copies of those. */
      std::shared_ptr<const std::vector<LevelSet<dim>>> level_sets;
      GeneratorState<dim, dim> engine;
      std::optional<unsigned int> surface_compression_degree;
    };
  } // namespace internal

  template <int dim>
  MaterialCache<dim>::MaterialCache(const dealii::Triangulation<dim> &triangulation,
                                    const std::vector<LevelSet<dim>> &shapes,
                                    const dealii::Quadrature<1> &quadrature_1d,
                                    const AdditionalData &additional_data)
    : materials(
        decltype(materials)::make(triangulation, shapes, quadrature_1d, additional_data, nullptr))
  {
  }

  template <int dim>
  MaterialCache<dim>::MaterialCache(const dealii::Mapping<dim> &mapping,
                                    const dealii::Triangulation<dim> &triangulation,
                                    const std::vector<LevelSet<dim>> &shapes,
                                    const dealii::Quadrature<1> &quadrature_1d,
                                    const AdditionalData &additional_data)
    : materials(
        decltype(materials)::make(triangulation, shapes, quadrature_1d, additional_data, &mapping))
  {
  }

  template <int dim>
  bool
  MaterialCache<dim>::refresh()
  {
    return materials->refresh();
  }

  template <int dim>
  void
  MaterialCache<dim>::clear()
  {
    for (RuleCache<dim> &cache : materials->caches)
      cache.clear();
  }

  template <int dim>
  unsigned int
  MaterialCache<dim>::n_materials() const
  {
    return materials->caches.size();
  }

  template <int dim>
  const RuleCache<dim> &
  MaterialCache<dim>::get_cache(const unsigned int material) const
  {
    internal::check_index("material", material, n_materials());
    return materials->caches[material];
  }

  template <int dim>
  const std::vector<Interface<dim>> &
  MaterialCache<dim>::get_interfaces(
    const typename dealii::Triangulation<dim>::active_cell_iterator &cell) const
  {
    static const std::vector<Interface<dim>> none;
    // This throws if the rules are stale.
    materials->caches[0].get_rules(cell);
    const auto found = materials->interfaces.find(cell->active_cell_index());
    return found != materials->interfaces.end() ? found->second : none;
  }

  template <int dim>
  const Report &
  MaterialCache<dim>::get_report() const
  {
    return materials->report;
  }

  template class MaterialCache<1>;
  template class MaterialCache<2>;
  template class MaterialCache<3>;
} // namespace isoquad
