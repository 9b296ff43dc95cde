#include "region/cell.h"

#include <isoquad/exceptions.h>

namespace isoquad::internal
{

  void
  check_box(const Box &box, const Axes axes)
  {
    for (unsigned int i = 0; i < n_axes; ++i)
      {
        if (!has(axes, i) ||
            (box[i].magnitude() <= 1e100 && box[i].width() > std::max(resolution(box[i]), 1e-100)))
          continue;
        const std::string where = std::string(" along ") + "xyz"[i] + ", from " +
                                  to_text(box[i].lo) + " to " + to_text(box[i].hi);
        if (!std::isfinite(box[i].lo) || !std::isfinite(box[i].hi))
          throw InputError("The box is not finite" + where + ".");
        if (box[i].lo >= box[i].hi)
          throw InputError("The box is empty" + where +
                           ". The lower corner must lie below the upper one.");
        throw InputError(
          "The box is beyond the reach of doubles" + where +
          ". Coordinates are limited to 1e100, and widths must exceed "
          "1e-100 and the rounding error of the coordinates. Move or rescale the problem.");
      }
  }

  Cell::Cell(const Box &box, const unsigned int dim, const Term &region, const bool snap)
    : box(box)
    , region(&region)
    , axes(free_axes(box))
    , dim(dim)
  {
    // A face's reach depends on that face alone, so that the cells on both sides agree on it.
    for (unsigned int i = 0; i < dim; ++i)
      {
        double along =
          std::max(box[(i + 1) % n_axes].magnitude(), box[(i + 2) % n_axes].magnitude());
        // In a cell that is thinner than this share of its length, the axes have scales of their
        // own.
        if (const double width = 0x1p24 * box[i].width(); width > 0 && width < longest_side(box))
          along = std::ldexp(along, std::ilogb(width / longest_side(box)));
        for (unsigned int side = 0; side < 2; ++side)
          {
            const double size = std::max(along, std::abs(end_of(box[i], side)));
            reach[i][side] =
              snap && size > 0 ? 4 * epsilon * size : tie_break * std::max(size, box[i].width());
          }
      }
  }

  Reach
  Cell::reach_of(const Box &part) const
  {

    // Parts far smaller than the cell's rounding error exist near the origin, and keep their
    // geometry.
    const double most = axes == 0 ? infinity : largest_reach * longest_side(part);
    Reach result;
    // The faces of a simplex are rounded, those within the cell too.
    if (simplex != nullptr)
      {
        const double any = std::min(most, std::max({reach[0][0], reach[1][0], reach[2][0]}));
        for (unsigned int i = 0; i < n_axes; ++i)
          result[i].fill(reach[i][0] > 0 ? any : 0);
        return result;
      }
    for (unsigned int i = 0; i < n_axes; ++i)
      for (unsigned int side = 0; side < 2; ++side)
        result[i][side] =
          std::min(most, end_of(part[i], side) == end_of(box[i], side)
                           ? reach[i][side]
                           : std::max(tie_break * box[i].magnitude(),
                                      snaps_inner_faces ? std::min(reach[i][0], reach[i][1]) : 0));
    return result;
  }

  Box
  inflated(const Box &box, const Reach &reach)
  {
    Box result;
    for (unsigned int i = 0; i < n_axes; ++i)
      result[i] = widened(box[i].lo - reach[i][0], box[i].hi + reach[i][1]);
    return result;
  }

  void
  check_domain(const Shape &shape, const Cell &cell)
  {
    if (cell.simplex == nullptr)
      return check_domain(shape.domains, cell.box, cell.dim);
    for (const Vector &x : *cell.simplex)
      check_domain(shape.domains, box_at(x), cell.dim);
  }
} // namespace isoquad::internal
