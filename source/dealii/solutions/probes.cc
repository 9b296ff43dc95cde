#include <isoquad/space_tools.h>

#include "arithmetic/box_tree.h"
#include "dealii/space/cell_divider.h"

namespace isoquad
{
  namespace internal
  {
    namespace
    {
      /** A piece that may hold a point. */
      template <int dim>
      struct Candidate
      {
        /** The better sorts first, in the same way on all ranks: by the steps away from the point
         * that it took to get inside, and then by the material and the cell. */
        std::tuple<std::size_t, unsigned int, dealii::CellId> rank;
        PieceIndex piece;
        dealii::Point<dim> unit;
      };

      /** Finds the best piece of this rank for each of some points. */
      template <int dim>
      class Prober
      {
      public:
        Prober(const SpaceData<dim> &space,
               const std::vector<dealii::Point<dim>> &points,
               const double tolerance)
          : best(points.size())
          , space(space)
          , tolerance(tolerance)
          , finder(space)
        {
          std::vector<Box> places(points.size());
          std::transform(points.begin(), points.end(), places.begin(),
                         [](const dealii::Point<dim> &x) { return box_at(to_vector(x)); });
          BoxTree tree;
          const std::vector<std::uint32_t> order = tree.build(places);
          MapFitter<dim> fitter;
          PolynomialMap map;
          for (PieceIndex piece = 0; piece < space.n_owned;)
            {
              const CellIterator<dim> cell = space.pieces[piece].cell;
              const unsigned int material = space.pieces[piece].material;
              piece = space.pieces_of(cell, material)[1];
              fitter.fit(cell, space.caches[0]->mapping.get(), {}, true, map);
              Box near = map.enclose(unit_box(dim), nullptr);
              near = padded(near, tolerance * longest_side(near) + rounding_of(near), dim);
              tree.search([&](const Box &node) { return overlap(node, near); },
                          [&](const std::uint32_t i) {
                            if (overlap(places[order[i]], near))
                              look(cell, material, points[order[i]], best[order[i]]);
                            return true;
                          });
            }
        }

        std::vector<std::optional<Candidate<dim>>> best;

      private:
        void
        look(const CellIterator<dim> &cell,
             const unsigned int material,
             const dealii::Point<dim> &x,
             std::optional<Candidate<dim>> &known)
        {
          // A point on a face is found in both cells, however small the tolerance is.
          constexpr double on_face = 1e-12;
          const std::optional<dealii::Point<dim>> unit =
            unit_point_in<dim>(space.mapping(), cell, x, std::max(tolerance, on_face));
          const bool is_whole = space.caches[material]->classifier.location_to_level_set(cell) ==
                                LocationToLevelSet::inside;
          // After the point itself come the corners and the middles of a small box around it.
          for (unsigned int step = 0; unit && step < dealii::Utilities::pow(3U, dim); ++step)
            {
              dealii::Point<dim> y = *unit;
              for (unsigned int i = 0, rest = step; i < dim; ++i, rest /= 3)
                y[i] += rest % 3 == 0 ? 0 : (rest % 3 == 1 ? tolerance : -tolerance);
              if (!is_whole && !finder.divider(cell, material).is_inside_at(y))
                continue;
              const Candidate<dim> own = {{step > 0 ? 1 : 0, material, cell->id()},
                                          finder.piece_at(cell, material, y),
                                          *unit};
              if (own.piece != no_piece && (!known || own.rank < known->rank))
                known = own;
              return;
            }
        }

        const SpaceData<dim> &space;
        double tolerance;
        PieceFinder<dim> finder;
      };

      template <int dim>
      void
      put_value(const SpaceData<dim> &space,
                const Candidate<dim> &found,
                const VectorEntries &solution,
                Message &message)
      {
        const SpacePiece<dim> &piece = space.pieces[found.piece];
        dealii::FEValues<dim> values(space.mapping(), *space.element,
                                     dealii::Quadrature<dim>(found.unit),
                                     dealii::update_values | dealii::update_gradients);
        values.reinit(CellIterator<dim>(piece.cell));
        dealii::Vector<double> local;
        piece.get_dof_values(solution.at, local);
        for (unsigned int c = 0; c < space.element->n_components(); ++c)
          {
            double value = 0;
            dealii::Tensor<1, dim> gradient;
            for (const unsigned int i : values.dof_indices())
              {
                value += local[i] * values.shape_value_component(i, 0, c);
                gradient += local[i] * values.shape_grad_component(i, 0, c);
              }
            put_number(message, value);
            for (unsigned int i = 0; i < dim; ++i)
              put_number(message, gradient[i]);
          }
      }
    } // namespace
  }   // namespace internal

  template <int dim>
  std::vector<std::optional<PointValue<dim>>>
  point_values(const Space<dim> &space,
               const internal::VectorEntries &solution,
               const typename internal::Exactly<std::vector<dealii::Point<dim>>>::type &points,
               const double tolerance)
  {
    const internal::SpaceData<dim> &data = internal::Access::data(space);
    data.check_current();
    data.check_size(solution.size);
    if (!(tolerance >= 0 && tolerance < 1))
      throw InputError("The tolerance of a point is " + internal::to_text(tolerance) +
                       "; it must be at least 0, and less than 1.");
    if (!std::all_of(points.begin(), points.end(),
                     [](const dealii::Point<dim> &x) { return std::isfinite(x.norm()); }))
      throw InputError("A point is not finite.");
    const internal::Prober<dim> prober(data, points, tolerance);
    internal::Message own;
    for (std::size_t i = 0; i < points.size(); ++i)
      if (const auto &found = prober.best[i])
        {
          own.insert(own.end(), {i, std::get<0>(found->rank), std::get<1>(found->rank)});
          internal::put_cell(own, std::get<2>(found->rank));
          internal::put_value(data, *found, solution, own);
        }

    std::vector<std::optional<PointValue<dim>>> results(points.size());
    std::vector<decltype(internal::Candidate<dim>::rank)> ranks(points.size());
    for (const internal::Message &message : data.ranks.gather_messages(own))
      for (internal::MessageReader reader(message); !reader.is_done();)
        {
          const std::size_t i = reader.word();
          const typename decltype(ranks)::value_type rank{
            reader.word(), static_cast<unsigned int>(reader.word()), reader.cell()};
          const unsigned int n = data.element->n_components();
          PointValue<dim> value = {dealii::Vector<double>(n),
                                   std::vector<dealii::Tensor<1, dim>>(n), std::get<1>(rank)};
          for (unsigned int c = 0; c < n; ++c)
            {
              value.values[c] = reader.number();
              for (unsigned int axis = 0; axis < dim; ++axis)
                value.gradients[c][axis] = reader.number();
            }
          if (!results[i] || rank < ranks[i])
            std::tie(results[i], ranks[i]) = std::pair(value, rank);
        }
    return results;
  }

  template std::vector<std::optional<PointValue<1>>>
  point_values<1>(const Space<1> &,
                  const internal::VectorEntries &,
                  const std::vector<dealii::Point<1>> &,
                  double);
  template std::vector<std::optional<PointValue<2>>>
  point_values<2>(const Space<2> &,
                  const internal::VectorEntries &,
                  const std::vector<dealii::Point<2>> &,
                  double);
  template std::vector<std::optional<PointValue<3>>>
  point_values<3>(const Space<3> &,
                  const internal::VectorEntries &,
                  const std::vector<dealii::Point<3>> &,
                  double);
} // namespace isoquad
