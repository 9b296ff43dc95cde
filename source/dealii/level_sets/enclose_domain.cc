#include <isoquad/exceptions.h>

#include "dealii/level_sets/convert.h"

namespace isoquad
{
  namespace internal
  {
    namespace
    {
      /** Grows `found` by the parts of a box that enclosures cannot exclude, after so many more
       * halvings. */
      void
      add_possible_parts(const Surface &surface,
                         const Box &box,
                         const unsigned int dim,
                         const unsigned int n_halvings,
                         Workspace &workspace,
                         Box &found)
      {
        if (std::equal(
              box.begin(), box.end(), found.begin(),
              [](const Interval a, const Interval b) { return a.lo >= b.lo && a.hi <= b.hi; }))
          return;
        const Interval range = surface.range(box, workspace);
        if (range.lo >= 0)
          return;
        if (n_halvings == 0 || range.hi < 0)
          {
            found = hull(found, box);
            return;
          }
        const unsigned int axis = n_halvings % dim;
        for (const Box &half : halves(box, axis, center(box)[axis]))
          add_possible_parts(surface, half, dim, n_halvings - 1, workspace, found);
      }
    } // namespace
  }   // namespace internal

  template <int dim>
  std::optional<dealii::BoundingBox<dim>>
  enclose_domain(const LevelSet<dim> &level_set, const dealii::BoundingBox<dim> &within)
  {
    using namespace internal;
    const Shape &shape = *Access::shape_of(level_set);
    Box box = to_box(within);
    for (unsigned int i = 0; i < dim; ++i)
      if (!(box[i].lo < box[i].hi && box[i].is_bounded()))
        throw InputError("The box to search must be finite, and not empty.");
    check_domain(shape.domains, box, dim);
    // Each round divides the last box finely, until that gains little.
    constexpr unsigned int halvings_per_axis = 7, most_rounds = 40;
    constexpr double little = 0.9;
    Workspace workspace;
    for (unsigned int round = 0; round < most_rounds; ++round)
      {
        Box found = empty_box;
        add_possible_parts(*shape.whole, box, dim, halvings_per_axis * dim, workspace, found);
        if (found[0].lo > found[0].hi)
          return {};
        const double share = measure(found, first_axes(dim)) / measure(box, first_axes(dim));
        box = found;
        if (!(share < little))
          break;
      }
    return to_bounding_box<dim>(box);
  }

#define ISOQUAD_INSTANTIATE(dim)                                                                   \
  template std::optional<dealii::BoundingBox<(dim)>> enclose_domain(                               \
    const LevelSet<dim> &, const dealii::BoundingBox<dim> &);
  ISOQUAD_INSTANTIATE(1)
  ISOQUAD_INSTANTIATE(2)
  ISOQUAD_INSTANTIATE(3)
#undef ISOQUAD_INSTANTIATE
} // namespace isoquad
