#ifndef isoquad_dealii_convert_h
#define isoquad_dealii_convert_h

#include <isoquad/level_set.h>
#include <isoquad/spline.h>

#include "level_set/compiled_formula.h"

// Between deal.II's types and the core's.
namespace isoquad::internal
{
  template <int dim>
  Vector to_vector(const dealii::Tensor<1, dim> &point)
  {
    Vector x{};
    for (int i = 0; i < dim; ++i)
      x[i] = point[i];
    return x;
  }

  template <int dim>
  dealii::Point<dim> to_point(const Vector &x)
  {
    dealii::Point<dim> point;
    for (int i = 0; i < dim; ++i)
      point[i] = x[i];
    return point;
  }

  template <int dim>
  Box to_box(const dealii::Point<dim> &lower, const dealii::Point<dim> &upper)
  {
    Box box{};
    for (int i = 0; i < dim; ++i)
      box[i] = {lower[i], upper[i]};
    return box;
  }

  template <int dim>
  Box to_box(const dealii::BoundingBox<dim> &box) { return to_box(box.get_boundary_points().first, box.get_boundary_points().second); }

  template <int dim>
  dealii::BoundingBox<dim> to_bounding_box(const Box &box)
  {
    return dealii::BoundingBox<dim>(std::pair(to_point<dim>(corner(box, 0)), to_point<dim>(corner(box, 7))));
  }

  /** The library's way into the level sets. */
  struct Access
  {
    template <int dim>
    static const std::shared_ptr<const CompiledFormula> &compiled(const LevelSet<dim> &level_set) { return level_set.compiled; }

    /** Sets `shape` to that of a function, or to null if it offers only point values. */
    template <int dim>
    static void find_shape(const dealii::Function<dim> &function, std::shared_ptr<const Shape> &shape)
    {
      if (const auto *const level_set = dynamic_cast<const LevelSet<dim> *>(&function))
        {
          // Threads share the owner, so its count is left alone while the shape stays the same.
          if (const Shape *const found = &level_set->compiled->shape(); found != shape.get())
            shape = {level_set->compiled, found};
        }
      else if (const auto *const spline = dynamic_cast<const Spline<dim> *>(&function))
        shape = spline->shape;
      else
        shape.reset();
    }
  };
} // namespace isoquad::internal

#endif
