#ifndef isoquad_dealii_mesh_stored_rules_h
#define isoquad_dealii_mesh_stored_rules_h

#include <isoquad/rule_cache.h>

#include "dealii/cells/function_watch.h"
#include "dealii/cells/held_mapping.h"
#include "dealii/mesh/mesh_watch.h"
#include "dealii/rules/generator_state.h"

namespace isoquad::internal
{
  /** The state of a RuleCache. */
  template <int dim>
  class StoredRules
  {
  public:
    StoredRules(const LevelSetInput<dim> &source,
                const dealii::Quadrature<1> &line,
                const AdditionalQGeneratorData &options,
                const dealii::Mapping<dim> *mapping);

    bool
    refresh();

    void
    clear();

    /** The steps of refresh(), for a caller with rules of its own: this, then store() or
     * store_plain() for each locally owned cell, then finish(). */
    void
    classify();

    void
    store(const CellIterator<dim> &cell, CellRules<dim> own, bool has_one_piece);

    void
    store_plain(const CellIterator<dim> &cell, bool inside);

    void
    finish();

    const CellRules<dim> &
    rules_of(const CellIterator<dim> &cell) const;

    /** The rules of a cell, for a caller who has checked that they are fresh. */
    const CellRules<dim> &
    unchecked_rules_of(const CellIterator<dim> &cell) const
    {
      return rules[entries[cell->active_cell_index()].rules];
    }

    /** Whether the proof of a cut cell's rules has shown that its inside is connected. */
    bool
    has_one_piece(const CellIterator<dim> &cell) const
    {
      return entries[cell->active_cell_index()].has_one_piece;
    }

    /** Whether refresh() would do nothing, as far as that can be told in constant time. */
    bool
    seems_fresh() const
    {
      return watch.seems_current(mesh()) && has_same_function();
    }

    /** Whether refresh() would do nothing. */
    bool
    is_fresh() const;

    /** Throws an InputError unless that holds, and the DoFHandler, if given, has unknowns on the
     * same mesh. */
    void
    check_fresh(const dealii::DoFHandler<dim> *dof_handler = nullptr) const;

    const dealii::Triangulation<dim> &
    mesh() const
    {
      return engine.setup.source.mesh();
    }

    std::size_t
    memory_consumption() const;

    MeshClassifier<dim> classifier;
    Report report;
    HeldMapping<dim> mapping;
    GeneratorState<dim, dim> engine;
    /** For a material: the level set of all of them, and its label in that. */
    const dealii::Function<dim> *materials = nullptr;
    Label label = 0;
    dealii::Quadrature<1> line;
    std::vector<typename dealii::Triangulation<dim>::active_cell_iterator> changed_cells;
    std::size_t n_kept = 0;
    /** Counts the calls of finish(). */
    std::uint64_t generation = 0;

  private:
    struct Entry
    {
      /** A hash of the field's values on the cell. */
      std::size_t fingerprint;
      unsigned int rules;
      /** The location at the last finish(). */
      LocationToLevelSet location = LocationToLevelSet::unassigned;
      bool has_one_piece = false;
    };

    std::size_t
    fingerprint(const CellIterator<dim> &cell) const;

    bool
    has_same_function() const;

    /** Whether the level set is known to be as it was on a cell, by the state before classify(). */
    bool
    is_unchanged(const CellIterator<dim> &cell,
                 const std::vector<Entry> &before,
                 MapFitter<dim> &fitter,
                 Workspace &workspace) const;

    /** The reports of those cut cells that have something to tell, by the places of their rules. */
    std::map<std::size_t, Report> reports;
    std::deque<CellRules<dim>> rules;
    /** The places of the rules of uncut cells, by side, kind of cell and number of subcells. */
    std::map<std::tuple<bool, bool, unsigned int>, std::size_t> plain;
    std::vector<Entry> entries;
    MeshWatch watch;
    FunctionWatch<dim> function_watch;
  };
} // namespace isoquad::internal

#endif
