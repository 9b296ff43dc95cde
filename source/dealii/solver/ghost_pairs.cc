#include "dealii/solver/ghost_pairs.h"

#include "dealii/solver/extension.h"

namespace isoquad::internal
{
  namespace
  {
    /** The shift that takes a cell behind its face with a larger one, which lies `period` away. */
    template <int dim>
    dealii::Tensor<1, dim>
    step_towards(const CellIterator<dim> &cell,
                 const CellIterator<dim> &larger,
                 const dealii::Tensor<1, dim> &period)
    {
      const dealii::Point<dim> center = cell->center();
      for (const unsigned int face : cell->face_indices())
        if (cell->has_periodic_neighbor(face)
              ? period.norm() > 0 && cell->periodic_neighbor(face) == larger
              : period.norm() == 0 && cell->neighbor(face) == larger)
          return 2 * (cell->face(face)->center() - center);
      return larger->center() - period - center;
    }
  } // namespace

  template <int dim>
  std::vector<GhostPair<dim>>
  list_ghost_pairs(const CutSpace<dim> &space,
                   const std::function<double(const SpacePiece<dim> &)> &weight_of)
  {
    using Part = typename CutSpace<dim>::Part;
    std::vector<bool> is_cut(space.n_parts()), is_tied(space.n_parts());
    for (Part part = 0; part < space.n_parts(); ++part)
      is_cut[part] = space.is_active(part) && space.is_cut(part);
    std::vector<GhostPair<dim>> pairs;
    for (Part part = 0; part < space.n_parts(); ++part)
      if (space.cell_of(part)->is_locally_owned() && space.is_active(part))
        for (const auto &other : space.neighbors_of(part))
          if ((is_cut[part] || is_cut[other.part]) &&
              (part < other.part || space.cell_of(other.part)->is_ghost()))
            {
              pairs.push_back({part, other, 1});
              is_tied[part] = is_tied[other.part] = true;
            }
    if (!weight_of)
      return pairs;

    std::vector<double> weights(space.n_parts());
    for (Part part = 0; part < space.pieces->n_owned; ++part)
      if (is_tied[part])
        weights[part] = weight_of(space.pieces->pieces[part]);
    space.pieces->share(weights);
    for (GhostPair<dim> &pair : pairs)
      pair.weight = std::min(weights[pair.part], weights[pair.other.part]);
    return pairs;
  }

  template <int dim>
  auto
  PairMatrices<dim>::of(const GhostPair<dim> &pair) -> Result
  {
    const std::array cells = {space.cell_of(pair.part), space.cell_of(pair.other.part)};
    period = pair.other.period;
    Result result = make_key(cells);
    // Other elements depend on the orientation of their cell.
    const bool may_keep =
      space.element_of(cells[0]).is_primitive() && space.element_of(cells[1]).is_primitive();
    auto found = known.find(key);
    if (found == known.end())
      {
        spare = compute(cells, result.scale);
        for (const dealii::FullMatrix<double> &matrix : spare)
          n_bytes += matrix.memory_consumption();
        n_bytes += key.size() * sizeof(key[0]);
        found = may_keep && n_bytes < most_bytes ? known.emplace(key, spare).first : found;
      }
    result.is_kept = found != known.end();
    result.matrices = result.is_kept ? &found->second : &spare;
    return result;
  }

