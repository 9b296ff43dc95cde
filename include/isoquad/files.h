#ifndef isoquad_files_h
#define isoquad_files_h

#include <deal.II/base/parameter_handler.h>

#include <optional>
#include <string>

/**
 * @file
 * What a program needs before it reads its shapes. All errors are InputErrors that name the file
 * and the cause.
 */
namespace isoquad
{
  /** Reads a parameter file of up to 2 MiB as editors save it: in UTF-8 or marked UTF-16, with any
   * line ends. An unknown entry gets the name of the nearest known one. */
  void
  read_parameter_file(const std::string &path, dealii::ParameterHandler &handler);

  /** The formula in a text file, in which `#` starts a comment. */
  std::string
  read_formula_file(const std::string &path);

  /** The dimension for which read_solid() takes a file, with these SolidOptions::columns. */
  unsigned int
  dimension_of_solid(const std::string &path, const std::string &columns = "");

  /** The dimension for which read_image() takes a file that is not raw, with this
   * ImageOptions::layer. */
  unsigned int
  dimension_of_image(const std::string &path, std::optional<std::size_t> layer = std::nullopt);

  /** The dimension for which read_balls() takes a file, with the same arguments. */
  unsigned int
  dimension_of_balls(const std::string &path,
                     const std::string &columns = "",
                     std::optional<std::size_t> layer = std::nullopt);
} // namespace isoquad

#endif
