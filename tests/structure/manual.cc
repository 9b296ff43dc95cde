#include "support/checks.h"
#include "support/scratch.h"

#include <regex>

namespace tests
{
  BOOST_AUTO_TEST_SUITE(manual)

  BOOST_AUTO_TEST_CASE(it_quotes_messages_that_exist)
  {
    const std::string project = TEST_DATA "/../../";
    std::string code;
    for (const auto &entry : std::filesystem::recursive_directory_iterator(project + "source"))
      if (entry.is_regular_file())
        code += contents_of(entry.path());
    // A literal may go on in the next line.
    std::string joined;
    for (std::size_t i = 0; i < code.size(); ++i)
      if (const std::size_t next = code[i] == '"' ? code.find_first_not_of(" \n", i + 1) : i;
          next != i && next < code.size() && code[next] == '"')
        i = next;
      else
        joined += code[i];

    const std::string page = contents_of(project + "docs/not-certified.md");
    const std::regex row("\n\\| `([^`]*)`");
    unsigned int n_rows = 0;
    for (std::sregex_iterator match(page.begin(), page.end(), row); match != std::sregex_iterator();
         ++match, ++n_rows)
      BOOST_TEST((joined.find(match->str(1)) != std::string::npos), match->str(1));
    BOOST_TEST(n_rows > 20);
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
