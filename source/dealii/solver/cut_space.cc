#include "dealii/solver/cut_space.h"

#include <numeric>

namespace isoquad::internal
{
  template <int dim>
  CutSpace<dim>::CutSpace(const dealii::DoFHandler<dim> &dof_handler,
                          const RuleCache<dim> &cache,
                          const dealii::ComponentMask &mask)
    : dof_handler(&dof_handler)
    , stored(Access::stored(cache))
    , pieces(nullptr)
    , ranks{communicator_of(stored.mesh())}
  {
    stored.check_fresh(&dof_handler);
    choose_components(dof_handler.get_fe_collection(), mask);
    cells.reserve(stored.mesh().n_active_cells());
    for (const Cell &cell : stored.mesh().active_cell_iterators())
      cells.push_back(cell);
  }

  template <int dim>
  CutSpace<dim>::CutSpace(const Space<dim> &space, const dealii::ComponentMask &mask)
    : dof_handler(nullptr)
    , stored(*Access::data(space).caches[0])
    , pieces(&Access::data(space))
    , ranks(pieces->ranks)
    , first_joints(pieces->n_owned + 2)
    , periods(pieces->periods)
  {
    pieces->check_current();
    choose_components(dealii::hp::FECollection<dim>(*pieces->element), mask);
    for (const dealii::Tensor<1, dim> &period : pieces->periods)
      periods.push_back(-period);
    using Joint = typename SpaceData<dim>::Joint;
    const auto for_each_joint = [&](const auto &visit) {
      for (const auto &[first, second, period] : pieces->joints)
        {
          visit(Joint{first, second, period});
          if (second < pieces->n_owned)
            visit(
              Joint{second, first, period + static_cast<std::uint32_t>(pieces->periods.size())});
        }
    };
    for_each_joint([&](const Joint &joint) { ++first_joints[joint.first + 2]; });
    std::partial_sum(first_joints.begin(), first_joints.end(), first_joints.begin());
    joints.resize(first_joints.back());
    for_each_joint([&](const Joint &joint) { joints[first_joints[joint.first + 1]++] = joint; });
  }

  template <int dim>
  void
  CutSpace<dim>::choose_components(const dealii::hp::FECollection<dim> &elements,
                                   const dealii::ComponentMask &mask)
  {
    if (!mask.represents_n_components(elements.n_components()))
      throw InputError("The mask has " + std::to_string(mask.size()) +
                       " components, but the element has " +
                       std::to_string(elements.n_components()) + ".");
    for (unsigned int component = 0; component < elements.n_components(); ++component)
      if (mask[component])
        components.push_back(component);
    samples = decltype(samples)(elements.size());
    shapes.assign(elements.size(), std::vector<std::vector<unsigned int>>(components.size()));
    for (unsigned int e = 0; e < elements.size(); ++e)
      for (std::size_t c = 0; c < components.size(); ++c)
        for (unsigned int i = 0; i < elements[e].n_dofs_per_cell(); ++i)
          if (elements[e].get_nonzero_components(i)[components[c]])
            shapes[e][c].push_back(i);
  }

  template <int dim>
  void
  CutSpace<dim>::put_part(Message &message, const Part part) const
  {
    pieces != nullptr ? pieces->put_piece(message, part) : put_cell(message, cells[part]->id());
  }

  template <int dim>
  auto
  CutSpace<dim>::take_part(MessageReader &reader) const -> Part
  {
    return pieces != nullptr
             ? pieces->take_piece(reader)
             : stored.mesh().create_cell_iterator(reader.cell())->active_cell_index();
  }

  template <int dim>
  bool
  CutSpace<dim>::is_active(const Part part) const
  {
    const Cell cell = cell_of(part);
    return (pieces != nullptr ||
            (!cell->is_artificial() &&
             stored.classifier.location_to_level_set(cell) != LocationToLevelSet::outside)) &&
           std::any_of(shapes_of(cell).begin(), shapes_of(cell).end(),
                       [](const auto &list) { return !list.empty(); });
  }

  template <int dim>
  bool
  CutSpace<dim>::is_cut(const Part part) const
  {
    return pieces != nullptr ? pieces->is_cut(pieces->pieces[part])
                             : stored.classifier.location_to_level_set(cells[part]) ==
                                 LocationToLevelSet::intersected;
  }

  template <int dim>
  const dealii::Quadrature<dim> &
  CutSpace<dim>::rule_of(const Part part) const
  {
    return pieces != nullptr ? pieces->pieces[part].inside : stored.rules_of(cells[part]).inside;
  }

