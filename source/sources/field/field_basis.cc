#include "sources/field/field_basis.h"

namespace isoquad::internal
{
  namespace
  {
    /** Calls `work(n)` with the number of functions along the first axis, as a constant if it is
     * small. */
    template <typename Work>
    void
    with_count(const unsigned int n, const Work &work)
    {
      if (n == 2)
        return work(std::integral_constant<unsigned int, 2>());
      if (n == 3)
        return work(std::integral_constant<unsigned int, 3>());
      work(n);
    }
  } // namespace

  void
  FieldBasis::set(const Degrees &degrees,
                  const std::vector<double> *const nodes,
                  const Vector &x,
                  const Vector &near)
  {
    first = 0;
    for (unsigned int axis = 0; axis < n_axes; ++axis)
      {
        strides[axis] = stride_of(degrees, axis);
        double t = x[axis], scale = 1;
        counts[axis] = degrees[axis] + 1;
        if (nodes != nullptr && degrees[axis] > 0)
          {
            const auto lower =
              std::upper_bound(nodes->begin() + 1, nodes->end() - 1, near[axis]) - 1;
            first += (lower - nodes->begin()) * strides[axis];
            scale = 1 / (lower[1] - lower[0]);
            t = (t - lower[0]) * scale;
            counts[axis] = 2;
          }
        // Each degree follows from the one before, and its derivatives by the product rule.
        auto &[b, d, dd] = values[axis];
        b[0] = 1;
        d[0] = dd[0] = 0;
        with_count(counts[axis], [&, &b = b, &d = d, &dd = dd](const auto n) {
          for (unsigned int level = 1; level < n; ++level)
            {
              b[level] = d[level] = dd[level] = 0;
              for (unsigned int i = level + 1; i-- > 0;)
                {
                  const double b_before = i > 0 ? b[i - 1] : 0, d_before = i > 0 ? d[i - 1] : 0,
                               dd_before = i > 0 ? dd[i - 1] : 0;
                  dd[i] = (1 - t) * dd[i] + t * dd_before + 2 * scale * (d_before - d[i]);
                  d[i] = (1 - t) * d[i] + t * d_before + scale * (b_before - b[i]);
                  b[i] = (1 - t) * b[i] + t * b_before;
                }
            }
        });
      }
  }

  Jet
  FieldBasis::jet_of(const double *const coefficients, const bool with_hessian) const
  {
    const auto &u = values[0], &v = values[1], &w = values[2];
    Jet jet;
    Matrix &h = jet.hessian;
    with_count(counts[0], [&](const auto n) {
      for (unsigned int k = 0; k < counts[2]; ++k)
        {
          // The sums over one layer, by their derivatives.
          double s = 0, s_x = 0, s_y = 0, s_xx = 0, s_xy = 0, s_yy = 0;
          for (unsigned int j = 0; j < n; ++j)
            if (j < counts[1])
              {
                const double *const row = coefficients + first + j * strides[1] + k * strides[2];
                double r = 0, r_x = 0, r_xx = 0;
                for (unsigned int i = 0; i < n; ++i)
                  {
                    r += row[i] * u[0][i];
                    r_x += row[i] * u[1][i];
                    r_xx += with_hessian ? row[i] * u[2][i] : 0;
                  }
                s += r * v[0][j];
                s_x += r_x * v[0][j];
                s_y += r * v[1][j];
                s_xx += r_xx * v[0][j];
                s_xy += r_x * v[1][j];
                s_yy += r * v[2][j];
              }
          jet.value += s * w[0][k];
          jet.gradient = moved(jet.gradient, 1, {s_x * w[0][k], s_y * w[0][k], s * w[1][k]});
          if (!with_hessian)
            continue;
          h[0] = moved(h[0], 1, {s_xx * w[0][k], s_xy * w[0][k], s_x * w[1][k]});
          h[1] = moved(h[1], 1, {s_xy * w[0][k], s_yy * w[0][k], s_y * w[1][k]});
          h[2] = moved(h[2], 1, {s_x * w[1][k], s_y * w[1][k], s * w[2][k]});
        }
    });
    return jet;
  }

  void
  FieldBasis::add_moments(const double factor, const Vector &way, double *const moments) const
  {
    const auto &u = values[0], &v = values[1], &w = values[2];
    with_count(counts[0], [&](const auto n) {
      for (unsigned int k = 0; k < counts[2]; ++k)
        for (unsigned int j = 0; j < n; ++j)
          if (j < counts[1])
            {
              double *const row = moments + first + j * strides[1] + k * strides[2];
              const double of_value = v[0][j] * (factor * w[0][k] + way[2] * w[1][k]) +
                                      way[1] * v[1][j] * w[0][k],
                           of_slope = way[0] * v[0][j] * w[0][k];
              for (unsigned int i = 0; i < n; ++i)
                row[i] += of_value * u[0][i] + of_slope * u[1][i];
            }
    });
  }
} // namespace isoquad::internal
