#include "driver/grid_quadrature.h"

#include <isoquad/exceptions.h>

#include "adapt/hidden_surface.h"
#include "adapt/narrow_features.h"
#include "adapt/refinement.h"
#include "driver/progress_meter.h"
#include "region/definedness.h"
#include "rule/compression.h"

#include <numeric>

namespace isoquad::internal
{

  Grid::Grid(const Box &box,
             const unsigned int dim,
             const GridIndex &counts,
             const std::size_t most_cells)
    : box(box)
    , dim(dim)
    , counts(counts)
  {
    check_box(box, first_axes(dim));
    if (needs_scaling(box))
      throw InputError("The longest side of the box is more than 1e10 times its shortest. Give the "
                       "axes units that bring them closer.");
    const double size =
      std::accumulate(counts.begin(), counts.begin() + dim, 1., std::multiplies<>());
    if (size < 1 || size > static_cast<double>(most_cells))
      throw InputError("The grid has " + std::to_string(counts[0]) +
                       " cells a side; the limits are 1 a side and " + std::to_string(most_cells) +
                       " cells in all.");
    n_cells = static_cast<std::size_t>(size);
  }

  Box
  Grid::cell(std::size_t index) const
  {
    const auto position = [&](const Interval range, const std::size_t i, const std::size_t n) {
      return i == n ? range.hi
                    : range.lo + range.width() * static_cast<double>(i) / static_cast<double>(n);
    };
    Box part = box;
    for (std::size_t i = 0; i < dim; index /= counts[i++])
      part[i] = {position(box[i], index % counts[i], counts[i]),
                 position(box[i], index % counts[i] + 1, counts[i])};
    check_box(part, first_axes(dim));
    return part;
  }

  void
  GridQuadrature::start(const RuleRequest &wanted)
  {
    rules.restart(wanted);
    findings = {};
  }

  void
  GridQuadrature::add_cell(const Cell &cell, const std::vector<double> *const subcells)
  {
    Partition &partition = rules.partition;
    check_domain(*rules.wanted.shape, cell);
    if (rules.wanted.shape->may_be_undefined)
      {
        const std::uint64_t work_before = partition.workspace.work;
        if (const std::optional<Vector> point = check_defined(
              *rules.wanted.shape->whole, cell, rules.wanted.dim, "level set", partition.workspace))
          findings.maybe_undefined = rules.wanted.shape->whole->real_point(*point);
        partition.allow_work(partition.workspace.work - work_before);
      }
    const std::size_t first = partition.leaves.size();
    Cell own = cell;
    own.is_coarse = rules.wanted.line->size() <= few_points && !rules.wanted.has_tolerance() &&
                    rules.wanted.options->method == Method::high_order;
    partition.add(own);
    for (unsigned int axis = 0; axis < n_axes && subcells != nullptr; ++axis)
      for (const double position : *subcells)
        for (std::size_t leaf = first, end = partition.leaves.size(); leaf < end; ++leaf)
          if (const Interval side = partition.leaves[leaf].box[axis];
              side.lo < position && position < side.hi)
            partition.split_at_seam(leaf, {axis, position});
  }

  void
  GridQuadrature::add_grid(const Grid &grid)
  {
    ProgressMeter meter(rules.wanted.options->progress, "subdividing", grid.n_cells);
    rules.partition.cells.reserve(grid.n_cells);
    for (std::size_t index = 0; index < grid.n_cells; ++index, meter.advance())
      add_cells(grid, index, index + 1);
  }

  void
  GridQuadrature::add_cells(const Grid &grid, const std::size_t first, const std::size_t last)
  {
    rules.partition.cells.reserve(last - first);
    for (std::size_t index = first; index < last; ++index)
      add_cell(Cell(grid.cell(index), grid.dim, rules.wanted.shape->region[0]));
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

    const Persistence persistence =
      is_named ? Persistence::none
               : (wanted.has_tolerance() ? Persistence::moderate : Persistence::full);
    rules.partition.resolve(options.max_unresolved_share, persistence);
    if (wanted.integrand != nullptr && wanted.integrand->spans_kinks() &&
        options.method == Method::high_order && rules.partition.spent() == Limit::none)
      {
        rules.follow_switches();
        rules.partition.resolve(options.max_unresolved_share, persistence);
      }
    if (wanted.tolerance == infinity && options.method == Method::high_order && !options.depth &&
        rules.partition.spent() == Limit::none)
      {
        const std::size_t n_before = leaves().size();
        follow_narrow_features(rules);
        if (leaves().size() > n_before)
          rules.partition.resolve(options.max_unresolved_share, persistence);
      }
    resolve_against_result(persistence);
    findings.limit = rules.partition.spent();
    rules.spares_points = options.method == Method::high_order && !options.depth &&
                          std::any_of(leaves().begin(), leaves().end(), [](const Leaf &leaf) {
                            return leaf.verdict.kind == BoxKind::unresolved;
                          });
    std::optional<std::array<double, 2>> errors;
    if (wanted.has_tolerance() || wanted.always_estimate)
      {
        Refinement refinement(rules, arcs);
        if (const Limit stop = refinement.run(); stop != Limit::none)
          findings.limit = stop;
        errors = {refinement.error(0), refinement.error(1)};
        if (const std::optional<std::size_t> leaf = refinement.unbounded_leaf())
          findings.pole = wanted.shape->whole->real_point(center(leaves()[*leaf].box));
      }
    count_leaves();
    Report &report = findings.report;
    if (errors)
      {
        report.error_estimate = (*errors)[0];
        report.surface_error_estimate = (*errors)[1];
      }
    report.acceptance_ratio = arcs.acceptance_ratio();
    findings.has_guessed = rules.partition.workspace.has_guessed;
    findings.depth_is_reached = arcs.reached_depth;
    findings.conclude(wanted);
    return report;
  }

