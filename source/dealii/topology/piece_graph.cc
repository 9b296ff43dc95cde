#include "dealii/topology/piece_graph.h"
#include "dealii/mesh/message.h"
#include "dealii/pieces/rank_classes.h"
#include "topology/periodic.h"

#include <deal.II/dofs/dof_accessor.h>

namespace isoquad::internal
{
  template <int dim>
  std::size_t
  PieceGraph<dim>::end_of_nodes(const CellIterator<dim> &cell) const
  {
    return nodes[cell->active_cell_index()].itself() + 1 +
           (cell->at_boundary() ? cell->n_faces() : 0);
  }

  template <int dim>
  void
  PieceGraph<dim>::add_nodes(const CellIterator<dim> &cell, const Shifts &shifts)
  {
    own.build(cell, shifts);
    const Nodes &added = nodes[cell->active_cell_index()] = {kinds.size(), own.tree.n_pieces(true),
                                                             own.tree.n_pieces(false)};
    kinds.insert(kinds.end(), added.n_inside, NodeClass::inside);
    kinds.insert(kinds.end(), added.n_outside, NodeClass::outside);
    kinds.push_back(NodeClass::mesh);
    kinds.resize(end_of_nodes(cell), 0);
    for (const unsigned int face : cell->face_indices())
      if (cell->at_boundary(face))
        {
          const std::size_t node = added.itself() + 1 + face;
          kinds[node] = NodeClass::exterior;
          for_each_vertex_on<dim - 1>(cell->face(face), [&](const unsigned int v) {
            exteriors[v] = std::min(exteriors[v], node);
            links.emplace_back(exteriors[v], node);
          });
        }
  }

  template <int dim>
  Survey
  PieceGraph<dim>::survey(const unsigned int vertices, const bool is_end)
  {
    const Box part = own.stratum(vertices);
    const bool inside = own.tree.n_pieces(true) > 0;
    return own.tree.is_uncut() ? Survey{{{center(part), inside}}, inside ? 1 : 0}
                               : (is_end ? own.tree.survey_end(part) : own.tree.survey(part));
  }

  template <int dim>
  void
  PieceGraph<dim>::cross_face(const CellIterator<dim> &cell,
                              const CellIterator<dim> &neighbor,
                              const Survey &face,
                              const Shifts &shifts)
  {
    const Nodes &here = nodes[cell->active_cell_index()],
                &there = nodes[neighbor->active_cell_index()];
    links.emplace_back(here.itself(), there.itself());
    if (std::max(there.n_inside, there.n_outside) > 1)
      other.build(neighbor, shifts);
    for (const auto &[x, inside] : face.witnesses)
      if (const std::size_t n = inside ? there.n_inside : there.n_outside,
          piece = own.tree.piece_at(x, inside);
          n > 0 && piece != PieceTree::no_piece)
        {
          const Link link = {
            here.first + piece,
            there.first +
              (n > 1 ? other.tree.piece_at(other.from_real_space(own.to_real_space(x)), inside)
                     : (inside ? 0 : there.n_inside))};
          if (link != links.back())
            links.push_back(link);
        }
  }

  template <int dim>
  void
  PieceGraph<dim>::cross_periodic_face(const CellIterator<dim> &cell,
                                       const unsigned int face,
                                       const PeriodicFace<dim> &pair,
                                       Shifts &shifts)
  {
    other.build(pair.neighbor, shifts);
    const auto across = [&](const Vector &x) {
      return other.from_real_space(own.to_real_space(x) + pair.period);
    };
    for (const Link &link : join_faces(
           {own.tree, own.stratum(vertices_of<dim>(cell, cell->face(face)))},
           {other.tree,
            other.stratum(vertices_of<dim>(pair.neighbor, pair.neighbor->face(pair.its_face)))},
           across, shifts))
      {
        const std::size_t here = nodes[cell->active_cell_index()].first + link.first,
                          there = nodes[pair.neighbor->active_cell_index()].first + link.second;
        found.periodic_links.push_back(pair.period[pair.axis] < 0
                                         ? PeriodicLink{here, there, pair.axis}
                                         : PeriodicLink{there, here, pair.axis});
      }
    if (!other.tree.unresolved.empty())
      own.tree.unresolved.push_back(own.stratum(vertices_of<dim>(cell, cell->face(face))));
    if (own.tree.shifts_rigid_part())
      found.caveat = flush_rigid_caveat;
  }

  template <int dim>
  void
  PieceGraph<dim>::reach_boundary(const CellIterator<dim> &cell,
                                  const unsigned int face,
                                  const Survey &survey,
                                  const bool is_periodic)
  {
    const Nodes &here = nodes[cell->active_cell_index()];
    for (const auto &[x, inside] : survey.witnesses)
      if (const std::size_t piece = own.tree.piece_at(x, inside); piece != PieceTree::no_piece)
        {
          if (inside)
            reached.emplace_back(here.first + piece, cell->face(face)->boundary_id(),
                                 extent.outer_face_of(cell, face));
          else
            (is_periodic ? found.cut_links : links)
              .emplace_back(here.first + piece, here.itself() + 1 + face);
        }
  }

