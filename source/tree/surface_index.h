#ifndef isoquad_tree_surface_index_h
#define isoquad_tree_surface_index_h

#include "region/workspace.h"

#include <map>
#include <shared_mutex>

namespace isoquad::internal
{
  /**
   * A spatial index for functions that have no bounding boxes. Each cube of a hierarchy lists those
   * that are not proved to be positive on it. A list is sifted from that of a larger cube when it
   * is first needed, by any thread.
   */
  class SurfaceIndex
  {
  public:
    using List = std::vector<std::uint32_t>;

    explicit SurfaceIndex(std::vector<Literal> functions);

    /** A list that holds all functions which may be zero or negative in the box. */
    const List &
    candidates(const Box &box) const;

    Interval
    range(const std::uint32_t number, const Box &box, Workspace &workspace) const
    {
      const Interval value = functions[number].surface->range(box, workspace);
      return functions[number].negated ? -value : value;
    }

    const std::vector<Literal> functions;

  private:
    /** It reaches from `corner` to `corner` + 2 in steps of 2^level, so that each small box lies in
     * one. */
    struct Cube
    {
      bool
      operator<(const Cube &other) const
      {
        return std::tie(level, corner, axes) < std::tie(other.level, other.corner, other.axes);
      }

      int level;
      Vector corner;
      /** The others are pinned to 0. */
      Axes axes;
    };

    const List *
    find(const Cube &cube) const;

    const List &
    sift(const Cube &cube, const List &larger) const;

    List all;
    mutable std::map<Cube, List> lists;
    mutable std::shared_mutex mutex;
  };
} // namespace isoquad::internal

#endif