  void
  GridQuadrature::resolve_against_result(const Persistence persistence)
  {
    const auto measure_both = [this] {
      findings.unresolved_share = findings.report.unresolved_volume = findings.inside_volume = 0;
      for (const Leaf &leaf : leaves())
        if (leaf.verdict.kind == BoxKind::unresolved)
          {
            findings.unresolved_share += rules.partition.share_of(leaf);
            findings.report.unresolved_volume += leaf.volume();
          }
      Rule rule;
      rule.wanted = {true, false, false};
      for (std::size_t leaf = 0; leaf < leaves().size() && findings.outweighs_result(rules.wanted);
           ++leaf)
        {
          rule.clear();
          rules.append_rule(leaf, gauss_rule(1), rule);
          rule.inside.for_each_point(
            [this](const Vector &, const double weight) { findings.inside_volume += weight; });
        }
      return findings.outweighs_result(rules.wanted);
    };
    if (measure_both() && rules.partition.spent() == Limit::none)
      {
        rules.partition.resolve(speck_share, persistence);
        measure_both();
      }
    findings.unresolved_share = findings.report.unresolved_volume = 0;
  }

  void
  GridQuadrature::count_leaves()
  {
    Report &report = findings.report;
    std::vector<Box> unresolved;
    const auto place_of = [&](const Leaf &leaf) {
      return rules.wanted.shape->whole->real_point(center(leaf.box));
    };
    for (std::size_t index = 0; index < leaves().size(); ++index)
      {
        const Leaf &leaf = leaves()[index];
        report.interior_cells += leaf.verdict.kind == BoxKind::inside ? 1 : 0;
        report.boundary_cells += leaf.is_boundary() ? 1 : 0;
        if (std::optional<Vector> &place =
              leaf.verdict.unproved == Unproved::contact ? findings.contact : findings.cancellation;
            leaf.verdict.unproved != Unproved::nothing && !place)
          place = place_of(leaf);
        if (leaf.verdict.kind == BoxKind::unresolved &&
            rules.partition.share_of(leaf) > findings.worst_share)
          {
            findings.worst_share = rules.partition.share_of(leaf);
            findings.unresolved = place_of(leaf);
            findings.obstacle = leaf.verdict.obstacle;
          }
        const Arc *const arc = rules.arc_of(index);
        if (leaf.verdict.kind != BoxKind::unresolved && (arc == nullptr || arc->blind_width == 0))
          continue;
        const Cell &cell = rules.partition.cell_of(leaf);
        const double volume = arc != nullptr ? arc->blind_width * arc->blind_width : leaf.volume();
        report.certified = false;
        report.unresolved_volume += volume;
        if (arc != nullptr)
          findings.unresolved_surface += 4 * arc->blind_width;
        else
          unresolved.push_back(leaf.box);
        findings.unresolved_share += volume / cell.volume();
      }
    report.error_estimate = report.unresolved_volume;
    report.surface_error_estimate = findings.unresolved_surface += hidden_surface(unresolved);
  }

  void
  GridQuadrature::for_each_rule(const Regions &regions,
                                const RuleVisitor &visit,
                                const RuleVisitor &before_compression)
  {
    const AdditionalQGeneratorData &options = *rules.wanted.options;
    const bool by_cells = options.compression_degree || options.surface_compression_degree;
    std::vector<std::size_t> order(leaves().size());
    std::iota(order.begin(), order.end(), 0);
    const auto is_earlier = [&](const std::size_t a, const std::size_t b) {
      return leaves()[a].cell < leaves()[b].cell;
    };
    if (by_cells)
      std::stable_sort(order.begin(), order.end(), is_earlier);
    Rule rule;
    rule.wanted = regions;
    for (std::size_t i = 0; i < order.size(); ++i)
      {
        const Leaf &leaf = leaves()[order[i]];
        if (regions.outside || leaf.verdict.kind != BoxKind::outside)
          append_rule(order[i], rule);
        if (by_cells && i + 1 < order.size() && !is_earlier(order[i], order[i + 1]))
          continue;
        const Box &box = by_cells ? rules.partition.cell_of(leaf).box : leaf.box;
        if (before_compression && options.compression_degree)
          before_compression(rule, box);
        for (VolumePoints *const side : {&rule.inside, &rule.outside})
          if (options.compression_degree && !side->empty())
            compress(rules.wanted.dim, *options.compression_degree, *side);
        if (options.surface_compression_degree)
          compress(
            rules.wanted.dim, *options.surface_compression_degree,
            options.normal_compression_degree, [](const SurfacePoint &) { return 1.; },
            rule.surface);
        if (!rule.inside.empty() || !rule.outside.empty() || !rule.surface.empty())
          visit(rule, box);
        rule.clear();
      }
  }

} // namespace isoquad::internal