  /** Many unresolved boxes become one. */
  template <int dim>
  void
  PieceGraph<dim>::append_unproved(const CellIterator<dim> &cell, std::vector<UnprovedBox> &list)
  {
    const std::vector<Box> &boxes = own.tree.unresolved;
    for (std::size_t i = 0; i < boxes.size(); ++i)
      if (i > 0 && boxes.size() > 4)
        list.back().second = hull(list.back().second, own.widened_in_cell(boxes[i]));
      else
        list.emplace_back(cell, own.widened_in_cell(boxes[i]));
  }

  template <int dim>
  void
  PieceGraph<dim>::add_links(const CellIterator<dim> &cell, Shifts &shifts)
  {
    own.build(cell, shifts);
    found.euler_characteristic += own.tree.euler_characteristic;
    for (const unsigned int face : cell->face_indices())
      {
        const std::optional<CellIterator<dim>> beyond =
          cell->at_boundary(face) ? std::nullopt : neighbor_to_cross_to<dim>(cell, face);
        if (!beyond && !cell->at_boundary(face))
          continue;
        const Survey on_face = survey(vertices_of<dim>(cell, cell->face(face)), !beyond);
        if (beyond)
          {
            found.euler_characteristic -= on_face.euler_characteristic;
            cross_face(cell, *beyond, on_face, shifts);
            continue;
          }
        const auto pair = PeriodicFace<dim>::of(cell, face, periodic_axes(options, dim));
        reach_boundary(cell, face, on_face, pair.has_value());
        found.periodic |= pair ? 1U << pair->axis : 0;
        if (pair && pair->is_crossed)
          cross_periodic_face(cell, face, *pair, shifts);
      }
    strata.for_each_small_stratum(cell, [&](const unsigned int vertices, const int sign) {
      found.euler_characteristic += sign * survey(vertices).euler_characteristic;
    });

    found.may_pinch = found.may_pinch || own.tree.may_pinch;
    if (found.caveat.empty())
      found.caveat = own.tree.caveat();
    append_unproved(cell, unproved);
  }

  template <int dim>
  void
  PieceGraph<dim>::build(Shifts &shifts)
  {
    constexpr std::size_t most_listed = 1000;
    nodes.assign(mesh.n_active_cells(), {});
    exteriors.assign(mesh.n_vertices(), PieceTree::no_piece);
    kinds.clear();
    links.clear();
    reached.clear();
    unproved.clear();
    found = {};
    ProgressMeter meter(options.progress, "proving the topology",
                        2 * std::size_t{mesh.n_active_cells()});
    for (auto cell = mesh.begin_active(); cell != mesh.end(); ++cell, meter.advance())
      if (!cell->is_artificial())
        add_nodes(cell, shifts);
    for (auto cell = mesh.begin_active(); cell != mesh.end(); ++cell, meter.advance())
      if (cell->is_locally_owned())
        add_links(cell, shifts);

    // The nodes of interior faces stand for nothing, and go with their cell.
    for (std::size_t node = 0, last_cell = 0; node < kinds.size(); ++node)
      if (kinds[node] == 0 || kinds[node] == NodeClass::mesh)
        links.emplace_back(node, last_cell = kinds[node] == 0 ? last_cell : node);
    class_of = number_classes(kinds.size(), links);
    found.classes.resize(kinds.empty() ? 0
                                       : 1 + *std::max_element(class_of.begin(), class_of.end()));
    for (std::size_t node = 0; node < kinds.size(); ++node)
      found.classes[class_of[node]].kinds |= kinds[node];
    for (const auto &[node, id, outer] : reached)
      {
        found.classes[class_of[node]].data.boundary_ids.insert(id);
        found.classes[class_of[node]].data.faces |= outer;
      }
    for (const auto &cell : mesh.active_cell_iterators())
      for (unsigned int piece = 0; piece < nodes[cell->active_cell_index()].n_inside; ++piece)
        {
          NodeClass::Key &key =
            found.classes[class_of[nodes[cell->active_cell_index()].first + piece]].key;
          key = std::min(key, key_of<dim>(cell, piece));
        }
    for (std::size_t i = 0; i < std::min(unproved.size(), most_listed); ++i)
      found.unresolved.push_back(unproved[i].second);
  }

  template <int dim>
  auto
  PieceGraph<dim>::find_unproved(const Shifts &shifts) -> std::vector<UnprovedBox>
  {
    std::vector<UnprovedBox> result;
    for (const auto &cell : mesh.active_cell_iterators())
      if (cell->is_locally_owned())
        {
          own.build(cell, shifts);
          own.tree.survey_rim();
          append_unproved(cell, result);
        }
    return result;
  }

