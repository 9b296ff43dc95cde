#include "dealii/space/face_cutter.h"
#include "dealii/space/piece_rules.h"

namespace isoquad
{
  namespace internal
  {
    template <int dim>
    SpaceData<dim>::SpaceData(const dealii::Triangulation<dim> &mesh,
                              std::shared_ptr<const dealii::FiniteElement<dim>> own_element,
                              std::vector<const StoredRules<dim> *> given,
                              const MaterialCache<dim> *const materials,
                              BoundaryTags<dim> own_taggers)
      : mesh(mesh)
      , element(std::move(own_element))
      , caches(std::move(given))
      , materials(materials)
      , taggers(std::move(own_taggers))
      , ranks{communicator_of(mesh)}
    {
      for (const StoredRules<dim> *const cache : caches)
        {
          if (&cache->mesh() != &mesh)
            throw InputError("The cache belongs to another triangulation than the Space.");
          cache->check_fresh();
          const AdditionalQGeneratorData &options = cache->engine.setup.options;
          if (!options.regions.inside)
            throw InputError("A Space needs the inside rules, which this RuleCache leaves out.");
          if (cache->materials != nullptr &&
              (options.compression_degree || options.surface_compression_degree))
            throw InputError("A Space cannot share out the compressed rules of a MaterialCache "
                             "among pieces. Switch the compression off.");
          if (taggers.on_surface && options.surface_compression_degree)
            throw InputError("BoundaryTags cannot tell the points of a compressed surface rule "
                             "apart. Switch that compression off.");
          generations.push_back(cache->generation);
        }
      for (const auto &kind : mesh.get_reference_cells())
        if (kind != element->reference_cell())
          throw InputError("The element " + element->get_name() +
                           " does not fit all cells of the mesh. A Space takes one kind of cell.");
      if constexpr (dim == 3)
        if (mesh.get_anisotropic_refinement_flag() && element->n_dofs_per_face() > 0)
          for (const auto &cell : mesh.active_cell_iterators())
            for (const unsigned int line : cell->line_indices())
              if (cell->line(line)->has_children())
                throw InputError("deal.II cannot constrain the hanging nodes of a 3D mesh with "
                                 "anisotropic refinement.");
      caveat = jump_caveat(caches[0]->engine.setup.source);
      made_base.emplace(mesh);
      find_pieces(*this);
      tag_pieces(*this);
      join_pieces(*this);
      find_components(*this);
      find_thickness(*this);
      number_unknowns(*this);
      made_base.emplace(mesh);
    }

    template <int dim>
    const dealii::DoFHandler<dim> &
    SpaceData<dim>::base() const
    {
      const std::lock_guard lock(base_mutex);
      if (made_base->get_fe_collection().size() == 0)
        made_base->distribute_dofs(*element);
      return *made_base;
    }

    template <int dim>
    void
    SpaceData<dim>::check_current() const
    {
      for (std::size_t i = 0; i < caches.size(); ++i)
        if (caches[i]->generation != generations[i] || !caches[i]->seems_fresh())
          throw InputError("The Space does not fit the mesh or the level set as they are now. "
                           "Call refresh() on the cache, and then on the space.");
    }

    template <int dim>
    void
    SpaceData<dim>::check_size(const std::size_t size) const
    {
      if (size != owned.size())
        throw InputError("The vector has " + std::to_string(size) + " entries, but the Space has " +
                         std::to_string(owned.size()) + " unknowns.");
    }

    template <int dim>
    void
    SpaceData<dim>::check_components(const unsigned int n, const dealii::ComponentMask &mask) const
    {
      if (n != element->n_components() || !mask.represents_n_components(n))
        throw InputError("The function and the mask must have the " +
                         std::to_string(element->n_components()) + " components of the element.");
    }

    namespace
    {
      template <int dim>
      std::vector<const StoredRules<dim> *>
      caches_of(const MaterialCache<dim> &materials)
      {
        std::vector<const StoredRules<dim> *> caches(materials.n_materials());
        for (unsigned int material = 0; material < caches.size(); ++material)
          caches[material] = &Access::stored(materials.get_cache(material));
        return caches;
      }

