#ifndef isoquad_dealii_cells_real_function_h
#define isoquad_dealii_cells_real_function_h

#include <isoquad/additional_data.h>

#include "dealii/level_sets/convert.h"
#include "sources/sampled/sampled_surface.h"

namespace isoquad::internal
{
  /** The shape of any dealii::Function: its own if isoquad can enclose it, or else one that samples
   * it. */
  class RealFunction
  {
  public:
    /** `name` is what messages call it. */
    explicit RealFunction(const char *const name)
    {
      auto owner = std::make_unique<SampledSurface>();
      sampled = owner.get();
      sampled->name = name;
      fallback.whole = fallback.surfaces.emplace_back(std::move(owner)).get();
      fallback.is_sampled = true;
      fallback.region = {member_term(*sampled)};
    }

    /** A sampled function is evaluated within `box` only. `unit` is the length of the partition's
     * unit. */
    template <int dim>
    const Shape &
    shape_of(const dealii::Function<dim> &function,
             const Box &box,
             const double unit,
             const AdditionalQGeneratorData &bounds)
    {
      Access::find_shape(function, known);
      if (known)
        return *known;
      if (function.n_components != 1)
        throw InputError(std::string("The ") + sampled->name + " has " +
                         std::to_string(function.n_components) + " components; it must be scalar.");
      sampled->function = [&function](const double x, const double y, const double z) {
        return function.value(to_point<dim>({x, y, z}));
      };
      sampled->depends_on = first_axes(dim);
      sampled->set_cell(box);
      sampled->unit = unit;
      sampled->lipschitz_bound = bounds.lipschitz_bound;
      sampled->hessian_bound = bounds.hessian_bound;
      return fallback;
    }

  private:
    std::shared_ptr<const Shape> known;
    Shape fallback;
    SampledSurface *sampled;
  };
} // namespace isoquad::internal

#endif
