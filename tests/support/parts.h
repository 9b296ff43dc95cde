#ifndef isoquad_tests_support_parts_h
#define isoquad_tests_support_parts_h

#include "support/meshes.h"
#include "support/polyhedra.h"

namespace tests
{
  template <int dim>
  isoquad::LevelSet<dim>
  solid_of(const Polyhedron &shape, const isoquad::SolidOptions<dim> &options = {})
  {
    std::vector<Point<dim>> vertices(shape.vertices.size());
    std::vector<std::array<unsigned int, dim>> facets(shape.facets.size());
    for (unsigned int i = 0; i < dim; ++i)
      {
        for (std::size_t v = 0; v < vertices.size(); ++v)
          vertices[v][i] = shape.vertices[v][i];
        for (std::size_t f = 0; f < facets.size(); ++f)
          facets[f][i] = shape.facets[f][i];
      }
    return isoquad::make_solid<dim>(vertices, facets, options);
  }
} // namespace tests

#endif
