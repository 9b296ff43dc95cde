#ifndef isoquad_formula_parser_h
#define isoquad_formula_parser_h

#include "formula/graph.h"

#include <map>
#include <string>

namespace isoquad::internal
{
  constexpr std::size_t max_formula_length = 1'000'000;
  constexpr unsigned int max_nesting = 2'000;

  /**
   * Reads a formula in the syntax of dealii::FunctionParser. `variables` names the `dim`
   * coordinates, and optionally time, between commas; if it is empty they are x, y, z and t.
   * Throws an InputError with the position and the cause.
   */
  Formula
  parse_formula(const std::string &text,
                unsigned int dim,
                const std::string &variables = "",
                const std::map<std::string, double> &constants = {});

  /** Reads one that may also use the normal, as nx, ny and nz. Those become its coordinates 3 to 5.
   */
  Formula
  parse_surface_formula(const std::string &text,
                        unsigned int dim,
                        std::map<std::string, double> constants);
} // namespace isoquad::internal

#endif
