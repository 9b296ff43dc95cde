#include "dealii/level_sets/composition.h"
#include "formula/parameters.h"
#include "formula/parser.h"
#include "tree/shape_tree.h"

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
        return join_at_one_time(
          parts, [kind](const std::vector<TreePointer> &trees) { return join_trees(kind, trees); });
      }

      constexpr const char *bad_rotation =
        "A rotation needs an orthogonal matrix, or a finite angle and an axis that is not zero.";

      /** The level set after a motion that has its rotation, and gets these two points. */
      template <int dim>
      LevelSet<dim>
      move(const LevelSet<dim> &level_set,
           VaryingMotion motion,
           const Quantities<dim> &from,
           const Quantities<dim> &to)
      {
        const std::string message = "A shift or a center of rotation is not finite.";
        for (unsigned int i = 0; i < dim; ++i)
          {
            motion.from[i] = finite(from[i], message);
            motion.to[i] = finite(to[i], message);
          }
        return after_motion(level_set, motion);
      }
    } // namespace
  }   // namespace internal

  template <int dim>
  LevelSet<dim>::LevelSet(std::shared_ptr<const internal::Formula> formula, const double time)
    : LevelSet(internal::formula_tree(std::move(formula), time), time)
  {
  }

  template <int dim>
  LevelSet<dim>::LevelSet(internal::TreePointer tree, const double time)
    : dealii::Function<dim>(1, internal::checked_time(time))
    , tree(std::move(tree))
  {
  }

  template <int dim>
  LevelSet<dim>::LevelSet(const LevelSet &other)
    : dealii::Function<dim>(1, other.get_time())
    , tree(other.tree)
  {
  }

  template <int dim>
  LevelSet<dim> &
  LevelSet<dim>::operator=(const LevelSet &other)
  {
    if (this != &other)
      {
        tree = other.tree;
        dealii::Function<dim>::set_time(other.get_time());
      }
    return *this;
  }

  template <int dim>
  double
  LevelSet<dim>::value(const dealii::Point<dim> &point, unsigned int) const
  {
    return tree->at(internal::to_vector(point), 0).value;
  }

  template <int dim>
  dealii::Tensor<1, dim>
  LevelSet<dim>::gradient(const dealii::Point<dim> &point, unsigned int) const
  {
    return internal::to_point<dim>(tree->at(internal::to_vector(point), 1).gradient);
  }

  template <int dim>
  dealii::SymmetricTensor<2, dim>
  LevelSet<dim>::hessian(const dealii::Point<dim> &point, unsigned int) const
  {
    const internal::Matrix second = tree->at(internal::to_vector(point), 2).hessian;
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
      tree = changed_tree(tree, {{}, time});
    dealii::Function<dim>::set_time(time);
  }

  template <int dim>
  void
  LevelSet<dim>::set_parameter(const std::string &name, const double value)
  {
    set_parameters({{name, value}});
  }

  template <int dim>
  void
  LevelSet<dim>::set_parameters(const std::map<std::string, double> &values)
  {
    const internal::Contents contents = tree->contents();
    internal::ParameterValues named;
    for (const auto &[name, value] : values)
      named[internal::find_parameter(contents.parameters, name)] = value;
    tree = changed_tree(tree, {named});
  }

  template <int dim>
  std::map<std::string, double>
  LevelSet<dim>::get_parameters() const
  {
    const internal::Contents contents = tree->contents();
    std::map<std::string, double> values;
    for (const auto &[name, own] : contents.parameters)
      {
        if (own.size() > 1)
          throw InputError("The parameter '" + internal::text_of(name) +
                           "' has different values in different parts of the level set. Name them "
                           "apart, or call set_parameter().");
        values[internal::text_of(name)] = *own.begin();
      }
    return values;
  }

  Quantity
  parameter(const std::string &name, const double value)
  {
    internal::Graph graph;
    return Quantity(std::make_shared<const internal::Formula>(
      graph.formula(internal::make_parameter(graph, name, value))));
  }

  Quantity
  time_parameter()
  {
    return Quantity(
      std::make_shared<const internal::Formula>(1, internal::Node{internal::Op::time}));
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
  BoundaryExpression<dim>::BoundaryExpression(const std::string &formula,
                                              const std::map<std::string, double> &constants)
    : steps(std::make_shared<const internal::Formula>(
        internal::parse_surface_formula(formula, dim, constants)))
  {
  }

  template <int dim>
  double
  BoundaryExpression<dim>::value(const dealii::Point<dim> &point,
                                 const dealii::Tensor<1, dim> &normal) const
  {
    std::array<double, 2 * internal::n_axes> coordinates{};
    for (unsigned int i = 0; i < dim; ++i)
      std::tie(coordinates[i], coordinates[internal::n_axes + i]) = std::pair(point[i], normal[i]);
    return internal::evaluate(*steps, coordinates.data(), 0);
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
    return LevelSet<dim>(internal::negated_tree(internal::Access::tree(level_set)),
                         level_set.get_time());
  }

  template <int dim>
  LevelSet<dim>
  tag(const LevelSet<dim> &level_set, const dealii::types::boundary_id id)
  {
    return LevelSet<dim>(internal::tagged_tree(internal::Access::tree(level_set), id),
                         level_set.get_time());
  }

  template <int dim>
  LevelSet<dim>
  translate(const LevelSet<dim> &level_set, const Quantities<dim> &shift)
  {
    return internal::move<dim>(level_set, internal::VaryingMotion(), dealii::Point<dim>(), shift);
  }

  template <int dim>
  LevelSet<dim>
  rotate(const LevelSet<dim> &level_set,
         const dealii::Tensor<2, dim> &rotation,
         const Quantities<dim> &center)
  {
    // A product of many rotations stays orthogonal to well within this.
    constexpr double most_skew = 1e-10;
    const dealii::Tensor<2, dim> identity = dealii::unit_symmetric_tensor<dim>();
    if (!((rotation * transpose(rotation) - identity).norm() < most_skew))
      throw InputError(internal::bad_rotation);
    internal::Motion turn;
    for (unsigned int i = 0; i < dim; ++i)
      turn.rotation[i] = internal::to_vector(rotation[i]);
    return internal::move<dim>(level_set, internal::VaryingMotion(turn), center, center);
  }

  LevelSet<2>
  rotate(const LevelSet<2> &level_set, const Quantity &angle, const Quantities<2> &center)
  {
    const Quantity turn = internal::finite(angle, internal::bad_rotation);
    internal::VaryingMotion motion;
    motion.rotation[0] = {cos(turn), -sin(turn), 0};
    motion.rotation[1] = {sin(turn), cos(turn), 0};
    return internal::move<2>(level_set, motion, center, center);
  }

  LevelSet<3>
  rotate(const LevelSet<3> &level_set,
         const Quantities<3> &axis,
         const Quantity &angle,
         const Quantities<3> &center)
  {
    // Rodrigues' formula.
    const Quantity turn = internal::finite(angle, internal::bad_rotation),
                   length = internal::length_of<3>(axis), c = cos(turn), s = sin(turn);
    const Quantities<3> n =
      axis *
      (1 / internal::demanding(length, length, internal::Sign::positive, internal::bad_rotation));
    internal::VaryingMotion motion;
    for (unsigned int i = 0; i < 3; ++i)
      for (unsigned int j = 0; j < 3; ++j)
        motion.rotation[i][j] =
          (1 - c) * (n[i] * n[j]) + (i == j ? c : (i == (j + 1) % 3 ? s : -s) * n[3 - i - j]);
    return internal::move<3>(level_set, motion, center, center);
  }

#define ISOQUAD_INSTANTIATE(dim)                                                                   \
  template class LevelSet<dim>;                                                                    \
  template class BoundaryExpression<dim>;                                                          \
  template class Expression<dim>;                                                                  \
  template LevelSet<dim> unite(const std::vector<LevelSet<(dim)>> &);                              \
  template LevelSet<dim> intersect(const std::vector<LevelSet<(dim)>> &);                          \
  template LevelSet<dim> complement(const LevelSet<dim> &);                                        \
  template LevelSet<dim> tag(const LevelSet<dim> &, dealii::types::boundary_id);                   \
  template LevelSet<dim> translate(const LevelSet<dim> &, const Quantities<dim> &);                \
  template LevelSet<dim> rotate(const LevelSet<dim> &, const dealii::Tensor<2, dim> &,             \
                                const Quantities<dim> &);
  ISOQUAD_INSTANTIATE(1)
  ISOQUAD_INSTANTIATE(2)
  ISOQUAD_INSTANTIATE(3)
#undef ISOQUAD_INSTANTIATE
} // namespace isoquad
