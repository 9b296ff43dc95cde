#include "sweep/unproved_rule.h"

#include <bitset>

namespace isoquad::internal
{
  namespace
  {
    /** The points that one line of a column is sampled at. */
    template <typename Column>
    class LineSampler
    {
    public:
      LineSampler(const Column &column,
                  const BasePoint &foot,
                  const Term &region,
                  Workspace &workspace)
        : column(column)
        , foot(foot)
        , region(region)
        , workspace(workspace)
      {
      }

      static double
      node(const Interval range, const unsigned int lane)
      {
        return lane + 1 == n_lanes ? range.hi : range.lo + range.width() * lane / (n_lanes - 1);
      }

      /** The labels of evenly spaced points, the ends included. Without materials, 1 is inside. */
      std::array<Label, n_lanes>
      sample(const Interval range)
      {
        batch.size = n_lanes;
        for (unsigned int l = 0; l < n_lanes; ++l)
          batch.set_point(l, column.point(foot, node(range, l)));
        std::array<Label, n_lanes> labels{};
        const auto mark = [&](const Label label, const std::bitset<n_lanes> points) {
          for (unsigned int l = 0; l < n_lanes; ++l)
            labels[l] = points[l] ? label : labels[l];
        };
        if (region.kind != Term::Kind::first)
          mark(1, inside_at(region, batch, workspace));
        else
          for_each_material<std::bitset<n_lanes>>(
            region,
            [&](const Surface &surface) {
              return inside_at(member_term(surface), batch, workspace);
            },
            mark);
        return labels;
      }

      /** Narrows a stretch whose ends differ down to rounding. */
      Interval
      close_in(Interval range, const Label at_start)
      {
        const double shortest =
          std::max(column.shortest(column.along_height()), epsilon * range.width());
        while (range.width() > shortest)
          {
            const std::array<Label, n_lanes> labels = sample(range);
            unsigned int l = 1;
            for (; l + 1 < n_lanes && labels[l] == at_start; ++l)
              {
              }
            range = {node(range, l - 1), node(range, l)};
          }
        return range;
      }

      /** The gradient of a surface that changes sign on such a stretch, and the tag there. */
      std::pair<Vector, Tag>
      describe(const Interval range)
      {
        batch.size = 2;
        for (unsigned int l = 0; l < 2; ++l)
          batch.set_point(l, column.point(foot, end_of(range, l)));
        Vector gradient{};
        const auto at_ends = [&](const Surface &surface) {
          const std::bitset<2> signs = inside_at(member_term(surface), batch, workspace).to_ulong();
          // Where a function is flat on one side, the other shows the direction.
          for (unsigned int l = 0;
               l < 2 && signs.count() == 1 && !(norm(gradient) > 0 && norm(gradient) < largest);
               ++l)
            gradient = surface.sample(batch.point(signs[0] ? l : 1 - l), workspace).gradient;
          return signs;
        };
        truth_of<std::bitset<2>>(region, at_ends);
        const Tag tag = tag_between(region, at_ends);
        return {gradient, tag};
      }

    private:
      const Column &column;
      BasePoint foot;
      const Term &region;
      Workspace &workspace;
      Batch batch;
    };

    /** The first column also gives the volume. */
    template <typename Column>
    void
    sample_columns(const boost::container::static_vector<Column, 6> &columns,
                   const Term &region,
                   const LineRule &line,
                   Workspace &workspace,
                   Rule &rule)
    {
      const auto nodes_on = [&](const Interval range, const bool exists, const auto &visit) {
        for (unsigned int q = 0; q < (exists ? line.size() : 1); ++q)
          visit(range.lo + line.nodes[q] * range.width(),
                exists ? line.weights[q] * range.width() : 1);
      };
      const auto sample_line = [&](const Column &column, const BasePoint &foot,
                                   const double weight) {
        LineSampler<Column> sampler(column, foot, region, workspace);
        const Vector up = as_vector(column.along_height());
        const Interval range = column.height_range(foot);
        const std::array<Label, n_lanes> labels = sampler.sample(range);
        double start = range.lo;
        for (unsigned int l = 0; l < n_lanes; ++l)
          {
            const bool is_last = l + 1 == n_lanes;
            if (!is_last && labels[l] == labels[l + 1])
              continue;
            const Interval change =
              is_last
                ? exactly(range.hi)
                : sampler.close_in({sampler.node(range, l), sampler.node(range, l + 1)}, labels[l]);
            if (VolumePoints *const side =
                  rule.materials.empty() ? rule.side(labels[l] != 0) : &rule.materials[labels[l]];
                side != nullptr && &column == &columns[0] && weight * (change.lo - start) > 0)
              side->add({column.point(foot, start), moved({}, change.center() - start, up),
                         weight * (change.center() - start), &line, 0});
            start = change.center();
            if (is_last || !rule.wanted.surface)
              continue;

            auto [normal, tag] = sampler.describe(change);
            normal =
              norm(normal) > 0 && norm(normal) < largest && dot(normal, up) != 0 ? normal : up;
            normal = moved(
              {}, ((dot(normal, up) > 0) == (labels[l] > labels[l + 1]) ? 1 : -1) / norm(normal),
              normal);
            Vector within{};
            double all = 0;
            for (unsigned int i = 0; i < n_axes; ++i)
              within[i] = column.box[i].width() > 0 ? normal[i] : 0;
            for (const Column &other : columns)
              all += std::pow(dot(normal, as_vector(other.along_height())), 2);
            if (const double area = weight * norm(within) * std::abs(dot(normal, up)) / all;
                area > 0)
              rule.surface.emplace_back(column.point(foot, start), area, normal, 0, tag);
            if (!rule.materials.empty())
              rule.surface_labels.resize(rule.surface.size(), {std::min(labels[l], labels[l + 1]),
                                                               std::max(labels[l], labels[l + 1])});
          }
      };
      for (const Column &column : columns)
        nodes_on(column.outer_range(), column.outer_range().width() > 0,
                 [&](const double o, const double outer_weight) {
                   nodes_on(
                     column.middle_range(o), column.has_middle(),
                     [&](const double m, const double weight) {
                       sample_line(column, {o, m}, column.jacobian() * outer_weight * weight);
                     });
                 });
    }
  } // namespace

  void
  append_unproved_rule(const Box &box,
                       const Simplex *const simplex,
                       const Term &region,
                       const unsigned int n,
                       Workspace &workspace,
                       Rule &rule)
  {
    boost::container::static_vector<BoxColumn, 6> axes;
    boost::container::static_vector<SimplexColumn, 6> edges;
    for (unsigned int axis = 0; axis < n_axes && simplex == nullptr; ++axis)
      if (box[axis].width() > 0)
        axes.emplace_back(box, axis, Reach{});
    for (unsigned int to = 1; simplex != nullptr && to < simplex->size(); ++to)
      for (unsigned int from = 0; from < to; ++from)
        edges.emplace_back(*simplex, from, to, std::array<double, 2>{});
    sample_columns(axes, region, gauss_rule(n), workspace, rule);
    // Two points a side are the fewest that give a simplex its volume.
    sample_columns(edges, region, gauss_rule(std::max(n, 2U)), workspace, rule);
  }
} // namespace isoquad::internal
