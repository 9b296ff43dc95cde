#ifndef isoquad_formula_suggestion_h
#define isoquad_formula_suggestion_h

#include <string>
#include <string_view>
#include <vector>

namespace isoquad::internal
{
  /** The known name that takes the fewest changes of a letter, in either case, if they are fewer
   * than the limit. Otherwise empty. */
  std::string
  nearest_name(std::string_view name, const std::vector<std::string> &known, std::size_t limit);

  /** What to write for an unknown name, given the names that could stand in its place. Empty if
   * nothing is near. */
  std::string
  suggestion_for(std::string_view name, const std::vector<std::string> &known);
} // namespace isoquad::internal

#endif
