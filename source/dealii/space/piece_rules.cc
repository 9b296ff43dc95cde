#include "dealii/space/piece_rules.h"

namespace isoquad::internal
{
  template <int dim>
  PieceRules<dim>::PieceRules(const SpaceData<dim> &space,
                              const std::optional<dealii::Quadrature<1>> &line)
    : space(space)
    , line(line)
    , finder(space)
  {
    space.check_current();
    if (!line)
      return;
    if (space.materials != nullptr)
      throw InputError("The pieces of a MaterialCache have only the rules of that cache.");
    const CellSetup<dim> &setup = space.caches[0]->engine.setup;
    AdditionalQGeneratorData options = setup.options;
    options.compression_degree.reset();
    options.surface_compression_degree.reset();
    splitter.emplace(setup.source, *line, options);
    whole.inside = full_rule<dim>(space.element->reference_cell(), *line);
  }

  template <int dim>
  const SpacePiece<dim> &
  PieceRules<dim>::operator()(const PieceIndex index)
  {
    const SpacePiece<dim> &own = space.pieces[index];
    if (!line)
      return own;
    const bool is_cut = space.is_cut(own);
    if (const auto [begin, end] = space.pieces_of(own.cell, 0); is_cut && begin != first)
      {
        first = begin;
        const std::size_t n = end - begin;
        splitter->generate(own.cell, space.caches[0]->mapping.get());
        // A point that is near no piece goes behind them.
        rules = splitter->split(n, [&](const dealii::Point<dim> &x) {
          return std::min<std::size_t>(finder.piece_at(own.cell, 0, x) - first, n);
        });
        for (CellRules<dim> &part : rules)
          retag(space, space.taggers.on_surface, own.cell, part.surface, part.surface_tags);
      }
    const CellRules<dim> &its = is_cut ? rules[index - first] : whole;
    return piece.emplace(SpacePiece<dim>{own.cell, its.inside, its.surface, its.surface_tags,
                                         own.dof_indices, own.component, own.material,
                                         own.thickness});
  }

  template class PieceRules<1>;
  template class PieceRules<2>;
  template class PieceRules<3>;
} // namespace isoquad::internal
