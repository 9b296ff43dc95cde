#include <isoquad/combinations.h>

#include "dealii/cells/composition.h"
#include "formula/parser.h"

namespace isoquad
{
  namespace internal
  {
    namespace
    {

      template <int dim>
      LevelSet<dim>
      call(const std::string &name,
           const std::vector<LevelSet<dim>> &parts,
           const std::optional<double> constant = {})
      {
        return combine(parts, [&](Graph &graph, Arguments arguments) {
          if (constant)
            arguments.push_back(graph.constant(*constant));
          return builtins().at(name).build(graph, arguments);
        });
      }

      /** The function at rotation^T (x - to) + from. */
      template <int dim>
      LevelSet<dim>
      move(const LevelSet<dim> &level_set,
           const dealii::Tensor<2, dim> &rotation,
           const dealii::Tensor<1, dim> &from,
           const dealii::Tensor<1, dim> &to)
      {
        if (!std::isfinite(from.norm_square() + to.norm_square()))
          throw InputError("A shift or a center of rotation is not finite.");
        return evaluate_at<dim>(level_set, [&](Graph &graph, const unsigned int i) {
          Arguments terms;
          for (unsigned int j = 0; j < dim; ++j)
            // Dropping the rounding errors of a quarter turn keeps aligned faces aligned.
            if (std::abs(rotation[j][i]) > 2 * epsilon)
              terms.push_back(graph.unary(
                Op::scale, graph.unary(Op::shift, graph.coordinate(j), -to[j]), rotation[j][i]));
          return graph.unary(Op::shift, reduce(graph, Op::add, terms), from[i]);
        });
      }
    } // namespace
  }   // namespace internal

  template <int dim>
  LevelSet<dim>::LevelSet(std::shared_ptr<const internal::Formula> formula, const double time)
    : dealii::Function<dim>(1, time)
    , compiled(std::make_shared<const internal::CompiledFormula>(std::move(formula), time))
  {
  }

  template <int dim>
  LevelSet<dim>::LevelSet(const LevelSet &other)
    : dealii::Function<dim>(1, other.get_time())
    , compiled(other.compiled)
  {
  }

  template <int dim>
  LevelSet<dim> &
  LevelSet<dim>::operator=(const LevelSet &other)
  {
    if (this != &other)
      {
        compiled = other.compiled;
        dealii::Function<dim>::set_time(other.get_time());
      }
    return *this;
  }

  template <int dim>
  double
  LevelSet<dim>::value(const dealii::Point<dim> &point, unsigned int) const
  {
    return compiled->value(internal::to_vector(point));
  }

  template <int dim>
  dealii::Tensor<1, dim>
  LevelSet<dim>::gradient(const dealii::Point<dim> &point, unsigned int) const
  {
    dealii::Tensor<1, dim> result;
    for (unsigned int i = 0; i < dim; ++i)
      result[i] = compiled->derivative(internal::to_vector(point), i);
    return result;
  }

  template <int dim>
  dealii::SymmetricTensor<2, dim>
  LevelSet<dim>::hessian(const dealii::Point<dim> &point, unsigned int) const
  {
    dealii::SymmetricTensor<2, dim> result;
    for (unsigned int i = 0; i < dim; ++i)
      for (unsigned int j = i; j < dim; ++j)
        result[i][j] = compiled->derivative(internal::to_vector(point), i, j);
    return result;
  }

  template <int dim>
  double
  LevelSet<dim>::laplacian(const dealii::Point<dim> &point, unsigned int) const
  {
    double sum = 0;
    for (unsigned int i = 0; i < dim; ++i)
      sum += compiled->derivative(internal::to_vector(point), i, i);
    return sum;
  }

  template <int dim>
  void
  LevelSet<dim>::set_time(const double time)
  {
    if (time != compiled->time && (compiled->depends_on_time() || !std::isfinite(time)))
      compiled = std::make_shared<const internal::CompiledFormula>(compiled->formula, time);
    dealii::Function<dim>::set_time(time);
  }

