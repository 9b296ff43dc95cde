#include <isoquad/space_transfer.h>

#include "arithmetic/disjoint_sets.h"
#include "dealii/space/cell_divider.h"

namespace isoquad
{
  namespace internal
  {
    /** The solution on each piece of the old mesh, by the ids of the cells. */
    template <int dim>
    class KeptSolution
    {
    public:
      struct OldPiece
      {
        unsigned int material;
        /** A point in it. */
        dealii::Point<dim> x;
        dealii::Vector<double> values;
      };

      struct OldCell
      {
        /** How its parent was refined. */
        std::uint8_t refinement;
        std::vector<OldPiece> pieces;
      };

      using Cells = std::map<dealii::CellId, OldCell>;

      KeptSolution(const SpaceData<dim> &space, const VectorEntries &solution)
      {
        for (PieceIndex index = 0; index < space.n_owned; ++index)
          {
            const SpacePiece<dim> &piece = space.pieces[index];
            const std::vector<double> &weights = piece.inside.get_weights();
            const dealii::Point<dim> unit =
              weights.empty()
                ? piece.surface.point(0)
                : piece.inside.point(std::max_element(weights.begin(), weights.end()) -
                                     weights.begin());
            OldCell &cell = cells[piece.cell->id()];
            cell.refinement =
              piece.cell->level() > 0 ? std::uint8_t{piece.cell->parent()->refinement_case()} : 0;
            cell.pieces.push_back({piece.material,
                                   space.mapping().transform_unit_to_real_cell(piece.cell, unit),
                                   dealii::Vector<double>()});
            piece.get_dof_values(solution.at, cell.pieces.back().values);
          }
      }

      /** Collective. The cells with these ids that other ranks have. A rank that follows from the
       * id passes each on, since none knows where the others went. */
      Cells
      fetch(const std::vector<dealii::CellId> &ids, const Ranks &ranks) const
      {
        if (!ranks.communicator)
          return {};
        const unsigned int n_ranks = dealii::Utilities::MPI::n_mpi_processes(*ranks.communicator);
        const auto keeper_of = [n_ranks](const dealii::CellId &id) {
          return static_cast<unsigned int>(std::hash<std::string>()(id.to_string()) % n_ranks);
        };
        Ranks::Messages stock, questions, answers;
        for (const auto &[id, cell] : cells)
          write(stock[keeper_of(id)], id, cell);
        const Cells passed = read(ranks.exchange(stock));
        for (const dealii::CellId &id : ids)
          put_cell(questions[keeper_of(id)], id);
        for (const auto &[rank, message] : ranks.exchange(questions))
          for (MessageReader reader(message); !reader.is_done();)
            if (const auto found = passed.find(reader.cell()); found != passed.end())
              write(answers[rank], found->first, found->second);
        return read(ranks.exchange(answers));
      }

      /** Whether a cell of this rank lay two levels or more above or below this one. */
      bool
      is_far_from(const CellIterator<dim> &cell) const
      {
        for (typename dealii::Triangulation<dim>::cell_iterator above = cell; above->level() > 0;)
          if (above = above->parent();
              above->level() + 1 < cell->level() && cells.count(above->id()) != 0)
            return true;
        const dealii::CellId id = cell->id();
        for (auto below = cells.upper_bound(id);
             below != cells.end() && id.is_ancestor_of(below->first); ++below)
          if (!id.is_parent_of(below->first))
            return true;
        return false;
      }

      Cells cells;

    private:
      static void
      write(Message &message, const dealii::CellId &id, const OldCell &cell)
      {
        put_cell(message, id);
        message.insert(message.end(), {cell.refinement, cell.pieces.size()});
        for (const OldPiece &piece : cell.pieces)
          {
            message.insert(message.end(), {piece.material, piece.values.size()});
            for (unsigned int i = 0; i < dim; ++i)
              put_number(message, piece.x[i]);
            for (const double value : piece.values)
              put_number(message, value);
          }
      }

      static Cells
      read(const Ranks::Messages &messages)
      {
        Cells result;
        for (const auto &[rank, message] : messages)
          for (MessageReader reader(message); !reader.is_done();)
            {
              OldCell &cell = result[reader.cell()];
              cell.refinement = static_cast<std::uint8_t>(reader.word());
              cell.pieces.resize(reader.word());
              for (OldPiece &piece : cell.pieces)
                {
                  piece.material = static_cast<unsigned int>(reader.word());
                  piece.values.reinit(reader.word());
                  for (unsigned int i = 0; i < dim; ++i)
                    piece.x[i] = reader.number();
                  for (double &value : piece.values)
                    value = reader.number();
                }
            }
        return result;
      }
    };

    namespace
    {
      dealii::CellId
      child_id(const dealii::CellId &id, const unsigned int child)
      {
        std::vector<std::uint8_t> path(id.get_child_indices().begin(),
                                       id.get_child_indices().end());
        path.push_back(static_cast<std::uint8_t>(child));
        return {id.get_coarse_cell_id(), path};
      }

