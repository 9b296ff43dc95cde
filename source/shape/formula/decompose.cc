#include "shape/formula/decompose.h"

#include "formula/switches.h"
#include "shape/formula/branch_pool.h"
#include "shape/formula/node_facts.h"

#include <unordered_set>

namespace isoquad::internal
{
  namespace
  {
    using Kind = Term::Kind;

    /** node < level, or node > level if `above`. Equality satisfies neither. */
    struct Inequality
    {
      NodeId node;
      Level level;
      bool above;

      Inequality
      of(const NodeId other) const
      {
        return {other, level, above};
      }

      /** The same for the argument of a monotone function with this inverse. */
      template <typename Inverse>
      Inequality
      solved(const NodeId argument, const bool decreasing, const Inverse &inverse) const
      {
        return {argument, level.through(inverse), above != decreasing};
      }
    };

    Inequality
    negative(const NodeId node)
    {
      return {node, {}, false};
    }

    Inequality
    positive(const NodeId node)
    {
      return {node, {}, true};
    }

    class Decomposer
    {
    public:
      Decomposer(const Formula &formula, Shape &shape)
        : root(graph.import(formula))
        , region(shape.region)
        , members(graph, shape)
        , steps_left(4096 + 16 * formula.size())
      {
      }

      void
      run(const Level level)
      {
        add({root, level, false});
      }

    private:
      std::optional<bool>
      global_truth(const Inequality &q)
      {
        const NodeFacts::Facts known = facts(q.node);
        const Interval level = (q.above ? -q.level : q.level).range(),
                       range = q.above ? -known.range : known.range;
        if (range.hi < level.lo || (range.hi == level.lo && known.is_never_flat))
          return true;
        return range.lo >= level.hi ? std::optional(false) : std::nullopt;
      }

      void
      add(const Inequality &q)
      {
        constexpr unsigned int deepest = 400;
        if (const std::optional<bool> truth = global_truth(q))
          return region.push_back(constant_term(*truth));
        if (depth == deepest || steps_left == 0)
          return add_leaf(q);
        ++depth;
        --steps_left;
        if (const std::optional<Inequality> inner = inverted(q))
          add(*inner);
        else if (!add_by_structure(q) && !add_by_factors(q) && !add_by_inner_switch(q))
          add_leaf(q);
        --depth;
      }

      void
      add_leaf(const Inequality &q)
      {
        if (const NodeFacts::Facts known = facts(q.node); known.is_smooth)
          region.push_back(members.smooth(q.node, q.level, q.above, !known.is_never_flat));
        else
          // A rough node can equal the level on an open set, so "above" is not "not below".
          region.push_back(q.above ? members.rough(graph.unary(Op::negate, q.node), -q.level)
                                   : members.rough(q.node, q.level));
      }

      /** Appends a term whose children the `parts` append. */
      template <typename... Parts>
      void
      join(const Term &head, const Parts &...parts)
      {
        TermBuilder builder(region, head);
        ((add_part(parts), builder.child_done()) && ...);
        builder.finish();
      }

      void
      add_part(const Inequality &q)
      {
        add(q);
      }

      void
      add_part(const std::function<void()> &append)
      {
        append();
      }

      /** Where `test` is negative, `first` must hold, and elsewhere `second`. */
      void
      add_choice(const NodeId test, const Inequality &first, const Inequality &second)
      {
        join(
          {Kind::any}, [&] { join({Kind::all}, negative(test), first); },
          [&] {
            join(
              {Kind::all},
              [&] {
                join({Kind::any, true}, negative(test));
              },
              second);
          });
      }

      /** Undoes a monotone function of one operand, unless the level would leave the doubles. */
      std::optional<Inequality>
      inverted(const Inequality &q) const
      {
        const Node node = graph[q.node];
        const double k = node.k;
        using Real = long double;
        const Interval level = q.level.range();
        std::optional<Inequality> inner;
        if (node.op == Op::shift)
          inner = {node.a, q.level.plus(-k), q.above};
        else if (node.op == Op::negate)
          inner = {node.a, -q.level, !q.above};
        else if (node.op == Op::scale || node.op == Op::shrink)
          inner = q.solved(node.a, k < 0,
                           [&](const Real v) { return node.op == Op::scale ? v / k : v * k; });
        else if (node.op == Op::sqrt && level.lo >= 0)
          inner = q.solved(node.a, false, [](const Real v) { return v * v; });
        else if (node.op == Op::integer_power && std::fmod(k, 2) == 1)
          inner = q.solved(node.a, false, [&](const Real v) {
            return std::copysign(std::pow(std::abs(v), 1.L / k), v);
          });
        else if (node.op == Op::elementary)
          // Beyond the function's range, its inverse belongs to another branch of it. The stated
          // range is a little too wide.
          if (const ElementaryTraits &f = traits(node.function());
              f.inverse != nullptr && level.lo > f.range.lo * (f.range.lo < 0 ? 1 - 0x1p-40 : 1) &&
              level.hi < f.range.hi * (1 - 0x1p-40))
            inner = q.solved(node.a, f.direction < 0, f.inverse);
        if (!inner || !std::isfinite(inner->level.error))
          return {};
        const bool exact_zero =
          inner->level.value == 0 && (q.level.value == 0 || node.op == Op::shift ||
                                      (node.op == Op::elementary && q.level.value == 1));
        return exact_zero || std::isnormal(inner->level.rounded()) ? inner : std::nullopt;
      }

