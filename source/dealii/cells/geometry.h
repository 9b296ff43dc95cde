#ifndef isoquad_dealii_cells_geometry_h
#define isoquad_dealii_cells_geometry_h

#include <isoquad/internal/level_set_input.h>

#include <deal.II/fe/mapping.h>

#include "dealii/level_sets/convert.h"
#include "driver/cell_quadrature.h"
#include "rule/rule_coordinates.h"

// Where the cells and faces of a mesh lie, as the core needs to know it.
namespace isoquad::internal
{
  constexpr unsigned int no_index = dealii::numbers::invalid_unsigned_int;

  /** A map from the unit box to the reference cell. A face of a simplex gets an affine one that
   * puts it at the bottom. */
  struct Chart
  {
    Vector
    operator()(const Vector &x) const
    {
      const Vector y =
        is_collapsed ? Vector{x[0] * (1 - x[1]) * (1 - x[2]), x[1] * (1 - x[2]), x[2]} : matrix * x;
      return {origin[0] + y[0], origin[1] + y[1], origin[2] + y[2]};
    }

    bool
    is_identity() const
    {
      return !is_collapsed && origin == Vector{} && matrix == Chart().matrix;
    }

    /** Whether it is Duffy's map of the whole box onto the simplex. */
    bool is_collapsed = false;
    Vector origin{};
    Matrix matrix = unit_vectors;
  };

  /** Throws unless the cell is valid, and a hypercube or a simplex. */
  template <int dim>
  bool
  is_simplex(const CellIterator<dim> &cell);

  /** The cell's box, if the mapping takes the reference cell to it by scaling each axis. A null
   * mapping is the linear one. Its vertices may be off by `slack` times their rounding. */
  template <int dim>
  std::optional<Box>
  cartesian_box(const CellIterator<dim> &cell,
                const dealii::Mapping<dim> *mapping,
                double slack = 1);

  /** Enough slack for the vertices that refinement has computed, where nothing is to be proved. */
  constexpr double refinement_slack = 16;

  /** Whether a mapping has no data of its own, which could change while the mesh stays. */
  template <int dim>
  bool
  follows_mesh_alone(const dealii::Mapping<dim> *mapping);

  /** Finds the size of coordinates by which a boundary counts as lying on a face. Cells that share
   * a face must agree on it, so it is taken from the coarse mesh. */
  template <int dim>
  class MeshScale
  {
  public:
    /** The size for a cell with coordinates up to `size`. */
    double
    operator()(const CellIterator<dim> &cell, double size);

  private:
    const dealii::Triangulation<dim> *mesh = nullptr;
    /** A few numbers that change with the mesh. */
    std::array<double, 3> mark{};
    double scale = 0;
  };

  /** Fits polynomials to the mappings of cells. */
  template <int dim>
  class MapFitter
  {
  public:
    MapFitter() = default;

    /** A copy keeps nothing. */
    MapFitter(const MapFitter &)
    {
    }

    MapFitter &
    operator=(const MapFitter &) = delete;

    /**
     * Fits the map from the unit box to the cell. False if the mapping is not known to be such a
     * polynomial. If the mapping outlives this object, what is set up for it is kept.
     */
    bool
    fit(const CellIterator<dim> &cell,
        const dealii::Mapping<dim> *mapping,
        const Chart &chart,
        bool mapping_lasts,
        PolynomialMap &map);

  private:
    struct Sampler;

    std::shared_ptr<Sampler> kept;
  };

  /**
   * For a problem whose box stands for the cell: pins it to the face, if there is one, and sets the
   * frame that leads to the reference coordinates of the cell, or to the face's own.
   */
  template <int dim>
  Chart
  place(const CellIterator<dim> &cell,
        unsigned int face,
        ShapeInCell &problem,
        RuleCoordinates &frame);

  /** Whether finer cells lie behind a face across a periodic boundary. */
  template <int dim>
  bool
  has_periodic_subfaces(const CellIterator<dim> &cell, unsigned int face);

  /** Whether dealii::FEFaceValues runs through a face against that face's own direction. */
  template <int dim>
  bool
  is_read_backward([[maybe_unused]] const CellIterator<dim> &cell,
                   [[maybe_unused]] const unsigned int face)
  {
    if constexpr (dim == 2 && !follows_reversed_lines)
      return cell->reference_cell().is_hyper_cube() &&
             cell->face(face)->vertex_index(0) !=
               cell->vertex_index(dealii::GeometryInfo<2>::face_to_cell_vertices(face, 0));
    else
      return false;
  }

