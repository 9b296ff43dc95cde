// A whole source of shapes in one file, of which no other code knows: a foam with a ball at each
// point of the integer lattice. docs/code.md takes it as its example.
#include "bounds/integral.h"
#include "sources/formula/formula_primitive.h"
#include "support/core.h"
#include "topology/topology.h"

namespace tests
{
  namespace
  {
    constexpr double bubble_radius = 0.3;

    Vector
    nearest_lattice_point(const Vector &x)
    {
      return {std::round(x[0]), std::round(x[1]), std::round(x[2])};
    }

    /** The square of the distance from a center, less that of the radius. */
    class Bubble : public Surface
    {
    public:
      explicit Bubble(const Vector &center)
        : middle(center)
      {
      }

      Enclosure
      enclose(const Box &box, Workspace &) const override
      {
        Enclosure result = {-square(exactly(bubble_radius)), {}, 0};
        for (unsigned int i = 0; i < n_axes; ++i)
          {
            result.value = result.value + square(box[i] - exactly(middle[i]));
            result.gradient[i] = (box[i] - exactly(middle[i])) * 2.;
          }
        return result;
      }

      void
      evaluate(Batch &batch, Workspace &workspace) const override
      {
        for (unsigned int lane = 0; lane < batch.size; ++lane)
          batch.set_sample(lane, {precise_value(batch.point(lane), workspace),
                                  moved({}, 2, difference(batch.point(lane), middle))});
      }

      double
      precise_value(const Vector &x, Workspace &) const override
      {
        return dot(difference(x, middle), difference(x, middle)) - bubble_radius * bubble_radius;
      }

    private:
      Vector middle;
    };

    /** At each point, the function of the nearest bubble. */
    class Foam : public Surface, public Source
    {
    public:
      Foam()
      {
        smoothness = Smoothness::in_pieces;
        source = this;
      }

      Enclosure
      enclose(const Box &box, Workspace &workspace) const override
      {
        const Vector middle = nearest_lattice_point(corner(box, 0));
        return middle == nearest_lattice_point(corner(box, 7))
                 ? Bubble(middle).enclose(box, workspace)
                 : Enclosure{{-1, 1}, {{{-1, 1}, {-1, 1}, {-1, 1}}}, 0};
      }

      void
      evaluate(Batch &batch, Workspace &workspace) const override
      {
        for (unsigned int lane = 0; lane < batch.size; ++lane)
          batch.set_sample(
            lane,
            Bubble(nearest_lattice_point(batch.point(lane))).sample(batch.point(lane), workspace));
      }

      double
      precise_value(const Vector &x, Workspace &workspace) const override
      {
        return Bubble(nearest_lattice_point(x)).precise_value(x, workspace);
      }

      Answer
      in_box(const Question &question, Workspace &workspace) const override
      {
        // A box narrower than the gap between two bubbles can meet only the one nearest to its
        // center.
        if (longest_side(question.box) > 0.9 * (1 - 2 * bubble_radius))
          return {};
        const Vector middle = nearest_lattice_point(center(question.box));
        workspace.start_key(identity);
        workspace.add_to_key(middle);
        return {workspace.remember(1, [&] { return make_single_shape<Bubble>(middle).first; })};
      }

    private:
      std::uint64_t identity = new_identity();
    };

    class FoamPrimitive : public Primitive
    {
    public:
      std::shared_ptr<const Shape>
      build_shape() const override
      {
        return make_single_shape<Foam>().first;
      }

      Jet
      at(const Vector &x, unsigned int) const override
      {
        const Vector offset = difference(x, nearest_lattice_point(x));
        return {dot(offset, offset) - bubble_radius * bubble_radius,
                moved({}, 2, offset),
                {{{2, 0, 0}, {0, 2, 0}, {0, 0, 2}}}};
      }
    };

    TreePointer
    foam_tree()
    {
      return leaf_tree(std::make_shared<const FoamPrimitive>());
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(new_source)

  BOOST_AUTO_TEST_CASE(it_has_rules_and_counts)
  {
    Run run(foam_tree()->shape(), cube(3, -0.45, 1.4));
    const Totals totals = run.go(2, 6);
    BOOST_TEST(run.report.certified, run.report.message);
    BOOST_TEST(near(totals.volume, 8 * 4 * pi / 3 * std::pow(bubble_radius, 3), 1e-6));
    BOOST_TEST(near(totals.surface, 8 * 4 * pi * bubble_radius * bubble_radius, 1e-5));
    const TopologyData counts = box_topology(run.generator);
    BOOST_TEST(
      (counts.certified && counts.components.size() == 8 && counts.holes + counts.handles == 0),
      counts.message);
  }

  BOOST_AUTO_TEST_CASE(it_takes_motions_booleans_and_tags)
  {
    // The diamond holds five whole discs of the foam. A line through its
    // center leaves half of their area, by symmetry.
    Motion motion;
    motion.rotation = {{{0.6, -0.8, 0}, {0.8, 0.6, 0}, {0, 0, 1}}};
    motion.to = {0.1, 0.2, 0};
    const TreePointer half_diamond = formula_tree(
      std::make_shared<const Formula>(parse_formula("max(abs(x) + abs(y) - 1.5, x + 0.1*y)", 2)));
    const TreePointer tree =
      join_trees(Term::Kind::all, {tagged_tree(moved_tree(foam_tree(), motion), 7),
                                   moved_tree(half_diamond, motion)});
    Run run(tree->shape(), cube(2, -2, 2));
    const double area = 2.5 * pi * bubble_radius * bubble_radius;
    BOOST_TEST(near(run.go(3, 10).volume, area, 1e-9));
    BOOST_TEST(run.report.certified, run.report.message);
    double tagged_length = 0;
    for (const SurfacePoint &point : run.whole_rule().surface)
      tagged_length += point.tag == 7 ? point.weight : 0;
    BOOST_TEST(near(tagged_length, 5 * pi * bubble_radius, 1e-7));

    ShapeInCell problem;
    problem.shape = run.shape.get();
    problem.dim = 2;
    problem.box = run.box;
    const IntegralEnclosure bounds = enclose_integral({problem}, 1e-3, 200'000);
    BOOST_TEST((bounds.is_proved && bounds.value.lo <= area && area <= bounds.value.hi &&
                bounds.value.width() <= 2e-3));
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
