#include "io/image/settings.h"

#include <isoquad/exceptions.h>

#include "io/text/scanner.h"

#include <boost/algorithm/string.hpp>

namespace isoquad::internal
{
  Settings::Settings(const std::string &lines)
  {
    Scanner scanner(lines);
    do
      if (const std::string line(scanner.rest_of_line()); line.find('=') != std::string::npos)
        values[boost::to_lower_copy(boost::trim_copy(line.substr(0, line.find('='))))] =
          boost::trim_copy(line.substr(line.find('=') + 1));
    while (scanner.next_line());
  }

  std::string
  Settings::text(const Names names, const std::string &otherwise) const
  {
    for (const char *const name : names)
      if (const auto found = values.find(boost::to_lower_copy(std::string(name)));
          found != values.end())
        return found->second;
    return otherwise;
  }

  std::vector<double>
  Settings::numbers(const Names names, const std::vector<double> &otherwise) const
  {
    const std::string value = text(names);
    const std::vector<double> found = numbers_in(value);
    if (!value.empty() && found.size() != otherwise.size())
      throw InputError(std::string("The field '") + *names.begin() + "' of its header is " +
                       quoted_word(value) + ", but must be " + std::to_string(otherwise.size()) +
                       " number(s).");
    return value.empty() ? otherwise : found;
  }

  bool
  Settings::is_set(const Names names, const bool otherwise) const
  {
    const std::string value = text(names, otherwise ? "1" : "0");
    const bool is_true = is_keyword(value, "true") || value == "1";
    if (!is_true && !is_keyword(value, "false") && value != "0")
      throw InputError(std::string("Its field '") + *names.begin() + "' is " + quoted_word(value) +
                       ", and neither True nor False.");
    return is_true;
  }
} // namespace isoquad::internal
