// Uses what the manual of commit d770dc0 shows, and must compile with that commit and with every
// later release. `released FOLDER` compares the rule files that it writes with those of earlier
// releases, which that folder holds.

#include <isoquad/isoquad.h>

#include <deal.II/base/quadrature_lib.h>

#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_q.h>

#include <deal.II/grid/grid_generator.h>

#include <deal.II/numerics/vector_tools_interpolate.h>

#include <deal.II/dofs/dof_tools.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_matrix.h>

#include <fstream>
#include <numeric>
#include <regex>

namespace released
{
  using namespace dealii;
  using Data = isoquad::AdditionalQGeneratorData;

  constexpr double area = 0.49 * numbers::PI;

  void
  expect(const bool holds, const int line)
  {
    if (!holds)
      throw std::runtime_error("Line " + std::to_string(line) + " does not hold.");
  }

#define EXPECT(...) expect(__VA_ARGS__, __LINE__)

  bool
  near(const double a, const double b)
  {
    return std::abs(a - b) < 1e-5;
  }

  template <typename Rule>
  double
  sum(const Rule &rule)
  {
    return std::accumulate(rule.get_weights().begin(), rule.get_weights().end(), 0.);
  }

  struct Program
  {
    Program()
    {
      GridGenerator::subdivided_hyper_cube(mesh, 8, -1, 1);
      dofs.reinit(mesh);
      dofs.distribute_dofs(element);
      field.reinit(dofs.n_dofs());
      VectorTools::interpolate(dofs, disc, field);
    }

    void
    level_sets(const std::string &folder) const
    {
      isoquad::LevelSet<2> moving = isoquad::make_level_set<2>([](const auto &p, const auto &t) {
        return isoquad::select(p[0] < 0, p.square(), p.norm() + p.distance(Point<2>())) - t;
      });
      moving.set_time(1);
      EXPECT(near(moving.value({-0.5, 0}), -0.75) && near(moving.gradient({-0.5, 0})[0], -1) &&
             near(moving.hessian({-0.5, 0})[1][1], 2) && near(moving.laplacian({-0.5, 0}), 4));
      const isoquad::Expression<2> left("u - c", {{"c", 0}}, "u, v");
      moving = isoquad::subtract(
        isoquad::unite(disc, left, disc),
        isoquad::complement(isoquad::intersect(std::vector<isoquad::LevelSet<2>>{disc, left})));
      moving =
        isoquad::rotate(isoquad::rotate(isoquad::translate(isoquad::tag(moving, 3), Point<2>(1, 0)),
                                        numbers::PI, {1, 0}),
                        Tensor<2, 2>(unit_symmetric_tensor<2>()));
      EXPECT(moving.value({1.3, 0}) < 0 && moving.value({0.7, 0}) > 0);
      EXPECT(near(isoquad::rotate(isoquad::Expression<3>("x"), Point<3>(0, 0, 1), numbers::PI / 2)
                    .value({0, 2, 0}),
                  2));
      const isoquad::Spline<1> line({1}, {{{0, 0, 1, 1}}}, {-1, 3});
      const auto samples = isoquad::Spline<2>::from_samples(box, {2, 2}, {0, 0, 2, 2}, 1),
                 stored = isoquad::Spline<2>::read(folder + "/spline.json");
      EXPECT(near(line.gradient(Point<1>(0.5))[0], 4) && near(samples.value({0, 0}), 1) &&
             near(samples.hessian({0, 0}).norm(), 0));
      EXPECT(near(stored.domain().volume(), 1) && near(stored.value({0.5, 0}), 2));
      try
        {
          isoquad::Expression<2>("x +").value({});
          EXPECT(false);
        }
      catch (const isoquad::InputError &)
        {
        }
      static_assert(std::is_base_of_v<isoquad::Error, isoquad::UnresolvedError>);
    }

