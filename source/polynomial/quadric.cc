#include "polynomial/quadric.h"

#include "polynomial/quadric_at_corners.h"

namespace isoquad::internal
{
  namespace
  {
    ISOQUAD_INLINE void
    evaluate_half(const Quadric &f, Batch &batch, const unsigned int half)
    {
      const std::array<Quad, n_axes> d = {quad(batch.x[0], half) - f.anchor[0],
                                          quad(batch.x[1], half) - f.anchor[1],
                                          quad(batch.x[2], half) - f.anchor[2]};
      Quad value = in_all_lanes(f.constant);
      for (unsigned int i = 0; i < n_axes; ++i)
        {
          const Quad bend = combine(d, f.hessian[i].data());
          quad(batch.gradient[i], half) = f.slopes[i] + bend;
          value += d[i] * (f.slopes[i] + 0.5 * bend);
        }
      quad(batch.value, half) = value;
    }

    ISOQUAD_KERNEL void
    evaluate_quadric(const Quadric &f, Batch &batch)
    {
      for (unsigned int half = 0; 4 * half < batch.size; ++half)
        evaluate_half(f, batch, half);
    }

    ISOQUAD_KERNEL Enclosure
    enclose_by_corners(const Quadric &f, const Simplex &simplex, double &mean)
    {
      const QuadricAtCorners corners(f, simplex);
      mean = 0;
      for (std::size_t v = 0; v < simplex.size(); ++v)
        mean += corners.value[v];
      mean /= static_cast<double>(simplex.size());
      return corners.enclose(-1);
    }

    ISOQUAD_KERNEL void
    solve_quadric(const Quadric &f, const RootSearch &search)
    {
      const unsigned int axis = search.axis;
      for (LineBatch *batch = search.first; batch != search.last; ++batch)
        for (unsigned int half = 0; half < batch->n_halves(); ++half)
          {
            // The first guess is near the root, which keeps the digits of a step from there.
            evaluate_half(f, batch->points, half);
            Quad &x = quad(batch->points.x[axis], half);
            const Quad before = x;
            const Quad value = quad(batch->points.value, half),
                       slope = quad(batch->points.gradient[axis], half);
            if (f.hessian[axis][axis] == 0)
              x = batch->within(half, x - value / slope);
            else
              batch->solve_parabola(half, x, value, slope, in_all_lanes(f.hessian[axis][axis]));
            for (unsigned int i = 0; i < n_axes && search.with_gradients; ++i)
              quad(batch->points.gradient[i], half) += (x - before) * f.hessian[axis][i];
          }
    }
  } // namespace

  void
  Quadric::update(const double constant_error,
                  const Vector &slope_errors,
                  const Matrix &hessian_errors)
  {
    has_mixed_terms = false;
    for (unsigned int i = 0; i < n_axes; ++i)
      for (unsigned int j = 0; j < i; ++j)
        has_mixed_terms = has_mixed_terms || hessian[i][j] != 0 || hessian_errors[i][j] != 0;

    // No term of a value passes through more than twice this many roundings of half an epsilon.
    const double share = (has_mixed_terms ? 12 : 4) * epsilon;
    double size = std::abs(constant);
    slope_error = slope_errors;
    for (unsigned int i = 0; i < n_axes; ++i)
      {
        const Vector &row = hessian[i], &errors = hessian_errors[i];
        const double bend = std::abs(row[0]) + std::abs(row[1]) + std::abs(row[2]);
        linear_rounding[i] = share * std::abs(slopes[i]) + 2 * slope_errors[i];
        square_rounding[i] = 0.5 * share * bend + (errors[0] + errors[1] + errors[2]);
        size += std::abs(slopes[i]) + bend;
      }
    least_rounding =
      share * std::abs(constant) + 2 * constant_error + (size > 0 ? 4 * smallest : 0);
  }

