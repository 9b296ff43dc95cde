#ifndef isoquad_region_mapped_shape_h
#define isoquad_region_mapped_shape_h

#include "polynomial/polynomial_map.h"
#include "region/surface.h"

namespace isoquad::internal
{
  class MappedShape;

  /** A branch in real space, seen from the unit box through a map. */
  class MappedBranch : public Branch
  {
  public:
    MappedBranch(const Branch &inner, MappedShape &owner);

    Enclosure
    enclose(const Box &box, Workspace &workspace) const override;
    Interval
    range(const Box &box, Workspace &workspace) const override;
    void
    evaluate(Batch &batch, Workspace &workspace) const override;
    void
    evaluate_values(Batch &batch, Workspace &workspace) const override;

    bool
    find_roots(const RootSearch &search, Workspace &workspace) const override;

    TaylorModel
    model(const ModelPoint &x) const override;

    double
    degree() const override
    {
      return inner->degree() * map()->degree() * map()->dim;
    }

    double
    precise_value(const Vector &x, Workspace &workspace) const override;
    bool
    stays_clear(const Box &box, const Box &reach, Workspace &workspace) const override;
    Doubt
    doubt(const Box &box, bool is_divided, Workspace &workspace) const override;

    const Term *
    unfold_kinks(const Box &box, Workspace &workspace) const override;

    const Term *
    dividers(const Box &box, Workspace &workspace) const override;

    const Term *
    recentred(const Box &box, Workspace &workspace) const override;
    const Term *
    unfold(const Box &box, Workspace &workspace) const override;
    Vector
    where(const Vector &x) const override;

    const Branch &
    unmapped() const override
    {
      return *inner;
    }

    const PolynomialMap *
    map() const override;

  protected:
    const Branch *inner;
    MappedShape *owner;
  };

  /** An integrand through a map, times the map's Jacobian determinant over its value at the center.
   */
  class MappedIntegrand : public MappedBranch
  {
  public:
    MappedIntegrand(const Branch &inner, MappedShape &owner);

    Interval
    range(const Box &box, Workspace &workspace) const override;
    void
    evaluate(Batch &batch, Workspace &workspace) const override;

    void
    evaluate_values(Batch &batch, Workspace &workspace) const override;

  private:
    double central_determinant;
  };

  /** A shape through the map of one cell. It wraps branches as boxes meet them, so it serves one
   * thread. */
  class MappedShape
  {
  public:
    MappedShape() = default;
    MappedShape(const MappedShape &) = delete;
    MappedShape &
    operator=(const MappedShape &) = delete;

    /** After set_map(). The map and the shape must stay as they are while the result is in use. */
    Shape &
    set(const Shape &real);

    /** The region, if there is one, with each branch wrapped. */
    const Term *
    wrap(const Term *region);

    /** The image of a box, which may reach a little beyond the unit box. */
    Box
    image_of(const Box &box);

    /** Takes a map that is new or has changed. */
    void
    set_map(const PolynomialMap &new_map);

    /** As PolynomialMap::enclose(). */
    Box
    enclose(const Box &box, std::array<Slopes, n_axes> *slopes);

    const PolynomialMap *map = nullptr;
    /** On the unit box. */
    Box whole_image{};
    std::array<Slopes, n_axes> jacobian{};
    /** Room for the images of points and lines. */
    LineBatch lines;

  private:
    struct Image
    {
      Box box;
      Box image;
      std::array<Slopes, n_axes> jacobian;
    };

    const Branch &
    wrap(const Branch &branch);

    Shape shape;
    /** Bounds the map's derivatives. */
    double steepest = 0;
    std::unordered_map<const Branch *, MappedBranch> branches;
    std::unordered_map<const Term *, Region> regions;
    Workspace workspace;
    /** All branches ask for the same few boxes in turn, so a curved map keeps the last ones. */
    std::array<Image, 16> recent{};
    std::size_t n_enclosed = 0;
  };
} // namespace isoquad::internal

#endif
