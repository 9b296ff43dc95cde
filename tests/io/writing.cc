#include "driver/bezier_net.h"
#include "io/writers/writers.h"
#include "support/cases.h"
#include "support/command.h"
#include <isoquad/write_file.h>

#include <boost/algorithm/string.hpp>
#include <boost/property_tree/xml_parser.hpp>

#include <csignal>
#include <unistd.h>

#include <sys/wait.h>

namespace tests
{
  namespace
  {
    boost::property_tree::ptree
    as_xml(std::stringstream &text)
    {
      boost::property_tree::ptree tree;
      boost::property_tree::read_xml(text, tree);
      return tree;
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(writing)

  BOOST_AUTO_TEST_CASE(tables_keep_every_bit)
  {
    Run run("tag(x^2 + y^2 - 0.49, 7)", cube(2, -1, 1));
    run.go(2, 3);
    const Rule rule = run.whole_rule();
    std::stringstream json, csv;
    write_json(json, run.generator);
    write_csv(csv, run.generator);
    const Json surface = Json::parse(json)["surface"];
    BOOST_REQUIRE(surface["points"].size() == rule.surface.size());
    std::string line;
    std::getline(csv, line);
    BOOST_TEST(line == "region,x,y,weight,nx,ny,tag");
    std::map<std::string, double> sums;
    for (std::size_t q = 0; std::getline(csv, line);)
      {
        std::vector<std::string> fields;
        boost::split(fields, line, boost::is_any_of(","));
        BOOST_REQUIRE(fields.size() == 7);
        sums[fields[0]] += std::stod(fields[3]);
        if (fields[0] != "surface")
          continue;
        const SurfacePoint &point = rule.surface[q];
        BOOST_TEST((std::stod(fields[2]) == point.x[1] && std::stod(fields[3]) == point.weight &&
                    std::stod(fields[4]) == point.normal[0] && fields[6] == "7"));
        BOOST_TEST((surface["points"][q][1] == point.x[1] &&
                    surface["weights"][q] == point.weight &&
                    surface["normals"][q][0] == point.normal[0] && surface["tags"][q] == 7));
        ++q;
      }
    BOOST_TEST(near(sums["inside"], 0.49 * pi, 1e-4));
    BOOST_TEST(near(sums["inside"] + sums["outside"], 4, 1e-13));
  }

  BOOST_AUTO_TEST_CASE(a_title_stays_text)
  {
    Run run("x - y^2", cube(2, -1, 1));
    run.go(1, 2);
    std::stringstream svg;
    write_svg(svg, run.generator, "if(x<0 && y>0, 1, 2) </title><a>\x01");
    BOOST_TEST(as_xml(svg).get<std::string>("svg.title") == "if(x<0 && y>0, 1, 2) </title><a> ");
    std::stringstream signs;
    write_svg(signs, run.generator, "2×x − π");
    BOOST_TEST(as_xml(signs).get<std::string>("svg.title") == "2×x − π");
  }

  BOOST_AUTO_TEST_CASE(the_weights_in_a_vtu_add_up)
  {
    Run run("x + y + z - 1", cube(3, 0, 1));
    run.go(2, 2);
    std::stringstream vtu;
    write_vtu(vtu, run.generator);
    const auto piece = as_xml(vtu).get_child("VTKFile.UnstructuredGrid.Piece");
    std::istringstream text(piece.get<std::string>("PointData.DataArray"));
    const std::vector<double> weights(std::istream_iterator<double>(text), {});
    BOOST_TEST(weights.size() == piece.get<std::size_t>("<xmlattr>.NumberOfPoints"));
    BOOST_TEST(
      near(std::accumulate(weights.begin(), weights.end(), 0.), 1. / 6 + std::sqrt(0.75), 1e-14));
  }

  BOOST_AUTO_TEST_CASE(the_cells_of_a_mirrored_scan_are_not_inverted)
  {
    const Scratch scratch;
    std::ofstream(scratch.path + "/scan")
      << "NRRD0004\ntype: uint8\ndimension: 3\nsizes: 3 2 2\nspace dimension: 3\nspace directions: "
         "(0.6,0.8,0) (0.8,-0.6,0) (0,0,1)\nencoding: ascii\n\n2 2 0 2 2 0 2 2 0 2 2 0\n";
    BOOST_REQUIRE(
      Call("plot --threshold 1 --image @scan --output @plot.vtu", scratch.path).status == 0);
    std::stringstream vtu(contents_of(scratch.path + "/plot.vtu"));
    const auto piece = as_xml(vtu).get_child("VTKFile.UnstructuredGrid.Piece");
    std::map<std::string, std::vector<double>> arrays;
    for (const char *const part : {"Points", "Cells"})
      for (const auto &entry : piece.get_child(part))
        {
          std::istringstream text(entry.second.data());
          arrays[entry.second.get<std::string>("<xmlattr>.Name")].assign(
            std::istream_iterator<double>(text), {});
        }
    // All hexahedra are parallelepipeds here.
    double volume = 0;
    for (std::size_t cell = 0; cell < arrays["types"].size(); ++cell)
      if (arrays["types"][cell] == 12)
        {
          const auto node = [&](const std::size_t i) {
            const double *const x =
              &arrays["points"]
                     [3 * static_cast<std::size_t>(
                            arrays["connectivity"]
                                  [static_cast<std::size_t>(arrays["offsets"][cell]) - 8 + i])];
            return Vector{x[0], x[1], x[2]};
          };
          volume += determinant(Matrix{difference(node(1), node(0)), difference(node(3), node(0)),
                                       difference(node(4), node(0))});
        }
    BOOST_TEST(near(volume, 1.5, 1e-12));
  }

  BOOST_AUTO_TEST_CASE(bezier_curves_follow_the_boundary)
  {
    for (const Method method : {Method::high_order, Method::quadratic})
      {
        Run run("x^2 + y^2 - 0.49", cube(2, -1, 1));
        run.options.method = method;
        run.go(16, 6);
        unsigned int n_curves = 0;
        for (std::size_t leaf = 0; leaf < run.generator.leaves().size(); ++leaf)
          for (const BezierNet &net : bezier_nets(run.generator, leaf))
            if (net.kind == BezierNet::Kind::surface)
              {
                ++n_curves;
                BOOST_TEST(
                  near(norm(net.at({0.4, 0, 0})), 0.7, method == Method::quadratic ? 3e-5 : 1e-7));
              }
        // One for each crossing of the 11 + 11 lines of the grid, which the circle crosses twice
        // each.
        BOOST_TEST(n_curves == 44);
      }
  }

  BOOST_AUTO_TEST_CASE(a_failed_write_spoils_nothing)
  {
    const Scratch scratch;
    const std::string path = scratch.path + "/rule.csv";
    write_file(path, [](std::ostream &out) { out << "old"; });
    BOOST_TEST(refuses(
      [&] {
        write_file(path, [](std::ostream &out) { (out << "new").setstate(std::ios::badbit); });
      },
      "Cannot write"));
    BOOST_TEST(contents_of(path) == "old");
    BOOST_TEST(std::distance(std::filesystem::directory_iterator(scratch.path), {}) == 1);
    BOOST_TEST(refuses([&] { write_file(scratch.path + "/none/a", [](std::ostream &) {}); },
                       "No such file"));
    BOOST_TEST(refuses([] { write_file("/dev/full", [](std::ostream &out) { out << "text"; }); },
                       "No space"));
  }

  BOOST_AUTO_TEST_CASE(an_interrupt_leaves_no_file)
  {
    const Scratch scratch;
    const pid_t child = fork();
    if (child == 0)
      {
        std::signal(SIGINT, SIG_DFL);
        write_file(scratch.path + "/a.csv", [](std::ostream &out) {
          out << "half" << std::flush;
          std::raise(SIGINT);
        });
        _exit(0);
      }
    int status = 0;
    waitpid(child, &status, 0);
    BOOST_TEST((WIFSIGNALED(status) && std::filesystem::is_empty(scratch.path)));
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
