#include "dealii/rules/generator_state.h"

namespace isoquad::internal
{
  LineRule
  to_line_rule(const dealii::Quadrature<1> &quadrature)
  {
    check_order(quadrature.size());
    LineRule line;
    for (unsigned int q = 0; q < quadrature.size(); ++q)
      {
        const double node = quadrature.point(q)[0], weight = quadrature.weight(q);
        if (!(node >= 0 && node <= 1 && weight > 0 && weight < infinity))
          throw InputError("The 1D rule has the weight " + to_text(weight) + " at " +
                           to_text(node) + "; it needs positive weights, and points in [0, 1].");
        line.nodes.push_back(node);
        line.weights.push_back(weight);
      }
    return line;
  }

  template <int dim, int spacedim>
  GeneratorState<dim, spacedim>::GeneratorState(const dealii::hp::QCollection<1> &quadratures,
                                                const AdditionalQGeneratorData &options)
    : setup(options)
  {
    if (quadratures.size() == 0)
      throw InputError("The collection of 1D rules is empty.");
    for (const dealii::Quadrature<1> &quadrature : quadratures)
      lines.push_back(to_line_rule(quadrature));
    clear();
  }

  template <int dim, int spacedim>
  void
  GeneratorState<dim, spacedim>::select_line(const unsigned int index)
  {
    check_index("quadrature", index, lines.size());
    line_index = index;
  }

  template <int dim, int spacedim>
  void
  GeneratorState<dim, spacedim>::run(const bool append)
  {
    CellQuadrature &core = setup.core;
    core.generate(setup.problem, lines[line_index]);
    inside.write(append ? inside.size() : 0, core.rule.inside, setup.frame);
    outside.write(append ? outside.size() : 0, core.rule.outside, setup.frame);
    if (setup.options.compression_degree)
      {
        inside.compress(setup.options.compression_degree);
        outside.compress(setup.options.compression_degree);
      }
    if (dim == spacedim && setup.options.surface_compression_degree)
      setup.compress_surface(*setup.options.surface_compression_degree, core.rule.surface);
    surface.write(append ? surface.size() : 0, core.rule.surface, setup.frame);
    setup.frame.convert(core.report);
    if (append)
      report.merge(core.report);
    else
      report = core.report;
    setup.check_resolved();
  }

  template <int dim, int spacedim>
  void
  GeneratorState<dim, spacedim>::clear()
  {
    inside.write(0, {}, {});
    outside.write(0, {}, {});
    surface.write(0, {}, {});
    report = {};
  }

  template class GeneratorState<0, 1>;
  template class GeneratorState<1, 1>;
  template class GeneratorState<1, 2>;
  template class GeneratorState<2, 2>;
  template class GeneratorState<2, 3>;
  template class GeneratorState<3, 3>;
} // namespace isoquad::internal
