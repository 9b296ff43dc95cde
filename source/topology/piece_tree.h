#ifndef isoquad_topology_piece_tree_h
#define isoquad_topology_piece_tree_h

#include "region/shape_in_cell.h"
#include "search/search.h"
#include "topology/nerve.h"

#include <deque>

namespace isoquad::internal
{
  /** What is found on a part of a cell, such as a face. */
  struct Survey
  {
    /** At least one point in each piece of the inside, and of the outside. */
    std::vector<std::pair<Vector, bool>> witnesses;
    int euler_characteristic = 0;
  };

  /**
   * The connected pieces of the inside and the outside of a cell. It splits until each box has a
   * Nerve or BoxPieces, and joins two halves through the pieces of the face between them, which it
   * finds the same way. Splits stand at irregular places, so that the boundary does not touch them.
   */
  class PieceTree
  {
  public:
    static constexpr std::size_t no_piece = std::numeric_limits<std::size_t>::max();

    explicit PieceTree(const std::size_t max_boxes)
      : max_boxes(max_boxes)
    {
    }

    /** A copy has the same budget, and no cell. */
    PieceTree(const PieceTree &other)
      : max_boxes(other.max_boxes)
    {
    }

    PieceTree &
    operator=(const PieceTree &) = delete;

    /** The whole box of the problem counts. Its shape and the shifts must stay as they are while
     * the tree is in use. */
    void
    build(const ShapeInCell &problem, const Shifts &shifts);

    /** Adds what it cannot prove to `unresolved`. */
    Survey
    survey(const Box &part);

    /** Surveys a part of a face of the cell, and adds what it cannot prove to `unresolved`. It also
     * finds a solid that ends flush with the face, and that the shifts have moved off it. */
    Survey
    survey_end(const Box &part);

    /** Whether, without the shifts, a small patch of that face around x is on that side as seen
     * from within the cell. */
    bool
    holds_at_end(const Vector &x, const Box &face, bool inside);

    /** Surveys all faces, edges and corners for the sake of `unresolved`. */
    void
    survey_rim();

    /** Pieces of the inside come first. Where the point is in none, a piece nearby; `no_piece` if
     * that side has none. */
    std::size_t
    piece_at(const Vector &x, bool inside);

    std::size_t
    n_pieces(const bool inside) const
    {
      return counts[inside ? 1 : 0];
    }

    /** Whether the shifts have translated a rigid part. */
    bool
    shifts_rigid_part() const
    {
      return shape->has_rigid_part && !shifted.shifts->share.is_zero();
    }

    /** Whether one enclosure decided the whole cell. */
    bool
    is_uncut() const
    {
      return patches.size() == 1 && nodes.size() == 1 && patches[0].literals.empty();
    }

    /** For each piece of the inside, a box that holds it. A tight one is found by bisection. */
    std::vector<Box>
    bounding_boxes(bool tight);

    /** Why the result is no proof, apart from the unresolved boxes. Otherwise empty. */
    std::string
    caveat() const;

    std::size_t max_boxes;
    std::vector<Box> unresolved;
    int euler_characteristic = 0;
    bool may_pinch = false;
    /** Whether the budget, and not the size of the boxes, ended the splitting. */
    bool ran_out = false;

  private:
    struct Node
    {
      /** A leaf has patches instead. */
      std::optional<Seam> seam;
      /** The two children, or the range of the patches. */
      std::array<std::size_t, 2> range{};
      /** Whether there is a piece of the outside, and of the inside, under it. */
      std::array<bool, 2> has_piece{};
      /** Set if the patches are theirs. */
      std::shared_ptr<const BoxPieces> whole = nullptr;
    };

    void
    grow(double floor);

    /** A box that is yet to be looked at. It fills a node, or a survey, or neither. */
    struct Task
    {
      Box box;
      std::shared_ptr<const Region> region;
      unsigned int depth;
      std::optional<std::size_t> node;
      Survey *found;
      /** The sign with which its Euler characteristic counts. The face between two halves has the
       * other one. */
      int sign;
    };

    /** Starts a budget of so many splits, and splits the box until all its parts are proved or
     * given up. Returns the Euler characteristic. */
    int
    explore(const Box &box,
            std::size_t most_splits,
            std::optional<std::size_t> node,
            Survey *found);

    /** The Euler characteristic of a box that is not split. Otherwise 0. */
    int
    examine(const Task &task);

    void
    split(const Task &task, const Seam &seam, Region remaining);

    bool
    is_spent() const
    {
      return search.budget.met_by(n_splits, 0) != Limit::none;
    }

    void
    add_patches(const std::vector<Patch> &own, std::optional<std::size_t> node, Survey *found);

    std::optional<Seam>
    choose_split(const Box &box, const Region &region, const Finding &obstacle, unsigned int depth);
    std::size_t
    patch_at(std::size_t node, const Vector &x, bool inside, bool or_nearby);
    /** Gives an unresolved box a patch for each side that samples find in it, so that pieces join
     * through it. */
    void
    guess_patches(const Box &box,
                  const Term &region,
                  std::optional<std::size_t> node,
                  Survey *found);

    void
    number_pieces();
    bool
    may_meet(const Conjunction &literals, const Box &box, unsigned int depth);

    ShiftedRegion shifted;
    Nerve nerve{shifted};
    /** The newest task comes first. */
    Search<Task> search;
    std::size_t n_splits = 0;
    /** For each node that was split in the last search, the pieces of the face between its halves.
     */
    std::deque<std::pair<std::size_t, Survey>> joints;
    const Shape *shape = nullptr;
    Box cell{};
    /** Whether the box stands for a simplex, onto which its map collapses it. */
    bool is_collapsed = false;
    bool maybe_undefined = false;

    /** No box is split below this share of the cell's width. */
    double least_width = 0;
    bool met_least_width = false;
    std::vector<Node> nodes;
    std::vector<Patch> patches;
    std::vector<Link> links;
    /** The piece that each patch belongs to. */
    std::vector<std::size_t> pieces;
    std::array<std::size_t, 2> counts{};
  };
} // namespace isoquad::internal

#endif
