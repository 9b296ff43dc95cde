#ifndef isoquad_partition_trace_h
#define isoquad_partition_trace_h

#include "partition/cut.h"

namespace isoquad::internal
{
  /** A member on the bottom or the top of a column. */
  class Trace
  {
  public:
    /** `shift` is as in Cut::shifted_sample(). */
    Trace(const Cut &cut, const unsigned int member, const double shift, Workspace &workspace)
      : cut(cut)
      , member(member)
      , f(cut.members[member])
      , shift(shift)
      , workspace(workspace)
    {
    }

    /** Whether the shifted member is negative at a point where its plain value is known. */
    bool
    is_negative(const Vector &x, const double value) const
    {
      return (std::abs(value) > f.guard
                ? value
                : cut.shifted_sample(member, x, shift, workspace).value) < 0;
    }

    /** Encloses the shifted member on the convex hull of some points of the face. */
    Enclosure
    enclose(const BoxColumn &column, const Vector &first, const Vector &last) const
    {
      return shifted(
        f.surface->enclose_on_face(hull(box_at(first), box_at(last)), column.height, workspace));
    }

    Enclosure
    enclose(const SimplexColumn &, const Vector &first, const Vector &last) const
    {
      return enclose(Simplex{first, last});
    }

    /** Encloses the shifted member on the whole face. */
    Enclosure
    enclose(const BoxColumn &column, const unsigned int side) const
    {
      return enclose(
        column, column.on_face({column.box[column.outer].lo, column.box[column.middle].lo}, side),
        column.on_face({column.box[column.outer].hi, column.box[column.middle].hi}, side));
    }

    Enclosure
    enclose(const SimplexColumn &column, const unsigned int side) const
    {
      return enclose(Simplex(column.faces[side].begin(), column.faces[side].end()));
    }

    /** A boundary that dips through the face by no more than this only touches it. */
    double
    tolerance() const
    {
      return 2 * (f.noise + std::abs(shift) * f.steepest);
    }

    /** A stretch of a line on which the sign changes once. */
    struct Crossing
    {
      Interval range;
      bool starts_negative;
      bool is_delicate;
    };

    /**
     * Appends the crossings of a line in the face, whose ends have the given signs. It may change
     * those where they are within `tolerance` of zero. False if enclosures could not separate all
     * crossings.
     */
    template <typename Column>
    bool
    isolate(const Column &column,
            const Vector &start,
            const typename Column::Direction &direction,
            Interval range,
            double tolerance,
            std::array<bool, 2> &negative,
            std::vector<Crossing> &crossings) const;

  private:
    Enclosure
    enclose(const Simplex &corners) const;

    Enclosure
    shifted(Enclosure enclosure) const;

    const Cut &cut;
    unsigned int member;
    const Member &f;
    double shift;
    Workspace &workspace;
  };
} // namespace isoquad::internal

#endif
