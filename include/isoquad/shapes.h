#ifndef isoquad_shapes_h
#define isoquad_shapes_h

#include <isoquad/level_set.h>

/**
 * Ready-made level sets, and ways to shape new ones from them. Unless its comment says otherwise, a
 * shape's value is the signed distance from its boundary, which offset() and smooth_union() rely
 * on. Sizes must be positive and finite, or an InputError names them. Results are copies, as in
 * combinations.h. scale() takes any level set; the other operations take formulas, not solids or
 * splines.
 */
namespace isoquad::shapes
{
  /** An interval, a disc or a ball. */
  template <int dim>
  LevelSet<dim>
  ball(const dealii::Point<dim> &center, double radius);

  /** The box between two opposite corners. A `radius` of up to half its least width rounds its
   * edges off. */
  template <int dim>
  LevelSet<dim>
  box(const dealii::Point<dim> &lower, const dealii::Point<dim> &upper, double radius = 0);

  /** The side of the plane through `point` that `outward` points away from. */
  template <int dim>
  LevelSet<dim>
  half_space(const dealii::Point<dim> &point, const dealii::Tensor<1, dim> &outward);

  /** A cylinder whose flat ends have the centers `a` and `b`. */
  LevelSet<3>
  cylinder(const dealii::Point<3> &a, const dealii::Point<3> &b, double radius);

  /** A cone with a radius at `a` and its tip at `b`, or cut off there with a second radius. Beyond
   * its rims the value is less than the distance. A tip leaves a tiny box unresolved. */
  LevelSet<3>
  cone(const dealii::Point<3> &a,
       const dealii::Point<3> &b,
       double radius_at_a,
       double radius_at_b = 0);

  /** The points within `radius` of the segment from `a` to `b`. */
  template <int dim>
  LevelSet<dim>
  capsule(const dealii::Point<dim> &a, const dealii::Point<dim> &b, double radius);

  /** The points within `tube_radius` of a circle about `axis`. */
  LevelSet<3>
  torus(const dealii::Point<3> &center,
        const dealii::Tensor<1, 3> &axis,
        double ring_radius,
        double tube_radius);

  /** An ellipse or an ellipsoid along the axes. The value is the distance only along its shortest
   * axis, and less elsewhere. */
  template <int dim>
  LevelSet<dim>
  ellipsoid(const dealii::Point<dim> &center, const dealii::Tensor<1, dim> &semi_axes);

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
  lattice_solid(Lattice lattice, double period, double level = 0);

  /** The sheet |g| < level. The value is |g| - level. */
  LevelSet<3>
  lattice_sheet(Lattice lattice, double period, double level);

  /** The union, with a fillet where the two values differ by less than `width`. Where they are
   * equal, it adds width / 4. The fillet has neither part's tag. */
  template <int dim>
  LevelSet<dim>
  smooth_union(const LevelSet<dim> &first, const LevelSet<dim> &second, double width);

  /** The value less `distance`, which grows the domain, or shrinks it if negative. */
  template <int dim>
  LevelSet<dim>
  offset(const LevelSet<dim> &level_set, double distance);

  /** The domain enlarged about `center`. The value grows alike. */
  template <int dim>
  LevelSet<dim>
  scale(const LevelSet<dim> &level_set, double factor, const dealii::Point<dim> &center = {});

  /** The same with a factor for each axis. The value grows by the least. */
  template <int dim>
  LevelSet<dim>
  scale(const LevelSet<dim> &level_set,
        const dealii::Tensor<1, dim> &factors,
        const dealii::Point<dim> &center = {});

  /** The prism over a shape in the plane of x and y, between two values of z. */
  LevelSet<3>
  extrude(const LevelSet<2> &profile, double bottom, double top);

  /** The solid of revolution about the z axis. The profile's first coordinate is the distance from
   * that axis, and its second is z. */
  LevelSet<3>
  revolve(const LevelSet<2> &profile);
} // namespace isoquad::shapes

#endif
