#ifndef isoquad_dealii_values_region_values_h
#define isoquad_dealii_values_region_values_h

#include <isoquad/fe_values.h>

#include "dealii/mesh/check_classes.h"
#include "dealii/rules/generator_state.h"

namespace isoquad::internal
{
  /** Places in the collections. */
  struct Choice
  {
    unsigned int element;
    unsigned int rule;
    unsigned int mapping;
  };

  /** What FEValues and FEInterfaceValues share: deal.II's `Values` for the inside and the outside
   * of a cell or a face. */
  template <int dim, int rule_dim, typename Values>
  class RegionValues
  {
  public:
    explicit RegionValues(const ValuesSetup<dim, rule_dim> &setup)
      : elements(setup.elements)
      , mappings(setup.mappings != nullptr ? *setup.mappings : dealii::hp::MappingCollection<dim>())
      , rules(setup.rules != nullptr ? *setup.rules : dealii::hp::QCollection<rule_dim>())
      , n_lines(setup.lines.size())
      , flags(setup.flags)
      , classifier(setup.classifier)
      , engine(setup.lines, setup.options)
    {
      engine.setup.source = setup.source;
      engine.setup.mappings_last = true;
      if (elements.size() == 0)
        throw InputError("The collection of elements is empty.");
      for (unsigned int i = 0; i < elements.size() && setup.mappings == nullptr; ++i)
        {
          mappings.push_back(linear_mapping<dim>(elements[i].reference_cell()));
          rules.push_back(full_rule<rule_dim>(elements[i].reference_cell(), setup.lines[0]));
        }
    }

    /** A copy has the same settings, and no cell. */
    RegionValues(const RegionValues &other)
      : elements(other.elements)
      , mappings(other.mappings)
      , rules(other.rules)
      , n_lines(other.n_lines)
      , flags(other.flags)
      , classifier(other.classifier)
      , engine(other.engine)
    {
    }

    RegionValues &
    operator=(const RegionValues &) = delete;

    /** The values on the inside (0) or the outside (1). */
    const std::optional<Values> &
    get(const unsigned int region) const
    {
      if (current[region] == nullptr)
        throw InputError("There are no values before reinit() has succeeded.");
      return *current[region];
    }

    const GeneratorState<rule_dim, dim> &
    results() const
    {
      return engine;
    }

  protected:
    Choice
    choose(const unsigned int fe_index,
           const unsigned int q_index,
           const unsigned int mapping_index)
    {
      current = {};
      const auto pick = [&](const char *const what, const unsigned int given,
                            const unsigned int size) {
        const unsigned int index = given != no_index ? given : (size > 1 ? fe_index : 0);
        check_index(what, index, size);
        return index;
      };
      const Choice choice = {
        pick("element", fe_index, elements.size()),
        pick("quadrature", rules.size() > 1 ? q_index : no_index, rules.size()),
        pick("mapping", mappings.size() > 1 ? mapping_index : no_index, mappings.size())};
      engine.select_line(
        pick("quadrature", n_lines > 1 || rules.size() == 1 ? q_index : no_index, n_lines));
      return choice;
    }

    /** Generates rules if the cell or the face is cut, and builds values on them with `make(slot,
     * rule, flags)`. */
    template <typename Make, typename Reinit>
    void
    fill(const LocationToLevelSet location,
         const CellIterator<dim> &cell,
         const unsigned int face,
         const std::array<unsigned int, 4> &key,
         const Choice &choice,
         const Make &make,
         const Reinit &reinit)
    {
      if (location == LocationToLevelSet::unassigned)
        throw InputError(
          "The cell is artificial; only locally owned cells and ghosts have values.");
      check_classes(classifier, engine.setup, cell, mappings[choice.mapping]);
      const bool is_cut = location == LocationToLevelSet::intersected;
      if (is_cut)
        {
          engine.setup.on_cell(nullptr, cell, &mappings[choice.mapping], face);
          engine.run(false);
        }
      else
        engine.clear();

      for (unsigned int region = 0; region < 2; ++region)
        {
          const bool is_full =
            region == 0 ? location == LocationToLevelSet::inside : is_outside(location);
          const dealii::Quadrature<rule_dim> &rule =
            is_full ? rules[choice.rule] : (region == 0 ? engine.inside : engine.outside);
          partial[region].reset();
          std::optional<Values> &slot = is_full ? full[region][key] : partial[region];
          if (!slot && rule.size() > 0)
            make(slot, rule, region == 0 ? flags.inside : flags.outside);
          if (slot)
            reinit(*slot);
          current[region] = &slot;
        }
    }

    const dealii::hp::FECollection<dim> elements;
    dealii::hp::MappingCollection<dim> mappings;
    dealii::hp::QCollection<rule_dim> rules;
    const unsigned int n_lines;
    const RegionUpdateFlags flags;
    const MeshClassifier<dim> &classifier;
    GeneratorState<rule_dim, dim> engine;
    /** Collections of one mapping, which must outlive the values that use them. */
    std::map<unsigned int, dealii::hp::MappingCollection<dim>> single_mappings;

  private:
    std::array<std::map<std::array<unsigned int, 4>, std::optional<Values>>, 2> full;
    std::array<std::optional<Values>, 2> partial;
    std::array<const std::optional<Values> *, 2> current{};
  };
} // namespace isoquad::internal

#endif
