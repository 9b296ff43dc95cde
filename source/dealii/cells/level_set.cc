#include <isoquad/combinations.h>

#include "dealii/cells/composition.h"
#include "formula/parser.h"
#include "shape/tree/booleans.h"

namespace isoquad
{
  namespace internal
  {
    namespace
    {

      double
      checked_time(const double time)
      {
        if (!std::isfinite(time))
          throw InputError("The time of a level set is " + to_text(time) + "; it must be finite.");
        return time;
      }

      template <int dim>
      LevelSet<dim>
      join(const Term::Kind kind, const std::vector<LevelSet<dim>> &parts)
      {
        return join_at_one_time(parts, [kind](const std::vector<ModelPointer> &models) {
          return join_models(kind, models);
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
        Motion motion;
        for (unsigned int i = 0; i < dim; ++i)
          motion.rotation[i] = to_vector(rotation[i]);
        motion.from = to_vector(from);
        motion.to = to_vector(to);
        motion.straighten();
        return moved_by(level_set, motion);
      }
    } // namespace
  }   // namespace internal

  template <int dim>
  LevelSet<dim>::LevelSet(std::shared_ptr<const internal::Formula> formula, const double time)
    : LevelSet(std::make_shared<const internal::FormulaModel>(std::move(formula), time), time)
  {
  }

  template <int dim>
  LevelSet<dim>::LevelSet(internal::ModelPointer model, const double time)
    : dealii::Function<dim>(1, internal::checked_time(time))
    , model(std::move(model))
  {
  }

  template <int dim>
  LevelSet<dim>::LevelSet(const LevelSet &other)
    : dealii::Function<dim>(1, other.get_time())
    , model(other.model)
  {
  }

  template <int dim>
  LevelSet<dim> &
  LevelSet<dim>::operator=(const LevelSet &other)
  {
    if (this != &other)
      {
        model = other.model;
        dealii::Function<dim>::set_time(other.get_time());
      }
    return *this;
  }

  template <int dim>
  double
  LevelSet<dim>::value(const dealii::Point<dim> &point, unsigned int) const
  {
    return model->at(internal::to_vector(point), 0).value;
  }

  template <int dim>
  dealii::Tensor<1, dim>
  LevelSet<dim>::gradient(const dealii::Point<dim> &point, unsigned int) const
  {
    return internal::to_point<dim>(model->at(internal::to_vector(point), 1).gradient);
  }

  template <int dim>
  dealii::SymmetricTensor<2, dim>
  LevelSet<dim>::hessian(const dealii::Point<dim> &point, unsigned int) const
  {
    const internal::Matrix second = model->at(internal::to_vector(point), 2).hessian;
    dealii::SymmetricTensor<2, dim> result;
    for (unsigned int i = 0; i < dim; ++i)
      for (unsigned int j = i; j < dim; ++j)
        result[i][j] = second[i][j];
    return result;
  }

  template <int dim>
  double
  LevelSet<dim>::laplacian(const dealii::Point<dim> &point, unsigned int) const
  {
    return trace(hessian(point));
  }

  template <int dim>
  void
  LevelSet<dim>::set_time(const double time)
  {
    if (internal::checked_time(time) != this->get_time())
      model = model->retimed(time, 0);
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
    return internal::join(internal::Term::Kind::any, parts);
  }

  template <int dim>
  LevelSet<dim>
  intersect(const std::vector<LevelSet<dim>> &parts)
  {
    return internal::join(internal::Term::Kind::all, parts);
  }

  template <int dim>
  LevelSet<dim>
  complement(const LevelSet<dim> &level_set)
  {
    return LevelSet<dim>(internal::negated_model(internal::Access::model(level_set)),
                         level_set.get_time());
  }

  template <int dim>
  LevelSet<dim>
  tag(const LevelSet<dim> &level_set, const dealii::types::boundary_id id)
  {
    return LevelSet<dim>(internal::tagged_model(internal::Access::model(level_set), id),
                         level_set.get_time());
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
