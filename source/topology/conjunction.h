#ifndef isoquad_topology_conjunction_h
#define isoquad_topology_conjunction_h

#include "region/shifted_region.h"

#include <boost/container/static_vector.hpp>

namespace isoquad::internal
{

  /** What is proved of the part of a box in a conjunction. */
  struct Finding
  {
    enum class Kind : std::uint8_t
    {
      empty,
      contractible,
      needs_split,
      undecided
    };

    Kind kind;
    /** If it is contractible: a point in it. */
    Vector witness{};
    /** If it needs a split: along which axis. */
    unsigned int axis = 0;
  };

  /**
   * Eliminates one axis after another, as Fourier and Motzkin do for linear inequalities. Where
   * every condition is monotone along an axis, each line meets the set in an interval, so the set
   * has the same pieces and holes as its shadow, the projection along that axis. That is again a
   * conjunction: each condition holds on the face that suits it best, and each lower bound lies
   * below each upper one.
   */
  class Eliminator
  {
  public:
    explicit Eliminator(ShiftedRegion &shifted)
      : shifted(shifted)
    {
    }

    /** Splits are advised so as to keep the box in proportion with `cell`. */
    Finding
    examine(const Conjunction &literals, const Box &box, const Box &cell);

  private:
    /** A function that is negative in the set. */
    struct Condition
    {
      enum class Kind : std::uint8_t
      {
        literal,
        trace, ///< `first`, where `axis` is pinned to `range`
        gap    ///< second + factor * first, at the point of `range` that is nearest to the root of
               ///< `first`
      };

      Kind kind;
      Literal literal;
      std::size_t first = 0;
      std::size_t second = 0;
      unsigned int axis = 0;
      Interval range{};
      double factor = 0;
      /** The slope of `first` along the axis. */
      Interval slope{};
    };

    struct Open
    {
      std::size_t condition;
      Interval value;
      Slopes slopes;
    };

    Enclosure
    enclose(std::size_t index, Box box, double &noise);
    Enclosure
    enclose_gap(const Condition &gap, Box box, double &noise);
    Interval
    enclose_root(std::size_t index, Box box, unsigned int axis, Interval slope);
    Finding
    eliminate(std::size_t first, const Box &box, const Box &cell);
    void
    cast_shadow(const std::vector<Open> &open, const Box &box, unsigned int axis);
    std::optional<Interval>
    constant_sum(const Open &first, const Open &second, const Box &box);
    void
    add_gap(const Open &first, const Open &second, const Box &box, unsigned int axis);
    Finding
    lift(Finding finding, const std::vector<Open> &open, const Box &box, unsigned int axis);

    ShiftedRegion &shifted;
    std::vector<Condition> conditions;
  };
} // namespace isoquad::internal

#endif
