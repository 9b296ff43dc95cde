#include <isoquad/mesh_topology.h>

#include "dealii/cells/function_watch.h"
#include "dealii/cells/held_mapping.h"
#include "dealii/mesh/mesh_watch.h"
#include "dealii/pieces/published_topology.h"
#include "dealii/pieces/rule_splitter.h"
#include "dealii/topology/piece_graph.h"

namespace isoquad
{
  namespace internal
  {
    /** The state of a MeshTopology. */
    template <int dim>
    class Pieces
    {
    public:
      Pieces(const LevelSetInput<dim> &source,
             const dealii::Quadrature<1> &line,
             const AdditionalQGeneratorData &options,
             const dealii::Mapping<dim> *const given_mapping)
        : mapping(given_mapping)
        , cell_pieces(source, mapping, options)
        , splitter(source, line, options)
      {
      }

      void
      recompute()
      {
        const dealii::Triangulation<dim> &mesh = splitter.engine.setup.source.mesh();
        const Ranks ranks = {communicator_of(mesh)};
        watch.stop();
        mapping.renew_clone();
        cell_pieces.mapping = mapping;
        const MeshExtent<dim> extent(mesh);
        shifts = extent.shifts_for(splitter.engine.setup.source);
        PieceGraph<dim> graph(mesh, cell_pieces, splitter.engine.setup.options, extent);
        std::optional<std::size_t> guessed_handles;
        // A boundary that touches a face along a curve would use up any budget before a shift is
        // tried.
        const std::size_t most_boxes = splitter.engine.setup.options.max_boxes;
        if (!prove(graph, ranks, std::min<std::size_t>(most_boxes, 100)) &&
            !prove(graph, ranks, most_boxes) && dim == 3)
          {
            for (const double share : Shifts::shrinking_shares)
              {
                attempt(graph, share, most_boxes);
                const bool is_clear = ranks.max(graph.unproved.empty() ? 0 : 1) == 0;
                const std::size_t handles = graph.join(ranks, components).handles;
                guessed_handles =
                  is_clear ? handles : std::min(handles, guessed_handles.value_or(handles));
                if (is_clear)
                  break;
              }
            attempt(graph, 0, most_boxes);
          }
        nodes = graph.nodes;
        ProgressMeter meter(splitter.engine.setup.options.progress, "measuring components",
                            mesh.n_active_cells());
        for (auto cell = mesh.begin_active(); cell != mesh.end(); ++cell, meter.advance())
          if (cell->is_locally_owned() && nodes[cell->active_cell_index()].n_inside > 0)
            measure(cell, graph);
        if (const std::string caveat = jump_caveat(splitter.engine.setup.source); !caveat.empty())
          graph.found.caveat = caveat;
        topology = published<dim>(graph.join(ranks, components));
        topology.handles = guessed_handles.value_or(topology.handles);
        if (splitter.engine.setup.source.function != nullptr)
          function_watch.start(*splitter.engine.setup.source.function);
        watch.start(mesh);
      }

      std::vector<unsigned int>
      components_of(const CellIterator<dim> &cell) const
      {
        if (cell.state() != dealii::IteratorState::valid ||
            !watch.seems_current(cell->get_triangulation()))
          throw InputError("The pieces of the cell are not known. Call recompute() first, and "
                           "again after the mesh changes.");
        if (cell->is_artificial())
          throw InputError("Only locally owned cells and ghosts have pieces.");
        const typename PieceGraph<dim>::Nodes &own = nodes[cell->active_cell_index()];
        return {components.data() + own.first, components.data() + own.first + own.n_inside};
      }

      std::vector<Piece<dim>>
      pieces_of(const CellIterator<dim> &cell)
      {
        std::vector<unsigned int> numbers = components_of(cell);
        // The shifts belong to the old formula, so nothing is generated with a new one.
        const bool is_stale = function_watch.watched_shape() != nullptr &&
                              !function_watch.is_current(*splitter.engine.setup.source.function);
        if (!is_stale)
          generate(cell);
        if (is_stale || cell_pieces.tree.n_pieces(true) != numbers.size())
          throw InputError("The level set has changed since recompute(). Call it again.");
        if (numbers.empty() && splitter.engine.inside.size() + splitter.engine.surface.size() > 0)
          numbers.push_back(no_index);
        std::vector<Piece<dim>> result;
        for (CellRules<dim> &own : splitter.split(numbers.size(), [&](const dealii::Point<dim> &x) {
               return numbers.size() > 1 ? cell_pieces.piece_at(x, true) : 0;
             }))
          result.push_back({numbers[result.size()], std::move(own.inside), std::move(own.surface),
                            std::move(own.surface_tags)});
        return result;
      }

