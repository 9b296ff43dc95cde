#include "dealii/level_sets/convert.h"
#include "io/spline/spline_file.h"
#include "region/cell.h"
#include "sources/spline/spline_primitive.h"

namespace isoquad
{
  namespace internal
  {
    namespace
    {
      std::shared_ptr<const TensorSpline>
      checked_spline(const unsigned int dim,
                     const unsigned int *const degree,
                     const std::vector<double> *const knots,
                     std::vector<double> coefficients)
      {
        TensorSpline spline{dim, {}, std::move(coefficients)};
        for (unsigned int axis = 0; axis < dim; ++axis)
          spline.axes[axis] = {degree[axis], knots[axis]};
        spline.check();
        return std::make_shared<const TensorSpline>(std::move(spline));
      }
    } // namespace
  }   // namespace internal

  template <int dim>
  Spline<dim>::Spline(const std::shared_ptr<const internal::TensorSpline> &data)
    : LevelSet<dim>(internal::spline_tree(data))
    , box(internal::to_bounding_box<dim>(data->domain()))
  {
  }

  template <int dim>
  Spline<dim>::Spline(const std::array<unsigned int, dim> &degree,
                      const std::array<std::vector<double>, dim> &knots,
                      std::vector<double> coefficients)
    : Spline(internal::checked_spline(dim, degree.data(), knots.data(), std::move(coefficients)))
  {
  }

  template <int dim>
  Spline<dim>
  Spline<dim>::read(const std::string &path)
  {
    internal::TensorSpline spline = internal::read_spline(path);
    if (spline.dim != dim)
      throw InputError("The spline in '" + path + "' has " + std::to_string(spline.dim) +
                       " axes, not " + std::to_string(dim) + ".");
    return Spline(std::make_shared<const internal::TensorSpline>(std::move(spline)));
  }

  template <int dim>
  Spline<dim>
  Spline<dim>::from_samples(const dealii::BoundingBox<dim> &box,
                            const std::array<unsigned int, dim> &sizes,
                            // NOLINTNEXTLINE(performance-unnecessary-value-param): it is moved.
                            std::vector<double> samples,
                            const unsigned int degree)
  {
    internal::check_box(internal::to_box(box), internal::first_axes(dim));
    internal::GridIndex grid = {1, 1, 1};
    std::copy(sizes.begin(), sizes.end(), grid.begin());
    return Spline(std::make_shared<const internal::TensorSpline>(
      internal::interpolate_samples(dim, internal::to_box(box), grid, std::move(samples), degree)));
  }

  template <int dim>
  dealii::BoundingBox<dim>
  Spline<dim>::domain() const
  {
    return box;
  }

  template class Spline<1>;
  template class Spline<2>;
  template class Spline<3>;
} // namespace isoquad
