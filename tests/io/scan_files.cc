#include "io/image/image_file.h"

#include <fstream>

#include "support/checks.h"
#include "support/core.h"
#include "support/scratch.h"

namespace tests
{
  namespace
  {
    /** Other programs wrote these, with the value i + 7 j + 30 k + i j at the index (i, j, k). */
    const std::string scan_folder = TEST_DATA "/../fuzz/corpus/image/";

    TreePointer
    scan_in(const std::string &path, const double level = 20.5, const ImageHints &hints = {})
    {
      return read_scan(path, open_image(path, 0, hints), {level, false, 1, false, {}}).model();
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(scan_files)

  BOOST_AUTO_TEST_CASE(every_format_gives_the_same_function)
  {
    const Vector index = {3.25, 1.5, 0.75},
                 turned = {1 + 0.3 * index[0] - 1.6 * index[1],
                           -2 + 0.4 * index[0] + 1.2 * index[1], 4 - 3 * index[2]};
    const double in_slice = 20.5 - (3.25 + 10.5 + 4.875), expected = in_slice - 22.5;
    for (const char *const name : {"placed.nii", "placed_scaled.nii.gz", "placed_2.nii",
                                   "placed.nrrd", "placed.nhdr", "placed.mha", "placed_meta.mhd"})
      BOOST_TEST(near(scan_in(scan_folder + name)->at(turned, 0).value, expected, 1e-4), name);
    BOOST_TEST(near(scan_in(scan_folder + "plain.tif")->at(index, 0).value, expected, 1e-13));
    BOOST_TEST(
      near(scan_in(scan_folder + "slice.png")->at({3.25, 1.5, 0}, 0).value, in_slice, 1e-13));
    BOOST_TEST(near(scan_in(scan_folder + "placed.raw", 20.5, {{5, 4, 3}, "float64be", 0, {2}})
                      ->at(moved({}, 2, index), 0)
                      .value,
                    expected, 1e-13));
  }

  BOOST_AUTO_TEST_CASE(pictures_give_their_stored_numbers_in_stored_order)
  {
    for (const char *const name :
         {"palette.png", "palette.tif", "min_is_white.tif", "turned.tif", "grey_in_colours.png"})
      BOOST_TEST(near(scan_in(scan_folder + name)->at({3, 1, 0}, 0).value, 20.5 - 13, 1e-13), name);
  }

  BOOST_AUTO_TEST_CASE(a_typed_header_may_have_blanks_at_its_line_ends)
  {
    const Scratch scratch;
    std::ofstream(scratch.path + "/data") << "ae";
    std::ofstream(scratch.path + "/head") << "NRRD0004 \r\ntype: uint8  \r\ndimension: 1\nsizes: 2 "
                                             "\nencoding: raw \ndata file: data \n";
    BOOST_TEST(near(scan_in(scratch.path + "/head", 98)->at({0.5, 0, 0}, 0).value, -1, 1e-13));
  }

  BOOST_AUTO_TEST_CASE(a_folder_is_a_stack)
  {
    const Scratch scratch;
    for (const char *const name : {"/9.png", "/10.png", "/11.png"})
      std::filesystem::copy(scan_folder + "slice.png", scratch.path + name);
    BOOST_TEST(near(scan_in(scratch.path)->at({4, 3, 1.5}, 0).value, 20.5 - 37, 1e-13));
  }

  BOOST_AUTO_TEST_CASE(bad_files_are_named)
  {
    const Scratch scratch;
    const auto refuses_text = [&](const std::string &bytes, const std::string &words) {
      std::ofstream(scratch.path + "/bad", std::ios::binary) << bytes;
      return refuses([&] { scan_in(scratch.path + "/bad"); }, words);
    };
    const std::string header = "NRRD0004\ntype: uint8\ndimension: 2\nencoding: raw\n";
    BOOST_TEST(refuses_text(header + "sizes: 1000000 1000000\n\nabcd", "need 1e+12 bytes"));
    BOOST_TEST(refuses_text(header + "sizes: 2 2\ndata file: gone.raw\n", "gone.raw"));
    BOOST_TEST(refuses_text(header + "\nabcd", "sizes"));
    BOOST_TEST(refuses_text(header + "sizes: 2 2\n\nabcd", "range from 97 to 100"));
    BOOST_TEST(refuses_text("P5 2 2", "none of NIfTI"));
    std::string packed = contents_of(scan_folder + "placed.nrrd");
    BOOST_TEST(
      refuses_text(packed.replace(packed.find("5 4 3"), 5, "5 4 2"), "more than the stated shape"));
    for (const char *const name : {"placed.nii", "placed_scaled.nii.gz", "placed.nrrd",
                                   "placed.mha", "plain.tif", "slice.png"})
      {
        const std::string whole = contents_of(scan_folder + name);
        BOOST_TEST(refuses_text(whole.substr(0, whole.size() - 25), "Cannot use the scan"), name);
      }
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
