#include <isoquad/mesh_classifier.h>

#include "dealii/cells/cell_setup.h"
#include "dealii/cells/function_watch.h"
#include "dealii/cells/held_mapping.h"
#include "dealii/mesh/aligned_faces.h"
#include "dealii/mesh/check_classes.h"
#include "dealii/mesh/mesh_watch.h"
#include "driver/progress_meter.h"

#include <deal.II/fe/mapping_q_cache.h>

namespace isoquad
{
  namespace internal
  {
    /** The state of a MeshClassifier. */
    template <int dim>
    class Classes
    {
    public:
      using Entry = Locations<dim>;

      Classes(LevelSetInput<dim> source,
              const dealii::Mapping<dim> *const mapping,
              const ProofOptions &options)
        : mapping(mapping)
        , setup(AdditionalQGeneratorData(options))
      {
        setup.source = std::move(source);
        setup.mappings_last = true;
      }

      void
      reclassify()
      {
        const dealii::Triangulation<dim> &mesh = setup.source.mesh();
        watch.stop();
        mapping.renew_clone();
        if (setup.source.function != nullptr)
          function_watch.start(*setup.source.function);
        report = {};
        entries.assign(mesh.n_active_cells(), {});
        aligned.clear();
        ProgressMeter meter(setup.options.progress, "classifying", mesh.n_active_cells());
        for (const auto &cell : mesh.active_cell_iterators())
          {
            meter.advance();
            if (cell->is_artificial())
              continue;
            Entry &entry = entries[cell->active_cell_index()];
            if (!setup.source.is_field() || !setup.field.locate(setup.source, cell, entry))
              classify(cell, entry);
            if (entry[0] != Location::outside && cell->is_locally_owned())
              ++(entry[0] == Location::inside ? report.interior_cells : report.boundary_cells);
          }
        watch.start(mesh);
      }

      Entry &
      entry_of(const CellIterator<dim> &cell)
      {
        if (cell.state() != dealii::IteratorState::valid ||
            !watch.seems_current(cell->get_triangulation()))
          throw InputError("The cell is not classified. Call reclassify() first, and again after "
                           "the mesh changes.");
        if (!cell->is_active())
          throw InputError("Only the faces of active cells are classified.");
        return entries[cell->active_cell_index()];
      }

      /** `other` serves as scratch memory. Classes that came from another level set than its own
       * are not judged. */
      void
      check_current(CellSetup<dim> &other,
                    const CellIterator<dim> &cell,
                    const dealii::Mapping<dim> &its_mapping)
      {
        // Two copies of one mapping agree far better than this share of a cell.
        constexpr double same_share = 1e-10;
        // A collection holds a clone, which does not notice that the original was set up again.
        const auto is_cache = [](const dealii::Mapping<dim> *const any) {
          return dynamic_cast<const dealii::MappingQCache<dim> *>(any) != nullptr;
        };
        const auto image = [&](const dealii::Mapping<dim> &any) {
          return any.transform_unit_to_real_cell(cell,
                                                 to_point<dim>(sample_point(unit_box(dim), 0)));
        };
        if (is_cache(mapping.get()) && is_cache(&its_mapping) &&
            image(*mapping.get()).distance(image(its_mapping)) >
              same_share * cell->diameter() + 1e-14 * image(its_mapping).norm())
          throw InputError("The MappingQCache in the collection differs from the classifier's. "
                           "After initialize(), build the collection and this object again.");

        const LevelSetInput<dim> &own = setup.source;
        bool is_stale = false;
        if (own.vector != nullptr && own.vector == other.source.vector &&
            own.dof_handler == other.source.dof_handler)
          {
            Entry now{};
            is_stale = other.field.locate(own, cell, now) && now != entry_of(cell);
          }
        else if (own.function != nullptr && own.function == other.source.function &&
                 !function_watch.is_current(*own.function))
          {
            is_stale = function_watch.watched_shape() != nullptr;
            if (!is_stale && !own.is_field())
              {
                other.on_cell(nullptr, cell, mapping.get(), no_index);
                is_stale = other.core.locate(other.problem) != entry_of(cell)[0];
              }
          }
        if (is_stale)
          throw InputError("The level set has changed since the cells were classified. Call "
                           "reclassify() after each change of its time or its values.");
      }

