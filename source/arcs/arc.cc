#include "arcs/arc.h"

#include "arcs/rim.h"
#include "arithmetic/gauss.h"
#include "region/slopes.h"
#include "search/search.h"

namespace isoquad::internal
{
  namespace
  {

    Vector
    turned_right(const Vector &v)
    {
      return {v[1], -v[0], 0};
    }

    /** The rim of the box, counterclockwise. At a singular corner it passes inside the blind box.
     */
    std::vector<Vector>
    rim_of(const Box &box, const std::optional<unsigned int> singular_corner, const Box &blind)
    {
      constexpr std::array<unsigned int, 4> round = {0, 1, 3, 2};
      std::vector<Vector> path;
      const auto start = static_cast<unsigned int>(
        std::find(round.begin(), round.end(), singular_corner.value_or(0)) - round.begin());
      for (unsigned int i = 3; i > 0 && singular_corner; --i)
        path.push_back(corner(blind, round[(start + i) % 4]));
      for (unsigned int i = singular_corner ? 1 : 0; i < 4; ++i)
        path.push_back(corner(box, round[(start + i) % 4]));
      return path;
    }

    bool
    lies_within(const Box &part, const Box &box)
    {
      return part[0].lo >= box[0].lo && part[0].hi <= box[0].hi && part[1].lo >= box[1].lo &&
             part[1].hi <= box[1].hi;
    }

    /** Whether f rises along `direction` wherever it may vanish outside the blind box. Along a zero
     * direction: whether it cannot vanish. */
    bool
    rises_along(const PlaneCurve &curve,
                const Box &box,
                const Vector &direction,
                const Box &blind,
                const std::size_t most_boxes)
    {
      BoxSearch search(box, {most_boxes});
      // The method of the paper halves.
      search.share = 0.5;
      return !search.find_failure([&](const Box &part) {
        Enclosure f = curve.surface->enclose(part, *curve.workspace);
        if (lies_within(part, blind) ||
            (f.defects == 0 && (f.gradient[0] * (curve.sign * direction[0]) +
                                f.gradient[1] * (curve.sign * direction[1]))
                                   .lo > 0))
          return true;
        curve.surface->tighten(f, part, *curve.workspace);
        return f.value.excludes_zero();
      });
    }

    /** Sets the middle control point, if the curve is then a graph that stays in the box. */
    bool
    try_control(Arc &arc, const Vector &middle, const Box &box)
    {
      const Vector &first = arc.control[0], &last = arc.control[2];
      std::optional<unsigned int> axis;
      for (unsigned int i = 0; i < 2; ++i)
        {
          const double out = middle[i] - first[i], back = last[i] - middle[i];
          const double extreme = first[i] + out * (out / (out - back));
          if (std::min(out, back) >= 0 || std::max(out, back) <= 0)
            axis = !axis || std::abs(last[1] - first[1]) > std::abs(last[0] - first[0]) ? i : *axis;
          else if (!box[i].contains(extreme))
            return false;
        }
      const Vector chord = difference(last, first);
      if (!axis || first[*axis] == last[*axis] ||
          !(dot(difference(middle, first), chord) > 0 && dot(difference(last, middle), chord) > 0))
        return false;
      arc.control[1] = middle;
      arc.axis = *axis;
      return true;
    }

    /**
     * The middle control point is where the end tangents meet. At an inflection they meet nowhere
     * useful, and the curve goes through the boundary's point above the middle of the chord
     * instead.
     */
    bool
    fit(Arc &arc,
        const std::array<Vector, 2> &normals,
        const PlaneCurve &curve,
        const Box &box,
        const bool straight)
    {
      const Vector chord = difference(arc.control[2], arc.control[0]),
                   midpoint = moved(arc.control[0], 0.5, chord);
      if (!straight)
        {
          const Vector tangent = turned_right(normals[0]), across = turned_right(chord);
          if (try_control(
                arc,
                moved(arc.control[0], dot(chord, normals[1]) / dot(tangent, normals[1]), tangent),
                box))
            return true;
          double height = 0;
          for (unsigned int step = 0;
               step < 4 && lies_within(box_at(moved(midpoint, height, across)), box); ++step)
            {
              const Sample f = curve.at(moved(midpoint, height, across));
              height -= f.value / dot(f.gradient, across);
            }
          if (try_control(arc, moved(midpoint, 2 * height, across), box))
            return true;
        }
      return try_control(arc, midpoint, box);
    }

