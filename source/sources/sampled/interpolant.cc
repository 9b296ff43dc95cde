#include "sources/sampled/interpolant.h"
#include "polynomial/polynomial_map.h"

#include <numeric>

namespace isoquad::internal
{
  namespace
  {
    /** The largest share of the values' spread that the last coefficients may have. A kink leaves
     * more. */
    constexpr double most_misfit = 0x1p-11;
  } // namespace

  bool
  Interpolant::fit(const PointFunction &function, const Box &box)
  {
    static const Nodes &nodes = lobatto_nodes(degree);
    const unsigned int dim = count(free_axes(box));
    std::array<std::array<double, degree + 1>, n_axes> x;
    for (unsigned int i = 0; i < n_axes; ++i)
      for (unsigned int k = 0; k <= degree; ++k)
        x[i][k] = k == degree ? box[i].hi : box[i].lo + nodes.points[k] * box[i].width();

    Bernstein &polynomial = surface.polynomial;
    polynomial.degrees = equal_degrees(dim, degree);
    polynomial.coefficients.resize(n_coefficients(polynomial.degrees));
    double *value = polynomial.coefficients.data();
    for (unsigned int k = 0; k <= polynomial.degrees[2]; ++k)
      for (unsigned int j = 0; j <= degree; ++j)
        for (unsigned int i = 0; i <= degree; ++i)
          *value++ = function(x[0][i], x[1][j], x[2][k]);

    // The last two coefficients along each row. The odd one speaks for an odd function.
    const Interval values = polynomial.hull();
    if (!std::isfinite(
          std::accumulate(polynomial.coefficients.begin(), polynomial.coefficients.end(), 0.)))
      return false;
    misfit = 0;
    for (unsigned int axis = 0; axis < dim; ++axis)
      {
        double last = 0, odd = 0;
        const std::size_t stride = stride_of(polynomial.degrees, axis);
        for_each_row(polynomial.degrees, axis, [&](const std::size_t first) {
          const double *const f = &polynomial.coefficients[first];
          last = std::max(last, std::abs(0.5 * (f[0] + f[4 * stride]) -
                                         (f[stride] + f[3 * stride]) + f[2 * stride]));
          odd = std::max(
            odd, std::abs((f[4 * stride] - f[0]) - std::sqrt(2.) * (f[3 * stride] - f[stride])));
        });
        misfit += last / 4 + (odd / 8) * (odd / values.width());
      }
    if (!(misfit < most_misfit * values.width() && values.magnitude() < 1e290))
      return false;

    interpolate_small(polynomial.coefficients.data(), dim, degree, nodes.to_bernstein.data());
    surface.set_patch(box);
    surface.update();
    noise = 8 * epsilon * values.magnitude();
    for (unsigned int i = 0; i < dim; ++i)
      noise += resolution(box[i]) * values.width() / box[i].width();
    misfit = 2 * misfit + 32 * noise;
    for (unsigned int i = 0; i < dim; ++i)
      slope_misfit[i] = degree * degree * misfit / box[i].width();

    // A feature may lie between the nodes, and their gaps are widest in the middle.
    const unsigned int n = dim == 2 ? 8 : 2;
    const double spacing = dim == 2 ? 1. / n : 0.354;
    batch.size = n_lanes;
    for (unsigned int first = 0; first < (dim == 2 ? n * n : n * n * n); first += n_lanes)
      {
        for (unsigned int l = 0; l < n_lanes; ++l)
          for (unsigned int i = 0, rest = first + l; i < n_axes; ++i, rest /= n)
            batch.x[i][l] = i < dim ? 0.5 + (rest % n - 0.5 * (n - 1)) * spacing : 0;
        polynomial.evaluate(batch);
        for (unsigned int l = 0; l < n_lanes; ++l)
          if (const Vector t = batch.point(l);
              !(std::abs(function(box[0].lo + t[0] * box[0].width(),
                                  box[1].lo + t[1] * box[1].width(),
                                  box[2].lo + t[2] * box[2].width()) -
                         batch.value[l]) <= misfit))
            return false;
      }
    return true;
  }

  bool
  Interpolant::allow_for_misfit(Enclosure &enclosure) const
  {
    const bool fits = enclosure.value.mignitude() > misfit || enclosure.value.width() > 16 * misfit;
    enclosure.value = {enclosure.value.lo - misfit, enclosure.value.hi + misfit};
    for (unsigned int i = 0; i < n_axes; ++i)
      enclosure.gradient[i] = {enclosure.gradient[i].lo - slope_misfit[i],
                               enclosure.gradient[i].hi + slope_misfit[i]};
    return fits;
  }
} // namespace isoquad::internal
