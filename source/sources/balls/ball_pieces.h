#ifndef isoquad_sources_balls_ball_pieces_h
#define isoquad_sources_balls_ball_pieces_h

#include "region/shifted_region.h"
#include "sources/balls/power_cell.h"

namespace isoquad::internal
{
  /**
   * The topology of a box that only a union of balls cuts. The power cells divide the box into
   * convex parts, and their vertices, edges and facets. The union meets each of those in a convex
   * set, so it has the shape of the ones that it meets, and the rest of the box that of the ones
   * that it misses (H. Edelsbrunner, "The union of balls and its dual shape").
   */
  class BallPieces : public BoxPieces
  {
  public:
    /** Null if the region is no such union and no complement of one, or if a sign is in doubt. */
    static std::shared_ptr<const BallPieces>
    prove(const Term &region, const Box &box, const ShiftedRegion &shifted);

    std::size_t
    patch_at(const Vector &x, bool inside) const override;

  private:
    /** A vertex of a ball's cell that lies in no ball. */
    struct Corner
    {
      Vector y;
      unsigned int ball;
      std::size_t patch;
    };

    class Builder;

    Vector middle{};
    std::vector<Power> powers;
    /** For each ball, the patch of its part of its cell, if it has one. */
    std::vector<std::optional<std::size_t>> patch_of_ball;
    std::vector<Corner> corners;
    bool balls_are_inside = true;
  };

  /** Balls have the rules of any smooth surfaces, but a topology of their own. */
  class PowerCut : public OwnCut
  {
  public:
    Topology
    find_pieces(const Term &region, const Box &box, bool, ShiftedRegion &shifted) override
    {
      return {BallPieces::prove(region, box, shifted)};
    }
  };
} // namespace isoquad::internal

#endif