    void
    generators() const
    {
      Data data(4, 1e-11, 1e-12, 1e-11, 1e-12, 2, true);
      data.tolerance = data.surface_tolerance = 1e-8;
      data.max_boxes = 1000 * (data.max_box_splits + data.max_root_finder_splits);
      data.max_unresolved_share = 1e-3;
      data.regions = isoquad::Regions{true, true, true};
      data.compression_degree = 3;
      data.method = isoquad::Method::high_order;
      data.classification = isoquad::Classification::interval;
      data.depth = 0;
      data.singular_points = {{0, 0, 0}};
      data.lipschitz_bound = data.hessian_bound = 10;
      data.surface_compression_degree = data.normal_compression_degree = 2;
      data.coarse_accuracy.reset();
      data.function_is_thread_safe = true;
      data.periodic = {};
      data.progress = [](const char *, double) {};
      isoquad::QuadratureGenerator<2> cells(hp::QCollection<1>(line, line), data);
      cells.set_1D_quadrature(1);
      cells.set_integrand(disc);
      cells.generate(disc, box);
      isoquad::Report report = cells.get_report();
      report.merge(report);
      EXPECT(near(sum(cells.get_inside_quadrature()), area) &&
             near(sum(cells.get_outside_quadrature()), 4 - area) &&
             cells.get_surface_tags().size() == cells.get_surface_quadrature().size());
      EXPECT(
        report.certified && report.tolerance_met &&
        near(report.unresolved_volume + report.error_estimate + report.surface_error_estimate, 0) &&
        report.interior_cells + report.boundary_cells > 0 && !report.acceptance_ratio &&
        report.message.empty());
      cells.clear_quadratures();
      cells.generate_append(disc, box);
      cells.generate(disc, mesh.begin_active());
      cells.generate(disc, dofs.begin_active(), mapping);

      isoquad::FaceQuadratureGenerator<2> faces(line);
      faces.generate(disc, BoundingBox<2>({{0, 0}, {1, 1}}), 0);
      faces.generate_append(disc, box, 1);
      EXPECT(near(sum(faces.get_inside_quadrature()), 0.7));
      faces.generate(disc, mesh.begin_active(), 0);
      faces.generate(disc, mesh.begin_active(), mapping, 0, numbers::invalid_unsigned_int);
      isoquad::DiscreteQuadratureGenerator<2> on_cells(hp::QCollection<1>(line), dofs, field);
      isoquad::DiscreteFaceQuadratureGenerator<2> on_faces(hp::QCollection<1>(line), dofs, field,
                                                           Data());
      on_cells.generate(dofs.begin_active());
      on_faces.generate(dofs.begin_active(), 1);
      EXPECT(
        near(sum(on_cells.get_outside_quadrature()) + sum(on_faces.get_outside_quadrature()), 2));
      static_assert(isoquad::Method::quadratic != isoquad::Method::linear &&
                    isoquad::Classification::corners != isoquad::Classification::interval);
    }

    void
    values() const
    {
      std::vector<isoquad::MeshClassifier<2>> classifiers = {
        {dofs, field}, {mesh, disc}, {mesh, disc, element}};
      for (isoquad::MeshClassifier<2> &classifier : classifiers)
        {
          classifier.reclassify();
          EXPECT(classifier.get_report().certified &&
                 classifier.location_to_level_set(mesh.begin()) ==
                   isoquad::LocationToLevelSet::outside &&
                 classifier.location_to_level_set(mesh.begin(), 0) ==
                   isoquad::LocationToLevelSet::outside);
        }
      isoquad::RegionUpdateFlags flags;
      flags.inside = flags.outside = flags.surface = update_JxW_values;
      const hp::FECollection<2> elements(element);
      const hp::MappingCollection<2> mappings(mapping);
      const hp::QCollection<1> lines(line);
      const hp::QCollection<2> squares(QGauss<2>(2));
      std::vector<isoquad::FEValues<2>> cells = {
        {elements, line, flags, classifiers[0], dofs, field},
        {mappings, elements, squares, lines, flags, classifiers[0], dofs, field},
        {elements, line, flags, classifiers[1], disc},
        {mappings, elements, squares, lines, flags, classifiers[1], disc}};
      for (isoquad::FEValues<2> &own : cells)
        {
          own.reinit(mesh.begin());
          own.reinit(dofs.begin_active(), 0, 0);
          const std::optional<isoquad::FEImmersedSurfaceValues<2>> &surface =
            own.get_surface_fe_values();
          EXPECT(own.get_outside_fe_values() && !own.get_inside_fe_values() && !surface &&
                 own.get_surface_tags().empty() && own.get_report().certified);
        }
      std::vector<isoquad::FEInterfaceValues<2>> faces = {
        {elements, line, flags, classifiers[0], dofs, field},
        {mappings, elements, lines, lines, flags, classifiers[0], dofs, field},
        {elements, line, flags, classifiers[1], disc},
        {mappings, elements, lines, lines, flags, classifiers[1], disc}};
      for (isoquad::FEInterfaceValues<2> &own : faces)
        {
          own.reinit(dofs.begin_active(), 0);
          own.reinit(dofs.begin_active(), 1, numbers::invalid_unsigned_int,
                     dofs.begin_active()->neighbor(1), 0, numbers::invalid_unsigned_int);
          EXPECT(own.get_outside_fe_values() && !own.get_inside_fe_values() &&
                 own.get_report().certified);
        }
    }

