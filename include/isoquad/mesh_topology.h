#ifndef isoquad_mesh_topology_h
#define isoquad_mesh_topology_h

#include <isoquad/generator_base.h>
#include <isoquad/topology.h>

namespace isoquad
{
  namespace internal
  {
    template <int dim>
    class Pieces;
  } // namespace internal

  /** A connected part of the domain within one cell, with its rules on the reference cell. */
  template <int dim>
  struct Piece
  {
    /**
     * The number of the component that it belongs to. It is `invalid_unsigned_int` for a fragment
     * that the proof did not see: one in an unresolved box, or rarely a sliver along a face that
     * another face of the boundary touches.
     */
    unsigned int component = dealii::numbers::invalid_unsigned_int;

    /** The points of the cell's inside rule that lie in it. */
    dealii::Quadrature<dim> inside;

    /** The points of the cell's surface rule that bound it. */
    ImmersedSurfaceQuadrature<dim> surface;

    /** The tag() of each surface point. */
    std::vector<dealii::types::boundary_id> surface_tags;
  };

  /**
   * Finds the components of the domain on a mesh, with a proof, and splits the rules of each cell
   * by connected piece. The mesh may be curved, of simplices, adaptive or distributed. Periodic
   * faces count as its end, unless AdditionalData::periodic joins them. A finite element level set
   * must be continuous for a proof.
   *
   * Constructors only keep references. The mapping may be a temporary; while it exists, this object
   * follows it. Give each thread a copy.
   */
  template <int dim>
  class MeshTopology
  {
  public:
    /** The options of the rules. `max_boxes` also bounds the proof in each cell. */
    using AdditionalData = AdditionalQGeneratorData;

    /** Takes a function in real space, on cells with straight edges. */
    MeshTopology(const dealii::Triangulation<dim> &triangulation,
                 const dealii::Function<dim> &level_set,
                 const dealii::Quadrature<1> &quadrature_1d,
                 const AdditionalData &additional_data = AdditionalData())
      : MeshTopology(internal::function_source(level_set, &triangulation),
                     nullptr,
                     quadrature_1d,
                     additional_data)
    {
    }

    /** Takes a function in real space, on cells that a mapping curves. */
    MeshTopology(const dealii::Mapping<dim> &mapping,
                 const dealii::Triangulation<dim> &triangulation,
                 const dealii::Function<dim> &level_set,
                 const dealii::Quadrature<1> &quadrature_1d,
                 const AdditionalData &additional_data = AdditionalData())
      : MeshTopology(internal::function_source(level_set, &triangulation),
                     &mapping,
                     quadrature_1d,
                     additional_data)
    {
    }

    /** Takes a finite element field, on cells with straight edges. */
    template <typename VectorType>
    MeshTopology(const dealii::DoFHandler<dim> &dof_handler,
                 const VectorType &level_set,
                 const dealii::Quadrature<1> &quadrature_1d,
                 const AdditionalData &additional_data = AdditionalData())
      : MeshTopology(
          internal::field_source(dof_handler, level_set), nullptr, quadrature_1d, additional_data)
    {
    }

    /** Takes a finite element field, on cells that a mapping curves. */
    template <typename VectorType>
    MeshTopology(const dealii::Mapping<dim> &mapping,
                 const dealii::DoFHandler<dim> &dof_handler,
                 const VectorType &level_set,
                 const dealii::Quadrature<1> &quadrature_1d,
                 const AdditionalData &additional_data = AdditionalData())
      : MeshTopology(
          internal::field_source(dof_handler, level_set), &mapping, quadrature_1d, additional_data)
    {
    }

    /** A temporary function would be gone before its use. */
    template <typename... Rest>
    MeshTopology(const dealii::Triangulation<dim> &,
                 const dealii::Function<dim> &&,
                 const Rest &...) = delete;

    /** A temporary function would be gone before its use. */
    template <typename... Rest>
    MeshTopology(const dealii::Mapping<dim> &,
                 const dealii::Triangulation<dim> &,
                 const dealii::Function<dim> &&,
                 const Rest &...) = delete;

    /**
     * Reads the mesh and the level set as they are now. On a parallel mesh all ranks must call it,
     * and all get the same result, with numbers that do not depend on how the mesh is shared out.
     * What is not proved is reported, not thrown.
     */
    void
    recompute();

    /** The result of recompute(). */
    const Topology<dim> &
    get_topology() const;

    /**
     * The component of each piece of a locally owned cell or a ghost, so a number may occur twice.
     * Throws an InputError if the mesh has changed since recompute(), but for a move of single
     * vertices, of which deal.II gives no signal.
     */
    std::vector<unsigned int>
    get_components(const typename dealii::Triangulation<dim>::active_cell_iterator &cell) const;

    /**
     * Generates the rules of such a cell, in the same order; a fragment comes last. Together they
     * are the generators' rules. A piece that only touches the cell has no points.
     */
    std::vector<Piece<dim>>
    get_pieces(const typename dealii::Triangulation<dim>::active_cell_iterator &cell);

  private:
    MeshTopology(const internal::LevelSetInput<dim> &source,
                 const dealii::Mapping<dim> *mapping,
                 const dealii::Quadrature<1> &quadrature_1d,
                 const AdditionalData &additional_data);

    internal::Owned<internal::Pieces<dim>> pieces;
  };
} // namespace isoquad

#endif
