#ifndef isoquad_solve_values_h
#define isoquad_solve_values_h

#include <isoquad/level_set.h>

#include "solve/entries.h"

// The values of entries: formulas, lists of them, and lists by tag.

namespace isoquad::solve
{
  using Tag = dealii::types::boundary_id;

  /** The parts between the separators that stand outside all brackets. An empty last one is left
   * out. */
  std::vector<std::string>
  split(const std::string &text, char separator);

  /** A formula for each of `n` components. Throws an InputError if their number differs. */
  std::vector<std::string>
  components_of(const std::string &text, unsigned int n);

  /** Whether it starts as '1: ...' or '1, 2: ...' does. */
  bool
  is_by_tag(const std::string &text);

  /** The tags of such a list with their texts, in order. Throws an InputError if it is none. */
  std::vector<std::pair<Tag, std::string>>
  by_tag(const std::string &text);

  /** Whether a formula has a name that is one of these letters. */
  bool
  uses_axes(const std::string &formula, const std::string &letters);

  /** The finite values of a list of formulas without coordinates. */
  std::vector<double>
  numbers_of(const Entries &entries, const std::string &text);

  /** The one number of an entry. Errors name that. */
  double
  number_in(const Entries &entries, const std::string &name);

  double
  positive_number_in(const Entries &entries, const std::string &name);

  template <int dim>
  Expression<dim>
  formula_of(const Entries &entries, const std::string &text)
  {
    return Expression<dim>(text, entries.constants, dim == 2 ? "x,y" : "x,y,z");
  }

  /** The `n` formulas of an entry, or none if it is empty. Errors name it. */
  template <int dim>
  std::vector<LevelSet<dim>>
  formulas_in(const Entries &entries, const std::string &name, const unsigned int n)
  {
    return in_entry(name, [&] {
      std::vector<LevelSet<dim>> formulas;
      if (!entries.text(name).empty())
        for (const std::string &text : components_of(entries.text(name), n))
          formulas.push_back(formula_of<dim>(entries, text));
      return formulas;
    });
  }

  template <int dim>
  dealii::Point<dim>
  point_of(const Entries &entries, const std::string &text)
  {
    const std::vector<double> numbers = numbers_of(entries, text);
    if (numbers.size() != dim)
      throw InputError("'" + text + "' needs " + std::to_string(dim) +
                       " coordinates, between commas.");
    dealii::Point<dim> point;
    std::copy(numbers.begin(), numbers.end(), &point[0]);
    return point;
  }

  /** With so many digits. */
  std::string
  to_text(double number, int digits = 6);

  /** As "(1, 2)". */
  template <int dim>
  std::string
  to_text(const dealii::Tensor<1, dim> &x)
  {
    std::string text;
    for (unsigned int i = 0; i < dim; ++i)
      text += (i == 0 ? "(" : ", ") + to_text(x[i]);
    return text + ")";
  }
} // namespace isoquad::solve

#endif