  template <int dim>
  Expression<dim>::Expression(const std::string &formula,
                              const std::map<std::string, double> &constants,
                              const std::string &variables)
    : LevelSet<dim>(std::make_shared<const internal::Formula>(
        internal::parse_formula(formula, dim, variables, constants)))
  {
  }

  template <int dim>
  LevelSet<dim>
  unite(const std::vector<LevelSet<dim>> &parts)
  {
    return internal::call("min", parts);
  }

  template <int dim>
  LevelSet<dim>
  intersect(const std::vector<LevelSet<dim>> &parts)
  {
    return internal::call("max", parts);
  }

  template <int dim>
  LevelSet<dim>
  complement(const LevelSet<dim> &level_set)
  {
    return internal::call<dim>("*", {level_set}, -1);
  }

  template <int dim>
  LevelSet<dim>
  tag(const LevelSet<dim> &level_set, const dealii::types::boundary_id id)
  {
    return internal::call<dim>("tag", {level_set}, id);
  }

  template <int dim>
  LevelSet<dim>
  translate(const LevelSet<dim> &level_set, const dealii::Tensor<1, dim> &shift)
  {
    return internal::move<dim>(level_set, dealii::unit_symmetric_tensor<dim>(),
                               dealii::Tensor<1, dim>(), shift);
  }

  template <int dim>
  LevelSet<dim>
  rotate(const LevelSet<dim> &level_set,
         const dealii::Tensor<2, dim> &rotation,
         const dealii::Point<dim> &center)
  {
    const dealii::Tensor<2, dim> identity = dealii::unit_symmetric_tensor<dim>();
    if (!((rotation * transpose(rotation) - identity).norm() < 1e-10))
      throw InputError(
        "A rotation needs an orthogonal matrix, or a finite angle and an axis that is not zero.");
    return internal::move<dim>(level_set, rotation, center, center);
  }

  LevelSet<2>
  rotate(const LevelSet<2> &level_set, const double angle, const dealii::Point<2> &center)
  {
    dealii::Tensor<2, 2> rotation;
    rotation[0][0] = rotation[1][1] = std::cos(angle);
    rotation[1][0] = std::sin(angle);
    rotation[0][1] = -rotation[1][0];
    return rotate(level_set, rotation, center);
  }

  LevelSet<3>
  rotate(const LevelSet<3> &level_set,
         const dealii::Tensor<1, 3> &axis,
         const double angle,
         const dealii::Point<3> &center)
  {
    // Rodrigues' formula.
    const dealii::Tensor<1, 3> n = axis * (1 / axis.norm());
    dealii::Tensor<2, 3> rotation = (1 - std::cos(angle)) * outer_product(n, n);
    for (unsigned int i = 0; i < 3; ++i)
      {
        rotation[i][i] += std::cos(angle);
        rotation[(i + 2) % 3][(i + 1) % 3] += std::sin(angle) * n[i];
        rotation[(i + 1) % 3][(i + 2) % 3] -= std::sin(angle) * n[i];
      }
    return rotate(level_set, rotation, center);
  }

#define ISOQUAD_INSTANTIATE(dim)                                                                   \
  template class LevelSet<dim>;                                                                    \
  template class Expression<dim>;                                                                  \
  template LevelSet<dim> unite(const std::vector<LevelSet<(dim)>> &);                              \
  template LevelSet<dim> intersect(const std::vector<LevelSet<(dim)>> &);                          \
  template LevelSet<dim> complement(const LevelSet<dim> &);                                        \
  template LevelSet<dim> tag(const LevelSet<dim> &, dealii::types::boundary_id);                   \
  template LevelSet<dim> translate(const LevelSet<dim> &, const dealii::Tensor<1, dim> &);         \
  template LevelSet<dim> rotate(const LevelSet<dim> &, const dealii::Tensor<2, dim> &,             \
                                const dealii::Point<dim> &);
  ISOQUAD_INSTANTIATE(1)
  ISOQUAD_INSTANTIATE(2)
  ISOQUAD_INSTANTIATE(3)
#undef ISOQUAD_INSTANTIATE
} // namespace isoquad
