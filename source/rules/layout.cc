#include "rules/layout.h"

#include "rules/arc_rule.h"

namespace isoquad::internal
{
  namespace
  {
    bool
    is_near(const double x, const double y, const Interval range)
    {
      return std::abs(x - y) <= resolution(range);
    }

    /** The corner of the box at this point, within rounding. */
    std::optional<unsigned int>
    corner_at(const Box &box, const Vector &point, const unsigned int dim)
    {
      unsigned int index = 0;
      for (unsigned int i = 0; i < dim; ++i)
        if (is_near(point[i], box[i].hi, box[i]))
          index |= 1U << i;
        else if (!is_near(point[i], box[i].lo, box[i]))
          return {};
      return index;
    }
  } // namespace

  void
  Layout::restart(const Job &new_job)
  {
    job = new_job;
    const std::uint64_t n = job.line->size();
    partition.restart(job.options->max_boxes,
                      (job.dim < 3 ? n : 2 * n * n) *
                        (job.has_tolerance() || job.always_estimate ? 2 : 1));
    plans.clear();
    arcs.clear();
  }

  Plan &
  Layout::plan(const std::size_t leaf)
  {
    plans.resize(partition.leaves.size());
    return plans[leaf];
  }

  const Arc *
  Layout::arc_of(const std::size_t leaf) const
  {
    return leaf < plans.size() && plans[leaf].arc != Plan::no_arc ? &arcs[plans[leaf].arc]
                                                                  : nullptr;
  }

  const LineRule &
  Layout::line_of(const std::size_t leaf) const
  {
    return leaf < plans.size() && plans[leaf].order != 0 ? gauss_rule(plans[leaf].order)
                                                         : *job.line;
  }

  std::optional<Vector>
  Layout::singular_point_within(const Box &box) const
  {
    for (const Vector &point : job.options->singular_points)
      {
        bool within = !corner_at(box, point, job.dim);
        for (unsigned int i = 0; i < job.dim; ++i)
          within = within && point[i] >= box[i].lo - resolution(box[i]) &&
                   point[i] <= box[i].hi + resolution(box[i]);
        if (within)
          return point;
      }
    return {};
  }

  std::optional<unsigned int>
  Layout::singular_corner(const Box &box) const
  {
    for (const Vector &point : job.options->singular_points)
      if (const std::optional<unsigned int> index = corner_at(box, point, job.dim))
        return index;
    return {};
  }

  void
  Layout::split_all_axes(const std::size_t leaf)
  {
    const Box box = partition.leaves[leaf].box;
    const std::optional<Vector> singular = singular_point_within(box);
    const Plan next = {Plan::no_arc, 0,
                       static_cast<std::uint8_t>(plan(leaf).level + (singular ? 0 : 1))};
    partition.split_at(leaf, singular.value_or(center(box)));
    plans.resize(partition.leaves.size(), next);
    plans[leaf] = next;
  }

  void
  Layout::append_rule(const std::size_t leaf, const LineRule &line, Rule &rule)
  {
    const Leaf &part = partition.leaves[leaf];
    if (const Arc *const arc = arc_of(leaf))
      append_arc_rule(*arc, part.box, line, rule);
    else if (part.verdict.kind == BoxKind::cut)
      sweep.append(partition.cut_of(leaf), line, partition.workspace, rule);
    else if (part.verdict.kind != BoxKind::unresolved)
      append_tensor_rule(part.box, line, 0,
                         part.verdict.kind == BoxKind::inside ? rule.inside : rule.outside);
    else
      {
        const bool inside = is_inside_at(*part.region, center(part.box), partition.workspace);
        append_tensor_rule(part.box, gauss_rule(1), 0, inside ? rule.inside : rule.outside);
      }
  }

  double
  Layout::integrand_size(const Box &box)
  {
    if (job.integrand == nullptr)
      return 1;
    const double bound = job.integrand->range(box, partition.workspace).magnitude();
    return bound < largest
             ? bound
             : std::abs(job.integrand->sample(center(box), partition.workspace).value);
  }
} // namespace isoquad::internal
