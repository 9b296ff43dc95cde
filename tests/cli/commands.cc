#include "support/command.h"

namespace tests
{
  namespace
  {
    const std::string disc_flags = " --level-set x^2+y^2-0.49 --lower -1,-1 --upper 1,1 ";
  } // namespace

  BOOST_AUTO_TEST_SUITE(commands)

  BOOST_AUTO_TEST_CASE(integrate)
  {
    const Call call("integrate" + disc_flags +
                    "--integrand x^2 --tolerance 1e-12 --surface-tolerance 1e-10 --cells 3 --json");
    const Json result = call.json();
    BOOST_TEST((call.status == 0 && call.err.empty() && result["certified"] == true &&
                result["unresolved_volume"] == 0 && result["error_estimate"] <= 1e-12));
    BOOST_TEST(near(result["integral"], pi * 0.2401 / 4, 1e-12));
    BOOST_TEST(near(result["surface"], 1.4 * pi, 1e-10));
    for (const char *const key :
         {"volume", "points", "interior_cells", "boundary_cells", "seconds"})
      BOOST_TEST(result[key].is_number(), key);
    BOOST_TEST(
      near(Call("integrate" + disc_flags + "--inside positive --order 12 --json").json()["volume"],
           4 - 0.49 * pi, 1e-12));
    BOOST_TEST(Call("integrate" + disc_flags + "--tolerance 1e-9")
                 .out.find("volume                  1.53938040") == 0);
    BOOST_TEST(Call("integrate" + disc_flags + "--method quadratic --tolerance 1e-3 --json")
                 .json()["acceptance_ratio"] <= 1);
    BOOST_TEST(near(Call("integrate --spline " TEST_DATA
                         "/paper_spline.json --lower 0,0 --upper 1,1 --tolerance 1e-9 --json")
                      .json()["volume"],
                    reference_case("paper_spline")["volume"], 1e-9));
  }

  BOOST_AUTO_TEST_CASE(topology_and_bounds)
  {
    const Json torus = Call("topology --level-set (sqrt(x^2+y^2)-0.6)^2+z^2-0.04 --lower -1,-1,-1 "
                            "--upper 1,1,1 --order 5 --bounds --max-boxes 30000 --json")
                         .json();
    BOOST_TEST((torus["components"] == 1 && torus["holes"] == 0 && torus["handles"] == 1 &&
                torus["certified"] == true));
    BOOST_TEST(near(torus["component_list"][0]["volume"], 0.048 * pi * pi, 1e-6));
    BOOST_TEST(near(torus["component_list"][0]["upper"][2], 0.2, 1e-3));
    BOOST_TEST((torus["volume_lower_bound"] < 0.048 * pi * pi &&
                torus["volume_upper_bound"] > 0.048 * pi * pi));
  }

  BOOST_AUTO_TEST_CASE(files)
  {
    const Scratch scratch;
    for (const auto &[verb, name, start] : {std::tuple("plot", "/a.svg", "<?xml"),
                                            {"plot", "/a.vtu", "<?xml"},
                                            {"rule", "/a.csv", "region,"},
                                            {"rule", "/a.json", "{"}})
      {
        BOOST_TEST(Call(verb + disc_flags + "--output " + scratch.path + name).status == 0);
        BOOST_TEST(contents_of(scratch.path + name).find(start) == 0);
      }
  }

  BOOST_AUTO_TEST_CASE(bad_input_gives_2)
  {
    const std::vector<std::pair<std::string, std::string>> lines = {
      {"", "Name a command"},
      {"integrate --lower 0 --upper 1", "exactly one of"},
      {"integrate --level-set 2x --lower 0 --upper 1", "--level-set: Bad formula at position 2"},
      {"integrate --level-set x --lower 0,0 --upper 1", "--upper has 1 coordinates"},
      {"integrate --level-set x --lower 1 --upper 0", "box is empty"},
      {"integrate" + disc_flags + "--cells -1", "--cells"},
      {"integrate" + disc_flags + "--order 0", "limits are 1 and 64"},
      {"integrate" + disc_flags + "--tolerance nan", "tolerance"},
      {"integrate" + disc_flags + "--method cubic", "not one of"},
      {"integrate" + disc_flags + "--integrand log(x)", "integrand is undefined"},
      {"plot" + disc_flags + "--output a.png", ".svg, .vtu or .stl"},
      {"integrate" + disc_flags + "--colour", "--colour"}};
    for (const auto &[line, words] : lines)
      {
        const Call call(line);
        BOOST_TEST(
          (call.status == 2 && call.out.empty() && call.err.find(words) != std::string::npos),
          line << ": " << call.err);
      }
  }

  BOOST_AUTO_TEST_CASE(falling_short_gives_3_and_the_best_result)
  {
    const Call call("integrate" + disc_flags + "--tolerance 1e-30 --json");
    BOOST_TEST((call.status == 3 && call.err.find("rounding") != std::string::npos));
    BOOST_TEST(near(call.json()["volume"], 0.49 * pi, 1e-14));
  }

