#include "region/surface.h"

#include "region/workspace.h"

#include <isoquad/exceptions.h>

#include <atomic>
#include <bitset>

namespace isoquad::internal
{
  namespace
  {
    /** Whole rows are stored at once, since the kernel that follows would stall on single lanes. */
    ISOQUAD_KERNEL void
    set_corners(const Box &box, Batch &batch)
    {
      for (unsigned int half = 0; half < 2; ++half)
        {
          quad(batch.x[0], half) = Quad{box[0].lo, box[0].hi, box[0].lo, box[0].hi};
          quad(batch.x[1], half) = Quad{box[1].lo, box[1].lo, box[1].hi, box[1].hi};
          quad(batch.x[2], half) = Quad{} + end_of(box[2], half);
        }
    }

    ISOQUAD_INLINE Quad
    slope_on_lines(const LineBatch &batch, const unsigned int half)
    {
      Quad slope{};
      for (unsigned int i = 0; i < n_axes; ++i)
        slope += quad(batch.points.gradient[i], half) * quad(batch.direction[i], half);
      return slope;
    }

    /** One step of Newton's method on lines that follow no axis. True once all lanes are done. */
    ISOQUAD_KERNEL bool
    advance_oblique(LineBatch &batch, const double tolerance, std::array<QuadMask, 2> &done)
    {
      for (unsigned int half = 0; half < batch.n_halves(); ++half)
        {
          batch.advance(half, quad(batch.t, half), quad(batch.points.value, half),
                        slope_on_lines(batch, half), tolerance, done[half]);
          batch.follow_lines(half);
        }
      return all_of(done[0] & done[1]);
    }

    /** Goes to the roots of a quadric at once, and takes the gradients along. */
    ISOQUAD_KERNEL void
    solve_oblique_quadric(LineBatch &batch, const Matrix &hessian)
    {
      for (unsigned int half = 0; half < batch.n_halves(); ++half)
        {
          std::array<Quad, n_axes> turn{};
          Quad curvature{};
          for (unsigned int i = 0; i < n_axes; ++i)
            {
              for (unsigned int j = 0; j < n_axes; ++j)
                turn[i] += hessian[i][j] * quad(batch.direction[j], half);
              curvature += turn[i] * quad(batch.direction[i], half);
            }
          const Quad before = quad(batch.t, half);
          batch.solve_parabola(half, quad(batch.t, half), quad(batch.points.value, half),
                               slope_on_lines(batch, half), curvature);
          batch.follow_lines(half);
          for (unsigned int i = 0; i < n_axes; ++i)
            quad(batch.points.gradient[i], half) += (quad(batch.t, half) - before) * turn[i];
        }
    }

    bool
    solve_oblique(const Surface &surface,
                  LineBatch &batch,
                  const RootSearch &search,
                  Workspace &workspace)
    {
      const long size = batch.points.size;
      alignas(Lanes) std::array<QuadMask, 2> done = {QuadMask{0, 1, 2, 3} >= size,
                                                     QuadMask{4, 5, 6, 7} >= size};
      for (unsigned int step = 0; step < LineBatch::most_steps; ++step)
        {
          surface.evaluate(batch.points, workspace);
          if (surface.hessian != nullptr)
            {
              solve_oblique_quadric(batch, *surface.hessian);
              return true;
            }
          if (advance_oblique(batch, search.tolerance, done))
            {
              if (search.with_gradients)
                surface.evaluate(batch.points, workspace);
              return true;
            }
        }
      return false;
    }

  } // namespace

  bool
  Surface::stays_clear(const Box &, const Box &reach, Workspace &workspace) const
  {
    const Interval value = range(reach, workspace);
    // Zero is outside, so a function that is zero in places and may be so everywhere is not inside.
    return value.lo >= 0 ||
           (value.hi <= 0 &&
            (value.hi < 0 || (is_smooth() && range(box_at(center(reach)), workspace).hi < 0)));
  }

