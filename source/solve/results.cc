#include "solve/results.h"

#include <algorithm>
#include <cmath>

namespace isoquad::solve
{
  double
  Figure::scale() const
  {
    double largest = typical;
    for (const double value : values)
      largest = std::max(largest, std::abs(value));
    return largest;
  }

  double
  Figure::relative_error() const
  {
    return scale() > 0 ? *error / scale() : 0;
  }

  std::optional<double>
  Results::error_estimate() const
  {
    double largest = 0;
    for (const Figure &figure : figures)
      if (!figure.error)
        return {};
      else if (!figure.is_of_shape)
        largest = std::max(largest, figure.relative_error());
    return largest;
  }

  unsigned int
  Results::most_cells() const
  {
    return *std::max_element(cells.begin(), cells.end());
  }

  const Figure *
  Results::find(const Figure &other) const
  {
    const auto found = std::find_if(figures.begin(), figures.end(),
                                    [&](const Figure &own) { return own.path == other.path; });
    return found != figures.end() ? &*found : nullptr;
  }
} // namespace isoquad::solve
