#ifndef isoquad_formula_suggestion_h
#define isoquad_formula_suggestion_h

#include <string>
#include <string_view>
#include <vector>

namespace isoquad::internal
{
  /** What to write for an unknown name, given the names that could stand in its place. Empty if
   * nothing is near. */
  std::string
  suggestion_for(std::string_view name, const std::vector<std::string> &known);
} // namespace isoquad::internal

#endif
