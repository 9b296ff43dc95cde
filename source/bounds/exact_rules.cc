#include "bounds/exact_rules.h"

#include "partition/partition.h"

namespace isoquad::internal
{
  Interval
  enclose_by_exact_rules(const Integral &integral,
                         const Region &region,
                         const Box &box,
                         const Simplex *const simplex,
                         const Vector &error,
                         const BoxModels &models,
                         const Interval integrand_range)
  {
    const ShapeInCell &problem = integral.problem;
    Cell cell(box, problem.dim, region[0]);
    cell.simplex = simplex;
    const Vector margin = margin_of(problem.box, problem.reach);
    // How far rounding may move a face or a facet.
    double place_error = 0;
    for (unsigned int i = 0; i < problem.dim; ++i)
      {
        cell.reach[i] = {margin[i], margin[i]};
        place_error += margin[i] + error[i];
      }
    Partition partition;
    partition.restart(AdditionalQGeneratorData().max_boxes, 0);
    partition.add(cell);
    partition.resolve(0, Persistence::full);

    const bool has_model = models.is_usable();
    const Series density = has_model ? models.integrand : Series(problem.dim, 1);
    const LineRule &line = gauss_rule(density.degree() / 2 + 1);
    CompensatedSum sum, size;
    const auto add = [&](const Vector &x, const double weight) {
      Vector t{};
      for (unsigned int i = 0; i < problem.dim; ++i)
        t[i] = 2 * (x[i] - box[i].center()) / box[i].width();
      sum += weight * density.at(t);
      size += weight;
    };

    Rule rule;
    rule.wanted = {!integral.on_surface, false, integral.on_surface};
    // Each face and facet may be off by the place error, and the clip leaves out prisms that are no
    // thicker than the place error.
    double uncertain_volume = 0;
    for (std::size_t index = 0; index < partition.leaves.size(); ++index)
      {
        const Leaf &leaf = partition.leaves[index];
        if (leaf.verdict.kind == BoxKind::unresolved)
          return whole_line;
        rule.clear();
        std::size_t n_pieces = 1;
        if (leaf.verdict.kind == BoxKind::cut)
          {
            OwnCut *const own = partition.cut_of(index).own;
            if (own == nullptr || !own->error_of_exact_rules(*sole_surface(region[0]), leaf.box))
              return whole_line;
            own->append_rule(line, partition.workspace, rule);
            n_pieces +=
              own->n_flat_pieces() + rule.inside.strips.size() + rule.inside.simplices.size();
          }
        else
          append_full_rule(leaf.box, leaf.simplex, leaf.verdict.kind == BoxKind::inside, line,
                           rule);
        rule.inside.for_each_point(add);
        for (const SurfacePoint &point : rule.surface)
          add(point.x, point.weight *
                         (integral.map != nullptr
                            ? integral.area_factor(box_at(point.x), box_at(point.normal)).center()
                            : 1));
        uncertain_volume +=
          8 * place_error * static_cast<double>(n_pieces) *
          std::pow(longest_side(leaf.box), problem.dim - (integral.on_surface ? 2. : 1.));
      }
    uncertain_volume *=
      integral.on_surface ? integral.area_factor(box, {{{-1, 1}, {-1, 1}, {-1, 1}}}).hi : 1;
    double misplaced = 1024 * epsilon;
    for (unsigned int i = 0; i < problem.dim; ++i)
      misplaced += 2 * density.degree() * place_error / box[i].width();
    const double radius = uncertain_volume * density.range().magnitude() +
                          size.value() * (density.remainder + misplaced * density.bound());
    const Interval value = exactly(sum.value()) + Interval{-radius, radius};
    return has_model ? value
                     : value * integrand_range *
                         (integral.on_surface ? exactly(1) : integral.volume_factor(box));
  }
} // namespace isoquad::internal
