#ifndef isoquad_region_motion_h
#define isoquad_region_motion_h

#include "formula/sensitivity.h"
#include "polynomial/polynomial_map.h"

namespace isoquad::internal
{

  /** The map from x to `to + rotation * (factors * (x - from))`. The rotation may mirror, and that
   * of a scan may shear too. The factors are positive, and one for each axis. */
  struct Motion
  {
    Vector
    image(const Vector &x) const
    {
      const Vector y = difference(x, from);
      return moved(to, 1,
                   rotation * Vector{factors[0] * y[0], factors[1] * y[1], factors[2] * y[2]});
    }

    /** The bounding box of a box's image. */
    Box
    image(const Box &box) const
    {
      Box result = empty_box;
      for (unsigned int index = 0; index < 8; ++index)
        result = hull(result, box_at(image(corner(box, index))));
      return result;
    }

    /** The inverse of a motion without factors. */
    Motion
    inverse() const
    {
      Motion result = {{}, factors, to, from, 1 / growth};
      for (unsigned int i = 0; i < n_axes; ++i)
        result.rotation[i] = {of_normals()[0][i], of_normals()[1][i], of_normals()[2][i]};
      if (sheared_normals)
        result.allow_shear();
      return result;
    }

    /** Call once the rotation is set, if it is not orthogonal. */
    void
    allow_shear()
    {
      sheared_normals = cofactors(rotation);
      for (Vector &row : *sheared_normals)
        row = moved({}, 1 / determinant(rotation), row);
    }

    /** The transposed inverse of the rotation. */
    const Matrix &
    of_normals() const
    {
      return sheared_normals ? *sheared_normals : rotation;
    }

    /** The derivative of coordinate i of the preimage along axis j. */
    double
    slope(const unsigned int i, const unsigned int j) const
    {
      return of_normals()[j][i] / factors[i];
    }

    /** The point that the motion takes to y, in doubles, intervals or Taylor models. */
    template <typename Number>
    std::array<Number, n_axes>
    preimage(const std::array<Number, n_axes> &y) const
    {
      const auto constant = [](const double value) {
        if constexpr (std::is_arithmetic_v<Number>)
          return Number{value};
        else
          return Number(exactly(value));
      };
      std::array<Number, n_axes> x;
      for (unsigned int i = 0; i < n_axes; ++i)
        {
          x[i] = constant(from[i]);
          for (unsigned int j = 0; j < n_axes; ++j)
            if (of_normals()[j][i] != 0)
              x[i] = x[i] + (y[j] - constant(to[j])) * slope(i, j);
        }
      return x;
    }

    /** The bounding box of a box's preimage, less the rounding of the motion. A box that ends at
     * the image of a plane then does not cross it. */
    Box
    inner_preimage(const Box &box) const
    {
      Box source = preimage(box);
      for (unsigned int i = 0; i < n_axes; ++i)
        {
          const double rounding =
            std::min(0.5 * source[i].width(),
                     16 * epsilon *
                       (std::abs(from[i]) + (magnitude(box) + magnitude(box_at(to))) / factors[i]));
          source[i] = {source[i].lo + rounding,
                       std::max(source[i].lo + rounding, source[i].hi - rounding)};
        }
      return source;
    }

    /** The gradient of a moved function, from that of the old one at the preimage. */
    template <typename Number>
    std::array<Number, n_axes>
    moved_gradient(const std::array<Number, n_axes> &gradient) const
    {
      std::array<Number, n_axes> result{};
      for (unsigned int i = 0; i < n_axes; ++i)
        for (unsigned int j = 0; j < n_axes; ++j)
          if (of_normals()[j][i] != 0)
            result[j] = result[j] + gradient[i] * slope(i, j) * growth;
      return result;
    }

    /** The value and the derivatives of a moved function, from those of the old one at the
     * preimage. */
    Jet
    moved_jet(const Jet &old) const
    {
      Jet jet = {growth * old.value, moved_gradient(old.gradient)};
      for (unsigned int i = 0; i < n_axes; ++i)
        for (unsigned int j = 0; j < n_axes; ++j)
          jet.hessian[j] = moved(jet.hessian[j], slope(i, j), moved_gradient(old.hessian[i]));
      return jet;
    }

    /** Drops the rounding errors of a quarter turn, which keeps aligned faces aligned. */
    void
    straighten()
    {
      for (Vector &row : rotation)
        for (double &entry : row)
          entry = std::abs(entry) > 2 * epsilon ? entry : 0;
    }

    /** The axis that axis i is turned into, if it is one. */
    std::optional<unsigned int>
    turned_axis(const unsigned int i) const
    {
      const Vector column = {rotation[0][i], rotation[1][i], rotation[2][i]};
      return !sheared_normals && std::count(column.begin(), column.end(), 0) == 2
               ? std::optional(main_axis(column))
               : std::nullopt;
    }

    Matrix rotation = unit_vectors;
    Vector factors = {1, 1, 1};
    Vector from{}, to{};

    /** The factor by which the values of a level set grow. */
    double growth = 1;
    /** See of_normals(). */
    std::optional<Matrix> sheared_normals = std::nullopt;
  };
} // namespace isoquad::internal

#endif
