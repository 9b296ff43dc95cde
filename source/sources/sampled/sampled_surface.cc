#include "sources/sampled/sampled_surface.h"

#include <isoquad/exceptions.h>

#include "polynomial/bernstein.h"

namespace isoquad::internal
{

  /** What the samples on a box show. */
  struct SampledSurface::Survey
  {
    Interval values;
    /** Difference quotients, or the derivative at the center along an axis without extent. */
    Slopes slopes;
    /** The largest second difference quotients in size. */
    std::array<Vector, n_axes> curvature;
    Vector spacing;
    /** The rounding error assumed of a value. */
    double noise;
  };

  double
  SampledSurface::precise_value(const Vector &x, Workspace &workspace) const
  {
    workspace.work += 10;
    Vector within;
    for (unsigned int i = 0; i < n_axes; ++i)
      within[i] = std::min(std::max(x[i], cell[i].lo), cell[i].hi);
    const double value = function(within[0], within[1], within[2]);
    if (std::isnan(value))
      throw_undefined(name, within, count(free_axes(cell)));
    return std::clamp(value, -1e300, 1e300);
  }

  double
  SampledSurface::slope(const Vector &x,
                        const double value,
                        const unsigned int axis,
                        Workspace &workspace) const
  {
    // At this share of a box, the errors of truncation and rounding in a difference of order 4
    // balance.
    constexpr double step_share = 0x1p-9;
    // Row r differentiates at point r of five, which lets the stencil stay within the cell.
    constexpr std::array<std::array<double, 5>, 5> stencils = {{{-25, 48, -36, 16, -3},
                                                                {-3, -10, 18, -6, 1},
                                                                {1, -8, 0, 8, -1},
                                                                {-1, 6, -18, 10, 3},
                                                                {3, -16, 36, -48, 25}}};
    const Interval range = cell[axis];
    if (range.width() == 0)
      return 0;
    const double wanted =
      std::max(step_share * std::min(range.width(),
                                     workspace.box_size > 0 ? unit * workspace.box_size : infinity),
               64 * resolution(range));
    const double step = std::exp2(std::ilogb(std::min(wanted, range.width() / 8)));
    const double below = std::max(0., (x[axis] - range.lo) / step),
                 above = std::max(0., (range.hi - x[axis]) / step);
    const int place =
      below < 2 ? static_cast<int>(below) : (above < 2 ? 4 - static_cast<int>(above) : 2);
    double sum = 0;
    for (int k = 0; k < 5; ++k)
      if (k != place)
        {
          Vector y = x;
          y[axis] += (k - place) * step;
          sum += stencils[place][k] * (precise_value(y, workspace) - value);
        }
    return sum / (12 * step);
  }

  std::optional<double>
  SampledSurface::quick_slope(const Vector &x,
                              const unsigned int axis,
                              const Vector &direction,
                              const Vector &guess,
                              Workspace &workspace) const
  {
    // At this share of a cell, the errors of truncation and rounding in a central difference
    // balance.
    constexpr double step_share = 0x1p-14;
    // Far from the origin the step grows, and beyond this share it is too coarse.
    constexpr double longest_share = 0x1p-10;
    const double step = std::max(step_share * cell[axis].width(), 0x1p24 * resolution(cell[axis]));
    const Vector below = moved(x, -step, direction), above = moved(x, step, direction),
                 way = difference(above, below);
    // Where the interpolant fits, two values give 10 digits, which is enough for a low order.
    if (fits != true || workspace.order > 4 || !(step < longest_share * cell[axis].width()) ||
        !overlap(cell, box_at(below)) || !overlap(cell, box_at(above)))
      return {};
    return (precise_value(above, workspace) - precise_value(below, workspace) - dot(guess, way)) /
           way[axis];
  }

  Vector
  SampledSurface::gradient(const Vector &x, Workspace &workspace) const
  {
    Vector result{};
    std::optional<double> value;
    for (unsigned int i = 0; i < n_axes && cell[i].width() > 0; ++i)
      if (const std::optional<double> quick = quick_slope(x, i, unit_vectors[i], {}, workspace))
        result[i] = *quick;
      else
        result[i] =
          slope(x, value ? *value : value.emplace(precise_value(x, workspace)), i, workspace);
    return result;
  }

