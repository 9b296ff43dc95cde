#ifndef isoquad_sources_solid_clipped_facets_h
#define isoquad_sources_solid_clipped_facets_h

#include "polynomial/affine_view.h"
#include "region/own_cut.h"
#include "sources/solid/solid.h"

namespace isoquad::internal
{
  /** The parts of a solid's facets within a box or a simplex, in the coordinates of its cell. */
  class ClippedFacets : public Place
  {
  public:
    /** The number of the first wall, where sides are numbered. Wall 2 * axis + side is that face of
     * the box, or else wall v is opposite corner v of the simplex. */
    static constexpr std::uint8_t first_wall = 3;

    struct Corner
    {
      Vector x;
      /** The side of the facet, or the wall, that leads on to the next corner. */
      std::uint8_t side;
    };

    /** A convex polygon, a segment or a point: one dimension less than the cell has. */
    struct Piece
    {
      const Facet *facet;
      /** The corners of the whole facet. */
      std::array<Vector, 3> triangle;
      /** The unit normal, pointing out of the region. */
      Vector normal;
      /** The piece's part of `corners`. */
      std::uint32_t first, last;
      /** Whether it lies in a wall. */
      bool is_flush;
    };

    /** Starts on a region whose only surface is a solid's. False if the cell's map bends the facets
     * within the box. */
    bool
    start(const Place &place, const Solid &new_solid, const PolynomialMap *map);

    /** Fills the pieces. With `until_crossing` it stops, and returns true, once a facet is seen to
     * pass through the interior. */
    bool
    gather(bool until_crossing);

    /** A point of a face is inside if both sides of the face are. */
    bool
    is_inside(const Vector &x) const;

    /** The side of a box for which gather() has found no pieces. */
    bool
    is_all_inside() const;

    /** Where to split, if there are many pieces and the halves would each have clearly fewer. */
    std::optional<Seam>
    thinning_split() const;

    std::vector<Piece> pieces;
    std::vector<Corner> corners;
    /** The tag of the facets without one of their own. */
    Tag tag = 0;
    /** Points of the cell that are closer than this are one. */
    Vector rounding{};

  private:
    struct Wall
    {
      HalfSpace half;
      double reach;
      std::uint8_t number;
    };

    void
    set_walls();
    bool
    is_inside_at(const Vector &x, double offset) const;
    bool
    lies_in(const Piece &piece, const Wall &wall) const;
    bool
    cut_section(Piece &piece);
    bool
    clip(Piece &piece, const Wall &wall);
    bool
    add(const Facet &facet);

    const Solid *solid = nullptr;
    /** Whether the region is the solid's outside, or the same on both sides. */
    bool is_negated = false;
    std::optional<bool> constant;

    Axes axes = 0;
    AffineView view;
    boost::container::static_vector<Wall, 2 * n_axes> walls;
    /** The plane of a cell that is a face, and the distance at which its two sides are looked at.
     */
    std::optional<Wall> plane;
    double side_offset = 0;
    std::vector<Corner> scratch;

    /** Set by gather() if no facet meets the box with its surroundings: those, in real space. */
    std::optional<Box> clear;
  };
} // namespace isoquad::internal

#endif
