#include "sources/formula/decompose.h"

#include "formula/builtins.h"
#include "formula/cubes.h"
#include "formula/identities.h"
#include "formula/simplify.h"
#include "formula/sums.h"
#include "formula/switches.h"
#include "sources/formula/inequality.h"
#include "sources/formula/node_facts.h"
#include "sources/formula/surface_pool.h"

#include <algorithm>
#include <unordered_set>

namespace isoquad::internal
{
  namespace
  {
    using Kind = Term::Kind;

    /** What becomes of a kink within a sum or a product, where it may or may not be an edge of the
     * boundary. */
    enum class Kinks
    {
      /** It stays within a rough surface. That suits a function with a continuous gradient. */
      keep,
      /** It moves to the top of that surface, where enclosures see each side on its own. */
      lift,
      /** The sides of the switch become surfaces. */
      split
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
      Decomposer(const Formula &formula, const Kinks kinks, Shape &shape)
        : root(simplify(graph, graph.import(formula)))
        , kinks(kinks)
        , region(shape.region)
        , members(graph, shape)
        , steps_left(4096 + 16 * formula.size())
        , effort_left(200'000 + 16 * formula.size())
      {
      }

      /** False, with nothing done, if kinks are to be lifted and none can be. */
      bool
      run(const Level level)
      {
        const NodeId top = kinks == Kinks::lift ? lift_switches(graph, root, true) : root;
        if (kinks == Kinks::lift && top == root)
          return false;
        add({top, level, false});
        return true;
      }

      void
      add_dividers()
      {
        members.makes_dividers = true;
        for (const NodeId id : graph.reachable({root}))
          if (is_switch(graph[id].op))
            add(negative(test_of(graph, id)));
      }

    private:
      static std::optional<bool>
      truth_within(const Inequality &q, const Interval values, const bool is_never_flat = false)
      {
        const Interval level = (q.above ? -q.level : q.level).range(),
                       range = q.above ? -values : values;
        if (range.hi < level.lo || (range.hi == level.lo && is_never_flat))
          return true;
        return range.lo >= level.hi ? std::optional(false) : std::nullopt;
      }

      /** Whether a rule that reads the whole of a node may be tried. That bounds the time for a
       * long formula. */
      bool
      can_afford(const NodeId node)
      {

        const std::size_t size = effort_left > 0 ? graph.reachable({node}).size() : 0;
        effort_left -= std::min(effort_left, size);
        return effort_left > 0;
      }

      void
      add(const Inequality &q)
      {
        constexpr unsigned int deepest = 400;
        if (const std::optional<bool> truth =
              truth_within(q, facts(q.node).range, facts(q.node).is_never_flat))
          return region.push_back(constant_term(*truth));
        if (depth == deepest || steps_left == 0)
          return add_leaf(q);
        ++depth;
        --steps_left;
        if (const std::optional<Inequality> inner = inverted(graph, q))
          add(*inner);
        else if (!add_by_structure(q) && !add_by_factors(q) && !add_by_terms(q) &&
                 !add_by_cubes(q) && !add_by_inner_switch(q))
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

      /** A rough surface could not tell the tags within it apart. */
      bool
      splits(const Inequality &q)
      {
        return kinks == Kinks::split || facts(q.node).has_tag;
      }

      void
      add_corner(const Inequality &q, const Corner &corner)
      {
        join({(corner.extremum > 0) != q.above ? Kind::all : Kind::any}, q.of(corner.first),
             q.of(corner.second));
      }

      /** Handles a select that is no true choice: one side serves for both, or it is a minimum or a
       * maximum. */
      bool
      add_without_test(const Inequality &q, const Node &node)
      {
        for (const bool is_negative : {true, false})
          if (const auto truth =
                [&](const NodeId side) {
                  return truth_within(q, range_given(graph, side, node.a, is_negative,
                                                     side == (is_negative ? node.c : node.b)));
                };
              truth(node.b).has_value() && truth(node.b) == truth(node.c))
            {
              add(q.of(is_negative ? node.c : node.b));
              return true;
            }
        const int sign = sign_of_difference(graph, node.b, node.c, node.a).value_or(0);
        if (sign != 0)
          add_corner(q, {node.b, node.c, -sign});
        return sign != 0;
      }

      void
      add_select(const Inequality &q)
      {
        const Node node = graph[q.node];
        if (can_afford(q.node))
          {
            if (add_without_test(q, node))
              return;
            if (const NodeId lifted = !splits(q) ? lift_switches(graph, q.node, false) : q.node;
                lifted != q.node && !facts(lifted).may_jump)
              return add(q.of(lifted));
          }
        if (!splits(q) && !facts(q.node).may_jump)
          return add_leaf(q);
        join(
          {Kind::any}, [&] { join({Kind::all}, negative(node.a), q.of(node.b)); },
          [&] {
            join(
              {Kind::all},
              [&] {
                join({Kind::any, true}, negative(node.a));
              },
              q.of(node.c));
          });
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
          add_select(q);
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

      /** A sum of terms that are not negative is positive where one of them is. */
      bool
      add_by_signs(const Inequality &q, const Arguments &terms)
      {
        if (!q.level.range().is_zero())
          return false;
        TermBuilder builder(region, {Kind::any});
        for (auto term = terms.begin();
             term != terms.end() && (add(q.of(*term)), builder.child_done()); ++term)
          {
          }
        builder.finish();
        return true;
      }

      /** An exact distance is often written as an outer part plus an inner one, which are never
       * both nonzero. The level picks one. */
      bool
      add_by_parts(const Inequality &q, const Arguments &outer, const NodeId inner)
      {
        const Interval level = q.level.range();
        const bool is_outer = q.above ? level.lo >= 0 : level.lo > 0,
                   is_inner = q.above ? level.hi < 0 : level.hi <= 0;
        const NodeId sum = reduce(graph, Op::add, outer);
        if ((!is_outer && !is_inner) || !can_afford(q.node) ||
            !range_given(graph, sum, inner, true).is_zero())
          return false;
        add(q.of(is_outer ? sum : inner));
        return true;
      }

      bool
      add_by_cubes(const Inequality &q)
      {
        const std::optional<SumOfCubes> sum =
          q.level.uncertainty() == 0 && facts(q.node).is_smooth && can_afford(q.node)
            ? as_sum_of_cubes(graph, q.node, q.level.rounded())
            : std::nullopt;
        // Where c changes its sign, the cube root would be the singular form.
        if (!sum || (facts(sum->c).range.lo < 0 && facts(sum->c).range.hi > 0))
          return false;
        add({graph.binary(Op::add, sum->a,
                          graph.binary(Op::multiply, sum->b, graph.call(Elementary::cbrt, sum->c))),
             {},
             q.above});
        return true;
      }

      bool
      add_by_terms(Inequality q)
      {
        if (graph[q.node].op != Op::add && graph[q.node].op != Op::subtract)
          return false;
        const Sum sum = as_sum(graph, q.node);
        for (const double constant : sum.constants)
          q.level = q.level.plus(-constant);
        Arguments up, down;
        for (const NodeId term : sum.terms)
          if (const Interval range = facts(term).range; range.lo >= 0 || range.hi <= 0)
            (range.lo >= 0 ? up : down).push_back(term);
        const std::size_t n = sum.terms.size();
        if ((q.above ? up : down).size() == n)
          return add_by_signs(q, sum.terms);
        if (up.size() + down.size() < n || up.empty() || down.empty() || facts(q.node).is_smooth)
          return false;
        if (down.size() == 1 && add_by_parts(q, up, down[0]))
          return true;
        for (NodeId &term : down)
          term = graph.unary(Op::negate, term);
        return up.size() == 1 &&
               add_by_parts({q.node, -q.level, !q.above}, down, graph.unary(Op::negate, up[0]));
      }

      /** Solves for the base of a root, whose slope has no bound: sqrt(u) < w holds where u < w
       * |w|. With two such roots, one would be left. */
      bool
      add_by_root(const Inequality &q)
      {
        Arguments roots = graph.reachable({q.node});
        // Several powers in space make curves of cusps, along which the two new surfaces would
        // touch. Splitting is faster there.
        if (count(facts(q.node).depends_on) == n_axes &&
            std::count_if(roots.begin(), roots.end(),
                          [&](const NodeId id) { return graph[id].op == Op::pow; }) > 1)
          return false;
        roots.erase(std::remove_if(roots.begin(), roots.end(),
                                   [&](const NodeId id) { return !as_root_of_switch(graph, id); }),
                    roots.end());
        const double weight =
          roots.size() == 1 ? weight_in(graph, q.node, roots[0]).value_or(0) : 0;
        if (weight == 0 || q.level.uncertainty() > 4 * epsilon * std::abs(q.level.rounded()))
          return false;
        const Root root = as_root_of_switch(graph, roots[0]).value();
        const NodeId zero = graph.constant(0), exponent = graph.constant(1 / root.exponent),
                     rest = graph.substitute(q.node, roots[0], zero),
                     bound = graph.unary(Op::shrink,
                                         graph.unary(Op::shift, rest, -q.level.rounded()), -weight),
                     rising = graph.binary(Op::pow, graph.binary(Op::max, bound, zero), exponent),
                     falling = graph.binary(
                       Op::pow, graph.binary(Op::max, graph.unary(Op::negate, bound), zero),
                       exponent),
                     power = graph.binary(Op::subtract, rising, falling);
        const bool is_above = (weight > 0) == q.above;
        const auto below_power = [&](const NodeId side) {
          const NodeId base = graph.substitute(root.base, root.vanishing, side);
          return Inequality{side == zero ? graph.unary(Op::negate, bound)
                                         : graph.binary(Op::subtract, base, power),
                            {},
                            is_above};
        };
        const Node node = graph[root.vanishing];
        const Inequality first = below_power(node.a);
        join({is_above ? Kind::any : Kind::all}, first,
             below_power(node.op == Op::abs ? graph.unary(Op::negate, node.a) : node.b));
        return true;
      }

      /** Takes switches out of a sum or another smooth operation. */
      bool
      add_by_inner_switch(const Inequality &q)
      {
        if (facts(q.node).is_smooth || !can_afford(q.node))
          return false;
        // Two jumps may cancel, so a function that has any is not taken apart before they are gone.
        const bool is_continuous = !facts(q.node).may_jump;
        if (is_continuous && add_by_root(q))
          return true;
        if (const std::optional<Corner> corner =
              is_continuous ? outermost_corner(graph, q.node) : std::nullopt)
          {
            add_corner(q, *corner);
            return true;
          }

        const NodeId lifted = lift_switches(graph, q.node, splits(q));
        if (lifted != q.node)
          add(q.of(lifted));
        return lifted != q.node;
      }

      Graph graph;
      NodeId root;
      Kinks kinks;
      Region &region;
      SurfacePool members;
      NodeFacts facts{graph};
      std::size_t steps_left, effort_left;
      unsigned int depth = 0;
    };
  } // namespace

  std::shared_ptr<Shape>
  decompose(const Formula &formula, const Level level)
  {
    auto shape = std::make_shared<Shape>();
    Decomposer(formula, Kinks::keep, *shape).run(level);
    return shape;
  }

  std::shared_ptr<Shape>
  decompose_kinks(const Formula &formula, const Level level)
  {
    auto shape = std::make_shared<Shape>();
    const Kinks kinks = formula.back().op == Op::select ? Kinks::split : Kinks::lift;
    return Decomposer(formula, kinks, *shape).run(level) ? shape : nullptr;
  }

  std::shared_ptr<Shape>
  dividers_of(const Formula &formula)
  {
    auto shape = std::make_shared<Shape>();
    const auto is_no_switch = [](const Node &node) {
      return is_stair(node.op) || node.op == Op::atan2;
    };
    if (std::any_of(formula.begin(), formula.end(), is_no_switch))
      return nullptr;
    Decomposer(formula, Kinks::split, *shape).add_dividers();
    shape->region.clear();
    TermBuilder all(shape->region, {Kind::all});
    for (const std::unique_ptr<const Surface> &surface : shape->surfaces)
      {
        if (!surface->is_smooth())
          return nullptr;
        shape->region.insert(
          shape->region.end(),
          {{Kind::any, false, 3}, member_term(*surface), member_term(*surface, true)});
        all.child_done();
      }
    all.finish();
    return shape;
  }
} // namespace isoquad::internal
