#ifndef isoquad_region_own_cut_h
#define isoquad_region_own_cut_h

#include "region/box_pieces.h"
#include "region/cell.h"
#include "rule/rule.h"

namespace isoquad::internal
{
  class ShiftedRegion;

  /** A box of a cell, with what is left of the region in it. */
  struct Place
  {
    const Cell *cell;
    Box box;
    /** If set, only this part of the box counts. */
    const Simplex *simplex;
    Reach reach;
    /** How far the faces reach along each axis, rounding included. */
    Vector margin;
    const Term *region;
  };

  /**
   * The ways in which a source serves a box that nothing else cuts, where those are better than
   * the core's ways with smooth surfaces. Each may decline, as all do by default, and the core then
   * asks the source for its pieces. An object holds scratch memory, and serves one thread.
   */
  class OwnCut
  {
  public:
    virtual ~OwnCut() = default;

    /** Where a box lies. With neither a location nor a seam, the cut has declined. */
    struct Judgement
    {
      std::optional<Location> location = std::nullopt;
      /** Where the box should be split first. */
      std::optional<Seam> seam = std::nullopt;
      /** For a cut box: whether it is proved to have both an inside and an outside. */
      bool has_both_sides = false;
    };

    /** Locates a box whose region has only this surface. With `only_locates`, no rule will be asked
     * for. */
    virtual Judgement
    judge(const Place &, const Surface & /*surface*/, bool /*only_locates*/, Workspace &)
    {
      return {};
    }

    /** The rules of the box that was last judged to be cut. Its Place must still exist. */
    virtual void
    append_rule(const LineRule &, Workspace &, Rule &)
    {
    }

    /** If those rules are exact for polynomials in this box: how far rounding may move their
     * boundary along each axis. Proved bounds then use them. */
    virtual std::optional<Vector>
    error_of_exact_rules(const Surface &, const Box &) const
    {
      return {};
    }

    /** The number of flat pieces of boundary in the last exact rule. */
    virtual std::size_t
    n_flat_pieces() const
    {
      return 0;
    }

    /** The pieces of a box. With neither pieces nor a seam, the cut has declined. */
    struct Topology
    {
      std::shared_ptr<const BoxPieces> pieces = nullptr;
      std::optional<Seam> seam = std::nullopt;
    };

    /** Finds the pieces of any region whose first surface is the source's. The flag says that the
     * box stands for a simplex, onto which its map collapses it. */
    virtual Topology
    find_pieces(const Term & /*region*/, const Box &, bool /*is_collapsed*/, ShiftedRegion &)
    {
      return {};
    }

    /** A straight side of a flat piece of the boundary. In 2D it is a point. */
    struct Side
    {
      std::array<Vector, 2> ends;
      /** Unit vectors: the normal of the piece, and the way across the side that leaves it. */
      Vector normal, away;
    };

    /** Lists the sides within `slack` of a box at which the boundary may have a kink or change its
     * tag. False if it declines. */
    virtual bool
    list_sides(const Surface &, const Box &, double /*slack*/, std::vector<Side> &) const
    {
      return false;
    }

    /** For a surface that is shifted rigidly: appends ranges that hold its outward normals in a box
     * of real space. False if it declines. */
    virtual bool
    add_normals(const Surface &, const Box &, const Workspace &, std::vector<Slopes> &) const
    {
      return false;
    }
  };

  /** The value of SurfaceTraits::make_cut for a kind of cut. */
  template <typename Kind>
  std::unique_ptr<OwnCut>
  make_own_cut()
  {
    return std::make_unique<Kind>();
  }
} // namespace isoquad::internal

#endif
