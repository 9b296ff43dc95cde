#ifndef isoquad_spline_h
#define isoquad_spline_h

#include <deal.II/base/bounding_box.h>
#include <deal.II/base/function.h>

#include <array>
#include <memory>
#include <string>
#include <vector>

namespace isoquad
{
  namespace internal
  {
    struct Access;
    struct Shape;
    struct TensorSpline;
  } // namespace internal

  /**
   * A tensor-product B-spline as a level set, which the generators enclose through its Bernstein
   * pieces. It is defined on domain() only. Copies share their data, and any number of threads may
   * use one. Bad data gets an InputError that names the field.
   */
  template <int dim>
  class Spline : public dealii::Function<dim>
  {
  public:
    /**
     * @param degree For each axis, from 0 to 30.
     * @param knots For each axis, not decreasing. With n coefficients there are n + degree + 1.
     * @param coefficients The last index runs fastest, as in dealii::Table and in C arrays.
     */
    Spline(const std::array<unsigned int, dim> &degree,
           const std::array<std::vector<double>, dim> &knots,
           std::vector<double> coefficients);

    /** Reads a JSON file with `degree`, `knots` and nested `coefficients`. */
    static Spline
    read(const std::string &path);

    /**
     * The spline through a uniform grid of samples, such as a scan less its threshold. It takes 8
     * bytes for each sample; move the vector in to avoid a copy.
     *
     * @param box The first and last samples along each axis lie on its faces.
     * @param sizes The number of samples along each axis.
     * @param samples The last index runs fastest.
     * @param degree From 1, which is multilinear, to 7.
     */
    static Spline
    from_samples(const dealii::BoundingBox<dim> &box,
                 const std::array<unsigned int, dim> &sizes,
                 std::vector<double> samples,
                 unsigned int degree = 1);

    /** The box between knot `degree` and the knot as far from the end, on each axis. */
    dealii::BoundingBox<dim>
    domain() const;

    /** Throws an InputError outside the domain, as the derivatives do. */
    double
    value(const dealii::Point<dim> &point, unsigned int component = 0) const final;

    /** The exact gradient; at a knot, that from above. */
    dealii::Tensor<1, dim>
    gradient(const dealii::Point<dim> &point, unsigned int component = 0) const final;

    /** The exact second derivatives. */
    dealii::SymmetricTensor<2, dim>
    hessian(const dealii::Point<dim> &point, unsigned int component = 0) const final;

  private:
    friend internal::Access;

    explicit Spline(internal::TensorSpline &&data);

    double
    derivative(const dealii::Point<dim> &point, const std::array<unsigned int, 3> &orders) const;

    std::shared_ptr<const internal::TensorSpline> data;
    std::shared_ptr<const internal::Shape> shape;
  };
} // namespace isoquad

#endif
