#include "tree/projection.h"

#include <isoquad/exceptions.h>

namespace isoquad::internal
{

  namespace
  {
    Vector
    tangent_part(const Vector &v, const Vector &normal)
    {
      return moved(v, -dot(v, normal), normal);
    }

    /** The second derivatives of half the squared distance along the set. One more eigenvalue is 1,
     * along the normal. */
    Matrix
    bending_of(const Jet &jet, const Vector &offset)
    {
      Matrix matrix = curvature_of(jet);
      for (unsigned int i = 0; i < n_axes; ++i)
        {
          matrix[i] = moved({}, -dot(offset, normalized(jet.gradient)), matrix[i]);
          matrix[i][i] += 1;
        }
      return matrix;
    }

    /** A unit tangent along which the distance falls to second order, or else zero. */
    Vector
    way_down(const Jet &jet, const Vector &offset)
    {
      // A distance that bends down less than this may be a flat minimum, as at the center of a
      // ball.
      constexpr double clearly_concave = -1e-6;
      const Matrix bending = bending_of(jet, offset);
      const Vector normal = normalized(jet.gradient);
      Vector other{};
      other[(main_axis(normal) + 1) % n_axes] = 1;
      const Vector u = normalized(cross(normal, other)), v = cross(normal, u);
      const double angle =
        0.5 * std::atan2(-2 * dot(u, bending * v), dot(v, bending * v) - dot(u, bending * u));
      const Vector tangent = moved(moved({}, std::cos(angle), u), std::sin(angle), v);
      return dot(tangent, bending * tangent) < clearly_concave ? tangent : Vector{};
    }

    /** A formula for a distance may have a kink and no slope on its own zero set. The derivatives
     * are then those next to it. */
    Jet
    usable_jet(const std::function<Jet(const Vector &)> &function,
               const Vector &x,
               const double scale,
               const unsigned int dim)
    {
      // A value below this share of the scale is rounding, so the point lies on the zero set.
      constexpr double on_set_share = 0x1p-44;
      // A step off the set must be longer than that rounding.
      constexpr double step_share = 0x1p-40;
      Jet jet = function(x);
      const auto is_usable = [](const Jet &own) {
        return std::isnormal(norm(own.gradient)) && std::isfinite(determinant(own.hessian));
      };
      for (unsigned int index = 0;
           index < 1U << dim && !is_usable(jet) && std::abs(jet.value) <= on_set_share * scale;
           ++index)
        {
          Vector y = x;
          for (unsigned int i = 0; i < dim; ++i)
            y[i] += (has(index, i) ? 1 : -1) * (1 + 0.1 * i) * step_share * scale;
          if (const Jet near = function(y); near.value < 0 && is_usable(near))
            jet = {jet.value, near.gradient, near.hessian};
        }
      return jet;
    }

    /** The step within the tangent plane. Where the distance is not convex along the set, it is the
     * plain way down. */
    Vector
    tangent_step(const Jet &jet, const Vector &offset, const double normal_step)
    {
      // A nearly singular matrix would give a Newton step that is far too long.
      constexpr double least_determinant = 1e-3;
      const Vector normal = normalized(jet.gradient);
      const double height = -dot(offset, normal);
      const Matrix matrix = bending_of(jet, offset);
      const Vector descent =
        tangent_part(moved(moved({}, -1, offset), -height * normal_step / norm(jet.gradient),
                           jet.hessian * normal),
                     normal);
      const bool is_convex =
        determinant(matrix) > least_determinant && matrix[0][0] + matrix[1][1] + matrix[2][2] > 1;
      return is_convex ? moved({}, 1 / determinant(matrix), cofactors(matrix) * descent) : descent;
    }
  } // namespace

  Matrix
  curvature_of(const Jet &jet)
  {
    const Vector normal = normalized(jet.gradient);
    Matrix result{};
    for (unsigned int i = 0; i < n_axes; ++i)
      {
        Vector axis{};
        axis[i] = 1 / norm(jet.gradient);
        result[i] = tangent_part(jet.hessian * tangent_part(axis, normal), normal);
      }
    return result;
  }

  Projection
  project(const std::function<Jet(const Vector &)> &function,
          const Vector &start,
          const unsigned int dim,
          const Convergence &convergence)
  {
    const auto fail = [&](const std::string &cause) {
      throw InputError("No closest surface point was found for " + to_text(start, dim) + ": " +
                       cause);
    };
    const Jet first = usable_jet(function, start, norm(start) > 0 ? norm(start) : 1, dim);
    Jet jet = first;
    Vector x = start;
    for (unsigned int i = 0; i < convergence.most_steps; ++i)
      {
        const double slope = norm(jet.gradient), normal_step = -jet.value / slope;
        if (!std::isnormal(slope) || !std::isfinite(normal_step))
          fail("the level set has no value or no slope at " + to_text(x, dim) +
               ". A plain function must implement gradient() and hessian().");
        // Far from the set, its normals say little about which way is nearer.
        const Vector offset = difference(x, start),
                     sideways = std::abs(normal_step) < 0.25 * norm(offset)
                                  ? tangent_step(jet, offset, normal_step)
                                  : Vector{},
                     step =
                       moved(moved({}, std::min(1., norm(offset) / (norm(sideways) + smallest)),
                                   sideways),
                             normal_step / slope, jet.gradient);
        x = moved(x, 1, step);
        const double distance = norm(difference(x, start)),
                     allowed = convergence.length + convergence.share * distance +
                               16 * epsilon * (norm(x) + distance);
        // An exact distance gets there in one step, even to an edge, where the normal is that of
        // the way back.
        const bool is_distance = i == 0 && std::abs(slope - 1) < 64 * epsilon;
        jet = usable_jet(function, x, norm(x) + distance > 0 ? norm(x) + distance : 1, dim);
        if (const Vector down =
              norm(step) <= allowed ? way_down(jet, difference(x, start)) : Vector{};
            down != Vector{})
          {
            x = moved(x, 0.5 * distance, down);
            for (unsigned int axis = dim; axis < n_axes; ++axis)
              x[axis] = 0;
            jet = function(x);
          }
        else if (norm(step) <= allowed ||
                 (is_distance && std::abs(jet.value) <= 16 * epsilon * (norm(x) + distance)))
          {
            jet.gradient = is_distance ? first.gradient : jet.gradient;
            return {x, first.value < 0 ? -distance : distance, normalized(jet.gradient),
                    curvature_of(jet)};
          }
      }
    fail("Newton's method took more than " + std::to_string(convergence.most_steps) +
         " steps. The point may be far from the surface, or nearest to an edge.");
    return {};
  }
} // namespace isoquad::internal
