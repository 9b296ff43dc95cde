#include "dealii/solver/aggregates.h"

#include <numeric>

namespace isoquad::internal
{
  template <int dim>
  Root<dim>::Root(CutSpace<dim> &space,
                  const typename CutSpace<dim>::Cell &cell,
                  const dealii::AffineConstraints<double> &constraints)
    : id(cell->id())
    , center(cell->center())
    , components(space.components.size())
  {
    const std::vector<ConstraintLine> lines = space.lines_of(cell, constraints);
    const dealii::FEValues<dim> &values = space.sample(cell, 0);
    for (std::size_t c = 0; c < components.size(); ++c)
      if (const std::vector<unsigned int> &shapes = space.shapes_of(cell)[c]; !shapes.empty())
        {
          for (const unsigned int i : shapes)
            components[c].lines.push_back(lines[i]);
          components[c].extension.emplace(values, space.components[c], shapes);
        }
  }

  template <int dim>
  Root<dim>::Root(MessageReader &reader)
    : id(reader.cell())
    , components(reader.word())
  {
    for (unsigned int i = 0; i < dim; ++i)
      center[i] = reader.number();
    for (Component &component : components)
      {
        for (std::size_t n = reader.word(); n > 0; --n)
          component.lines.emplace_back(reader);
        if (!component.lines.empty())
          component.extension.emplace(reader);
      }
  }

  template <int dim>
  void
  Root<dim>::write(Message &message) const
  {
    put_cell(message, id);
    message.push_back(components.size());
    for (unsigned int i = 0; i < dim; ++i)
      put_number(message, center[i]);
    for (const Component &component : components)
      {
        message.push_back(component.lines.size());
        for (const ConstraintLine &line : component.lines)
          line.write(message);
        if (component.extension)
          component.extension->write(message);
      }
  }

  template <int dim>
  std::vector<ConstraintLine>
  Root<dim>::at(const std::size_t component, const std::vector<dealii::Point<dim>> &points) const
  {
    const Component &own = components[component];
    if (!own.extension)
      throw InputError("The well-posed cell " + id.to_string() +
                       " has no unknowns for a component that its neighbours have. Aggregate each "
                       "field on its own, with a mask.");
    const dealii::FullMatrix<double> values = own.extension->at(points);
    std::vector<ConstraintLine> result(points.size());
    for (std::size_t p = 0; p < points.size(); ++p)
      for (std::size_t i = 0; i < own.lines.size(); ++i)
        result[p].add(own.lines[i], values(p, i));
    return result;
  }

  template <int dim>
  Aggregates<dim>::Aggregates(CutSpace<dim> &space,
                              const dealii::AffineConstraints<double> &constraints,
                              const double least_share)
    : space(space)
    , constraints(constraints)
    , members(space.stored.mesh().n_active_cells())
  {
    // The weights of a rule add up to well within this share.
    constexpr double margin = 1e-10;
    const auto is_well_posed = [&](const Cell &cell) {
      const std::vector<double> &weights = space.stored.rules_of(cell).inside.get_weights();
      // The margin keeps rounding from deciding on a cell that is cut exactly at the share.
      const double whole = is_simplex<dim>(cell) ? (dim == 3 ? 1. / 6 : 1. / dim) : 1;
      return std::accumulate(weights.begin(), weights.end(), 0.) >=
             (1 - margin) * least_share * whole;
    };
    std::vector<Cell> layer;
    for (const Cell &cell : space.dof_handler.active_cell_iterators())
      if (cell->is_locally_owned() && space.is_active(cell))
        (!space.is_cut(cell) || is_well_posed(cell) ? layer : stranded).push_back(cell);
    for (const Cell &cell : layer)
      members[cell->active_cell_index()].path = 0;
    while (space.ranks.sum(stranded.size()) > 0)
      {
        share(layer);
        layer = grow();
        const std::size_t n_new = space.ranks.sum(layer.size());
        if (n_new == 0)
          break;
        n_aggregated += n_new;
        ++longest_path;
      }
  }

  template <int dim>
  const std::shared_ptr<const Root<dim>> &
  Aggregates<dim>::root_of(const Cell &cell)
  {
    std::shared_ptr<const Root<dim>> &root = members[cell->active_cell_index()].root;
    if (!root)
      root = std::make_shared<const Root<dim>>(space, cell, constraints);
    return root;
  }

  template <int dim>
  void
  Aggregates<dim>::share(const std::vector<Cell> &layer)
  {
    if (!space.ranks.communicator)
      return;
    Ranks::Messages messages;
    for (const Cell &cell : layer)
      for (const Cell &other : space.neighbors_of(cell))
        if (other->is_ghost() && space.is_cut(other))
          {
            put_cell(messages[other->subdomain_id()], cell->id());
            root_of(cell)->write(messages[other->subdomain_id()]);
          }
    for (const auto &[rank, message] : space.ranks.exchange(messages))
      for (MessageReader reader(message); !reader.is_done();)
        {
          Member &ghost =
            members[space.stored.mesh().create_cell_iterator(reader.cell())->active_cell_index()];
          ghost = {longest_path, 0, std::make_shared<const Root<dim>>(reader)};
        }
  }

  template <int dim>
  auto
  Aggregates<dim>::grow() -> std::vector<Cell>
  {
    std::vector<Cell> layer, rest;
    for (const Cell &cell : stranded)
      {
        Member &own = members[cell->active_cell_index()];
        for (const Cell &other : space.neighbors_of(cell))
          if ((*this)[other].path == longest_path)
            if (const Member offer = {longest_path + 1,
                                      root_of(other)->center.distance(cell->center()),
                                      root_of(other)};
                !own.root || offer < own)
              own = offer;
        (own.root ? layer : rest).push_back(cell);
      }
    stranded = rest;
    return layer;
  }

  template struct Root<1>;
  template struct Root<2>;
  template struct Root<3>;
  template class Aggregates<1>;
  template class Aggregates<2>;
  template class Aggregates<3>;
} // namespace isoquad::internal
