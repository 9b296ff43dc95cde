#ifndef isoquad_partition_base_proof_h
#define isoquad_partition_base_proof_h

#include "partition/base_curves.h"
#include "partition/corner_search.h"
#include "partition/line_solver.h"

#include <boost/container/small_vector.hpp>

namespace isoquad::internal
{
  /**
   * Divides the base of a column until each trace and each edge is a graph over the outer
   * direction, and finds the breaks where they begin and end. A rule between those breaks has
   * points in every piece, at any order.
   */
  class BaseProof
  {
  public:
    /** Adds columns to the cut. False if the box holds too much, and should be split. */
    template <typename Column>
    bool
    add(
      Cut &cut, const Column &column, const LineTask &task, double variation, Workspace &workspace);

  private:
    template <typename Column>
    struct Part
    {
      explicit Part(const Column &column)
        : column(column)
      {
      }

      template <typename Other>
      Part(const Column &column, const Part<Other> &whole)
        : column(column)
        , traces(whole.traces)
        , edges(whole.edges)
        , negative(whole.negative)
        , depth(whole.depth + 1)
      {
      }

      Column column;
      /** The curves that may be there. */
      boost::container::small_vector<TraceCurve, 4> traces;
      boost::container::small_vector<EdgeCurve, 3> edges;
      /** The faces without a trace where the member is negative, as bits like those of
       * ProvedColumn::delicate. */
      EdgeSigns negative = 0;
      /** The number of splits that led to it. */
      unsigned int depth = 0;
    };

    template <typename Column>
    bool
    cover(Part<Column> &part, const BaseCurves &curves);

    template <typename Column>
    void
    close(Part<Column> &part, std::size_t trace, CurveState state, const BaseCurves &curves) const;

    template <typename Column>
    void
    refine(Part<Column> &part, const BaseCurves &curves) const;

    template <typename Column>
    std::optional<Slopes>
    search(Part<Column> &part, const BaseCurves &curves);

    bool
    cover_by_triangles(const Part<BoxColumn> &part, const BaseCurves &curves);

    void
    give_up(Workspace &workspace, bool is_crowded);

    template <typename Column>
    void
    finish(const Part<Column> &part, const BaseCurves &curves);

    template <typename Column>
    void
    find_trace_breaks(const Part<Column> &part,
                      unsigned int member,
                      const BaseCurves &curves,
                      ProvedColumn<Column> &proved);

    template <typename Column>
    void
    find_edge_breaks(const Part<Column> &part, const BaseCurves &curves);

    template <typename Column>
    void
    find_corners(const Column &column,
                 Signs members,
                 const CornerSearch::Sheet *sheet,
                 const Box &box,
                 bool is_needed,
                 const BaseCurves &curves);

    Cut *cut = nullptr;
    bool must_split = false;
    std::tuple<std::vector<Part<BoxColumn>>, std::vector<Part<SimplexColumn>>> queues;
    LineSolver solver;
    CornerSearch corner_search;
    std::vector<Trace::Crossing> crossings;
  };
} // namespace isoquad::internal

#endif
