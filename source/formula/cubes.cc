#include "formula/cubes.h"

#include "formula/builtins.h"
#include "formula/expansion.h"

#include <set>

namespace isoquad::internal
{
  namespace
  {
    using Monomial = Expansion::key_type;

    std::optional<Monomial>
    quotient_of(const Monomial &a, const Monomial &b)
    {
      Monomial rest;
      std::set_difference(a.begin(), a.end(), b.begin(), b.end(), std::back_inserter(rest));
      return rest.size() + b.size() == a.size() ? std::optional(rest) : std::nullopt;
    }

    /** The term with the lowest power of the atom b, and among those the highest degree. Products
     * keep that order. */
    Expansion::const_iterator
    leading_term(const Expansion &p, const NodeId b)
    {
      const auto rank = [b](const Monomial &m) {
        return std::tuple(std::count(m.begin(), m.end(), b), -static_cast<long>(m.size()),
                          std::cref(m).get());
      };
      return std::min_element(p.begin(), p.end(), [&](const auto &first, const auto &second) {
        return rank(first.first) < rank(second.first);
      });
    }

    /** The polynomial whose cube differs from `rest`, which leads with the coefficient 1, by a
     * multiple of b^3. Leaves that difference in `rest`. */
    std::optional<Expansion>
    take_cube(Expansion &rest, const NodeId b)
    {
      constexpr unsigned int most_terms = 12;
      const Expansion whole = rest;
      const Monomial &lead = leading_term(whole, b)->first;
      Monomial third;
      for (std::size_t i = 0; i < lead.size(); i += 3)
        third.push_back(lead[i]);
      if (third.empty() || std::count(third.begin(), third.end(), b) > 0)
        return {};
      Expansion root = {{third, constant_expansion(1.).at({})}};
      const Monomial square = product_of(root, root).begin()->first;
      if (quotient_of(lead, square) != third)
        return {};
      for (unsigned int n = 0; n < most_terms; ++n)
        {
          rest = combined(whole, -1., product_of(root, product_of(root, root)));
          const auto next = leading_term(rest, b);
          if (next == rest.end() || std::count(next->first.begin(), next->first.end(), b) >= 3)
            return root;
          const std::optional<Monomial> term = quotient_of(next->first, square);
          if (!term || root.count(*term) > 0 || !std::isnormal(next->second.value.hi))
            return {};
          root[*term] = constant_expansion(next->second.value / DoubleDouble{3}).at({});
        }
      return {};
    }
  } // namespace

  std::optional<SumOfCubes>
  as_sum_of_cubes(Graph &graph, const NodeId node, const double level)
  {
    constexpr std::size_t longest = 400;
    if (const Op op = graph[node].op;
        (op != Op::add && op != Op::subtract) || graph.reachable({node}).size() > longest)
      return {};
    Expander expand(graph, true);
    const Expansion whole = combined(expand(node), -1., constant_expansion(level));
    const auto node_of = [&](const Expansion &p, const double sign) {
      Arguments terms = {graph.constant(0)};
      for (const auto &[atoms, coefficient] : p)
        {
          NodeId product = graph.constant(sign * coefficient.value.hi);
          for (const NodeId atom : std::set(atoms.begin(), atoms.end()))
            product = graph.binary(Op::multiply, product,
                                   graph.binary(Op::pow, expand.node_of(atom),
                                                graph.constant(static_cast<double>(
                                                  std::count(atoms.begin(), atoms.end(), atom)))));
          terms.push_back(product);
        }
      return reduce(graph, Op::add, terms);
    };
    std::set<NodeId> cubed;
    for (const auto &term : whole)
      for (std::size_t i = 2; i < term.first.size(); ++i)
        if (term.first[i] == term.first[i - 2])
          cubed.insert(term.first[i]);

    for (const NodeId b : cubed)
      {
        const DoubleDouble lead = leading_term(whole, b)->second.value;
        Expansion rest = product_of(whole, constant_expansion(DoubleDouble{1} / lead));
        const std::optional<Expansion> root =
          std::isnormal(1 / lead.hi) ? take_cube(rest, b) : std::nullopt;
        if (!root || rest.empty())
          continue;
        Monomial common;
        for (const NodeId atom : cubed)
          {
            Expansion smaller;
            for (const auto &[atoms, coefficient] : rest)
              if (const std::optional<Monomial> part = quotient_of(atoms, Monomial(3, atom)))
                smaller[*part] = coefficient;
            if (smaller.size() == rest.size())
              {
                common.push_back(atom);
                rest = smaller;
              }
          }
        const double sign = lead.hi > 0 ? 1 : -1;
        return SumOfCubes{node_of(*root, sign),
                          node_of({{common, constant_expansion(1.).at({})}}, 1),
                          node_of(rest, sign)};
      }
    return {};
  }
} // namespace isoquad::internal