    void
    cache() const
    {
      isoquad::RuleCache<2> of_function(mesh, disc, line), of_field(dofs, field, line, Data());
      of_field.clear();
      EXPECT(of_function.refresh() && of_field.refresh() && of_field.memory_consumption() > 0 &&
             of_field.cell_weight(mesh.begin()) > 0 && of_field.get_report().certified &&
             of_field.get_classifier().get_report().certified);
      isoquad::PointValues<2> scalar(element, update_values | update_gradients),
        vector(mapping, FESystem<2>(element, 2), update_values | update_gradients);
      double flux = 0, volume = 0;
      Vector<double> local(scalar.dofs_per_cell);
      std::vector<double> u;
      std::vector<Tensor<1, 2>> slopes;
      for (const auto &cell : dofs.active_cell_iterators())
        {
          const isoquad::CellRules<2> &rules = of_field.get_rules(cell);
          const isoquad::ImmersedSurfaceQuadrature<2> &surface = rules.surface;
          scalar.reinit(cell, surface);
          cell->get_dof_values(field, local);
          scalar.get_function_values_from_local_dof_values(local, u);
          scalar.get_function_gradients_from_local_dof_values(local, slopes);
          for (const unsigned int q : scalar.quadrature_point_indices())
            flux += (u[q] + (slopes[q] - scalar.quadrature_point(q)) * scalar.normal_vector(q)) *
                    scalar.JxW(q);
          vector.reinit(cell, rules.inside);
          for (unsigned int q = 0; q < vector.n_quadrature_points; ++q)
            for (const unsigned int i : vector.dof_indices())
              {
                const auto first = vector[FEValuesExtractors::Scalar(0)];
                const auto both = vector[FEValuesExtractors::Vector(0)];
                volume += first.value(i, q) * vector.JxW(q);
                EXPECT(near(both.divergence(i, q), trace(both.symmetric_gradient(i, q))) &&
                       first.gradient(i, q) == both.gradient(i, q)[0] &&
                       both.value(i, q)[1] == vector.shape_value_component(i, q, 1));
                EXPECT(vector.shape_grad(i, q) ==
                         first.gradient(i, q) + vector.shape_grad_component(i, q, 1) &&
                       vector.shape_value(i, q) == first.value(i, q) + both.value(i, q)[1]);
              }
          EXPECT(rules.surface_tags.size() == surface.size() &&
                 near(sum(rules.inside) + sum(rules.outside), 1));
        }
      EXPECT(near(flux, 2 * area) && near(volume, area));
      [[maybe_unused]] isoquad::Report (*const merge)(const isoquad::Report &, const MPI_Comm &) =
        isoquad::merge_over_ranks;
      static_assert(std::is_same_v<isoquad::MappingInfo<2>, dealii::NonMatching::MappingInfo<2>>);
    }

