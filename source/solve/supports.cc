// The supports of a part must stop each of its rigid motions, and for heat the constant. They do if
// the matrix of the products of those, over the directions that the boundary holds, is regular.
#include "solve/supports.h"

#include <isoquad/point_values.h>

#include <deal.II/lac/lapack_full_matrix.h>

namespace isoquad::solve
{
  namespace
  {
    /** The translations come first, and then the rotations about the last axes. */
    template <int dim>
    dealii::Tensor<1, dim>
    rigid_motion(const unsigned int number,
                 const unsigned int n_motions,
                 const dealii::Tensor<1, dim> &arm)
    {
      dealii::Tensor<1, dim> motion;
      if (number < dim)
        motion[number] = 1;
      else
        {
          const unsigned int axis = 3 - (n_motions - number), a = (axis + 1) % 3,
                             b = (axis + 2) % 3;
          motion[a] = -arm[b];
          motion[b] = arm[a];
        }
      return motion;
    }

    template <int dim>
    dealii::Tensor<1, dim>
    held_part(const Condition<dim> &condition,
              const BoundaryPoint<dim> &point,
              dealii::Tensor<1, dim> motion)
    {
      using Hold = typename Condition<dim>::Hold;
      if (condition.hold == Hold::normal)
        return (motion * point.normal) * point.normal;
      for (unsigned int c = 0; c < dim && condition.hold == Hold::some; ++c)
        motion[c] *= condition.mask[c] ? 1 : 0;
      return condition.hold != Hold::nothing || condition.transfer->value(point.x) != 0
               ? motion
               : 0 * motion;
    }

    /** Empty if the matrix is regular. */
    template <int dim>
    std::string
    freedom_of(const double *const products, const unsigned int n)
    {
      dealii::LAPACKFullMatrix<double> matrix(n);
      double trace = 0;
      for (unsigned int i = 0; i < n * n; ++i)
        {
          matrix(i / n, i % n) = products[i];
          trace += i / n == i % n ? products[i] : 0;
        }
      if (trace == 0)
        return "nothing holds it";
      constexpr double least_share = 1e-12;
      matrix /= trace;
      dealii::Vector<double> values;
      dealii::FullMatrix<double> vectors;
      matrix.compute_eigenvalues_symmetric(-1, least_share, 0, values, vectors);
      if (values.size() == 0)
        return "";
      dealii::Tensor<1, dim> shift;
      dealii::Tensor<1, 3> axis;
      for (unsigned int i = 0; i < n; ++i)
        (i < dim ? shift[i] : axis[3 - (n - i)]) = std::round(1000 * vectors(i, 0)) / 1000;
      if (axis.norm() == 0)
        return "its supports let it move along " + to_text(shift);
      return "its supports let it turn" + (dim == 3 ? " about the direction " + to_text(axis) : "");
    }
  } // namespace

  template <int dim>
  std::vector<LoosePart>
  find_loose_parts(const Level<dim> &level)
  {
    const std::vector<Component<dim>> &components = level.space->get_components();
    const unsigned int n = level.problem.physics == Physics::elasticity ? dim * (dim + 1) / 2 : 1;
    std::vector<double> products(components.size() * n * n);
    PointValues<dim> points(level.space->get_fe(), dealii::update_default);
    std::vector<dealii::Tensor<1, dim>> held(n);
    level.space->for_each_tagged_boundary(
      [&](const auto &piece, const auto &rule, const auto &tags) {
        const auto &[lower, upper] = components[piece.component].bounding_box.get_boundary_points();
        points.reinit(piece.cell, rule);
        for (const unsigned int q : points.quadrature_point_indices())
          if (const Condition<dim> &condition = level.problem.conditions.of(tags[q]);
              condition.hold != Condition<dim>::Hold::nothing || condition.transfer)
            {
              const BoundaryPoint<dim> point = {points.quadrature_point(q), points.normal_vector(q),
                                                tags[q]};
              for (unsigned int i = 0; i < n; ++i)
                held[i] = held_part(
                  condition, point,
                  rigid_motion<dim>(i, n, (point.x - (lower + upper) / 2) / lower.distance(upper)));
              for (unsigned int i = 0; i < n * n; ++i)
                products[std::size_t{piece.component} * n * n + i] +=
                  held[i / n] * held[i % n] * points.JxW(q);
            }
      });
    sum_over_ranks(products);

    std::vector<LoosePart> loose;
    for (unsigned int number = 0; number < components.size(); ++number)
      if (const std::string freedom = freedom_of<dim>(&products[std::size_t{number} * n * n], n);
          !freedom.empty())
        loose.push_back({number, "The part around " +
                                   to_text(components[number].bounding_box.center()) +
                                   ", with the volume " + to_text(components[number].volume, 3) +
                                   ", is loose: " + freedom + "."});
    return loose;
  }

  template std::vector<LoosePart>
  find_loose_parts(const Level<2> &);
  template std::vector<LoosePart>
  find_loose_parts(const Level<3> &);
} // namespace isoquad::solve
