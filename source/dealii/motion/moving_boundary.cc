#include "dealii/motion/mesh_edges.h"
#include "dealii/motion/variable_list.h"

namespace isoquad
{
  namespace internal
  {
    /** The state of a MovingBoundary. */
    template <int dim>
    class BoundaryAssembler
    {
    public:
      using Integrand = typename MovingBoundary<dim>::Integrand;
      using Faces = typename MeshEdges<dim>::Faces;

      BoundaryAssembler(const StoredRules<dim> &stored, const ShapeVariables<dim> &variables)
        : stored(stored)
        , given(variables)
        , list(*given.list)
        , engine(dealii::hp::QCollection<1>(stored.line),
                 surface_options(stored.engine.setup.options))
        , edges(stored, engine.setup.options)
      {
        const LevelSetInput<dim> &source = engine.setup.source = stored.engine.setup.source;
        engine.setup.mappings_last = true;
        engine.setup.core.rule.keeps_pieces_apart = !list.variables.vertex_numbers.empty();
        if (stored.materials != nullptr)
          throw InputError("A MovingBoundary does not take the cache of a MaterialCache. Give it a "
                           "RuleCache of that material's own shape.");
        if (engine.setup.options.method != Method::high_order)
          throw InputError(
            "A MovingBoundary needs the high-order method, whose points lie on the boundary.");
        if (source.is_field() && list.size > 0)
          throw InputError("The variables of a finite element level set are its degrees of "
                           "freedom. Give the MovingBoundary no others.");
        if (!source.is_field() && Access::shape_of(*source.function) == nullptr)
          throw InputError(
            "A plain dealii::Function does not tell its kinks or how it moves. Write it as an "
            "isoquad::Expression or with make_level_set(), or interpolate it.");
      }

      BoundaryAssembler(const BoundaryAssembler &other)
        : BoundaryAssembler(other.stored, other.given)
      {
      }

      BoundaryAssembler &
      operator=(const BoundaryAssembler &) = delete;

      std::size_t
      n_variables() const
      {
        const LevelSetInput<dim> &source = engine.setup.source;
        return source.is_field() ? source.dof_handler->n_dofs() : list.size;
      }

      BoundaryPoints<dim>
      surface_of(const CellIterator<dim> &cell)
      {
        follow_cache(cell);
        BoundaryPoints<dim> result;
        speeds[0].start(stored, probe.get(), cell);
        measure_surface(true);
        speeds[0].write(true, result);
        return result;
      }

      std::vector<EdgeRule<dim>>
      edges_of(const CellIterator<dim> &cell)
      {
        follow_cache(cell);
        std::vector<EdgeRule<dim>> result;
        edges.for_each(cell, Faces::owned, findings, [&](const auto kind, const unsigned int face) {
          EdgeRule<dim> &rule = result.emplace_back(EdgeRule<dim>{kind, {}, face});
          for (unsigned int i = 0; i < 2; ++i)
            if (!edges.sides[i].samples.empty())
              {
                measure(edges.sides[i].cell, edges.sides[i].samples, true, speeds[0]);
                speeds[0].write(true, rule.sides[i]);
              }
        });
        return result;
      }

      template <typename Sink>
      void
      assemble(const bool on_surface,
               const Integrand &integrand,
               const bool may_jump,
               const std::size_t size,
               const Sink &sink)
      {
        stored.check_fresh();
        if (size != n_variables())
          throw InputError("The gradient's vector has " + std::to_string(size) +
                           " entries, but there are " + std::to_string(n_variables()) +
                           " variables.");
        start_anew();
        // Each side of an edge on a face counts by itself, so those of a cell are taken together.
        // They cancel where the boundary is smooth and the integrand continuous.
        std::vector<std::vector<CellSample>> on_faces(on_surface ? stored.mesh().n_active_cells()
                                                                 : 0);
        const auto take_edges = [&](const auto kind, unsigned int) {
          if (kind == EdgeRule<dim>::Kind::kink || kind == EdgeRule<dim>::Kind::tag_change)
            return add_inner_edge_terms(kind == EdgeRule<dim>::Kind::kink, integrand, sink);
          for (const auto &side : edges.sides)
            {
              std::vector<CellSample> &list = on_faces[side.cell->active_cell_index()];
              list.insert(list.end(), side.samples.begin(), side.samples.end());
            }
        };
        for (const auto &cell : stored.mesh().active_cell_iterators())
          if (on_surface && cell->is_locally_owned())
            edges.for_each(cell, may_jump || !probe ? Faces::and_ghosts : Faces::none, findings,
                           take_edges);
        for (const auto &cell : stored.mesh().active_cell_iterators())
          if (const bool is_cut =
                stored.classifier.location_to_level_set(cell) == LocationToLevelSet::intersected,
              has_edges = on_surface && !on_faces[cell->active_cell_index()].empty();
              (is_cut || has_edges) && cell->is_locally_owned())
            {
              speeds[0].start(stored, probe.get(), cell);
              if (is_cut)
                add_surface_terms(on_surface, integrand);
              if (has_edges)
                add_face_terms(std::move(on_faces[cell->active_cell_index()]), integrand);
              speeds[0].take_sums(sink);
            }
      }

