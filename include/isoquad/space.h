#ifndef isoquad_space_h
#define isoquad_space_h

#include <isoquad/material_cache.h>
#include <isoquad/topology.h>

#include <deal.II/base/array_view.h>
#include <deal.II/base/index_set.h>

#include <deal.II/dofs/dof_handler.h>

#include <deal.II/lac/affine_constraints.h>

namespace isoquad
{
  namespace internal
  {
    template <int dim>
    struct SpaceData;
  } // namespace internal

  /** A point on the boundary of a domain. */
  template <int dim>
  struct BoundaryPoint
  {
    /** In real space. */
    dealii::Point<dim> x;
    /** It points out of the domain. */
    dealii::Tensor<1, dim> normal;
    /** The tag() of the surface, or the id of a face at the end of the mesh. */
    dealii::types::boundary_id tag;
  };

  /** Gives a Space other tags than those of the shape, point by point. The rules do not break where
   * such a tag changes, so it is exact only if that happens at edges of the shape or at faces of
   * the mesh. Several threads may call the functions. */
  template <int dim>
  struct BoundaryTags
  {
    /** Returns the new tag of a point. */
    using Tagger = std::function<dealii::types::boundary_id(const BoundaryPoint<dim> &)>;

    /** In the order of the members. */
    BoundaryTags(Tagger on_surface = {}, Tagger on_ends = {})
      : on_surface(std::move(on_surface))
      , on_ends(std::move(on_ends))
    {
    }

    /** For the surface of the shape. The cache must not compress its surface rules then. */
    Tagger on_surface;

    /** If set, the faces at the end of the mesh get tags too, and count as surface in an Equation.
     */
    Tagger on_ends;
  };

  /** A connected part of the domain within one cell, with its rules and its unknowns. */
  template <int dim>
  struct SpacePiece
  {
    /** The cell that it lies in. */
    typename dealii::Triangulation<dim>::active_cell_iterator cell;

    /** Its part of the cell's inside rule, on the reference cell. */
    const dealii::Quadrature<dim> &inside;

    /** Its part of the cell's surface rule. */
    const ImmersedSurfaceQuadrature<dim> &surface;

    /** The tag() of each surface point. */
    const std::vector<dealii::types::boundary_id> &surface_tags;

    /** The unknown of each of the element's shape functions. One stands twice if its cell reaches
     * from a periodic face to the opposite one. */
    std::vector<dealii::types::global_dof_index> dof_indices;

    /** Its place in Space::get_components(). */
    unsigned int component;

    /** Its material in a MaterialCache, and otherwise 0. */
    unsigned int material;

    /** How thick the domain is around it, as a share of the cell and at most 1. It is four times
     * the most volume per surface that a piece within `dim` faces has. From degree 3 on, the other
     * pieces count for less. */
    double thickness = 1;

    /** Copies its entries of a vector. */
    template <typename VectorType>
    void
    get_dof_values(const VectorType &vector, dealii::Vector<double> &values) const
    {
      values.reinit(dof_indices.size(), true);
      for (std::size_t i = 0; i < dof_indices.size(); ++i)
        values[i] = vector(dof_indices[i]);
    }
  };

  /** Where a piece meets another one, or the end of the mesh. Give the two rules to two
   * PointValues, and their points are the same. */
  template <int dim>
  struct SpaceFace
  {
    /** A locally owned piece. */
    const SpacePiece<dim> *piece = nullptr;

    /** The other piece, or null at the end of the mesh. It may be a ghost, which has no rules. */
    const SpacePiece<dim> *neighbor = nullptr;

    /** The face of the first piece's cell. At an interface it is `invalid_unsigned_int`. */
    unsigned int face_no = dealii::numbers::invalid_unsigned_int;

    /** The rule on the first piece's reference cell, with normals that point out of that piece. */
    ImmersedSurfaceQuadrature<dim> quadrature;

    /** The same points on the neighbour's reference cell. Its weights have no meaning. */
    dealii::Quadrature<dim> neighbor_quadrature;

    /** The tag() of each point, at an interface and where BoundaryTags::on_ends gives one. */
    std::vector<dealii::types::boundary_id> tags;

    /** The unknowns of the first piece, and then those of the neighbour. */
    std::vector<dealii::types::global_dof_index> dof_indices;
  };

  /**
   * A finite element space in which a gap in the domain is a gap in the solution, however thin it
   * is. Each shape function has one unknown for each connected part of its support in the domain,
   * and none if that is empty. Where nothing is split, the unknowns have the order of a
   * dealii::DoFHandler.
   *
   * It takes any one element, and any mesh that the cache takes. Faces that the mesh knows as
   * periodic share their unknowns; the shape must then be periodic too. On a distributed mesh all
   * ranks must make and refresh it together, and the space does not depend on their number.
   *
   * It keeps references to the mesh and the cache, and copies the element. Any number of threads
   * may read it.
   */
  template <int dim>
  class Space
  {
  public:
    /** Takes a face. */
    using FaceVisitor = std::function<void(const SpaceFace<dim> &)>;

    /** Takes a piece, a rule on its boundary, and the tag of each point. */
    using BoundaryVisitor = std::function<void(const SpacePiece<dim> &,
                                               const ImmersedSurfaceQuadrature<dim> &,
                                               const std::vector<dealii::types::boundary_id> &)>;

    /** The space on the domain of a cache, which must be fresh and have the inside rules. */
    Space(const dealii::Triangulation<dim> &triangulation,
          const dealii::FiniteElement<dim> &element,
          const RuleCache<dim> &cache,
          const BoundaryTags<dim> &tags = {});