      void
      add_band(const NodeId node, const Level half_width, const bool outside)
      {
        join({outside ? Kind::any : Kind::all}, Inequality{node, half_width, outside},
             Inequality{node, -half_width, !outside});
      }

      /** Nested uses of min, or of max, become one term. */
      void
      add_extremum(const Inequality &q)
      {
        const Op op = graph[q.node].op;
        TermBuilder builder(region, {(op == Op::max) != q.above ? Kind::all : Kind::any});
        std::vector<NodeId> open = {q.node};
        for (std::unordered_set<NodeId> seen; !open.empty();)
          {
            const NodeId id = open.back();
            open.pop_back();
            if (!seen.insert(id).second)
              continue;
            if (graph[id].op == op)
              open.insert(open.end(), {graph[id].b, graph[id].a});
            else if (add(q.of(id)); !builder.child_done())
              break;
          }
        builder.finish();
      }

      bool
      add_by_structure(const Inequality &q)
      {
        const Node node = graph[q.node];
        if (node.op == Op::tag)
          join({Kind::tagged, false, 1, static_cast<Tag>(node.k)}, q.of(node.a));
        else if (node.op == Op::min || node.op == Op::max)
          add_extremum(q);
        else if (node.op == Op::select)
          add_choice(node.a, q.of(node.b), q.of(node.c));
        else if (node.op == Op::abs)
          add_band(node.a, q.level, q.above);
        else if (const double k =
                   node.op == Op::square ? 2 : (node.op == Op::integer_power ? node.k : 1);
                 std::fmod(k, 2) == 0 && q.level.range().lo >= 0)
          add_band(node.a, q.level.through([&](const long double v) {
            return k == 2 ? std::sqrt(v) : std::pow(v, 1.L / k);
          }),
                   q.above);
        else if (node.op == Op::subtract && node.a == node.b)
          add(q.of(graph.constant(0)));
        else
          return false;
        return true;
      }

      bool
      add_by_factors(const Inequality &q)
      {
        const Node node = graph[q.node];
        NodeId a = node.a, b = node.b;
        if (!q.level.range().is_zero())
          return false;
        if (node.op == Op::subtract && graph[a].op == Op::square && graph[b].op == Op::square)
          {
            const NodeId left = graph[a].a, right = graph[b].a;
            a = graph.binary(Op::subtract, left, right);
            b = graph.binary(Op::add, left, right);
          }
        else if (node.op != Op::multiply && node.op != Op::divide)
          return false;

        if (facts(a).is_never_flat && facts(b).is_never_flat)
          join({Kind::parity, q.above}, negative(a), negative(b));
        else
          join(
            {Kind::any}, [&] { join({Kind::all}, positive(a), q.of(b)); },
            [&] {
              join({Kind::all}, negative(a), Inequality{b, {}, !q.above});
            });
        return true;
      }

      /** Splits on the outermost switch inside a sum or another smooth operation. */
      bool
      add_by_inner_switch(const Inequality &q)
      {
        constexpr unsigned int most_switches = 7;
        const std::optional<Switch> inner =
          facts(q.node).is_smooth ? std::nullopt : outermost_switch(graph, q.node, most_switches);
        if (!inner)
          return false;
        if (inner->extremum == 0)
          add_choice(inner->test, q.of(inner->first), q.of(inner->second));
        else
          join({(inner->extremum > 0) != q.above ? Kind::all : Kind::any}, q.of(inner->first),
               q.of(inner->second));
        return true;
      }

      Graph graph;
      NodeId root;
      Region &region;
      BranchPool members;
      NodeFacts facts{graph};
      std::size_t steps_left;
      unsigned int depth = 0;
    };
  } // namespace

  std::shared_ptr<Shape>
  decompose(const Formula &formula, const Level level)
  {
    auto shape = std::make_shared<Shape>();
    Decomposer(formula, *shape).run(level);
    return shape;
  }
} // namespace isoquad::internal
