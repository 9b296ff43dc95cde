#ifndef isoquad_polynomial_shape_table_h
#define isoquad_polynomial_shape_table_h

#include "polynomial/polynomial_map.h"

// Kernels that tabulate the geometry and the shape functions of a cell at a block of points.
namespace isoquad::internal
{
  /** A block's rows begin with the weight, three coordinates and three components of the normal. */
  constexpr unsigned int n_geometry_rows = 7;

  /** A block of points of a rule on the reference cell, and the map at them. */
  struct PointBlock
  {
    /** Reads up to `n_lanes` points with `dim` coordinates each; spare lanes repeat the last.
     * Normals may be null. */
    void
    load(unsigned int dim,
         std::size_t n,
         const double *points,
         const double *weights,
         const double *normals);

    /** Each fills the geometry's rows, and `to_real`. */
    void
    map(const Box &box, Lanes *rows);
    void
    map(const PolynomialMap &polynomial, Lanes *rows);

    /** Fills 1 + dim rows for each product of the Lagrange polynomials of these nodes: its value
     * and gradient. The first factor runs fastest. */
    void
    tabulate_lagrange(const std::vector<double> &nodes,
                      const std::vector<double> &scales,
                      bool with_gradients,
                      Lanes *rows) const;

    /** Fills dim * dim rows for each of those products: its second derivatives on the reference
     * cell. */
    void
    tabulate_lagrange_hessians(const std::vector<double> &nodes,
                               const std::vector<double> &scales,
                               Lanes *rows) const;

    /** Finds `bending`, after map(). */
    void
    find_bending(const PolynomialMap &polynomial);

    /** Takes those rows to real space, given the gradient there. */
    void
    transform_hessian(const Lanes *gradient, Lanes *hessian) const;

    /** Takes the `dim` rows of a gradient from the reference cell to real space. */
    void
    transform_gradient(Lanes *gradient) const;

    unsigned int dim = 0;
    Batch unit;
    Lanes weight{};
    std::array<Lanes, n_axes> normal{};
    bool has_normals = false;
    /** The transposed inverse of the Jacobian; only its diagonal if `is_diagonal`. */
    std::array<std::array<Lanes, n_axes>, n_axes> to_real{};
    bool is_diagonal = false;
    /** Unless that is set: the second derivatives of each coordinate of the map. */
    std::array<LaneMatrices, n_axes> bending{};
  };

  /** For each node, 1 over the product of its distances from the others. */
  std::vector<double>
  lagrange_scales(const std::vector<double> &nodes);
} // namespace isoquad::internal

#endif
