#include "sources/spline/tensor_spline.h"

#include <isoquad/exceptions.h>

namespace isoquad::internal
{
  namespace
  {
    std::string
    subscript(const std::size_t index)
    {
      return "[" + std::to_string(index) + "]";
    }

    void
    check_axis(const Knots &knots, const unsigned int axis)
    {
      if (knots.degree > max_degree)
        throw InputError("degree" + subscript(axis) + " is " + std::to_string(knots.degree) +
                         "; the limit is " + std::to_string(max_degree) + ".");
      const std::string name = "knots" + subscript(axis);
      const std::vector<double> &t = knots.values;
      if (t.size() < 2 * std::size_t{knots.degree + 1})
        throw InputError(name + " has " + std::to_string(t.size()) + " entries, but degree " +
                         std::to_string(knots.degree) + " needs at least " +
                         std::to_string(2 * knots.degree + 2) + ".");
      for (std::size_t i = 0; i < t.size(); ++i)
        {
          if (!(std::abs(t[i]) <= 1e100))
            throw InputError(name + subscript(i) + " is " + to_text(t[i]) +
                             "; it must be finite and at most 1e100 in size.");
          if (i > 0 && t[i] < t[i - 1])
            throw InputError(name + " is out of order: entry " + std::to_string(i) + " is " +
                             to_text(t[i]) + ", after " + to_text(t[i - 1]) +
                             ". Knots must not decrease.");
          if (i > 0 && t[i] > t[i - 1] && t[i] - t[i - 1] < 1e-100)
            throw InputError(
              name + subscript(i) +
              " differs from the knot before it by less than 1e-100. Make them equal.");
        }
      if (knots.domain().width() == 0)
        throw InputError(name + " leaves the spline no domain: entries " +
                         std::to_string(knots.degree) + " to " + std::to_string(knots.size()) +
                         " are equal.");
    }
  } // namespace

  void
  TensorSpline::check_knots() const
  {
    for (unsigned int axis = 0; axis < dim; ++axis)
      check_axis(axes[axis], axis);
  }

  void
  TensorSpline::check() const
  {
    check_knots();
    if (const std::size_t expected = stride(0) * axes[0].size(); coefficients.size() != expected)
      throw InputError("coefficients has " + std::to_string(coefficients.size()) +
                       " entries, but the knots and degrees need " + std::to_string(expected) +
                       ".");
    const auto bad = std::find_if(coefficients.begin(), coefficients.end(),
                                  [](const double c) { return !(std::abs(c) <= 1e150); });
    if (bad == coefficients.end())
      return;
    std::string name = "coefficients";
    for (unsigned int axis = 0; axis < dim; ++axis)
      name += subscript((bad - coefficients.begin()) / stride(axis) % axes[axis].size());
    throw InputError(name + " is " + to_text(*bad) +
                     "; it must be finite and at most 1e150 in size.");
  }

  double
  TensorSpline::derivative(const Vector &x, const Degrees &orders) const
  {
    const GridIndex s = spans_at(x);
    const SpanValues u = axes[0].basis(s[0], x[0], orders[0]),
                     v = axes[1].basis(s[1], x[1], orders[1]),
                     w = axes[2].basis(s[2], x[2], orders[2]);
    double sum = 0;
    SpanValues row;
    for (unsigned int k = 0; k <= axes[2].degree; ++k)
      for (unsigned int j = 0; j <= axes[1].degree; ++j)
        {
          gather({s[0], s[1] + j, s[2] + k}, {axes[0].degree + 1, 1, 1}, row.data());
          for (unsigned int i = 0; i <= axes[0].degree; ++i)
            sum += u[i] * v[j] * w[k] * row[i];
        }
    return sum;
  }

  Interval
  TensorSpline::hull_on(const GridIndex &first, const GridIndex &last) const
  {
    GridIndex counts{};
    for (unsigned int i = 0; i < n_axes; ++i)
      counts[i] = last[i] - first[i] + axes[i].degree + 1;
    return hull_of(first, counts);
  }

  Interval
  TensorSpline::hull_of(const GridIndex &first, const GridIndex &counts) const
  {
    thread_local std::vector<double> values;
    values.resize(counts[0] * counts[1] * counts[2]);
    gather(first, counts, values.data());
    Interval range = {infinity, -infinity};
    for (const double value : values)
      range = hull(range, {value, value});
    return range;
  }

  void
  TensorSpline::gather(const GridIndex &first, const GridIndex &counts, double *values) const
  {
    if (samples)
      {
        samples->gather(first, counts, values);
        if (negates_samples)
          std::transform(values, values + counts[0] * counts[1] * counts[2], values,
                         [](const double value) { return 0 - value; });
        return;
      }
    const std::size_t along_x = stride(0), along_y = stride(1);
    const double *const start = &coefficients[first[0] * along_x + first[1] * along_y + first[2]];
    for (std::size_t k = 0; k < counts[2]; ++k)
      for (std::size_t j = 0; j < counts[1]; ++j)
        for (std::size_t i = 0; i < counts[0]; ++i)
          *values++ = start[i * along_x + j * along_y + k];
  }

  Bernstein
  TensorSpline::piece(const GridIndex &spans) const
  {
    Bernstein result{{axes[0].degree, axes[1].degree, axes[2].degree}, {}};
    result.coefficients.resize(n_coefficients(result.degrees));
    gather(spans, {axes[0].degree + 1, axes[1].degree + 1, axes[2].degree + 1},
           result.coefficients.data());
    for (unsigned int axis = 0; axis < dim; ++axis)
      if (axes[axis].degree > 1)
        {
          std::array<double, std::size_t{max_degree + 1} * (max_degree + 1)> matrix;
          axes[axis].to_bernstein(spans[axis], axes[axis].span(spans[axis]), matrix.data());
          transform_rows(result.coefficients.data(), result.degrees, axis, matrix.data());
        }
    return result;
  }
} // namespace isoquad::internal
