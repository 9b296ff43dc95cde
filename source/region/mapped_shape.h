#ifndef isoquad_region_mapped_shape_h
#define isoquad_region_mapped_shape_h

#include "region/viewed_surface.h"

namespace isoquad::internal
{
  class MappedShape;

  /** For a ViewedSurface: takes the unit box to real space, by the map that a MappedShape has. */
  struct CellMap
  {
    static constexpr bool is_affine = false;

    static double
    growth()
    {
      return 1;
    }

    static bool
    follows_axes()
    {
      return false;
    }

    static std::optional<Seam>
    seam_from(const Seam &)
    {
      return {};
    }

    void
    adjust(Surface &surface) const;
    std::uint64_t
    cost() const;
    bool
    keeps_lines_straight() const;
    /** The box may reach a little beyond the unit box. */
    Box
    image_of(const Box &box) const;

    Box
    least_image_of(const Box &box) const
    {
      return image_of(box);
    }

    ModelPoint
    image_of(const ModelPoint &x) const;
    /** The image in doubles, and what rounding took from it. */
    std::pair<Vector, Vector>
    precise_image_of(const Vector &x) const;
    Enclosure
    enclose(const Surface &inner, const Box &box, Workspace &workspace) const;
    void
    map_points(const Batch &points, Batch &image, LaneMatrices &jacobians) const;
    const Term *
    wrap(const Term &region, Workspace &) const;

    MappedShape *owner;
  };

  using MappedSurface = ViewedSurface<CellMap>;
  extern template class ViewedSurface<CellMap>;

  /** An integrand through a map, times the map's Jacobian determinant over its value at the center.
   */
  class MappedIntegrand : public MappedSurface
  {
  public:
    MappedIntegrand(const Integrand &inner, MappedShape &owner);

    Interval
    range(const Box &box, Workspace &workspace) const override;
    void
    evaluate(Batch &batch, Workspace &workspace) const override;
    void
    evaluate_values(Batch &batch, Workspace &workspace) const override;

  private:
    double central_determinant;
  };

  /** A shape through the map of one cell. It wraps surfaces as boxes meet them, so it serves one
   * thread. */
  class MappedShape
  {
  public:
    MappedShape() = default;
    MappedShape(const MappedShape &) = delete;
    MappedShape &
    operator=(const MappedShape &) = delete;

    /** Takes a map that is new or has changed. */
    void
    set_map(const PolynomialMap &new_map);

    /** After set_map(). The map and the shape must stay as they are while the result is in use. */
    Shape &
    set(const Shape &real);

    /** The image of the unit box. */
    Box whole_image{};

  private:
    friend CellMap;

    struct Image
    {
      Box box;
      Box image;
      std::array<Slopes, n_axes> jacobian;
    };

    /** Holds the image of a box, and the slopes of the map there, as PolynomialMap::enclose() does.
     */
    Box
    enclose(const Box &box, std::array<Slopes, n_axes> *slopes);
    const Surface &
    wrap(const Surface &surface);

    const PolynomialMap *map = nullptr;
    Shape shape;
    /** Bounds the map's derivatives. */
    double steepest = 0;
    std::unordered_map<const Surface *, MappedSurface> surfaces;
    std::unordered_map<const Term *, Region> regions;
    Workspace workspace;

    /** All surfaces ask for the same few boxes in turn, so a curved map keeps the last ones. */
    std::array<Image, 16> recent{};
    std::size_t n_enclosed = 0;
  };
} // namespace isoquad::internal

#endif