      Topology<dim> topology;

    private:
      void
      attempt(PieceGraph<dim> &graph, const double share, const std::size_t budget)
      {
        graph.set_budget(cell_pieces.tree.max_boxes = budget);
        shifts.share = exactly(share);
        graph.build(shifts);
      }

      /** Leaves the graph of the true levels, or of shifted ones that are proved to give the same.
       * False if boxes stay unresolved. The budget is for finding where shifts are needed. */
      bool
      prove(PieceGraph<dim> &graph, const Ranks &ranks, const std::size_t budget)
      {
        const auto everywhere = [&](const bool holds) { return ranks.max(holds ? 0 : 1) == 0; };
        attempt(graph, 0, budget);
        const auto suspects = graph.unproved;
        for (std::size_t i = 0; !everywhere(graph.unproved.empty()); ++i)
          {
            if (i == Shifts::shares.size())
              return false;
            Shifts range = shifts;
            range.share = {0, Shifts::shares[i]};
            if (!everywhere(graph.are_harmless(suspects, range)) ||
                !everywhere(graph.are_harmless(graph.find_unproved(range), range)))
              continue;
            attempt(graph, Shifts::shares[i], splitter.engine.setup.options.max_boxes);
            if (!everywhere(graph.unproved.empty()))
              attempt(graph, 0, budget);
          }
        return true;
      }

      void
      generate(const CellIterator<dim> &cell)
      {
        cell_pieces.build(cell, shifts);
        splitter.generate(cell, mapping.get());
      }

      /** Adds the volumes, boxes and tags of a cell's pieces to their classes. */
      void
      measure(const CellIterator<dim> &cell, PieceGraph<dim> &graph)
      {
        generate(cell);
        const auto data_of = [&](const std::size_t piece) -> ComponentData & {
          return graph.found.classes[graph.class_of[nodes[cell->active_cell_index()].first + piece]]
            .data;
        };
        const std::vector<Box> boxes = cell_pieces.tree.bounding_boxes(false);
        std::vector<CompensatedSum> volumes(boxes.size());
        const PolynomialMap *const map =
          splitter.engine.setup.map_to_real_space(cell, mapping.get());
        for (unsigned int q = 0; q < splitter.engine.inside.size(); ++q)
          {
            const dealii::Point<dim> &x = splitter.engine.inside.point(q);
            volumes[cell_pieces.piece_at(x, true)] +=
              splitter.engine.inside.weight(q) *
              (map == nullptr ? 1 / splitter.engine.setup.frame.volume_scale
                              : std::abs(determinant(map->at(to_vector(x)).second)));
          }
        for (unsigned int q = 0; q < splitter.engine.surface.size(); ++q)
          data_of(cell_pieces.piece_at(splitter.engine.surface.point(q), true))
            .tags.insert(splitter.engine.surface.tags[q]);
        for (std::size_t piece = 0; piece < boxes.size(); ++piece)
          {
            data_of(piece).volume += volumes[piece].value();
            data_of(piece).box = hull(data_of(piece).box, cell_pieces.image_of(boxes[piece]));
          }
      }

      HeldMapping<dim> mapping;
      CellPieces<dim> cell_pieces;
      RuleSplitter<dim> splitter;
      Shifts shifts;
      std::vector<typename PieceGraph<dim>::Nodes> nodes;
      /** The component of each node. */
      std::vector<unsigned int> components;
      MeshWatch watch;
      FunctionWatch<dim> function_watch;
    };
  } // namespace internal

  template <int dim>
  MeshTopology<dim>::MeshTopology(const internal::LevelSetInput<dim> &source,
                                  const dealii::Mapping<dim> *const mapping,
                                  const dealii::Quadrature<1> &quadrature_1d,
                                  const AdditionalData &additional_data)
    : pieces(decltype(pieces)::make(source, quadrature_1d, additional_data, mapping))
  {
  }

  template <int dim>
  void
  MeshTopology<dim>::recompute()
  {
    pieces->recompute();
  }

  template <int dim>
  const Topology<dim> &
  MeshTopology<dim>::get_topology() const
  {
    return pieces->topology;
  }

  template <int dim>
  std::vector<unsigned int>
  MeshTopology<dim>::get_components(
    const typename dealii::Triangulation<dim>::active_cell_iterator &cell) const
  {
    return pieces->components_of(cell);
  }

  template <int dim>
  std::vector<Piece<dim>>
  MeshTopology<dim>::get_pieces(
    const typename dealii::Triangulation<dim>::active_cell_iterator &cell)
  {
    return pieces->pieces_of(cell);
  }

  template class MeshTopology<1>;
  template class MeshTopology<2>;
  template class MeshTopology<3>;
} // namespace isoquad
