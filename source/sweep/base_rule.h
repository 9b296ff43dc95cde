#ifndef isoquad_sweep_base_rule_h
#define isoquad_sweep_base_rule_h

#include "sweep/line_solver.h"
#include "sweep/rule.h"

namespace isoquad::internal
{
  struct BasePoint
  {
    Vector x;
    double weight;
    PieceId piece;
  };

  /**
   * Calls `visit(stretch, n)` for the stretches of `range` between sorted breaks, where n breaks
   * lie before the stretch. One no longer than a rounding error joins its neighbour.
   */
  template <typename Breaks, typename Visit>
  void
  for_each_stretch(const Interval range, const Breaks &breaks, const Visit &visit)
  {
    const double shortest = resolution(range);
    double start = range.lo;
    std::size_t n = 0;
    for (; n < breaks.size() && range.hi - breaks[n] > shortest; ++n)
      if (breaks[n] - start > shortest)
        {
          visit(Interval{start, breaks[n]}, n);
          start = breaks[n];
        }
    visit(Interval{start, range.hi}, n);
  }

  /**
   * Builds a rule on the base of a cut box that breaks at the zeros of some constraints, by the
   * same reduction one dimension down.
   */
  class BaseRule
  {
  public:
    /** Starts a sweep, without constraints. */
    void
    restart(const Pass &pass, const LineRule &line);

    /** Adds the traces of a member on the two end faces. */
    void
    add_traces(unsigned int member);

    /** Adds a member that is constant along the lines. */
    void
    add_wall(unsigned int member);

    /** Adds the edge where `second` vanishes on the graph of `first`. */
    void
    add_edge(unsigned int first, unsigned int second);

    /** Adds the measure of the parts where a tangency was left open to `unsettled_area`. */
    const std::vector<BasePoint> &
    build(PieceId &last_piece, double &unsettled_area);

  private:
    /** A part of the base, with its constraints as a range of the level's list. */
    struct Part
    {
      Box box;
      std::size_t first;
      std::size_t last;
    };

    /** The state of the recursion for one number of free axes. */
    struct Level
    {
      std::vector<Constraint> constraints;
      std::vector<Part> parts;
      std::vector<BasePoint> points;
    };

    Constraint &
    add_constraint(unsigned int member);
    void
    integrate(const Box &box, Axes axes);
    std::optional<unsigned int>
    choose_axis(Level &level, std::size_t index, Axes axes);
    const LineRule &
    line_for(const Level &level, const Part &part, Axes axes, unsigned int axis) const;
    bool
    split(Level &level, std::size_t index, Axes axes);
    void
    project(const Level &level, const Part &part, Axes axes, unsigned int axis);
    void
    add_crossing(const Constraint &first,
                 const Constraint &second,
                 unsigned int axis,
                 std::vector<Constraint> &lower) const;
    void
    extrude(Level &level, const Part &part, Axes axes, unsigned int axis);
    std::size_t
    solve_batched(const Level &level, const Part &part, Axes axes, unsigned int axis);

    Pass pass;
    const LineRule *given_line = nullptr;
    /** For the part in hand. */
    const LineRule *line = nullptr;
    Axes base_axes = 0;
    PieceId piece = 0;
    double unsettled = 0;
    std::array<Level, n_axes> levels;
    LineSolver solver;
    std::vector<LineSolver::Line> lines;
    std::vector<double> breaks;
  };
} // namespace isoquad::internal

#endif
