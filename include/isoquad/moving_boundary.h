#ifndef isoquad_moving_boundary_h
#define isoquad_moving_boundary_h

#include <isoquad/rule_cache.h>
#include <isoquad/spline.h>

#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/vector.h>

namespace isoquad
{
  namespace internal
  {
    struct VariableList;

    template <int dim>
    class BoundaryAssembler;
  } // namespace internal

  /** The numbers that a shape depends on, and that derivatives are taken by. They count from 0. */
  template <int dim>
  class ShapeVariables
  {
  public:
    /** The degrees of freedom of a finite element level set. For any other level set, none. */
    ShapeVariables();

    /** Parameters of a LevelSet, in this order. */
    static ShapeVariables
    parameters(const std::vector<std::string> &names);

    /** The time of a LevelSet. */
    static ShapeVariables
    time();

    /** The coefficients of a spline that is the level set or a part of it, moved or not. They have
     * the order of its constructor. */
    static ShapeVariables
    coefficients(const Spline<dim> &spline);

    /**
     * The vertices of a solid that is the level set or a part of it, moved or not. Coordinate i of
     * vertex v has the number dim * v + i.
     *
     * @param solid As make_solid() or read_solid() gave it. Its facets must not cross each other.
     * @param vertices Those given to make_solid(), or those of get_vertices().
     */
    static ShapeVariables
    vertices(const LevelSet<dim> &solid, const std::vector<dealii::Point<dim>> &vertices);

  private:
    friend internal::BoundaryAssembler<dim>;

    std::shared_ptr<internal::VariableList> list;
  };

  /** The vertices of a solid as read_solid() gave it, each once. */
  template <int dim>
  std::vector<dealii::Point<dim>>
  get_vertices(const LevelSet<dim> &solid);

  /** How fast a point of the boundary moves outward as one variable grows. */
  template <int dim>
  struct NormalSpeed
  {
    /** The number of the variable. */
    dealii::types::global_dof_index variable;

    /** The speed. */
    double value;

    /** The gradient of the speed along the boundary. The normal turns at minus this rate. */
    dealii::Tensor<1, dim> gradient;
  };

  /** A rule on the boundary, or on a line in it, within one cell. All but `unit_points` is in real
   * space. */
  template <int dim>
  struct BoundaryPoints
  {
    /** The number of points. */
    unsigned int
    size() const
    {
      return points.size();
    }

    typename dealii::Triangulation<dim>::active_cell_iterator cell; ///< The cell.
    std::vector<dealii::Point<dim>> unit_points;  ///< The points on the reference cell.
    std::vector<dealii::Point<dim>> points;       ///< The points in real space.
    std::vector<double> JxW;                      ///< Areas, or on an edge lengths. A point has 1.
    std::vector<dealii::Tensor<1, dim>> normals;  ///< Unit normals that point out.
    std::vector<dealii::types::boundary_id> tags; ///< See tag().

    /** On an edge: the unit vectors in the boundary that point across the edge, away from this
     * side. */
    std::vector<dealii::Tensor<1, dim>> conormals;

    /** The sums of the principal curvatures: (dim - 1) / r on a ball. Empty when passed to an
     * Integrand. */
    std::vector<double> mean_curvatures;

    /** For each point, the speeds that may be other than 0. Empty when passed to an Integrand. */
    std::vector<std::vector<NormalSpeed<dim>>> speeds;
  };

  /** A rule on lines where the smooth parts of the boundary in a cell end. In 2D these are points.
   */
  template <int dim>
  struct EdgeRule
  {
    /** What ends them. */
    enum class Kind
    {
      kink,       ///< Two surfaces meet at an angle.
      tag_change, ///< The boundary is smooth, and gets another tag.
      cell_face,  ///< The boundary passes into another cell. That of a field has a kink there.
      mesh_end    ///< The boundary leaves the mesh, or reaches a periodic face.
    };

    /** What ends them here. */
    Kind kind;

    /** The points as each side sees them, with its normal and its tag. The second is empty at the
     * end of the mesh, and for a discontinuous field. On a cell face it may lie in a ghost. */
    std::array<BoundaryPoints<dim>, 2> sides;

    /** On a face of the first side's cell or at the end of the mesh: the number of that face. */
    unsigned int face;
  };

  /** An integrand g(x, n) at a point x of the boundary with the normal n. */
  template <int dim>
  struct IntegrandValue
  {
    double value = 0;                 ///< g, which is all that a volume integral needs.
    dealii::Tensor<1, dim> gradient;  ///< The derivative of g by x, with n held fixed.
    dealii::Tensor<1, dim> by_normal; ///< The derivative of g by n, if it has one.
  };

