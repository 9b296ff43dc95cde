#include "dealii/space/cell_divider.h"

#include <numeric>

namespace isoquad::internal
{
  template <int dim>
  CellDivider<dim>::CellDivider(const StoredRules<dim> &cache, const Shifts &shifts)
    : cache(cache)
    , shifts{shifts, shifts}
    , trees{{{cache.engine.setup.source, cache.mapping, cache.engine.setup.options},
             {cache.engine.setup.source, cache.mapping, cache.engine.setup.options}}}
  {
  }

  template <int dim>
  bool
  CellDivider<dim>::attempt(const double share, const std::size_t budget)
  {
    for (unsigned int side = 0; side < (share != 0 ? 2 : 1); ++side)
      {
        shifts[side].share = exactly(side == 0 ? share : -share);
        trees[side].tree.max_boxes = budget;
        trees[side].build(cell, shifts[side]);
        if (!trees[side].tree.unresolved.empty())
          return false;
      }
    return true;
  }

  template <int dim>
  void
  CellDivider<dim>::move_to(const CellIterator<dim> &new_cell)
  {
    // A boundary that touches a face along a curve would use up a larger budget before a shift is
    // tried.
    constexpr std::size_t first_budget = 100;
    if (cell.state() == dealii::IteratorState::valid && cell == new_cell)
      return;
    cell = new_cell;
    const std::size_t most = cache.engine.setup.options.max_boxes,
                      few = std::min(first_budget, most);
    const auto [large, middle, small] = Shifts::shares;
    if (attempt(0, few) || attempt(small, few))
      return;
    // A solid is known only to far more than the smallest shift.
    const bool is_rigid = trees[0].shape().has_rigid_part;
    if (!is_rigid && most > few * first_budget && attempt(0, most / first_budget))
      return;
    // Along such a curve the smaller shifts fail, and slowly. One piece needs none of them.
    const bool has_middle = attempt(middle, most);
    if ((has_middle && (is_rigid || !is_divided())) || attempt(0, most) || attempt(small, most) ||
        (has_middle && attempt(middle, most)) || attempt(large, most))
      return;
    attempt(0, most);
  }

  template <int dim>
  std::string
  CellDivider<dim>::caveat(const std::map<PieceName, std::size_t> &names)
  {
    const auto [large, middle, small] = Shifts::shares;
    const double share = shifts[0].share.hi;
    const Surface *const sole = sole_surface(trees[0].shape().region[0]);
    // A larger shift could cut a neck or close a gap, and the two trees would then differ.
    bool do_agree = true;
    for (const auto &[a, first] : names)
      for (const auto &[b, second] : names)
        do_agree = do_agree && (a[0] == b[0]) == (a[1] == b[1]);
    if (trees[0].tree.unresolved.empty() &&
        (share <= small || (share == middle && do_agree) ||
         (sole != nullptr && sole->shifting == Shifting::rigidly)))
      return trees[0].tree.caveat();
    return "The pieces of the cell around " + to_text(to_vector(cell->center()), dim) +
           " are not proved, so parts that touch or nearly touch there may be joined or parted "
           "wrongly.";
  }

  template <int dim>
  CellDivider<dim> &
  PieceFinder<dim>::divider(const CellIterator<dim> &cell, const unsigned int material)
  {
    CellDivider<dim> &own =
      dividers.try_emplace(material, *space.caches[material], space.shifts[material]).first->second;
    own.move_to(cell);
    return own;
  }

  template <int dim>
  PieceIndex
  PieceFinder<dim>::piece_at(const CellIterator<dim> &cell,
                             const unsigned int material,
                             const dealii::Point<dim> &x)
  {
    const auto [first, last] = space.pieces_of(cell, material);
    if (last - first < 2)
      return first < last ? first : no_piece;
    CellDivider<dim> &own = divider(cell, material);
    if (!own.is_divided())
      throw_ranks_differ(cell->id());
    // A name that no point of a rule has belongs to a hair that a shift has added or taken off.
    const PieceName name = own.name_at(x);
    PieceIndex best = no_piece;
    unsigned int best_score = 0;
    for (PieceIndex piece = first; piece < last; ++piece)
      if (const PieceName &its = space.notes[piece].name;
          its[0] == name[0] && (its[1] == name[1] ? 2U : 1U) > best_score)
        std::tie(best, best_score) = std::pair(piece, its[1] == name[1] ? 2U : 1U);
    return best;
  }

  template <int dim>
  std::vector<PieceIndex>
  PieceFinder<dim>::pieces_at(const std::vector<Question> &questions)
  {
    std::vector<std::size_t> order(questions.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(), [&](const std::size_t a, const std::size_t b) {
      return questions[a].cell < questions[b].cell;
    });
    std::vector<PieceIndex> answers(questions.size());
    for (const std::size_t i : order)
      answers[i] = piece_at(questions[i].cell, questions[i].material, questions[i].x);
    return answers;
  }

  template class CellDivider<1>;
  template class CellDivider<2>;
  template class CellDivider<3>;
  template class PieceFinder<1>;
  template class PieceFinder<2>;
  template class PieceFinder<3>;
} // namespace isoquad::internal
