#include "dealii/solver/aggregates.h"

#include <numeric>

namespace isoquad::internal
{
  template <int dim>
  Root<dim>::Root(CutSpace<dim> &space,
                  const typename CutSpace<dim>::Part part,
                  const dealii::AffineConstraints<double> &constraints)
    : id(space.cell_of(part)->id(), space.place_in_cell(part))
    , center(space.cell_of(part)->center())
    , components(space.components.size())
  {
    const typename CutSpace<dim>::Cell cell = space.cell_of(part);
    const std::vector<ConstraintLine> lines = space.lines_of(part, constraints);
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
    : id{reader.cell(), reader.word()}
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
    put_cell(message, id.first);
    message.insert(message.end(), {id.second, components.size()});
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
      throw InputError("The well-posed cell " + id.first.to_string() +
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
    , members(space.n_parts())
  {
    // The weights of a rule add up to well within this share.
    constexpr double margin = 1e-10;
    const auto is_well_posed = [&](const Part part) {
      const std::vector<double> &weights = space.rule_of(part).get_weights();
      // The margin keeps rounding from deciding on a cell that is cut exactly at the share.
      const double whole =
        is_simplex<dim>(space.cell_of(part)) ? (dim == 3 ? 1. / 6 : 1. / dim) : 1;
      return std::accumulate(weights.begin(), weights.end(), 0.) >=
             (1 - margin) * least_share * whole;
    };
    std::vector<Part> layer;
    for (Part part = 0; part < space.n_parts(); ++part)
      if (space.cell_of(part)->is_locally_owned() && space.is_active(part))
        (!space.is_cut(part) || is_well_posed(part) ? layer : stranded).push_back(part);
    for (const Part part : layer)
      members[part].path = 0;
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
  Aggregates<dim>::root_of(const Part part)
  {
    std::shared_ptr<const Root<dim>> &root = members[part].root;
    if (!root)
      root = std::make_shared<const Root<dim>>(space, part, constraints);
    return root;
  }

  template <int dim>
  auto
  Aggregates<dim>::neighbors_of(const Part part) const -> std::vector<Part>
  {
    std::vector<Part> neighbors;
    for (const auto &[other, period] : space.neighbors_of(part))
      if (period.norm_square() == 0)
        neighbors.push_back(other);
    return neighbors;
  }

  template <int dim>
  void
  Aggregates<dim>::share(const std::vector<Part> &layer)
  {
    if (!space.ranks.communicator)
      return;
    Ranks::Messages messages;
    for (const Part part : layer)
      for (const Part other : neighbors_of(part))
        if (const auto cell = space.cell_of(other); cell->is_ghost() && space.is_cut(other))
          {
            space.put_part(messages[cell->subdomain_id()], part);
            root_of(part)->write(messages[cell->subdomain_id()]);
          }
    for (const auto &[rank, message] : space.ranks.exchange(messages))
      for (MessageReader reader(message); !reader.is_done();)
        {
          Member &ghost = members[space.take_part(reader)];
          ghost = {longest_path, 0, std::make_shared<const Root<dim>>(reader)};
        }
  }

  template <int dim>
  auto
  Aggregates<dim>::grow() -> std::vector<Part>
  {
    std::vector<Part> layer, rest;
    for (const Part part : stranded)
      {
        Member &own = members[part];
        for (const Part other : neighbors_of(part))
          if (members[other].path == longest_path)
            if (const Member offer = {longest_path + 1,
                                      root_of(other)->center.distance(
                                        space.cell_of(part)->center()),
                                      root_of(other)};
                !own.root || offer < own)
              own = offer;
        (own.root ? layer : rest).push_back(part);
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
