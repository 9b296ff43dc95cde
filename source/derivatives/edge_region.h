#ifndef isoquad_derivatives_edge_region_h
#define isoquad_derivatives_edge_region_h

#include "region/local_region.h"
#include "region/sign_table.h"

namespace isoquad::internal
{
  /** The size of a value that counts as zero, where the gradient is this and points within `slack`
   * are one. */
  inline double
  tolerance_of(const OpenSurface &open, const Vector &gradient, const double slack)
  {
    return 4 * open.noise + slack * norm(gradient);
  }

  /** One of the two faces of the boundary that meet in an edge, seen from a point of that. */
  struct EdgeSide
  {
    /** This face as it is at another point of the edge. */
    EdgeSide
    at(const Vector &x, const Vector &tangent, Workspace &workspace) const;

    /** The unit normal, pointing out. */
    Vector normal;
    /** The unit vector across the edge and into the face. */
    Vector inward;
    Tag tag;
    const Surface *surface;
    /** Signs that take the surface's gradient to `normal`, and the tangent crossed with that to
     * `inward`. */
    double outward_sign, inward_sign;
  };

  /** Two faces with the inside between them. */
  using Wedge = std::array<EdgeSide, 2>;

  /** Faces that meet at a smaller angle than this count as one smooth face. */
  constexpr double least_edge_angle = 0x1p-23;

  inline bool
  has_kink(const Wedge &wedge)
  {
    return norm(moved(wedge[0].inward, 1, wedge[1].inward)) > least_edge_angle;
  }

  /** The surfaces that may make edges on a closed box. */
  class EdgeRegion
  {
  public:
    /** Starts on a box. Points within `slack` count as in it. Surfaces with a cut of their own, or
     * with pieces that join smoothly, stay whole. */
    void
    reduce(const Term &whole,
           const Box &new_box,
           unsigned int dim,
           double new_slack,
           Workspace &new_workspace);

    /** The only surface that is left, if any. */
    const Surface *
    sole() const
    {
      return sole_surface(local.region[0]);
    }

    OwnCut *
    cut_of(const Surface &surface)
    {
      return local.cut_of(surface);
    }

    /** Goes on to smooth surfaces, and lists them. False if the box is too large for that. */
    bool
    open_all();

    /** The pairs of surfaces whose crossing may be an edge. */
    std::vector<std::array<unsigned int, 2>>
    partners();

    /** The wedges round a line through x. `through` gets the surfaces that are zero there. */
    std::vector<Wedge>
    wedges_at(const Vector &x,
              const Vector &tangent,
              double slack,
              Signs &through,
              Workspace &workspace) const;

    std::vector<OpenSurface> surfaces;

  private:
    friend LocalRegion<>;

    static bool
    keeps(const Surface &surface)
    {
      return surface.has_own_cut() || surface.smoothness == Smoothness::in_smoothly_joined_pieces;
    }

    Look
    examine(OpenSurface &open) const;

    LocalRegion<> local;
    SignTable table;
    Box box{};
    Question question{};
    double reach = 0;
    Workspace *scratch = nullptr;
  };
} // namespace isoquad::internal

#endif