      template <int dim>
      FaceCutter<dim>
      cutter_for(const SpaceData<dim> &space,
                 const typename Space<dim>::FaceVisitor &visit,
                 const std::optional<dealii::Quadrature<1>> &line = {})
      {
        space.check_current();
        return {space, line ? &*line : &space.caches[0]->line,
                [&visit](SpaceFace<dim> &face, const dealii::Tensor<1, dim> &) {
                  face.dof_indices = face.piece->dof_indices;
                  if (face.neighbor != nullptr)
                    face.dof_indices.insert(face.dof_indices.end(),
                                            face.neighbor->dof_indices.begin(),
                                            face.neighbor->dof_indices.end());
                  visit(face);
                }};
      }
    } // namespace

    template struct SpaceData<1>;
    template struct SpaceData<2>;
    template struct SpaceData<3>;
  } // namespace internal

  template <int dim>
  Space<dim>::Space(const dealii::Triangulation<dim> &triangulation,
                    const dealii::FiniteElement<dim> &element,
                    const RuleCache<dim> &cache,
                    const BoundaryTags<dim> &tags)
    : data(std::make_unique<internal::SpaceData<dim>>(
        triangulation,
        element.clone(),
        std::vector<const internal::StoredRules<dim> *>{&internal::Access::stored(cache)},
        nullptr,
        tags))
  {
  }

  template <int dim>
  Space<dim>::Space(const dealii::Triangulation<dim> &triangulation,
                    const dealii::FiniteElement<dim> &element,
                    const MaterialCache<dim> &materials,
                    const BoundaryTags<dim> &tags)
    : data(std::make_unique<internal::SpaceData<dim>>(
        triangulation, element.clone(), internal::caches_of(materials), &materials, tags))
  {
  }

  template <int dim>
  Space<dim>::~Space() = default;

  template <int dim>
  void
  Space<dim>::refresh()
  {
    data = std::make_unique<internal::SpaceData<dim>>(data->mesh, data->element, data->caches,
                                                      data->materials, data->taggers);
  }

  template <int dim>
  dealii::ArrayView<const SpacePiece<dim>>
  Space<dim>::pieces() const
  {
    data->check_current();
    return {data->pieces.data(), data->n_owned};
  }

  template <int dim>
  dealii::ArrayView<const SpacePiece<dim>>
  Space<dim>::pieces(const typename dealii::Triangulation<dim>::active_cell_iterator &cell) const
  {
    data->check_current();
    if (cell.state() != dealii::IteratorState::valid || &cell->get_triangulation() != &data->mesh ||
        cell->is_artificial())
      throw InputError("Only the locally owned cells and the ghosts of its mesh have pieces.");
    const auto [first, last] = data->ranges[cell->active_cell_index()];
    return {data->pieces.data() + first, last - first};
  }

  template <int dim>
  void
  Space<dim>::for_each_piece(const dealii::Quadrature<1> &quadrature_1d,
                             const std::function<void(const SpacePiece<dim> &)> &visit) const
  {
    internal::PieceRules<dim> rules(*data, quadrature_1d);
    for (internal::PieceIndex piece = 0; piece < data->n_owned; ++piece)
      visit(rules(piece));
  }

  template <int dim>
  std::vector<const SpacePiece<dim> *>
  Space<dim>::pieces_at(const typename dealii::Triangulation<dim>::active_cell_iterator &cell,
                        const std::vector<dealii::Point<dim>> &unit_points,
                        const unsigned int material) const
  {
    internal::check_index("material", material, n_materials());
    std::vector<const SpacePiece<dim> *> found(unit_points.size());
    if (pieces(cell).size() == 0)
      return found;
    internal::PieceFinder<dim> finder(*data);
    std::transform(unit_points.begin(), unit_points.end(), found.begin(),
                   [&](const dealii::Point<dim> &x) {
                     const internal::PieceIndex piece = finder.piece_at(cell, material, x);
                     return piece != internal::no_piece ? &data->pieces[piece] : nullptr;
                   });
    return found;
  }

  template <int dim>
  void
  Space<dim>::for_each_inner_face(const FaceVisitor &visit,
                                  const std::optional<dealii::Quadrature<1>> &quadrature_1d) const
  {
    internal::cutter_for(*data, visit, quadrature_1d).cut_faces(true, false);
  }

  template <int dim>
  void
  Space<dim>::for_each_boundary_face(
    const FaceVisitor &visit, const std::optional<dealii::Quadrature<1>> &quadrature_1d) const
  {
    internal::cutter_for(*data, visit, quadrature_1d).cut_faces(false, true);
  }

