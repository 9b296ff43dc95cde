#include "derivatives/crossing_curve.h"

#include "arithmetic/bracket.h"
#include <utility>

namespace isoquad::internal
{
  namespace
  {
    /** Below one half, so that clamping cannot turn the sign of a slope. */
    constexpr double most_contraction = 0.4;

    std::array<std::array<double, 2>, 2>
    inverse_across(const Vector &f, const Vector &g, const std::array<unsigned int, 2> &axes)
    {
      const auto [u, v] = axes;
      const double determinant = f[u] * g[v] - f[v] * g[u];
      return {
        {{g[v] / determinant, -f[v] / determinant}, {-g[u] / determinant, f[u] / determinant}}};
    }
  } // namespace

  Interval
  CrossingCurve::step_slope(const std::array<Slopes, 2> &gradients,
                            const unsigned int i,
                            const unsigned int j) const
  {
    return exactly(across[i] == j ? 1 : 0) - gradients[0][j] * inverse[i][0] -
           gradients[1][j] * inverse[i][1];
  }

  std::optional<CrossingCurve>
  CrossingCurve::prove(const OpenSurface &first,
                       const OpenSurface &second,
                       const Box &box,
                       const unsigned int dim,
                       const double slack,
                       Workspace &workspace)
  {
    // A curve that rounding moves by more of the box cannot be followed in it.
    constexpr double most_noise_share = 0x1p-10;
    if (first.enclosure.defects != 0 || second.enclosure.defects != 0)
      return {};
    CrossingCurve curve;
    curve.pair = {&first, &second};
    curve.box = box;
    curve.workspace = &workspace;
    const std::array<Slopes, 2> gradients = {first.enclosure.gradient, second.enclosure.gradient};
    const Vector f = center(gradients[0]), g = center(gradients[1]), way = cross(f, g);
    curve.axis =
      dim == 2
        ? 2
        : main_axis({way[0] / box[0].width(), way[1] / box[1].width(), way[2] / box[2].width()});
    curve.across = {(curve.axis + 1) % n_axes, (curve.axis + 2) % n_axes};
    curve.inverse = inverse_across(f, g, curve.across);
    double steepest = 0, most_noise = 0;
    for (unsigned int i = 0; i < 2; ++i)
      {
        const double width = box[curve.across[i]].width(),
                     noise = std::abs(curve.inverse[i][0]) * first.noise +
                             std::abs(curve.inverse[i][1]) * second.noise;
        double contraction = 0;
        for (const unsigned int j : curve.across)
          contraction += curve.step_slope(gradients, i, j).magnitude() * box[j].width() / width;
        if (!(contraction <= most_contraction && noise <= most_noise_share * width))
          return {};
        steepest =
          std::max(steepest, curve.step_slope(gradients, i, curve.axis).magnitude() / width);
        most_noise = std::max(most_noise, noise);
      }
    curve.slack = std::max(slack, most_noise);
    for (const unsigned int j : curve.across)
      curve.slopes[j] =
        Interval{-1, 1} * (1.01 * steepest * box[j].width() / (1 - most_contraction));
    curve.slopes[curve.axis] = {1, 1};
    curve.slopes = curve.slopes_on(box, gradients, curve.slopes, true);
    return curve;
  }

  Slopes
  CrossingCurve::slopes_on(const Box &part,
                           const std::array<Slopes, 2> &gradients,
                           Slopes bound,
                           const bool may_be_clamped) const
  {
    for (unsigned int round = 0; round < 4; ++round)
      for (unsigned int i = 0; i < 2; ++i)
        {
          Interval sum = step_slope(gradients, i, axis);
          for (const unsigned int j : across)
            sum = sum + step_slope(gradients, i, j) *
                          (may_be_clamped && (part[j].lo <= box[j].lo || part[j].hi >= box[j].hi)
                             ? hull(bound[j], {0, 0})
                             : bound[j]);
          narrow(bound[across[i]], sum);
        }
    return bound;
  }

  CrossingCurve::Point
  CrossingCurve::at(const double t) const
  {
    // Newton's own steps come first, since they are faster where the slice has a point.
    constexpr unsigned int newton_steps = 5, most_steps = 60;
    Point point = {center(box), {}, {}};
    point.x[axis] = t;
    double last_move = infinity;
    for (unsigned int step = 0; step < most_steps; ++step)
      {
        const Sample f = pair[0]->surface->sample(point.x, *workspace),
                     g = pair[1]->surface->sample(point.x, *workspace);
        const Vector way = cross(normalized(f.gradient), normalized(g.gradient));
        point.tangent = moved({}, way[axis] < 0 ? -1 : 1, normalized(way));
        point.target = point.x;
        const auto matrix =
          step < newton_steps ? inverse_across(f.gradient, g.gradient, across) : inverse;
        Vector next = point.x;
        double move = 0;
        for (unsigned int i = 0; i < 2; ++i)
          {
            const unsigned int j = across[i];
            point.target[j] -= inverse[i][0] * f.value + inverse[i][1] * g.value;
            next[j] = std::clamp(next[j] - matrix[i][0] * f.value - matrix[i][1] * g.value,
                                 box[j].lo, box[j].hi);
            move = std::max(
              move, std::abs(std::clamp(point.target[j], box[j].lo, box[j].hi) - point.x[j]) /
                      box[j].width());
          }
        if (move * longest_side(box) <= 2 * epsilon * magnitude(box) ||
            (step > newton_steps && move > 0.75 * last_move))
          break;
        last_move = move;
        point.x = next;
      }
    return point;
  }

