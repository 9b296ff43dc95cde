#include <isoquad/data_out.h>

#include <deal.II/fe/fe_nothing.h>

#include "dealii/mesh/cell_loop.h"
#include "dealii/mesh/stored_rules.h"
#include "dealii/output/point_data.h"
#include "dealii/space/cell_divider.h"

namespace isoquad
{
  namespace internal
  {
    namespace
    {
      /** Makes the patches of one cell at a time. */
      template <int dim, int patch_dim>
      class Painter
      {
      public:
        using Patch = dealii::DataOutBase::Patch<patch_dim, dim>;
        using Entries = std::vector<std::shared_ptr<typename PointData<dim>::Entry>>;

        struct Job
        {
          const StoredRules<dim> &stored;
          /** It places the patches. Null for the linear one. */
          const dealii::Mapping<dim> *mapping;
          const Entries &dof_data, &cell_data;
          /** Null for a cache alone. Otherwise `stored` is that of one of its materials. */
          const SpaceData<dim> *space;
          unsigned int material;
          const std::vector<SpaceField<dim>> &fields;
          unsigned int n_fields;
          /** The steps a side for a flat piece, and for a curved one. */
          std::array<unsigned int, 2> steps;
        };

        explicit Painter(const Job &job)
          : job(job)
          , setup(job.stored.engine.setup)
        {
          if (job.space != nullptr)
            finder.emplace(*job.space);
        }

        Painter(const Painter &other)
          : Painter(other.job)
        {
        }

        Painter &
        operator=(const Painter &) = delete;

        std::vector<Patch>
        paint(const CellIterator<dim> &cell)
        {
          const bool is_whole = !is_surface && job.stored.classifier.location_to_level_set(cell) ==
                                                 LocationToLevelSet::inside;
          patches.clear();
          tags.clear();
          pieces.clear();
          unit_points.clear();
          normals.clear();
          if (is_whole)
            {
              RuleCoordinates frame;
              frame.reset(dim, dim);
              add_net(
                cell,
                straight_net(BezierNet::Kind::inside, dim, {}, frame.matrix, is_simplex<dim>(cell)),
                frame);
            }
          else
            {
              setup.on_cell(job.stored.materials, cell, job.stored.mapping.get(), no_index);
              for (const BezierNet &net : setup.core.draw(
                     setup.problem, {!is_surface, false, is_surface}, job.stored.label))
                add_net(cell, net, setup.frame);
            }
          if (!patches.empty())
            add_data(cell, is_whole);
          return std::move(patches);
        }

      private:
        static constexpr bool is_surface = patch_dim < dim;

        void
        add_net(const CellIterator<dim> &cell, const BezierNet &net, const RuleCoordinates &frame)
        {
          if (finder)
            {
              // The middle of a net is a point of its rule, so it is on the right side of any gap.
              const Vector middle = net.at(center(unit_box(net.dim)));
              const PieceIndex piece = finder->piece_at(
                cell, job.material, to_point<dim>(frame.matrix * difference(middle, frame.origin)));
              if (piece == no_piece)
                return;
              pieces.push_back(piece);
            }
          // Patches are stored as floats, which do not show a smaller bulge.
          constexpr double flat_share = 1e-6;
          Patch &patch = patches.emplace_back();
          patch.reference_cell = dealii::ReferenceCells::get_hypercube<patch_dim>();
          patch.points_are_available = true;
          patch.n_subdivisions =
            job.steps[net.degree > 1 &&
                          net.bulge() > flat_share * longest_side(bounding_box(net.control))
                        ? 1
                        : 0];
          tags.push_back(is_surface && finder ? space_tag(cell, net, frame) : net.tag);
          const auto grid = net.grid(equal_degrees(patch_dim, patch.n_subdivisions));
          patch.data.reinit(job.n_fields + dim, grid.size());
          for (const auto &[x, normal] : grid)
            {
              dealii::Point<dim> &point =
                unit_points.emplace_back(to_point<dim>(frame.matrix * difference(x, frame.origin)));
              for (unsigned int i = 0; i < dim; ++i)
                point[i] = std::clamp(point[i], 0., 1.);
              if (is_surface)
                normals.push_back(
                  to_point<dim>(frame.normal_map ? *frame.normal_map * normal : normal));
            }
        }

        /** The tag that the space gives to the middle of a net on the surface. */
        Tag
        space_tag(const CellIterator<dim> &cell,
                  const BezierNet &net,
                  const RuleCoordinates &frame) const
        {
          if (!job.space->taggers.on_surface)
            return net.tag;
          const auto grid = net.grid(equal_degrees(patch_dim, 2));
          const auto &[x, normal] = grid[grid.size() / 2];
          ImmersedSurfaceQuadrature<dim> middle;
          middle.push_back(
            to_point<dim>(frame.matrix * difference(x, frame.origin)), 1,
            to_point<dim>(normalized(frame.normal_map ? *frame.normal_map * normal : normal)));
          std::vector<dealii::types::boundary_id> own = {net.tag};
          retag(*job.space, job.space->taggers.on_surface, cell, middle, own);
          return own[0];
        }

