// The tags that BoundaryTags give.
#include "dealii/space/space_data.h"

namespace isoquad::internal
{
  template <int dim>
  void
  retag(const SpaceData<dim> &space,
        const typename BoundaryTags<dim>::Tagger &tagger,
        const CellIterator<dim> &cell,
        const ImmersedSurfaceQuadrature<dim> &rule,
        std::vector<dealii::types::boundary_id> &tags)
  {
    if (!tagger || tags.empty())
      return;
    PolynomialMap map;
    MapFitter<dim>().fit(cell, space.caches[0]->mapping.get(), {}, true, map);
    for (unsigned int q = 0; q < rule.size(); ++q)
      {
        const auto [x, jacobian] = map.at(to_vector(rule.point(q)));
        const Vector normal = normalized(cofactors(jacobian) * to_vector(rule.normal_vector(q)));
        tags[q] = tagger({to_point<dim>(x), to_point<dim>(normal), tags[q]});
      }
  }

  template <int dim>
  void
  tag_pieces(SpaceData<dim> &space)
  {
    if (!space.taggers.on_surface)
      return;
    std::vector<SpacePiece<dim>> tagged;
    tagged.reserve(space.pieces.size());
    space.ranks.together([&] {
      for (const SpacePiece<dim> &piece : space.pieces)
        if (piece.surface_tags.empty())
          tagged.push_back(piece);
        else
          {
            auto &tags = space.own_tags.emplace_back(piece.surface_tags);
            retag(space, space.taggers.on_surface, piece.cell, piece.surface, tags);
            tagged.push_back({piece.cell, piece.inside, piece.surface, tags, piece.dof_indices,
                              piece.component, piece.material, piece.thickness});
          }
    });
    space.pieces = std::move(tagged);
  }

#define ISOQUAD_INSTANTIATE(dim)                                                                   \
  template void tag_pieces(SpaceData<dim> &);                                                      \
  template void retag(const SpaceData<dim> &, const BoundaryTags<dim>::Tagger &,                   \
                      const CellIterator<dim> &, const ImmersedSurfaceQuadrature<dim> &,           \
                      std::vector<dealii::types::boundary_id> &);
  ISOQUAD_INSTANTIATE(1)
  ISOQUAD_INSTANTIATE(2)
  ISOQUAD_INSTANTIATE(3)
#undef ISOQUAD_INSTANTIATE
} // namespace isoquad::internal
