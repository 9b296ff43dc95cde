#ifndef isoquad_arithmetic_planar_cells_h
#define isoquad_arithmetic_planar_cells_h

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

namespace isoquad::internal
{
  /** Cuts a convex polygon in the plane into convex cells that none of some segments passes
   * through. */
  class PlanarCells
  {
  public:
    using Point = std::array<double, 2>;

    struct Segment
    {
      std::array<Point, 2> ends;
      /** A number that is the caller's to use. */
      std::uint32_t owner = 0;
    };

    /** Takes the corners of a cell in order, and their number. */
    using Visit = std::function<void(const Point *, std::size_t)>;

    /** A point within `new_tolerance` of a line counts as on it. */
    void
    run(double new_tolerance, const Visit &visit);

    /** The polygon and the segments that divide it. A run uses both up. The segments should lie in
     * the polygon. */
    std::vector<Point> corners;
    std::vector<Segment> segments;

    /** If set, it is asked about each part that many segments pass through, with a point in it and
     * those segments. True leaves the part out. */
    std::function<bool(const Point &, const Segment *, const Segment *)> is_needless;

    /** If set, no segment is prolonged, which would leave a sliver along another that is nearly in
     * line with it. A cut across its end parts it from those instead. That makes more cells. */
    bool avoids_slivers = false;

  private:
    /** Which side of each side of the polygon at the end of the list a point is on, as a distance
     * that is positive within. */
    double
    depth_of(const Point &p, std::size_t first_corner, std::size_t side) const;

    void
    clip_segments();
    void
    divide(std::size_t first_corner, std::size_t first_segment, const Visit &visit);

    double tolerance = 0;
    std::vector<double> heights;
  };

  /** The shares of the corners of a polygon in a point well inside it. They follow no symmetry, so
   * the point misses the lines of a regular mesh. */
  inline double
  uneven_share(const std::size_t corner)
  {
    constexpr std::array<double, 5> shares = {1, 1.3247179572447460, 0.7548776662466927,
                                              1.1673039782614187, 0.8566748838545029};
    return shares[corner % shares.size()];
  }

  /** A point within a convex polygon. */
  template <typename Point>
  Point
  inner_point(const Point *const corners, const std::size_t n)
  {
    Point sum{}, result = corners[0];
    double total = 0;
    for (std::size_t i = 0; i < n; total += uneven_share(i++))
      for (std::size_t k = 0; k < sum.size(); ++k)
        sum[k] += uneven_share(i) * (corners[i][k] - corners[0][k]);
    for (std::size_t k = 0; k < sum.size(); ++k)
      result[k] += sum[k] / total;
    return result;
  }
} // namespace isoquad::internal

#endif