        /** The values of an element at the points in hand. The points of whole cells are always the
         * same, so their values are kept. */
        dealii::FEValues<dim> &
        values_of(const CellIterator<dim> &cell,
                  const dealii::FiniteElement<dim> &element,
                  const dealii::UpdateFlags flags,
                  const bool is_whole)
        {
          std::optional<dealii::FEValues<dim>> &values = is_whole ? kept[{&element, flags}] : spare;
          if (!is_whole || !values)
            values.emplace(
              job.mapping != nullptr ? *job.mapping : linear_mapping<dim>(cell->reference_cell()),
              element,
              dealii::Quadrature<dim>(unit_points, std::vector<double>(unit_points.size(), 1)),
              flags);
          return *values;
        }

        /** Sets a row of all patches to `value(point, patch)`. */
        template <typename Value>
        void
        set_row(const unsigned int row, const Value &value)
        {
          for (std::size_t p = 0, q = 0; p < patches.size(); ++p)
            for (std::size_t i = 0; i < patches[p].data.n_cols(); ++i)
              patches[p].data(row, i) = static_cast<float>(value(q++, p));
        }

        void
        place(const CellIterator<dim> &cell, const bool is_whole)
        {
          const dealii::FiniteElement<dim> &nothing =
            nothings.try_emplace(cell->n_vertices(), cell->reference_cell()).first->second;
          dealii::FEValues<dim> &geometry =
            values_of(cell, nothing,
                      dealii::update_quadrature_points |
                        (is_surface ? dealii::update_inverse_jacobians : dealii::update_default),
                      is_whole);
          geometry.reinit(cell);
          points = geometry.get_quadrature_points();
          for (std::size_t q = 0; q < normals.size(); ++q)
            {
              normals[q] = normals[q] * dealii::Tensor<2, dim>(geometry.inverse_jacobian(q));
              normals[q] /= normals[q].norm();
            }
          for (std::size_t p = 0, first = 0; p < patches.size();
               first += patches[p++].data.n_cols())
            for (unsigned int v = 0, n = patches[p].n_subdivisions; v < 1U << patch_dim; ++v)
              patches[p].vertices[v] =
                points[first + std::size_t{n} *
                                 ((v & 1U) + (n + 1) * (((v >> 1U) & 1U) + (n + 1) * (v >> 2U)))];
        }

        const std::vector<dealii::Vector<double>> &
        evaluate(const SpaceField<dim> &field, const CellIterator<dim> &cell, const bool is_whole)
        {
          const SpaceData<dim> &space = *job.space;
          PieceEntry<dim> entry = {field.postprocessor,
                                   static_cast<unsigned int>(field.names.size()),
                                   field.n_solutions,
                                   {}};
          for (std::size_t p = 0; p < patches.size(); ++p)
            entry.at_points.insert(entry.at_points.end(), patches[p].data.n_cols(),
                                   &field.values[std::size_t{pieces[p]} * field.n_solutions *
                                                 space.element->n_dofs_per_cell()]);
          dealii::FEValues<dim> &values =
            values_of(cell, *space.element, PointData<dim>::flags_of(entry), is_whole);
          values.reinit(cell);
          return point_data.evaluate(entry, values, space.in_base(cell), points, normals,
                                     field.n_solutions);
        }

        void
        add_data(const CellIterator<dim> &cell, const bool is_whole)
        {
          place(cell, is_whole);
          unsigned int row = 0;
          for (const auto &entry : job.dof_data)
            {
              const typename dealii::DoFHandler<dim>::cell_iterator own(
                &cell->get_triangulation(), cell->level(), cell->index(), &*entry->dof_handler);
              dealii::FEValues<dim> &values =
                values_of(cell, own->get_fe(), PointData<dim>::flags_of(*entry), is_whole);
              values.reinit(own);
              const std::vector<dealii::Vector<double>> &results =
                point_data.evaluate(*entry, values, own, points, normals);
              for (unsigned int i = 0; i < entry->n_output_variables; ++i)
                set_row(row++, [&](const std::size_t q, std::size_t) { return results[q][i]; });
            }
          for (const auto &entry : job.cell_data)
            set_row(row++, [&](std::size_t, std::size_t) {
              return entry->get_cell_data_value(cell->active_cell_index(),
                                                PointData<dim>::real_part);
            });
          for (const SpaceField<dim> &field : job.fields)
            {
              const std::vector<dealii::Vector<double>> &results = evaluate(field, cell, is_whole);
              for (unsigned int i = 0; i < field.names.size(); ++i)
                set_row(row++, [&](const std::size_t q, std::size_t) { return results[q][i]; });
            }
          for (unsigned int i = 0; i < dim && is_surface; ++i)
            set_row(row++, [&](const std::size_t q, std::size_t) { return normals[q][i]; });
          if (is_surface)
            set_row(row++, [&](std::size_t, const std::size_t p) { return tags[p]; });
          for (unsigned int i = 0; i < dim; ++i)
            set_row(row++, [&](const std::size_t q, std::size_t) { return points[q][i]; });
        }

