#ifndef isoquad_tests_support_command_h
#define isoquad_tests_support_command_h

#include "cli/command.h"
#include "support/cases.h"
#include "support/scratch.h"

#include <boost/algorithm/string.hpp>

namespace tests
{
  /** A run of the command. */
  struct Call
  {
    /** The arguments are separated by spaces. One that starts with @ names a file in `folder`. */
    explicit Call(const std::string &line,
                  const std::string &folder = "",
                  const std::optional<std::chrono::milliseconds> progress = {})
    {
      std::istringstream words("isoquad " + line);
      std::vector<std::string> arguments(std::istream_iterator<std::string>(words), {});
      std::vector<const char *> argv;
      argv.reserve(arguments.size());
      for (std::string &argument : arguments)
        argv.push_back(
          (argument[0] == '@' ? argument.replace(0, 1, folder + "/") : argument).c_str());
      std::ostringstream output, errors;
      status = run_command(static_cast<int>(argv.size()), argv.data(), output, errors, progress);
      out = output.str();
      err = errors.str();
    }

    Json
    json() const
    {
      BOOST_REQUIRE_MESSAGE(!out.empty(), err);
      return Json::parse(out);
    }

    boost::test_tools::predicate_result
    is_refused(const std::string &words) const
    {
      boost::test_tools::predicate_result result(status == 2 && out.empty() &&
                                                 boost::contains(err, words));
      result.message() << " exit " << status << ": " << err;
      return result;
    }

    int status;
    std::string out, err;
  };

  /** A run with JSON output, in which "@file" names a file with these bytes. */
  inline Call
  call_on(const std::string &bytes, const std::string &line)
  {
    const Scratch scratch;
    std::ofstream(scratch.path + "/file", std::ios::binary) << bytes;
    return Call(line + " --json", scratch.path);
  }
} // namespace tests

#endif