  /** Along a tangent of the interpolant the function hardly changes. That change turns the guess,
   * and the slope along `axis` then mostly needs no values. */
  Vector
  SampledSurface::normal(const Vector &x,
                         const Vector &guess,
                         const unsigned int axis,
                         Workspace &workspace) const
  {
    // The most that this may leave in the direction. The bound on the misfit has much to spare.
    constexpr double most_error = 0x1p-24;
    Vector turn{};
    for (unsigned int i = 0; i < n_axes && cell[i].width() > 0; ++i)
      if (i != axis)
        {
          const std::optional<double> change =
            quick_slope(x, i, moved(unit_vectors[i], -guess[i] / guess[axis], unit_vectors[axis]),
                        guess, workspace);
          if (!change)
            return gradient(x, workspace);
          turn[i] = *change;
        }
    if (norm(turn) / norm(guess) * interpolant.slope_misfit[axis] <=
        most_error * std::abs(guess[axis]))
      return moved(guess, 1, turn);
    const std::optional<double> rise = quick_slope(x, axis, unit_vectors[axis], {}, workspace);
    return rise ? moved(turn, *rise / guess[axis], guess) : gradient(x, workspace);
  }

  void
  SampledSurface::evaluate(Batch &batch, Workspace &workspace) const
  {
    for (unsigned int l = 0; l < batch.size; ++l)
      batch.set_sample(
        l, {precise_value(batch.point(l), workspace), gradient(batch.point(l), workspace)});
  }

  void
  SampledSurface::evaluate_values(Batch &batch, Workspace &workspace) const
  {
    for (unsigned int l = 0; l < batch.size; ++l)
      batch.value[l] = precise_value(batch.point(l), workspace);
  }

  void
  SampledSurface::set_cell(const Box &box)
  {
    cell = box;
    fits.reset();
  }

  bool
  SampledSurface::is_interpolated(Workspace &workspace) const
  {
    if (!fits)
      fits = !lipschitz_bound && !hessian_bound && cell[1].width() > 0 &&
             interpolant.fit(function, cell);
    workspace.has_guessed = workspace.has_guessed || *fits;
    return *fits;
  }

  /** The lines take turns, since each step along one must wait for the one before. */
  bool
  SampledSurface::polish(LineBatch &batch, const unsigned int axis, Workspace &workspace) const
  {
    // A slope that may be off by more than this share does not converge fast enough.
    constexpr double most_rate = 0.125;
    std::array<Vector, n_lanes> directions;
    Lanes runs, last_steps;
    for (unsigned int l = 0; l < batch.points.size; ++l)
      {
        // Each step with the interpolant's slope leaves at most the share `rate` of the error.
        Vector &direction = directions[l];
        double uncertainty = 0, rounding = infinity;
        for (unsigned int i = 0; i < n_axes; ++i)
          if ((direction[i] = axis == n_axes ? batch.direction[i][l] : (i == axis ? 1 : 0)) != 0)
            {
              uncertainty += interpolant.slope_misfit[i] * std::abs(direction[i]);
              rounding = std::min(rounding, 4 * resolution(cell[i]) / std::abs(direction[i]));
            }
        runs[l] = 1 / dot(batch.points.sample(l).gradient, direction);
        const double rate = uncertainty * std::abs(runs[l]);
        if (!(rate < most_rate))
          return false;
        last_steps[l] = rounding / rate;
      }
    unsigned int open = (1U << batch.points.size) - 1;
    for (unsigned int n = 0; n < LineBatch::most_steps && open != 0; ++n)
      {
        Lanes values;
        for (unsigned int l = 0; l < batch.points.size; ++l)
          values[l] = has(open, l) ? precise_value(batch.points.point(l), workspace) : 0;
        for (unsigned int l = 0; l < batch.points.size; ++l)
          {
            const double t = batch.positions(axis)[l],
                         step = std::clamp(t - values[l] * runs[l], batch.lo[l], batch.hi[l]) - t;
            batch.points.set_point(l, moved(batch.points.point(l), step, directions[l]));
            batch.positions(axis)[l] = t + step;
            open &= std::abs(step) > last_steps[l] ? ~0U : ~(1U << l);
          }
      }
    return open == 0;
  }

