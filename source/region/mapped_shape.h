#ifndef isoquad_region_mapped_shape_h
#define isoquad_region_mapped_shape_h

#include "region/polynomial_surface.h"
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

  extern template class ViewedSurface<CellMap>;

  /**
   * A surface through the map of a cell. Enclosing it on the image of a box is loose where the map
   * is curved, so it becomes a polynomial on the unit box when that is first needed: a quadric
   * exactly, and another formula within a proved misfit.
   */
  class MappedSurface : public ViewedSurface<CellMap>
  {
  public:
    MappedSurface(const Surface &inner, MappedShape &owner);

    /** Starts again, after the surface or the map has become another one. */
    void
    restart(const Surface &inner);

    Enclosure
    enclose(const Box &box, Workspace &workspace) const override;

    Enclosure
    enclose_on_face(const Box &box, unsigned int normal, Workspace &workspace) const override;

    double
    tighten(Enclosure &enclosure, const Box &box, Workspace &workspace) const override;

    bool
    find_roots(const RootSearch &search, Workspace &workspace) const override;

    LocalPolynomial
    polynomial_on(const Box &box, Workspace &workspace) const override;

  private:
    enum class Fit : std::uint8_t
    {
      untried,
      none,
      near,
      exact
    };

    /** Builds the polynomial at the first call for a cell. */
    Fit
    fit(Workspace &workspace) const;

    /** Whether proofs use the polynomial. A map of degree 1 has tight enclosures of its own. */
    bool
    is_modelled(Workspace &workspace) const;

    /** Widens an enclosure of the polynomial by the misfit. False if that makes up much of it. */
    bool
    allow_for_misfit(Enclosure &enclosure, const Box &box) const;

    /** The enclosure through the map, narrowed by the model's in the value and along `axes`. */
    Enclosure
    with_direct(const Enclosure &modelled, const Box &box, Axes axes, Workspace &workspace) const;

    mutable Fit state = Fit::untried;
    mutable PolynomialSurface local;
    /** How far the function and each of its derivatives are from the polynomial's. */
    mutable std::array<double, 2> misfits{};
    /** The rounding error of a value, and TapeMemory::may_hide for the whole cell. */
    mutable double noise = 0;
    mutable bool may_hide = false;
  };

  /** An integrand through a map, times the map's Jacobian determinant over its value at the center.
   */
  class MappedIntegrand : public ViewedSurface<CellMap>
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
