#include "support/parts.h"

namespace tests
{
  namespace
  {
    /** The signed measure of straight cells through the points of the patches, or for a surface the
     * flux of (x, 0, 0) through them. */
    template <int patch_dim, int dim>
    double
    measure_of(const std::vector<DataOutBase::Patch<patch_dim, dim>> &patches)
    {
      const QGauss<patch_dim> rule(2);
      double sum = 0;
      for (const auto &patch : patches)
        for (unsigned int n = patch.n_subdivisions, index = 0; index < Utilities::pow(n, patch_dim);
             ++index)
          for (unsigned int q = 0; q < rule.size(); ++q)
            {
              Tensor<2, dim> frame;
              for (unsigned int v = 0; v < 1U << patch_dim; ++v)
                {
                  const unsigned int column =
                    index % n + v % 2 +
                    (n + 1) * (index / n % n + v / 2 % 2 + (n + 1) * (index / n / n + v / 4));
                  const Tensor<1, patch_dim> slopes =
                    GeometryInfo<patch_dim>::d_linear_shape_function_gradient(rule.point(q), v);
                  const auto x = [&](const unsigned int i) {
                    return patch.data(patch.data.n_rows() - dim + i, column);
                  };
                  for (unsigned int i = 0; i < dim * patch_dim; ++i)
                    frame[dim - patch_dim + i / dim][i % dim] += slopes[i / dim] * x(i % dim);
                  if (patch_dim < dim)
                    frame[0][0] +=
                      GeometryInfo<patch_dim>::d_linear_shape_function(rule.point(q), v) * x(0);
                }
              sum += determinant(frame) * rule.weight(q);
            }
      return sum;
    }

    template <typename Out, int dim>
    double
    drawn_volume(const isoquad::RuleCache<dim> &cache, const unsigned int steps)
    {
      Out out(cache);
      out.build_patches(steps);
      return measure_of(out.get_patches());
    }

    struct Slope : DataPostprocessorScalar<3>
    {
      Slope()
        : DataPostprocessorScalar<3>("slope", update_gradients)
      {
      }

      void
      evaluate_scalar_field(const DataPostprocessorInputs::Scalar<3> &inputs,
                            std::vector<Vector<double>> &results) const override
      {
        for (std::size_t q = 0; q < results.size(); ++q)
          results[q](0) = inputs.solution_gradients[q] * inputs.normals[q];
      }
    };
  } // namespace

  BOOST_AUTO_TEST_SUITE(pictures)

  BOOST_AUTO_TEST_CASE(the_volume_converges_to_that_of_the_rules)
  {
    const auto shape =
      isoquad::subtract(Ball<3>(0.7), isoquad::shapes::cylinder({0.1, 0, -1}, {0, 0.1, 1}, 0.3));
    const Ball<2> disc(0.7);
    for (const Cells kind : all_kinds)
      {
        BOOST_TEST_INFO_SCOPE("kind " << static_cast<int>(kind));
        const Mesh<2> plane(kind, 2);
        const auto flat = fresh_cache(plane, disc, 2);
        BOOST_TEST(near(drawn_volume<isoquad::DataOut<2>>(flat, 32), disc.volume, 2e-4));
        BOOST_TEST(near(drawn_volume<isoquad::DataOutSurface<2>>(flat, 32), disc.volume, 2e-4));
        if (kind == Cells::curved || kind == Cells::hanging)
          continue;
        const Mesh<3> mesh(kind, 1);
        const auto cache = fresh_cache(mesh, shape, 2);
        const double volume = measures_of(mesh, shape, 4).inside,
                     coarse = drawn_volume<isoquad::DataOutSurface<3>>(cache, 1);
        BOOST_TEST(near(drawn_volume<isoquad::DataOutSurface<3>>(cache, 4), volume,
                        0.1 * std::abs(coarse - volume)));
        BOOST_TEST(near(drawn_volume<isoquad::DataOut<3>>(cache, 2), volume,
                        0.4 * std::abs(coarse - volume)));
      }
  }

