#ifndef isoquad_spline_h
#define isoquad_spline_h

#include <isoquad/level_set.h>

#include <deal.II/base/bounding_box.h>

#include <array>
#include <memory>
#include <string>
#include <vector>

namespace isoquad
{
  namespace internal
  {

    struct TensorSpline;
  } // namespace internal

  /**
   * A tensor-product B-spline as a level set, which the generators enclose through its Bernstein
   * pieces. It is defined on domain() only, and its gradient at a knot is that from above. Copies
   * share their data, and any number of threads may use one. Bad data gets an InputError that names
   * the field.
   */
  template <int dim>
  class Spline : public LevelSet<dim>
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

    /** Where it is defined: on an axis with n coefficients, from `knots[degree]` to `knots[n]`. */
    dealii::BoundingBox<dim>
    domain() const;

  private:
    explicit Spline(const std::shared_ptr<const internal::TensorSpline> &data);

    dealii::BoundingBox<dim> box;
  };
} // namespace isoquad

#endif
