#ifndef isoquad_sources_solid_prisms_h
#define isoquad_sources_solid_prisms_h

#include "arithmetic/planar_cells.h"
#include "rule/rule.h"
#include "sources/solid/clipped_facets.h"

namespace isoquad::internal
{
  /**
   * The volume rules of a box or a tetrahedron that the facets of a solid cut. Seen along one of
   * its edges, the edges of the surface divide the base into convex cells. Over each the facets lie
   * one above the other, with a prism between each two. Facets are never cut with each other, so
   * slivers and nearly flat edges cost no digits.
   */
  class Prisms
  {
  public:
    void
    append(const ClippedFacets &facets, const LineRule &line, Rule &rule);

  private:
    using Point = PlanarCells::Point;

    /** A linear function on the base. */
    struct Level
    {
      double
      at(const Point &p) const
      {
        return value + slopes[0] * (p[0] - anchor[0]) + slopes[1] * (p[1] - anchor[1]);
      }

      Point anchor;
      double value;
      Point slopes;
    };

    /** A facet, seen from above. */
    struct Roof
    {
      /** Functions that are all positive under the facet. */
      std::array<Level, 3> sides;
      Level height;
      bool is_inside_below;
    };

    void
    choose_direction();
    void
    add_piece(const ClippedFacets::Piece &piece);
    void
    add_column(const Point *corners, std::size_t n);
    void
    add_prism(const Point *corners,
              std::size_t n,
              const Level &lower,
              const Level &upper,
              VolumePoints &points);

    Vector
    to_local(const Vector &x) const
    {
      return inverse * difference(x, origin);
    }

    const ClippedFacets *facets = nullptr;
    const LineRule *line = nullptr, *finer = nullptr;
    Rule *rule = nullptr;
    /** Local coordinates count along these edges, of which the last is the height, and fill the
     * unit box or simplex. */
    Vector origin{};
    Matrix edges{}, inverse{};
    double scale = 0;
    Vector rounding{};
    Level top{};
    /** The numbers of the bottom and the top among the walls. */
    std::array<unsigned int, 2> lids{};
    PlanarCells base;
    std::vector<Roof> roofs;
    std::vector<std::pair<double, const Roof *>> stack;
    PieceId last_piece = 0;
  };
} // namespace isoquad::internal

#endif