  template <int dim>
  auto
  PairMatrices<dim>::make_key(const std::array<Cell, 2> &cells) -> Result
  {
    Result result = {nullptr, false, 0, infinity};
    for (unsigned int side = 0; side < 2; ++side)
      if (const std::optional<Box> box =
            cartesian_box<dim>(cells[side], space.stored.mapping.get(), refinement_slack))
        {
          marks[side] = {to_point<dim>(corner(*box, 0)),
                         to_point<dim>(corner(*box, (1U << dim) - 1))};
          for (unsigned int i = 0; i < dim; ++i)
            result.h = std::min(result.h, (*box)[i].width());
        }
      else
        {
          marks[side] = space.sample(cells[side], side).get_quadrature_points();
          result.h = std::min(result.h, cells[side]->minimum_vertex_distance());
        }
    const dealii::Point<dim> origin = marks[0].front();
    const double length = origin.distance(marks[0].back());
    result.scale = dealii::Utilities::fixed_power<dim>(length);
    key.clear();
    for (unsigned int side = 0; side < 2; ++side)
      {
        key.insert(key.end(),
                   {space.fe_index_of(cells[side]), static_cast<long long>(marks[side].size())});
        for (const dealii::Point<dim> &x : marks[side])
          for (unsigned int i = 0; i < dim; ++i)
            key.push_back(std::llround((x[i] - side * period[i] - origin[i]) * (0x1p40 / length)));
      }
    return result;
  }

  template <int dim>
  std::vector<dealii::FullMatrix<double>>
  PairMatrices<dim>::compute(const std::array<Cell, 2> &cells, const double scale)
  {
    const Samples samples = {&space.sample(cells[0], 0), &space.sample(cells[1], 1)};
    // Continued through all of a larger cell, the polynomial of a smaller one grows so much that
    // the penalty would lock it. The smaller cell's image behind the common face stands in.
    const bool is_uneven = cells[0]->level() != cells[1]->level();
    const unsigned int fine = cells[1]->level() > cells[0]->level() ? 1 : 0;
    dealii::Tensor<1, dim> across;
    if (is_uneven)
      across = step_towards<dim>(cells[fine], cells[1 - fine], fine == 0 ? period : -period);
    std::vector<dealii::FullMatrix<double>> matrices(space.components.size());
    for (std::size_t c = 0; c < matrices.size(); ++c)
      {
        const std::array shapes = {&space.shapes_of(cells[0])[c], &space.shapes_of(cells[1])[c]};
        if (shapes[0]->empty() || shapes[1]->empty())
          continue;
        matrices[c].reinit(shapes[0]->size() + shapes[1]->size(),
                           shapes[0]->size() + shapes[1]->size());
        for (unsigned int side = 0; side < 2; ++side)
          {
            const bool is_mirrored = is_uneven && side != fine;
            const dealii::FEValues<dim> &own = *samples[is_mirrored ? fine : side];
            dealii::FullMatrix<double> jumps(own.n_quadrature_points, matrices[c].n());
            for (unsigned int of = 0; of < 2; ++of)
              {
                std::vector<dealii::Point<dim>> points = own.get_quadrature_points();
                for (dealii::Point<dim> &x : points)
                  x += (1. * of - (is_mirrored ? fine : side)) * period +
                       (is_mirrored ? 1 : 0) * across;
                jumps.add(
                  of == side && !is_mirrored
                    ? table_of(own, space.components[c], *shapes[of])
                    : Extension<dim>(*samples[of], space.components[c], *shapes[of]).at(points),
                  of == 0 ? 1 : -1, 0, of * shapes[0]->size());
              }
            for (const unsigned int q : own.quadrature_point_indices())
              for (std::size_t i = 0; i < jumps.n(); ++i)
                jumps(q, i) *= std::sqrt(own.JxW(q) / scale);
            jumps.Tmmult(matrices[c], jumps, true);
          }
      }
    return matrices;
  }

#define ISOQUAD_INSTANTIATE(dim)                                                                   \
  template class PairMatrices<dim>;                                                                \
  template std::vector<GhostPair<(dim)>> list_ghost_pairs(                                         \
    const CutSpace<dim> &, const std::function<double(const SpacePiece<dim> &)> &);
  ISOQUAD_INSTANTIATE(1)
  ISOQUAD_INSTANTIATE(2)
  ISOQUAD_INSTANTIATE(3)
#undef ISOQUAD_INSTANTIATE
} // namespace isoquad::internal
