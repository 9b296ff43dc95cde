#include "formula/suggestion.h"

#include <boost/algorithm/string/case_conv.hpp>

#include <algorithm>
#include <map>

namespace isoquad::internal
{
  namespace
  {
    /** The fewest letters to add, drop, change or swap. */
    std::size_t
    edit_distance(const std::string_view a, const std::string_view b)
    {
      std::vector<std::vector<std::size_t>> cost(a.size() + 1,
                                                 std::vector<std::size_t>(b.size() + 1));
      for (std::size_t i = 0; i <= a.size(); ++i)
        for (std::size_t j = 0; j <= b.size(); ++j)
          {
            cost[i][j] = i == 0 || j == 0
                           ? i + j
                           : std::min({cost[i - 1][j] + 1, cost[i][j - 1] + 1,
                                       cost[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
              cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
          }
      return cost[a.size()][b.size()];
    }

    std::string
    in_lower_case(const std::string_view text)
    {
      return boost::to_lower_copy(std::string(text), std::locale::classic());
    }

    constexpr std::size_t longest_name = 40;
  } // namespace

  std::string
  nearest_name(const std::string_view name,
               const std::vector<std::string> &known,
               std::size_t limit)
  {
    std::string best;
    for (const std::string &other : known)
      if (const std::size_t distance = std::max(name.size(), other.size()) <= longest_name
                                         ? edit_distance(in_lower_case(name), in_lower_case(other))
                                         : limit;
          distance < limit)
        std::tie(best, limit) = std::pair(other, distance);
    return best;
  }

  std::string
  suggestion_for(const std::string_view name, const std::vector<std::string> &known)
  {
    static const std::map<std::string, std::string> foreign = {
      {"e", "exp(1) or _e for Euler's number"},
      {"arcsin", "'asin'"},
      {"arccos", "'acos'"},
      {"arctan", "'atan'"},
      {"arctan2", "'atan2'"},
      {"fabs", "'abs'"},
      {"fmin", "'min'"},
      {"fmax", "'max'"},
      {"minimum", "'min'"},
      {"maximum", "'max'"},
      {"fmod", "'mod', which takes the sign of its divisor"},
      {"round", "'rint'"},
      {"sgn", "'sign'"},
      {"length", "'hypot' of the components"},
      {"norm", "'hypot' of the components"},
      {"clip", "'clamp'"},
      {"where", "'if'"},
      {"power", "'pow'"},
      {"mix", "a + (b - a)*h for mix(a, b, h)"},
      {"step", "(b >= a) for step(a, b)"}};
    if (name.size() > longest_name)
      return "";
    const std::string lower = in_lower_case(name);
    const auto is_known = [&](const std::string &text) {
      return std::count(known.begin(), known.end(), text) != 0;
    };
    if (is_known(lower))
      return "names are case-sensitive, write '" + lower + "'";
    if (const auto entry = foreign.find(lower); entry != foreign.end())
      return "write " + entry->second;
    if (name.size() == 2 && is_known({name[0]}) && is_known({name[1]}))
      return std::string("write a product with '*', as in ") + name[0] + '*' + name[1];
    const std::string best =
      nearest_name(name, known, name.size() < 3 ? 1 : (name.size() < 6 ? 2 : 3));
    return best.empty() ? "" : "the nearest is '" + best + "'";
  }
} // namespace isoquad::internal