    void
    topology() const
    {
      isoquad::MeshTopology<2> of_function(mesh, disc, line), of_field(dofs, field, line, Data());
      of_function.recompute();
      of_field.recompute();
      const isoquad::Topology<2> &found = of_field.get_topology();
      const isoquad::Component<2> &only = found.components.at(0);
      EXPECT(found.certified && found.holes + found.handles == 0 &&
             found.unresolved_boxes.empty() && found.message.empty());
      EXPECT(near(only.volume, area) && only.bounding_box.point_inside({0.69, 0}) &&
             only.surface_tags.size() == 1 && only.boundary_ids.empty());
      const auto cell = std::next(mesh.begin_active(), 27);
      const isoquad::Piece<2> piece = of_function.get_pieces(cell).at(0);
      EXPECT(piece.component == of_function.get_components(cell).at(0) &&
             near(sum(piece.inside), 1) && piece.surface.size() == piece.surface_tags.size());
      const isoquad::VolumeBounds whole = isoquad::bound_volume(disc, box);
      EXPECT(whole.certified && whole.lower <= area && area <= whole.upper);
      EXPECT(near(isoquad::bound_volume(disc, cell).lower +
                    isoquad::bound_volume(dofs, field, cell).upper,
                  0.125));
    }

    template <int dim>
    static double
    volume_of(const isoquad::LevelSet<dim> &shape)
    {
      BoundingBox<dim> around;
      for (unsigned int i = 0; i < dim; ++i)
        std::tie(around.get_boundary_points().first[i], around.get_boundary_points().second[i]) =
          std::pair(-2.1, 2.2);
      isoquad::QuadratureGenerator<dim> generator(QGauss<1>(8));
      generator.generate(shape, around);
      return sum(generator.get_inside_quadrature());
    }

    void
    shapes() const
    {
      namespace shapes = isoquad::shapes;
      const Point<3> lower(0, 0, 0), upper(4, 2, 1), foot(1, 1, 0.5), head(1, 1, 2);
      const Tensor<1, 3> up({0, 0, 1});
      const auto bracket =
        shapes::smooth_union(shapes::box(lower, upper, 0.1), shapes::capsule(foot, head, 0.4), 0.2);
      const auto infill =
        isoquad::intersect(bracket, shapes::lattice_sheet(shapes::Lattice::gyroid, 1.0, 0.3));
      EXPECT(near(bracket.value({1, 1, 3}), 0.6) && infill.value({1, 1, 3}) > 0.59);
      EXPECT(near(shapes::box(lower, upper).value(head), 1) &&
             near(shapes::ball(foot, 1).value(head), 0.5) &&
             near(shapes::half_space(foot, up).value(head), 1.5) &&
             near(shapes::ellipsoid(foot, Tensor<1, 3>({2, 2, 1})).value(head), 0.5));
      EXPECT(near(shapes::cylinder(lower, {0, 0, 1}, 1).value({2, 0, 0.5}), 1) &&
             shapes::cone(foot, head, 1).value({1, 1, 1}) < 0 &&
             near(shapes::torus(lower, up, 2, 0.5).value(lower), 1.5));
      EXPECT(near(shapes::lattice_solid(shapes::Lattice::schwarz_p, 1).value(lower), 3) &&
             near(shapes::lattice_solid(shapes::Lattice::diamond, 1, 0.5).value(lower), -0.5));
      const auto round = shapes::ball<2>({1, 0}, 0.5);
      EXPECT(near(shapes::offset(round, 0.25).value({}), 0.25) &&
             near(shapes::scale(round, 2).value({}), 1) &&
             shapes::scale(round, Tensor<1, 2>({2, 1}), Point<2>(1, 0)).value({0.1, 0}) < 0);
      EXPECT(near(shapes::extrude(round, 0, 1).value({1, 0, 2}), 1) &&
             near(shapes::revolve(round).value({0, 1, 0}), -0.5));
      EXPECT(near(volume_of(shapes::box<2>({-0.8, -0.5}, {0.8, 0.5})), 1.6) &&
             near(volume_of(shapes::box<1>({0}, {1})), 1));
    }

