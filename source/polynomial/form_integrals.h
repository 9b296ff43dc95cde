#ifndef isoquad_polynomial_form_integrals_h
#define isoquad_polynomial_form_integrals_h

#include "arithmetic/batch.h"

#include <vector>

namespace isoquad::internal
{
  /** Integrals of products of tabulated functions, as dense matrices. */
  class FormIntegrals
  {
  public:
    /** Blocks of `n_rows` rows, as PointBlock fills them. A function is a row of values, followed
     * by those of its derivatives. */
    void
    restart(const Lanes *new_table, std::size_t new_n_rows, std::size_t n_points);

    /** The weights at the points of the term that multiplies row `left` of one function by row
     * `right` of the other. They start at zero. */
    double *
    weights(unsigned int left, unsigned int right);

    /** Integrates the form for the functions with these first rows. If the form is symmetric, and
     * the lists the same, that saves half of the work. */
    void
    compute(const std::vector<unsigned int> &left,
            const std::vector<unsigned int> &right,
            bool is_symmetric);

    double
    operator()(const std::size_t i, const std::size_t j) const
    {
      return result[i * n_columns + j];
    }

  private:
    static constexpr unsigned int n_factors = n_axes + 1;

    const Lanes *table = nullptr;
    std::size_t n_rows = 0, n_blocks = 0, n_columns = 0;
    /** Empty for a term that is not used. */
    std::array<std::array<std::vector<Lanes>, n_factors>, n_factors> terms;
    std::vector<Lanes> plain, weighted;
    std::vector<double> result;
  };
} // namespace isoquad::internal

#endif