  // A polynomial through some points of the curve stands in for it. Taylor models then bound all
  // three functions along that, and with them its distance from the curve.
  bool
  CrossingCurve::runs_in(const OpenSurface &other, const Interval range) const
  {
    constexpr unsigned int n = 9;
    constexpr double allowance = 512;
    std::array<double, n> nodes{};
    std::array<Vector, n> differences{};
    const Vector middle = at(range.center()).x;
    for (unsigned int i = 0; i < n; ++i)
      {
        nodes[i] = std::cos(pi * (i + 0.5) / n);
        differences[i] = difference(at(range.center() + 0.5 * range.width() * nodes[i]).x, middle);
      }
    for (unsigned int level = 1; level < n; ++level)
      for (unsigned int i = n; i-- > level;)
        differences[i] = moved({}, 1 / (nodes[i] - nodes[i - level]),
                               difference(differences[i], differences[i - 1]));
    ModelPoint path;
    path[axis] = TaylorModel(range.center(), {0.5 * range.width(), 0, 0});
    for (const unsigned int j : across)
      {
        for (unsigned int i = n; i-- > 0;)
          path[j] =
            path[j] * TaylorModel(-nodes[i], {1, 0, 0}) + TaylorModel(exactly(differences[i][j]));
        path[j] = path[j] + TaylorModel(exactly(middle[j]));
      }
    const double f = pair[0]->surface->model(path).range().magnitude(),
                 g = pair[1]->surface->model(path).range().magnitude();
    for (const auto &row : inverse)
      if (!(std::abs(row[0]) * f + std::abs(row[1]) * g <= allowance * slack))
        return false;
    return other.surface->model(path).range().magnitude() <=
           allowance *
             tolerance_of(other, other.surface->sample(middle, *workspace).gradient, slack);
  }

  /** Halves stretches of the curve until a surface is monotone, clear of zero or zero on each. */
  class CrossingCurve::Search
  {
  public:
    struct Stop
    {
      Point point;
      double value, tolerance;
    };

    Stop
    stop_at(const double t) const
    {
      const Point point = curve.at(t);
      const Sample own = other.surface->sample(is_wall ? point.target : point.x, *curve.workspace);
      return {point, own.value, tolerance_of(other, own.gradient, curve.slack)};
    }

    /** Takes the stops in order, and finds a root between two of opposite signs. */
    void
    pass(const Stop &stop)
    {
      if (!(std::abs(stop.value) > stop.tolerance))
        {
          touches = true;
          return;
        }
      if (signed_stop && (signed_stop->value < 0) != (stop.value < 0))
        {
          double t = signed_stop->point.x[curve.axis], value = signed_stop->value;
          const Interval range = {t, stop.point.x[curve.axis]};
          Bracket bracket(range, value, stop.value, (stop.value - value) / range.width());
          for (bool is_done = false; !is_done;)
            {
              const double now = stop_at(bracket.x).value,
                           slope = (now - std::exchange(value, now)) /
                                   (bracket.x - std::exchange(t, bracket.x));
              is_done = bracket.advance(now, slope);
            }
          breaks.push_back(bracket.x);
        }
      signed_stop = stop;
    }

    void
    halve(const Stop &a, const Stop &b, Slopes bound)
    {
      const Interval range = {a.point.x[curve.axis], b.point.x[curve.axis]};
      Box part = curve.box;
      part[curve.axis] = range;
      for (const unsigned int j : curve.across)
        narrow(part[j],
               exactly(0.5 * (a.point.x[j] + b.point.x[j])) +
                 Interval{-1, 1} * (0.5 * range.width() * bound[j].magnitude() + curve.slack));
      const auto gradient_of = [&](const OpenSurface &near) {
        const Enclosure own = near.surface->enclose(part, *curve.workspace);
        return own.is_continuous() ? own.gradient : Slopes{whole_line, whole_line, whole_line};
      };
      bound = curve.slopes_on(part, {gradient_of(*curve.pair[0]), gradient_of(*curve.pair[1])},
                              bound, is_wall);
      const Slopes gradient = gradient_of(other);
      Interval slope = {0, 0};
      for (unsigned int j = 0; j < n_axes; ++j)
        slope = gradient[j].is_zero() ? slope : slope + gradient[j] * bound[j];
      const double change = slope.magnitude() * range.width();
      if (slope.excludes_zero() || std::abs(a.value + b.value) > change || change <= a.tolerance ||
          range.width() <= curve.slack ||
          (!is_wall && other.surface->range(part, *curve.workspace).excludes_zero()))
        return pass(b);
      if (--stops_left < 0)
        return pass(b);
      const Stop middle = stop_at(range.lo + split_share * range.width());
      const auto is_zero = [](const Stop &stop) { return std::abs(stop.value) <= stop.tolerance; };
      if (is_zero(a) && is_zero(middle) && is_zero(b) && curve.runs_in(other, range))
        return pass(b);
      halve(a, middle, bound);
      halve(middle, b, bound);
    }

    const CrossingCurve &curve;
    const OpenSurface &other;
    bool is_wall;
    std::vector<double> &breaks;
    int stops_left = 400;
    bool touches = false;
    /** The last one that was clear of zero. */
    std::optional<Stop> signed_stop = std::nullopt;
  };

  CrossingCurve::Findings
  CrossingCurve::add_breaks(const OpenSurface &other,
                            const bool is_wall,
                            const Interval range,
                            std::vector<double> &breaks) const
  {
    Search search = {*this, other, is_wall, breaks};
    const Search::Stop first = search.stop_at(range.lo);
    search.pass(first);
    search.halve(first, search.stop_at(range.hi), slopes);
    return {search.stops_left >= 0, search.touches};
  }
} // namespace isoquad::internal
