// How thick the domain is around each piece. A sliver takes the thickness of the bulk beside it,
// and a thin wall keeps its own.
#include "dealii/space/space_data.h"

#include <numeric>

namespace isoquad::internal
{
  template <int dim>
  void
  find_thickness(SpaceData<dim> &space)
  {
    const auto sum_of = [](const dealii::Quadrature<dim> &rule) {
      return std::accumulate(rule.get_weights().begin(), rule.get_weights().end(), 0.);
    };
    std::vector<double> shares(space.pieces.size(), 1);
    for (PieceIndex piece = 0; piece < space.n_owned; ++piece)
      if (const double surface = sum_of(space.pieces[piece].surface); surface > 0)
        shares[piece] = std::min(1., 4 * sum_of(space.pieces[piece].inside) / surface);

    const std::vector<double> own = shares;
    space.spread(shares, [](const double a, const double b) { return std::max(a, b); });
    // Only the ghost penalty bounds the flux through a sliver. From degree 3 on it is too weak for
    // that, by about this factor, which Nitsche's penalty makes up for.
    const double degree = space.element->degree,
                 support = degree < 3 ? 1 : 16 / (std::pow(degree, 4) * (degree + 1));
    for (PieceIndex piece = 0; piece < space.n_owned; ++piece)
      shares[piece] = shares[piece] > 0 ? std::max(own[piece], support * shares[piece]) : 1;
    space.share(shares);
    for (std::size_t piece = 0; piece < shares.size(); ++piece)
      space.pieces[piece].thickness = shares[piece];
  }

  template void
  find_thickness(SpaceData<1> &);
  template void
  find_thickness(SpaceData<2> &);
  template void
  find_thickness(SpaceData<3> &);
} // namespace isoquad::internal
