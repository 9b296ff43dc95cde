#ifndef isoquad_formula_sensitivity_h
#define isoquad_formula_sensitivity_h

#include "formula/parameters.h"
#include "polynomial/polynomial_map.h"

namespace isoquad::internal
{
  /** The value of a function at a point, with its first and second derivatives. */
  struct Jet
  {
    double value = 0;
    Vector gradient{};
    Matrix hessian{};
  };

  /** The derivative of a function by one variable of the shape, with the gradient of that. */
  struct Rate
  {
    std::size_t variable;
    double value;
    Vector gradient;
  };

  /** A function that is smooth at a point of a boundary, and constant along that boundary. Its
   * direction and its size mean nothing. */
  struct Sensitivity
  {
    /** Whether the two boundaries move alike. */
    bool
    moves_with(const Sensitivity &other) const;

    Jet jet;
    /** A variable may occur more than once; its rates then add up. */
    std::vector<Rate> rates;
    /** Set if two boundaries coincide here that move differently. */
    bool is_tied = false;
  };

  /** The numbers under which rates are wanted. */
  struct FormulaVariables
  {
    std::map<Name, std::size_t> parameters;
    std::optional<std::size_t> time;
  };

  /** Differentiates a formula that changes its sign between two points very near each other. False
   * if no smooth part of it accounts for that. */
  bool
  find_sensitivity(const Formula &formula,
                   const std::array<Vector, 2> &ends,
                   double time,
                   const FormulaVariables &variables,
                   Sensitivity &result);

  /** The rates of a smooth formula itself. */
  std::vector<Rate>
  rates_at(const Formula &formula, const Vector &x, double time, const FormulaVariables &variables);
} // namespace isoquad::internal

#endif