        const Job &job;
        CellSetup<dim> setup;
        std::vector<Patch> patches;
        /** For each patch. */
        std::vector<Tag> tags;
        std::vector<PieceIndex> pieces;
        std::optional<PieceFinder<dim>> finder;
        std::vector<dealii::Point<dim>> unit_points, points;
        std::vector<dealii::Tensor<1, dim>> normals;
        PointData<dim> point_data;
        /** An empty element for each kind of cell, by the number of its vertices. */
        std::map<unsigned int, dealii::FE_Nothing<dim>> nothings;
        std::map<std::pair<const dealii::FiniteElement<dim> *, dealii::UpdateFlags>,
                 std::optional<dealii::FEValues<dim>>>
          kept;
        std::optional<dealii::FEValues<dim>> spare;
      };
    } // namespace
  }   // namespace internal

  template <int dim, int patch_dim>
  DataOutOnPieces<dim, patch_dim>::DataOutOnPieces(const RuleCache<dim> &cache)
    : cache(&cache)
  {
    this->attach_triangulation(internal::Access::stored(cache).mesh());
  }

  template <int dim, int patch_dim>
  DataOutOnPieces<dim, patch_dim>::DataOutOnPieces(const Space<dim> &space)
    : space(&space)
  {
    this->attach_triangulation(space.get_triangulation());
  }

  template <int dim, int patch_dim>
  void
  DataOutOnPieces<dim, patch_dim>::add_field(const std::vector<internal::VectorEntries> &solutions,
                                             internal::SpaceField<dim> field)
  {
    if (space == nullptr)
      throw InputError("add_solution() needs a DataOut that was made from a Space.");
    const internal::SpaceData<dim> &data = internal::Access::data(*space);
    if (solutions.empty())
      throw InputError("A postprocessor needs at least one solution.");
    for (const internal::VectorEntries &solution : solutions)
      data.check_size(solution.size);
    generation = fields.empty() ? data.generations[0] : generation;

    const unsigned int n = data.element->n_components();
    std::vector<std::string> &names = field.names;
    if (field.postprocessor == nullptr && names.size() == 1 && n > 1)
      {
        const std::string name = names[0];
        names.assign(n, name);
        for (unsigned int c = 0; c < n && n != dim; ++c)
          names[c] += "_" + std::to_string(c);
        if (n == dim)
          field.interpretation.assign(
            n, dealii::DataComponentInterpretation::component_is_part_of_vector);
      }
    if (field.interpretation.empty())
      field.interpretation.assign(names.size(),
                                  dealii::DataComponentInterpretation::component_is_scalar);
    if ((field.postprocessor == nullptr && names.size() != n) ||
        field.interpretation.size() != names.size())
      throw InputError("The solution needs a name, and an interpretation if any, for each of its " +
                       std::to_string(n) + " components.");
    for (const SpacePiece<dim> &piece : space->pieces())
      for (const internal::VectorEntries &solution : solutions)
        std::transform(piece.dof_indices.begin(), piece.dof_indices.end(),
                       std::back_inserter(field.values), solution.at);
    fields.push_back(std::move(field));
  }

  template <int dim, int patch_dim>
  void
  DataOutOnPieces<dim, patch_dim>::build_patches(const unsigned int n_subdivisions)
  {
    build(space != nullptr ? &space->get_mapping() : internal::Access::stored(*cache).mapping.get(),
          n_subdivisions);
  }

  template <int dim, int patch_dim>
  void
  DataOutOnPieces<dim, patch_dim>::build_patches(const dealii::Mapping<dim> &mapping,
                                                 const unsigned int n_subdivisions)
  {
    build(&mapping, n_subdivisions);
  }

