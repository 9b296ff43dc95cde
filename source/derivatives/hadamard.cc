#include "derivatives/hadamard.h"

namespace isoquad::internal
{
  namespace
  {
    /** How fast a face grows across the line where another surface ends it: the factors of its own
     * normal speed and of the other's. The line stays in both, which sets its speed along each.
     * They are 0 if the two only touch. */
    std::array<double, 2>
    growth_across_edge(const Vector &normal, const Vector &inward, const Vector &other_normal)
    {
      const double sine = -dot(inward, other_normal);
      return std::abs(sine) > least_edge_angle / 16
               ? std::array{-dot(normal, other_normal) / sine, 1 / sine}
               : std::array{0., 0.};
    }
  } // namespace

  void
  MotionFindings::note_edges(const EdgeFinder &finder,
                             const PolynomialMap *const map,
                             const unsigned int dim)
  {
    is_one_sided = is_one_sided || finder.has_kink_in_end;
    if (finder.unresolved)
      note_unproved(
        "Edges of the boundary may be missing near " +
        to_text(map != nullptr ? map->at(*finder.unresolved).first : *finder.unresolved, dim) +
        ", where surfaces touch or many meet. Let them cross at an angle, or part them.");
  }

  bool
  BoundarySample::is_rounding_sliver(const double size, const unsigned int dim) const
  {
    // A few hundred rounding errors wide, and as long as the cell.
    constexpr double sliver_share = 0x1p-44;
    return dim > 1 && !is_on_edge() && weight < sliver_share * size * (dim == 3 ? size : 1);
  }

  void
  BoundarySample::measure(SpeedProbe &probe,
                          const double size,
                          const unsigned int dim,
                          const bool is_in_mesh_end,
                          BoundaryMotion &motion,
                          MotionFindings &findings)
  {
    const bool is_found = probe.find(x, normal, size, inward, motion);
    curvature = motion.curvature;
    if (is_rounding_sliver(size, dim))
      return;
    if (!is_found)
      findings.note_unproved(
        "The boundary has no finite speed at " + to_text(x, dim) +
        ", so the derivative leaves that point out. Write the shape with functions that are smooth "
        "there, in the coordinates and in the parameters.");
    findings.is_one_sided =
      findings.is_one_sided || motion.is_tied ||
      (is_in_mesh_end && std::any_of(motion.speeds.begin(), motion.speeds.end(),
                                     [](const Rate &speed) { return speed.value != 0; }));
  }

  SpeedFactors
  BoundarySample::at_wall(const double value) const
  {
    return {weight * value * growth_across_edge(normal, inward, wall_normal)[0]};
  }

  std::array<SpeedFactors, 2>
  at_kink(const EdgePoint &point, const std::array<double, 2> &values)
  {
    std::array<SpeedFactors, 2> factors{};
    for (unsigned int i = 0; i < 2; ++i)
      {
        const auto [own, other] = growth_across_edge(point.sides[i].normal, point.sides[i].inward,
                                                     point.sides[1 - i].normal);
        factors[i].of_value += point.weight * values[i] * own;
        factors[1 - i].of_value += point.weight * values[i] * other;
      }
    return factors;
  }
} // namespace isoquad::internal