    void
    solids_and_packs() const
    {
      isoquad::SolidOptions<2> options;
      options.close_holes = false;
      options.group_tags = {};
      options.patch_files = {};
      options.facet_tags = [](const Point<2> &, const Tensor<1, 2> &) { return 1; };
      isoquad::SolidSummary<2> summary;
      std::ofstream("wedge.wkt") << "POLYGON ((0 0, 1 0, 0 1, 0 0))";
      EXPECT(near(volume_of(isoquad::read_solid<2>("wedge.wkt", options, &summary)), 0.5) &&
             summary.repairs.empty() && near(summary.bounding_box.volume(), 1));
      EXPECT(
        near(volume_of(isoquad::make_solid<2>({{0, 0}, {1, 0}, {0, 1}}, {{0, 1}, {1, 2}, {2, 0}})),
             0.5));
      Triangulation<1, 2> rim;
      GridGenerator::hyper_sphere(rim);
      EXPECT(near(volume_of(isoquad::make_solid<2>(rim)), 2));

      std::ofstream("balls.csv") << "x,y,r,tag\n0,0,0.7,1\n";
      const auto balls = isoquad::read_balls<2>("balls.csv");
      EXPECT(near(volume_of(isoquad::make_balls(balls.centres, balls.radii, balls.tags)), area));
      EXPECT(
        near(volume_of(isoquad::make_balls<2>({{-1, 0}, {1, 0}}, {0.7, 0.7}, {1, 2})), 2 * area));
    }

    void
    scans() const
    {
      std::ofstream("ramp.raw") << "#acac";
      isoquad::ImageOptions<2> options;
      options.is_label = options.smooth = false;
      options.window.reset();
      options.spacing = {{2, 1}};
      options.raw_shape = {{2, 2}};
      options.raw_type = "uint8";
      options.raw_offset = 1;
      EXPECT(near(isoquad::read_image<2>("ramp.raw", 'b', 1, options).value({0.5, 0.5}), 0.5));
      EXPECT(near(isoquad::read_image_grid<2>("ramp.raw", options).bounding_box.volume(), 2));
    }

    void
    solver() const
    {
      isoquad::RuleCache<2> rules(mesh, disc, line);
      rules.refresh();
      AffineConstraints<double> constraints, aggregated;
      isoquad::make_outside_constraints(dofs, rules, constraints);
      constraints.close();
      const auto aggregation =
        isoquad::make_aggregation_constraints(dofs, rules, aggregated, 0.5, ComponentMask());
      EXPECT(aggregation.message.empty() && aggregation.relevant_dofs.is_element(0) &&
             aggregated.n_constraints() > constraints.n_constraints());

      const isoquad::GhostPenalty<2> ghost(dofs, rules);
      DynamicSparsityPattern couplings(dofs.n_dofs());
      DoFTools::make_sparsity_pattern(dofs, couplings, constraints);
      ghost.add_to_sparsity_pattern(couplings, constraints);
      SparsityPattern pattern;
      pattern.copy_from(couplings);
      SparseMatrix<double> matrix(pattern);
      Vector<double> rhs(dofs.n_dofs());
      ghost.add_to_matrix(
        matrix, [](const double h) { return 0.03 / (h * h); }, constraints);
      ghost.add_to_system(matrix, rhs, 1., constraints);
      EXPECT(matrix.l1_norm() > 0 && near(matrix.matrix_norm_square(field), 0));

      isoquad::PointValues<2> values(FESystem<2>(element, 2),
                                     update_values | update_gradients | update_hessians);
      FullMatrix<double> local(values.dofs_per_cell);
      for (const auto &cell : mesh.active_cell_iterators())
        {
          values.reinit(cell, rules.get_rules(cell).inside);
          values.add_mass_matrix(local, 1);
          values.add_laplace_matrix(local, std::vector<double>(values.n_quadrature_points, 2));
          values.add_elasticity_matrix(local, 1, 1);
          values.reinit(cell, rules.get_rules(cell).surface);
          values.add_nitsche_matrix(local, 1, 1);
          values.add_elastic_nitsche_matrix(local, 1, 1, 1);
        }
      Vector<double> ones(values.dofs_per_cell);
      ones = 1;
      EXPECT(near(local.matrix_norm_square(ones), 2 * (area + 4 * 1.4 * numbers::PI)));

      isoquad::DataOut<2> inside(rules);
      isoquad::DataOutSurface<2> boundary(rules);
      inside.add_data_vector(dofs, field, "u");
      inside.build_patches();
      boundary.build_patches(3);
      std::ostringstream file;
      inside.write_vtu(file);
      boundary.write_vtu(file);
      EXPECT(file.str().find("normal") != std::string::npos);

      const isoquad::SurfaceProjection<2> foot =
        isoquad::project_to_surface(disc, Point<2>(0.6, 0.8));
      const isoquad::ClosestSurfacePoint<2> closest(field, dofs, mapping);
      EXPECT(near(foot.distance, 0.3) && near(foot.mean_curvature, 1 / 0.7) &&
             near(foot.normal[0], 0.6) &&
             near(closest.project(mesh.begin(), {-0.8, -0.6}).distance, 0.3));
    }

