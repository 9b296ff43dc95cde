#ifndef isoquad_moments_h
#define isoquad_moments_h

#include <isoquad/space.h>

namespace isoquad
{
  namespace internal
  {
    template <int dim>
    struct MomentState;
  } // namespace internal

  /** Weights for the points of a grid, in real space. Some may be negative. */
  template <int dim>
  struct Moments
  {
    /** For one part of the surface. */
    struct Surface
    {
      /** For the integral of a function. */
      std::vector<double> weights;
      /** For that of a function times the outward normal. */
      std::vector<dealii::Tensor<1, dim>> normal_weights;
    };

    /** For the volume. */
    std::vector<double> inside;

    /** For each tag() that the surface has here. */
    std::map<dealii::types::boundary_id, Surface> surfaces;
  };

  /**
   * Replaces the rules of a piece by weights on a grid that is the same for all pieces, so that cut
   * cells can go through sum factorization as whole ones do. The weights give what the rules give
   * for each polynomial on the reference cell of up to some degree in each variable. Their size
   * does not depend on the facets or the voxels in the cell.
   *
   * It keeps a reference to the space. Give each thread a copy.
   */
  template <int dim>
  class MomentGenerator
  {
  public:
    /** For a matrix of an element of degree p, the degree is 2p. It may be up to 20. */
    MomentGenerator(const Space<dim> &space, unsigned int degree);

    /** A temporary space would be gone before its use. */
    MomentGenerator(const Space<dim> &&, unsigned int) = delete;

    /** The degree + 1 Gauss points whose tensor product is the grid. Its first coordinate runs
     * fastest, as in a dealii::Quadrature that is made from them. */
    const dealii::Quadrature<1> &
    get_line() const;

    /** For a piece from Space::pieces(), or one from Space::for_each_piece(), whose points are not
     * kept. A coefficient, if given, is a factor in each integral. */
    Moments<dim>
    generate(const SpacePiece<dim> &piece,
             const std::function<double(const dealii::Point<dim> &)> &coefficient = {});

  private:
    internal::Owned<internal::MomentState<dim>> state;
  };
} // namespace isoquad

#endif
