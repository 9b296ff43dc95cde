#ifndef isoquad_formula_expansion_h
#define isoquad_formula_expansion_h

// A formula multiplied out: its canonical form, which does not depend on how it is spelled.
#include "arithmetic/double_double.h"
#include "formula/graph.h"

#include <boost/range/iterator_range_core.hpp>

#include <algorithm>
#include <map>

namespace isoquad::internal
{

  /** A sum of products of the formula's constants. */
  struct Coefficient
  {
    /** Whether its terms cancel. A term so small that the allowance could hide it forbids that.
     */
    bool
    is_negligible() const
    {
      // Sums are kept in double-double arithmetic, and lose about this share of their terms.
      constexpr double sum_rounding = 0x1p-96;
      // The allowance must stay this far below the least term, or it could hide that.
      constexpr double hidden_share = 0x1p-10;
      const double allowance = 4 * epsilon * size + sum_rounding * whole_size;
      return std::abs(value.hi) <= allowance && allowance <= hidden_share * least &&
             std::isnormal(allowance);
    }

    Coefficient
    operator+(const Coefficient &other) const
    {
      return {value + other.value, size + other.size,
              std::max(size, whole_size) + std::max(other.size, other.whole_size),
              std::min(least, other.least)};
    }

    DoubleDouble value{0};
    /**
     * The sum of the sizes of the terms that may cancel within the rounding of their constants,
     * and of all terms. The others come from multiplying sums out, and must cancel exactly: (x -
     * 1e6)^2 has terms far larger than any value that the formula computes.
     */
    double size = 0, whole_size = 0;
    /** The size of its least term. */
    double least = infinity;
  };

  /** A polynomial in atoms, which are the coordinates and the steps that are no polynomials. Each
   * key lists the atoms of one product. */
  using Expansion = std::map<std::vector<NodeId>, Coefficient>;

  inline Expansion
  constant_expansion(const DoubleDouble k)
  {
    return k.hi == 0 ? Expansion() : Expansion{{{}, {k, std::abs(k.hi), 0, std::abs(k.hi)}}};
  }

  inline Expansion
  constant_expansion(const double k)
  {
    return constant_expansion(DoubleDouble{k});
  }

  inline Expansion
  atom_expansion(const NodeId atom)
  {
    return {{{atom}, {{1}, 1, 0, 1}}};
  }

  inline std::size_t
  degree_of(const Expansion &a)
  {
    std::size_t most = 0;
    for (const auto &term : a)
      most = std::max(most, term.first.size());
    return most;
  }

  /** The constant by which a step multiplies its operand, if that is all that it does. */
  inline std::optional<DoubleDouble>
  factor_of(const Node &node)
  {
    switch (node.op)
      {
        case Op::tag: return DoubleDouble{1};
        case Op::negate: return DoubleDouble{-1};
        case Op::scale: return DoubleDouble{node.k};
        case Op::shrink: return DoubleDouble{1} / DoubleDouble{node.k};
        default: return {};
      }
  }

  inline bool
  is_constant(const Expansion &a)
  {
    return a.empty() || a.rbegin()->first.empty();
  }

  inline Expansion
  product_of(const Expansion &a, const Expansion &b)
  {
    const bool multiplies_out = !is_constant(a) && !is_constant(b) && a.size() + b.size() > 2;
    Expansion product;
    for (const auto &[left, x] : a)
      for (const auto &[right, y] : b)
        {
          std::vector<NodeId> atoms(left.size() + right.size());
          std::merge(left.begin(), left.end(), right.begin(), right.end(), atoms.begin());
          Coefficient &sum = product[atoms];
          const double all = std::max(x.size, x.whole_size) * std::max(y.size, y.whole_size),
                       size = multiplies_out ? 0 : x.size * y.size;
          sum = sum + Coefficient{x.value * y.value, size, all, x.least * y.least};
        }
    return product;
  }