  /**
   * The boundary of a RuleCache as its shape changes: speeds, curvatures, edges, and the gradients
   * of integrals. The level set is a LevelSet or a finite element field.
   *
   * It follows the cache, which must outlive it and be refreshed after each change. One thread uses
   * it at a time; give others a copy.
   */
  template <int dim>
  class MovingBoundary
  {
  public:
    /** Fills one value for each of some points of a locally owned cell. It must be smooth within a
     * cell and for one tag. It may jump between cells, and between tags at a kink. */
    using Integrand =
      std::function<void(const BoundaryPoints<dim> &, std::vector<IntegrandValue<dim>> &)>;

    /** Variables that the level set lacks get an InputError at their first use. */
    explicit MovingBoundary(const RuleCache<dim> &cache, const ShapeVariables<dim> &variables = {});

    /** A temporary cache would be gone before its use. */
    template <typename... Rest>
    explicit MovingBoundary(const RuleCache<dim> &&, const Rest &...) = delete;

    /** The size of a gradient. */
    dealii::types::global_dof_index
    n_variables() const;

    /** The surface rule of a locally owned cell, with curvatures and speeds. */
    BoundaryPoints<dim>
    get_surface(const typename dealii::Triangulation<dim>::active_cell_iterator &cell);

    /** The edges of a locally owned cell. One that several cells share is given by just one of
     * them. */
    std::vector<EdgeRule<dim>>
    get_edges(const typename dealii::Triangulation<dim>::active_cell_iterator &cell);

    /**
     * Adds the derivatives of the integral of g over the inside, with g held fixed. All ranks call
     * it together. A dealii::Vector gets the sum over them on each; any other vector is compressed.
     *
     * @param integrand An Integrand, or a dealii::Function that is continuous.
     * @param gradient Of the size n_variables().
     * @param constraints On the variables, such as those of a field's hanging nodes.
     */
    template <typename Given, typename VectorType>
    void
    add_volume_gradient(
      const Given &integrand,
      VectorType &gradient,
      const dealii::AffineConstraints<double> &constraints = dealii::AffineConstraints<double>())
    {
      add(false, integrand, gradient, constraints);
    }

    /** Adds the derivatives of the integral of g over the boundary, with its terms on edges. It
     * takes the arguments of add_volume_gradient(), and needs the derivatives of g too. */
    template <typename Given, typename VectorType>
    void
    add_surface_gradient(
      const Given &integrand,
      VectorType &gradient,
      const dealii::AffineConstraints<double> &constraints = dealii::AffineConstraints<double>())
    {
      add(true, integrand, gradient, constraints);
    }

    /** Reports on the cache's rules, and on the speeds and edges that this rank has computed since
     * the last gradient began or the cache changed. It is not certified if a part may be missing.
     */
    const Report &
    get_report() const;

    /**
     * True if, by those speeds and edges, the derivative may depend on the direction of the change.
     * The causes are a moving surface that lies in another or in the end of the mesh, a parameter
     * at a kink of the formula, or the boundary of a field that runs along a face or through a
     * vertex. A face that a change would first bring into being is not seen.
     */
    bool
    is_one_sided() const;

  private:
    using Sink = std::function<void(const std::vector<dealii::types::global_dof_index> &,
                                    const std::vector<double> &)>;

    void
    assemble(bool on_surface, const Integrand &integrand, std::size_t size, const Sink &sink);

    void
    assemble(bool on_surface,
             const dealii::Function<dim> &integrand,
             std::size_t size,
             const Sink &sink);

    void
    sum_over_ranks(dealii::Vector<double> &gradient) const;

    template <typename Given, typename VectorType>
    void
    add(const bool on_surface,
        const Given &integrand,
        VectorType &gradient,
        const dealii::AffineConstraints<double> &constraints)
    {
      const auto assemble_into = [&](auto &vector) {
        assemble(on_surface, integrand, vector.size(),
                 [&](const auto &indices, const auto &values) {
                   constraints.distribute_local_to_global(values.begin(), values.end(),
                                                          indices.begin(), vector);
                 });
      };
      if constexpr (std::is_same_v<VectorType, dealii::Vector<typename VectorType::value_type>>)
        {
          dealii::Vector<double> own(gradient.size());
          assemble_into(own);
          sum_over_ranks(own);
          for (unsigned int i = 0; i < own.size(); ++i)
            gradient[i] += own[i];
        }
      else
        {
          assemble_into(gradient);
          gradient.compress(dealii::VectorOperation::add);
        }
    }

    internal::Owned<internal::BoundaryAssembler<dim>> assembler;
  };
} // namespace isoquad

#endif
