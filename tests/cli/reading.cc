// What the command takes from tables and scans, and what it refuses to guess.

#include "support/command.h"

namespace tests
{
  namespace
  {
    const std::string on_balls = "integrate --order 10 --balls @file ",
                      other_files = TEST_DATA "/runs/files";

    std::string
    dump_with(const std::string &radius)
    {
      return "ITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n1\nITEM: BOX BOUNDS pp pp pp\n0 9\n0 9\n0 "
             "9\n"
             "ITEM: ATOMS id type x y z radius\n7 2 3 4 5 " +
             radius + "\n";
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(reading)

  BOOST_AUTO_TEST_CASE(plain_names_are_used)
  {
    for (const std::string table :
         {"x,y,r\n3,4,0.5\n", "id;Diameter (mm);Y (mm);X (mm)\n1;1,0;4;3\n",
          "x,y,r,g,b,radius\n3,4,255,0,0,0.5\n", "My discs\n\npos_x\tpos_y\tradius\n3\t4\t.5\n",
          "name,x,y,radius\n\"a;b, c\",3,4,0.5\n", "# x y r\n3 4 5e-1\n",
          "# x y r in mm\n3 4 0.5\n", "r,x,y\n# x,y,r: all in mm\n0.5,3,4\n",
          "0,1,2\n3.0,4.0,0.5\n", "\"V1\" \"V2\" \"V3\"\n\"7\" 3 4 0.5\n",
          "\"x\" \"y\" \"r\" \"kind\"\n\"7\" 3 4 0.5 \"a\"\n", "colour,x,y,r\n#00ff00,3,4,0.5\n",
          "x,y,r,contacts\n3.0,4.0,0.5,2 3 4\n", "x;y;r\n3;4\u00a0000,0;0,5\n"})
      {
        BOOST_TEST_INFO_SCOPE(table);
        const Call call = call_on(table, on_balls + "--integrand x");
        BOOST_TEST(near(call.json()["integral"], 0.75 * pi, 1e-9));
        BOOST_TEST(boost::contains(call.err, "x from column"));
      }
  }

  BOOST_AUTO_TEST_CASE(doubt_is_named)
  {
    for (const auto &[table, words] : {std::pair("x,y,r,g,b\n3,4,255,0,0\n", "--columns"),
                                       {"x,y,size\n3,4,1\n", "--columns"},
                                       {"# r x1 x2\n1 3 4\n", "--columns"},
                                       {"x,y,zs,r\n3,4,0,1\n", "--columns"},
                                       {"0,1,2,3\n3,4,5,1\n", "pandas"},
                                       {"id,x,y,r\n1,3,4,1\nTotal,3,4,1\n", "sum up"},
                                       {"name,x,y,r\na,3,4,1\n#2,7,4,1\n", "as a comment does"},
                                       {"x [mm],y [mm],r [um]\n3,4,500\n", "different units"},
                                       {"x;y;r\n1,250;4;1\n", "decimals or thousands"},
                                       {"x,y,r\n3,4,1\n3,1\n", "ine 3"}})
      BOOST_TEST(call_on(table, on_balls).is_refused(words));
    BOOST_TEST(
      near(call_on("a,b,size\n3,4,1\n", on_balls + "--columns x,y,diameter").json()["volume"],
           0.25 * pi, 1e-9));
  }

  BOOST_AUTO_TEST_CASE(a_dump_with_several_steps_needs_a_choice)
  {
    const std::string dump = dump_with("1") + dump_with("2");
    BOOST_TEST(call_on(dump, on_balls).is_refused("--layer"));
    BOOST_TEST(near(call_on(dump, on_balls + "--layer 1").json()["volume"], 32 * pi / 3, 1e-7));
    BOOST_TEST(call_on(boost::replace_first_copy(dump_with("1"), "ATOMS\n1", "ATOMS\n2"), on_balls)
                 .is_refused("cut off"));
  }

  BOOST_AUTO_TEST_CASE(channels_that_differ_need_a_choice)
  {
    const std::string scan = "NRRD0004\ntype: uint8\ndimension: 3\nsizes: 2 2 2\nkinds: vector "
                             "domain domain\nencoding: ascii\n\n0 0 4 2 0 0 4 2\n",
                      line = "integrate --threshold 1 --image @file ";
    BOOST_TEST(call_on(scan, line).is_refused("--layer"));
    BOOST_TEST(call_on(scan, line + "--layer 2").is_refused("2 layer(s)"));
    BOOST_TEST(near(call_on(scan, line + "--layer 0").json()["volume"], 0.75, 1e-14));
    BOOST_TEST(near(call_on(scan, line + "--layer 1").json()["volume"], 0.5, 1e-14));
    // As slices, they give the values (4 - 2 z) x.
    BOOST_TEST(near(call_on(scan, line + "--order 12 --spacing 1,1,3").json()["volume"],
                    3 - 1.5 * std::log(2.), 1e-10));
  }

  BOOST_AUTO_TEST_CASE(the_data_of_stacked_layers_are_not_overwritten)
  {
    const Scratch scratch;
    std::ofstream(scratch.path + "/data") << "aaecaaec";
    std::ofstream(scratch.path + "/head")
      << "NRRD0004\ntype: uint8\ndimension: 3\nsizes: 2 2 2\nkinds: vector domain "
         "domain\nencoding: raw\ndata file: data\n";
    BOOST_TEST(
      Call("integrate --threshold 98 --spacing 1,1,1 --image @head --output @data", scratch.path)
        .is_refused("--output names the file"));
    BOOST_TEST(contents_of(scratch.path + "/data") == "aaecaaec");
  }

  BOOST_AUTO_TEST_CASE(a_scan_in_text_is_checked)
  {
    const std::string header = "NRRD0004\ntype: uint8\ndimension: 1\nsizes: 2\nencoding: ascii\n",
                      line = "integrate --threshold 100 --image @file";
    BOOST_TEST(near(call_on(header + "\n0,400\n", line).json()["volume"], 0.75, 1e-14));
    BOOST_TEST(call_on(header + "\n0 200 0\n", line).is_refused("3 values"));
    BOOST_TEST(call_on(header + "kinds: " + std::string(2000, 'a') + "\n\n0 200\n", line)
                 .is_refused("limit"));
  }

  BOOST_AUTO_TEST_CASE(a_mask_off_its_axes_has_the_volume_that_it_has_on_them)
  {
    // A frame of zeros keeps the domain within a box that is turned against the scan.
    Random random(1);
    std::string samples;
    for (unsigned int index = 0; index < 1000; ++index)
      {
        const auto [least, most] = std::minmax({index % 10, index / 10 % 10, index / 100});
        samples += least > 2 && most < 7 && random.below(2) == 0 ? "1 " : "0 ";
      }
    const auto on_axes = [&](const std::string &directions, const std::string &box) {
      return call_on("NRRD0004\ntype: uint8\ndimension: 3\nsizes: 10 10 10\nspace dimension: "
                     "3\nspace directions: " +
                       directions + " (0,0,1)\nencoding: ascii\n\n" + samples,
                     "integrate --label 1 --order 3 --image @file " + box);
    };
    const double volume = on_axes("(1,0,0) (0,1,0)", "").json()["volume"];
    const Call turned =
      on_axes("(0.96,0.28,0) (-0.28,0.96,0)", "--lower -0.1,2.4,1.9 --upper 6.2,8.7,7.1 --cells 3");
    BOOST_TEST((turned.status == 0 && volume > 10), turned.err);
    BOOST_TEST(near(turned.json()["volume"], volume, 1e-3 * volume));
  }

  BOOST_AUTO_TEST_CASE(it_says_what_it_read_of_a_scan)
  {
    const Call call("integrate --json --threshold 15 --image @ome_spacing_a.ome.tif", other_files);
    BOOST_TEST(boost::contains(call.err, "5 x 4 x 3 samples"), call.err);
    BOOST_TEST(boost::contains(call.json()["input"].get<std::string>(),
                               "0.5 x 0.5 x 2 µm, with values from 0 to 40"),
               call.err);
  }

  BOOST_AUTO_TEST_CASE(a_flawed_dicom_series_is_refused)
  {
    const Scratch scratch;
    std::filesystem::copy(other_files + "/dicom_series_a", scratch.path);
    const std::string line = "integrate --threshold 226 --image @",
                      one = std::filesystem::directory_iterator(scratch.path)->path(),
                      bytes = contents_of(one);
    std::ofstream(scratch.path + "/again", std::ios::binary) << bytes;
    BOOST_TEST(Call(line, scratch.path).is_refused("there twice"));
    std::filesystem::remove(scratch.path + "/again");
    for (std::size_t size = 0; size < bytes.size(); size += 7)
      {
        std::filesystem::remove(one);
        std::ofstream(one, std::ios::binary) << bytes.substr(0, size);
        BOOST_TEST(Call(line, scratch.path).is_refused("cut off"), "at byte " << size);
      }
  }

  BOOST_AUTO_TEST_CASE(balls_repeat_and_have_a_complement)
  {
    const std::string corner = "x,y,r,tag\n0.05,0.9,0.3,4\n",
                      line = on_balls + "--lower 0,0 --upper 1,1 --periodic xy ";
    const Json pores = call_on(corner, line + "--complement").json();
    BOOST_TEST((near(pores["volume"], 1 - 0.09 * pi, 1e-9) &&
                near(pores["tags"]["4"]["surface"], 0.6 * pi, 1e-8)));
    BOOST_TEST(call_on(corner, on_balls + "--periodic x").is_refused("--lower"));
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
