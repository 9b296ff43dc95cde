#include "bounds/signed_integral.h"

#include "bounds/zero_graph.h"

namespace isoquad::internal
{
  namespace
  {
    /** A signed integral whose conditions have become graphs: each is negative below its own. */
    class GraphIntegral
    {
    public:
      GraphIntegral(const Series &integrand, SignWeights given)
        : integrand(integrand)
        , weights(std::move(given))
        , n(integrand.n_variables())
        , price(weights.range().width() * integrand.bound() * (1U << (n - 1)) * (1 + 64 * epsilon))
      {
        uncertainty =
          integrand.remainder * weights.range().magnitude() * (1U << n) * (1 + 64 * epsilon);
        for (std::size_t i = 0; i < weights.conditions.size() && is_complete; i = graphs.size())
          if (std::optional<ZeroGraph> graph =
                ZeroGraph::of(weights.conditions[i], graphs.empty() ? 0 : graphs[0].axis))
            add(std::move(*graph));
          else
            is_complete = false;
      }

      Interval
      evaluate(const double goal) const
      {
        const Interval rest = {-uncertainty, uncertainty};
        if (graphs.empty())
          return integrand.exact().integral() * weights.table[0] + rest;
        const unsigned int up = graphs[0].axis;
        const Series primitive = integrand.exact().antiderivative(up);
        return n == 1 ? rest + along_line(primitive)
                      : rest + by_divergence(primitive, up, std::max(goal, uncertainty));
      }

      const Series &integrand;
      SignWeights weights;
      std::vector<ZeroGraph> graphs;
      const unsigned int n;
      /** How much the integral can change if a graph moves by 1. */
      const double price;
      double uncertainty = 0;
      /** The part of that which smaller boxes would lower. */
      double of_fitting = 0;
      bool is_complete = true;

    private:
      /** A graph that all but lies in a face, or in another graph, is moved there. */
      void
      add(ZeroGraph graph)
      {
        const std::size_t i = graphs.size();
        if (graph.slope < 0)
          weights.flip(i);
        const Interval heights = graph.height.range();
        const double near = 4 * graph.height_error + 256 * epsilon;
        if (const double depth = std::min(heights.hi + 1, 1 - heights.lo); depth <= near)
          {
            pay(std::max(0., depth + 4 * epsilon + graph.height_error), graph);
            return weights.fix(i, heights.center() > 0);
          }
        for (std::size_t j = 0; j < i; ++j)
          if (graphs[j].axis == graph.axis)
            if (const double gap = (graphs[j].height - graph.height).range().magnitude();
                gap <= near + 4 * graphs[j].height_error)
              {
                pay(gap + graph.height_error, graph);
                return weights.merge(j, i, false);
              }
        pay(2 * graph.height_error, graph);
        weights.conditions[i] = Series::variable(n, graph.axis) - graph.height.lifted(graph.axis);
        graphs.push_back(std::move(graph));
      }

      void
      pay(const double thickness, const ZeroGraph &graph)
      {
        uncertainty += price * thickness;
        of_fitting += price * thickness *
                      std::max(0., 1 - (graph.inherited + 64 * epsilon) / graph.height_error);
      }

      Interval
      along_line(const Series &primitive) const
      {
        std::vector<std::pair<double, std::size_t>> roots;
        roots.reserve(graphs.size());
        for (std::size_t i = 0; i < graphs.size(); ++i)
          roots.emplace_back(graphs[i].height.at_center(), i);
        std::sort(roots.begin(), roots.end());
        const std::vector<Series> powers = primitive.slices(0);
        const auto at = [&](const double x) {
          return horner(powers, Series(0, x)).range() +
                 Interval{-primitive.remainder, primitive.remainder};
        };
        std::size_t signs = weights.table.size() - 1;
        Interval sum = at(1) * weights.table[0];
        for (const auto &[x, i] : roots)
          {
            const int below = weights.table[signs];
            sum = sum + at(x) * (below - weights.table[signs ^= std::size_t{1} << i]);
          }
        return sum;
      }

      /** The primitive vanishes on the bottom. */
      Interval
      by_divergence(const Series &primitive, const unsigned int up, const double goal) const
      {
        const auto restricted = [](SignWeights own, const unsigned int axis, const Series &height) {
          for (Series &condition : own.conditions)
            condition = condition.substituted(axis, height);
          own.simplify();
          return own;
        };
        const auto integral = [&](const Series &function, SignWeights own) {
          return integrate_by_signs(function, std::move(own), goal, halvings_for(n - 1)).value;
        };
        Interval sum = {0, 0};
        const Series top(n - 1, 1);
        if (SignWeights own = restricted(weights, up, top); !own.is_zero())
          sum = integral(primitive.substituted(up, top), std::move(own));
        for (std::size_t i = 0; i < graphs.size(); ++i)
          {
            const ZeroGraph &graph = graphs[i];
            SignWeights jumps =
              restricted(weights.across(i, std::minus<>()), graph.axis, graph.height);
            if (jumps.is_zero())
              continue;
            jumps.require(graph.height + -1);
            jumps.require(graph.height * -1 + -1);
            const Series values = primitive.substituted(graph.axis, graph.height);
            sum = sum +
                  integral(graph.axis == up
                             ? values
                             : values * graph.height.derivative(up < graph.axis ? up : up - 1) * -1,
                           std::move(jumps));
          }
        return sum;
      }
    };
  } // namespace

  SignedIntegral
  integrate_by_signs(const Series &integrand,
                     SignWeights weights,
                     const double goal,
                     const unsigned int most_halvings)
  {
    const unsigned int n = integrand.n_variables();
    weights.simplify();
    if (weights.conditions.empty())
      return {integrand.integral() * weights.table[0]};
    const Interval crude = integrand.range() * weights.range() * (1U << n);
    if (n == 0 || crude.width() <= goal || !crude.is_bounded())
      return {crude};
    const GraphIntegral whole(integrand, weights);
    const bool is_loose = whole.of_fitting > 0.5 * whole.uncertainty;
    if (most_halvings > 0 && (!whole.is_complete || (is_loose && whole.uncertainty > 4 * goal)))
      {
        const unsigned int axis = most_halvings % n;
        Interval sum = {0, 0};
        for (const unsigned int side : {0, 1})
          {
            SignWeights own = weights;
            for (Series &condition : own.conditions)
              condition = condition.half(axis, side);
            sum = sum + integrate_by_signs(integrand.half(axis, side), std::move(own), goal,
                                           most_halvings - 1)
                          .value;
          }
        return {sum * 0.5};
      }
    if (!whole.is_complete || !(whole.uncertainty < largest))
      return {crude};
    return {intersection(crude, whole.evaluate(goal)),
            is_loose && whole.graphs.size() == 1 ? 1U << whole.graphs[0].axis : 0};
  }
} // namespace isoquad::internal
