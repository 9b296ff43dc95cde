#include "shape/projection.h"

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

    /** The step within the tangent plane. Where the distance is not convex along the set, it is the
     * plain way down. */
    Vector
    tangent_step(const Jet &jet, const Vector &offset, const double normal_step)
    {
      const Vector normal = normalized(jet.gradient);
      const double height = -dot(offset, normal);
      Matrix matrix = curvature_of(jet);
      for (unsigned int i = 0; i < n_axes; ++i)
        {
          matrix[i] = moved({}, height, matrix[i]);
          matrix[i][i] += 1;
        }
      const Vector descent =
        tangent_part(moved(moved({}, -1, offset), -height * normal_step / norm(jet.gradient),
                           jet.hessian * normal),
                     normal);
      // One eigenvalue is 1, along the normal.
      const bool is_convex =
        determinant(matrix) > 1e-3 && matrix[0][0] + matrix[1][1] + matrix[2][2] > 1;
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
    const Jet first = function(start);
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
        jet = function(x);
        if (norm(step) <= allowed ||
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
