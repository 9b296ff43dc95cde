#ifndef isoquad_sweep_sweep_h
#define isoquad_sweep_sweep_h

#include "partition/corner_search.h"
#include "partition/line_solver.h"
#include "partition/trace.h"
#include "sweep/graph_sweep.h"

namespace isoquad::internal
{
  /**
   * The high-order rules of a cut box or simplex. In each column it lays the 1D rule along the
   * outer direction, then along the middle lines through those points, and then along the heights,
   * each time between the places where the boundary crosses. This is the dimension reduction of R.
   * Saye, SIAM J. Sci. Comput. 37 (2015). A column that only one polynomial cuts goes to the kernel
   * sweep_graph().
   */
  class Sweep
  {
  public:
    void
    append(const Cut &cut, const LineRule &line, Workspace &workspace, Rule &rule);

  private:
    /** Feet whose lines have the same signs at their ends. */
    struct Group
    {
      EdgeSigns signs;
      PieceId piece;
      std::vector<Foot> feet;
    };

    /** The feet of one level. The groups keep their memory from column to column. */
    struct Groups
    {
      /** The feet with these signs. With `keeps_apart`, each call starts a new group. */
      std::vector<Foot> &
      feet_of(EdgeSigns signs, PieceId piece, bool keeps_apart);

      const Group *
      begin() const
      {
        return all.data();
      }

      const Group *
      end() const
      {
        return all.data() + size;
      }

      std::vector<Group> all;
      std::size_t size = 0;
    };

    /** A line of the base, with the signs at its start. */
    struct BaseLine
    {
      Foot foot;
      EdgeSigns signs;
      PieceId piece;
    };

    template <typename Column>
    bool
    sweep_by_kernel(const ProvedColumn<Column> &proved,
                    const std::array<const LineRule *, n_axes> &lines);

    template <typename Column>
    void
    sweep(const ProvedColumn<Column> &proved, const LineRule &line);

    template <unsigned int level>
    void
    lay(const BaseLine &base,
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
    add_tangled_traces(const ProvedColumn<Column> &proved, BaseLine &base);

    template <typename Column>
    void
    add_edge_breaks(const ProvedColumn<Column> &proved, std::size_t line);

    template <typename Column>
    void
    rise(const ProvedColumn<Column> &proved, const Groups &base, const LineRule &line);

    std::size_t
    n_in_same_order(Signs members, std::size_t most) const;

    template <typename Column>
    void
    cut_lines(const ProvedColumn<Column> &proved,
              const Group &group,
              const Foot *feet,
              std::size_t n,
              const LineRule &line);

    template <typename Column>
    std::vector<Break>
    breaks_for_picture(const ProvedColumn<Column> &proved, const BaseLine &whole);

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
    std::array<Groups, 2> groups;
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