  bool
  SampledSurface::find_roots(const RootSearch &search, Workspace &workspace) const
  {
    RootSearch with_slopes = search;
    with_slopes.with_gradients = true;
    if (!is_interpolated(workspace) || !interpolant.surface.find_roots(with_slopes, workspace) ||
        !std::all_of(search.first, search.last,
                     [&](LineBatch &batch) { return polish(batch, search.axis, workspace); }))
      return Surface::find_roots(search, workspace);
    for (LineBatch *batch = search.first; batch != search.last && search.with_gradients; ++batch)
      for (unsigned int l = 0; l < batch->points.size; ++l)
        {
          const Vector x = batch->points.point(l);
          batch->points.set_sample(
            l, {0, search.axis < n_axes
                     ? normal(x, batch->points.sample(l).gradient, search.axis, workspace)
                     : gradient(x, workspace)});
        }
    return true;
  }

  Enclosure
  SampledSurface::enclose_on_face(const Box &box,
                                  const unsigned int normal,
                                  Workspace &workspace) const
  {
    if (is_interpolated(workspace))
      if (Enclosure enclosure = interpolant.surface.enclose_on_face(box, normal, workspace);
          interpolant.allow_for_misfit(enclosure))
        return enclosure;
    return Surface::enclose_on_face(box, normal, workspace);
  }

  Interval
  SampledSurface::range(const Box &box, Workspace &workspace) const
  {
    return free_axes(box) == 0 && is_interpolated(workspace)
             ? exactly(precise_value(corner(box, 0), workspace)) +
                 Interval{-interpolant.noise, interpolant.noise}
             : enclose(box, workspace).value;
  }

  double
  SampledSurface::tighten(Enclosure &enclosure, const Box &box, Workspace &workspace) const
  {
    return is_interpolated(workspace) &&
               measure(box, free_axes(cell)) == measure(cell, free_axes(cell))
             ? 2 * interpolant.noise
             : Surface::tighten(enclosure, box, workspace);
  }

  SampledSurface::Survey
  SampledSurface::survey(const Box &box, Workspace &workspace) const
  {
    // A whole cell is sampled most densely, since a feature that it misses is lost.
    const bool is_whole = measure(box, free_axes(cell)) > 0.9 * measure(cell, free_axes(cell));
    const unsigned int n_intervals =
      !is_whole || hessian_bound ? 4 : (count(free_axes(cell)) < 3 ? 16 : 8);
    Survey found{{infinity, -infinity}, {}, {}, {}, 0};
    Degrees n{};
    Vector origin;
    for (unsigned int i = 0; i < n_axes; ++i)
      {
        const Interval side = {std::clamp(box[i].lo, cell[i].lo, cell[i].hi),
                               std::clamp(box[i].hi, cell[i].lo, cell[i].hi)};
        n[i] = side.width() > 16 * resolution(cell[i]) ? n_intervals : 0;
        found.spacing[i] = n[i] > 0 ? side.width() / n[i] : 0;
        origin[i] = n[i] > 0 ? side.lo : side.center();
      }
    std::vector<double> &f = workspace.numbers;
    f.resize(n_coefficients(n));
    const auto index_along = [&](const std::size_t p, const unsigned int i) {
      return static_cast<unsigned int>(p / stride_of(n, i) % (n[i] + 1));
    };
    for (std::size_t p = 0; p < f.size(); ++p)
      {
        Vector x = origin;
        for (unsigned int i = 0; i < n_axes; ++i)
          x[i] += index_along(p, i) * found.spacing[i];
        f[p] = precise_value(x, workspace);
        found.values = hull(found.values, exactly(f[p]));
      }

    found.noise = 4 * epsilon * found.values.magnitude();
    for (unsigned int i = 0; i < n_axes; ++i)
      {
        found.slopes[i] = n[i] > 0 ? Interval{infinity, -infinity}
                                   : exactly(slope(center(box), f[f.size() / 2], i, workspace));
        const std::size_t step = stride_of(n, i);
        for (std::size_t p = 0; p < f.size(); ++p)
          if (index_along(p, i) < n[i])
            {
              found.slopes[i] =
                hull(found.slopes[i], exactly((f[p + step] - f[p]) / found.spacing[i]));
              for (unsigned int j = 0; j <= i; ++j)
                if (const std::size_t q = p + stride_of(n, j);
                    index_along(p, j) + (i == j ? 1 : 0) < n[j])
                  found.curvature[i][j] = found.curvature[j][i] = std::max(
                    found.curvature[i][j], std::abs((f[q + step] - f[q]) - (f[p + step] - f[p])) /
                                             found.spacing[i] / found.spacing[j]);
            }
        found.noise +=
          (resolution(cell[i]) + (n[i] > 0 ? 0 : box[i].width())) * found.slopes[i].magnitude();
      }
    return found;
  }

