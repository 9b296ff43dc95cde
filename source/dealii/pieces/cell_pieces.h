#ifndef isoquad_dealii_pieces_cell_pieces_h
#define isoquad_dealii_pieces_cell_pieces_h

#include "dealii/cells/cell_setup.h"
#include "dealii/cells/held_mapping.h"
#include "topology/piece_tree.h"
#include "topology/shift_proof.h"
#include "topology/topology.h"

namespace isoquad::internal
{
  /** Why pieces cannot be joined across faces with a proof. Otherwise empty. */
  template <int dim>
  std::string
  jump_caveat(const LevelSetInput<dim> &source)
  {
    if (source.dof_handler != nullptr)
      for (const dealii::FiniteElement<dim> &element : source.dof_handler->get_fe_collection())
        if (!element.conforms(dealii::FiniteElementData<dim>::H1))
          return "The level set's element " + element.get_name() +
                 " may jump between cells, so pieces were joined without a proof.";
    return "";
  }

  /** The cell behind an inner face, if this is the side from which the face is crossed: the finer
   * one, or else the one that sorts first. */
  template <int dim>
  std::optional<CellIterator<dim>>
  neighbor_to_cross_to(const CellIterator<dim> &cell, const unsigned int face)
  {
    CellIterator<dim> neighbor = cell->neighbor(face);
    if constexpr (dim == 1)
      while (neighbor->has_children())
        neighbor = neighbor->child(1 - face);
    else if (cell->face(face)->has_children() || !neighbor->is_active())
      return {};
    return (dim > 1 && cell->neighbor_is_coarser(face)) ||
               (neighbor->is_locally_owned() ? cell < neighbor
                                             : cell->subdomain_id() < neighbor->subdomain_id())
             ? std::optional(neighbor)
             : std::nullopt;
  }

  /** The pieces of one cell of a mesh. A simplex is seen as a collapsed box, so that its faces and
   * edges are those of a box. */
  template <int dim>
  class CellPieces
  {
  public:
    CellPieces(const LevelSetInput<dim> &source,
               HeldMapping<dim> mapping,
               const ProofOptions &options)
      : tree(options.max_boxes)
      , mapping(std::move(mapping))
      , setup(AdditionalQGeneratorData(options))
    {
      setup.source = source;
      setup.mappings_last = true;
    }

    void
    build(const CellIterator<dim> &new_cell, const Shifts &shifts)
    {
      cell = new_cell;
      setup.on_cell(nullptr, cell, mapping.get(), no_index, SimplexForm::collapsed);
      tree.build(setup.problem, shifts);
    }

    /** The cell as it is, in place of the one that was built. */
    PlacedCell
    place(const CellIterator<dim> &other)
    {
      cell = other;
      setup.on_cell(nullptr, other, mapping.get(), no_index, SimplexForm::reference);
      unsigned int outer_faces = 0;
      for (const unsigned int face : other->face_indices())
        if (other->at_boundary(face))
          {
            // The one vertex that a face of a simplex lacks tells which plane it lies in.
            const unsigned int opposite = vertex_opposite<dim>(other, face);
            outer_faces |=
              1U << (!setup.problem.is_simplex
                       ? face
                       : (opposite == 0 ? PlacedCell::slanted_face : 2 * (opposite - 1)));
          }
      return {setup.problem, setup.map_to_real_space(other, mapping.get()), outer_faces};
    }

    /** The part of the tree's box that stands for the face, edge or corner with these vertices, as
     * bits. */
    Box
    stratum(const unsigned int vertices) const
    {
      Box box = empty_box;
      for (unsigned int v = 0; v < 1U << dim && !setup.problem.is_simplex; ++v)
        box = has(vertices, v) ? hull(box, box_at(corner(setup.problem.box, v))) : box;
      for (unsigned int axis = 0; axis < n_axes && setup.problem.is_simplex; ++axis)
        {
          const bool is_least = (vertices & ((2U << axis) - 1)) == 0;
          box[axis] = has(vertices, axis + 1) ? Interval{is_least ? 1. : 0., 1} : Interval{0, 0};
        }
      return box;
    }

    /** Holds the image of a part of the tree's box in real space. */
    Box
    image_of(const Box &part)
    {
      const PolynomialMap *const map = setup.map_to_real_space(cell, mapping.get());
      return map != nullptr ? map->enclose(part, nullptr) : part;
    }

    Box
    widened_in_cell(const Box &part)
    {
      return internal::widened_in_cell(image_of(part), image_of(setup.problem.box));
    }

    dealii::Point<dim>
    to_real_space(const Vector &x)
    {
      return to_point<dim>(center(image_of(box_at(x))));
    }

    /** Takes a point of the reference cell to the tree's box. */
    Vector
    from_reference(const dealii::Point<dim> &point) const
    {
      Vector x{};
      double rest = 1;
      for (unsigned int i = dim; i-- > 0;)
        {
          const Interval range = setup.problem.box[i];
          x[i] = range.lo + range.width() * (rest > 0 ? std::clamp(point[i] / rest, 0., 1.) : 0);
          rest -= setup.problem.is_simplex ? point[i] : 0;
        }
      return x;
    }

    std::size_t
    piece_at(const dealii::Point<dim> &point, const bool inside)
    {
      return tree.piece_at(from_reference(point), inside);
    }

    Vector
    from_real_space(const dealii::Point<dim> &point) const
    {
      const auto kind = cell->reference_cell();
      const dealii::Mapping<dim> &used =
        mapping.get() != nullptr ? *mapping.get() : linear_mapping<dim>(kind);
      return from_reference(used.transform_real_to_unit_cell(cell, point));
    }

    /** The shape in the cell that was built. */
    const Shape &
    shape() const
    {
      return *setup.problem.shape;
    }

    const LevelSetInput<dim> &
    source() const
    {
      return setup.source;
    }

    PieceTree tree;

    HeldMapping<dim> mapping;

  private:
    CellSetup<dim> setup;
    CellIterator<dim> cell;
  };
} // namespace isoquad::internal

#endif
