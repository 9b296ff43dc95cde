#include "bounds/integral.h"

#include "arithmetic/sum_tree.h"
#include "bounds/exact_rules.h"
#include "bounds/first_order.h"
#include "bounds/simplex_clip.h"
#include "region/definedness.h"

#include <deque>
#include <queue>

namespace isoquad::internal
{
  namespace
  {
    class IntegralSearch
    {
    public:
      IntegralSearch(const Integral &integral, const std::size_t max_boxes, Contacts &contacts)
        : integral(integral)
        , contacts(contacts)
        , problem(integral.problem)
        , clip(problem.dim)
        , max_boxes(max_boxes)
        , margin(margin_of(problem.box, problem.reach))
      {
        probe.shifts = &no_shifts;
        probe.joins_pieces = false;
        // A box must keep every boundary that it may have to count as flush with a face.
        probe.margin = moved({}, integral.on_surface ? 16 * BoxModels::flush_reach : 1, margin);
      }

      IntegralEnclosure
      run(const double tolerance)
      {
        const Shape &shape = *problem.shape;
        check_domain(shape, problem.box, problem.dim);
        Cell cell(problem.box, problem.dim, shape.region[0]);
        cell.simplex = problem.is_simplex ? &problem.simplex : nullptr;
        const bool maybe_undefined =
          shape.may_be_undefined &&
          check_defined(*shape.whole, cell, problem.dim, "level set", probe.workspace);
        probe.workspace.work = 0;
        add(problem.box, shape.region[0]);
        while (!open.empty() && !is_spent() && !undefined_place)
          {
            // The margin covers the rounding of the last sum.
            const double goal =
              std::max(1.99 * tolerance - 16 * epsilon * sizes.value(), 0x1p-42 * sizes.value());
            if (!std::get<0>(open.top()) &&
                gaps.value() <= std::max(goal - settled_gap, settled_gap))
              break;
            split_worst(goal);
          }
        for (; !open.empty(); open.pop())
          settle(parts[std::get<2>(open.top())]);
        return conclude(maybe_undefined);
      }

    private:
      struct Part
      {
        Box box;
        const Term *region;
        Interval value;
        /** The axes along which it is worth halving, unless it has a seam. */
        Axes axes;
        std::optional<Seam> seam;
        bool has_models, may_be_undefined;
      };

      void
      settle(const Part &part)
      {
        if (part.may_be_undefined && !doubtful_place)
          doubtful_place = center(part.box);
        if (!part.value.is_bounded() && !unbounded_place)
          unbounded_place = center(part.box);
        sum += part.value;
        settled_gap += part.value.is_bounded() ? part.value.width() : 0;
      }

      /** The box with the most doubt comes first, after those without any bound, of which the
       * largest does. */
      void
      split_worst(const double goal)
      {
        const std::size_t index = std::get<2>(open.top());
        const Part part = parts[index];
        open.pop();
        unused.push_back(index);
        gaps.set(index, 0);
        sizes.set(index + 1, 0);
        if (!part.value.is_bounded() && (unbounded_place || 2 * spent > max_boxes))
          return settle(part);
        // Where one halving would be far from enough, the models of the halves are saved.
        const bool is_far =
          part.has_models &&
          part.value.width() * static_cast<double>(open.size() + 1) > 0x1p14 * goal;
        boost::container::static_vector<Box, 8> boxes = {part.box};
        for (Axes axes = part.axes; axes != 0 && (is_far || boxes.size() == 1);)
          {
            const unsigned int axis = longest_axis(part.box, axes, problem.box);
            const Seam seam = part.seam.value_or(Seam{axis, split_position(part.box[axis])});
            for (std::size_t i = 0, n = boxes.size(); i < n; ++i)
              {
                const std::array<Box, 2> both = halves(boxes[i], seam.axis, seam.position);
                boxes[i] = both[0];
                boxes.push_back(both[1]);
              }
            axes = part.seam ? 0 : without(axes, axis);
          }
        for (const Box &box : boxes)
          add(box, *part.region,
              part.has_models ? part.value.width() / static_cast<double>(boxes.size()) : infinity);
      }

