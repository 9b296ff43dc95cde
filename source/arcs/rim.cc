#include "arcs/rim.h"

#include "arithmetic/bracket.h"

namespace isoquad::internal
{
  namespace
  {
    class EdgeWalk
    {
    public:
      EdgeWalk(const PlaneCurve &curve, const bool prove)
        : curve(curve)
        , prove(prove)
      {
      }

      bool
      walk(const Vector &from, const Vector &to, const std::size_t edge)
      {
        const unsigned int axis = from[0] == to[0] ? 1 : 0;
        Box box = box_at(from);
        box[axis] = {std::min(from[axis], to[axis]), std::max(from[axis], to[axis])};
        if (!prove || is_simple(box, axis))
          {
            add_crossing(box, axis, from[axis] < to[axis], edge);
            return true;
          }
        if (--splits_left <= 0 || !can_split(box[axis]))
          return false;
        Vector middle = from;
        middle[axis] = split_position(box[axis]);
        return walk(from, middle, edge) && walk(middle, to, edge);
      }

      std::vector<Crossing> crossings;

    private:
      /** Whether the sign changes at most once. */
      bool
      is_simple(const Box &box, const unsigned int axis) const
      {
        Enclosure f = curve.surface->enclose(box, *curve.workspace);
        const double noise = curve.surface->tighten(f, box, *curve.workspace);
        const double lift =
          curve.reach * std::max(f.gradient[0].mignitude(), f.gradient[1].mignitude());
        const Interval value = f.value * curve.sign + exactly(lift);
        return value.lo >= 0 || value.hi < 0 ||
               (f.defects == 0 && (f.gradient[axis].lo >= 0 || f.gradient[axis].hi <= 0 ||
                                   f.value.width() <= 2 * noise));
      }

      void
      add_crossing(const Box &box,
                   const unsigned int axis,
                   const bool forward,
                   const std::size_t edge)
      {
        Vector x = corner(box, 0);
        const Sample lower = curve.at(x), upper = curve.at(corner(box, 3));
        if ((lower.value < 0) == (upper.value < 0))
          return;
        Bracket bracket(box[axis], lower.value, upper.value, lower.gradient[axis]);
        for (bool converged = false; !converged;)
          {
            x[axis] = bracket.x;
            const Sample sample = curve.at(x);
            converged = bracket.advance(sample.value, sample.gradient[axis]);
          }
        x[axis] = bracket.x;
        // The shift that settles a boundary on an edge must not move a crossing that is plain to
        // see.
        const Sample plain = curve.surface->sample(x, *curve.workspace);
        if (const double step = plain.value / plain.gradient[axis];
            std::abs(step) <= 128 * curve.reach)
          x[axis] = std::clamp(x[axis] - step, box[axis].lo, box[axis].hi);
        crossings.push_back({x, (lower.value < 0) == forward, edge});
      }

      const PlaneCurve &curve;
      bool prove;
      int splits_left = 20'000;
    };
  } // namespace

  std::optional<std::vector<Crossing>>
  find_crossings(const PlaneCurve &curve, const std::vector<Vector> &path, const bool prove)
  {
    EdgeWalk walker(curve, prove);
    for (std::size_t edge = 0; edge < path.size(); ++edge)
      if (!walker.walk(path[edge], path[(edge + 1) % path.size()], edge))
        return {};
    return walker.crossings;
  }
} // namespace isoquad::internal
