#ifndef isoquad_closest_surface_point_h
#define isoquad_closest_surface_point_h

#include <isoquad/internal/level_set_input.h>
#include <isoquad/internal/owned.h>

#include <deal.II/base/symmetric_tensor.h>

namespace isoquad
{
  /** The point of a boundary that is closest to a given one, and the shape of the boundary there.
   */
  template <int dim>
  struct SurfaceProjection
  {
    /** The closest point, in real space. */
    dealii::Point<dim> point;
    /** The distance from the given point; negative if that is inside. */
    double distance;
    /** The unit normal, out of the inside. */
    dealii::Tensor<1, dim> normal;
    /** The derivative of the normal along the boundary. Its eigenvalues are 0 and the principal
     * curvatures. */
    dealii::SymmetricTensor<2, dim> curvature;
    /** The sum of those, which is (dim - 1) / r on a ball. */
    double mean_curvature;
  };

  /** Projects a point onto the boundary by Newton's method, for any level set with gradient() and
   * hessian(). It finds a local minimum of the distance, which is the closest point if the given
   * one is near a smooth part of the boundary, or if the level set is an exact distance, as that of
   * a solid is. The seam between two flush parts of a union has the value 0 too, and counts. It
   * throws an InputError if no step within `n_iterations` is shorter than `tolerance` times the
   * distance. */
  template <int dim>
  SurfaceProjection<dim>
  project_to_surface(const dealii::Function<dim> &level_set,
                     const dealii::Point<dim> &point,
                     double tolerance = 1e-10,
                     unsigned int n_iterations = 50);

  namespace internal
  {
    template <int dim>
    class FieldProjector;

    /** The part of ClosestSurfacePoint that does not depend on the type of number. */
    template <int dim>
    class ClosestPoints
    {
    public:
      /** For each point in real space: the closest one, and then that in the coordinates of
       * `reference_cell`, which need not hold it. */
      std::pair<std::vector<dealii::Point<dim>>, std::vector<dealii::Point<dim>>>
      compute_closest_surface_points(
        const CellIterator<dim> &search_cell,
        const CellIterator<dim> &reference_cell,
        const std::vector<dealii::Point<dim>> &quadrature_points) const;

      /** The closest point to one in real space, with the distance and the curvature. */
      SurfaceProjection<dim>
      project(const CellIterator<dim> &search_cell, const dealii::Point<dim> &point) const;

    protected:
      ClosestPoints(LevelSetInput<dim> source,
                    const dealii::Mapping<dim> &mapping,
                    unsigned int level,
                    double tolerance,
                    unsigned int n_iterations);

    private:
      Owned<FieldProjector<dim>> projector;
    };
  } // namespace internal

  /**
   * Closest points on the zero set of a finite element field, with the interface of
   * dealii::NonMatching::ClosestSurfacePoint. The polynomial of the search cell stands for the
   * field everywhere. Cells may be curved or simplices. Where Newton's method fails, it throws an
   * InputError in every build. Any number of threads may use one.
   */
  template <int dim, typename Number = double>
  class ClosestSurfacePoint : public internal::ClosestPoints<dim>
  {
  public:
    /** The options. */
    struct AdditionalData
    {
      /** If set, the vector and the search cells belong to this multigrid level. */
      unsigned int level = dealii::numbers::invalid_unsigned_int;
      /** The longest last step, as a share of the search cell's diameter. */
      double tolerance = 1e-10;
      /** The most steps. */
      unsigned int n_iterations = 20;
    };

    /** Keeps references to the vector and the DoFHandler. The mapping may be a temporary. */
    template <typename VectorType>
    ClosestSurfacePoint(const VectorType &level_set,
                        const dealii::DoFHandler<dim> &dof_handler,
                        const dealii::Mapping<dim> &mapping,
                        const AdditionalData &data = AdditionalData())
      : internal::ClosestPoints<dim>(internal::field_source(dof_handler, level_set, data.level),
                                     mapping,
                                     data.level,
                                     data.tolerance,
                                     data.n_iterations)
    {
    }
  };
} // namespace isoquad

#endif
