#include "io/solid/solid_file.h"
#include "sources/solid/solid_source.h"
#include "support/core.h"
#include "support/scratch.h"

#include <boost/algorithm/string.hpp>

namespace tests
{
  namespace
  {
    std::string
    seed_file(const std::string &name)
    {
      return contents_of(TEST_DATA "/../fuzz/corpus/solid/" + name);
    }

    double
    volume_in(const std::string &bytes, const std::string &name)
    {
      const auto solid = build_solid(parse_surface(bytes, name), {}).solid;
      return Run(make_shape(solid), cube(solid->boundary.dim, -1, 5)).go(1, 1).volume;
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(solid_files)

  BOOST_AUTO_TEST_CASE(each_format_however_it_was_saved)
  {
    for (const auto &[name, volume] : {std::pair<std::string, double>("text.stl", 1. / 6),
                                       {"binary.stl", 1. / 6},
                                       {"tetrahedron.obj", 1. / 6},
                                       {"text.ply", 1. / 6},
                                       {"binary.ply", 1. / 6},
                                       {"pyramid.off", 1. / 3},
                                       {"hole.wkt", 15.5},
                                       {"hole.csv", 7.75}})
      {
        const std::string bytes = seed_file(name);
        std::vector<std::string> versions = {bytes};
        if (name.find("binary") != 0)
          versions.insert(versions.end(),
                          {"\ufeff" + bytes, boost::replace_all_copy(bytes, "\n", " \r\n"),
                           boost::replace_all_copy(bytes, "\n", "\r"),
                           boost::replace_all_copy(bytes, " ", "\t "),
                           boost::to_upper_copy(bytes)});
        for (const std::string &version : versions)
          for (const std::string &given_name : {name, std::string()})
            BOOST_TEST(near(volume_in(version, given_name), volume, 1e-13), name);
      }
  }

  BOOST_AUTO_TEST_CASE(text_keeps_double_precision)
  {
    BOOST_TEST(near(volume_in("0,0\n1.000000000001,0\n0,2\n", "a.csv"), 1.000000000001, 1e-14));
  }

  BOOST_AUTO_TEST_CASE(a_fault_is_named_with_its_place)
  {
    const auto changed = [](const std::string &name, const std::string &from,
                            const std::string &to) {
      return boost::replace_first_copy(seed_file(name), from, to);
    };
    const std::vector<std::array<std::string, 3>> cases = {
      {"", "a.stl", "empty"},
      {seed_file("binary.stl").substr(0, 200), "a.stl", "byte"},
      {seed_file("text.stl").substr(0, 150), "a.stl", "ine 12"},
      {changed("text.stl", "vertex 1", "vertex nan"), "a.stl", "ine 6"},
      {changed("tetrahedron.obj", "f 1 2 4", "f 1 2 5"), "a.obj", "ine 7: a face names vertex 5"},
      {changed("pyramid.off", "5 5", "5000000000 5"), "a.off", "ine 2"},
      {changed("pyramid.off", "3 0 1 4", "3 0 1 5"), "a.off", "ine 9"},
      {changed("binary.ply", "face 4", "face 4000000"), "a.ply", "4000000"},
      {changed("hole.wkt", "4 4", "4"), "a.wkt", "ine 1"},
      {changed("hole.csv", "4;0", "4;0;1"), "a.csv", "ine 3"}};
    for (const std::array<std::string, 3> &entry : cases)
      BOOST_TEST(refuses([&] { volume_in(entry[0], entry[1]); }, entry[2]));
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