      Report report;
      /** The faces that lie in the boundary, by their index, where deal.II has a class for them. */
      std::set<int> aligned;

    private:
      void
      mark_aligned(const CellIterator<dim> &cell)
      {
        const unsigned int faces = aligned_faces<dim>(setup, cell, mapping.get());
        for (const unsigned int face : cell->face_indices())
          if (has(faces, face))
            {
              aligned.insert(cell->face(face)->index());
              for_each_neighbor<dim>(
                cell, face, [&](const CellIterator<dim> &neighbor, const unsigned int its_face) {
                  if (neighbor->level() > cell->level())
                    aligned.insert(neighbor->face(its_face)->index());
                });
            }
      }

      /** What a cut cell of the same size has found for a common face. A field may jump there. */
      std::optional<Location>
      from_neighbor(const CellIterator<dim> &cell, const unsigned int face) const
      {
        if (dim == 1 || setup.source.is_field() || cell->at_boundary(face) ||
            !cell->neighbor(face)->is_active() || cell->neighbor_is_coarser(face) ||
            cell->face(face)->has_children())
          return {};
        const Entry &other = entries[cell->neighbor(face)->active_cell_index()];
        return other[0] == Location::cut ? other[1 + cell->neighbor_of_neighbor(face)]
                                         : std::nullopt;
      }

      void
      classify(const CellIterator<dim> &cell, Entry &entry)
      {
        CellQuadrature &core = setup.core;
        setup.on_cell(nullptr, cell, mapping.get(), no_index);
        const Location location = core.locate(setup.problem);
        setup.check_resolved();
        if (!core.report.certified && cell->is_locally_owned())
          {
            setup.frame.convert(core.report);
            core.report.interior_cells = core.report.boundary_cells = 0;
            report.merge(core.report);
          }
        entry.fill(location);
        if (location != Location::cut)
          return;
        for (const unsigned int face : cell->face_indices())
          {
            if (const std::optional<Location> known = from_neighbor(cell, face))
              {
                entry[1 + face] = known;
                continue;
              }
            setup.on_face(cell, mapping.get(), face);
            const Location of_face = core.locate(setup.problem);
            // What a face leaves unresolved is for its own rules to report.
            entry[1 + face] = core.too_much_unresolved() ? Location::cut : of_face;
          }
        if (aligned_face != LocationToLevelSet::outside)
          mark_aligned(cell);
      }

      HeldMapping<dim> mapping;
      CellSetup<dim> setup;
      std::vector<Entry> entries;
      MeshWatch watch;
      FunctionWatch<dim> function_watch;
    };

    template <int dim>
    void
    check_classes(const MeshClassifier<dim> &classifier,
                  CellSetup<dim> &setup,
                  const CellIterator<dim> &cell,
                  const dealii::Mapping<dim> &mapping)
    {
      Access::classes(classifier).check_current(setup, cell, mapping);
    }

    template <int dim>
    Locations<dim> &
    locations_of(const MeshClassifier<dim> &classifier, const CellIterator<dim> &cell)
    {
      return Access::classes(classifier).entry_of(cell);
    }

    template Locations<1> &
    locations_of(const MeshClassifier<1> &, const CellIterator<1> &);
    template Locations<2> &
    locations_of(const MeshClassifier<2> &, const CellIterator<2> &);
    template Locations<3> &
    locations_of(const MeshClassifier<3> &, const CellIterator<3> &);
    template void
    check_classes(const MeshClassifier<1> &,
                  CellSetup<1> &,
                  const CellIterator<1> &,
                  const dealii::Mapping<1> &);
    template void
    check_classes(const MeshClassifier<2> &,
                  CellSetup<2> &,
                  const CellIterator<2> &,
                  const dealii::Mapping<2> &);
    template void
    check_classes(const MeshClassifier<3> &,
                  CellSetup<3> &,
                  const CellIterator<3> &,
                  const dealii::Mapping<3> &);