      /** Leaves the region in `remaining`, and in `opened` the same with solids, scans and kinks as
       * smooth pieces, where that can be done. */
      void
      reduce(const Term &region, const Box &box)
      {
        // A level set may jump on a face.
        const Box near = integral.on_surface ? inflated(box, moved({}, 0.5, margin)) : box;
        probe.reduce(region, near, remaining);
        if ((is_faceted(remaining, box) && !is_clipped(box)) ||
            !probe.unfold_whole(remaining, near, opened))
          opened = remaining;
        if (std::none_of(opened.begin(), opened.end(), [](const Term &term) {
              return term.branch != nullptr && term.branch->spans_kinks;
            }))
          return;
        Region sides;
        rewrite(opened[0], sides, [&](const Branch &branch) {
          const Term *const own =
            branch.spans_kinks ? branch.unfold_kinks(near, probe.workspace) : nullptr;
          own != nullptr ? static_cast<void>(sides.insert(sides.end(), own, own->end()))
                         : sides.push_back(member_term(branch));
        });
        probe.reduce(sides[0], near, opened);
      }

      bool
      is_clipped(const Box &box) const
      {
        return problem.is_simplex && box[0].hi + box[1].hi + box[2].hi > 1 - 1e-9;
      }

      std::optional<Seam>
      own_seam(const Box &box) const
      {
        std::vector<const Branch *> branches = {
          integral.map == nullptr || !integral.integrand_is_real ? integral.integrand : nullptr};
        for (const Term &term : opened)
          branches.push_back(term.branch);
        for (const Branch *const branch : branches)
          if (const std::optional<Seam> seam = branch != nullptr ? branch->seam(box) : std::nullopt;
              seam && box[seam->axis].lo < seam->position && seam->position < box[seam->axis].hi)
            return seam;
        return {};
      }

      /** Narrows the part's value. */
      void
      try_models(Part &part, const bool are_graphs, const Interval integrand)
      {
        const bool is_whole_simplex =
                     problem.is_simplex && measure(part.box, first_axes(problem.dim)) == 1,
                   by_facets =
                     is_faceted(remaining, part.box) && (is_whole_simplex || !is_clipped(part.box));
        if (!by_facets && !are_graphs)
          return;
        const bool is_plain =
          opened.size() == 1 && opened[0].branch == nullptr && integral.integrand == nullptr;
        spent += is_plain ? 0 : boxes_per_model * problem.dim;
        const BoxModels models(integral, part.box);
        const SignedIntegral found =
          by_facets
            ? SignedIntegral{enclose_by_facets(integral, remaining, part.box,
                                               is_whole_simplex ? &problem.simplex : nullptr,
                                               models, integrand)}
            : models.enclose(opened, is_clipped(part.box), no_shifts, contacts);
        part.has_models = found.value.width() < 0.01 * part.value.width();
        narrow(part.value, found.value);
        if (part.has_models && (part.axes & ~found.height) != 0)
          part.axes &= ~found.height;
        if (found.is_blurred && found.value.is_bounded())
          {
            blurred_place = center(part.box);
            part.axes = 0;
          }
        // Facets are integrated exactly, so only a better model of the integrand could gain
        // anything.
        if (by_facets && found.value.is_bounded() &&
            models.integrand.remainder <= 0x1p-42 * models.integrand.bound())
          part.axes = 0;
      }

