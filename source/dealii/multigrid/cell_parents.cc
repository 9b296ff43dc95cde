#include "dealii/multigrid/cell_parents.h"

namespace isoquad::internal
{
  template <int dim>
  CellParents<dim>::CellParents(const SpaceData<dim> &space)
    : mesh(space.mesh)
  {
    if (!space.element->reference_cell().is_hyper_cube())
      return;
    Message own;
    for (unsigned int v = 0; v <= dim && mesh.n_cells() > 0; ++v)
      for (unsigned int i = 0; i < dim; ++i)
        put_number(own, mesh.begin(0)->vertex((1U << v) / 2)[i]);
    const std::vector<Message> all = space.ranks.gather_messages(own);
    MessageReader reader(*std::max_element(all.begin(), all.end()));
    for (unsigned int v = 0; v <= dim; ++v)
      for (unsigned int i = 0; i < dim; ++i)
        (v == 0 ? origin[i] : edges[i][v - 1]) = reader.number() - (v == 0 ? 0 : origin[i]);
    inverse = invert(edges);

    // Vertices may be off by this share of a cell. That only makes the levels a little worse.
    constexpr double slack = 1e-2;
    bool fits = true;
    for (auto cell = mesh.begin(0); fits && cell != mesh.end(0); ++cell)
      {
        const std::array<long long, dim> place = place_of({cell->index(), 0, 0});
        for (const unsigned int v : cell->vertex_indices())
          {
            const dealii::Tensor<1, dim> x = inverse * (cell->vertex(v) - origin);
            for (unsigned int i = 0; i < dim; ++i)
              fits = fits && std::abs(x[i] - static_cast<double>(place[i] + (v >> i & 1U))) < slack;
          }
      }
    is_lattice = space.ranks.sum(fits ? 0 : 1) == 0;
  }

  template <int dim>
  std::array<long long, dim>
  CellParents<dim>::place_of(const LevelCell &cell) const
  {
    const dealii::Tensor<1, dim> x =
      inverse * (CellIterator<dim>(&mesh, 0, cell.index)->vertex(0) - origin);
    std::array<long long, dim> place{};
    for (unsigned int i = 0; i < dim; ++i)
      place[i] = std::llround(x[i]);
    return place;
  }

  template <int dim>
  std::optional<std::pair<LevelCell, unsigned int>>
  CellParents<dim>::parent_of(const LevelCell &cell) const
  {
    unsigned int child = 0;
    if (cell.level > 0)
      {
        const CellIterator<dim> parent = CellIterator<dim>(&mesh, cell.level, cell.index)->parent();
        if (!parent->reference_cell().is_hyper_cube() || parent->n_children() != 1U << dim)
          return {};
        while (parent->child_index(child) != cell.index)
          ++child;
        return {{{parent->index(), static_cast<std::uint8_t>(cell.level - 1), 0}, child}};
      }
    if (!is_lattice)
      return {};
    const std::array<long long, dim> place = place_of(cell);
    for (unsigned int i = 0; i < dim; ++i)
      child |= static_cast<unsigned int>(place[i] >> cell.height & 1) << i;
    return {{{cell.index, 0, static_cast<std::uint8_t>(cell.height + 1)}, child}};
  }

  template <int dim>
  std::array<dealii::Point<dim>, 1U << dim>
  CellParents<dim>::vertices_of(const LevelCell &cell) const
  {
    std::array<dealii::Point<dim>, 1U << dim> vertices;
    const CellIterator<dim> own(&mesh, cell.level, cell.index);
    const auto place = cell.height > 0 ? place_of(cell) : std::array<long long, dim>{};
    for (const unsigned int v : own->vertex_indices())
      {
        dealii::Tensor<1, dim> x;
        for (unsigned int i = 0; i < dim; ++i)
          x[i] = std::ldexp((place[i] >> cell.height) + (v >> i & 1U), cell.height);
        vertices[v] = cell.height > 0 ? origin + edges * x : own->vertex(v);
      }
    return vertices;
  }

  template class CellParents<1>;
  template class CellParents<2>;
  template class CellParents<3>;
} // namespace isoquad::internal
