#ifndef isoquad_region_source_h
#define isoquad_region_source_h

#include "region/region.h"
#include "search/splitting.h"

#include <optional>

namespace isoquad::internal
{
  class Workspace;

  /** What a caller will use of an answer. The first three allow a source to save work, and it may
   * answer them all alike. */
  enum class Want : std::uint8_t
  {
    /** The negative set, by simpler surfaces. */
    pieces,
    seam,
    /** The sign at the center of the box. Only a source with a cut of its own is asked. */
    sign,
    /** The negative set of a surface that may kink, with the sides of the kinks as surfaces. */
    sides_of_kinks,
    /** The dividers across which a surface that may kink is not smooth, in a region that is true
       everywhere. */
    dividers,
    /** The negative set of a smooth surface whose terms cancel in the box, by one whose terms do
       not. */
    less_cancellation
  };

  struct Question
  {
    Box box;
    Want want = Want::pieces;
    /** If false, the caller cannot split at a seam. The seams in the box may become creases
     * instead. */
    bool can_split = true;
    /** If set, the pieces on both sides of such seams are wanted as one function with kinks. */
    bool joins_pieces = false;
    /** How far rounding may have moved the box along each axis. A source that leaves out the pieces
     * beyond the box must keep those within this. */
    Vector margin{};
  };

  /** What a source is in a box. With neither part, it knows nothing simpler for so large a box. */
  struct Answer
  {
    /** A constant_region(), or a Boolean of surfaces that Workspace::remember() or the source
     * holds. */
    const Term *region = nullptr;
    /** Where to split a box that has no such region. A source may have only so many seams, since
     * they are not held against the budget. */
    std::optional<Seam> seam = std::nullopt;
  };

  /** What stands behind a surface that is made of many: a spline, a solid, a pack, a formula with
   * switches. */
  class Source
  {
  public:
    virtual ~Source() = default;

    /** What it is in a box. The answer need not hold outside of that. */
    virtual Answer
    in_box(const Question &question, Workspace &workspace) const = 0;
  };
} // namespace isoquad::internal

#endif
