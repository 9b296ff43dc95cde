#include "shape/image/scan_grid.h"

#include <isoquad/exceptions.h>

namespace isoquad::internal
{
  void
  ScanGrid::settle()
  {
    for (unsigned int i = 0; i < dim; ++i)
      if (sizes[i] < 1 || sizes[i] > longest)
        throw InputError("It has " + std::to_string(sizes[i]) + " samples along " + "xyz"[i] +
                         "; the limits are 1 and " + std::to_string(longest) + ".");
    while (dim > 1 && sizes[dim - 1] == 1)
      --dim;
    // A slice that leaves the plane z = constant gets coordinates in its own plane.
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

    // Files hold directions with few digits.
    constexpr double most_shear = 1e-4;
    for (unsigned int i = 0; i < dim; ++i)
      {
        const double length = norm(steps[i]);
        if (!(norm(origin) < 1e12 * length))
          throw InputError("Its origin is " + to_text(origin, dim) +
                           "; it must be finite, and within 1e12 voxels of 0.");
        Vector step = steps[i];
        for (double &entry : step)
          entry = std::abs(entry) > 1e-12 * length ? entry : 0;
        for (unsigned int j = 0; j < i; ++j)
          {
            const double along = dot(step, normalized(steps[j]));
            if (std::abs(along) > most_shear * length)
              throw InputError(
                "Its axes are not perpendicular. Resample it on a grid without shear.");
            step = moved(step, -along, normalized(steps[j]));
          }
        steps[i] = step;
      }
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
    return (is_upright() ? origin[axis] : 0) + index * norm(steps[axis]);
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
        result.rotation[j][i] = normalized(steps[i])[j];
    result.straighten();
    return result;
  }
} // namespace isoquad::internal
