// Features that are small beside their cell, at the default settings.

#include "support/command.h"

namespace tests
{
  namespace
  {
    const std::string in_square = "integrate --json --lower -1,-1 --upper 1,1 ";
  } // namespace

  BOOST_AUTO_TEST_SUITE(narrow_parts)

  BOOST_AUTO_TEST_CASE(a_low_bump_has_its_volume)
  {
    Random random(1);
    for (unsigned int i = 0; i < n_seeds(30); ++i)
      {
        const double width = random.scale(1e-3, 0.1), height = width * random.scale(1e-3, 1);
        const std::string shape = "y-0.1-" + text(height) + "*exp(-((x-" +
                                  text(random.between(-0.4, 0.4)) + ")/" + text(width) + ")^2)";
        BOOST_TEST_INFO_SCOPE(shape);
        const double bump = height * width * std::sqrt(pi);
        BOOST_TEST(near(Call(in_square + "--level-set " += shape).json()["volume"], 2.2 + bump,
                        1e-3 * bump + 1e-6));
      }
  }

  BOOST_AUTO_TEST_CASE(derivatives_see_bumps_and_peaks)
  {
    const std::string line = in_square + "--constant a=0 --derivative a ",
                      peak = "exp(-((x-0.23)/0.002)^2)";
    const double area = 0.002 * std::sqrt(pi);
    BOOST_TEST(near(Call(line + "--level-set y-0.1-a*" + peak).json()["derivatives"]["a"]["volume"],
                    area, 1e-9));
    BOOST_TEST(near(
      Call(line + "--level-set y-0.1-a --integrand " + peak).json()["derivatives"]["a"]["integral"],
      area, 1e-9));
    BOOST_TEST(near(Call(line + "--level-set y-0.1-if(abs(x-0.13)<0.01,a,0)")
                      .json()["derivatives"]["a"]["volume"],
                    0.02, 1e-12));
    const Call starved(line + "--tolerance 1e-9 --max-boxes 3 --level-set y-0.1-a*" + peak);
    BOOST_TEST((starved.status == 3 && boost::contains(starved.err, "derivatives' error estimate")),
               starved.err);
  }

  BOOST_AUTO_TEST_CASE(a_surface_integrand_has_the_normal_and_its_peaks)
  {
    BOOST_TEST(near(Call(in_square + "--level-set x^2+y^2-0.49 --surface-integrand x*nx")
                      .json()["surface_integral"],
                    0.49 * pi, 1e-9));
    BOOST_TEST(
      near(Call(in_square + "--level-set y-0.1 --surface-integrand ny*exp(-((x-0.23)/0.002)^2)")
             .json()["surface_integral"],
           0.002 * std::sqrt(pi), 1e-9));
  }

  BOOST_AUTO_TEST_CASE(a_narrow_range_of_normals_is_found)
  {
    BOOST_TEST(
      near(Call(in_square + "--level-set x^2+y^2-0.25 --surface-integrand abs(nx-0.305)<0.005")
             .json()["surface_integral"],
           std::acos(0.3) - std::acos(0.31), 1e-9));
    const Json overhang = Call("integrate --json --lower -1,-1,-1 --upper 1,1,1 --level-set "
                               "x^2+y^2+z^2-0.25 --surface-integrand nz<-0.6")
                            .json();
    BOOST_TEST(near(overhang["surface_integral"], 0.2 * pi,
                    std::min<double>(1e-3, overhang["surface_integral_error_estimate"])));
  }

  BOOST_AUTO_TEST_CASE(axes_may_differ_in_scale)
  {
    for (const double scale : {1e4, 1e7, 1e9})
      {
        const std::string s = to_text(scale),
                          corner = to_text(2 / scale) + "," + to_text(2 * scale) + ",2";
        const Json found = Call("integrate --json --level-set abs(x*" + (s + ")+abs(y/") +
                                (s + ")+abs(z)-1 --upper ") + (corner + " --lower -") +
                                boost::replace_all_copy(corner, ",", ",-"))
                             .json();
        BOOST_TEST((near(found["volume"], 4. / 3, 1e-13) &&
                    near(found["surface"], 4 * std::hypot(scale, 1 / scale, 1.), 1e-12 * scale)),
                   scale);
      }
  }

  BOOST_AUTO_TEST_CASE(a_wire_that_the_budget_leaves_unresolved_falls_short)
  {
    const Call call("integrate --json --lower -1,-1,-1 --upper 1,1,1 --max-boxes 100000 "
                    "--level-set (x-0.8*z)^2+(y-0.7*z)^2-1e-8");
    BOOST_TEST((call.status == 3 && call.json()["certified"] == false), call.err);
  }

  BOOST_AUTO_TEST_CASE(a_hopeless_shape_is_given_up_early)
  {
    Run run("sin(1e9*x)*sin(1e9*y) - 0.3", cube(2, -1, 1));
    run.go(1, 2);
    BOOST_TEST(
      (run.generator.fell_short() && run.generator.leaves().size() < run.options.max_boxes / 20));
  }

  BOOST_AUTO_TEST_CASE(a_chain_of_balls_in_any_direction)
  {
    for (const Vector &direction : {Vector{1, 0, 0}, {0.6, 0.8, 0}, {2. / 3, -1. / 3, 2. / 3}})
      for (const double step : {0.02, 0.5, 2.5})
        {
          std::string table;
          for (unsigned int i = 0; i < 30; ++i)
            table += to_text(i * step * direction[0]) + "," + to_text(i * step * direction[1]) +
                     "," + to_text(i * step * direction[2]) + ",1\n";
          BOOST_TEST_INFO_SCOPE(to_text(direction, 3) << " by " << step);
          const Json found = call_on(table, "integrate --balls @file").json();
          const double d = std::min(step, 2.), volume = 4 * pi / 3 + 29 * pi * d * (1 - d * d / 12);
          BOOST_TEST(near(found["volume"], volume, 2e-5 * volume));
          BOOST_TEST(found["certified"] == true, found["message"]);
        }
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
