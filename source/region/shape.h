#ifndef isoquad_region_shape_h
#define isoquad_region_shape_h

#include "region/surface.h"

#include <string>

namespace isoquad::internal
{
  /** Where a level set is defined: a box, which may have been moved. */
  struct Domain
  {
    Box box;
    /** The last comes first. */
    std::vector<Motion> motions;
  };

  /** What holds for a whole shape if it holds for one of its parts. */
  struct ShapeTraits
  {
    void
    include(const ShapeTraits &part);

    /** Whether it needs a search for points where it is undefined. */
    bool may_be_undefined = false;
    /** Whether its enclosures rest on point values. */
    bool is_sampled = false;
    /** Whether it comes from measured values. Its singular places are then not followed far, and
     * stop no run. */
    bool is_noisy = false;
    /** Whether each of its pieces between seams may need many boxes. */
    bool has_many_features = false;
    /** Whether one of its surfaces is shifted rigidly. */
    bool has_rigid_part = false;
    /** Whether such a part meets itself at a point or along an edge. */
    bool touches_itself = false;
    /** For a region of materials: how many there are, with the rest of space. Otherwise 0. */
    unsigned int n_labels = 0;
    /** If not empty: why no result on this shape is certified. */
    std::string caveat;
  };

  /** A level set, as a region with the surfaces that it refers to. */
  struct Shape : ShapeTraits
  {
    /** Keeps another shape alive, so that its surfaces can be used, and takes on its traits and its
     * domains. */
    void
    include(const std::shared_ptr<const Shape> &part);

    /** Takes over a surface. */
    template <typename Kind>
    Kind &
    own(std::unique_ptr<Kind> surface)
    {
      Kind &result = *surface;
      surfaces.push_back(std::move(surface));
      return result;
    }

    Region region;
    std::vector<std::unique_ptr<const Surface>> surfaces;
    std::vector<std::shared_ptr<const Shape>> parts;
    /** The level set as one function. The answers of sources need none. */
    const Surface *whole = nullptr;
    /** Cells must lie in all of them, up to rounding. */
    std::vector<Domain> domains;
  };

  /** The shape where one new surface is negative, and that surface. The caller may go on changing
   * both. */
  template <typename Kind, typename... Arguments>
  std::pair<std::shared_ptr<Shape>, Kind *>
  make_single_shape(Arguments &&...arguments)
  {
    auto shape = std::make_shared<Shape>();
    Kind &surface = shape->own(std::make_unique<Kind>(std::forward<Arguments>(arguments)...));
    shape->whole = &surface;
    shape->region = {member_term(surface)};
    return {std::move(shape), &surface};
  }

  /** True only if the two regions are known to be the same on the box, with the same tags. */
  bool
  regions_agree(const Term &first, const Term &second, const Box &box, Workspace &workspace);

  /** Whether a box lies in all the domains, up to rounding. */
  bool
  is_in_domain(const std::vector<Domain> &domains, const Box &box, unsigned int dim);

  /** Throws an InputError unless a box lies in all the domains. */
  void
  check_domain(const std::vector<Domain> &domains, const Box &box, unsigned int dim);
} // namespace isoquad::internal

#endif
