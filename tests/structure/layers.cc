#include "support/checks.h"
#include "support/scratch.h"

#include <map>
#include <regex>
#include <set>

namespace tests
{
  namespace
  {
    const std::filesystem::path source_folder = TEST_DATA "/../../source";

    /** Each folder of source/, with itself and all that CMakeLists.txt lets it use. */
    std::map<std::string, std::set<std::string>>
    usable_folders()
    {
      // The solver includes only its own headers and the public ones.
      std::map<std::string, std::set<std::string>> usable = {{"solve", {"solve"}}};
      const std::string text = contents_of(source_folder / "CMakeLists.txt");
      const std::regex call("isoquad_add_folder\\((\\S+?)( [^)]*)?\\)");
      for (std::sregex_iterator match(text.begin(), text.end(), call);
           match != std::sregex_iterator(); ++match)
        {
          std::set<std::string> own = {match->str(1)};
          std::istringstream list(match->str(2));
          // A folder that is not yet known would allow a cycle, so at() throws for it.
          for (std::string used; list >> used;)
            own.insert(usable.at(used).begin(), usable.at(used).end());
          usable[match->str(1)] = own;
        }
      return usable;
    }

    bool
    begins_with(const std::string &text, const std::string &start)
    {
      return text.rfind(start, 0) == 0;
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(layers)

  BOOST_AUTO_TEST_CASE(a_folder_includes_only_those_that_it_declares)
  {
    const auto usable = usable_folders();
    const std::set<std::string> plain_headers = {
      "isoquad/additional_data.h", "isoquad/exceptions.h", "isoquad/report.h",
      "isoquad/write_file.h", "isoquad/internal/symbol.h"};
    const std::regex include("# *include ([<\"])(.*)[>\"].*");
    std::size_t n_includes = 0;
    for (const auto &entry : std::filesystem::recursive_directory_iterator(source_folder))
      {
        const std::string folder = entry.path().lexically_relative(source_folder).parent_path();
        std::ifstream file(entry.path());
        std::smatch match;
        for (std::string line; !folder.empty() && std::getline(file, line);)
          if (begins_with(line, "#") && std::regex_match(line, match, include))
            {
              ++n_includes;
              const std::string name = match.str(2);
              const bool needs_deal_ii =
                begins_with(name, "deal.II/") ||
                (begins_with(name, "isoquad/") && plain_headers.count(name) == 0);
              BOOST_TEST((match.str(1) == "\""
                            ? usable.at(folder).count(name.substr(0, name.rfind('/'))) == 1
                            : !needs_deal_ii || begins_with(folder, "dealii") || folder == "solve"),
                         entry.path() << ": " << line);
            }
      }
    BOOST_TEST(n_includes > 100);
  }

  BOOST_AUTO_TEST_CASE(the_core_knows_no_source)
  {
    const auto is_core = [](const std::string &folder) {
      return folder.find('/') == std::string::npos && folder != "totals" && folder != "cli" &&
             folder != "solve";
    };
    std::size_t n_core_folders = 0;
    for (const auto &[folder, usable] : usable_folders())
      if (is_core(folder))
        {
          ++n_core_folders;
          for (const std::string &used : usable)
            BOOST_TEST(is_core(used), folder << " uses " << used);
        }
    BOOST_TEST(n_core_folders > 10);
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
