#ifndef isoquad_dealii_pieces_periodic_faces_h
#define isoquad_dealii_pieces_periodic_faces_h

#include "dealii/cells/geometry.h"
#include "dealii/level_sets/convert.h"

#include <isoquad/exceptions.h>

#include <optional>

namespace isoquad::internal
{
  /** A boundary face that is identified with another one. */
  template <int dim>
  struct PeriodicFace
  {
    /** Nothing unless the face has a periodic neighbour along one of these axes. Throws an
     * InputError if that is no translate along an axis. */
    static std::optional<PeriodicFace>
    of(const CellIterator<dim> &cell, const unsigned int face, const Axes axes)
    {
      // Vertices of a mesh file match to about this share of a cell.
      constexpr double same_share = 1e-8;
      if (axes == 0 || !cell->has_periodic_neighbor(face))
        return {};
      PeriodicFace result = {
        cell->periodic_neighbor(face), cell->periodic_neighbor_face_no(face), {}, 0, false};
      CellIterator<dim> own = cell;
      while (own->level() > result.neighbor->level())
        own = own->parent();
      const auto here = own->face(face), there = result.neighbor->face(result.its_face);
      result.period = there->center() - here->center();
      result.axis = main_axis(to_vector(dealii::Point<dim>(result.period)));
      const double tolerance = same_share * own->diameter();
      for (const unsigned int v : here->vertex_indices())
        {
          dealii::Point<dim> image = here->vertex(v);
          image[result.axis] += result.period[result.axis];
          bool is_matched = false;
          for (const unsigned int w : there->vertex_indices())
            is_matched = is_matched || image.distance(there->vertex(w)) <= tolerance;
          if (!is_matched)
            throw InputError("The periodic faces of cell " + cell->id().to_string() +
                             " are no translates along an axis, so their pieces cannot be joined.");
        }
      if (!has(axes, result.axis))
        return {};

      while (dim == 1 && result.neighbor->has_children())
        result.neighbor = result.neighbor->child(result.its_face);
      result.is_crossed =
        result.neighbor->is_active() &&
        (result.period[result.axis] < 0 || (dim > 1 && result.neighbor->level() < cell->level()));
      if (result.is_crossed && result.neighbor->is_artificial())
        throw InputError("A periodic neighbour of cell " + cell->id().to_string() +
                         " is no ghost. Call add_periodicity() on the mesh before it is refined.");
      return result;
    }

    CellIterator<dim> neighbor;
    unsigned int its_face;
    /** The shift from this face to the other. */
    dealii::Tensor<1, dim> period;
    unsigned int axis;
    /** Whether the pair is dealt with from this side: the finer one, or else the upper one. */
    bool is_crossed;
  };
} // namespace isoquad::internal

#endif