    void
    materials() const
    {
      isoquad::MaterialCache<2> rules(mesh, {disc, isoquad::shapes::ball<2>({0, 0}, 0.9)}, line);
      rules.refresh();
      double ring = 0, length = 0;
      for (const auto &cell : mesh.active_cell_iterators())
        {
          ring += sum(rules.get_cache(1).get_rules(cell).inside) / 16;
          for (const isoquad::Interface<2> &interface : rules.get_interfaces(cell))
            length +=
              interface.first == 0 && interface.second == 1 ? sum(interface.quadrature) / 4 : 0;
        }
      EXPECT(near(ring, 0.81 * numbers::PI - area) && near(length, 1.4 * numbers::PI));
    }

    void
    bounds() const
    {
      isoquad::IntegralBounder<2>::AdditionalData data;
      data.tolerance = data.surface_tolerance = 1e-8;
      data.max_boxes = 1000;
      isoquad::IntegralBounder<2> of_function(disc, data), of_field(dofs, field, Data());
      of_function.set_integrand(disc);
      of_field.set_integrand(dofs, field);
      for (const isoquad::IntegralBounds &found :
           {of_function.bound_inside(mesh), of_function.bound_inside(box),
            of_field.bound_inside(mesh)})
        EXPECT(found.certified && found.message.empty() && near(found.lower, -0.245 * area) &&
               near(found.upper, found.lower));
      EXPECT(near(of_function.bound_surface(box).upper, 0) &&
             near(of_function.bound_inside(mesh.begin()).upper, 0) &&
             near(of_function.bound_error(box, Quadrature<2>()).upper, 0.245 * area));
    }

    void
    derivatives() const
    {
      using Variables = isoquad::ShapeVariables<2>;
      const isoquad::Quantity radius = isoquad::parameter("radius", 0.3),
                              angle = isoquad::parameter("angle", 0.1);
      auto plate =
        isoquad::subtract(isoquad::rotate(isoquad::shapes::box<2>({-0.8, -0.5}, {0.8, 0.5}),
                                          angle + isoquad::time_parameter()),
                          isoquad::shapes::ball<2>({radius / 2, 0}, radius));
      isoquad::RuleCache<2> rules(mesh, plate, line);
      plate.set_parameter("radius", 0.35);
      rules.refresh();
      isoquad::MovingBoundary<2> boundary(rules, Variables::parameters({"radius", "angle"}));
      Vector<double> of_area(2), of_perimeter(2);
      boundary.add_volume_gradient(Functions::ConstantFunction<2>(1), of_area);
      boundary.add_surface_gradient(Functions::ConstantFunction<2>(1), of_perimeter);
      EXPECT(near(of_area[0], -0.7 * numbers::PI) && near(of_perimeter[0], 2 * numbers::PI) &&
             near(of_area[1], 0));
      EXPECT(boundary.get_report().certified && !boundary.is_one_sided() &&
             !rules.get_changed_cells().empty());
      std::size_t n_kinks = 0, n_points = 0;
      for (const auto &cell : mesh.active_cell_iterators())
        {
          n_points += boundary.get_surface(cell).size();
          for (const isoquad::EdgeRule<2> &edge : boundary.get_edges(cell))
            n_kinks += edge.kind == isoquad::EdgeRule<2>::Kind::kink ? 1 : 0;
        }
      EXPECT(n_kinks == 4 && n_points > 0);
      const std::vector<Point<2>> corners = {{0, 0}, {1, 0}, {0, 1}};
      [[maybe_unused]] const std::array others = {
        Variables::time(),
        Variables::coefficients(isoquad::Spline<2>::from_samples(box, {2, 2}, {0, 0, 2, 2})),
        Variables::vertices(isoquad::make_solid<2>(corners, {{0, 1}, {1, 2}, {2, 0}}), corners)};
    }

