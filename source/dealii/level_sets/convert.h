#ifndef isoquad_dealii_level_sets_convert_h
#define isoquad_dealii_level_sets_convert_h

#include <isoquad/level_set.h>
#include <isoquad/spline.h>

#include "tree/shape_tree.h"

#include <deal.II/base/bounding_box.h>

// Between deal.II's types and the core's.
namespace isoquad::internal
{
  template <int dim>
  Vector
  to_vector(const dealii::Tensor<1, dim> &point)
  {
    Vector x{};
    for (int i = 0; i < dim; ++i)
      x[i] = point[i];
    return x;
  }

  template <int dim>
  dealii::Point<dim>
  to_point(const Vector &x)
  {
    dealii::Point<dim> point;
    for (int i = 0; i < dim; ++i)
      point[i] = x[i];
    return point;
  }

  template <int dim>
  Box
  to_box(const dealii::Point<dim> &lower, const dealii::Point<dim> &upper)
  {
    Box box{};
    for (int i = 0; i < dim; ++i)
      box[i] = {lower[i], upper[i]};
    return box;
  }

  template <int dim>
  Box
  to_box(const dealii::BoundingBox<dim> &box)
  {
    return to_box(box.get_boundary_points().first, box.get_boundary_points().second);
  }

  template <int dim>
  dealii::BoundingBox<dim>
  to_bounding_box(const Box &box)
  {
    return dealii::BoundingBox<dim>(
      std::pair(to_point<dim>(corner(box, 0)), to_point<dim>(corner(box, 7))));
  }

  /** The library's way into the level sets. */
  struct Access
  {
    template <int dim>
    static const TreePointer &
    tree(const LevelSet<dim> &level_set)
    {
      return level_set.tree;
    }

    template <typename Classifier>
    static auto &
    classes(const Classifier &classifier)
    {
      return *classifier.classes;
    }

    template <typename Space>
    static auto &
    data(const Space &space)
    {
      return *space.data;
    }

    template <typename Cache>
    static auto &
    stored(const Cache &cache)
    {
      return *cache.stored;
    }

    /** Null for a function that offers only point values. */
    template <int dim>
    static const Shape *
    shape_of(const dealii::Function<dim> &function)
    {
      // Comparing types is much faster than a cast, and this runs for every cell.
      if (typeid(function) == typeid(LevelSet<dim>) ||
          typeid(function) == typeid(Expression<dim>) ||
          dynamic_cast<const LevelSet<dim> *>(&function) != nullptr)
        return static_cast<const LevelSet<dim> &>(function).tree->shape().get();
      return nullptr;
    }

    /** Makes `shape` share in the ownership of that. */
    template <int dim>
    static void
    find_shape(const dealii::Function<dim> &function, std::shared_ptr<const Shape> &shape)
    {
      // Threads share the owner, so its count is left alone while the shape stays the same.
      const Shape *const found = shape_of(function);
      if (found != shape.get())
        shape =
          found != nullptr ? static_cast<const LevelSet<dim> &>(function).tree->shape() : nullptr;
    }
  };
} // namespace isoquad::internal

#endif