  BOOST_AUTO_TEST_CASE(flat_shapes_are_exact)
  {
    const Polyhedron ring = faceted_ring(8, 4, 0.6, 0.2);
    const auto solid = solid_of<3>(ring),
               block = isoquad::rotate(isoquad::shapes::box<3>({-0.5, -0.4, -0.3}, {0.5, 0.4, 0.3}),
                                       Point<3>(1, 2, 3), 0.4);
    for (const Cells kind : {Cells::cartesian, Cells::simplices})
      for (const auto &[shape, volume] : {std::pair(&solid, ring.integrals()[0]), {&block, 0.48}})
        {
          const Mesh<3> mesh(kind, 1);
          const auto cache = fresh_cache(mesh, *shape, 1);
          BOOST_TEST_INFO_SCOPE("kind " << static_cast<int>(kind));
          BOOST_TEST(near(drawn_volume<isoquad::DataOut<3>>(cache, 1), volume, 1e-6));
          BOOST_TEST(near(drawn_volume<isoquad::DataOutSurface<3>>(cache, 1), volume, 1e-6));
        }
  }

  BOOST_AUTO_TEST_CASE(unresolved_boxes_keep_their_volume)
  {
    const Mesh<2> mesh(Cells::cartesian, 0);
    const Expression<2> waves("sin(9*x)*cos(7*y) + 0.3");
    Options options;
    options.max_boxes = 5;
    options.max_unresolved_share = 1;
    isoquad::RuleCache<2> cache(mesh, waves, QGauss<1>(4), options);
    BOOST_TEST(refuses([&] { drawn_volume<isoquad::DataOut<2>>(cache, 1); }, "refresh()"));
    cache.refresh();
    BOOST_TEST(near(drawn_volume<isoquad::DataOut<2>>(cache, 8),
                    sum_of(cache.get_rules(mesh.begin_active()).inside) * 4, 3e-2));
  }

  BOOST_AUTO_TEST_CASE(a_surface_shows_values_normals_and_tags)
  {
    const auto shape = isoquad::tag(Ball<3>(0.7), 5);
    for (const Cells kind : {Cells::distorted, Cells::simplices})
      {
        const Mesh<3> mesh(kind, 1);
        const Field<3> field(mesh, *lagrange_element<3>(kind, 1), Expression<3>("x - 2*z"));
        const auto cache = fresh_cache(mesh, shape, 2);
        const Slope slope;
        const Vector<float> zeros(mesh.n_active_cells());
        isoquad::DataOutSurface<3> out(cache);
        out.attach_dof_handler(field.dofs);
        out.add_data_vector(field.values, "u");
        out.add_data_vector(field.values, slope);
        out.add_data_vector(zeros, "zeros");
        out.build_patches();
        double value_error = 0, normal_error = 0;
        for (const auto &patch : out.get_patches())
          for (std::size_t q = 0; q < patch.data.n_cols(); ++q)
            {
              const auto row = [&](const unsigned int i) -> double { return patch.data(i, q); };
              const Point<3> normal(row(3), row(4), row(5)), x(row(7), row(8), row(9));
              value_error = std::max({value_error, std::abs(row(0) - x[0] + 2 * x[2]),
                                      std::abs(row(1) - normal[0] + 2 * normal[2]),
                                      std::abs(row(2)), std::abs(row(6) - 5)});
              normal_error =
                std::max(normal_error, (normal - (x - Ball<3>::center()) / 0.7).norm());
            }
        BOOST_TEST((!out.get_patches().empty() && value_error < 1e-6 && normal_error < 1e-2),
                   normal_error);
        std::ostringstream file;
        out.write_vtu(file);
        BOOST_TEST(file.str().find("Name=\"normal\" NumberOfComponents=\"3\"") !=
                   std::string::npos);
      }
  }

  BOOST_AUTO_TEST_CASE(a_material_is_drawn_as_it_is_integrated)
  {
    const Mesh<2> mesh(Cells::cartesian, 2);
    isoquad::MaterialCache<2> materials(
      mesh,
      {isoquad::tag(isoquad::shapes::box<2>({-0.7, -0.4}, {0, 0.4}), 1),
       isoquad::shapes::box<2>({0, -0.4}, {0.6, 0.4})},
      QGauss<1>(2));
    materials.refresh();
    BOOST_TEST(near(drawn_volume<isoquad::DataOut<2>>(materials.get_cache(2), 1), 4 - 1.04, 1e-6));
    isoquad::DataOutSurface<2> out(materials.get_cache(1));
    out.build_patches(1);
    double tagged = 0;
    for (const auto &patch : out.get_patches())
      tagged += patch.data(2, 0) * patch.vertices[0].distance(patch.vertices[1]);
    BOOST_TEST((near(measure_of(out.get_patches()), 0.48, 1e-6) && near(tagged, 0.8, 1e-12)));
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