    /** The stored rules have the layout of the new ones, and the same area. */
    void
    files(const std::string &folder) const
    {
      const isoquad::Subdivision<2> whole(disc, box, line, Data(), 2, &disc);
      const isoquad::Subdivision<2>::Integrals totals = whole.integrate();
      EXPECT(near(totals.volume, area) && near(totals.surface, 1.4 * numbers::PI) &&
             near(totals.integral, -0.245 * area) && totals.n_points > 0 &&
             whole.get_report().certified && whole.compute_topology().certified);
      const isoquad::BezierCell<2> first = whole.get_bezier_cells().at(0);
      EXPECT(first.tag == 0 &&
             first.control_points.size() ==
               Utilities::pow(first.degree + 1,
                              first.kind == isoquad::BezierCell<2>::Kind::surface ? 1 : 2));
      std::ostringstream pictures, csv, json;
      whole.write_svg(pictures, "A disc");
      whole.write_vtu(pictures);
      const isoquad::Expression<2> corner("x + y + 1.5");
      const isoquad::Subdivision<2> small(corner, box, QGauss<1>(2));
      small.write_csv(csv);
      small.write_json(json);
      for (const auto &[name, text] :
           {std::pair("/rule.csv", csv.str()), std::pair("/rule.json", json.str())})
        {

          std::ifstream file(folder + name);
          const std::string stored(std::istreambuf_iterator<char>(file), {});
          EXPECT(words_of(stored) == words_of(text) && words_of(text).size() > 8);
          EXPECT(name != std::string("/rule.csv") ||
                 (near(inside_weights(stored), 0.125) && near(inside_weights(text), 0.125)));
        }
    }

    /** In the order of their first use. */
    static std::vector<std::string>
    words_of(const std::string &text)
    {
      const std::regex word("\\b[a-z_]+\\b");
      std::vector<std::string> words;
      for (std::sregex_iterator next(text.begin(), text.end(), word);
           next != std::sregex_iterator(); ++next)
        if (std::find(words.begin(), words.end(), next->str()) == words.end())
          words.push_back(next->str());
      return words;
    }

    static double
    inside_weights(const std::string &csv)
    {
      const std::regex row("inside,[^,]*,[^,]*,([^,]*)");
      return std::accumulate(
        std::sregex_iterator(csv.begin(), csv.end(), row), std::sregex_iterator(), 0.,
        [](const double sum, const std::smatch &match) { return sum + std::stod(match[1]); });
    }

    const isoquad::Expression<2> disc{"x^2 + y^2 - 0.49"};
    const BoundingBox<2> box{{{-1, -1}, {1, 1}}};
    const QGauss<1> line{6};
    const FE_Q<2> element{2};
    const MappingQ<2> mapping{1};
    Triangulation<2> mesh;
    DoFHandler<2> dofs;
    Vector<double> field;
  };
} // namespace released

int
main(int argc, char **argv)
{
  const std::string folder = argc > 1 ? argv[1] : ".";
  const released::Program program;
  program.level_sets(folder + "/release_1");
  program.generators();
  program.values();
  program.cache();
  program.topology();
  program.shapes();
  program.solids_and_packs();
  program.scans();
  program.solver();
  program.materials();
  program.bounds();
  program.derivatives();
  for (const char *const release : {"/release_1", "/release_2"})
    program.files(folder + release);
}
