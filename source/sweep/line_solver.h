#ifndef isoquad_sweep_line_solver_h
#define isoquad_sweep_line_solver_h

#include "arithmetic/bracket.h"
#include "sweep/constraint.h"

namespace isoquad::internal
{
  /** Finds the roots of one member on many parallel lines, along each of which it is monotone. */
  class LineSolver
  {
  public:
    struct Line
    {
      /** A point of the line; afterwards the root, if there is one. */
      Vector x;
      /** The gradient at the root. */
      Vector gradient;
      /** The end face that the line lies in, as in Constraint. */
      std::uint8_t side;
      bool starts_negative;
      bool has_root;
    };

    void
    solve(const Pass &pass,
          unsigned int member,
          unsigned int axis,
          Interval range,
          Line *lines,
          std::size_t n_lines);

  private:
    struct Search
    {
      Bracket bracket;
      Line *line;
    };

    void
    find_sign_changes(const Pass &pass,
                      unsigned int member,
                      unsigned int axis,
                      Interval range,
                      Line *lines,
                      unsigned int n_lines);
    void
    converge(const Pass &pass,
             unsigned int member,
             unsigned int axis,
             Search *first,
             unsigned int n_searches);

    std::vector<Search> searches;
    Batch batch;
  };
} // namespace isoquad::internal

#endif
