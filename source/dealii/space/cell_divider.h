#ifndef isoquad_dealii_space_cell_divider_h
#define isoquad_dealii_space_cell_divider_h

#include "dealii/pieces/cell_pieces.h"
#include "dealii/space/space_data.h"

namespace isoquad::internal
{
  /**
   * Tells the pieces of one material in a cell apart.
   *
   * Where the boundary touches a face or lies in it, a PieceTree proves nothing. Two trees are then
   * built, for the domain grown and shrunk by a hair. The first keeps every sliver and the second
   * every gap, so two points are in one piece if both trees say so.
   */
  template <int dim>
  class CellDivider
  {
  public:
    CellDivider(const StoredRules<dim> &cache, const Shifts &shifts);

    /** A copy has no cell. */
    CellDivider(const CellDivider &other)
      : CellDivider(other.cache, other.shifts[0])
    {
    }

    CellDivider &
    operator=(const CellDivider &) = delete;

    /** Does nothing for the cell that it has already. */
    void
    move_to(const CellIterator<dim> &new_cell);

    bool
    is_divided() const
    {
      return trees[0].tree.n_pieces(true) > 1 || (is_shifted() && trees[1].tree.n_pieces(true) > 1);
    }

    /** For a point of the reference cell. Beside the domain, it is a piece nearby. */
    PieceName
    name_at(const dealii::Point<dim> &x)
    {
      return {trees[0].piece_at(x, true), is_shifted() ? trees[1].piece_at(x, true) : 0};
    }

    bool
    is_inside_at(const dealii::Point<dim> &x)
    {
      return internal::is_inside_at(trees[0].shape().region[0], trees[0].from_reference(x),
                                    workspace);
    }

    /** Why the pieces with these names are not proved to be the cell's. Otherwise empty. */
    std::string
    caveat(const std::map<PieceName, std::size_t> &names);

  private:
    bool
    is_shifted() const
    {
      return !shifts[0].share.is_zero();
    }

    /** True if nothing stays unresolved. */
    bool
    attempt(double share, std::size_t budget);

    const StoredRules<dim> &cache;
    std::array<Shifts, 2> shifts;
    std::array<CellPieces<dim>, 2> trees;
    CellIterator<dim> cell;
    Workspace workspace;
  };

  /** Finds the pieces of a space that points lie in. It is fastest if they come cell by cell. */
  template <int dim>
  class PieceFinder
  {
  public:
    explicit PieceFinder(const SpaceData<dim> &space)
      : space(space)
    {
    }

    CellDivider<dim> &
    divider(const CellIterator<dim> &cell, unsigned int material);

    /** The piece at a point of the reference cell, or beside it. It is `no_piece` if the cell has
     * none, or none near the point. */
    PieceIndex
    piece_at(const CellIterator<dim> &cell, unsigned int material, const dealii::Point<dim> &x);

    struct Question
    {
      CellIterator<dim> cell;
      unsigned int material;
      dealii::Point<dim> x;
    };

    /** Does that for many points in any order. */
    std::vector<PieceIndex>
    pieces_at(const std::vector<Question> &questions);

  private:
    const SpaceData<dim> &space;
    std::map<unsigned int, CellDivider<dim>> dividers;
  };
} // namespace isoquad::internal

#endif
