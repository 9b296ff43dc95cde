#ifndef isoquad_derivatives_local_region_h
#define isoquad_derivatives_local_region_h

#include "partition/cut.h"

namespace isoquad::internal
{
  /** A branch whose zero set may pass through a box. */
  struct NearBranch
  {
    /** The size of a value that counts as zero, where the gradient is this. */
    double
    tolerance(const Vector &gradient, const double slack) const
    {
      return 4 * noise + slack * norm(gradient);
    }

    const Branch *branch;
    Enclosure enclosure;
    /** The rounding error of a value. */
    double noise;
  };

  /** One of the two faces of the boundary that meet in an edge, seen from a point of that. */
  struct EdgeSide
  {
    /** The same face at another point of the edge. */
    EdgeSide
    at(const Vector &x, const Vector &tangent, Workspace &workspace) const;

    /** Of length 1, pointing out. */
    Vector normal;
    /** Of length 1, across the edge and into the face. */
    Vector inward;
    Tag tag;
    const Branch *branch;
    /** Signs that take the branch's gradient to `normal`, and the tangent crossed with that to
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

  /** What is left of a region on a closed box, in terms of smooth branches. */
  class LocalRegion
  {
  public:
    /**
     * False if the box is too large for that. Points within `slack` of the box count as in it.
     * With `keeps_whole`, solids and splines without kinks stay as they are.
     */
    bool
    reduce(const Term &whole,
           const Box &box,
           unsigned int dim,
           double slack,
           bool keeps_whole,
           Workspace &workspace);

    /** The pairs of branches whose crossing may be an edge. */
    std::vector<std::array<unsigned int, 2>>
    partners() const;

    /** The wedges round a line through x. `through` gets the branches that are zero there. */
    std::vector<Wedge>
    wedges_at(const Vector &x,
              const Vector &tangent,
              double slack,
              Signs &through,
              Workspace &workspace) const;

    std::vector<NearBranch> branches;

  private:
    unsigned int
    number_of(const Branch &branch) const;

    Region region;
  };
} // namespace isoquad::internal

#endif
