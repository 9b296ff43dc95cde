#include <isoquad/mesh_topology.h>

#include "dealii/cells/function_watch.h"
#include "dealii/cells/held_mapping.h"
#include "dealii/mesh/mesh_watch.h"
#include "dealii/rules/generator_state.h"
#include "dealii/topology/piece_graph.h"
#include "dealii/topology/published_topology.h"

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
        , engine(dealii::hp::QCollection<1>(line), whole_rules(options, dim))
        , compression_degree(options.compression_degree)
        , surface_compression_degree(options.surface_compression_degree)
      {
        engine.setup.source = source;
        engine.setup.mappings_last = true;
      }

      void
      recompute()
      {
        const dealii::Triangulation<dim> &mesh = engine.setup.source.mesh();
        const Ranks ranks = {communicator_of(mesh)};
        watch.stop();
        mapping.renew_clone();
        cell_pieces.mapping = mapping;
        Box own = empty_box;
        for (const auto &cell : mesh.active_cell_iterators())
          for (unsigned int v = 0; v < cell->n_vertices() && cell->is_locally_owned(); ++v)
            own = hull(own, box_at(to_vector(cell->vertex(v))));
        Box bounds = own;
        for (Interval &range : bounds)
          range = {-ranks.max(-range.lo), ranks.max(range.hi)};
        shifts = make_shifts(mesh, ranks, own, bounds);
        PieceGraph<dim> graph(mesh, cell_pieces, engine.setup.options, bounds);
        std::optional<std::size_t> guessed_handles;
        // A boundary that touches a face along a curve would use up any budget before a shift is
        // tried.
        const std::size_t most_boxes = engine.setup.options.max_boxes;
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
        ProgressMeter meter(engine.setup.options.progress, "measuring components",
                            mesh.n_active_cells());
        for (auto cell = mesh.begin_active(); cell != mesh.end(); ++cell, meter.advance())
          if (cell->is_locally_owned() && nodes[cell->active_cell_index()].n_inside > 0)
            measure(cell, graph);
        if (const dealii::DoFHandler<dim> *const dofs = engine.setup.source.dof_handler)
          for (const dealii::FiniteElement<dim> &element : dofs->get_fe_collection())
            if (!element.conforms(dealii::FiniteElementData<dim>::H1))
              graph.found.caveat =
                "The level set's element " + element.get_name() +
                " may jump between cells, so pieces were joined without a proof.";
        topology = published<dim>(graph.join(ranks, components));
        topology.handles = guessed_handles.value_or(topology.handles);
        if (engine.setup.source.function != nullptr)
          function_watch.start(*engine.setup.source.function);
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
                              !function_watch.is_current(*engine.setup.source.function);
        if (!is_stale)
          generate(cell);
        if (is_stale || cell_pieces.tree.n_pieces(true) != numbers.size())
          throw InputError("The level set has changed since recompute(). Call it again.");
        if (numbers.empty() && engine.inside.size() + engine.surface.size() > 0)
          numbers.push_back(no_index);
        std::vector<Piece<dim>> result(numbers.size());
        std::vector<VolumeRule<dim>> rules(numbers.size());
        const auto piece_at = [&](const dealii::Point<dim> &x) {
          return numbers.size() > 1 ? cell_pieces.piece_at(x, true) : 0;
        };
        for (unsigned int q = 0; q < engine.inside.size(); ++q)
          rules[piece_at(engine.inside.point(q))].push_back(engine.inside.point(q),
                                                            engine.inside.weight(q));
        std::vector<std::vector<SurfacePoint>> surfaces(numbers.size());
        for (unsigned int q = 0; q < engine.surface.size(); ++q)
          surfaces[piece_at(engine.surface.point(q))].push_back(engine.setup.core.rule.surface[q]);
        SurfaceRule<dim, dim> surface;
        for (std::size_t i = 0; i < result.size(); ++i)
          {
            rules[i].compress(compression_degree);
            if (surface_compression_degree)
              {
                engine.setup.map_to_real_space(cell, mapping.get());
                engine.setup.compress_surface(*surface_compression_degree, surfaces[i]);
              }
            surface.write(0, surfaces[i], engine.setup.frame);
            result[i].surface = surface;
            result[i].surface_tags = surface.tags;
            result[i].component = numbers[i];
            result[i].inside = rules[i];
          }
        return result;
      }

      Topology<dim> topology;

    private:
      /** Rules that throw for nothing unresolved, and that are compressed only after they are
       * split. */
      static AdditionalQGeneratorData
      whole_rules(AdditionalQGeneratorData options, const unsigned int dimension)
      {
        check_options(options, dimension);
        options.max_unresolved_share = infinity;
        options.compression_degree.reset();
        options.surface_compression_degree.reset();
        options.regions = {true, false, true};
        return options;
      }

      Shifts
      make_shifts(const dealii::Triangulation<dim> &mesh,
                  const Ranks &ranks,
                  const Box &own,
                  const Box &bounds)
      {
        const LevelSetInput<dim> &source = engine.setup.source;
        if (!source.is_field())
          {
            const Shape *const shape = Access::shape_of(*source.function);
            Shifts result = shape != nullptr ? Shifts(*shape, bounds) : Shifts();
            // Each rank may hold another window of a scan.
            if (shape != nullptr && shape->is_noisy)
              {
                const double scale = own[0].lo <= own[0].hi ? Shifts(*shape, own).otherwise : 0,
                             above = ranks.max(scale), below = ranks.max(-scale);
                result.otherwise = above >= below ? above : -below;
              }
            return result;
          }
        double most = 0;
        for (const auto &cell : mesh.active_cell_iterators())
          if (cell->is_locally_owned())
            for (const double value : engine.setup.field.read_values(source, cell))
              most = std::max(most, std::abs(value));
        return Shifts(ranks.max(most));
      }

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
            attempt(graph, Shifts::shares[i], engine.setup.options.max_boxes);
            if (!everywhere(graph.unproved.empty()))
              attempt(graph, 0, budget);
          }
        return true;
      }

      void
      generate(const CellIterator<dim> &cell)
      {
        cell_pieces.build(cell, shifts);
        engine.setup.on_cell(nullptr, cell, mapping.get(), no_index);
        engine.run(false);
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
        const PolynomialMap *const map = engine.setup.map_to_real_space(cell, mapping.get());
        for (unsigned int q = 0; q < engine.inside.size(); ++q)
          {
            const dealii::Point<dim> &x = engine.inside.point(q);
            volumes[cell_pieces.piece_at(x, true)] +=
              engine.inside.weight(q) * (map == nullptr
                                           ? 1 / engine.setup.frame.volume_scale
                                           : std::abs(determinant(map->at(to_vector(x)).second)));
          }
        for (unsigned int q = 0; q < engine.surface.size(); ++q)
          data_of(cell_pieces.piece_at(engine.surface.point(q), true))
            .tags.insert(engine.surface.tags[q]);
        for (std::size_t piece = 0; piece < boxes.size(); ++piece)
          {
            data_of(piece).volume += volumes[piece].value();
            data_of(piece).box = hull(data_of(piece).box, cell_pieces.image_of(boxes[piece]));
          }
      }

      HeldMapping<dim> mapping;
      CellPieces<dim> cell_pieces;
      GeneratorState<dim, dim> engine;
      std::optional<unsigned int> compression_degree, surface_compression_degree;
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
