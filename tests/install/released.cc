// Uses the whole public interface of commit 914e367, and must compile with that and with every
// later release. `released FOLDER` compares the files that it writes with those that this commit
// wrote, and `released FOLDER write` writes them.

#include <isoquad/isoquad.h>

#include <deal.II/base/quadrature_lib.h>

#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_q.h>

#include <deal.II/grid/grid_generator.h>

#include <deal.II/numerics/vector_tools_interpolate.h>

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
        {dofs, field}, {mesh, disc}, {mesh, disc, mapping, Data()}, {mesh, disc, element}};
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
      isoquad::RuleCache<2> of_function(mesh, disc, line),
        of_field(dofs, field, line, Data(), &mapping);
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
      isoquad::MeshTopology<2> of_function(mesh, disc, line),
        of_field(dofs, field, line, Data(), &mapping);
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
      EXPECT(near(isoquad::bound_volume(disc, cell, Data(), &mapping).lower +
                    isoquad::bound_volume(dofs, field, cell).upper,
                  0.125));
    }

    /** The stored rules have the layout of the new ones, and the same area. */
    void
    files(const std::string &folder, const bool writes) const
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
          if (writes)
            std::ofstream(folder + name) << text;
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
  program.level_sets(folder);
  program.generators();
  program.values();
  program.cache();
  program.topology();
  program.files(folder, argc > 2);
}