  bool
  Surface::find_roots(const RootSearch &search, Workspace &workspace) const
  {
    return std::all_of(search.first, search.last, [&](LineBatch &batch) {
      if (search.axis == n_axes)
        return solve_oblique(*this, batch, search, workspace);
      const bool converged = converge(batch, search, [&] {
        evaluate(batch.points, workspace);
        return std::pair(&batch.points.value, &batch.points.gradient[search.axis]);
      });
      if (search.with_gradients)
        evaluate(batch.points, workspace);
      return converged;
    });
  }

  Enclosure
  Surface::enclose_on_face(const Box &box, unsigned int, Workspace &workspace) const
  {
    Enclosure enclosure = enclose(box, workspace);
    if (!enclosure.value.excludes_zero())
      tighten(enclosure, box, workspace);
    return enclosure;
  }

  Enclosure
  Surface::enclose_on_simplex(const Simplex &simplex,
                              double &noise,
                              double &at_centroid,
                              Workspace &workspace) const
  {
    // A range that misses zero by this share of its width is far beyond rounding.
    constexpr double clear_share = 0x1p-20;
    Enclosure enclosure = enclose(bounding_box(simplex), workspace);
    noise = 0;
    at_centroid = enclosure.value.center();
    if (enclosure.is_continuous() &&
        enclosure.value.mignitude() <= clear_share * enclosure.value.width())
      {
        const Vector x = centroid(simplex);
        const Interval at_x = range(box_at(x), workspace);
        noise = at_x.is_bounded() ? at_x.width() : 0;
        at_centroid = at_x.center();
        narrow(enclosure.value, at_x + change_within(enclosure.gradient, x, simplex));
      }
    return enclosure;
  }

  void
  Surface::corner_values(const Box &box, Lanes &values, Workspace &workspace) const
  {
    workspace.batch.size = box[2].width() > 0 ? 8 : 4;
    set_corners(box, workspace.batch);
    evaluate_values(workspace.batch, workspace);
    values = workspace.batch.value;
  }

  Sample
  Surface::sample(const Vector &x, Workspace &workspace) const
  {
    workspace.batch.size = 1;
    workspace.batch.set_point(0, x);
    evaluate(workspace.batch, workspace);
    return workspace.batch.sample(0);
  }

  double
  Surface::tighten(Enclosure &enclosure, const Box &box, Workspace &workspace) const
  {
    if (!enclosure.is_continuous())
      return 0;
    const Interval at_center = range(box_at(center(box)), workspace);
    narrow(enclosure.value, mean_value_form(at_center, enclosure.gradient, box));
    return at_center.is_bounded() ? at_center.width() : 0;
  }

  bool
  is_inside_at(const Term &region, const Vector &x, Workspace &workspace)
  {
    return truth_of<std::bitset<1>>(region,
                                    [&](const Surface &surface) {
                                      return surface.precise_value(x, workspace) < 0 ? 1U : 0U;
                                    })
      .any();
  }

  std::bitset<n_lanes>
  inside_at(const Term &region, Batch &batch, Workspace &workspace)
  {
    return truth_of<std::bitset<n_lanes>>(region, [&](const Surface &surface) {
      // A source may find its side much faster than its value, as a solid does.
      std::bitset<n_lanes> signs;
      bool is_told = surface.has_own_cut();
      for (unsigned int l = 0; l < batch.size && is_told; ++l)
        {
          const Term *const told =
            surface.ask({box_at(batch.point(l)), Want::sign}, workspace).region;
          is_told = told != nullptr && constant_value(*told);
          signs[l] = is_told && *constant_value(*told);
        }
      if (!is_told)
        surface.evaluate_values(batch, workspace);
      for (unsigned int l = 0; l < batch.size && !is_told; ++l)
        signs[l] = batch.value[l] < 0;
      return signs;
    });
  }

  void
  throw_undefined(const std::string &what, const Vector &x, const unsigned int dim)
  {
    throw InputError("The " + what + " is undefined (NaN) at the point " + to_text(x, dim) +
                     ". Define it there, or keep the point out of the cell.");
  }
} // namespace isoquad::internal
