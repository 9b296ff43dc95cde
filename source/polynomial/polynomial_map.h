#ifndef isoquad_polynomial_polynomial_map_h
#define isoquad_polynomial_polynomial_map_h

#include "polynomial/bernstein.h"
#include "polynomial/taylor_model.h"

#include <optional>

namespace isoquad::internal
{
  /** A matrix, stored by rows. */
  using Matrix = std::array<Vector, n_axes>;

  /** The identity matrix. */
  constexpr Matrix unit_vectors = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

  inline double
  determinant(const Matrix &m)
  {
    return dot(m[0], cross(m[1], m[2]));
  }

  /** The transposed inverse times the determinant, which takes normals along. */
  inline Matrix
  cofactors(const Matrix &m)
  {
    return {cross(m[1], m[2]), cross(m[2], m[0]), cross(m[0], m[1])};
  }

  inline Vector
  operator*(const Matrix &m, const Vector &v)
  {
    return {dot(m[0], v), dot(m[1], v), dot(m[2], v)};
  }

  inline std::array<Slopes, n_axes>
  identity_slopes()
  {
    return {{{{{1, 1}, {0, 0}, {0, 0}}}, {{{0, 0}, {1, 1}, {0, 0}}}, {{{0, 0}, {0, 0}, {1, 1}}}}};
  }

  inline Interval
  cofactor(const std::array<Slopes, n_axes> &m, const unsigned int i, const unsigned int j)
  {
    const Slopes &upper = m[(i + 1) % n_axes], &lower = m[(i + 2) % n_axes];
    return upper[(j + 1) % n_axes] * lower[(j + 2) % n_axes] -
           upper[(j + 2) % n_axes] * lower[(j + 1) % n_axes];
  }

  inline Interval
  determinant(const std::array<Slopes, n_axes> &m)
  {
    return m[0][0] * cofactor(m, 0, 0) + m[0][1] * cofactor(m, 0, 1) + m[0][2] * cofactor(m, 0, 2);
  }

  /** The Chebyshev-Lobatto points in [0, 1] for a degree from 1 to `max_degree`, and their
   * interpolation matrix. */
  struct Nodes
  {
    std::vector<double> points;
    std::vector<double> to_bernstein;
  };

  const Nodes &
  lobatto_nodes(unsigned int degree);

  inline Degrees
  equal_degrees(const unsigned int dim, const unsigned int degree)
  {
    return {dim > 0 ? degree : 0, dim > 1 ? degree : 0, dim > 2 ? degree : 0};
  }

  /** Point `index` of the tensor grid of those nodes. */
  Vector
  lobatto_point(const Degrees &degrees, std::size_t index);

  /** Takes a polynomial's values on that grid to its Bernstein coefficients. */
  void
  interpolate_at_lobatto_points(Bernstein &polynomial);

  /** A matrix for each lane, by rows. */
  using LaneMatrices = std::array<std::array<Lanes, n_axes>, n_axes>;

  inline Matrix
  in_lane(const LaneMatrices &m, const unsigned int l)
  {
    return {{{m[0][0][l], m[0][1][l], m[0][2][l]},
             {m[1][0][l], m[1][1][l], m[1][2][l]},
             {m[2][0][l], m[2][1][l], m[2][2][l]}}};
  }

  /** A map from the unit box to real space. Axes beyond `dim` are left as they are. */
  struct PolynomialMap
  {
    /** Fits the map to `image(index)` for each of the Lobatto points. */
    template <typename Image>
    void
    interpolate(const unsigned int new_dim, const unsigned int degree, const Image &image)
    {
      dim = new_dim;
      origin = image(0);
      for (unsigned int i = 0; i < dim; ++i)
        {
          offsets[i].degrees = equal_degrees(dim, degree);
          offsets[i].coefficients.resize(n_coefficients(offsets[i].degrees));
        }
      for (std::size_t index = 0; index < offsets[0].coefficients.size(); ++index)
        {
          const Vector x = image(index);
          for (unsigned int i = 0; i < dim; ++i)
            offsets[i].coefficients[index] = x[i] - origin[i];
        }
      for (unsigned int i = 0; i < dim && degree > 1; ++i)
        interpolate_at_lobatto_points(offsets[i]);
      find_products();
    }

    /** Holds the image of a box, which is cut down to the unit box. Row i of `jacobian` is that of
     * coordinate i. */
    Box
    enclose(const Box &box, std::array<Slopes, n_axes> *jacobian) const;

    /** Fills the points of `image` and each lane's Jacobian. */
    void
    evaluate(const Batch &points, Batch &image, LaneMatrices &jacobians) const;

    std::pair<Vector, Matrix>
    at(const Vector &x) const;

    /** The point that it takes to `target`, if Newton's method finds one. That may lie beyond the
     * unit box. */
    std::optional<Vector>
    preimage(const Vector &target) const;

    /** The second derivatives of coordinate i of the image. */
    void
    second_derivatives(const Batch &points, unsigned int i, LaneMatrices &result) const;

    /** For a map of degree 1: the slopes on a box of a function that has these on its image. */
    Slopes
    pull_back(const Slopes &real, const Box &box) const;

    ModelPoint
    model(const ModelPoint &x) const;

    /** One coordinate of the image, in double-double arithmetic. */
    DoubleDouble
    precise_coordinate(const Vector &x, unsigned int i) const;

    unsigned int
    degree() const
    {
      return offsets[0].degrees[0];
    }

    /** The work of one evaluation, in simple steps. */
    std::size_t
    cost() const
    {
      return offsets[0].coefficients.size();
    }

    unsigned int dim = 0;
    Vector origin{};
    /** Each coordinate less that of `origin`, which keeps the digits of a small cell. For degree 1,
     * the map may differ from them by the rounding of its vertices. */
    std::array<Bernstein, n_axes> offsets;

  private:
    void
    find_products();

    /** The factors of 1, x, y, xy, z, xz, yz and xyz in each coordinate of a map of degree 1. Those
     * that are only the rounding of an affine map's vertices are left out. */
    std::array<std::array<double, 8>, n_axes> products{};
    /** Bounds the entries of its Jacobian, and all terms of those. */
    Matrix steepest{};
  };
} // namespace isoquad::internal

#endif
