#ifndef isoquad_sweep_sweep_h
#define isoquad_sweep_sweep_h

#include "partition/corner_search.h"
#include "partition/line_solver.h"
#include "partition/trace.h"
#include "rule/rule.h"

namespace isoquad::internal
{
  /**
   * The high-order rules of a cut box or simplex. In each column it lays the 1D rule along the
   * outer direction, then along the middle lines through those points, and then along the heights,
   * each time between the places where the boundary crosses. This is the dimension reduction of R.
   * Saye, SIAM J. Sci. Comput. 37 (2015).
   */
  class Sweep
  {
  public:
    void
    append(const Cut &cut, const LineRule &line, Workspace &workspace, Rule &rule);

  private:
    /** Some nodes of the 1D rule on a stretch of a line of the base. Later levels lay lines through
     * them, all with these signs at their ends. */
    struct Stretch
    {
      BasePoint
      at(const double node) const
      {
        return {start[0] + node * step[0], start[1] + node * step[1]};
      }

      BasePoint start, step;
      /** The weight of the whole stretch. */
      double weight;
      EdgeSigns signs;
      PieceId piece;
      unsigned int first, last;
    };

    /** A point of the base that a line goes through. */
    struct Foot
    {
      BasePoint p;
      double weight;
      EdgeSigns signs;
      PieceId piece;
    };

    template <typename Column>
    void
    sweep(const ProvedColumn<Column> &proved, const LineRule &line);

    template <unsigned int level>
    void
    lay(const Foot &foot,
        Interval range,
        double shortest,
        const Break *first,
        const Break *last,
        const LineRule &line);

    template <typename Column>
    void
    cross_base(const ProvedColumn<Column> &proved, const LineRule &outer, const LineRule &line);

    template <typename Column>
    void
    add_tangled_traces(const ProvedColumn<Column> &proved, Foot &foot);

    template <typename Column>
    void
    add_edge_breaks(const ProvedColumn<Column> &proved, std::size_t line);

    template <typename Column>
    void
    rise(const ProvedColumn<Column> &proved,
         const std::vector<Stretch> &base,
         const LineRule &across,
         const LineRule &line);

    template <typename Column>
    void
    cut_lines(const ProvedColumn<Column> &proved,
              const Stretch &stretch,
              unsigned int first,
              unsigned int last,
              const LineRule &across,
              const LineRule &line);

    template <typename Column>
    std::vector<Break>
    breaks_for_picture(const ProvedColumn<Column> &proved, const Foot &whole);

    Signs
    signs_on_surface(unsigned int member, const Vector &x, const Vector &up) const;

    Tag
    tag_at(Signs signs, unsigned int member);

    const Cut *cut = nullptr;
    Workspace *workspace = nullptr;
    Rule *rule = nullptr;
    PieceId last_piece = 0;
    /** For the column in hand: where the points of each side or material go, and the length below
     * which a piece of a line is rounding. */
    std::array<VolumePoints *, std::numeric_limits<Label>::max() + 1> sides{};
    double shortest_line = 0;
    /** For each member, the signs that a tag was last looked up for. */
    std::array<std::pair<Signs, Tag>, max_members> last_tags;
    /** After the outer level, and after the middle one. */
    std::array<std::vector<Stretch>, 2> stretches;
    /** The outer coordinate of each middle line, where there are edges. */
    std::vector<double> outer_nodes;
    std::array<LineSolver, max_members> solvers;
    /** The first root of each member that was not yet used. */
    std::array<std::size_t, max_members> next_root;
    std::vector<Break> breaks;
    /** For pictures: a hash of the order of the breaks on each middle line. */
    std::vector<std::size_t> orders;
    /** The positions of the edges: for each batch of middle lines, and in that for each edge. */
    std::vector<Lanes> edge_positions;

    LineSolver tangle_solver;
    CornerSearch corner_search;
    std::vector<Trace::Crossing> crossings;
  };
} // namespace isoquad::internal

#endif
