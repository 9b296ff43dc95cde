#include <isoquad/files.h>

#include "io/balls/ball_file.h"
#include "io/image/image_file.h"
#include "io/solid/solid_file.h"
#include "io/text/formula_file.h"

namespace isoquad
{
  std::string
  read_formula_file(const std::string &path)
  {
    return internal::read_formula_file(path);
  }

  unsigned int
  dimension_of_solid(const std::string &path, const std::string &columns)
  {
    return internal::read_solid_dimension(path, columns);
  }

  unsigned int
  dimension_of_image(const std::string &path, const std::optional<std::size_t> layer)
  {
    internal::ImageHints hints;
    hints.layer = layer;
    return internal::open_image(path, 0, hints).grid.dim;
  }

  unsigned int
  dimension_of_balls(const std::string &path,
                     const std::string &columns,
                     const std::optional<std::size_t> layer)
  {
    return internal::read_balls(path, {0, columns, layer}).dim;
  }
} // namespace isoquad
