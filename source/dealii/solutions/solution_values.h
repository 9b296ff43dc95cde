#ifndef isoquad_dealii_solutions_solution_values_h
#define isoquad_dealii_solutions_solution_values_h

#include <isoquad/point_values.h>
#include <isoquad/space_tools.h>

namespace isoquad::internal
{
  /** A solution at the points of a rule on a piece. */
  template <int dim>
  class SolutionValues
  {
  public:
    /** It has values and gradients, and the flags may add more. */
    SolutionValues(const Space<dim> &space,
                   const VectorEntries &solution,
                   const dealii::UpdateFlags flags)
      : space(space)
      , shapes(space.get_mapping(),
               space.get_fe(),
               flags | dealii::update_values | dealii::update_gradients)
      , solution(solution)
      , members(space.get_fe().n_components())
    {
      for (const unsigned int i : shapes.dof_indices())
        members[space.get_fe().system_to_component_index(i).first].push_back(i);
      point.values.reinit(members.size());
      point.gradients.resize(members.size());
    }

    /** Returns the numbers of the points. */
    template <typename Rule>
    auto
    reinit(const SpacePiece<dim> &piece, const Rule &rule)
    {
      point.piece = &piece;
      piece.get_dof_values(solution.at, local);
      shapes.reinit(piece.cell, rule);
      return shapes.quadrature_point_indices();
    }

    /** It holds until the next call. */
    const SolutionPoint<dim> &
    operator()(const unsigned int q)
    {
      point.x = shapes.quadrature_point(q);
      for (std::size_t c = 0; c < members.size(); ++c)
        {
          point.values[c] = sum(c, [&](const unsigned int i) { return shapes.shape_value(i, q); });
          point.gradients[c] =
            sum(c, [&](const unsigned int i) { return shapes.shape_grad(i, q); });
          if (!added_gradients.empty())
            point.gradients[c] += added_gradients[c];
        }
      return point;
    }

    dealii::Tensor<2, dim>
    hessian(const unsigned int q, const unsigned int c) const
    {
      return sum(c, [&](const unsigned int i) { return shapes.shape_hessian(i, q); });
    }

    const Space<dim> &space;
    PointValues<dim> shapes;
    /** As in Loads. */
    std::vector<dealii::Tensor<1, dim>> added_gradients;

  private:
    template <typename OfShape>
    auto
    sum(const std::size_t c, const OfShape &of_shape) const
    {
      decltype(of_shape(0U)) total{};
      for (const unsigned int i : members[c])
        total += local[i] * of_shape(i);
      return total;
    }

    const VectorEntries &solution;
    /** The shape functions of each component. */
    std::vector<std::vector<unsigned int>> members;
    dealii::Vector<double> local;
    SolutionPoint<dim> point;
  };
} // namespace isoquad::internal

#endif
