#ifndef isoquad_level_set_h
#define isoquad_level_set_h

#include <isoquad/internal/traced_point.h>

#include <deal.II/base/bounding_box.h>
#include <deal.II/base/function.h>

#include <map>
#include <optional>

namespace isoquad
{
  namespace internal
  {
    class ShapeTree;
    struct Access;
  } // namespace internal

  /**
   * A level set whose definition isoquad knows, and can therefore enclose. Its domain is where it
   * is negative. Gradients and Hessians are exact; at a kink they are those of one side.
   *
   * Get one from Expression, make_level_set(), Spline, shapes.h, solid.h, image.h, balls.h or
   * combinations.h. Copies are cheap, and each has its own time and parameters. Any number of
   * threads may use one, except while those are set.
   */
  template <int dim>
  class LevelSet : public dealii::Function<dim>
  {
  public:
    /** A copy, at the same time. */
    LevelSet(const LevelSet &other);

    /** Takes the other's definition and time. */
    LevelSet &
    operator=(const LevelSet &other);

    /** NaN where a formula is undefined. Outside a spline's domain it throws an InputError, as the
     * derivatives do. */
    double
    value(const dealii::Point<dim> &point, unsigned int component = 0) const final;

    /** The exact gradient. */
    dealii::Tensor<1, dim>
    gradient(const dealii::Point<dim> &point, unsigned int component = 0) const final;

    /** The exact second derivatives. */
    dealii::SymmetricTensor<2, dim>
    hessian(const dealii::Point<dim> &point, unsigned int component = 0) const final;

    /** The trace of hessian(). */
    double
    laplacian(const dealii::Point<dim> &point, unsigned int component = 0) const override;

    /** Sets the value of the formula's time variable, which must be finite. */
    void
    set_time(double time) override;

    /**
     * Gives a new value to a parameter: a named constant of an Expression, or a parameter() that
     * went into the level set. Every part that has the name takes the value. An unknown name, or a
     * value that a shape cannot take, gets an InputError and changes nothing.
     */
    void
    set_parameter(const std::string &name, double value);

    /** Gives new values to several parameters, which is faster than set_parameter() for each. */
    void
    set_parameters(const std::map<std::string, double> &values);

    /** All parameters by name. Throws an InputError if two parts have different values for one. */
    std::map<std::string, double>
    get_parameters() const;

    /** @cond */
    explicit LevelSet(std::shared_ptr<const std::vector<internal::Node>> formula, double time = 0);
    explicit LevelSet(std::shared_ptr<const internal::ShapeTree> tree, double time = 0);
    /** @endcond */

  private:
    friend internal::Access;

    std::shared_ptr<const internal::ShapeTree> tree;
  };

  /** A level set from a formula in the syntax of dealii::FunctionParser. */
  template <int dim>
  class Expression : public LevelSet<dim>
  {
  public:
    /**
     * Throws an InputError with the position and the cause if the formula is bad.
     *
     * @param formula For instance "x^2 + y^2 - r^2". It knows `pi`.
     * @param constants The values of other names, which set_parameter() can change.
     * @param variables The names of the coordinates and, optionally, of time, between commas. By
     * default they are x, y, z and t.
     */
    explicit Expression(const std::string &formula,
                        const std::map<std::string, double> &constants = {},
                        const std::string &variables = "");
  };

  /** A formula for data or conditions on a boundary. Beside x, y and z it may use the normal: nx,
   * ny and nz. Any number of threads may use one. */
  template <int dim>
  class BoundaryExpression
  {
  public:
    /** Reads it as an Expression does. */
    explicit BoundaryExpression(const std::string &formula,
                                const std::map<std::string, double> &constants = {});

    /** NaN where it is undefined. A condition gives 1 or 0. */
    double
    value(const dealii::Point<dim> &point, const dealii::Tensor<1, dim> &normal) const;

  private:
    std::shared_ptr<const std::vector<internal::Node>> steps;
  };

  /**
   * A box that is proved to hold all of the domain within a given one, which may be 1e15 times as
   * large. It is mostly within 2 % of the least. Nothing if the domain is proved to be empty there.
   */
  template <int dim>
  std::optional<dealii::BoundingBox<dim>>
  enclose_domain(const LevelSet<dim> &level_set, const dealii::BoundingBox<dim> &within);

  /**
   * A level set from a generic lambda of a point and, optionally, time. The lambda is called once,
   * with numbers that record what is done to them, so its captures freeze here, unless they come
   * from parameter(). It may use arithmetic, the functions of <cmath>, `min`, `max` and select().
   * The point has `[]`, `norm()`, `square()` and `distance()`, and mixes with dealii::Point.
   */
  template <int dim, typename Lambda>
  LevelSet<dim>
  make_level_set(Lambda &&lambda)
  {
    using internal::tracing::Symbol;
    using Point = internal::tracing::TracedPoint<dim>;
    return LevelSet<dim>(Symbol::trace([&lambda](const Symbol *const variables) -> Symbol {
      if constexpr (std::is_invocable_v<Lambda &, const Point &, const Symbol &>)
        return lambda(static_cast<const Point &>(Point(variables)), variables[3]);
      else
        return lambda(static_cast<const Point &>(Point(variables)));
    }));
  }

  /** The `?:` of a traced lambda, as in `select(p[0] < 0, a, b)`. It works on plain numbers too. */
  template <typename Condition, typename First, typename Second>
  auto
  select(const Condition &condition, const First &if_true, const Second &if_false)
  {
    if constexpr (std::is_arithmetic_v<Condition> && std::is_arithmetic_v<First> &&
                  std::is_arithmetic_v<Second>)
      return condition ? static_cast<double>(if_true) : static_cast<double>(if_false);
    else
      return internal::tracing::Symbol::call("select", {condition, if_true, if_false});
  }
} // namespace isoquad

#endif
