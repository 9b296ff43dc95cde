#ifndef isoquad_dealii_solver_equation_terms_h
#define isoquad_dealii_solver_equation_terms_h

#include <isoquad/equation.h>
#include <isoquad/point_values.h>

namespace isoquad::internal
{
  /** The coefficients of an Equation at a point. */
  struct Moduli
  {
    /** The largest factor between a derivative and a flux. */
    double
    stiffness() const
    {
      return diffusion + lambda + 2 * mu;
    }

    /** One component of the flux, for the gradients of all components. */
    template <int dim>
    dealii::Tensor<1, dim>
    flux(const std::vector<dealii::Tensor<1, dim>> &gradients, const unsigned int c) const
    {
      dealii::Tensor<1, dim> result = (diffusion + mu) * gradients[c];
      for (unsigned int d = 0; d < dim && (mu != 0 || lambda != 0); ++d)
        {
          result[d] += mu * gradients[d][c];
          result[c] += lambda * gradients[d][d];
        }
      return result;
    }

    double mass, diffusion, lambda, mu;
  };

  /** The local matrices and right-hand sides of an Equation. */
  template <int dim>
  class EquationTerms
  {
  public:
    /** Collective. Throws an InputError unless the equation fits the element. */
    EquationTerms(const Space<dim> &space, const Equation<dim> &equation, const Loads<dim> &loads);

    /** Throws an InputError unless they give a positive energy. */
    Moduli
    moduli_at(const dealii::Point<dim> &x, unsigned int material) const;

    /** The α of a Robin condition. Without one it is zero. */
    double
    robin_at(const BoundaryPoint<dim> &point, unsigned int material) const;

    bool
    is_held(const dealii::types::boundary_id tag) const
    {
      return equation.dirichlet_tags.count(tag) > 0;
    }

    /** One of the `loads` on the boundary. Throws an InputError unless it is finite. */
    static double
    load_at(const typename Loads<dim>::OnBoundary &load,
            const BoundaryPoint<dim> &point,
            unsigned int component);

    double
    source_at(const dealii::Point<dim> &x, unsigned int component) const;

    /** The mean size of the coefficients on a piece, for the ghost penalty. */
    double
    stiffness_of(const SpacePiece<dim> &piece) const;

    /** The factor of Nitsche's method. It is that of the space, and more where the coefficient on
     * the surface exceeds that of the pieces around, which must bound the flux. */
    double
    penalty_of(const SpacePiece<dim> &piece) const;

    /** Either may be null. */
    void
    add_piece(const SpacePiece<dim> &piece,
              dealii::FullMatrix<double> *matrix,
              dealii::Vector<double> *rhs);

    void
    add_end(const SpaceFace<dim> &face, dealii::Vector<double> &rhs);

    void
    add_interface(const SpaceFace<dim> &face, dealii::FullMatrix<double> &matrix);

    const Space<dim> &space;
    const Equation<dim> equation;
    Loads<dim> loads;
    const bool is_elastic, is_constant;

  private:
    /** For each piece, where the coefficients vary. */
    struct Sizes
    {
      std::vector<double> means, contrasts;
    };

    double
    size_at(const SpacePiece<dim> &piece, const dealii::Point<dim> &x) const;

    Sizes
    find_sizes() const;

    void
    add_volume_matrix(unsigned int material, dealii::FullMatrix<double> &matrix);

    void
    add_surface(const SpacePiece<dim> &piece,
                dealii::FullMatrix<double> *matrix,
                dealii::Vector<double> *rhs);

    /** The second is for the other side of an interface. */
    std::array<PointValues<dim>, 2> values;
    /** It has no gradients. */
    PointValues<dim> plain;
    std::shared_ptr<const Sizes> sizes;
  };
} // namespace isoquad::internal

#endif