  /** Whether it runs through a face in opposite directions from its two sides. */
  template <int dim>
  bool
  sides_disagree(const CellIterator<dim> &cell, const unsigned int face)
  {
    return dim == 2 && !cell->at_boundary(face) &&
           is_read_backward<dim>(cell, face) !=
             is_read_backward<dim>(cell->neighbor(face), cell->neighbor_face_no(face));
  }

  /** Narrows a problem on a face, and its frame, to one half or quarter of that face. */
  void
  narrow_to_subface(unsigned int subface, ShapeInCell &problem, RuleCoordinates &frame);

  /** Sets the problem and the frame to the simplex in real space. False unless its mapping is
   * affine. */
  template <int dim>
  bool
  place_simplex(const CellIterator<dim> &cell,
                const dealii::Mapping<dim> *mapping,
                ShapeInCell &problem,
                RuleCoordinates &frame);

  /** The finer cell behind a subface, and its face. */
  template <int dim>
  std::pair<CellIterator<dim>, unsigned int>
  behind_subface(const CellIterator<dim> &cell, unsigned int face, unsigned int subface);

  /** Calls `visit(neighbor, its face)` for each active cell behind a face. */
  template <int dim, typename Visit>
  void
  for_each_neighbor(const CellIterator<dim> &cell, const unsigned int face, const Visit &visit)
  {
    if (cell->at_boundary(face))
      return;
    CellIterator<dim> neighbor = cell->neighbor(face);
    const unsigned int its_face = cell->neighbor_face_no(face);
    if constexpr (dim == 1)
      while (neighbor->has_children())
        neighbor = neighbor->child(its_face);
    else if (cell->face(face)->has_children())
      {
        for (unsigned int subface = 0; subface < cell->face(face)->n_active_descendants();
             ++subface)
          visit(cell->neighbor_child_on_subface(face, subface), its_face);
        return;
      }
    if (neighbor->is_active())
      visit(neighbor, its_face);
  }

  /** The cell's numbers for the vertices of one of its faces or lines, as bits. */
  template <int dim, typename Iterator>
  unsigned int
  vertices_of(const CellIterator<dim> &cell, const Iterator &object)
  {
    unsigned int vertices = 0;
    for (const unsigned int own : object->vertex_indices())
      for (const unsigned int v : cell->vertex_indices())
        vertices |= cell->vertex_index(v) == object->vertex_index(own) ? 1U << v : 0;
    return vertices;
  }

  /** The vertex of a simplex that one of its faces lacks. */
  template <int dim>
  unsigned int
  vertex_opposite(const CellIterator<dim> &cell, const unsigned int face)
  {
    return __builtin_ctz(~vertices_of<dim>(cell, cell->face(face)));
  }

  /** The face of a simplex that lacks one of its vertices. */
  template <int dim>
  unsigned int
  face_opposite(const CellIterator<dim> &cell, const unsigned int vertex)
  {
    unsigned int face = 0;
    if constexpr (dim > 1)
      while (has(vertices_of<dim>(cell, cell->face(face)), vertex))
        ++face;
    return face;
  }

  /** The preimage of a point. It is not finite if none is found. */
  template <int dim>
  dealii::Point<dim>
  to_unit_cell(const dealii::Mapping<dim> &mapping,
               const CellIterator<dim> &cell,
               const dealii::Point<dim> &x);

  /** Where a point lies on the reference cell. Nothing if it is further than `tolerance` from that.
   */
  template <int dim>
  std::optional<dealii::Point<dim>>
  unit_point_in(const dealii::Mapping<dim> &mapping,
                const CellIterator<dim> &cell,
                const dealii::Point<dim> &x,
                const double tolerance)
  {
    const dealii::Point<dim> unit = to_unit_cell<dim>(mapping, cell, x);
    return cell->reference_cell().contains_point(unit, tolerance) ? std::optional(unit)
                                                                  : std::nullopt;
  }

  [[noreturn]] void
  throw_flat_cell(const Vector &center, unsigned int dim);

  /** Throws unless `index` is below `size`. */
  void
  check_index(const char *what, std::size_t index, std::size_t size);

} // namespace isoquad::internal

#endif
