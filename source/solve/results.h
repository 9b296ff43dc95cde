#ifndef isoquad_solve_results_h
#define isoquad_solve_results_h

#include "solve/console.h"

#include <optional>

namespace isoquad::solve
{
  /** A number, a list or a matrix that a run reports. */
  struct Figure
  {
    /** The largest size of a value, and at least `typical`. Relative errors refer to it. */
    double
    scale() const;

    /** The estimated error over that. */
    double
    relative_error() const;

    /** Its place in the JSON, such as {"reactions", "2"}. */
    std::vector<std::string> path;
    std::string label;
    /** A matrix by rows. */
    std::vector<double> values;
    /** 0 for a number, 1 for a list and 2 for a square matrix. */
    unsigned int rank;
    /** The size of such figures in this problem, for one that happens to be near zero. */
    double typical;
    /** At best, its error falls as this power of the cells' size. */
    unsigned int order;
    /** Whether it describes the shape, and is no result of the equation. */
    bool is_of_shape = false;
    /** What its error is known to be at least. */
    double least_error = 0;
    /** The estimate for the largest error of a value. */
    std::optional<double> error = {};
  };

  /** What one solve on one mesh gives. */
  struct Results
  {
    /** The largest relative error of a result of the equation. Nothing if one has no estimate. */
    std::optional<double>
    error_estimate() const;

    /** The cells along the axis that has the most. */
    unsigned int
    most_cells() const;

    /** The figure at the place of another. Null if there is none. */
    const Figure *
    find(const Figure &other) const;

    std::vector<unsigned int> cells;
    unsigned int degree = 0, iterations = 0;
    std::size_t unknowns = 0;
    bool certified = true;
    std::optional<double> l2_error;
    /** The first is the main one. */
    std::vector<Figure> figures;
  };

  /** A run that ends before it has what was asked. */
  class NotReached : public std::runtime_error
  {
  public:
    using std::runtime_error::runtime_error;
  };
} // namespace isoquad::solve

#endif