  BOOST_AUTO_TEST_CASE(help_and_version)
  {
    BOOST_TEST(Call("--help").out.find("Examples:") != std::string::npos);
    BOOST_TEST(Call("integrate --help").out.find("--surface-tolerance") != std::string::npos);
    BOOST_TEST(Call("--version").out.find("isoquad 0.") == 0);
  }

  BOOST_AUTO_TEST_CASE(scans_and_packs)
  {
    // The box of a rotated scan is its own. Nearly all of it is above 0.001.
    const std::string scan = " --image " TEST_DATA "/../fuzz/corpus/image/placed.nrrd --json ";
    const Json whole = Call("integrate" + scan + "--threshold 0.001 --integrand x").json();
    BOOST_TEST(
      (near(whole["volume"], 72, 1e-6) && near(whole["integral"], 72 * (1 + 0.6 - 2.4), 1e-6)));
    BOOST_TEST(near(Call("integrate" + scan + "--threshold 0.001 --level-set z-2").json()["volume"],
                    48, 1e-6));
    const Json counts = Call("topology" + scan + "--threshold 70.5 --smooth").json();
    BOOST_TEST((counts["components"] == 1 && counts["unsmoothed_components"] == 1 &&
                counts["certified"] == true));
    BOOST_TEST(near(counts["component_list"][0]["lower"][2], -2, 1e-9));
    BOOST_TEST(Call("integrate" + scan + "--threshold 1000").err.find("nothing above it") !=
               std::string::npos);
    BOOST_TEST(Call("integrate" + scan).err.find("--threshold") != std::string::npos);

    const std::string discs = " --balls " TEST_DATA "/../fuzz/corpus/balls/header.csv --json ";
    BOOST_TEST(near(Call("integrate" + discs + "--order 10").json()["volume"], 0.3125 * pi, 1e-9));
    const Json joined = Call("topology" + discs + "--lower 0,-1 --upper 1.5,1 --periodic x").json();
    BOOST_TEST((joined["components"] == 1 && joined["component_list"][0]["tags"].size() == 2 &&
                joined["component_list"][0]["spans"].get<std::string>().empty()));
  }

  BOOST_AUTO_TEST_CASE(bounds_meet_the_tolerance)
  {
    const Json found =
      Call("integrate" + disc_flags + "--integrand x^2 --tolerance 1e-9 --bounds --json").json();
    for (const auto &[name, exact] : {std::pair<std::string, double>("volume", 0.49 * pi),
                                      {"integral", 0.060025 * pi},
                                      {"surface", 1.4 * pi}})
      {
        const Interval value = {found[name + "_lower_bound"], found[name + "_upper_bound"]};
        BOOST_TEST((value.contains(exact) && value.width() <= 2e-9), name);
      }
    const Json pole =
      Call("integrate" + disc_flags + "--integrand 1/(x^2+y^2) --bounds --json").json();
    BOOST_TEST(pole["integral_upper_bound"].is_null());
  }

  BOOST_AUTO_TEST_CASE(a_surface_as_stl)
  {
    const Scratch scratch;
    const std::string path = scratch.path + "/cap.stl";
    BOOST_REQUIRE(
      Call("plot --level-set max(x^2+y^2+z^2-0.64,z) --lower -1,-1,-1 --upper 1,1,0.7 --output " +
           path)
        .status == 0);
    const std::string bytes = contents_of(path);
    std::uint32_t n = 0;
    std::memcpy(&n, &bytes.at(80), sizeof(n));
    BOOST_REQUIRE(bytes.size() == 84 + std::size_t{50} * n);
    double volume = 0;
    for (std::size_t start = 96; start < bytes.size(); start += 50)
      {
        std::array<float, 9> x{};
        std::memcpy(x.data(), &bytes[start], sizeof(x));
        volume +=
          determinant(Matrix{{{x[0], x[1], x[2]}, {x[3], x[4], x[5]}, {x[6], x[7], x[8]}}}) / 6;
      }
    BOOST_TEST(near(volume, 2 * pi * 0.512 / 3, 1e-3));
    BOOST_TEST(Call("plot" + disc_flags + "--output " + path).status == 2);
  }

  BOOST_AUTO_TEST_CASE(progress_is_shown_and_wiped)
  {
    const Call call("integrate" + disc_flags + "--cells 600 --json", "",
                    std::chrono::milliseconds(0));
    BOOST_TEST(call.err.find("\risoquad: integrating, ") != std::string::npos);
    BOOST_TEST(call.err.substr(call.err.size() - 4) == "\r\033[K");
    BOOST_TEST(call.json()["certified"] == true);
  }

  BOOST_AUTO_TEST_CASE(threads_change_no_bit)
  {
    const auto with = [](const std::string &threads) {
      Json result =
        Call("integrate" + disc_flags +
             "--cells 90 --integrand exp(x) --tolerance 1e-12 --json --threads " + threads)
          .json();
      result.erase("seconds");
      return result;
    };
    BOOST_TEST((with("1") == with("2") && with("1") == with("7")));
    // The integral of exp(x) over a disc is 2 pi r I1(r).
    BOOST_TEST(near(with("3")["integral"], 1.4 * pi * std::cyl_bessel_i(1., 0.7), 1e-12));
    BOOST_TEST(Call("integrate" + disc_flags + "--threads 0").status == 2);
  }

