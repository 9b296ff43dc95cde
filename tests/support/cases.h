#ifndef isoquad_tests_support_cases_h
#define isoquad_tests_support_cases_h

#include "io/spline/spline_file.h"
#include "sources/spline/spline_source.h"
#include "support/core.h"

#include <nlohmann/json.hpp>

#include <fstream>

// The reference cases under data/. Each says in `method` how its values were obtained.
namespace tests
{
  using Json = nlohmann::json;

  inline std::vector<Json>
  reference_cases()
  {
    std::vector<Json> cases;
    for (const char *const file : {TEST_DATA "/public.json", TEST_DATA "/reports.json"})
      for (const Json &entry : Json::parse(std::ifstream(file)))
        cases.push_back(entry);
    return cases;
  }

  inline Json
  reference_case(const std::string &name)
  {
    for (const Json &entry : reference_cases())
      if (entry["name"] == name)
        return entry;
    throw std::invalid_argument(name);
  }

  inline Run
  run_of(const Json &entry)
  {
    Box box{};
    for (unsigned int i = 0; i < entry["dim"]; ++i)
      box[i] = {entry["lower"][i], entry["upper"][i]};
    if (entry.contains("spline"))
      return {make_shape(std::make_shared<const TensorSpline>(
                read_spline(TEST_DATA "/" + entry["spline"].get<std::string>()))),
              box};
    return {entry["level_set"].get<std::string>(), box};
  }
} // namespace tests

#endif
