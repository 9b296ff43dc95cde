#include "io/text/column_names.h"

#include <boost/algorithm/string.hpp>

#include <map>
#include <regex>

namespace isoquad::internal
{
  ColumnName::ColumnName(const std::string_view name)
  {
    static const std::map<std::string, Column> meanings = {
      {"x", Column::x},           {"y", Column::y},
      {"z", Column::z},           {"xu", Column::x},
      {"yu", Column::y},          {"zu", Column::z},
      {"points0", Column::x},     {"points1", Column::y},
      {"points2", Column::z},     {"radius", Column::radius},
      {"radii", Column::radius},  {"rad", Column::radius},
      {"r", Column::radius},      {"diameter", Column::diameter},
      {"diam", Column::diameter}, {"dia", Column::diameter},
      {"d", Column::diameter},    {"tag", Column::tag},
      {"ring", Column::ring},     {"loop", Column::ring},
      {"part", Column::ring},     {"polygon", Column::ring}};
    static const std::string places =
      "position|pos|p|center|centre|centroid|c|coordinates?|coords?|location|loc|point|particle|"
      "sphere|ball|grain|equivalent|equiv|eq";
    static const std::regex in_brackets(R"(^(.*?)[\[(]([^\])]*)[\])]$)"),
      camel_hump("([a-z])([A-Z])"),
      decorated("(?:" + places + ")*(x|y|z|radius|diameter|diam)(?:" + places +
                "|0)*|(ring|loop|part|polygon)(?:id|number|no|index)");

    std::string text = boost::trim_copy(std::string(name.substr(0, 200)));
    if (std::smatch parts; std::regex_match(text, parts, in_brackets))
      std::tie(text, unit) = std::pair(parts.str(1), boost::trim_copy(parts.str(2)));
    std::vector<std::string> words;
    boost::split(words, boost::to_lower_copy(std::regex_replace(text, camel_hump, "$1 $2")),
                 boost::is_any_of(" \t_.,:;-/#"), boost::token_compress_on);
    if (words.size() > 1 && unit.empty() && metres_in(words.back()))
      {
        unit = words.back();
        words.resize(words.size() - (words[words.size() - 2] == "in" ? 2 : 1));
      }
    for (const std::string &word : words)
      if (meanings.count(word) > 0)
        hints.push_back(meanings.at(word));
      else if ((word.size() < 4 && word[0] == 'z') || word == "depth" || word == "elevation")
        hints.push_back(Column::z);

    text = boost::join(words, "");
    std::smatch parts;
    const bool is_decorated = meanings.count(text) == 0 && std::regex_match(text, parts, decorated);
    if (const auto found = meanings.find(is_decorated ? parts.str(1) + parts.str(2) : text);
        found != meanings.end())
      meaning = found->second;
    vagueness = text == "r" || text == "d" ? 2 : (is_decorated ? 1 : 0);
  }
} // namespace isoquad::internal
