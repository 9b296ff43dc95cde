#ifndef isoquad_space_tools_h
#define isoquad_space_tools_h

#include <isoquad/space.h>

#include <deal.II/fe/component_mask.h>

#include <deal.II/lac/la_parallel_vector.h>

#include <deal.II/numerics/vector_tools_common.h>

/**
 * @file
 * Boundary values, integrals and point values in a Space. On a distributed mesh all ranks must make
 * each call together, and all get the same result. A vector then needs its locally relevant
 * entries.
 */

namespace isoquad
{
  /** A solution at a point of a rule. */
  template <int dim>
  struct SolutionPoint
  {
    /** The piece that it lies in. */
    const SpacePiece<dim> *piece = nullptr;
    /** The point in real space. */
    dealii::Point<dim> x;
    /** The value of each component. */
    dealii::Vector<double> values;
    /** The gradient of each component. */
    std::vector<dealii::Tensor<1, dim>> gradients;
  };

  /** The value and the gradient of each component of a solution at a point. */
  template <int dim>
  struct PointValue
  {
    /** The value of each component. */
    dealii::Vector<double> values;
    /** The gradient of each component. */
    std::vector<dealii::Tensor<1, dim>> gradients;
    /** The material that the point lies in. */
    unsigned int material = 0;
  };

  namespace internal
  {
    /** Any vector, by its entries. */
    struct VectorEntries
    {
      template <typename VectorType, typename = decltype(std::declval<VectorType>()(0U))>
      VectorEntries(const VectorType &vector)
        : size(vector.size())
        , at([&vector](const dealii::types::global_dof_index i) -> double { return vector(i); })
      {
      }

      std::size_t size;
      std::function<double(dealii::types::global_dof_index)> at;
    };

    template <typename Type>
    struct Exactly
    {
      using type = Type;
    };
  } // namespace internal

  /**
   * Constrains the unknowns to the values of a function, on the faces at the end of the mesh that
   * have this id. Only the pieces that reach such a face are held. Lines that are there already
   * stay. The element must be one that dealii::VectorTools can interpolate.
   */
  template <int dim>
  void
  interpolate_boundary_values(const Space<dim> &space,
                              dealii::types::boundary_id id,
                              const dealii::Function<dim> &function,
                              dealii::AffineConstraints<double> &constraints,
                              const dealii::ComponentMask &mask = {});

  /** The integral over the domain of a function of a solution, which is any vector. It uses the
   * rules of the cache, or those that Space::for_each_piece() makes from a 1D rule. It takes the
   * elements that PointValues does. */
  template <int dim>
  double
  integrate(
    const Space<dim> &space,
    const internal::VectorEntries &solution,
    const typename internal::Exactly<std::function<double(const SolutionPoint<dim> &)>>::type
      &integrand,
    const std::optional<dealii::Quadrature<1>> &quadrature_1d = {});

  /** The integrals of `n` such functions in one pass. The integrand sets their values, which start
   * as zero. */
  template <int dim>
  std::vector<double>
  integrate(
    const Space<dim> &space,
    const internal::VectorEntries &solution,
    std::size_t n,
    const typename internal::Exactly<
      std::function<void(const SolutionPoint<dim> &, std::vector<double> &)>>::type &integrand,
    const std::optional<dealii::Quadrature<1>> &quadrature_1d = {});

  /** The norm of a solution less a function, by those rules. The norm is `L2_norm`, `H1_seminorm`
   * or `H1_norm`, over the components of the mask. For degree p, the rules should have p + 2 points
   * a side. */
  template <int dim>
  double
  integrate_difference(const Space<dim> &space,
                       const internal::VectorEntries &solution,
                       const dealii::Function<dim> &exact,
                       dealii::VectorTools::NormType norm = dealii::VectorTools::L2_norm,
                       const dealii::ComponentMask &mask = {},
                       const std::optional<dealii::Quadrature<1>> &quadrature_1d = {});

  /** A solution at some points, and nothing for those outside the domain. A point counts as inside
   * within `tolerance` times the size of its cell. All ranks must give the same points. */
  template <int dim>
  std::vector<std::optional<PointValue<dim>>>
  point_values(const Space<dim> &space,
               const internal::VectorEntries &solution,
               const typename internal::Exactly<std::vector<dealii::Point<dim>>>::type &points,
               double tolerance = 1e-10);

  /** The derivative of a solution along each axis, as a vector of the same space with its locally
   * relevant entries. Each unknown gets the mean over its pieces, weighted by their volumes. So the
   * result is continuous across cells, and jumps at gaps and between materials. It takes Lagrange
   * elements. */
  template <int dim>
  std::array<dealii::LinearAlgebra::distributed::Vector<double>, std::size_t{dim}>
  recover_gradients(const Space<dim> &space, const internal::VectorEntries &solution);
} // namespace isoquad

#endif
