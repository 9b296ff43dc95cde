// The connected parts of a space's domain, over all ranks.
#include "dealii/pieces/mesh_extent.h"
#include "dealii/pieces/published_topology.h"
#include "dealii/pieces/rank_classes.h"
#include "dealii/space/face_cutter.h"

#include <numeric>

namespace isoquad::internal
{
  namespace
  {
    /** Adds a piece's volume, place and tags to its class. */
    template <int dim>
    void
    measure_piece(const SpaceData<dim> &space,
                  const PieceIndex index,
                  MapFitter<dim> &fitter,
                  NodeClass &own)
    {
      const SpacePiece<dim> &piece = space.pieces[index];
      const dealii::Mapping<dim> *const mapping = space.caches[0]->mapping.get();
      const std::vector<double> &weights = piece.inside.get_weights();
      std::optional<Box> box = cartesian_box<dim>(piece.cell, mapping);
      if (box)
        own.data.volume +=
          measure(*box, first_axes(dim)) * std::accumulate(weights.begin(), weights.end(), 0.);
      else
        {
          PolynomialMap map;
          fitter.fit(piece.cell, mapping, {}, true, map);
          box = empty_box;
          for (const unsigned int v : piece.cell->vertex_indices())
            box = hull(*box, box_at(to_vector(piece.cell->vertex(v))));
          box = map.degree() > 1 ? map.enclose(unit_box(dim), nullptr) : box;
          for (unsigned int q = 0; q < weights.size(); ++q)
            own.data.volume +=
              weights[q] * std::abs(determinant(map.at(to_vector(piece.inside.point(q))).second));
        }
      own.kinds = NodeClass::inside;
      own.data.box = hull(own.data.box, *box);
      own.data.tags.insert(piece.surface_tags.begin(), piece.surface_tags.end());
      own.key = std::min(
        own.key, key_of<dim>(piece.cell, index - space.ranges[piece.cell->active_cell_index()][0]));
    }

    /** The report of the first cache, with what any rank has against a proof. */
    template <int dim>
    Report
    merged_report(const SpaceData<dim> &space, const std::vector<RankClasses> &all)
    {
      Report report = space.caches[0]->report;
      for (const RankClasses &rank : all)
        if (!rank.caveat.empty())
          {
            report.certified = false;
            report.message = rank.caveat;
            break;
          }
      return report;
    }
  } // namespace

  template <int dim>
  void
  find_components(SpaceData<dim> &space)
  {
    std::vector<Link> links;
    for (const auto &[first, second, period] : space.joints)
      if (second < space.n_owned && period == 0)
        links.emplace_back(first, second);
    for (const auto &[first, second] : space.contacts)
      links.emplace_back(first, second);
    std::vector<std::size_t> classes = number_classes(space.n_owned, links);

    RankClasses found;
    found.classes.resize(classes.empty() ? 0
                                         : 1 + *std::max_element(classes.begin(), classes.end()));
    MapFitter<dim> fitter;
    for (PieceIndex piece = 0; piece < space.n_owned; ++piece)
      measure_piece(space, piece, fitter, found.classes[classes[piece]]);
    const MeshExtent<dim> extent(space.mesh);
    for (const auto &[piece, face] : space.ends)
      {
        ComponentData &data = found.classes[classes[piece]].data;
        data.boundary_ids.insert(space.pieces[piece].cell->face(face)->boundary_id());
        data.faces |= extent.outer_face_of(space.pieces[piece].cell, face);
      }
    if (space.taggers.on_ends)
      space.ranks.together([&] {
        FaceCutter<dim>(space, &space.caches[0]->line,
                        [&](const SpaceFace<dim> &face, const dealii::Tensor<1, dim> &) {
                          found.classes[classes[space.index_of(*face.piece)]].data.tags.insert(
                            face.tags.begin(), face.tags.end());
                        })
          .cut_faces(false, true);
      });

    const std::size_t first_class = space.ranks.sum_before(found.classes.size());
    for (std::size_t &number : classes)
      number += first_class;
    classes.resize(space.pieces.size());
    space.tell_ghosts(
      [&](Message &message, const PieceIndex piece) { message.push_back(classes[piece]); },
      [&](MessageReader &reader, const PieceIndex ghost) { classes[ghost] = reader.word(); });
    std::set<std::array<std::size_t, 3>> crossings;
    for (const auto &[first, second, period] : space.joints)
      if (second >= space.n_owned || period != 0)
        crossings.insert({classes[first], classes[second], period});
    for (const auto &[first, second, period] : crossings)
      if (period == 0)
        found.links.emplace_back(first, second);
      else
        {
          const Vector shift = to_vector(dealii::Point<dim>(space.periods[period]));
          const unsigned int axis = main_axis(shift);
          found.periodic |= 1U << axis;
          found.periodic_links.push_back(shift[axis] < 0 ? PeriodicLink{first, second, axis}
                                                         : PeriodicLink{second, first, axis});
        }

    const Report &of_rules = space.caches[0]->report;
    found.caveat = of_rules.certified ? space.caveat : of_rules.message;
    const std::vector<RankClasses> all = gather_classes(space.ranks, found);
    std::vector<unsigned int> of_class;
    space.components = published<dim>(join_ranks(all, dim, of_class)).components;
    for (std::size_t piece = 0; piece < classes.size(); ++piece)
      space.pieces[piece].component = of_class[classes[piece]];
    space.report = merged_report(space, all);
  }

  template void
  find_components(SpaceData<1> &);
  template void
  find_components(SpaceData<2> &);
  template void
  find_components(SpaceData<3> &);
} // namespace isoquad::internal
