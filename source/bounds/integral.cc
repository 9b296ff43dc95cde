#include "bounds/integral.h"

#include "arithmetic/sum_tree.h"
#include "bounds/exact_rules.h"
#include "bounds/first_order.h"
#include "bounds/simplex_clip.h"
#include "region/definedness.h"
#include "search/search.h"

#include <deque>

namespace isoquad::internal
{

  namespace
  {
    /** Boxes this near to the slanted side of a simplex count as crossing it, which covers
     * rounding. */
    constexpr double slant_room = 1e-9;

    /** A box that has no bound at this share of the cell is taken to hold a pole. */
    constexpr double pole_share = 0x1p-40;

    /** Bounds that agree to this share, about 12 digits, are as good as rounding lets them be. */
    constexpr double finest_share = 0x1p-42;

    class IntegralSearch
    {
    public:
      IntegralSearch(const Integral &integral, const std::size_t max_boxes, Contacts &contacts)
        : integral(integral)
        , contacts(contacts)
        , problem(integral.problem)
        , clip(problem.dim)
        , search({max_boxes, work_per_box * max_boxes})
        , margin(margin_of(problem.box, problem.reach))
      {
        shifted.shifts = &no_shifts;
        shifted.joins_pieces = false;
        // A box must keep every boundary that it may have to count as flush with a face.
        shifted.margin = moved({}, integral.on_surface ? 16 * BoxModels::flush_reach : 1, margin);
      }

      IntegralEnclosure
      run(const double tolerance)
      {
        const Shape &shape = *problem.shape;
        check_domain(shape.domains, problem.box, problem.dim);
        Cell cell(problem.box, problem.dim, shape.region[0]);
        cell.simplex = problem.is_simplex ? &problem.simplex : nullptr;
        const bool maybe_undefined =
          shape.may_be_undefined &&
          check_defined(*shape.whole, cell, problem.dim, "level set", shifted.workspace);
        shifted.workspace.work = 0;
        add(problem.box, shape.region[0]);
        // The margin covers the rounding of the last sum.
        const auto goal = [&] {
          return std::max(1.99 * tolerance - 16 * epsilon * sizes.value(),
                          finest_share * sizes.value());
        };
        search.run([&](const std::size_t index) { split_part(index, goal()); },
                   [&] {
                     return !is_spent() && !undefined_place &&
                            (!parts[search.open_part(0)].value.is_bounded() ||
                             gaps.value() > std::max(goal() - settled_gap, settled_gap));
                   });
        search.run([&](const std::size_t index) { settle(parts[index]); });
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
        if (part.may_be_undefined && !maybe_undefined_place)
          maybe_undefined_place = center(part.box);
        if (!part.value.is_bounded() && !unbounded_place)
          unbounded_place = center(part.box);
        sum += part.value;
        settled_gap += part.value.is_bounded() ? part.value.width() : 0;
      }

