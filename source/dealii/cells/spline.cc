#include "dealii/cells/convert.h"
#include "input/spline_file.h"
#include "partition/cell.h"
#include "shape/spline/spline_branch.h"

namespace isoquad
{
  namespace internal
  {
    namespace
    {
      TensorSpline
      checked_spline(const unsigned int dim,
                     const unsigned int *const degree,
                     const std::vector<double> *const knots,
                     std::vector<double> coefficients)
      {
        TensorSpline spline{dim, {}, std::move(coefficients)};
        for (unsigned int axis = 0; axis < dim; ++axis)
          spline.axes[axis] = {degree[axis], knots[axis]};
        spline.check();
        return spline;
      }
    } // namespace
  }   // namespace internal

  template <int dim>
  Spline<dim>::Spline(internal::TensorSpline &&data)
    : data(std::make_shared<const internal::TensorSpline>(std::move(data)))
    , shape(internal::make_shape(this->data))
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
    return Spline(std::move(spline));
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
    return Spline(
      internal::interpolate_samples(dim, internal::to_box(box), grid, std::move(samples), degree));
  }

  template <int dim>
  dealii::BoundingBox<dim>
  Spline<dim>::domain() const
  {
    return internal::to_bounding_box<dim>(shape->domain);
  }

  template <int dim>
  double
  Spline<dim>::derivative(const dealii::Point<dim> &point,
                          const std::array<unsigned int, 3> &orders) const
  {
    const internal::Vector x = internal::to_vector(point);
    internal::check_domain(*shape, internal::box_at(x), dim);
    return data->derivative(x, orders);
  }

  template <int dim>
  double
  Spline<dim>::value(const dealii::Point<dim> &point, unsigned int) const
  {
    return derivative(point, {});
  }

  template <int dim>
  dealii::Tensor<1, dim>
  Spline<dim>::gradient(const dealii::Point<dim> &point, unsigned int) const
  {
    dealii::Tensor<1, dim> result;
    for (unsigned int i = 0; i < dim; ++i)
      {
        internal::Degrees orders{};
        ++orders[i];
        result[i] = derivative(point, orders);
      }
    return result;
  }

  template <int dim>
  dealii::SymmetricTensor<2, dim>
  Spline<dim>::hessian(const dealii::Point<dim> &point, unsigned int) const
  {
    dealii::SymmetricTensor<2, dim> result;
    for (unsigned int i = 0; i < dim; ++i)
      for (unsigned int j = i; j < dim; ++j)
        {
          internal::Degrees orders{};
          ++orders[i];
          ++orders[j];
          result[i][j] = derivative(point, orders);
        }
    return result;
  }

  template class Spline<1>;
  template class Spline<2>;
  template class Spline<3>;
} // namespace isoquad