      /** `gap_before` is the box's share of the doubt that its parent left. */
      void
      add(const Box &box, const Term &region, const double gap_before = infinity)
      {
        ++spent;
        if (problem.is_simplex && box[0].lo + box[1].lo + box[2].lo > 1 + 1e-9)
          return;
        reduce(region, box);
        if (const std::optional<bool> inside = constant_value(opened[0]);
            inside && (integral.on_surface || !*inside))
          return;
        FirstOrder first(integral, box, probe);
        const Interval share = first.share_of(is_clipped(box) ? clip(opened[0], false) : opened[0]);
        Interval size = share * integral.volume_factor(box);
        for (unsigned int i = 0; i < problem.dim; ++i)
          size = size * (exactly(box[i].hi) - exactly(box[i].lo));
        size = integral.on_surface ? Interval{0, first.most_area(opened)} : size;
        if (size.is_zero())
          return;
        const Enclosure integrand = integral.integrand_on(box, probe.workspace);
        const bool is_doubtful = (integrand.defects & may_be_undefined) != 0;
        if (is_doubtful && !integral.on_surface && share.lo > 1 - 1e-9 &&
            std::isnan(integral.integrand->precise_value(
              integral.integrand_is_real ? real_point(center(box)) : center(box), probe.workspace)))
          undefined_place = center(box);

        Part part = {box, &region, size * integrand.value, 0, own_seam(box), false, is_doubtful};
        part.axes = integral.integrand != nullptr
                      ? (integral.map != nullptr ? 7 : integral.integrand->depends_on)
                      : 0;
        part.axes |= integral.map != nullptr || is_clipped(box) ? 7 : 0;
        for (const Term &term : opened)
          part.axes |= term.branch != nullptr ? term.branch->depends_on : 0;
        for (unsigned int i = 0; i < n_axes; ++i)
          part.axes &= i < problem.dim && can_split(box[i]) ? 7 : ~(1U << i);
        const double scale = size.hi * integrand.value.magnitude();
        if (!(part.value.width() <= 256 * epsilon * scale) || !part.value.is_bounded())
          try_models(part, first.are_graphs && !is_doubtful && !part.seam, integrand.value);
        // The overlap of branches, the map and the integrand need a box that shrinks along all
        // axes.
        if (!part.has_models && !part.seam && !integral.on_surface && first.seam &&
            can_split(box[first.seam->axis]) &&
            part.value.width() * share.hi < 2 * scale * first.worst_share && !first.are_graphs)
          part.seam = first.seam;

        const double gap = part.value.width();
        const bool is_rounding =
          gap < largest && scale < largest &&
          (gap <= 256 * epsilon * scale ||
           (part.has_models && gap > 0.7 * gap_before && gap < rounding_share(box) * scale));
        const bool is_lost =
          !(gap < largest) && box[longest_axis(box, first_axes(problem.dim), problem.box)].width() <
                                0x1p-40 * longest_side(problem.box);
        if (is_rounding || is_lost || part.axes == 0)
          {
            settled_size += part.value.is_bounded() ? part.value.mignitude() : 0;
            sizes.set(0, settled_size);
            return settle(part);
          }
        keep(part);
      }

      /** The share of a box's integral that the rounding of its coordinates may leave in doubt. */
      double
      rounding_share(const Box &box) const
      {
        double share = 0;
        for (unsigned int i = 0; i < problem.dim; ++i)
          share += 0x1p7 * margin[i] / box[i].width();
        return std::min(share, 1e-6);
      }

      void
      keep(Part &part)
      {
        if (remaining.size() != part.region->size ||
            !std::equal(remaining.begin(), remaining.end(), part.region))
          {
            probe.workspace.work += 50 * remaining.size();
            part.region = regions.emplace_back(remaining).data();
          }
        if (unused.empty())
          {
            unused.push_back(parts.size());
            parts.emplace_back();
          }
        const std::size_t index = unused.back();
        unused.pop_back();
        parts[index] = part;
        const bool is_bounded = part.value.is_bounded();
        open.emplace(!is_bounded, is_bounded ? part.value.width() : longest_side(part.box), index);
        gaps.set(index, is_bounded ? part.value.width() : 0);
        sizes.set(index + 1, is_bounded ? part.value.mignitude() : 0);
      }

      Vector
      real_point(const Vector &x) const
      {
        return integral.map != nullptr ? integral.map->at(x).first : x;
      }