      const StoredRules<dim> &stored;
      MotionFindings findings;

    private:
      static AdditionalQGeneratorData
      surface_options(AdditionalQGeneratorData options)
      {
        options.regions = {false, false, true};
        options.compression_degree = options.surface_compression_degree =
          options.normal_compression_degree = std::nullopt;
        return options;
      }

      void
      start_anew()
      {
        findings = {stored.report};
        if (const dealii::Function<dim> *const function = engine.setup.source.function)
          if (const TreePointer &tree = Access::tree(static_cast<const LevelSet<dim> &>(*function));
              !probe || probe->tree != tree)
            {
              list.check_against(*tree);
              probe = std::make_unique<SpeedProbe>(tree, list.variables);
            }
        generation = stored.generation;
      }

      void
      follow_cache(const CellIterator<dim> &cell)
      {
        stored.rules_of(cell);
        if (generation != stored.generation)
          start_anew();
      }

      void
      measure(const CellIterator<dim> &cell,
              const std::vector<CellSample> &samples,
              const bool with_curvature,
              CellSpeeds<dim> &own)
      {
        own.start(stored, probe.get(), cell);
        own.samples = samples;
        own.measure(with_curvature, findings);
      }

      /** Measures the surface rule of the cell that the first of `speeds` was started on. */
      void
      measure_surface(const bool with_curvature)
      {
        CellSpeeds<dim> &surface = speeds[0];
        const CellIterator<dim> &cell = surface.cell;
        // A compressed rule does not fit speeds, and those of vertices have kinks between facets.
        const AdditionalQGeneratorData &options = stored.engine.setup.options;
        const bool needs_own = !options.regions.surface || options.surface_compression_degree ||
                               !list.variables.vertex_numbers.empty();
        if (needs_own)
          {
            engine.setup.on_cell(nullptr, cell, stored.mapping.get(), no_index);
            engine.run(false);
          }
        const CellRules<dim> &cached = stored.unchecked_rules_of(cell);
        const ImmersedSurfaceQuadrature<dim> &rule = needs_own ? engine.surface : cached.surface;
        const std::vector<dealii::types::boundary_id> &tags =
          needs_own ? engine.surface.tags : cached.surface_tags;

        for (unsigned int q = 0; q < rule.size(); ++q)
          surface.samples.push_back(
            {{{}, to_vector(rule.normal_vector(q)), rule.weight(q), tags[q]},
             to_vector(rule.point(q))});
        surface.measure(with_curvature, findings);
      }

      void
      evaluate(const Integrand &integrand,
               CellSpeeds<dim> &own,
               std::vector<IntegrandValue<dim>> &result)
      {
        result.assign(own.samples.size(), {});
        if (result.empty())
          return;
        own.write(false, points);
        integrand(points, result);
        if (result.size() != points.size())
          throw InputError("The integrand gave " + std::to_string(result.size()) + " values for " +
                           std::to_string(points.size()) + " points.");
      }

      void
      add_surface_terms(const bool on_surface, const Integrand &integrand)
      {
        CellSpeeds<dim> &surface = speeds[0];
        measure_surface(on_surface);
        evaluate(integrand, surface, values[0]);
        for (std::size_t q = 0; q < surface.samples.size(); ++q)
          {
            const CellSample &sample = surface.samples[q];
            const IntegrandValue<dim> &g = values[0][q];
            surface.add(q, on_surface ? sample.in_surface_integral(g.value, to_vector(g.gradient),
                                                                   to_vector(g.by_normal))
                                      : sample.in_volume_integral(g.value));
          }
      }

      void
      add_face_terms(std::vector<CellSample> &&samples, const Integrand &integrand)
      {
        CellSpeeds<dim> &own = speeds[0];
        own.samples = std::move(samples);
        own.measure(false, findings);
        evaluate(integrand, own, values[0]);
        for (std::size_t q = 0; q < own.samples.size(); ++q)
          own.add(q, own.samples[q].at_wall(values[0][q].value));
      }