    Vector
    unit(const Vector &v)
    {
      const double length = std::hypot(v[0], v[1]);
      return {v[0] / length, v[1] / length, 0};
    }

    void
    measure_fit(Arc &arc, const PlaneCurve &curve, const Box &box)
    {
      for (const double t : {0.25, 0.5, 0.75})
        {
          const Sample f = curve.surface->sample(arc.at(t), *curve.workspace);
          const double distance = std::abs(f.value) / std::hypot(f.gradient[0], f.gradient[1]);
          arc.distance = std::max(arc.distance, std::isnan(distance) ? infinity : distance);
        }
      for (unsigned int side = 0; side < 2; ++side)
        {
          Vector x = center(box);
          x[arc.axis] = end_of(box[arc.axis], side);
          arc.inside_beyond[side] = curve.at(x).value < 0;
        }
    }
  } // namespace

  Sample
  PlaneCurve::at(const Vector &x) const
  {
    Sample f = surface->sample(x, *workspace);
    const double slope = std::max(std::abs(f.gradient[0]), std::abs(f.gradient[1]));
    f.value = sign * (surface->is_smooth() ? surface->precise_value(x, *workspace) : f.value) +
              (std::isfinite(slope) ? reach * slope : 0);
    f.gradient = {sign * f.gradient[0], sign * f.gradient[1], 0};
    return f;
  }

  Vector
  Arc::at(const double t) const
  {
    return moved(moved(control[0], t * (2 - t), difference(control[1], control[0])), t * t,
                 difference(control[2], control[1]));
  }

  Vector
  Arc::tangent(const double t) const
  {
    return moved(moved({}, 2 * (1 - t), difference(control[1], control[0])), 2 * t,
                 difference(control[2], control[1]));
  }

  double
  Arc::length() const
  {
    const LineRule &rule = gauss_rule(8);
    double sum = 0;
    for (unsigned int q = 0; q < rule.size(); ++q)
      sum += rule.weights[q] * norm(tangent(rule.nodes[q]));
    return sum;
  }

  ArcSearch
  find_arc(const PlaneCurve &curve, const Box &box, const ArcRequest &request)
  {
    const Vector singular = corner(box, request.singular_corner.value_or(0));
    Box blind = box_at(singular);
    for (unsigned int i = 0; i < 2 && request.singular_corner; ++i)
      blind[i] = intersection(box[i], {singular[i] - request.blow_up_scale * box[i].width(),
                                       singular[i] + request.blow_up_scale * box[i].width()});
    const std::size_t most_boxes = request.singular_corner ? 40'000 : 400;
    const std::vector<Vector> rim = rim_of(box, request.singular_corner, blind);
    const std::optional<std::vector<Crossing>> crossings =
      find_crossings(curve, rim, request.prove);
    if (!crossings || crossings->size() > 2)
      return {};
    if (crossings->empty() || norm(difference((*crossings)[0].x, (*crossings)[1].x)) <=
                                resolution(box[0]) + resolution(box[1]))
      {
        const bool is_proved = request.singular_corner && request.prove &&
                               rises_along(curve, box, {}, blind, most_boxes);
        return {
          {}, curve.at(center(box)).value < 0, is_proved ? std::optional(blind) : std::nullopt};
      }

    Arc arc{};
    std::array<Vector, 2> normals{};
    for (const Crossing &crossing : *crossings)
      {
        // So near the singular point, the lowest-order terms of f alone place its arm.
        const bool is_at_singular_point = request.singular_corner && crossing.edge < 2;
        arc.control[crossing.leaves ? 0 : 2] = is_at_singular_point ? singular : crossing.x;
        normals[crossing.leaves ? 0 : 1] =
          unit(is_at_singular_point ? turned_right(difference(crossing.x, singular))
                                    : curve.at(crossing.x).gradient);
      }
    const Vector chord = difference(arc.control[2], arc.control[0]);
    if (norm(chord) == 0 ||
        (request.prove && !rises_along(curve, box, turned_right(unit(chord)), blind, most_boxes)) ||
        !fit(arc, normals, curve, box, request.straight))
      return {};
    arc.blind_width = std::max(blind[0].width(), blind[1].width());
    measure_fit(arc, curve, box);
    return {arc, {}, {}};
  }
} // namespace isoquad::internal