      IntegralEnclosure
      conclude(const bool maybe_undefined)
      {
        IntegralEnclosure result = {
          undefined_place ? whole_line : sum.value(), false, problem.shape->caveat, {}};
        const auto near = [&](const Vector &x) {
          // The last boxes around a place are this small, so more digits would say nothing.
          const double step = std::pow(10, std::floor(std::log10(longest_side(problem.box))) - 6);
          Vector place = real_point(x);
          for (double &coordinate : place)
            coordinate = 0 + (step < 1 ? std::round(coordinate / step) / std::round(1 / step)
                                       : std::round(coordinate / step) * step);
          return " near " + to_text(place, problem.dim);
        };
        if (undefined_place)
          result.message = "The integrand is undefined" + near(*undefined_place) + ".";
        else if (doubtful_place)
          result.message = "The integrand may be undefined" + near(*doubtful_place) +
                           ". The bounds are on the part where it has a value.";
        else if (maybe_undefined)
          result.message = "The level set could not be proved to be defined everywhere.";
        else if (probe.workspace.has_guessed)
          result.message = "A function offers only point values, so the bounds rest on samples.";
        result.is_proved = result.message.empty();
        if (unbounded_place && result.is_proved)
          result.message =
            (integral
                   .integrand_on(padded(box_at(*unbounded_place),
                                        0x1p-38 * longest_side(problem.box), problem.dim),
                                 probe.workspace)
                   .value.is_bounded() &&
                 integral.on_surface
               ? "The surface has no bound"
               : "The integrand has no bound") +
            near(*unbounded_place) +
            (2 * spent > max_boxes ? ", or needs a larger budget (max_boxes, --max-boxes)." : ".");
        result.shortfall =
          "The bounds are wider than the tolerance: " +
          (is_spent()      ? "the budget of boxes ran out (max_boxes, --max-boxes)."
           : blurred_place ? "the boundary comes within rounding of a face or of itself" +
                               near(*blurred_place) + "."
                           : "rounding allows no better.");
        return result;
      }

      bool
      is_spent() const
      {
        return spent >= max_boxes || probe.workspace.work >= work_per_box * max_boxes;
      }

      /** What the models of a box count for in the budget, for each dimension. */
      static constexpr std::size_t boxes_per_model = 5;

      const Integral &integral;
      Contacts &contacts;
      const ShapeInCell &problem;
      SimplexClip clip;
      const std::size_t max_boxes;
      const Vector margin;
      Shifts no_shifts;
      Probe probe;
      std::size_t spent = 0;
      Region remaining, opened;
      std::deque<Region> regions;
      std::vector<Part> parts;
      std::vector<std::size_t> unused;
      std::priority_queue<std::tuple<bool, double, std::size_t>> open;
      /** Of the open parts. The first of the sizes stands for the settled ones. */
      SumTree gaps, sizes;
      double settled_gap = 0, settled_size = 0;
      IntervalSum sum;
      std::optional<Vector> undefined_place, doubtful_place, unbounded_place, blurred_place;
    };
  } // namespace

  Enclosure
  Integral::integrand_on(const Box &box, Workspace &workspace) const
  {
    if (integrand == nullptr)
      return {exactly(1), {}, 0};
    const Box own = map != nullptr && integrand_is_real ? map->enclose(box, nullptr) : box;
    workspace.box_size = longest_side(own);
    Enclosure enclosure = integrand->enclose(own, workspace);
    integrand->tighten(enclosure, own, workspace);
    return enclosure;
  }

  Interval
  Integral::volume_factor(const Box &box) const
  {
    if (map == nullptr)
      return exactly(1);
    std::array<Slopes, n_axes> jacobian = identity_slopes();
    map->enclose(box, &jacobian);
    return abs(determinant(jacobian));
  }

  Interval
  Integral::area_factor(const Box &box, const Slopes &normal) const
  {
    std::array<Slopes, n_axes> jacobian = identity_slopes();
    if (map != nullptr)
      map->enclose(box, &jacobian);
    Interval sum = {0, 0};
    for (unsigned int i = 0; i < problem.dim; ++i)
      {
        Interval component = {0, 0};
        for (unsigned int j = 0; j < problem.dim; ++j)
          component = component + cofactor(jacobian, i, j) * normal[j];
        sum = sum + square(component);
      }
    Defects ignored = 0;
    return sqrt(sum, ignored);
  }

  IntegralEnclosure
  enclose_integral(const Integral &integral, const double tolerance, const std::size_t max_boxes)
  {
    for (Contacts contacts;; contacts.flush.clear())
      if (IntegralEnclosure found = IntegralSearch(integral, max_boxes, contacts).run(tolerance);
          !contacts.disagree())
        return found;
  }
} // namespace isoquad::internal