    namespace
    {
      LocationToLevelSet
      published(const std::optional<Location> location)
      {
        constexpr std::array names = {LocationToLevelSet::inside, LocationToLevelSet::outside,
                                      LocationToLevelSet::intersected};
        return location ? names[static_cast<unsigned int>(*location)]
                        : LocationToLevelSet::unassigned;
      }
    } // namespace
  }   // namespace internal

  template <int dim>
  MeshClassifier<dim>::MeshClassifier(internal::LevelSetInput<dim> source,
                                      const dealii::Mapping<dim> *const mapping,
                                      const AdditionalData &additional_data)
    : classes(decltype(classes)::make(std::move(source), mapping, additional_data))
  {
  }

  template <int dim>
  MeshClassifier<dim>::MeshClassifier(const dealii::Triangulation<dim> &triangulation,
                                      const dealii::Function<dim> &level_set,
                                      const AdditionalData &additional_data)
    : MeshClassifier(internal::function_source(level_set, &triangulation), nullptr, additional_data)
  {
  }

  template <int dim>
  MeshClassifier<dim>::MeshClassifier(const dealii::Mapping<dim> &mapping,
                                      const dealii::Triangulation<dim> &triangulation,
                                      const dealii::Function<dim> &level_set,
                                      const AdditionalData &additional_data)
    : MeshClassifier(
        internal::function_source(level_set, &triangulation), &mapping, additional_data)
  {
  }

  template <int dim>
  MeshClassifier<dim>::MeshClassifier(const dealii::Triangulation<dim> &triangulation,
                                      const dealii::Function<dim> &level_set,
                                      const dealii::FiniteElement<dim> &element)
    : MeshClassifier(
        internal::LevelSetInput<dim>{
          &level_set, element.clone(), nullptr, {}, nullptr, true, &triangulation},
        nullptr,
        AdditionalData())
  {
  }

  template <int dim>
  void
  MeshClassifier<dim>::reclassify()
  {
    classes->reclassify();
  }

  template <int dim>
  LocationToLevelSet
  MeshClassifier<dim>::location_to_level_set(
    const typename dealii::Triangulation<dim>::cell_iterator &cell) const
  {
    if (cell.state() != dealii::IteratorState::valid || cell->is_active())
      return internal::published(classes->entry_of(cell)[0]);
    LocationToLevelSet location = location_to_level_set(cell->child(0));
    for (unsigned int child = 1;
         child < cell->n_children() && location != LocationToLevelSet::unassigned; ++child)
      if (const LocationToLevelSet next = location_to_level_set(cell->child(child));
          next != location)
        location = next == LocationToLevelSet::unassigned ? next : LocationToLevelSet::intersected;
    return location;
  }

  template <int dim>
  LocationToLevelSet
  MeshClassifier<dim>::location_to_level_set(
    const typename dealii::Triangulation<dim>::cell_iterator &cell,
    const unsigned int face_index) const
  {
    const auto &entry = classes->entry_of(cell);
    internal::check_index("face", face_index, cell->n_faces());
    if (entry[1 + face_index] == internal::Location::outside && !classes->aligned.empty() &&
        classes->aligned.count(cell->face(face_index)->index()) > 0)
      return internal::aligned_face;
    return internal::published(entry[1 + face_index]);
  }

  template <int dim>
  const Report &
  MeshClassifier<dim>::get_report() const
  {
    return classes->report;
  }

  template class MeshClassifier<1>;
  template class MeshClassifier<2>;
  template class MeshClassifier<3>;
} // namespace isoquad
