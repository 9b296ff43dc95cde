#ifndef isoquad_region_shape_in_cell_h
#define isoquad_region_shape_in_cell_h

#include "arithmetic/simplex.h"
#include "polynomial/bernstein.h"
#include "region/cell.h"

namespace isoquad::internal
{
  /** One side of a box. */
  struct Face
  {
    unsigned int axis;
    unsigned int side;
  };

  /** One cell of a mesh, or one of its faces, with the shape that cuts it. */
  struct ShapeInCell
  {
    /** The box, pinned to the face if there is one. */
    Box
    part() const
    {
      Box result = face && portion ? *portion : box;
      if (face)
        result[face->axis] = exactly(end_of(box[face->axis], face->side));
      return result;
    }

    const Shape *shape = nullptr;
    /** Set if the shape is this polynomial alone, on the unit box. */
    const Bernstein *polynomial = nullptr;
    /** Null for 1. */
    const Integrand *integrand = nullptr;
    unsigned int dim = 0;
    Box box{};
    std::optional<Face> face;
    /** If set, only this part of the face counts. */
    std::optional<Box> portion;
    bool is_simplex = false;
    /** If it is one: its corners, or those of its face, which must lie on the box's. */
    Simplex simplex;
    /** If not null: the coordinates along each axis at which the rules must break. */
    const std::vector<double> *subcells = nullptr;
    /** For each axis, how near to a face a boundary lies on it. By default, the rounding error of
     * the box. */
    std::optional<Vector> reach;
  };

} // namespace isoquad::internal

#endif
