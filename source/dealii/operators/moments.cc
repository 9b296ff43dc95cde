#include <isoquad/moments.h>

#include "dealii/operators/rule_moments.h"
#include "dealii/rules/generator_state.h"

namespace isoquad
{
  namespace internal
  {
    template <int dim>
    struct MomentState
    {
      MomentState(const Space<dim> &space, const unsigned int degree)
        : line(checked(degree) + 1)
        , grid(dim, to_line_rule(line).nodes)
        , places(space.get_mapping(), space.get_fe(), dealii::update_default)
      {
      }

      static unsigned int
      checked(const unsigned int degree)
      {
        if (degree > 20)
          throw InputError("The degree of the moments is " + std::to_string(degree) +
                           "; it may be up to 20.");
        return degree;
      }

      dealii::QGauss<1> line;
      GridMoments grid;
      PointValues<dim> places;
    };
  } // namespace internal

  template <int dim>
  MomentGenerator<dim>::MomentGenerator(const Space<dim> &space, const unsigned int degree)
    : state(decltype(state)::make(space, degree))
  {
  }

  template <int dim>
  const dealii::Quadrature<1> &
  MomentGenerator<dim>::get_line() const
  {
    return state->line;
  }

  template <int dim>
  Moments<dim>
  MomentGenerator<dim>::generate(
    const SpacePiece<dim> &piece,
    const std::function<double(const dealii::Point<dim> &)> &coefficient)
  {
    PointValues<dim> &places = state->places;
    const auto weigh = [&](const auto &rule) {
      places.reinit(piece.cell, rule);
      return places.at_points([&](const unsigned int q) {
        return places.JxW(q) * (coefficient ? coefficient(places.quadrature_point(q)) : 1);
      });
    };
    Moments<dim> moments = {std::vector<double>(state->grid.size()), {}};
    internal::add_moments<dim>(state->grid, piece.inside, weigh(piece.inside).data(),
                               moments.inside.data(), 1);

    const std::vector<double> all = weigh(piece.surface);
    for (const dealii::types::boundary_id tag : piece.surface_tags)
      if (const auto [entry, is_new] = moments.surfaces.try_emplace(tag); is_new)
        {
          auto &[weights, normal_weights] = entry->second;
          weights.resize(state->grid.size());
          normal_weights.resize(state->grid.size());
          for (unsigned int i = 0; i <= dim; ++i)
            {
              const std::vector<double> own = places.at_points([&](const unsigned int q) {
                return piece.surface_tags[q] != tag
                         ? 0
                         : all[q] * (i < dim ? places.normal_vector(q)[i] : 1);
              });
              internal::add_moments<dim>(
                state->grid, piece.surface, own.data(),
                i < dim ? reinterpret_cast<double *>(normal_weights.data()) + i : weights.data(),
                i < dim ? dim : 1);
            }
        }
    return moments;
  }

  template class MomentGenerator<1>;
  template class MomentGenerator<2>;
  template class MomentGenerator<3>;
} // namespace isoquad