  BOOST_AUTO_TEST_CASE(an_input_is_never_replaced)
  {
    const Scratch scratch;
    const std::string path = scratch.path + "/s.json";
    std::filesystem::copy_file(TEST_DATA "/paper_spline.json", path);
    std::filesystem::create_symlink(path, scratch.path + "/link.json");
    for (const char *const name : {"/s.json", "/./s.json", "/link.json"})
      BOOST_TEST(
        Call("rule --lower 0,0 --upper 1,1 --spline " + path + " --output " + scratch.path + name)
          .status == 2);
    BOOST_TEST(contents_of(path) == contents_of(TEST_DATA "/paper_spline.json"));
  }

  BOOST_AUTO_TEST_CASE(a_formula_from_a_file)
  {
    const Scratch scratch;
    const std::string path = scratch.path + "/disc.txt",
                      text = "# A disc\r\nx^2 + y^2 # about the origin\r\n - 0.49\r\n",
                      line =
                        "integrate --lower -1,-1 --upper 1,1 --order 12 --json --level-set-file " +
                        path;
    std::string wide = "\xFF\xFE";
    for (const char c : text)
      wide += {c, '\0'};
    for (const std::string &bytes : {text, "\ufeff" + text, wide})
      {
        std::ofstream(path, std::ios::binary) << bytes;
        BOOST_TEST(near(Call(line).json()["volume"], 0.49 * pi, 1e-12));
      }
    BOOST_TEST((Call(line + " --output " + path).status == 2 && contents_of(path) == wide));
    BOOST_TEST(Call(line + " --level-set x").status == 2);
    BOOST_TEST(Call(line + ".missing").err.find("No such file") != std::string::npos);
    std::ofstream(path) << "x +";
    BOOST_TEST(Call(line).err.find(path + ": Bad formula") != std::string::npos);
  }

  BOOST_AUTO_TEST_CASE(a_solid_with_a_formula_tags_and_compression)
  {
    const std::string tetrahedron = " --solid " TEST_DATA "/../fuzz/corpus/solid/tetrahedron.obj ";
    BOOST_TEST(near(Call("integrate --json --level-set 0.5-z" + tetrahedron).json()["volume"],
                    1. / 48, 1e-15));
    BOOST_TEST(
      Call("topology --json --tag a=7" + tetrahedron).json()["component_list"][0]["tags"] ==
      Json({7}));
    BOOST_TEST(Call("topology --tag b=7" + tetrahedron).err.find("no group called 'b'") !=
               std::string::npos);
    const Json small =
      Call("integrate --json --compress 2 --compress-surface 0 --integrand x*y*z^2" + tetrahedron)
        .json();
    BOOST_TEST((small["points"] <= 27 && small["surface_points"] <= 4));
    BOOST_TEST((near(small["integral"], 2. / 5040, 1e-16) &&
                near(small["surface"], 1.5 + std::sqrt(0.75), 1e-14)));
    // What compression loses counts against a tolerance.
    BOOST_TEST(
      Call("integrate --compress 0 --integrand x^2 --tolerance 1e-9" + tetrahedron).status == 3);
  }

  BOOST_AUTO_TEST_CASE(constants_and_derivatives)
  {
    const std::string flags = "integrate --level-set x^2+y^2-r^2 --lower -1,-1 --upper 1,1 "
                              "--constant r=0.7 --constant c=3 ";
    const Json result =
                 Call(
                   flags +
                   "--integrand c*r*x^2 --derivative r --derivative c --cells 8 --order 2 --json")
                   .json(),
               &by = result["derivatives"];
    BOOST_TEST(
      (near(by["r"]["volume"], 1.4 * pi, 1e-10) && near(by["r"]["surface"], 2 * pi, 1e-10)));
    BOOST_TEST(near(by["r"]["integral"], 3.75 * pi * std::pow(0.7, 4), 1e-10));
    BOOST_TEST((by["c"]["volume"] == 0 &&
                near(by["c"]["integral"], 0.25 * pi * std::pow(0.7, 5), 1e-10) &&
                result["derivatives_certified"] == true));
    BOOST_TEST(Call(flags + "--derivative r").out.find("d surface / d r         6.2831853") !=
               std::string::npos);
    for (const auto &[more, words] : {std::pair("--derivative q", "no constant 'q'"),
                                      {"--constant r=1", "twice"},
                                      {"--constant q", "NAME=VALUE"},
                                      {"--constant q=nan", "not a number"},
                                      {"--constant q=inf", "finite"},
                                      {"--derivative c --integrand x<c", "may jump"}})
      {
        const Call call(flags + more);
        BOOST_TEST((call.status == 2 && call.err.find(words) != std::string::npos), call.err);
      }
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
