// The runs listed under data/runs: files as other programs write them, and hard shapes. Each says
// in `method` how its values were obtained.

#include "support/command.h"

namespace tests
{
  namespace
  {
    void
    check_runs(const std::string &folder)
    {
      const Json cases = Json::parse(std::ifstream(folder + "/cases.json"));
      BOOST_TEST(cases.size() > 10);
      for (const Json &entry : cases)
        {
          BOOST_TEST_INFO_SCOPE(entry["name"]);
          std::string line;
          for (const std::string argument : entry["args"])
            line += (boost::starts_with(argument, entry["name"].get<std::string>()) ? " @" : " ") +
                    argument;
          const Call call(line + " --json", folder);
          if (entry.contains("refusal"))
            {
              BOOST_TEST(call.is_refused(entry["refusal"]));
              continue;
            }
          BOOST_TEST(call.status == 0, call.err);
          const Json result = call.json();
          for (const auto &field : entry["expect"].items())
            if (const Json found = result.at(
                  Json::json_pointer("/" + boost::replace_all_copy(field.key(), ".", "/")));
                found.is_boolean())
              BOOST_TEST(found == field.value(), field.key());
            else
              BOOST_TEST(near(found, field.value(),
                              entry["bound"].get<double>() *
                                (field.value() == 0 ? 1 : std::abs(field.value().get<double>()))),
                         field.key() << " is " << found);
        }
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(runs)

  BOOST_AUTO_TEST_CASE(files)
  {
    check_runs(TEST_DATA "/runs/files");
  }

  BOOST_AUTO_TEST_CASE(shapes)
  {
    check_runs(TEST_DATA "/runs/shapes");
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
