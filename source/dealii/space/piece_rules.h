#ifndef isoquad_dealii_space_piece_rules_h
#define isoquad_dealii_space_piece_rules_h

#include "dealii/pieces/rule_splitter.h"
#include "dealii/space/cell_divider.h"

namespace isoquad::internal
{
  /** Gives the pieces of a space the rules of another 1D rule, if there is one. It keeps those of
   * one cell only. */
  template <int dim>
  class PieceRules
  {
  public:
    PieceRules(const SpaceData<dim> &space, const std::optional<dealii::Quadrature<1>> &line);

    /** A copy has no cell. */
    PieceRules(const PieceRules &other)
      : PieceRules(other.space, other.line)
    {
    }

    PieceRules &
    operator=(const PieceRules &) = delete;

    /** A locally owned piece with those rules. It holds until the next call. */
    const SpacePiece<dim> &
    operator()(PieceIndex index);

  private:
    const SpaceData<dim> &space;
    std::optional<dealii::Quadrature<1>> line;
    std::optional<RuleSplitter<dim>> splitter;
    PieceFinder<dim> finder;
    CellRules<dim> whole;
    /** For the pieces of the last cut cell, the first of which is `first`. */
    std::vector<CellRules<dim>> rules;
    PieceIndex first = no_piece;
    std::optional<SpacePiece<dim>> piece;
  };
} // namespace isoquad::internal

#endif
