#ifndef isoquad_sources_solid_sheets_h
#define isoquad_sources_solid_sheets_h

#include "region/box_pieces.h"
#include "region/shifted_region.h"
#include "sources/solid/solid.h"
#include "sources/solid/stratum.h"

namespace isoquad::internal
{
  /**
   * The topology of a box that only a solid cuts. A sheet is a connected part of the surface within
   * the box. If the facets are in general position, each sheet parts the box in two, and the
   * numbers of facets, sides and vertices give its Euler characteristic.
   */
  class Sheets : public BoxPieces
  {
  public:
    /** Proves the pieces of a region whose only surface is that of a solid. The flag says that the
     * cell is a simplex. Null if nothing is proved. */
    static std::shared_ptr<const Sheets>
    prove(const Term &region,
          const Surface &surface,
          const Box &box,
          bool is_collapsed,
          ShiftedRegion &shifted);

    std::size_t
    patch_at(const Vector &x, bool inside) const override;

  private:
    struct Sheet
    {
      /** The number of its facets, less their common sides, plus their common vertices. */
      int euler_characteristic = 0;
      Box box = empty_box;
      /** A point within its largest piece, and the size of that. */
      Vector x{};
      double size = -1;
      /** The patches behind it and before it. */
      std::array<std::size_t, 2> patches{};
      /** Whether the solid lies on the side from which a chord reaches it first. Set once one has.
       */
      std::optional<bool> is_left_first;
    };

    bool
    divide(const std::vector<Facet> &near, const Stratum &part);
    bool
    find_sheets(const std::vector<Facet> &facets);
    bool
    find_patches();
    bool
    count_euler(const std::vector<Facet> &facets);
    void
    fit_boxes();

    void
    collapse_onto(const Box &box);
    std::optional<std::size_t>
    sheet_of(const Facet &facet) const;

    const Solid *solid = nullptr;
    const PolynomialMap *map = nullptr;
    bool is_negated = false;
    /** The translation that takes the solid off coincidences. */
    Vector shift{};
    AffineView view;
    /** How far the faces of the box may be from where the view has them. */
    Vector margin{};
    Stratum place;
    std::vector<Sheet> sheets;
    /** The numbers of the facets in the solid, in order, each with that of its sheet. */
    std::vector<std::pair<std::uint32_t, std::uint32_t>> members;
    /** All chords pass through this point, which lies in that patch. */
    Vector hub{};
    std::size_t hub_patch = 0;
  };
} // namespace isoquad::internal

#endif
