#ifndef isoquad_tests_performance_shapes_h
#define isoquad_tests_performance_shapes_h

#include <deal.II/base/function.h>

// The benchmark's shapes as deal.II's generator needs them, with derivatives written out.
namespace benchmark
{
  using namespace dealii;

  /** Off the lines of every mesh. */
  template <int dim>
  Tensor<1, dim>
  from_center(const Point<dim> &p)
  {
    Tensor<1, dim> x = p;
    for (unsigned int i = 0; i < dim; ++i)
      x[i] -= 0.013 * (i + 1);
    return x;
  }

  /** |x|^2 - 0.7^2 */
  template <int dim>
  class Ball : public Function<dim>
  {
  public:
    double
    value(const Point<dim> &p, unsigned int) const override
    {
      return from_center(p).norm_square() - 0.49;
    }

    Tensor<1, dim>
    gradient(const Point<dim> &p, unsigned int) const override
    {
      return 2 * from_center(p);
    }

    SymmetricTensor<2, dim>
    hessian(const Point<dim> &, unsigned int) const override
    {
      return 2 * unit_symmetric_tensor<dim>();
    }
  };

  /** (r - 0.6)^2 + z^2 - 0.2^2, where r is the distance from the z axis: an annulus or a torus. */
  template <int dim>
  class Ring : public Function<dim>
  {
  public:
    double
    value(const Point<dim> &p, unsigned int) const override
    {
      const Tensor<1, dim> x = from_center(p);
      const double gap = radius(x) - 0.6;
      return gap * gap + (dim == 3 ? x[dim - 1] * x[dim - 1] : 0) - 0.04;
    }

    Tensor<1, dim>
    gradient(const Point<dim> &p, unsigned int) const override
    {
      const Tensor<1, dim> x = from_center(p);
      const double factor = 1 - 0.6 / radius(x);
      Tensor<1, dim> result = 2 * x;
      result[0] *= factor;
      result[1] *= factor;
      return result;
    }

    SymmetricTensor<2, dim>
    hessian(const Point<dim> &p, unsigned int) const override
    {
      const Tensor<1, dim> x = from_center(p);
      const double inverse = 1 / radius(x);
      SymmetricTensor<2, dim> result = 2 * unit_symmetric_tensor<dim>();
      for (unsigned int i = 0; i < 2; ++i)
        for (unsigned int j = i; j < 2; ++j)
          result[i][j] += 1.2 * inverse * (x[i] * x[j] * inverse * inverse - (i == j ? 1 : 0));
      return result;
    }

  private:
    static double
    radius(const Tensor<1, dim> &x)
    {
      return std::sqrt(x[0] * x[0] + x[1] * x[1]);
    }
  };

  /** The sum over the axes of sin(k x[i]) cos(k x[i + 1]), less 0.2. */
  class Gyroid : public Function<3>
  {
  public:
    static constexpr double k = 6.1;

    double
    value(const Point<3> &p, unsigned int) const override
    {
      const auto [s, c] = waves(p);
      return s[0] * c[1] + s[1] * c[2] + s[2] * c[0] - 0.2;
    }

    Tensor<1, 3>
    gradient(const Point<3> &p, unsigned int) const override
    {
      const auto [s, c] = waves(p);
      return k * Tensor<1, 3>({c[0] * c[1] - s[2] * s[0], c[1] * c[2] - s[0] * s[1],
                               c[2] * c[0] - s[1] * s[2]});
    }

    SymmetricTensor<2, 3>
    hessian(const Point<3> &p, unsigned int) const override
    {
      const auto [s, c] = waves(p);
      SymmetricTensor<2, 3> result;
      for (unsigned int i = 0, j = 1, h = 2; i < 3; h = i++, j = (i + 1) % 3)
        {
          result[i][i] = -k * k * (s[i] * c[j] + s[h] * c[i]);
          result[i][j] = -k * k * c[i] * s[j];
        }
      return result;
    }

  private:
    static std::array<std::array<double, 3>, 2>
    waves(const Point<3> &p)
    {
      return {{{std::sin(k * p[0]), std::sin(k * p[1]), std::sin(k * p[2])},
               {std::cos(k * p[0]), std::cos(k * p[1]), std::cos(k * p[2])}}};
    }
  };

} // namespace benchmark

#endif
