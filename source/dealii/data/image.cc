#include <isoquad/image.h>

#include "dealii/level_sets/convert.h"
#include "io/image/image_file.h"

namespace isoquad
{
  namespace internal
  {
    namespace
    {
      template <int dim>
      ImageFile
      open_with(const std::string &path, const ImageOptions<dim> &options)
      {
        ImageHints hints = {{}, options.raw_type, options.raw_offset, {}, options.layer};
        if (options.raw_shape)
          hints.raw_shape.assign(options.raw_shape->begin(), options.raw_shape->end());
        if (options.spacing)
          hints.spacing.assign(options.spacing->begin(), options.spacing->end());
        return open_image(path, dim, hints);
      }
    } // namespace
  }   // namespace internal

  template <int dim>
  LevelSet<dim>
  read_image(const std::string &path,
             const double threshold,
             const unsigned int degree,
             const ImageOptions<dim> &options)
  {
    internal::ScanRecipe recipe = {threshold, options.is_label,   degree, options.smooth,
                                   {},        options.is_periodic};
    if (options.window)
      recipe.window = internal::to_box(*options.window);
    return LevelSet<dim>(
      internal::read_scan(path, internal::open_with(path, options), recipe).model());
  }

  template <int dim>
  ImageGrid<dim>
  read_image_grid(const std::string &path, const ImageOptions<dim> &options)
  {
    const internal::ImageFile file = internal::open_with(path, options);
    internal::ScanGrid grid = file.grid;
    for (unsigned int i = 0; i < dim && options.is_periodic; ++i)
      ++grid.sizes[i];
    ImageGrid<dim> result;
    result.unit = file.unit;
    result.n_layers = file.n_layers;
    for (unsigned int i = 0; i < dim; ++i)
      {
        result.sizes[i] = static_cast<unsigned int>(grid.sizes[i]);
        result.steps[i] = internal::to_point<dim>(grid.steps[i]);
      }
    result.origin = internal::to_point<dim>(grid.origin);
    result.bounding_box = internal::to_bounding_box<dim>(grid.motion().image(grid.domain()));
    return result;
  }

#define ISOQUAD_INSTANTIATE(dim)                                                                   \
  template LevelSet<dim> read_image(const std::string &, double, unsigned int,                     \
                                    const ImageOptions<dim> &);                                    \
  template ImageGrid<dim> read_image_grid(const std::string &, const ImageOptions<dim> &);
  ISOQUAD_INSTANTIATE(1)
  ISOQUAD_INSTANTIATE(2)
  ISOQUAD_INSTANTIATE(3)
#undef ISOQUAD_INSTANTIATE
} // namespace isoquad
