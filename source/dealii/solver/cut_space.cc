#include "dealii/solver/cut_space.h"

namespace isoquad::internal
{
  template <int dim>
  CutSpace<dim>::CutSpace(const dealii::DoFHandler<dim> &dof_handler,
                          const RuleCache<dim> &cache,
                          const dealii::ComponentMask &mask)
    : dof_handler(dof_handler)
    , stored(Access::stored(cache))
    , ranks{communicator_of(stored.mesh())}
  {
    stored.check_fresh(&dof_handler);
    const dealii::hp::FECollection<dim> &elements = dof_handler.get_fe_collection();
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
  bool
  CutSpace<dim>::is_active(const Cell &cell) const
  {
    return !cell->is_artificial() &&
           stored.classifier.location_to_level_set(cell) != LocationToLevelSet::outside &&
           std::any_of(shapes_of(cell).begin(), shapes_of(cell).end(),
                       [](const auto &list) { return !list.empty(); });
  }

  template <int dim>
  auto
  CutSpace<dim>::neighbors_of(const Cell &cell) const -> std::vector<Cell>
  {
    std::vector<Cell> neighbors;
    for (const unsigned int face : cell->face_indices())
      for_each_neighbor<dim>(
        cell, face, [&](const CellIterator<dim> &neighbor, const unsigned int its_face) {
          // The finer face is the one that both cells share.
          const auto is_open = [&](const CellIterator<dim> &own, const unsigned int own_face,
                                   const CellIterator<dim> &other) {
            return own->level() >= other->level() &&
                   !is_outside(stored.classifier.location_to_level_set(own, own_face));
          };
          if (is_active(with_dofs(neighbor)) &&
              (is_open(cell, face, neighbor) || is_open(neighbor, its_face, cell)))
            neighbors.push_back(with_dofs(neighbor));
        });
    return neighbors;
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
    std::optional<dealii::FEValues<dim>> &values = samples[cell->active_fe_index()][slot];
    if (!values)
      values.emplace(
        mapping_of(cell), cell->get_fe(),
        full_rule<dim>(cell->reference_cell(), dealii::QGauss<1>(cell->get_fe().degree + 2)),
        dealii::update_values | dealii::update_quadrature_points | dealii::update_JxW_values);
    values->reinit(CellIterator<dim>(cell));
    return *values;
  }

  template <int dim>
  std::vector<ConstraintLine>
  CutSpace<dim>::lines_of(const Cell &cell, const dealii::AffineConstraints<double> &constraints)
  {
    std::vector<DofIndex> indices(cell->get_fe().n_dofs_per_cell());
    cell->get_dof_indices(indices);
    std::vector<ConstraintLine> lines(indices.size());
    for (std::size_t i = 0; i < indices.size(); ++i)
      lines[i].add(constraints, indices[i]);
    return lines;
  }

  template class CutSpace<1>;
  template class CutSpace<2>;
  template class CutSpace<3>;
} // namespace isoquad::internal