      template <typename Sink>
      void
      add_inner_edge_terms(const bool are_kinks, const Integrand &integrand, const Sink &sink)
      {
        // The two sides of a continuous integrand differ by far less than this share.
        constexpr double jump_share = 1e-6;
        for (unsigned int i = 0; i < 2; ++i)
          {
            measure(edges.sides[i].cell, edges.sides[i].samples, false, speeds[i]);
            evaluate(integrand, speeds[i], values[i]);
          }
        for (std::size_t q = 0; q < edges.points.size(); ++q)
          {
            const double first = values[0][q].value, second = values[1][q].value;
            if (!are_kinks &&
                std::abs(first - second) > jump_share * (std::abs(first) + std::abs(second)))
              findings.note_unproved(
                "The integrand jumps where the tag changes on a smooth boundary, near " +
                to_text(edges.points[q].x, dim) +
                ". The gradient is right only if that line does not slide along the boundary. Let "
                "the integrand fade out, or the tag end at a kink.");
            const std::array<SpeedFactors, 2> factors = at_kink(edges.points[q], {first, second});
            for (unsigned int i = 0; i < 2 && are_kinks; ++i)
              speeds[i].add(q, factors[i]);
          }
        for (CellSpeeds<dim> &side : speeds)
          side.take_sums(sink);
      }

      const ShapeVariables<dim> given;
      const VariableList &list;
      GeneratorState<dim, dim> engine;
      MeshEdges<dim> edges;
      std::array<CellSpeeds<dim>, 2> speeds;
      std::unique_ptr<SpeedProbe> probe;
      /** The generation of the cache that the findings are about. */
      std::uint64_t generation = 0;
      BoundaryPoints<dim> points;
      std::array<std::vector<IntegrandValue<dim>>, 2> values;
    };
  } // namespace internal

  template <int dim>
  MovingBoundary<dim>::MovingBoundary(const RuleCache<dim> &cache,
                                      const ShapeVariables<dim> &variables)
    : assembler(decltype(assembler)::make(internal::Access::stored(cache), variables))
  {
  }

  template <int dim>
  dealii::types::global_dof_index
  MovingBoundary<dim>::n_variables() const
  {
    return assembler->n_variables();
  }

  template <int dim>
  BoundaryPoints<dim>
  MovingBoundary<dim>::get_surface(
    const typename dealii::Triangulation<dim>::active_cell_iterator &cell)
  {
    return assembler->surface_of(cell);
  }

  template <int dim>
  std::vector<EdgeRule<dim>>
  MovingBoundary<dim>::get_edges(
    const typename dealii::Triangulation<dim>::active_cell_iterator &cell)
  {
    return assembler->edges_of(cell);
  }

  template <int dim>
  const Report &
  MovingBoundary<dim>::get_report() const
  {
    return assembler->findings.report;
  }

  template <int dim>
  bool
  MovingBoundary<dim>::is_one_sided() const
  {
    return assembler->findings.is_one_sided;
  }

  template <int dim>
  void
  MovingBoundary<dim>::assemble(const bool on_surface,
                                const Integrand &integrand,
                                const std::size_t size,
                                const Sink &sink)
  {
    assembler->assemble(on_surface, integrand, true, size, sink);
  }

  template <int dim>
  void
  MovingBoundary<dim>::assemble(const bool on_surface,
                                const dealii::Function<dim> &integrand,
                                const std::size_t size,
                                const Sink &sink)
  {
    const auto evaluate = [&](const BoundaryPoints<dim> &at,
                              std::vector<IntegrandValue<dim>> &values) {
      for (unsigned int q = 0; q < at.size(); ++q)
        {
          values[q].value = integrand.value(at.points[q]);
          if (on_surface && at.conormals.empty())
            values[q].gradient = integrand.gradient(at.points[q]);
        }
    };
    assembler->assemble(on_surface, evaluate, false, size, sink);
  }

  template <int dim>
  void
  MovingBoundary<dim>::sum_over_ranks(dealii::Vector<double> &gradient) const
  {
    if (const std::optional<MPI_Comm> communicator =
          internal::communicator_of(assembler->stored.mesh()))
      dealii::Utilities::MPI::sum(
        dealii::ArrayView<const double>(gradient.begin(), gradient.size()), *communicator,
        dealii::ArrayView<double>(gradient.begin(), gradient.size()));
  }

  template class MovingBoundary<1>;
  template class MovingBoundary<2>;
  template class MovingBoundary<3>;
} // namespace isoquad
