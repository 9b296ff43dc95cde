#ifndef isoquad_shapes_h
#define isoquad_shapes_h

#include <isoquad/internal/placed_shapes.h>

/**
 * Ready-made level sets, and ways to shape new ones from them. Unless its comment says otherwise, a
 * shape's value is the signed distance from its boundary, which offset() and smooth_union() rely
 * on. Results are copies, as in combinations.h. scale() takes any level set; the other operations
 * take formulas, not solids or splines.
 *
 * Each number is a double or a Quantity, and each point a dealii::Point or Quantities. If the first
 * point is a list in braces, name the dimension, as in `ball<2>({0, 0}, 1)`. Sizes must be positive
 * and finite, now and after each change of a parameter, or an InputError names them.
 */
namespace isoquad::shapes
{
  /** An interval, a disc or a ball. */
  template <int given = 0,
            typename Place = Quantities<given>,
            int dim = internal::dimension_of<given, Place>>
  LevelSet<dim>
  ball(const Place &center, const Quantity &radius)
  {
    return internal::PlacedShapes<dim>::make_ball(center, radius);
  }

  /** The box between two opposite corners. A `radius` of up to half its least width rounds its
   * edges off. */
  template <int given = 0,
            typename Place = Quantities<given>,
            int dim = internal::dimension_of<given, Place>>
  LevelSet<dim>
  box(const Place &lower, const Quantities<dim> &upper, const Quantity &radius = 0)
  {
    return internal::PlacedShapes<dim>::make_box(lower, upper, radius);
  }

  /** The side of the plane through `point` that `outward` points away from. */
  template <int given = 0,
            typename Place = Quantities<given>,
            int dim = internal::dimension_of<given, Place>>
  LevelSet<dim>
  half_space(const Place &point, const Quantities<dim> &outward)
  {
    return internal::PlacedShapes<dim>::make_half_space(point, outward);
  }

  /** The points within `radius` of the segment from `a` to `b`. */
  template <int given = 0,
            typename Place = Quantities<given>,
            int dim = internal::dimension_of<given, Place>>
  LevelSet<dim>
  capsule(const Place &a, const Quantities<dim> &b, const Quantity &radius)
  {
    return internal::PlacedShapes<dim>::make_capsule(a, b, radius);
  }

  /** An ellipse or an ellipsoid along the axes. The value is the distance only along its shortest
   * axis, and less elsewhere. */
  template <int given = 0,
            typename Place = Quantities<given>,
            int dim = internal::dimension_of<given, Place>>
  LevelSet<dim>
  ellipsoid(const Place &center, const Quantities<dim> &semi_axes)
  {
    return internal::PlacedShapes<dim>::make_ellipsoid(center, semi_axes);
  }

  /** A cylinder whose flat ends have the centers `a` and `b`. */
  LevelSet<3>
  cylinder(const Quantities<3> &a, const Quantities<3> &b, const Quantity &radius);

  /** A cone with a radius at `a` and its tip at `b`, or cut off there with a second radius. Beyond
   * its rims the value is less than the distance. A tip leaves a tiny box unresolved. */
  LevelSet<3>
  cone(const Quantities<3> &a,
       const Quantities<3> &b,
       const Quantity &radius_at_a,
       const Quantity &radius_at_b = 0);

  /** The points within `tube_radius` of a circle about `axis`. */
  LevelSet<3>
  torus(const Quantities<3> &center,
        const Quantities<3> &axis,
        const Quantity &ring_radius,
        const Quantity &tube_radius);

  /** The usual trigonometric forms g of three triply periodic minimal surfaces, where X is 2 pi x /
   * period, and so on. */
  enum class Lattice
  {
    gyroid,    ///< sin X cos Y + sin Y cos Z + sin Z cos X
    schwarz_p, ///< cos X + cos Y + cos Z
    diamond    ///< sin X sin Y sin Z + sin X cos Y cos Z + cos X sin Y cos Z + cos X cos Y sin Z
  };

  /** The solid g < level, which fills half of space at level 0. The value is g - level. */
  LevelSet<3>
  lattice_solid(Lattice lattice, const Quantity &period, const Quantity &level = 0);

  /** The sheet |g| < level. The value is |g| - level. */
  LevelSet<3>
  lattice_sheet(Lattice lattice, const Quantity &period, const Quantity &level);

  /** The union, with a fillet where the two values differ by less than `width`. Where they are
   * equal, it adds width / 4. The fillet has neither part's tag. */
  template <int dim>
  LevelSet<dim>
  smooth_union(const LevelSet<dim> &first, const LevelSet<dim> &second, const Quantity &width);

  /** The value less `distance`, which grows the domain, or shrinks it if negative. */
  template <int dim>
  LevelSet<dim>
  offset(const LevelSet<dim> &level_set, const Quantity &distance);

  /** The domain enlarged about `center`. The value grows alike. */
  template <int dim>
  LevelSet<dim>
  scale(const LevelSet<dim> &level_set, const Quantity &factor, const Quantities<dim> &center = {});

  /** The domain enlarged about `center`, with a factor for each axis. The value grows by the least.
   */
  template <int dim>
  LevelSet<dim>
  scale(const LevelSet<dim> &level_set,
        const Quantities<dim> &factors,
        const Quantities<dim> &center = {});

  /** The prism over a shape in the plane of x and y, between two values of z. */
  LevelSet<3>
  extrude(const LevelSet<2> &profile, const Quantity &bottom, const Quantity &top);

  /** The solid of revolution about the z axis. The profile's first coordinate is the distance from
   * that axis, and its second is z. */
  LevelSet<3>
  revolve(const LevelSet<2> &profile);
} // namespace isoquad::shapes

#endif
