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

  /** Finds that at points of a model's boundary. */
  class SpeedProbe
  {
  public:
    SpeedProbe(ModelPointer model, Variables variables);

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

    const ModelPointer model;
    const Variables variables;

  private:
    Workspace workspace;
    Sensitivity found;
  };

  /** For when that fails. */
  std::string
  no_speed_message(const Vector &x, unsigned int dim);

  /** Throws an InputError that suggests a name if the list lacks this one. */
  Name
  find_parameter(const ParameterList &list, const std::string &name);

  /** Whether a surface point stands for no more than a sliver that rounding left, in a cell of this
   * size. What is found there tells nothing. */
  inline bool
  is_crumb(const double weight, const double size, const unsigned int dim)
  {
    return dim > 1 && weight < 0x1p-44 * size * (dim == 3 ? size : 1);
  }

} // namespace isoquad::internal

#endif
