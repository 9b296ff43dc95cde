#ifndef isoquad_dealii_pieces_published_topology_h
#define isoquad_dealii_pieces_published_topology_h

#include <isoquad/topology.h>

#include "dealii/level_sets/convert.h"
#include "topology/topology.h"

namespace isoquad::internal
{
  template <int dim>
  std::array<bool, dim>
  spans_of(const Axes axes)
  {
    std::array<bool, dim> spans{};
    for (unsigned int i = 0; i < dim; ++i)
      spans[i] = has(axes, i);
    return spans;
  }

  template <int dim>
  Topology<dim>
  published(const TopologyData &data)
  {
    Topology<dim> result = {{}, data.holes, data.handles, data.certified, {}, data.message};
    for (const ComponentData &component : data.components)
      result.components.push_back({component.volume, to_bounding_box<dim>(component.box),
                                   component.tags, component.boundary_ids,
                                   spans_of<dim>(component.spans)});
    std::transform(data.unresolved.begin(), data.unresolved.end(),
                   std::back_inserter(result.unresolved_boxes), to_bounding_box<dim>);
    return result;
  }
} // namespace isoquad::internal

#endif