      /** Finds the values of the unknowns of each new piece. */
      template <int dim>
      class Heirs
      {
      public:
        using OldCell = typename KeptSolution<dim>::OldCell;
        using OldPiece = typename KeptSolution<dim>::OldPiece;

        Heirs(const SpaceData<dim> &space, const KeptSolution<dim> &kept)
          : space(space)
          , kept(kept)
          , finder(space)
          , forebears(space.pieces.size(), no_index)
        {
          std::vector<dealii::CellId> wanted;
          for_each_cell([&](const CellIterator<dim> &cell) {
            if (ancestor_of(cell) != nullptr)
              return;
            wanted.push_back(cell->id());
            if (cell->level() > 0)
              wanted.push_back(cell->parent()->id());
            for (unsigned int child = 0; child < 1U << dim; ++child)
              wanted.push_back(child_id(cell->id(), child));
          });
          fetched = kept.fetch(wanted, space.ranks);
          for_each_cell([this](const CellIterator<dim> &cell) { find_forebears(cell); });
          spread_forebears();
        }

        /** Nothing if the old domain was not near it. */
        std::optional<dealii::Vector<double>>
        values_of(const PieceIndex index)
        {
          const SpacePiece<dim> &piece = space.pieces[index];
          const OldCell *const old = ancestor_of(piece.cell);
          if (old == nullptr)
            return from_children(index);
          const OldPiece *const source = source_of(index, *old);
          if (source == nullptr || find(piece.cell->id()) != nullptr)
            return source != nullptr ? std::optional(source->values) : std::nullopt;
          const CellIterator<dim> parent = piece.cell->parent();
          dealii::Vector<double> values(source->values.size());
          space.element
            ->get_prolongation_matrix(piece.cell->id().get_child_indices()[parent->level()],
                                      parent->refinement_case())
            .vmult(values, source->values);
          return values;
        }

      private:
        template <typename Visit>
        void
        for_each_cell(const Visit &visit) const
        {
          for (PieceIndex piece = 0; piece < space.n_owned;
               piece = space.ranges[space.pieces[piece].cell->active_cell_index()][1])
            visit(space.pieces[piece].cell);
        }

        const OldCell *
        find(const dealii::CellId &id) const
        {
          for (const auto *const cells : {&kept.cells, &fetched})
            if (const auto found = cells->find(id); found != cells->end())
              return &found->second;
          return nullptr;
        }

        /** The cell itself or its parent, if that was a cell before. */
        const OldCell *
        ancestor_of(const CellIterator<dim> &cell) const
        {
          const OldCell *const same = find(cell->id());
          return same != nullptr || cell->level() == 0 ? same : find(cell->parent()->id());
        }

        PieceIndex
        piece_with(const CellIterator<dim> &cell, const OldPiece &old)
        {
          // A point on a face between two new cells belongs to both.
          constexpr double on_face = 1e-10;
          const std::optional<dealii::Point<dim>> unit =
            unit_point_in<dim>(space.mapping(), cell, old.x, on_face);
          return unit ? finder.piece_at(cell, old.material, *unit) : no_piece;
        }

        /** Marks the pieces that hold the points of several old ones. */
        void
        find_forebears(const CellIterator<dim> &cell)
        {
          const OldCell *const old = ancestor_of(cell);
          for (unsigned int i = 0;
               old != nullptr && old->pieces.size() > 1 && i < old->pieces.size(); ++i)
            if (const PieceIndex piece = piece_with(cell, old->pieces[i]); piece != no_piece)
              forebears[piece] = i;
        }

        /** Pieces that meet within an old cell come from one piece of it. */
        void
        spread_forebears()
        {
          std::vector<Link> siblings;
          for (const auto &[first, second, period] : space.joints)
            if (const CellIterator<dim> a = space.pieces[first].cell, b = space.pieces[second].cell;
                period == 0 && a->level() > 0 && a->level() == b->level() &&
                a->parent() == b->parent() && find(a->parent()->id()) != nullptr)
              siblings.emplace_back(first, second);
          for (bool has_spread = true; has_spread;)
            {
              space.tell_ghosts(
                [&](Message &message, const PieceIndex piece) {
                  message.push_back(forebears[piece]);
                },
                [&](MessageReader &reader, const PieceIndex ghost) {
                  forebears[ghost] = static_cast<unsigned int>(reader.word());
                });
              std::size_t n_new = 0;
              for (const auto &[first, second] : siblings)
                for (const auto &[to, from] : {Link{first, second}, Link{second, first}})
                  if (to < space.n_owned && forebears[from] < forebears[to])
                    {
                      forebears[to] = forebears[from];
                      ++n_new;
                    }
              has_spread = space.ranks.sum(n_new) > 0;
            }
        }

