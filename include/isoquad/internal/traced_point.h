#ifndef isoquad_internal_traced_point_h
#define isoquad_internal_traced_point_h

#include <isoquad/exceptions.h>
#include <isoquad/internal/symbol.h>

#include <deal.II/base/tensor.h>

#include <array>
#include <string>

namespace isoquad::internal::tracing
{
  /** The point that a traced lambda receives. It mixes with dealii::Point and dealii::Tensor. */
  template <int dim>
  class TracedPoint
  {
  public:
    static constexpr int dimension = dim;

    /** The origin. */
    TracedPoint() = default;

    explicit TracedPoint(const Symbol *const coordinates)
    {
      std::copy_n(coordinates, dim, x.begin());
    }

    TracedPoint(const dealii::Tensor<1, dim> &vector)
    {
      for (unsigned int i = 0; i < dim; ++i)
        x[i] = vector[i];
    }

    /** From its coordinates. */
    template <typename... Numbers,
              typename = std::enable_if_t<(dim > 1) && sizeof...(Numbers) == dim &&
                                          (std::is_convertible_v<Numbers, Symbol> && ...)>>
    TracedPoint(const Numbers &...coordinates)
      : x{{Symbol(coordinates)...}}
    {
    }

    template <int n = dim, typename = std::enable_if_t<n == 1>>
    explicit TracedPoint(const Symbol &coordinate)
      : x{{coordinate}}
    {
    }

    /** Lets `{x}` stand for a point in 1D, though a bare number does not. */
    template <int n = dim, typename = std::enable_if_t<n == 1>>
    TracedPoint(const std::initializer_list<Symbol> coordinates)
    {
      for (const Symbol &coordinate : coordinates)
        (*this)[&coordinate - coordinates.begin()] = coordinate;
    }

    const Symbol &
    operator[](const unsigned int i) const
    {
      return x[checked(i)];
    }

    Symbol &
    operator[](const unsigned int i)
    {
      return x[checked(i)];
    }

    const Symbol &
    operator()(const unsigned int i) const
    {
      return x[checked(i)];
    }

    Symbol
    square() const
    {
      return *this * *this;
    }

    Symbol
    norm_square() const
    {
      return square();
    }

    Symbol
    norm() const
    {
      return dim == 1 ? abs(x[0]) : sqrt(square());
    }

    Symbol
    distance(const TracedPoint &other) const
    {
      return (*this - other).norm();
    }

    Symbol
    distance_square(const TracedPoint &other) const
    {
      return (*this - other).square();
    }

    friend TracedPoint
    operator+(TracedPoint a, const TracedPoint &b)
    {
      std::transform(a.x.begin(), a.x.end(), b.x.begin(), a.x.begin(), std::plus<>());
      return a;
    }

    friend TracedPoint
    operator-(const TracedPoint &a)
    {
      return a * Symbol(-1);
    }

    friend TracedPoint
    operator-(const TracedPoint &a, const TracedPoint &b)
    {
      return a + -b;
    }

    friend TracedPoint
    operator*(TracedPoint a, const Symbol &factor)
    {
      for (Symbol &coordinate : a.x)
        coordinate *= factor;
      return a;
    }

    friend TracedPoint
    operator*(const Symbol &factor, const TracedPoint &a)
    {
      return a * factor;
    }

    friend TracedPoint
    operator/(TracedPoint a, const Symbol &divisor)
    {
      for (Symbol &coordinate : a.x)
        coordinate /= divisor;
      return a;
    }

    /** The scalar product. */
    friend Symbol
    operator*(const TracedPoint &a, const TracedPoint &b)
    {
      Symbol sum;
      for (unsigned int i = 0; i < dim; ++i)
        sum += a.x[i] * b.x[i];
      return sum;
    }

  private:
    static unsigned int
    checked(const unsigned int i)
    {
      if (i >= dim)
        throw InputError("A level set in " + std::to_string(dim) + "D asks for coordinate " +
                         std::to_string(i) + "; they count from 0.");
      return i;
    }

    std::array<Symbol, dim> x;
  };

  /** A constant vector times a traced number, as in t * velocity. */
  template <int dim>
  TracedPoint<dim>
  operator*(const Symbol &factor, const dealii::Tensor<1, dim> &vector)
  {
    return TracedPoint<dim>(vector) * factor;
  }

  template <int dim>
  TracedPoint<dim>
  operator*(const dealii::Tensor<1, dim> &vector, const Symbol &factor)
  {
    return factor * vector;
  }
} // namespace isoquad::internal::tracing

#endif