  /** Multiplies out a power, whose exponent is 1 or more. */
  inline Expansion
  power_of(const Expansion &a, const unsigned int exponent)
  {
    return exponent > 1 ? product_of(power_of(a, exponent - 1), a) : a;
  }

  /** a + factor * b, without the terms that cancel. */
  template <typename Number>
  Expansion
  combined(Expansion a, const Number factor, const Expansion &b)
  {
    for (const auto &[atoms, term] : product_of(b, constant_expansion(factor)))
      {
        Coefficient &sum = a[atoms];
        sum = sum + term;
        if (sum.is_negligible())
          a.erase(atoms);
      }
    return a;
  }

  inline Coefficient
  constant_part(const Expansion &a)
  {
    return a.count({}) != 0 ? a.at({}) : Coefficient();
  }

  inline std::optional<DoubleDouble>
  ratio(const Expansion &a, const Expansion &b)
  {
    if (a.empty())
      return DoubleDouble{0};
    if (is_constant(b) || a.count(b.rbegin()->first) == 0)
      return {};
    const DoubleDouble factor = a.at(b.rbegin()->first).value / b.rbegin()->second.value;
    return std::isnormal(factor.hi) && combined(a, -factor, b).empty() ? std::optional(factor)
                                                                       : std::nullopt;
  }

  class Expander
  {
  public:
    /** With `keeps_bases`, a sum is an atom if it is linear in the coordinates or has a power of 3
     * or more taken. */
    explicit Expander(const Graph &graph, const bool keeps_bases = false)
      : graph(graph)
      , keeps_bases(keeps_bases)
    {
    }

    Expansion
    operator()(const NodeId root)
    {
      for (const NodeId id : graph.reachable({root}))
        if (known.count(id) == 0)
          known[id] = expand(id);
      return known[root];
    }

    NodeId
    node_of(const NodeId atom) const
    {
      return atoms[atom].id;
    }

    /** Solves test = 0 for an atom, which later expansions then replace. */
    void
    restrict_to_zero(const NodeId test)
    {
      Expansion rest = (*this)(test);
      for (auto own = static_cast<NodeId>(atoms.size()); own-- > 0;)
        if (const auto term = rest.find({own});
            term != rest.end() && std::max(term->second.size, term->second.whole_size) <=
                                    4 * std::abs(term->second.value.hi))
          {
            const DoubleDouble factor = DoubleDouble{-1} / term->second.value;
            rest.erase(term);
            atoms[own].value = product_of(rest, constant_expansion(factor));
            known.clear();
            return;
          }
    }

    /** A function with the sign of `a`. For abs(u) - abs(v) and sqrt(u) - sqrt(v) it has no atom
     * of that kind. */
    Expansion
    with_same_sign(const Expansion &a) const
    {
      if (a.size() != 2 || a.begin()->first.size() != 1 || a.rbegin()->first.size() != 1 ||
          (a.begin()->second.value + a.rbegin()->second.value).hi != 0)
        return a;
      const Atom &first = atoms[a.begin()->first[0]], &second = atoms[a.rbegin()->first[0]];
      const Op op = graph[first.id].op;
      if (op != graph[second.id].op || (op != Op::abs && op != Op::sqrt))
        return a;
      const auto squared = [&](const Atom &own) {
        return op == Op::abs ? product_of(own.operands[0], own.operands[0]) : own.operands[0];
      };
      return product_of(combined(squared(first), -1., squared(second)),
                        constant_expansion(a.begin()->second.value));
    }

  private:
    struct Atom
    {
      NodeId id;
      std::array<Expansion, 3> operands;
      Expansion value;
    };