  template <int dim>
  void
  Space<dim>::for_each_interface(const FaceVisitor &visit) const
  {
    internal::cutter_for(*data, visit).cut_interfaces();
  }

  template <int dim>
  void
  Space<dim>::for_each_tagged_boundary(const BoundaryVisitor &visit) const
  {
    for (const SpacePiece<dim> &piece : pieces())
      if (piece.surface.size() > 0)
        visit(piece, piece.surface, piece.surface_tags);
    if (data->taggers.on_ends)
      for_each_boundary_face(
        [&](const SpaceFace<dim> &face) { visit(*face.piece, face.quadrature, face.tags); });
  }

  template <int dim>
  dealii::types::global_dof_index
  Space<dim>::n_dofs() const
  {
    return data->owned.size();
  }

  template <int dim>
  const dealii::IndexSet &
  Space<dim>::locally_owned_dofs() const
  {
    return data->owned;
  }

  template <int dim>
  const dealii::IndexSet &
  Space<dim>::locally_relevant_dofs() const
  {
    return data->relevant;
  }

  template <int dim>
  const std::vector<unsigned int> &
  Space<dim>::get_dof_components() const
  {
    return data->dof_components;
  }

  template <int dim>
  dealii::AffineConstraints<double>
  Space<dim>::make_constraints() const
  {
    data->check_current();
    dealii::AffineConstraints<double> constraints;
    internal::reinit_constraints(constraints, data->owned, data->relevant);
    data->add_constraints(constraints);
    return constraints;
  }

  template <int dim>
  void
  Space<dim>::for_each_coupling(
    const bool across_faces,
    const std::function<void(const std::vector<dealii::types::global_dof_index> &)> &visit) const
  {
    std::vector<dealii::types::global_dof_index> both;
    const auto couple = [&](const SpacePiece<dim> &first, const SpacePiece<dim> &second) {
      both = first.dof_indices;
      if (&second != &first)
        both.insert(both.end(), second.dof_indices.begin(), second.dof_indices.end());
      std::sort(both.begin(), both.end());
      both.erase(std::unique(both.begin(), both.end()), both.end());
      visit(both);
    };
    for (const SpacePiece<dim> &piece : pieces())
      couple(piece, piece);
    for (const auto &[first, second] : data->contacts)
      couple(data->pieces[first], data->pieces[second]);
    for (std::size_t i = 0; i < data->joints.size() && across_faces; ++i)
      couple(data->pieces[data->joints[i].first], data->pieces[data->joints[i].second]);
  }

  template <int dim>
  const std::vector<Component<dim>> &
  Space<dim>::get_components() const
  {
    return data->components;
  }

  template <int dim>
  std::vector<unsigned int>
  Space<dim>::get_loose_components(const std::set<dealii::types::boundary_id> &surface_tags,
                                   const std::set<dealii::types::boundary_id> &boundary_ids) const
  {
    const auto share_one = [](const auto &a, const auto &b) {
      return std::find_first_of(a.begin(), a.end(), b.begin(), b.end()) != a.end();
    };
    std::vector<unsigned int> loose;
    for (unsigned int number = 0; number < data->components.size(); ++number)
      if (const Component<dim> &own = data->components[number];
          !share_one(own.surface_tags, surface_tags) && !share_one(own.boundary_ids, boundary_ids))
        loose.push_back(number);
    return loose;
  }

  template <int dim>
  const Report &
  Space<dim>::get_report() const
  {
    return data->report;
  }

  template <int dim>
  double
  Space<dim>::nitsche_penalty(const SpacePiece<dim> &piece) const
  {
    return 10 * std::pow(data->element->degree + 1, 2) /
           (piece.cell->minimum_vertex_distance() * piece.thickness);
  }

  template <int dim>
  const dealii::FiniteElement<dim> &
  Space<dim>::get_fe() const
  {
    return *data->element;
  }

  template <int dim>
  const dealii::Mapping<dim> &
  Space<dim>::get_mapping() const
  {
    return data->mapping();
  }

  template <int dim>
  const dealii::Triangulation<dim> &
  Space<dim>::get_triangulation() const
  {
    return data->mesh;
  }

  template <int dim>
  unsigned int
  Space<dim>::n_materials() const
  {
    return data->caches.size();
  }

  template class Space<1>;
  template class Space<2>;
  template class Space<3>;
} // namespace isoquad
