#ifndef isoquad_polynomial_affine_view_h
#define isoquad_polynomial_affine_view_h

#include "polynomial/polynomial_map.h"

namespace isoquad::internal
{
  /** The affine map that agrees with a cell's map at the center of a box. Facets stay flat through
   * it. */
  class AffineView
  {
  public:
    AffineView() = default;

    /** A null map is the identity. */
    AffineView(const PolynomialMap *map, const Box &box);

    /** The map from the unit simplex to the straight one that `map` collapses the unit box onto. */
    static AffineView
    of_simplex(const PolynomialMap &map);

    /** Moves real space by minus this vector, as if the facets had moved by it. */
    void
    shift_facets(const Vector &shift)
    {
      image = difference(image, shift);
      is_identity = is_identity && shift == Vector{};
    }

    Vector
    to_real(const Vector &x) const
    {
      return is_identity ? x : moved(image, 1, jacobian * difference(x, origin));
    }

    Vector
    to_local(const Vector &y) const
    {
      return is_identity ? y : moved(origin, 1, inverse * difference(y, image));
    }

    /** The derivative of the real point along a local axis. */
    Vector
    along(const unsigned int axis) const
    {
      return {jacobian[0][axis], jacobian[1][axis], jacobian[2][axis]};
    }

    /** The unit normal in local coordinates. */
    Vector
    normal_to_local(const Vector &normal) const
    {
      return is_identity
               ? normal
               : normalized(moved(moved(moved({}, normal[0], jacobian[0]), normal[1], jacobian[1]),
                                  normal[2], jacobian[2]));
    }

    /** Holds the image of a box. */
    Box
    to_real(const Box &box) const;

    /** The most that local coordinate i changes over a unit length of real space. */
    double
    scale(const unsigned int i) const
    {
      return is_identity ? 1 : norm(inverse[i]);
    }

    bool is_identity = true;
    /** False if the two maps differ by more than rounding on the box. */
    bool is_exact = true;
    /** On the box, in local coordinates: the Jacobian of the cell's map, and how far the two maps
     * are apart. */
    std::array<Slopes, n_axes> slopes = identity_slopes();
    Vector deviation{};

  private:
    void
    invert();

    Vector origin{}, image{};
    Matrix jacobian = unit_vectors, inverse = jacobian;
  };
} // namespace isoquad::internal

#endif