  template <int dim>
  bool
  PieceGraph<dim>::are_harmless(const std::vector<UnprovedBox> &suspects, const Shifts &shifts)
  {
    const auto for_each_vertex = [](const CellIterator<dim> &cell, const auto &visit) {
      for (const unsigned int face : cell->face_indices())
        for_each_vertex_on<dim - 1>(cell->face(face), visit);
    };
    std::map<unsigned int, std::set<CellIterator<dim>>> cells_at;
    for (const UnprovedBox &suspect : suspects)
      for_each_vertex(suspect.first, [&](const unsigned int v) { cells_at[v]; });
    for (const auto &cell : mesh.active_cell_iterators())
      if (!cell->is_artificial())
        for_each_vertex(cell, [&](const unsigned int v) {
          if (const auto entry = cells_at.find(v); entry != cells_at.end())
            entry->second.insert(cell);
        });

    ShiftProof proof(shifts);
    const Shape *const shape =
      own.source().is_field() ? nullptr : Access::shape_of(*own.source().function);
    return std::all_of(suspects.begin(), suspects.end(), [&](const UnprovedBox &suspect) {
      std::map<CellIterator<dim>, Box> near;
      for_each_vertex(suspect.first, [&](const unsigned int v) {
        for (const CellIterator<dim> &cell : cells_at[v])
          if ((shape == nullptr || cell->at_boundary()) && near.count(cell) == 0)
            near[cell] = other.image_of(other.place(cell).problem.box);
      });
      return proof.is_harmless(suspect.second, [&](const Box &part) {
        if (shape != nullptr)
          proof.add_shape(*shape, dim, part);
        for (const auto &[cell, image] : near)
          if (overlap(image, part))
            shape != nullptr ? proof.add_outer_faces(other.place(cell), part)
                             : proof.add(other.place(cell), part);
      });
    });
  }

  /** Tells the owner of each ghost which classes its nodes have here. */
  template <int dim>
  void
  PieceGraph<dim>::link_ghosts(const Ranks &ranks, const std::size_t first_class)
  {
    Ranks::Messages messages;
    for (const auto &cell : mesh.active_cell_iterators())
      if (cell->is_ghost())
        {
          std::vector<std::size_t> &message = messages[cell->subdomain_id()];
          const std::size_t first = nodes[cell->active_cell_index()].first;
          put_cell(message, cell->id());
          message.push_back(end_of_nodes(cell) - first);
          for (std::size_t node = first; node < end_of_nodes(cell); ++node)
            message.push_back(first_class + class_of[node]);
        }
    std::set<Link> pairs;
    for (const auto &[rank, message] : ranks.exchange(messages))
      for (MessageReader reader(message); !reader.is_done();)
        {
          const CellIterator<dim> cell = mesh.create_cell_iterator(reader.cell());
          const std::size_t first = nodes[cell->active_cell_index()].first;
          if (reader.word() != end_of_nodes(cell) - first)
            throw_ranks_differ(cell->id());
          for (std::size_t node = first; node < end_of_nodes(cell); ++node)
            pairs.emplace(first_class + class_of[node], reader.word());
        }
    found.links.assign(pairs.begin(), pairs.end());
  }

  template <int dim>
  TopologyData
  PieceGraph<dim>::join(const Ranks &ranks, std::vector<unsigned int> &components)
  {
    const std::size_t first_class = ranks.sum_before(found.classes.size());
    link_ghosts(ranks, first_class);
    RankClasses sent = found;
    for (auto &[piece, exterior] : sent.cut_links)
      {
        piece = first_class + class_of[piece];
        exterior = first_class + class_of[exterior];
      }
    for (PeriodicLink &link : sent.periodic_links)
      link = {first_class + class_of[link.upper], first_class + class_of[link.lower], link.axis};
    const std::vector<RankClasses> all = gather_classes(ranks, sent);
    for (unsigned int axis = 0; axis < dim; ++axis)
      if (options.periodic[axis] &&
          std::none_of(all.begin(), all.end(),
                       [axis](const RankClasses &rank) { return has(rank.periodic, axis); }))
        throw InputError(
          std::string("The option 'periodic' is set for ") + "xyz"[axis] +
          ", but the mesh has no periodic faces along that axis. Call add_periodicity() on it.");
    std::vector<unsigned int> of_class;
    TopologyData result = join_ranks(all, dim, of_class);
    components.clear();
    for (const std::size_t number : class_of)
      components.push_back(of_class[first_class + number]);
    return result;
  }

  template class PieceGraph<1>;
  template class PieceGraph<2>;
  template class PieceGraph<3>;
} // namespace isoquad::internal
