#ifndef isoquad_sweep_sweep_h
#define isoquad_sweep_sweep_h

#include "partition/corner_search.h"
#include "partition/line_solver.h"
#include "partition/trace.h"
#include "sweep/rule.h"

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
    /** A point of the base, with the signs at the ends of all that later levels lay through it. */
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
    cross_base(const ProvedColumn<Column> &proved, const LineRule &line);

    template <typename Column>
    void
    add_tangled_traces(const ProvedColumn<Column> &proved, Foot &foot);

    template <typename Column>
    void
    add_edge_breaks(const ProvedColumn<Column> &proved, std::size_t line);

    template <typename Column>
    void
    rise(const ProvedColumn<Column> &proved, const std::vector<Foot> &base, const LineRule &line);

    Signs
    signs_on_surface(unsigned int member, const Vector &x, const Vector &up) const;

    Tag
    tag_at(Signs signs, unsigned int member);

    const Cut *cut = nullptr;
    Workspace *workspace = nullptr;
    Rule *rule = nullptr;
    PieceId last_piece = 0;
    /** For each member, the signs that a tag was last looked up for. */
    std::array<std::pair<Signs, Tag>, max_members> last_tags;
    /** After the outer level, and after the middle one. */
    std::array<std::vector<Foot>, 2> feet;
    std::array<LineSolver, max_members> solvers;
    std::vector<Break> breaks;
    /** For each batch of middle lines, and in that for each edge. */
    std::vector<Lanes> edge_positions;
    LineSolver tangle_solver;
    CornerSearch corner_search;
    std::vector<Trace::Crossing> crossings;
  };
} // namespace isoquad::internal

#endif