  template <int dim>
  auto
  CutSpace<dim>::neighbors_of(const Part part) const -> std::vector<Neighbor>
  {
    std::vector<Neighbor> neighbors;
    if (pieces != nullptr)
      {
        for (std::size_t i = first_joints[part]; i < first_joints[part + 1]; ++i)
          neighbors.push_back({joints[i].second, periods[joints[i].period]});
        return neighbors;
      }
    const Cell &cell = cells[part];
    for (const unsigned int face : cell->face_indices())
      for_each_neighbor<dim>(
        cell, face, [&](const CellIterator<dim> &neighbor, const unsigned int its_face) {
          // The finer face is the one that both cells share.
          const auto is_open = [&](const CellIterator<dim> &own, const unsigned int own_face,
                                   const CellIterator<dim> &other) {
            return own->level() >= other->level() &&
                   !is_outside(stored.classifier.location_to_level_set(own, own_face));
          };
          if (is_active(neighbor->active_cell_index()) &&
              (is_open(cell, face, neighbor) || is_open(neighbor, its_face, cell)))
            neighbors.push_back({neighbor->active_cell_index(), {}});
        });
    return neighbors;
  }

  template <int dim>
  void
  CutSpace<dim>::get_dof_indices(const Part part, std::vector<DofIndex> &indices) const
  {
    if (pieces != nullptr)
      indices = pieces->pieces[part].dof_indices;
    else
      get_originals(cells[part], indices);
  }

  template <int dim>
  void
  CutSpace<dim>::get_originals(const Cell &cell, std::vector<DofIndex> &indices) const
  {
    indices.resize(element_of(cell).n_dofs_per_cell());
    pieces != nullptr ? pieces->get_originals(cell, indices)
                      : with_dofs(cell)->get_dof_indices(indices);
  }

  template <int dim>
  std::optional<DofIndex>
  CutSpace<dim>::original_of(const DofIndex dof) const
  {
    if (pieces == nullptr)
      return dof;
    const auto found = pieces->originals.find(dof);
    return found != pieces->originals.end() ? std::optional(found->second) : std::nullopt;
  }

  template <int dim>
  const dealii::IndexSet &
  CutSpace<dim>::owned_dofs() const
  {
    return pieces != nullptr ? pieces->owned : dof_handler->locally_owned_dofs();
  }

  template <int dim>
  dealii::IndexSet
  CutSpace<dim>::relevant_dofs() const
  {
    return pieces != nullptr ? pieces->relevant
                             : dealii::DoFTools::extract_locally_relevant_dofs(*dof_handler);
  }

  template <int dim>
  void
  CutSpace<dim>::add_own_constraints(dealii::AffineConstraints<double> &constraints) const
  {
    pieces != nullptr ? pieces->add_constraints(constraints)
                      : dealii::DoFTools::make_hanging_node_constraints(*dof_handler, constraints);
  }

  template <int dim>
  const dealii::Mapping<dim> &
  CutSpace<dim>::mapping_of(const Cell &cell) const
  {
    return stored.mapping.get() != nullptr ? *stored.mapping.get()
                                           : linear_mapping<dim>(cell->reference_cell());
  }

  template <int dim>
  const dealii::FEValues<dim> &
  CutSpace<dim>::sample(const Cell &cell, const unsigned int slot)
  {
    std::optional<dealii::FEValues<dim>> &values = samples[fe_index_of(cell)][slot];
    if (!values)
      values.emplace(
        mapping_of(cell), element_of(cell),
        full_rule<dim>(cell->reference_cell(), dealii::QGauss<1>(element_of(cell).degree + 2)),
        dealii::update_values | dealii::update_quadrature_points | dealii::update_JxW_values);
    values->reinit(CellIterator<dim>(cell));
    return *values;
  }

  template <int dim>
  std::vector<ConstraintLine>
  CutSpace<dim>::lines_of(const Part part,
                          const dealii::AffineConstraints<double> &constraints) const
  {
    std::vector<DofIndex> indices;
    get_dof_indices(part, indices);
    std::vector<ConstraintLine> lines(indices.size());
    for (std::size_t i = 0; i < indices.size(); ++i)
      lines[i].add(constraints, indices[i]);
    return lines;
  }

  template class CutSpace<1>;
  template class CutSpace<2>;
  template class CutSpace<3>;
} // namespace isoquad::internal