  template <int dim, int patch_dim>
  void
  DataOutOnPieces<dim, patch_dim>::build(const dealii::Mapping<dim> *const mapping,
                                         const unsigned int n_subdivisions)
  {
    const internal::SpaceData<dim> *const data =
      space != nullptr ? &internal::Access::data(*space) : nullptr;
    const std::vector<const internal::StoredRules<dim> *> caches =
      data != nullptr
        ? data->caches
        : std::vector<const internal::StoredRules<dim> *>{&internal::Access::stored(*cache)};
    caches[0]->check_fresh();
    if (data != nullptr)
      data->check_current();
    if (!fields.empty() && generation != caches[0]->generation)
      throw InputError("The Space has changed since a solution was added. Make a new DataOut.");
    if (n_subdivisions > 1000)
      throw InputError("A patch may have 1000 subdivisions, not " + std::to_string(n_subdivisions) +
                       ".");
    for (const auto *const entries : {&this->dof_data, &this->cell_data})
      for (const auto &entry : *entries)
        if (entry->is_complex_valued())
          throw InputError("The vector '" + entry->names[0] +
                           "' is complex. Add its two parts as real vectors.");
    unsigned int degree = fields.empty() ? 1 : std::max(1U, space->get_fe().degree);
    for (const auto &entry : this->dof_data)
      {
        caches[0]->check_fresh(&*entry->dof_handler);
        degree = std::max(degree, entry->dof_handler->get_fe_collection().max_degree());
      }

    using Painter = internal::Painter<dim, patch_dim>;
    std::vector<std::vector<typename Painter::Patch>> by_cell;
    for (unsigned int material = 0; material < caches.size(); ++material)
      {
        const internal::StoredRules<dim> &stored = *caches[material];
        std::vector<internal::CellIterator<dim>> cells;
        for (const auto &cell : stored.mesh().active_cell_iterators())
          if (const LocationToLevelSet location = stored.classifier.location_to_level_set(cell);
              cell->is_locally_owned() &&
              (location == LocationToLevelSet::intersected ||
               (location == LocationToLevelSet::inside && patch_dim == dim)))
            cells.push_back(cell);
        const typename Painter::Job job = {
          stored,
          mapping,
          this->dof_data,
          this->cell_data,
          data,
          material,
          fields,
          static_cast<unsigned int>(get_dataset_names().size()),
          {n_subdivisions > 0 ? n_subdivisions : degree,
           n_subdivisions > 0 ? n_subdivisions : std::max(degree, 2U)}};
        Painter painter(job);
        const std::size_t first = by_cell.size();
        by_cell.resize(first + cells.size());
        internal::for_each_on_threads(
          stored.engine.setup, "drawing", cells.size(), painter,
          [&](Painter &own, const std::size_t i) { by_cell[first + i] = own.paint(cells[i]); });
      }

    std::size_t n_patches = 0;
    for (const auto &own : by_cell)
      n_patches += own.size();
    this->patches.assign(n_patches, {});
    n_patches = 0;
    for (auto &own : by_cell)
      for (auto &patch : std::exchange(own, {}))
        {
          patch.patch_index = n_patches;
          this->patches[n_patches++].swap(patch);
        }
  }

  template <int dim, int patch_dim>
  std::vector<std::string>
  DataOutOnPieces<dim, patch_dim>::get_dataset_names() const
  {
    std::vector<std::string> names = Base::get_dataset_names();
    for (const internal::SpaceField<dim> &field : fields)
      names.insert(names.end(), field.names.begin(), field.names.end());
    if (patch_dim < dim)
      {
        names.insert(names.end(), dim, "normal");
        names.emplace_back("tag");
      }
    return names;
  }

  template <int dim, int patch_dim>
  auto
  DataOutOnPieces<dim, patch_dim>::get_nonscalar_data_ranges() const -> Ranges
  {
    Ranges ranges = Base::get_nonscalar_data_ranges();
    auto first = static_cast<unsigned int>(Base::get_dataset_names().size());
    for (const internal::SpaceField<dim> &field : fields)
      for (unsigned int i = 0, n = 0; i < field.names.size(); i += n, first += n)
        {
          using namespace dealii::DataComponentInterpretation;
          const auto kind = field.interpretation[i];
          n = kind == component_is_scalar ? 1
                                          : (kind == component_is_part_of_vector ? dim : dim * dim);
          if (i + n > field.names.size())
            throw InputError("The vector or tensor '" + field.names[i] + "' lacks components.");
          if (kind != component_is_scalar)
            ranges.emplace_back(first, first + n - 1,
                                field.names[i] == field.names[i + n - 1] ? field.names[i] : "",
                                kind);
        }
    if (patch_dim < dim)
      ranges.emplace_back(first, first + dim - 1, "normal",
                          dealii::DataComponentInterpretation::component_is_part_of_vector);
    return ranges;
  }

  template class DataOutOnPieces<1, 1>;
  template class DataOutOnPieces<2, 1>;
  template class DataOutOnPieces<2, 2>;
  template class DataOutOnPieces<3, 2>;
  template class DataOutOnPieces<3, 3>;
} // namespace isoquad