    Expansion
    expand(const NodeId id)
    {
      constexpr std::size_t most_products = 256;
      const Node &node = graph[id];
      std::array<Expansion, 3> x;
      for (unsigned int i = 0; i < n_operands(node.op); ++i)
        x[i] = known[node.operand(i)];
      for (unsigned int i = 0; i < n_operands(node.op) && keeps_bases; ++i)
        if (const NodeId base = node.operand(i);
            x[i].size() > 1 &&
            (node.op == Op::integer_power ||
             ((node.op == Op::square || node.op == Op::multiply) && degree_of(x[i]) == 1)))
          x[i] = atom(base, {known[graph[base].a],
                             n_operands(graph[base].op) > 1 ? known[graph[base].b] : Expansion()});
      const Expansion &other = node.op == Op::square ? x[0] : x[1];
      if (const std::optional<DoubleDouble> factor = factor_of(node))
        return node.op == Op::tag ? x[0] : product_of(x[0], constant_expansion(*factor));
      switch (node.op)
        {
          case Op::constant: return constant_expansion(node.k);
          case Op::shift: return combined(x[0], 1., constant_expansion(node.k));
          case Op::add: return combined(x[0], 1., x[1]);
          case Op::subtract: return combined(x[0], -1., x[1]);
          case Op::square:
          case Op::multiply:
            return x[0].size() * other.size() <= most_products &&
                       degree_of(x[0]) + degree_of(other) <= highest_degree
                     ? product_of(x[0], other)
                     : atom(id, x);
          case Op::integer_power:
            return node.k * static_cast<double>(degree_of(x[0])) <= highest_degree &&
                       ((keeps_bases && !is_constant(x[0])) || (node.k == 3 && x[0].size() <= 4))
                     ? power_of(x[0], static_cast<unsigned int>(node.k))
                     : atom(id, x);
          default: break;
        }
      const bool folds = n_operands(node.op) == 1 && !is_stair(node.op) && is_constant(x[0]);
      return folds ? folded(node, constant_part(x[0])) : atom(id, x);
    }

    static constexpr std::size_t highest_degree = 16;

    static Expansion
    folded(const Node &node, const Coefficient a)
    {
      const double value = apply(node, a.value.hi, 0, 0),
                   moved = apply(node, a.value.hi + 4 * epsilon * a.size, 0, 0);
      return value == 0 && moved == 0
               ? Expansion()
               : Expansion{{{},
                            {{value},
                             std::abs(value) + std::abs(moved - value) / (4 * epsilon),
                             0,
                             std::abs(value)}}};
    }

    /** Two steps of one kind are one atom if their operands are equal, or whole periods apart. */
    Expansion
    atom(const NodeId id, const std::array<Expansion, 3> &operands)
    {
      const Node &node = graph[id];
      const bool is_wave = node.op == Op::elementary && (node.function() == Elementary::sin ||
                                                         node.function() == Elementary::cos);
      const double period = is_stair(node.op) ? 1 : (is_wave ? 2 * pi : 0);
      constexpr std::size_t most_compared = 256;
      for (const Atom &other :
           boost::make_iterator_range_n(atoms.begin(), std::min(atoms.size(), most_compared)))
        if (const Node &its = graph[other.id];
            its.op == node.op && its.k == node.k &&
            combined(operands[1], -1., other.operands[1]).empty() &&
            combined(operands[2], -1., other.operands[2]).empty())
          {
            const Expansion gap = combined(operands[0], -1., other.operands[0]);
            const double turns = period > 0 ? std::round(constant_part(gap).value.hi / period) : 0;
            if (combined(gap, -turns, constant_expansion(period)).empty() ||
                (node.op == Op::abs && combined(operands[0], 1., other.operands[0]).empty()))
              return combined(other.value, node.op == Op::floor ? turns : 0,
                              constant_expansion(1.));
          }
      atoms.push_back({id, operands, atom_expansion(static_cast<NodeId>(atoms.size()))});
      return atoms.back().value;
    }

    const Graph &graph;
    bool keeps_bases;
    std::unordered_map<NodeId, Expansion> known;
    std::vector<Atom> atoms;
  };
} // namespace isoquad::internal

#endif
