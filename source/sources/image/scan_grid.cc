#include "sources/image/scan_grid.h"

#include <isoquad/exceptions.h>

namespace isoquad::internal
{

  namespace
  {
    /** Files hold directions with few digits, so a smaller shear than this is none. */
    bool
    is_sheared(const Matrix &steps)
    {
      constexpr double least_shear = 1e-4;
      for (unsigned int i = 0; i < n_axes; ++i)
        if (std::abs(dot(normalized(steps[i]), normalized(steps[(i + 1) % n_axes]))) > least_shear)
          return true;
      return false;
    }
  } // namespace

  void
  ScanGrid::settle()
  {
    // A smaller entry is the rounding of a quarter turn, and would keep the axes from being
    // aligned.
    constexpr double rounding_share = 1e-12;
    // The unit axes of any real scan span a far larger volume.
    constexpr double least_volume = 0.01;
    for (unsigned int i = 0; i < dim; ++i)
      if (sizes[i] < 1 || sizes[i] > longest)
        throw InputError("It has " + std::to_string(sizes[i]) + " samples along " + "xyz"[i] +
                         "; the limits are 1 and " + std::to_string(longest) + ".");
    while (dim > 1 && sizes[dim - 1] == 1)
      --dim;
    // A slice that leaves the plane z = constant gets coordinates in its own plane.
    const double cosine = dot(normalized(steps[0]), normalized(steps[1]));
    const bool is_tilted = std::any_of(steps.begin(), steps.begin() + dim, [&](const Vector &step) {
      return dim < 3 && (step[2] != 0 || (dim < 2 && step[1] != 0));
    });
    for (unsigned int i = 0; i < n_axes; ++i)
      {
        origin[i] = i < dim && !is_tilted ? origin[i] : 0;
        if (const double length = i < dim ? norm(steps[i]) : 1; !(length > 1e-30 && length < 1e30))
          throw InputError(std::string("Its spacing along ") + "xyz"[i] + " is " + to_text(length) +
                           "; the limits are 1e-30 and 1e30.");
        else if (i >= dim || is_tilted)
          (steps[i] = {})[i] = length;
      }
    if (is_tilted && dim == 2)
      steps[1] = moved({}, steps[1][1], {cosine, std::sqrt(1 - cosine * cosine), 0});

    for (unsigned int i = 0; i < dim; ++i)
      {
        const double length = norm(steps[i]);
        if (!(norm(origin) < 1e12 * length))
          throw InputError("Its origin is " + to_text(origin, dim) +
                           "; it must be finite, and within 1e12 voxels of 0.");
        Vector step = steps[i];
        for (double &entry : step)
          entry = std::abs(entry) > rounding_share * length ? entry : 0;
        steps[i] = step;
      }
    if (!(std::abs(determinant(
            {normalized(steps[0]), normalized(steps[1]), normalized(steps[2])})) > least_volume))
      throw InputError("Its axes nearly lie in one plane or on one line.");
    for (unsigned int i = 0; i < dim && !is_sheared(steps); ++i)
      for (unsigned int j = 0; j < i; ++j)
        steps[i] = moved(steps[i], -dot(steps[i], normalized(steps[j])), normalized(steps[j]));
  }

  double
  ScanGrid::spacing(const unsigned int axis) const
  {
    if (axis == 0 || !is_sheared(steps))
      return norm(steps[axis]);
    const Vector base = cross(steps[0], steps[1]);
    return axis == 1 ? norm(base) / norm(steps[0]) : std::abs(dot(normalized(base), steps[2]));
  }

  bool
  ScanGrid::is_upright() const
  {
    for (unsigned int i = 0; i < n_axes; ++i)
      if (steps[i][i] < 0 || steps[i][(i + 1) % n_axes] != 0 || steps[i][(i + 2) % n_axes] != 0)
        return false;
    return true;
  }

  double
  ScanGrid::position(const unsigned int axis, const double index) const
  {
    return (is_upright() ? origin[axis] : 0) + index * spacing(axis);
  }

  Box
  ScanGrid::domain() const
  {
    Box box{};
    for (unsigned int i = 0; i < dim; ++i)
      box[i] = {position(i, 0), position(i, static_cast<double>(sizes[i] - 1))};
    return box;
  }

  Motion
  ScanGrid::motion() const
  {
    Motion result;
    if (is_upright())
      return result;
    result.to = origin;
    for (unsigned int i = 0; i < n_axes; ++i)
      for (unsigned int j = 0; j < n_axes; ++j)
        result.rotation[j][i] = steps[i][j] / spacing(i);
    result.straighten();
    if (is_sheared(steps))
      result.allow_shear();
    return result;
  }
} // namespace isoquad::internal
