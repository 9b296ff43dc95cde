#ifndef isoquad_tests_support_solver_h
#define isoquad_tests_support_solver_h

#include "support/checks.h"
#include "support/scratch.h"

#include <boost/algorithm/string/replace.hpp>
#include <nlohmann/json.hpp>
#include <sys/wait.h>

#include <map>

namespace tests
{
  /** A run of isoquad-solve in a directory of its own. */
  class Solved
  {
  public:
    using Files = std::map<std::string, std::string>;

    /** Each line of the entries gets its `set`. There is no output unless they ask for it. */
    explicit Solved(const std::string &entries, Files files = {}, const unsigned int n_ranks = 1)
    {
      files.emplace("own.prm", boost::replace_all_copy("\nOutput =\n" + entries, "\n", "\nset "));
      for (const auto &[name, bytes] : files)
        std::ofstream(scratch.path + "/" + name, std::ios::binary) << bytes;
      const std::string start = n_ranks > 1 ? "mpirun -np " + std::to_string(n_ranks) : "";
      status = WEXITSTATUS(std::system(
        ("cd '" + scratch.path + "' && " + start + " '" SOLVER "' own.prm --json > out 2> log")
          .c_str()));
      log = file("log");
      json = nlohmann::json::parse(file("out"), nullptr, false);
    }

    /** A parameter file as it is, with further entries that overrule its own. */
    static Solved
    from_file(const std::string &path,
              const std::string &entries = "",
              const unsigned int n_ranks = 1)
    {
      std::string text = contents_of(path);
      for (const std::string name : {"Solid", "Balls"})
        if (const std::size_t line = text.find("set " + name + "  "); line != std::string::npos)
          text.insert(text.find('=', line) + 2, path.substr(0, path.rfind('/') + 1));
      return Solved(
        "",
        {{"own.prm",
          text + (entries.empty() ? "" : boost::replace_all_copy("\n" + entries, "\n", "\nset "))}},
        n_ranks);
    }

    /** The number at a path such as "reactions/2". */
    double
    operator[](const std::string &path) const
    {
      const nlohmann::json::json_pointer place("/" + path);
      BOOST_REQUIRE_MESSAGE(json.contains(place) && json[place].is_number(),
                            path << " is missing: " << log);
      return json[place];
    }

    /** Passes if that is within a share of what is expected, and within its estimated error. */
    boost::test_tools::predicate_result
    gives(const std::string &figure,
          const std::string &entry,
          const double expected,
          const double share) const
    {
      return near((*this)[figure + entry], expected,
                  std::min(share * std::abs(expected), (*this)["errors/" + figure]));
    }

    boost::test_tools::predicate_result
    ends_with(const int expected, const std::string &words) const
    {
      boost::test_tools::predicate_result result(status == expected &&
                                                 log.find(words) != std::string::npos);
      result.message() << " the status is " << status << ", after: " << log;
      return result;
    }

    std::string
    file(const std::string &name) const
    {
      return contents_of(scratch.path + "/" + name);
    }

    Scratch scratch;
    int status;
    std::string log;
    nlohmann::json json;
  };

  /** A cube of raw voxels with so many a side. A sum of waves, a few voxels long, parts it into the
   * labels 0, 85 and 170, as in a segmented scan of an electrode. */
  inline std::string
  random_phases(const unsigned int n, const std::uint64_t seed)
  {
    Random random(seed);
    std::vector<std::array<double, 4>> waves(30);
    for (auto &wave : waves)
      wave = {random.between(-1, 1), random.between(-1, 1), random.between(-1, 1),
              random.between(0, 7)};
    std::string bytes;
    for (unsigned int i = 0; i < n * n * n; ++i)
      {
        const std::array<unsigned int, 3> index = {i % n, i / n % n, i / n / n};
        double sum = 0;
        for (const auto &[a, b, c, phase] : waves)
          sum += std::cos(a * index[0] + b * index[1] + c * index[2] + phase);
        bytes += static_cast<char>(sum < 0 ? 0 : (sum < 4 ? 85 : 170));
      }
    return bytes;
  }
} // namespace tests

#endif
