// Shapes of OpenCASCADE, as a program hands them to the library.
#include <isoquad/solid.h>
#include <isoquad/space.h>

#include <deal.II/base/quadrature_lib.h>

#include <deal.II/fe/fe_q.h>

#include <deal.II/grid/grid_generator.h>

#include "support/checks.h"

#include <BRepPrimAPI_MakeBox.hxx>
#include <BRepPrimAPI_MakeCylinder.hxx>
#include <BRep_Tool.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>

namespace tests
{
  BOOST_AUTO_TEST_SUITE(kernel_shapes)

  BOOST_AUTO_TEST_CASE(a_rod_gets_a_space_with_its_tags)
  {
    const TopoDS_Shape rod = BRepPrimAPI_MakeCylinder(0.5, 0.9).Shape();
    isoquad::SolidOptions<3> options;
    options.group_tags = {{"body 1", 4}, {"face 1", 7}};
    isoquad::SolidSummary<3> summary;
    const isoquad::LevelSet<3> solid = isoquad::make_solid(rod, options, &summary);
    dealii::Triangulation<3> mesh;
    dealii::GridGenerator::subdivided_hyper_cube(mesh, 5, -1, 1);
    isoquad::RuleCache<3> cache(mesh, solid, dealii::QGauss<1>(2));
    cache.refresh();
    const isoquad::Space<3> space(mesh, dealii::FE_Q<3>(1), cache);
    BOOST_REQUIRE(space.get_components().size() == 1);
    BOOST_TEST(
      near(space.get_components()[0].volume, 0.225 * M_PI, std::min(5e-4, summary.volume_error)));
    BOOST_TEST(
      (space.get_components()[0].surface_tags == std::set<dealii::types::boundary_id>{4, 7}));
    BOOST_TEST(!space.get_report().certified);

    TopLoc_Location place;
    BOOST_TEST(
      BRep_Tool::Triangulation(TopoDS::Face(TopExp_Explorer(rod, TopAbs_FACE).Current()), place)
        .IsNull());
  }

  BOOST_AUTO_TEST_CASE(a_shape_without_a_body_is_refused)
  {
    BOOST_TEST(refuses([] { isoquad::make_solid(TopoDS_Shape()); }, "no solid"));
    BOOST_TEST(
      refuses([] { isoquad::make_solid(BRepPrimAPI_MakeBox(1, 1, 1).TopFace()); }, "no solid"));
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
