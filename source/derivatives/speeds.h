#ifndef isoquad_derivatives_speeds_h
#define isoquad_derivatives_speeds_h

#include "tree/shape_tree.h"

namespace isoquad::internal
{
  /** How a boundary bends and moves at a point. */
  struct BoundaryMotion
  {
    /** The divergence of the outward normal, which is the sum of the principal curvatures. */
    double curvature = 0;
    /** The outward normal speed by each variable that has one, with its gradient along the
     * boundary. */
    std::vector<Rate> speeds;
    /** Set if two boundaries coincide here that move differently. */
    bool is_tied = false;
  };

  /** Finds that at points of a tree's boundary. */
  class SpeedProbe
  {
  public:
    SpeedProbe(TreePointer tree, Variables variables);

    /**
     * False if no smooth surface passes through the point, and the motion is then zero.
     *
     * @param normal Of length 1, pointing out.
     * @param size Of the cell.
     * @param inward On an edge: the way into the face that is meant. Otherwise zero.
     */
    bool
    find(const Vector &x,
         const Vector &normal,
         double size,
         const Vector &inward,
         BoundaryMotion &motion);

    const TreePointer tree;
    const Variables variables;

  private:
    Workspace workspace;
    Sensitivity found;
  };

} // namespace isoquad::internal

#endif