      void
      split_part(const std::size_t index, const double goal)
      {
        // One halving narrows the bounds of a model of degree 12 by about this factor.
        constexpr double gain_of_halving = 0x1p14;
        const Part part = parts[index];
        unused.push_back(index);
        gaps.set(index, 0);
        sizes.set(index + 1, 0);
        if (!part.value.is_bounded() && (unbounded_place || 2 * spent > search.budget.boxes))
          return settle(part);
        // Where one halving would be far from enough, the models of the halves are saved.
        const bool is_far =
          part.has_models &&
          part.value.width() * static_cast<double>(search.n_open() + 1) > gain_of_halving * goal;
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

      /** Nothing unless `remaining` has one surface, whose own cut has exact rules in the box. */
      std::optional<Vector>
      error_of_exact_rules(const Box &box)
      {
        const Surface *const sole = sole_surface(remaining[0]);
        return sole != nullptr && sole->has_own_cut()
                 ? shifted.cut_of(*sole)->error_of_exact_rules(*sole, box)
                 : std::nullopt;
      }

      /** Leaves the region in `remaining`, and in `opened` with only smooth surfaces, where sources
       * have those. */
      void
      reduce(const Term &region, const Box &box)
      {
        // A level set may jump on a face.
        const Box near = integral.on_surface ? inflated(box, moved({}, 0.5, margin)) : box;
        remaining = shifted.reduce(region, near);
        opened =
          error_of_exact_rules(box) && !is_clipped(box) ? remaining : shifted.open_own_cuts();
        if (std::any_of(opened.begin(), opened.end(), [](const Term &term) {
              return term.surface != nullptr && term.surface->spans_kinks();
            }))
          opened = shifted.reduce(opened[0], near, true);
      }

      bool
      is_clipped(const Box &box) const
      {
        return problem.is_simplex && box[0].hi + box[1].hi + box[2].hi > 1 - slant_room;
      }

      std::optional<Seam>
      own_seam(const Box &box)
      {
        std::vector<const Surface *> surfaces = {
          integral.map == nullptr || !integral.integrand_is_real ? integral.integrand : nullptr};
        for (const Term &term : opened)
          surfaces.push_back(term.surface);
        for (const Surface *const surface : surfaces)
          if (const std::optional<Seam> seam =
                surface != nullptr ? surface->ask({box, Want::seam}, shifted.workspace).seam
                                   : std::nullopt;
              seam && box[seam->axis].lo < seam->position && seam->position < box[seam->axis].hi)
            return seam;
        return {};
      }

      /** Narrows the part's value. */
      void
      try_models(Part &part, const bool are_graphs, const Interval integrand)
      {
        // Models are costly, so the halves get them only if they have gained two digits here.
        constexpr double worthwhile_share = 0.01;
        const bool is_whole_simplex =
          problem.is_simplex && measure(part.box, first_axes(problem.dim)) == 1;
        const std::optional<Vector> exact =
          is_whole_simplex || !is_clipped(part.box) ? error_of_exact_rules(part.box) : std::nullopt;
        if (!exact && !are_graphs)
          return;
        const bool is_plain =
          opened.size() == 1 && opened[0].surface == nullptr && integral.integrand == nullptr;
        spent += is_plain ? 0 : boxes_per_model * problem.dim;
        const BoxModels models(integral, part.box);
        const SignedIntegral found =
          exact
            ? SignedIntegral{enclose_by_exact_rules(integral, remaining, part.box,
                                                    is_whole_simplex ? &problem.simplex : nullptr,
                                                    *exact, models, integrand)}
            : models.enclose(opened, is_clipped(part.box), no_shifts, contacts);
        part.has_models = found.value.width() < worthwhile_share * part.value.width();
        narrow(part.value, found.value);
        if (part.has_models && (part.axes & ~found.height) != 0)
          part.axes &= ~found.height;
        if (found.is_within_rounding && found.value.is_bounded())
          {
            near_contact = center(part.box);
            part.axes = 0;
          }
        // With exact rules, only a better model of the integrand could gain anything.
        if (exact && found.value.is_bounded() &&
            models.integrand.remainder <= finest_share * models.integrand.bound())
          part.axes = 0;
      }

      /** `gap_before` is the box's share of the width that its parent left. */
      void
      add(const Box &box, const Term &region, const double gap_before = infinity)
      {
        // A box counts as wholly inside if no more than this share may be missing.
        constexpr double nearly_all = 1e-9;
        ++spent;
        if (problem.is_simplex && box[0].lo + box[1].lo + box[2].lo > 1 + slant_room)
          return;
        reduce(region, box);
        if (const std::optional<bool> inside = constant_value(opened[0]);
            inside && (integral.on_surface || !*inside))
          return;
        FirstOrder first(integral, box, shifted);
        const Interval share = first.share_of(is_clipped(box) ? clip(opened[0], false) : opened[0]);
        Interval size = share * integral.volume_factor(box);
        for (unsigned int i = 0; i < problem.dim; ++i)
          size = size * (exactly(box[i].hi) - exactly(box[i].lo));
        size = integral.on_surface ? Interval{0, first.most_area(opened)} : size;
        if (size.is_zero())
          return;
        const Enclosure integrand = integral.integrand_on(box, shifted.workspace);
        const bool lacks_proof_of_value = (integrand.defects & may_be_undefined) != 0;
        if (lacks_proof_of_value && !integral.on_surface && share.lo > 1 - nearly_all &&
            std::isnan(integral.integrand->precise_value(
              integral.integrand_is_real ? real_point(center(box)) : center(box),
              shifted.workspace)))
          undefined_place = center(box);

        Part part = {box,           &region, size * integrand.value, 0,
                     own_seam(box), false,   lacks_proof_of_value};
        part.axes = integral.integrand != nullptr
                      ? (integral.map != nullptr ? 7 : integral.integrand->depends_on)
                      : 0;
        part.axes |= integral.map != nullptr || is_clipped(box) ? 7 : 0;
        for (const Term &term : opened)
          part.axes |= term.surface != nullptr ? term.surface->depends_on : 0;
        for (unsigned int i = 0; i < n_axes; ++i)
          part.axes &= i < problem.dim && can_split(box[i]) ? 7 : ~(1U << i);
        const double scale = size.hi * integrand.value.magnitude();
        if (!(part.value.width() <= 256 * epsilon * scale) || !part.value.is_bounded())
          try_models(part, first.are_graphs && !lacks_proof_of_value && !part.seam,
                     integrand.value);
        // The overlap of surfaces, the map and the integrand need a box that shrinks along all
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
                                pole_share * longest_side(problem.box);
        if (is_rounding || is_lost || part.axes == 0)
          {
            settled_size += part.value.is_bounded() ? part.value.mignitude() : 0;
            sizes.set(0, settled_size);
            return settle(part);
          }
        keep(part);
      }

      /** The share of a box's integral that the rounding of its coordinates may leave undecided. */
      double
      rounding_share(const Box &box) const
      {
        // The models of a box lose about so many margins of its faces.
        constexpr double margins_per_face = 0x1p7;
        // A wider gap is never put down to rounding.
        constexpr double most_share = 1e-6;
        double share = 0;
        for (unsigned int i = 0; i < problem.dim; ++i)
          share += margins_per_face * margin[i] / box[i].width();
        return std::min(share, most_share);
      }

      void
      keep(Part &part)
      {
        if (remaining.size() != part.region->size ||
            !std::equal(remaining.begin(), remaining.end(), part.region))
          {
            shifted.workspace.work += 50 * remaining.size();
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
        search.add(index,
                   {!is_bounded, is_bounded ? part.value.width() : longest_side(part.box), index});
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
        else if (maybe_undefined_place)
          result.message = "The integrand may be undefined" + near(*maybe_undefined_place) +
                           ". The bounds are on the part where it has a value.";
        else if (maybe_undefined)
          result.message = "The level set could not be proved to be defined everywhere.";
        else if (shifted.workspace.has_guessed)
          result.message = "A function offers only point values, so the bounds rest on samples.";
        result.is_proved = result.message.empty();
        if (unbounded_place && result.is_proved)
          result.message =
            (integral
                   .integrand_on(padded(box_at(*unbounded_place),
                                        4 * pole_share * longest_side(problem.box), problem.dim),
                                 shifted.workspace)
                   .value.is_bounded() &&
                 integral.on_surface
               ? "The surface has no bound"
               : "The integrand has no bound") +
            near(*unbounded_place) +
            (2 * spent > search.budget.boxes
               ? ", or needs a larger budget (max_boxes, --max-boxes)."
               : ".");
        result.shortfall =
          "The bounds are wider than the tolerance: " +
          (is_spent()     ? "the budget of boxes ran out (max_boxes, --max-boxes)."
           : near_contact ? "the boundary comes within rounding of a face or of itself" +
                              near(*near_contact) + "."
                          : "rounding allows no better.");
        return result;
      }

      bool
      is_spent() const
      {
        return search.budget.met_by(spent, shifted.workspace.work) != Limit::none;
      }

      /** What the models of a box count for in the budget, for each dimension. */
      static constexpr std::size_t boxes_per_model = 5;

      const Integral &integral;
      Contacts &contacts;
      const ShapeInCell &problem;
      SimplexClip clip;
      /** The part with the widest bounds comes first, after those without any bound, of which the
       * largest does. */
      Search<std::size_t, std::tuple<bool, double, std::size_t>> search;
      const Vector margin;
      Shifts no_shifts;
      ShiftedRegion shifted;
      std::size_t spent = 0;
      Region remaining, opened;
      std::deque<Region> regions;
      std::vector<Part> parts;
      std::vector<std::size_t> unused;

      /** The widths and the sizes of the open parts' integrals. The first of the sizes stands for
       * the settled ones. */
      SumTree gaps, sizes;
      double settled_gap = 0, settled_size = 0;
      IntervalSum sum;
      std::optional<Vector> undefined_place, maybe_undefined_place, unbounded_place, near_contact;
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
