#include "solve/values.h"

#include <boost/algorithm/string.hpp>

namespace isoquad::solve
{
  std::vector<std::string>
  split(const std::string &text, const char separator)
  {
    std::vector<std::string> parts(1);
    int depth = 0;
    for (const char c : text)
      {
        depth += c == '(' ? 1 : (c == ')' ? -1 : 0);
        if (c == separator && depth == 0)
          parts.emplace_back();
        else
          parts.back() += c;
      }
    for (std::string &part : parts)
      boost::trim(part);
    if (parts.back().empty())
      parts.pop_back();
    return parts;
  }

  std::vector<std::string>
  components_of(const std::string &text, const unsigned int n)
  {
    std::vector<std::string> parts = split(text, ',');
    if (parts.size() == 1 && n > 1 && parts[0].front() == '(' && parts[0].back() == ')')
      if (const auto within = split(parts[0].substr(1, parts[0].size() - 2), ',');
          within.size() == n)
        return within;
    if (parts.size() != n)
      throw InputError("'" + text.substr(0, 80) + "' has " + std::to_string(parts.size()) +
                       (parts.size() == 1 ? " value" : " values between commas") + ", but " +
                       std::to_string(n) + (n == 1 ? " is" : " are") + " needed." +
                       (parts.size() < n ? ""
                                         : (std::any_of(parts.begin(), parts.end(), is_by_tag)
                                              ? " Put semicolons between tags."
                                              : " Write decimals with a point.")));
    return parts;
  }

  bool
  is_by_tag(const std::string &text)
  {
    const std::size_t end = text.find_first_not_of("0123456789, \t");
    return end != std::string::npos && end > 0 && text[end] == ':';
  }

  std::vector<std::pair<Tag, std::string>>
  by_tag(const std::string &text)
  {
    std::vector<std::pair<Tag, std::string>> list;
    for (const std::string &part : split(text, ';'))
      {
        if (!is_by_tag(part))
          throw InputError("'" + part.substr(0, 80) +
                           "' must start with a tag and a colon, as in '1: ...; 2: ...'.");
        const std::size_t colon = part.find(':');
        for (const std::string &tag : split(part.substr(0, colon), ','))
          {
            if (tag.empty() || tag.size() > 9 || tag.find_first_of(" \t") != std::string::npos)
              throw InputError("'" + tag + "' is no tag. Those are numbers of up to nine digits.");
            list.emplace_back(std::stoul(tag), boost::trim_copy(part.substr(colon + 1)));
          }
      }
    return list;
  }

  bool
  uses_axes(const std::string &formula, const std::string &letters)
  {
    const auto is_in_name = [&](const std::size_t i) {
      return i < formula.size() &&
             (std::isalnum(static_cast<unsigned char>(formula[i])) != 0 || formula[i] == '_');
    };
    for (std::size_t i = 0; (i = formula.find_first_of(letters, i)) != std::string::npos; ++i)
      if (!is_in_name(i - 1) && !is_in_name(i + 1))
        return true;
    return false;
  }

  std::vector<double>
  numbers_of(const Entries &entries, const std::string &text)
  {
    std::vector<double> numbers;
    for (const std::string &part : split(text, ','))
      if (uses_axes(part, "xyz") ||
          !std::isfinite(numbers.emplace_back(formula_of<2>(entries, part).value({}))))
        throw InputError("'" + part.substr(0, 80) + "' is no finite number.");
    return numbers;
  }

  double
  number_in(const Entries &entries, const std::string &name)
  {
    return in_entry(
      name, [&] { return numbers_of(entries, components_of(entries.text(name), 1)[0]).at(0); });
  }

  double
  positive_number_in(const Entries &entries, const std::string &name)
  {
    const double number = number_in(entries, name);
    if (!(number > 0))
      throw InputError("'" + name + "' must be positive.");
    return number;
  }

  std::string
  to_text(const double number, const int digits)
  {
    std::ostringstream text;
    text.precision(digits);
    text << number + 0.;
    return text.str();
  }
} // namespace isoquad::solve