        /** Without a forebear, which takes a change of the shape, it is the nearest. */
        const OldPiece *
        source_of(const PieceIndex index, const OldCell &old) const
        {
          if (forebears[index] != no_index)
            return &old.pieces[forebears[index]];
          const SpacePiece<dim> &piece = space.pieces[index];
          const auto distance = [&](const OldPiece &own) {
            return own.x.distance(space.mapping().transform_unit_to_real_cell(
              piece.cell,
              piece.inside.size() > 0 ? piece.inside.point(0) : piece.surface.point(0)));
          };
          const OldPiece *best = nullptr;
          for (const OldPiece &own : old.pieces)
            if (own.material == piece.material &&
                (best == nullptr || distance(own) < distance(*best)))
              best = &own;
          return best;
        }

        /** By least squares, through the matrices that would refine it again. */
        std::optional<dealii::Vector<double>>
        from_children(const PieceIndex index)
        {
          const SpacePiece<dim> &piece = space.pieces[index];
          const auto [first, last] = space.pieces_of(piece.cell, piece.material);
          const unsigned int n = space.element->n_dofs_per_cell();
          dealii::FullMatrix<double> gram(n, n);
          dealii::Vector<double> moments(n), values(n);
          for (unsigned int child = 0; child < 1U << dim; ++child)
            if (const OldCell *const old = find(child_id(piece.cell->id(), child)))
              for (const OldPiece &own : old->pieces)
                if (own.material == piece.material &&
                    (last - first == 1 || piece_with(piece.cell, own) == index))
                  {
                    const dealii::FullMatrix<double> &matrix =
                      space.element->get_prolongation_matrix(
                        child, dealii::RefinementCase<dim>(old->refinement));
                    matrix.Tmmult(gram, matrix, true);
                    matrix.Tvmult(moments, own.values, true);
                  }
          if (gram.all_zero())
            return {};
          gram.gauss_jordan();
          gram.vmult(values, moments);
          return values;
        }

        const SpaceData<dim> &space;
        const KeptSolution<dim> &kept;
        typename KeptSolution<dim>::Cells fetched;
        PieceFinder<dim> finder;
        /** For each piece whose old cell had several: the one that it lies in. */
        std::vector<unsigned int> forebears;
      };
    } // namespace
  }   // namespace internal

  template <int dim>
  SpaceTransfer<dim>::SpaceTransfer(const Space<dim> &space,
                                    const internal::VectorEntries &solution)
    : space(space)
  {
    const internal::SpaceData<dim> &data = internal::Access::data(space);
    data.check_current();
    data.check_size(solution.size);
    kept = std::make_shared<const internal::KeptSolution<dim>>(data, solution);
  }

  template <int dim>
  std::vector<double>
  SpaceTransfer<dim>::owned_values(const std::size_t size) const
  {
    const internal::SpaceData<dim> &data = internal::Access::data(space);
    data.check_current();
    data.check_size(size);
    if (data.ranks.sum(std::count_if(
          data.pieces.begin(), data.pieces.begin() + data.n_owned,
          [this](const SpacePiece<dim> &piece) { return kept->is_far_from(piece.cell); })) > 0)
      throw InputError("A cell was refined or coarsened more than once since the SpaceTransfer was "
                       "made. Use one transfer for each step.");
    // Pieces that were coarsened disagree a little, so each unknown takes their mean.
    std::vector<double> sums(data.owned.n_elements()), counts(sums.size());
    const auto add = [&](const std::size_t dof, const double value) {
      const std::size_t place = data.owned.index_within_set(dof);
      sums[place] += value;
      ++counts[place];
    };
    internal::Heirs<dim> heirs(data, *kept);
    internal::Ranks::Messages messages;
    for (internal::PieceIndex piece = 0; piece < data.n_owned; ++piece)
      if (const std::optional<dealii::Vector<double>> values = heirs.values_of(piece))
        for (unsigned int i = 0; i < values->size(); ++i)
          {
            if (const internal::DofIndex dof = data.pieces[piece].dof_indices[i];
                data.owned.is_element(dof))
              add(dof, (*values)[i]);
            else
              {
                messages[data.owner_of(dof)].push_back(dof);
                internal::put_number(messages[data.owner_of(dof)], (*values)[i]);
              }
          }
    for (const auto &[rank, message] : data.ranks.exchange(messages))
      for (internal::MessageReader reader(message); !reader.is_done();)
        {
          const std::size_t dof = reader.word();
          add(dof, reader.number());
        }
    for (std::size_t i = 0; i < sums.size(); ++i)
      sums[i] /= std::max(counts[i], 1.);
    return sums;
  }

  template class SpaceTransfer<1>;
  template class SpaceTransfer<2>;
  template class SpaceTransfer<3>;
} // namespace isoquad