  void
  SampledSurface::check_bounds(const Survey &found, const Box &box) const
  {
    const auto check = [&](const std::optional<double> &bound, const char *const option,
                           const double seen, const double scale) {
      if (bound && scale > 0 && seen > 1.001 * *bound + 1e3 * found.noise / scale)
        throw InputError(std::string("The level set breaks its ") + option + " of " +
                         to_text(*bound) + ": its samples show " + to_rough_text(seen) + " near " +
                         to_text(center(box), count(free_axes(cell))) + ".");
    };
    for (unsigned int i = 0; i < n_axes; ++i)
      {
        check(lipschitz_bound, "lipschitz_bound", found.slopes[i].magnitude(), found.spacing[i]);
        for (unsigned int j = 0; j <= i; ++j)
          check(hessian_bound, "hessian_bound", found.curvature[i][j],
                found.spacing[i] * found.spacing[j]);
      }
  }

  Enclosure
  SampledSurface::enclose(const Box &box, Workspace &workspace) const
  {
    // Proving smaller boxes by a Lipschitz bound would take too many of them.
    constexpr double least_share = 0x1p-14;
    if (is_interpolated(workspace))
      if (Enclosure enclosure = interpolant.surface.enclose(box, workspace);
          interpolant.allow_for_misfit(enclosure))
        return enclosure;

    const Survey found = survey(box, workspace);
    check_bounds(found, box);
    const Vector &h = found.spacing;
    const auto curvature = [&](const unsigned int i, const unsigned int j) {
      return hessian_bound.value_or(2 * found.curvature[i][j]);
    };

    // The margins are the errors of multilinear interpolation, and of a difference quotient.
    Enclosure enclosure{};
    double margin = 0;
    for (unsigned int i = 0; i < n_axes; ++i)
      if (cell[i].width() > 0)
        {
          margin += curvature(i, i) * h[i] * h[i] / 8;
          double spread = h[i] > 0 ? 2 * found.noise / h[i]
                                   : hessian_bound.value_or(0) * unit * workspace.box_size;
          for (unsigned int j = 0; j < n_axes; ++j)
            spread += curvature(i, j) * h[j] / 2;
          enclosure.gradient[i] = found.slopes[i] + Interval{-spread, spread};
        }
    if (lipschitz_bound)
      margin = std::min(hessian_bound ? margin : infinity, *lipschitz_bound * norm(h) / 2);
    margin = margin * (1 + 8 * epsilon) + found.noise;
    enclosure.value = found.values + Interval{-margin, margin};
    if (hessian_bound || (lipschitz_bound && enclosure.value.excludes_zero()) || norm(h) == 0)
      return enclosure;

    // Where the samples agree and the Lipschitz bound does not, the box is searched on, to a limit.
    const Axes axes = free_axes(cell);
    if (lipschitz_bound && found.values.mignitude() > found.noise && free_axes(box) == axes &&
        measure(box, axes) > least_share * measure(cell, axes))
      for (unsigned int i = 0; i < n_axes; ++i)
        enclosure.gradient[i] =
          has(axes, i) ? Interval{-*lipschitz_bound, *lipschitz_bound} : Interval{};
    else
      workspace.has_guessed = true;
    return enclosure;
  }

  bool
  SampledSurface::stays_clear(const Box &box, const Box &, Workspace &workspace) const
  {
    // The enclosure already holds the change over a rounding error.
    const Interval value = range(box, workspace);
    return value.lo >= 0 || value.hi < 0;
  }

} // namespace isoquad::internal
