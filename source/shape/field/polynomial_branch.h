#ifndef isoquad_shape_field_polynomial_branch_h
#define isoquad_shape_field_polynomial_branch_h

#include "polynomial/bernstein.h"
#include "shape/branch.h"

namespace isoquad::internal
{
  /** A polynomial in Bernstein form on a patch. Enclosures cover the part of a box within it. */
  class PolynomialBranch : public Branch
  {
  public:
    /** Axes on which the patch is pinned must have degree 0. The default is the unit box. */
    void
    set_patch(const Box &patch);

    Enclosure
    enclose(const Box &box, Workspace &workspace) const override;
    Interval
    range(const Box &box, Workspace &workspace) const override;
    void
    evaluate(Batch &batch, Workspace &workspace) const override;
    double
    precise_value(const Vector &x, Workspace &workspace) const override;
    bool
    stays_clear(const Box &box, const Box &reach, Workspace &workspace) const override;

    Bernstein polynomial;

  private:
    Box
    to_unit(const Box &box) const;

    Vector origin{};
    Vector extent = {1, 1, 1};
    bool is_unit = true;
  };

  /** A polynomial alone as a shape. It keeps its memory while the coefficients change. */
  std::pair<std::shared_ptr<Shape>, PolynomialBranch *>
  make_polynomial_shape();

  /** Whether the polynomial is negative all along a face, next to it, given that it is zero on it.
   */
  bool
  is_inside_next_to(const Bernstein &polynomial, unsigned int axis, unsigned int side);
} // namespace isoquad::internal

#endif
