#ifndef isoquad_dealii_cells_function_watch_h
#define isoquad_dealii_cells_function_watch_h

#include "dealii/level_sets/convert.h"

namespace isoquad::internal
{
  /** Notices that a function was given another formula or time. */
  template <int dim>
  class FunctionWatch
  {
  public:
    void
    start(const dealii::Function<dim> &function)
    {
      Access::find_shape(function, shape);
      time = function.get_time();
    }

    bool
    is_current(const dealii::Function<dim> &function) const
    {
      return Access::shape_of(function) == shape.get() && (shape || function.get_time() == time);
    }

    /** Null for a plain function, which may not depend on its time at all. */
    const Shape *
    watched_shape() const
    {
      return shape.get();
    }

  private:
    /** Holding it keeps its address from being used again. */
    std::shared_ptr<const Shape> shape;
    double time = 0;
  };
} // namespace isoquad::internal

#endif
