#ifndef isoquad_dealii_pieces_rule_splitter_h
#define isoquad_dealii_pieces_rule_splitter_h

#include <isoquad/rule_cache.h>

#include "dealii/rules/generator_state.h"

namespace isoquad::internal
{
  /** For each piece, its part of an inside rule and the numbers of its surface points. A point lies
   * in `piece_at(point)`. There are at least `n_pieces`. */
  template <int dim, typename PieceAt>
  std::vector<std::pair<VolumeRule<dim>, std::vector<unsigned int>>>
  group_points(const dealii::Quadrature<dim> &inside,
               const dealii::Quadrature<dim> &surface,
               const std::size_t n_pieces,
               const PieceAt &piece_at)
  {
    std::vector<std::pair<VolumeRule<dim>, std::vector<unsigned int>>> parts(n_pieces);
    const auto part_at = [&](const dealii::Point<dim> &x) -> auto &
    {
      const std::size_t piece = piece_at(x);
      parts.resize(std::max(parts.size(), piece + 1));
      return parts[piece];
    };
    for (unsigned int q = 0; q < inside.size(); ++q)
      part_at(inside.point(q)).first.push_back(inside.point(q), inside.weight(q));
    for (unsigned int q = 0; q < surface.size(); ++q)
      part_at(surface.point(q)).second.push_back(q);
    return parts;
  }

  /** Shares out the inside and surface rules of a cell among its pieces. Rules are compressed only
   * after they are split. */
  template <int dim>
  class RuleSplitter
  {
  public:
    RuleSplitter(const LevelSetInput<dim> &source,
                 const dealii::Quadrature<1> &line,
                 const AdditionalQGeneratorData &options)
      : engine(dealii::hp::QCollection<1>(line), whole_rules(options))
      , compression_degree(options.compression_degree)
      , surface_compression_degree(options.surface_compression_degree)
    {
      engine.setup.source = source;
      engine.setup.mappings_last = true;
    }

    void
    generate(const CellIterator<dim> &cell, const dealii::Mapping<dim> *const mapping)
    {
      engine.setup.on_cell(nullptr, cell, mapping, no_index);
      engine.run(false);
      if (surface_compression_degree)
        engine.setup.map_to_real_space(cell, mapping);
    }

    /** The last rules, with each point in the place that `piece_at(point)` gives. There are at
     * least `n_pieces`. */
    template <typename PieceAt>
    std::vector<CellRules<dim>>
    split(const std::size_t n_pieces, const PieceAt &piece_at)
    {
      std::vector<CellRules<dim>> result;
      SurfaceRule<dim, dim> surface;
      for (auto &[inside, numbers] :
           group_points<dim>(engine.inside, engine.surface, n_pieces, piece_at))
        {
          std::vector<SurfacePoint> points(numbers.size());
          std::transform(
            numbers.begin(), numbers.end(), points.begin(),
            [this](const unsigned int q) { return engine.setup.core.rule.surface[q]; });
          inside.compress(compression_degree);
          if (surface_compression_degree)
            engine.setup.compress_surface(*surface_compression_degree, points);
          surface.write(0, points, engine.setup.frame);
          result.push_back({inside, dealii::Quadrature<dim>(), surface, surface.tags});
        }
      return result;
    }

    /** It throws for nothing unresolved. */
    GeneratorState<dim, dim> engine;

  private:
    static AdditionalQGeneratorData
    whole_rules(AdditionalQGeneratorData options)
    {
      check_options(options, dim);
      options.max_unresolved_share = infinity;
      options.compression_degree.reset();
      options.surface_compression_degree.reset();
      options.regions = {true, false, true};
      return options;
    }

    std::optional<unsigned int> compression_degree, surface_compression_degree;
  };
} // namespace isoquad::internal

#endif
