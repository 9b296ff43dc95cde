#include "region/surface.h"

#include <isoquad/exceptions.h>

#include "sources/solid/solid.h"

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
    solve_oblique(const Branch &branch,
                  LineBatch &batch,
                  const RootSearch &search,
                  Workspace &workspace)
    {
      const long size = batch.points.size;
      alignas(Lanes) std::array<QuadMask, 2> done = {QuadMask{0, 1, 2, 3} >= size,
                                                     QuadMask{4, 5, 6, 7} >= size};
      for (unsigned int step = 0; step < LineBatch::most_steps; ++step)
        {
          branch.evaluate(batch.points, workspace);
          if (branch.hessian != nullptr)
            {
              solve_oblique_quadric(batch, *branch.hessian);
              return true;
            }
          if (advance_oblique(batch, search.tolerance, done))
            {
              if (search.with_gradients)
                branch.evaluate(batch.points, workspace);
              return true;
            }
        }
      return false;
    }

    /** The first axis along which the box leaves the domain, with the box in the domain's
     * coordinates. */
    std::optional<std::pair<unsigned int, Box>>
    excess(const Domain &domain, Box box, const unsigned int dim)
    {
      for (const Motion &motion : domain.motions)
        box = motion.inner_preimage(box);
      for (unsigned int i = 0; i < dim; ++i)
        {
          double slack = 2 * resolution(domain.box[i]);
          for (const Motion &motion : domain.motions)
            slack += 16 * epsilon *
                     (magnitude(domain.box) + magnitude(box_at(motion.from)) +
                      magnitude(box_at(motion.to)) / motion.factors[i]);
          if (box[i].lo < domain.box[i].lo - slack || box[i].hi > domain.box[i].hi + slack)
            return std::pair(i, box);
        }
      return {};
    }
  } // namespace

  void
  Shape::include(const std::shared_ptr<const Shape> &part)
  {
    parts.push_back(part);
    is_noisy = is_noisy || part->is_noisy;
    has_solid = has_solid || part->has_solid;
    touches_itself = touches_itself || part->touches_itself;
    has_many_features = has_many_features || part->has_many_features;
    may_be_undefined = may_be_undefined || part->may_be_undefined;
    domains.insert(domains.end(), part->domains.begin(), part->domains.end());
    caveat = caveat.empty() ? part->caveat : caveat;
  }

  bool
  Branch::stays_clear(const Box &, const Box &reach, Workspace &workspace) const
  {
    const Interval value = range(reach, workspace);
    // Zero is outside, so a function that is zero in places and may be so everywhere is not inside.
    return value.lo >= 0 ||
           (value.hi <= 0 &&
            (value.hi < 0 || (is_smooth && range(box_at(center(reach)), workspace).hi < 0)));
  }

  bool
  Branch::find_roots(const RootSearch &search, Workspace &workspace) const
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
  Branch::enclose_on_face(const Box &box, unsigned int, Workspace &workspace) const
  {
    Enclosure enclosure = enclose(box, workspace);
    if (!enclosure.value.excludes_zero())
      tighten(enclosure, box, workspace);
    return enclosure;
  }

  Enclosure
  Branch::enclose_on_simplex(const Simplex &simplex,
                             double &noise,
                             double &at_centroid,
                             Workspace &workspace) const
  {
    Enclosure enclosure = enclose(bounding_box(simplex), workspace);
    noise = 0;
    at_centroid = enclosure.value.center();
    if (enclosure.is_continuous() &&
        enclosure.value.mignitude() <= 0x1p-20 * enclosure.value.width())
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
  Branch::corner_values(const Box &box, Lanes &values, Workspace &workspace) const
  {
    workspace.batch.size = box[2].width() > 0 ? 8 : 4;
    set_corners(box, workspace.batch);
    evaluate_values(workspace.batch, workspace);
    values = workspace.batch.value;
  }

  Sample
  Branch::sample(const Vector &x, Workspace &workspace) const
  {
    workspace.batch.size = 1;
    workspace.batch.set_point(0, x);
    evaluate(workspace.batch, workspace);
    return workspace.batch.sample(0);
  }

  double
  Branch::tighten(Enclosure &enclosure, const Box &box, Workspace &workspace) const
  {
    if (!enclosure.is_continuous())
      return 0;
    const Interval at_center = range(box_at(center(box)), workspace);
    narrow(enclosure.value, mean_value_form(at_center, enclosure.gradient, box));
    return at_center.is_bounded() ? at_center.width() : 0;
  }

  void
  Workspace::restart()
  {
    constexpr std::size_t most_entries_kept = 4096;
    if (cache.size() > most_entries_kept)
      cache.clear();
    has_guessed = false;
    order = 0;
    work = 0;
    ++task;
  }

  const Term *
  Workspace::unfolded(const std::string &key,
                      const std::uint64_t cost,
                      const std::function<std::shared_ptr<const Shape>()> &make)
  {
    auto entry = cache.find(key);
    if (entry == cache.end())
      entry = cache.emplace(key, Entry{make()}).first;
    if (entry->second.last_task != task)
      work += cost;
    entry->second.last_task = task;
    return entry->second.shape ? entry->second.shape->region.data() : nullptr;
  }

  std::uint64_t
  Workspace::new_identity()
  {
    static std::atomic<std::uint64_t> next{0};
    return ++next;
  }

  bool
  is_inside_at(const Term &region, const Vector &x, Workspace &workspace)
  {
    return truth_of<std::bitset<1>>(
             region,
             [&](const Branch &branch) { return branch.precise_value(x, workspace) < 0 ? 1U : 0U; })
      .any();
  }

  std::bitset<n_lanes>
  inside_at(const Term &region, Batch &batch, Workspace &workspace)
  {
    return truth_of<std::bitset<n_lanes>>(region, [&](const Branch &branch) {
      // The side of a solid is much faster to find than the distance from it.
      const Solid *const solid = branch.map() == nullptr ? branch.solid : nullptr;
      if (solid == nullptr)
        branch.evaluate_values(batch, workspace);
      std::bitset<n_lanes> signs;
      for (unsigned int l = 0; l < batch.size; ++l)
        signs[l] = solid != nullptr ? solid->contains(batch.point(l)) : batch.value[l] < 0;
      return signs;
    });
  }

  bool
  is_in_domain(const Shape &shape, const Box &box, const unsigned int dim)
  {
    return std::none_of(shape.domains.begin(), shape.domains.end(),
                        [&](const Domain &domain) { return excess(domain, box, dim).has_value(); });
  }

  void
  check_domain(const Shape &shape, const Box &box, const unsigned int dim)
  {
    for (const Domain &domain : shape.domains)
      if (const auto found = excess(domain, box, dim))
        {
          const Interval given = domain.box[found->first], needed = found->second[found->first];
          throw InputError(
            std::string(domain.motions.empty() ? "The" : "Before it was moved, the") +
            " level set is defined for " + "xyz"[found->first] + " from " + to_text(given.lo) +
            " to " + to_text(given.hi) + ", but is needed " +
            (needed.width() > 0 ? "from " + to_text(needed.lo) + " to " : "at ") +
            to_text(needed.hi) + ".");
        }
  }

  void
  throw_undefined(const std::string &what, const Vector &x, const unsigned int dim)
  {
    throw InputError("The " + what + " is undefined (NaN) at the point " + to_text(x, dim) +
                     ". Define it there, or keep the point out of the cell.");
  }
} // namespace isoquad::internal
