#include "driver/grid_quadrature.h"

#include <isoquad/exceptions.h>

#include "adapt/refinement.h"
#include "partition/definedness.h"

namespace isoquad::internal
{
  namespace
  {
    std::string
    describe(const Limit limit, const std::size_t max_boxes)
    {
      const std::string budget = std::to_string(max_boxes) + " boxes";
      const std::string remedy =
        " Raise the budget (max_boxes, --max-boxes), use smaller cells, or smooth the level set.";
      if (limit == Limit::boxes)
        return "The limit of " + budget + " was met." + remedy;
      if (limit == Limit::work)
        return "The limit on work that comes with a budget of " + budget + " was met." + remedy;
      return "The limit of rounding was met.";
    }
  } // namespace

  void
  GridQuadrature::start(const RuleRequest &wanted)
  {
    rules.restart(wanted);
    maybe_undefined.reset();
  }

  void
  GridQuadrature::add_cell(const Cell &cell, const std::vector<double> *const subcells)
  {
    Partition &partition = rules.partition;
    check_domain(*rules.wanted.shape, cell.box, rules.wanted.dim);
    if (rules.wanted.shape->may_be_undefined)
      {
        const std::uint64_t work_before = partition.workspace.work;
        if (const std::optional<Vector> point = check_defined(
              *rules.wanted.shape->whole, cell, rules.wanted.dim, "level set", partition.workspace))
          maybe_undefined = point;
        partition.allow_work(partition.workspace.work - work_before);
      }
    const std::size_t first = partition.leaves.size();
    partition.add(cell);
    for (unsigned int axis = 0; axis < n_axes && subcells != nullptr; ++axis)
      for (const double position : *subcells)
        for (std::size_t leaf = first, end = partition.leaves.size(); leaf < end; ++leaf)
          if (const Interval side = partition.leaves[leaf].box[axis];
              side.lo < position && position < side.hi)
            partition.split_at_seam(leaf, {axis, position});
  }

  void
  GridQuadrature::add_grid(const Box &box, const std::size_t n)
  {
    const unsigned int dim = rules.wanted.dim;
    check_box(box, first_axes(dim));
    const double n_cells = std::pow(static_cast<double>(n), dim);
    if (n < 1 || n_cells > max_cells)
      throw InputError("The grid has " + std::to_string(n) +
                       " cells a side; the limits are 1 a side and " + std::to_string(max_cells) +
                       " cells in all.");
    const auto position = [&](const Interval range, const std::size_t i) {
      return i == n ? range.hi
                    : range.lo + range.width() * static_cast<double>(i) / static_cast<double>(n);
    };
    rules.partition.cells.reserve(static_cast<std::size_t>(n_cells));
    for (std::size_t index = 0; index < static_cast<std::size_t>(n_cells); ++index)
      {
        Box part = box;
        for (std::size_t i = 0, rest = index; i < dim; ++i, rest /= n)
          part[i] = {position(box[i], rest % n), position(box[i], rest % n + 1)};
        check_box(part, first_axes(dim));
        add_cell(Cell(part, dim, rules.wanted.shape->region[0]));
      }
  }

  ShapeInCell
  GridQuadrature::whole_problem() const
  {
    ShapeInCell whole;
    whole.shape = rules.wanted.shape;
    whole.dim = rules.wanted.dim;
    whole.box = rules.partition.cells[0].box;
    for (const Cell &cell : rules.partition.cells)
      whole.box = hull(whole.box, cell.box);
    return whole;
  }

  const Report &
  GridQuadrature::finish()
  {
    const RuleRequest &wanted = rules.wanted;
    const AdditionalQGeneratorData &options = *wanted.options;
    ArcCover arcs(rules);
    if (options.method != Method::high_order || options.depth || !options.singular_points.empty())
      arcs.cover(0, 1);
    const bool is_named = options.method != Method::high_order && !options.singular_points.empty();
    rules.partition.resolve(
      options.max_unresolved_share,
      is_named ? Persistence::none
               : (wanted.has_tolerance() ? Persistence::moderate : Persistence::full));

    Limit limit = rules.partition.spent();
    std::optional<std::array<double, 2>> errors;
    if (wanted.has_tolerance() || wanted.always_estimate)
      {
        Refinement refinement(rules, arcs);
        if (const Limit stop = refinement.run(); stop != Limit::none)
          limit = stop;
        errors = {refinement.error(0), refinement.error(1)};
      }
    count_leaves();
    if (errors)
      {
        report.error_estimate = (*errors)[0];
        report.surface_error_estimate = (*errors)[1];
      }
    report.tolerance_met = report.error_estimate <= wanted.tolerance &&
                           report.surface_error_estimate <= wanted.surface_tolerance;
    report.acceptance_ratio = arcs.acceptance_ratio();
    report.certified = report.certified && !maybe_undefined && wanted.shape->caveat.empty() &&
                       !rules.partition.workspace.has_guessed &&
                       options.classification == Classification::interval;
    depth_is_reached = arcs.reached_depth;
    if (!report.certified || !report.tolerance_met || !depth_is_reached)
      explain(limit);
    return report;
  }

