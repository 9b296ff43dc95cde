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

  /** One member of each of some moduli. */
  inline std::vector<double>
  each(const std::vector<Moduli> &moduli, double Moduli::*const member)
  {
    std::vector<double> list(moduli.size());
    std::transform(moduli.begin(), moduli.end(), list.begin(), std::mem_fn(member));
    return list;
  }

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

    bool
    is_partly_held(const dealii::types::boundary_id tag) const
    {
      return equation.sliding_tags.count(tag) + equation.partial_tags.count(tag) > 0;
    }

    /** Whether the matrix has a term where the boundary has this tag. */
    bool
    has_term(const dealii::types::boundary_id tag) const
    {
      return is_held(tag) || is_partly_held(tag) || equation.robin.count(tag) > 0;
    }

    /** An entry of the projection onto the directions in which u is given. */
    double
    held_share(const BoundaryPoint<dim> &point, unsigned int row, unsigned int column) const;

    /** One component of the projection of `of_component(c)` onto those directions, or else onto the
     * others. It asks only for the components that count. */
    template <typename OfComponent>
    double
    projected(const BoundaryPoint<dim> &point,
              const bool onto_held,
              const unsigned int row,
              const OfComponent &of_component) const
    {
      double sum = 0;
      for (unsigned int c = 0; c < space.get_fe().n_components(); ++c)
        {
          const double held = held_share(point, row, c),
                       share = onto_held ? held : (c == row ? 1 : 0) - held;
          sum += share != 0 ? share * of_component(c) : 0;
        }
      return sum;
    }

    /** Throws an InputError unless they fit the element. */
    void
    set_loads(const Loads<dim> &given);

    /** One of the `loads` on the boundary. Throws an InputError unless it is finite. */
    static double
    load_at(const typename Loads<dim>::OnBoundary &load,
            const BoundaryPoint<dim> &point,
            unsigned int component);

    double
    source_at(const dealii::Point<dim> &x, unsigned int component) const;

    /** The weight of a piece in the ghost penalty. It is the mean size of the coefficients, and far
     * less away from Nitsche's terms, which alone need a strong penalty. That stiffens thin parts.
     */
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

    /** These do that for a face. */
    void
    add_end(const SpaceFace<dim> &face,
            dealii::FullMatrix<double> *matrix,
            dealii::Vector<double> *rhs);

    void
    add_interface(const SpaceFace<dim> &face,
                  dealii::FullMatrix<double> *matrix,
                  dealii::Vector<double> *rhs);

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

    /** For each piece, whether it lies within `dim` faces of those terms. */
    std::vector<bool>
    find_bound_pieces() const;

    void
    add_volume_matrix(unsigned int material, dealii::FullMatrix<double> &matrix);

    using Tags = std::vector<dealii::types::boundary_id>;

    void
    add_surface(const SpacePiece<dim> &piece,
                const ImmersedSurfaceQuadrature<dim> &rule,
                const Tags &tags,
                dealii::FullMatrix<double> *matrix,
                dealii::Vector<double> *rhs);

    /** These add Nitsche's terms on the rule that add_surface() has set. */
    void
    add_held(const SpacePiece<dim> &piece,
             const Tags &tags,
             dealii::FullMatrix<double> *matrix,
             dealii::Vector<double> *rhs);

    void
    add_partly_held(const SpacePiece<dim> &piece,
                    const Tags &tags,
                    dealii::FullMatrix<double> *matrix,
                    dealii::Vector<double> *rhs);

    /** Sets the rows of `fluxes` from `first` on to σ of each shape function times a vector. */
    void
    find_fluxes(const PointValues<dim> &shapes,
                unsigned int q,
                const Moduli &moduli,
                const dealii::Tensor<1, dim> &direction,
                unsigned int first,
                dealii::FullMatrix<double> &fluxes) const;

    /** The second is for the other side of an interface. */
    std::array<PointValues<dim>, 2> values;
    /** It has no gradients. */
    PointValues<dim> plain;
    std::shared_ptr<const Sizes> sizes;
    std::shared_ptr<const std::vector<bool>> is_bound;
  };
} // namespace isoquad::internal

#endif
