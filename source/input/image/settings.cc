#include "input/image/settings.h"

#include <isoquad/exceptions.h>

#include "input/scanner.h"

#include <boost/property_tree/ini_parser.hpp>

namespace isoquad::internal
{
  Settings::Settings(const std::string &lines)
  {
    try
      {
        std::istringstream stream(lines);
        boost::property_tree::read_ini(stream, tree);
      }
    catch (const boost::property_tree::ini_parser_error &error)
      {
        throw InputError("Line " + std::to_string(error.line()) +
                         " of its header is unusable: " + error.message() + ".");
      }
  }

  std::string
  Settings::text(const Names names, const std::string &otherwise) const
  {
    for (const char *const name : names)
      if (const auto value = tree.get_optional<std::string>(name))
        return *value;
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
