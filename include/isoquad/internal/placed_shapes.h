#ifndef isoquad_internal_placed_shapes_h
#define isoquad_internal_placed_shapes_h

#include <isoquad/level_set.h>
#include <isoquad/parameters.h>

namespace isoquad::internal
{
  /** The dimension that a caller has named, or else that of the type of a point. */
  template <int dim, typename Place>
  constexpr int dimension_of = dim > 0 ? dim : Place::dimension;

  /** The compiled part of those functions in shapes.h that deduce their dimension from a point. */
  template <int dim>
  struct PlacedShapes
  {
    using Place = const Quantities<dim> &;

    static LevelSet<dim>
    make_ball(Place center, const Quantity &radius);
    static LevelSet<dim>
    make_box(Place lower, Place upper, const Quantity &radius);
    static LevelSet<dim>
    make_half_space(Place point, Place outward);
    static LevelSet<dim>
    make_capsule(Place a, Place b, const Quantity &radius);
    static LevelSet<dim>
    make_ellipsoid(Place center, Place semi_axes);
  };
} // namespace isoquad::internal

#endif
