#include "support/parts.h"

namespace tests
{
  namespace
  {
    using isoquad::LevelSet;
    using isoquad::Quantity;

    /** What a shape is at the parameter p, written once for a number and once for a Quantity. */
    template <typename Make>
    void
    check_follows(const Make &make)
    {
      auto varying = make(isoquad::parameter("p", 0.31));
      const auto first = varying;
      varying.set_parameter("p", 0.42);
      Random random(1);
      for (const auto &[level_set, p] : {std::pair(first, 0.31), {varying, 0.42}})
        for (unsigned int i = 0; i < 20; ++i)
          {
            Point<decltype(first)::dimension> x;
            for (unsigned int d = 0; d < decltype(first)::dimension; ++d)
              x[d] = random.between(-1, 1);
            BOOST_TEST(near(level_set.value(x), make(p).value(x), 1e-14));
          }
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(varying)

  BOOST_AUTO_TEST_CASE(shapes_and_motions_follow_their_parameters)
  {
    using namespace isoquad::shapes;
    const LevelSet<2> square = box<2>({-0.3, -0.2}, {0.4, 0.5});
    const LevelSet<3> part = solid_of<3>(brick({-0.3, -0.2, -0.4}, {0.4, 0.5, 0.3}, 3));
    check_follows([](const auto &p) { return ball(Point<2>(0.1, 0), p); });
    check_follows([](const auto &p) { return box<3>({-p, -0.5, -0.6}, {p, 0.5, 2 * p}, p / 4); });
    check_follows([](const auto &p) { return half_space<2>({p, 0}, Point<2>(1, 2)); });
    check_follows([](const auto &p) { return cylinder({0, 0, -p}, {p, 0.1, 0.5}, p); });
    check_follows([](const auto &p) { return cone({0, 0, 0}, {0, 0, p}, 0.3, p); });
    check_follows([](const auto &p) { return capsule<2>({0, p}, {p, 0}, p); });
    check_follows([](const auto &p) { return torus({p, 0, 0}, Point<3>(0, 1, 1), p, 0.1); });
    check_follows([](const auto &p) { return ellipsoid<2>({p, 0}, Point<2>(0.3, 0.6)); });
    check_follows([](const auto &p) { return lattice_sheet(Lattice::gyroid, p, p); });
    check_follows([&](const auto &p) { return smooth_union(square, offset(square, p), 2 * p); });
    check_follows([&](const auto &p) {
      return extrude(isoquad::rotate(square, p, {p, 0}), -p, p);
    });
    check_follows([&](const auto &p) {
      return isoquad::unite(scale(isoquad::rotate(part, Point<3>(1, 2, 3), p), p),
                            ball(Point<3>(), p));
    });
    check_follows([](const auto &p) {
      return isoquad::make_level_set<2>([&](const auto &x) { return x.norm() - std::sin(p); });
    });
  }

  BOOST_AUTO_TEST_CASE(bad_values_change_nothing)
  {
    const Quantity radius = isoquad::parameter("radius", 0.5);
    LevelSet<2> disc = isoquad::shapes::ball(Point<2>(), radius - isoquad::time_parameter());
    BOOST_TEST(refuses([&] { disc.set_parameter("radius", -1); }, "radius of a ball is -1"));
    BOOST_TEST(refuses([&] { disc.set_time(0.5); }, "radius of a ball is 0"));
    BOOST_TEST(refuses([&] { disc.set_parameter("raduis", 1); }, "'radius'"));
    BOOST_TEST(refuses([&] { disc.set_parameter("radius", std::nan("")); }, "finite"));
    BOOST_TEST((disc.value({}) == -0.5 && disc.get_time() == 0 &&
                disc.get_parameters().at("radius") == 0.5));

    // Constants of the same name keep their own values until it is set.
    LevelSet<2> both = isoquad::unite(Expression<2>("x - c", {{"c", 1}, {"unused", 0}}),
                                      Expression<2>("y - c", {{"c", 2}}));
    BOOST_TEST(
      (both.value({}) == -2 && refuses([&] { both.get_parameters(); }, "different values")));
    both.set_parameters({{"c", 3}, {"unused", 1}});
    BOOST_TEST((both.value({}) == -3 && both.get_parameters().size() == 2));
  }

  BOOST_AUTO_TEST_CASE(a_cache_keeps_what_has_not_changed)
  {
    for (const Cells kind : all_kinds)
      {
        const Mesh<2> mesh(kind, 4);
        const auto check_step = [&](isoquad::RuleCache<2> &cache,
                                    const std::function<void()> &change) {
          cache.refresh();
          BOOST_TEST(cache.get_changed_cells().size() == mesh.n_active_cells());
          const isoquad::RuleCache<2> before = cache;
          std::vector<LocationToLevelSet> classes;
          for (const auto &cell : mesh.active_cell_iterators())
            classes.push_back(cache.get_classifier().location_to_level_set(cell));
          change();
          BOOST_TEST(refuses([&] { cache.get_changed_cells(); }, "refresh()"));
          isoquad::RuleCache<2> anew = before;
          anew.clear();
          BOOST_TEST((cache.refresh() && anew.refresh() && anew.n_kept_cells() == 0));
          const auto &changed = cache.get_changed_cells();
          std::size_t n_left = 0;
          for (const auto &cell : mesh.active_cell_iterators())
            {
              const LocationToLevelSet now = cache.get_classifier().location_to_level_set(cell);
              n_left += now == LocationToLevelSet::intersected && cell->center()[0] < 0 ? 1 : 0;
              BOOST_TEST((cache.get_rules(cell).inside == anew.get_rules(cell).inside &&
                          cache.get_rules(cell).surface == anew.get_rules(cell).surface));
              BOOST_TEST(std::count(changed.begin(), changed.end(), cell) ==
                         (now != classes[cell->active_cell_index()] ? 1 : 0));
            }
          BOOST_TEST((cache.n_kept_cells() == n_left && !changed.empty()), cache.n_kept_cells()
                                                                             << " of " << n_left);
          BOOST_TEST((!cache.refresh() && cache.get_changed_cells().empty()));
        };
        Expression<2> discs("min(hypot(x + 0.6, y) - 0.23, hypot(x - 0.6, y) - r)", {{"r", 0.2}});
        Field<2> field(mesh, *lagrange_element<2>(kind, 2), discs);
        isoquad::RuleCache<2> cache(*mesh.mapping, mesh, discs, QGauss<1>(3)),
          of_field(*mesh.mapping, field.dofs, field.values, QGauss<1>(3));
        check_step(cache, [&] { discs.set_parameter("r", 0.3); });
        check_step(of_field, [&] {
          VectorTools::interpolate(*mesh.mapping, field.dofs, discs, field.values);
        });
        discs.set_parameter("r", 0.3);
        BOOST_TEST(!cache.refresh());
      }
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