    /** The space on all materials, each of which has unknowns of its own. The cache must not
     * compress its rules. */
    Space(const dealii::Triangulation<dim> &triangulation,
          const dealii::FiniteElement<dim> &element,
          const MaterialCache<dim> &materials,
          const BoundaryTags<dim> &tags = {});

    /** A temporary cache would be gone before its use. */
    template <typename Cache>
    Space(const dealii::Triangulation<dim> &,
          const dealii::FiniteElement<dim> &,
          const Cache &&,
          const BoundaryTags<dim> & = {}) = delete;

    Space(const Space &) = delete;
    Space &
    operator=(const Space &) = delete;
    ~Space();

    /** Builds the space anew. Call it after each refresh() of the cache that returned true; until
     * then the space throws an InputError. SpaceTransfer carries solutions over. */
    void
    refresh();

    /** The pieces of the locally owned cells. */
    dealii::ArrayView<const SpacePiece<dim>>
    pieces() const;

    /** The pieces of a locally owned cell, or those of a ghost, which have no rules. */
    dealii::ArrayView<const SpacePiece<dim>>
    pieces(const typename dealii::Triangulation<dim>::active_cell_iterator &cell) const;

    /** Visits each locally owned piece with the rules of another 1D rule, uncompressed. They are
     * made anew for each cell and not kept, so a cache of few points can serve a high order. A
     * MaterialCache has no such rules. */
    void
    for_each_piece(const dealii::Quadrature<1> &quadrature_1d,
                   const std::function<void(const SpacePiece<dim> &)> &visit) const;

    /** The piece at each of some points of a cell's reference cell, which lie in the material or on
     * its surface. It is null where the cell has none nearby. */
    std::vector<const SpacePiece<dim> *>
    pieces_at(const typename dealii::Triangulation<dim>::active_cell_iterator &cell,
              const std::vector<dealii::Point<dim>> &unit_points,
              unsigned int material = 0) const;

    /** Visits each part of a face through which two pieces meet, periodic faces too, on one rank.
     * The rules are made anew in each call, from the cache's 1D rule unless another is given. */
    void
    for_each_inner_face(const FaceVisitor &visit,
                        const std::optional<dealii::Quadrature<1>> &quadrature_1d = {}) const;

    /** Does that where a piece reaches a face at the end of the mesh that is not periodic. */
    void
    for_each_boundary_face(const FaceVisitor &visit,
                           const std::optional<dealii::Quadrature<1>> &quadrature_1d = {}) const;

    /** Does that where pieces of two materials meet. The earlier material comes first. */
    void
    for_each_interface(const FaceVisitor &visit) const;

    /** Visits all of this rank's boundary that has tags: the surface of each piece, and the ends of
     * the mesh if BoundaryTags::on_ends is set. */
    void
    for_each_tagged_boundary(const BoundaryVisitor &visit) const;

    /** The number of unknowns on all ranks. */
    dealii::types::global_dof_index
    n_dofs() const;

    /** The unknowns of this rank, which are one range. */
    const dealii::IndexSet &
    locally_owned_dofs() const;

    /** Those, the unknowns of its pieces and its ghosts, and all that these are constrained to. */
    const dealii::IndexSet &
    locally_relevant_dofs() const;

    /** The component of each locally owned unknown, in their order. */
    const std::vector<unsigned int> &
    get_dof_components() const;

    /** The constraints of hanging nodes, where they lie beside a coarser piece. They are not
     * closed. */
    dealii::AffineConstraints<double>
    make_constraints() const;

    /** Adds the couplings within each piece and across each interface, and if asked across each
     * inner face. A constrained unknown gets only its diagonal entry. */
    template <typename Pattern>
    void
    add_to_sparsity_pattern(Pattern &pattern,
                            const dealii::AffineConstraints<double> &constraints,
                            const bool across_faces = false) const
    {
      for_each_coupling(across_faces,
                        [&](const std::vector<dealii::types::global_dof_index> &indices) {
                          constraints.add_entries_local_to_global(indices, pattern, false);
                        });
    }

    /** The connected parts of the domain, with the same numbers on all ranks. Materials that share
     * an interface are connected, and their surface tags are those of the interfaces. */
    const std::vector<Component<dim>> &
    get_components() const;

    /** The numbers of the components that touch no surface with one of these tags, and no face at
     * the end of the mesh with one of these ids. */
    std::vector<unsigned int>
    get_loose_components(const std::set<dealii::types::boundary_id> &surface_tags,
                         const std::set<dealii::types::boundary_id> &boundary_ids = {}) const;

    /** `certified` says whether the rules and the pieces are proved on all ranks, and `message` why
     * not. The numbers are those of the cache. */
    const Report &
    get_report() const;

    /** A factor for Nitsche's method in a stabilized system: 10 (degree + 1)² / (h `thickness`). */
    double
    nitsche_penalty(const SpacePiece<dim> &piece) const;

    /** The element. */
    const dealii::FiniteElement<dim> &
    get_fe() const;

    /** The mapping of the cache, or the linear one. */
    const dealii::Mapping<dim> &
    get_mapping() const;

    /** The mesh. */
    const dealii::Triangulation<dim> &
    get_triangulation() const;

    /** 1, unless it was made from a MaterialCache. */
    unsigned int
    n_materials() const;

  private:
    friend internal::Access;

    void
    for_each_coupling(
      bool across_faces,
      const std::function<void(const std::vector<dealii::types::global_dof_index> &)> &visit) const;

    std::unique_ptr<internal::SpaceData<dim>> data;
  };
} // namespace isoquad

#endif
