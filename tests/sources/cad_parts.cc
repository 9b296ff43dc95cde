// STEP files, which the tests write with OpenCASCADE.
#include "support/command.h"

#ifdef ISOQUAD_WITH_OPENCASCADE
#  include <BRepPrimAPI_MakeBox.hxx>
#  include <BRepPrimAPI_MakeCylinder.hxx>
#  include <BRepPrimAPI_MakeSphere.hxx>
#  include <BRep_Builder.hxx>
#  include <STEPControl_Writer.hxx>
#  include <TopoDS_Compound.hxx>

#  include <regex>

/** OpenCASCADE never frees a few kilobytes that it sets up once. */
extern "C" const char *
__lsan_default_suppressions()
{
  return "leak:libTK";
}
#endif

namespace tests
{
  BOOST_AUTO_TEST_SUITE(cad_parts)

#ifndef ISOQUAD_WITH_OPENCASCADE
  BOOST_AUTO_TEST_CASE(a_build_without_opencascade_says_so)
  {
    BOOST_TEST(call_on("ISO-10303-21;\nEND-ISO-10303-21;\n", "integrate --solid @file")
                 .is_refused("OpenCASCADE"));
  }
#else
  namespace
  {
    std::string
    step_of(const std::vector<TopoDS_Shape> &shapes)
    {
      TopoDS_Compound all;
      const BRep_Builder builder;
      builder.MakeCompound(all);
      for (const TopoDS_Shape &shape : shapes)
        builder.Add(all, shape);
      const Scratch scratch;
      STEPControl_Writer writer;
      writer.Transfer(all, STEPControl_AsIs);
      writer.Write((scratch.path + "/a.step").c_str());
      return contents_of(scratch.path + "/a.step");
    }

    std::string
    brick()
    {
      return step_of({BRepPrimAPI_MakeBox(1, 2, 3).Shape()});
    }

    /** The number of the first entity of a kind, as "#12". */
    std::string
    first_of(const std::string &text, const std::string &kind)
    {
      const std::size_t end = text.find(" = " + kind + "("), start = text.rfind('#', end);
      return text.substr(start, end - start);
    }
  } // namespace

  BOOST_AUTO_TEST_CASE(flat_faces_are_exact_in_any_unit)
  {
    const Json plain = call_on(brick(), "integrate --solid @file").json();
    BOOST_TEST((near(plain["volume"], 6, 1e-13) && plain["certified"] == true &&
                plain.value("repairs", "").empty()));
    const std::string in_metres =
      "\xEF\xBB\xBF" +
      boost::replace_all_copy(boost::replace_all_copy(brick(), ".MILLI.", "$"), "\n", "\r\n");
    BOOST_TEST(near(call_on(in_metres, "integrate --solid @file").json()["volume"], 6e9, 1e-3));
  }

  BOOST_AUTO_TEST_CASE(the_estimate_counts_the_facets_of_curved_faces)
  {
    const TopoDS_Shape rod = BRepPrimAPI_MakeCylinder(1, 5).Shape();
    gp_Trsf turn;
    turn.SetRotation({{4, 0, 0}, {0, 1, 1}}, 2);
    const std::string text =
      step_of({rod, rod.Moved(turn), BRepPrimAPI_MakeSphere({-9, 0, 0}, 0.5).Shape()});
    const Json found = call_on(text, "integrate --solid @file --cells 8").json();
    const double volume = 10 * M_PI + M_PI / 6, surface = 25 * M_PI;
    BOOST_TEST((near(found["volume"], volume, found["error_estimate"]) &&
                found["error_estimate"] < 2e-3 * volume));
    BOOST_TEST((near(found["surface"], surface, found["surface_error_estimate"]) &&
                found["surface_error_estimate"] < 1e-3 * surface));
    BOOST_TEST((found["certified"] == false &&
                boost::contains(found["message"].get<std::string>(), "Facets stand in")));

    const std::string one = step_of({rod});
    BOOST_TEST(call_on(one, "integrate --solid @file --tolerance 1e-6").status == 3);
    BOOST_TEST(call_on(one, "integrate --solid @file --tolerance 0.1").status == 0);
    BOOST_TEST(call_on(one, "integrate --solid @file --bounds").json()["bounds_certified"] ==
               false);
  }

  BOOST_AUTO_TEST_CASE(names_and_colours_give_tags)
  {
    std::string text = brick();
    boost::replace_first(text, "ADVANCED_FACE(''", "ADVANCED_FACE('inlet'");
    boost::replace_first(text, "MANIFOLD_SOLID_BREP(''", "MANIFOLD_SOLID_BREP('block'");
    boost::replace_last(
      text, "ENDSEC;",
      "#9001 = MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',(#9002),$);\n"
      "#9002 = STYLED_ITEM('',(#9003)," +
        first_of(text, "ADVANCED_FACE") +
        ");\n"
        "#9003 = PRESENTATION_STYLE_ASSIGNMENT((#9004));\n#9004 = "
        "SURFACE_STYLE_USAGE(.BOTH.,#9005);\n"
        "#9005 = SURFACE_SIDE_STYLE('',(#9006));\n#9006 = SURFACE_STYLE_FILL_AREA(#9007);\n"
        "#9007 = FILL_AREA_STYLE('',(#9008));\n#9008 = FILL_AREA_STYLE_COLOUR('',#9009);\n"
        "#9009 = COLOUR_RGB('',1.,0.2,0.);\nENDSEC;");
    const Json tags =
      call_on(text, "integrate --solid @file --tag block=1 --tag inlet=2").json()["tags"];
    BOOST_TEST((near(tags["1"]["surface"], 16, 1e-12) && near(tags["2"]["surface"], 6, 1e-12)));

    const Json faces = call_on(text, "faces --solid @file").json()["faces"];
    BOOST_REQUIRE(faces.size() == 6);
    const std::vector<std::string> names = faces[0]["names"];
    BOOST_TEST(boost::ends_with(boost::join(names, ","), "block,body 1,colour ff3300,inlet,face 1"),
               boost::join(names, ","));
    BOOST_TEST((faces[0]["kind"] == "plane" && near(faces[0]["area"], 6, 1e-12) &&
                near(faces[0]["center"][2], 1.5, 1e-12)));
  }

  BOOST_AUTO_TEST_CASE(broken_files_are_refused_by_their_cause)
  {
    const std::string text = brick();
    const auto call = [](const std::string &bytes) {
      return call_on(bytes, "integrate --solid @file");
    };
    BOOST_TEST(call(text.substr(0, text.size() / 2)).is_refused("cut off"));
    BOOST_TEST(
      call(boost::replace_first_copy(text, "(" + first_of(text, "ADVANCED_FACE") + ",", "("))
        .is_refused("open shell"));
    BOOST_TEST(call(step_of({BRepPrimAPI_MakeBox(1, 2, 3).TopFace()})).is_refused("no solid"));
    BOOST_TEST(
      call(std::regex_replace(text, std::regex(first_of(text, "VERTEX_POINT") + " = .*\n"), ""))
        .is_refused("well-formed"));
    BOOST_TEST(
      call_on("OFF 4 4 0\n0 0 0\n1 0 0\n0 1 0\n0 0 1\n3 0 2 1\n3 0 1 3\n3 1 2 3\n3 0 3 2\n",
              "faces --solid @file")
        .is_refused("Only a STEP file"));
  }
#endif

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
