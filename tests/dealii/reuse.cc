// Caches, threads and warm memory.
#include "support/meshes.h"

#include <atomic>
#include <thread>

namespace
{
  std::atomic<std::size_t> n_allocations{0};
} // namespace

// Not inlined, or the compiler would pair malloc with the caller's delete.
[[gnu::noinline]] void *
operator new(const std::size_t size)
{
  ++n_allocations;
  if (void *const memory = std::malloc(size))
    return memory;
  throw std::bad_alloc();
}

[[gnu::noinline]] void
operator delete(void *const memory) noexcept
{
  std::free(memory);
}

[[gnu::noinline]] void
operator delete(void *const memory, std::size_t) noexcept
{
  std::free(memory);
}

namespace tests
{
  BOOST_AUTO_TEST_SUITE(reuse)

  BOOST_AUTO_TEST_CASE(the_cache_follows_the_level_set_and_the_mesh)
  {
    Mesh<2> mesh(Cells::cartesian, 2);
    Expression<2> f("x - 0.1 - t");
    const auto area_in = [&](const isoquad::RuleCache<2> &cache) {
      double area = 0;
      for (const auto &cell : mesh.active_cell_iterators())
        area += sum_of(cache.get_rules(cell).inside) * cell->measure();
      return area;
    };
    {
      Field<2> field(mesh, FE_Q<2>(1), f);
      isoquad::RuleCache<2> cache(field.dofs, field.values, QGauss<1>(2));
      BOOST_TEST((cache.refresh() && !cache.refresh() && near(area_in(cache), 2.2, 1e-14)));
      field.values.add(0.5);
      BOOST_TEST(refuses([&] { area_in(cache); }, "refresh()"));
      BOOST_TEST((cache.refresh() && near(area_in(cache), 1.2, 1e-14)));
    }
    isoquad::RuleCache<2> cache(mesh, f, QGauss<1>(2));
    BOOST_TEST((cache.refresh() && !cache.refresh() && near(area_in(cache), 2.2, 1e-14)));
    // 4 cut cells with 4 + 4 + 2 points, and 12 others with 4.
    BOOST_TEST((cache.cell_weight(mesh.begin(0)) == 88 && cache.get_report().boundary_cells == 4 &&
                cache.get_report().certified));
    for (const std::function<void()> &change : std::vector<std::function<void()>>{
           [&] { f.set_time(0.2); }, [&] { mesh.refine_some(); },
           [&] { f = Expression<2>("y - 0.3"); }, [&] { cache.clear(); }})
      {
        change();
        BOOST_TEST(refuses([&] { area_in(cache); }, "refresh()"));
        BOOST_TEST((cache.refresh() && near(area_in(cache), 2.6, 1e-14)));
      }
  }

  BOOST_AUTO_TEST_CASE(rules_are_the_same_on_any_number_of_threads)
  {
    const Mesh<2> mesh(Cells::distorted, 4);
    const Field<2> field(mesh, FE_Q<2>(3), Ball<2>(0.6));
    std::vector<std::vector<double>> first;
    for (const unsigned int n_threads : {4, 2, 1})
      {
        // A new level set, so that the threads also race to compile it.
        const Expression<2> f("abs(sqrt(x^2 + y^2) - 0.6) - 0.1 - 0.03*floor(4*x)");
        const isoquad::QuadratureGenerator<2> analytic(QGauss<1>(3));
        isoquad::MeshClassifier<2> classifier(field.dofs, field.values);
        classifier.reclassify();
        isoquad::RuleCache<2> cache(field.dofs, field.values, QGauss<1>(2));
        cache.refresh();
        isoquad::RegionUpdateFlags flags;
        flags.inside = update_JxW_values;
        const isoquad::FEValues<2> discrete(field.dofs.get_fe_collection(), QGauss<1>(3), flags,
                                            classifier, field.dofs, field.values);
        const isoquad::PointValues<2> light(field.dofs.get_fe(), update_values);
        std::vector<std::vector<double>> numbers(mesh.n_active_cells());
        std::vector<std::thread> threads;
        threads.reserve(n_threads);
        for (unsigned int thread = 0; thread < n_threads; ++thread)
          threads.emplace_back(
            [&, thread, generator = analytic, values = discrete, points = light]() mutable {
              for (const auto &cell : field.dofs.active_cell_iterators())
                if (cell->active_cell_index() % n_threads == thread)
                  {
                    std::vector<double> &own = numbers[cell->active_cell_index()] =
                      cache.get_rules(cell).inside.get_weights();
                    generator.generate(f, cell);
                    points.reinit(cell, generator.get_surface_quadrature());
                    for (const unsigned int q : points.quadrature_point_indices())
                      own.insert(own.end(), {points.JxW(q), points.shape_value(0, q)});
                    values.reinit(cell);
                    if (const auto &inside = values.get_inside_fe_values())
                      own.insert(own.end(), inside->get_quadrature().get_weights().begin(),
                                 inside->get_quadrature().get_weights().end());
                  }
            });
        for (std::thread &thread : threads)
          thread.join();
        first = first.empty() ? numbers : first;
        BOOST_TEST((numbers == first));
      }
  }

  BOOST_AUTO_TEST_CASE(warm_objects_allocate_nothing)
  {
    const Mesh<3> mesh(Cells::cartesian, 3);
    const Ball<3> ball(0.7);
    const Field<3> field(mesh, FE_Q<3>(2), ball);
    const auto with_corners = isoquad::intersect(ball, Expression<3>("x + y - 0.3"));
    isoquad::QuadratureGenerator<3> analytic(QGauss<1>(3));
    isoquad::DiscreteQuadratureGenerator<3> discrete(hp::QCollection<1>(QGauss<1>(3)), field.dofs,
                                                     field.values);
    isoquad::PointValues<3> values(field.dofs.get_fe(), update_values | update_gradients);
    std::array<std::size_t, 2> counts{};
    for (std::size_t &count : counts)
      {
        const std::size_t before = n_allocations;
        for (const auto &cell : mesh.active_cell_iterators())
          {
            analytic.generate(with_corners, cell);
            discrete.generate(cell);
            values.reinit(cell, discrete.get_inside_quadrature());
          }
        count = n_allocations - before;
      }
    BOOST_TEST(counts[0] > 0);
    BOOST_TEST(counts[1] == 0);
  }

  BOOST_AUTO_TEST_CASE(a_plain_function_gets_threads_only_on_request)
  {
    const Mesh<2> mesh(Cells::cartesian, 7);
    const std::thread::id own = std::this_thread::get_id();
    std::atomic<bool> met_other = false;
    const ScalarFunctionFromFunctionObject<2> f([&](const Point<2> &x) {
      met_other = met_other || std::this_thread::get_id() != own;
      return x.norm() - 0.7;
    });
    Options options;
    isoquad::RuleCache<2> alone(mesh, f, QGauss<1>(3), options);
    alone.refresh();
    BOOST_TEST(!met_other);
    options.function_is_thread_safe = true;
    isoquad::RuleCache<2> shared(mesh, f, QGauss<1>(3), options);
    shared.refresh();
    for (const auto &cell : mesh.active_cell_iterators())
      BOOST_REQUIRE(alone.get_rules(cell).inside == shared.get_rules(cell).inside);
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
