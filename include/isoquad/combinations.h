#ifndef isoquad_combinations_h
#define isoquad_combinations_h

#include <isoquad/level_set.h>
#include <isoquad/parameters.h>

#include <deal.II/base/types.h>

/**
 * @file
 * New level sets from old ones. Each result is a copy: it does not follow later changes of its
 * operands. Its time is that of its first operand that depends on time, and set_time() shifts the
 * times of all operands equally. The numbers of a motion may be parameters.
 */
namespace isoquad
{
  /** The points in any of the domains: the least of the functions. The list must not be empty. */
  template <int dim>
  LevelSet<dim>
  unite(const std::vector<LevelSet<dim>> &parts);

  /** The points in all of the domains: the greatest of the functions. The list must not be empty.
   */
  template <int dim>
  LevelSet<dim>
  intersect(const std::vector<LevelSet<dim>> &parts);

  /** The points outside the domain: the function's negative. */
  template <int dim>
  LevelSet<dim>
  complement(const LevelSet<dim> &level_set);

  /** The union of two or more domains. */
  template <int dim, typename... More>
  LevelSet<dim>
  unite(const LevelSet<dim> &first, const LevelSet<dim> &second, const More &...more)
  {
    return unite(std::vector<LevelSet<dim>>{first, second, more...});
  }

  /** The intersection of two or more domains. */
  template <int dim, typename... More>
  LevelSet<dim>
  intersect(const LevelSet<dim> &first, const LevelSet<dim> &second, const More &...more)
  {
    return intersect(std::vector<LevelSet<dim>>{first, second, more...});
  }

  /** The points of `solid` that are not in `cut`. */
  template <int dim>
  LevelSet<dim>
  subtract(const LevelSet<dim> &solid, const LevelSet<dim> &cut)
  {
    return intersect(solid, complement(cut));
  }

  /** A copy of the level set, whose boundary carries `id` in the generators' surface tags. The
   * innermost tag counts, and a boundary without one has the tag 0. */
  template <int dim>
  LevelSet<dim>
  tag(const LevelSet<dim> &level_set, dealii::types::boundary_id id);

  /** The domain moved by `shift`. */
  template <int dim>
  LevelSet<dim>
  translate(const LevelSet<dim> &level_set, const Quantities<dim> &shift);

  /** The domain turned about `center` by a matrix, which must be orthogonal. */
  template <int dim>
  LevelSet<dim>
  rotate(const LevelSet<dim> &level_set,
         const dealii::Tensor<2, dim> &rotation,
         const Quantities<dim> &center = {});

  /** The domain turned counterclockwise about `center`, by an angle in radians. */
  LevelSet<2>
  rotate(const LevelSet<2> &level_set, const Quantity &angle, const Quantities<2> &center = {});

  /** The domain turned by the right-hand rule about the line through `center` along `axis`. */
  LevelSet<3>
  rotate(const LevelSet<3> &level_set,
         const Quantities<3> &axis,
         const Quantity &angle,
         const Quantities<3> &center = {});
} // namespace isoquad

#endif
