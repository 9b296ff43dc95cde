#include "support/checks.h"

#include <filesystem>
#include <fstream>
#include <set>

namespace tests
{
  BOOST_AUTO_TEST_SUITE(layers)

  BOOST_AUTO_TEST_CASE(a_folder_uses_only_those_before_it)
  {
    const std::vector<std::string> order = {
      "arithmetic", "polynomial", "formula", "shape",    "partition", "sweep",  "arcs", "adapt",
      "bounds",     "edges",      "driver",  "topology", "input",     "output", "cli",  "dealii"};
    const std::set<std::string> plain_headers = {"isoquad/additional_data.h",
                                                 "isoquad/exceptions.h", "isoquad/report.h",
                                                 "isoquad/internal/symbol.h"};
    const auto rank_of = [&](const std::string &folder) {
      return std::find(order.begin(), order.end(), folder);
    };
    std::size_t n_includes = 0;
    const std::filesystem::path source = TEST_DATA "/../../source";
    for (const auto &entry : std::filesystem::recursive_directory_iterator(source))
      {
        const std::string folder = *entry.path().lexically_relative(source).begin();
        std::ifstream file(entry.path());
        for (std::string line; std::getline(file, line);)
          if (line.rfind("#include ", 0) == 0)
            {
              ++n_includes;
              const std::string name = line.substr(10, line.size() - 11),
                                used = name.substr(0, name.find('/'));
              const bool needs_deal_ii = used == "deal.II" || used == "dealii" ||
                                         (used == "isoquad" && plain_headers.count(name) == 0);
              BOOST_TEST((rank_of(folder) != order.end() &&
                          (line[9] == '<' || rank_of(used) <= rank_of(folder)) &&
                          (folder == "dealii" || !needs_deal_ii)),
                         entry.path() << ": " << line);
            }
      }
    BOOST_TEST(n_includes > 100);
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