  void
  GridQuadrature::count_leaves()
  {
    report = {};
    unresolved_share = 0;
    for (std::size_t index = 0; index < leaves().size(); ++index)
      {
        const Leaf &leaf = leaves()[index];
        report.interior_cells += leaf.verdict.kind == BoxKind::inside ? 1 : 0;
        report.boundary_cells += leaf.is_boundary() ? 1 : 0;
        report.certified = report.certified && leaf.verdict.unproved == Unproved::nothing;
        const Arc *const arc = rules.arc_of(index);
        if (leaf.verdict.kind != BoxKind::unresolved && (arc == nullptr || arc->blind_width == 0))
          continue;
        const Cell &cell = rules.partition.cell_of(leaf);
        const double volume = arc != nullptr ? arc->blind_width * arc->blind_width : leaf.volume();
        report.certified = false;
        report.unresolved_volume += volume;
        report.surface_error_estimate +=
          arc != nullptr ? 4 * arc->blind_width : boundary_measure(leaf.box, cell.axes);
        unresolved_share += volume / cell.volume();
      }
    report.error_estimate = report.unresolved_volume;
  }

  void
  GridQuadrature::explain(const Limit limit)
  {
    const RuleRequest &wanted = rules.wanted;
    const auto say = [this](const std::string &sentence) {
      report.message += (report.message.empty() ? "" : " ") + sentence;
    };
    for (const auto &[name, error, tolerance] :
         {std::tuple("The error estimate ", report.error_estimate, wanted.tolerance),
          {"The surface's error estimate ", report.surface_error_estimate,
           wanted.surface_tolerance}})
      if (error > tolerance)
        say(name + to_rough_text(error) + " exceeds its tolerance " + to_rough_text(tolerance) +
            "; ask for no less than the estimate, or see what follows.");
    if (!depth_is_reached)
      say("The depth that was asked for was not reached; lower it.");

    const auto unproved = [this](const Leaf &leaf) {
      return leaf.verdict.kind == BoxKind::unresolved ? rules.partition.share_of(leaf) : -1;
    };
    const Leaf &worst =
      *std::max_element(leaves().begin(), leaves().end(),
                        [&](const Leaf &a, const Leaf &b) { return unproved(a) < unproved(b); });
    if (worst.verdict.kind == BoxKind::unresolved)
      say("A volume of " + to_rough_text(report.unresolved_volume) +
          " is unresolved, for instance near " +
          to_text(wanted.shape->whole->where(center(worst.box)), wanted.dim) +
          ": the level set is singular, jumps or varies too fast there.");
    else if (report.unresolved_volume > 0)
      say("Nothing is proved in a volume of " + to_rough_text(report.unresolved_volume) +
          " at the named singular points.");
    if (too_much_unresolved())
      say("That is " + to_rough_text(unresolved_share) + " of a cell, and at most " +
          to_rough_text(wanted.options->max_unresolved_share) +
          " is allowed (max_unresolved_share, --max-unresolved-share).");
    if (fell_short())
      say(describe(limit, wanted.options->max_boxes));
    else if (worst.verdict.kind == BoxKind::unresolved)
      say("Splitting met the limit of rounding, or that on what is worth following. Write a jump "
          "with 'if' and a crossing as a product to have them proved.");

    for (const auto &[cause, sentence] :
         {std::pair(
            Unproved::contact,
            " the boundary touches a face or itself along a curve or a patch. The rules follow it "
            "on every line, but a feature between the lines is not ruled out. Move the mesh or a "
            "part slightly, or write parts that are flush in the same way."),
          {Unproved::rounding,
           " cancellation in the level set leaves the place of the boundary open. Write it without "
           "differences of large terms, for instance about a point nearby."}})
      if (const auto leaf = std::find_if(leaves().begin(), leaves().end(),
                                         [wanted_cause = cause](const Leaf &own) {
                                           return own.verdict.unproved == wanted_cause;
                                         });
          leaf != leaves().end())
        say("Near " + to_text(wanted.shape->whole->where(center(leaf->box)), wanted.dim) +
            sentence);
    if (maybe_undefined)
      say("The level set could not be proved to be defined near " +
          to_text(wanted.shape->whole->where(*maybe_undefined), wanted.dim) + ".");
    if (!wanted.shape->caveat.empty())
      say(wanted.shape->caveat);
    if (rules.partition.workspace.has_guessed)
      say(sampled_message);
    if (wanted.options->classification == Classification::corners)
      say("Signs at corners prove nothing: a feature may be missing.");
  }
} // namespace isoquad::internal