  Interval
  Quadric::range(const Box &box, const double rounding) const
  {
    double middle = constant, spread = rounding;
    Vector linear = slopes;
    // About the center, a mixed term is linear but for the product of two small offsets.
    for (unsigned int i = 0; i < n_axes && has_mixed_terms; ++i)
      for (unsigned int j = 0; j < i; ++j)
        {
          const double a = 0.5 * ((box[i].lo - anchor[i]) + (box[i].hi - anchor[i])),
                       b = 0.5 * ((box[j].lo - anchor[j]) + (box[j].hi - anchor[j]));
          linear[i] += hessian[i][j] * b;
          linear[j] += hessian[i][j] * a;
          middle -= hessian[i][j] * a * b;
          spread += 0.25 * std::abs(hessian[i][j]) * box[i].width() * box[j].width();
        }
    Interval sum = {middle, middle};
    for (unsigned int i = 0; i < n_axes; ++i)
      {
        const double lo = box[i].lo - anchor[i], hi = box[i].hi - anchor[i], bend = hessian[i][i];
        const auto term = [&](const double d) { return d * (linear[i] + 0.5 * bend * d); };
        // Rounding moves the vertex a little, which changes its value by far less.
        const double vertex = linear[i] == 0 || bend == 0 ? 0 : -linear[i] / bend, a = term(lo),
                     b = term(hi), c = term(std::min(std::max(vertex, lo), hi));
        sum = {sum.lo + std::min(std::min(a, b), c), sum.hi + std::max(std::max(a, b), c)};
      }
    return spread + (sum.hi - sum.lo) < largest ? Interval{sum.lo - spread, sum.hi + spread}
                                                : whole_line;
  }

  Enclosure
  Quadric::enclose(const Simplex &simplex, double &mean) const
  {
    Enclosure enclosure = enclose_by_corners(*this, simplex, mean);
    const Box box = bounding_box(simplex);
    double far = 0;
    for (unsigned int i = 0; i < n_axes; ++i)
      far = square_rounding[i] > 0 ? std::max({far, box[i].hi - anchor[i], anchor[i] - box[i].lo})
                                   : far;
    const double rounding = 2 * rounding_on(box);
    enclosure.value = {enclosure.value.lo - rounding, enclosure.value.hi + rounding};
    for (unsigned int i = 0; i < n_axes; ++i)
      {
        const double error = slope_error[i] + (square_rounding[i] > 0 ? linear_rounding[i] : 0) +
                             2 * square_rounding[i] * far;
        enclosure.gradient[i] = {enclosure.gradient[i].lo - error,
                                 enclosure.gradient[i].hi + error};
      }
    return enclosure;
  }

  Sample
  Quadric::at(const Vector &x) const
  {
    const Vector d = difference(x, anchor), bend = hessian * d;
    return {constant + dot(d, moved(slopes, 0.5, bend)), moved(slopes, 1, bend)};
  }

  void
  Quadric::evaluate(Batch &batch) const
  {
    evaluate_quadric(*this, batch);
  }

  SmallModel
  Quadric::model(const SmallPoint &x) const
  {
    const SmallPoint d = {x[0] + -anchor[0], x[1] + -anchor[1], x[2] + -anchor[2]};
    SmallModel sum(exactly(constant));
    for (unsigned int i = 0; i < n_axes; ++i)
      sum =
        sum + d[i] * ((d[0] * hessian[i][0] + d[1] * hessian[i][1] + d[2] * hessian[i][2]) * 0.5 +
                      slopes[i]);
    // The errors of the coefficients change the value and the slopes by no more than rounding does.
    const Box box = {x[0].range(), x[1].range(), x[2].range()};
    double far = 0;
    for (const SmallModel &offset : d)
      far = std::max(far, offset.range().magnitude());
    sum.remainder = SmallModel::raised(sum.remainder + rounding_on(box));
    for (unsigned int i = 0; i < n_axes; ++i)
      sum.slope_remainder = SmallModel::raised(sum.slope_remainder +
                                               (linear_rounding[i] + 2 * square_rounding[i] * far) *
                                                 (x[i].slope_bound() + x[i].slope_remainder));
    return sum;
  }

  void
  Quadric::find_roots(const RootSearch &search) const
  {
    solve_quadric(*this, search);
  }

  Quadric
  Quadric::in_frame(const Vector &origin, const Matrix &edges) const
  {
    Quadric result;
    const Sample f = at(origin);
    result.constant = f.value;
    result.slopes = edges * f.gradient;
    for (unsigned int i = 0; i < n_axes; ++i)
      result.hessian[i] = edges * (hessian * edges[i]);
    return result;
  }
} // namespace isoquad::internal
