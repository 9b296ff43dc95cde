#include <isoquad/ghost_penalty.h>

#include "dealii/solver/ghost_pairs.h"

namespace isoquad
{
  namespace internal
  {
    namespace
    {
      /** Takes a matrix over some lines to the free unknowns of those. */
      class Condenser
      {
      public:
        /** Only the first `n_own` lines give rows. Without a matrix there are no values. */
        template <typename Visit>
        void
        run(const std::vector<const ConstraintLine *> &lines,
            const std::size_t n_own,
            const dealii::FullMatrix<double> *const matrix,
            const double factor,
            const Visit &visit)
        {
          columns.clear();
          for (const ConstraintLine *const line : lines)
            for (const auto &entry : line->entries)
              columns.push_back(entry.first);
          std::sort(columns.begin(), columns.end());
          columns.erase(std::unique(columns.begin(), columns.end()), columns.end());
          // The last column stands for the constants.
          const std::size_t width = columns.size() + 1;
          terms.clear();
          is_row.assign(columns.size(), false);
          for (std::size_t i = 0; i < lines.size(); ++i)
            {
              for (const auto &[dof, weight] : lines[i]->entries)
                {
                  terms.push_back(
                    {i,
                     static_cast<std::size_t>(
                       std::lower_bound(columns.begin(), columns.end(), dof) - columns.begin()),
                     weight});
                  is_row[terms.back().place] = is_row[terms.back().place] || i < n_own;
                }
              if (lines[i]->constant != 0)
                terms.push_back({i, width - 1, lines[i]->constant});
            }
          values.assign(columns.size() * width, 0);
          for (const Term &row : terms)
            if (matrix != nullptr && row.line < n_own && row.place + 1 < width)
              {
                const double *const source = &(*matrix)(row.line, 0);
                for (const Term &column : terms)
                  values[row.place * width + column.place] +=
                    factor * row.weight * column.weight * source[column.line];
              }
          for (std::size_t r = 0; r < columns.size(); ++r)
            if (is_row[r])
              visit(columns[r], columns, &values[r * width], values[r * width + width - 1]);
        }

      private:
        struct Term
        {
          std::size_t line, place;
          double weight;
        };

        std::vector<DofIndex> columns;
        std::vector<Term> terms;
        std::vector<bool> is_row;
        std::vector<double> values;
      };

      /** The lines of the ghosts in these pairs. Only the owner of a cell knows all constraints on
       * it. */
      template <int dim>
      std::map<typename CutSpace<dim>::Part, std::vector<ConstraintLine>>
      fetch_ghost_lines(const CutSpace<dim> &space,
                        const std::vector<GhostPair<dim>> &pairs,
                        const dealii::AffineConstraints<double> &constraints)
      {
        Ranks::Messages messages;
        for (const auto &[own, other, weight] : pairs)
          if (const auto cell = space.cell_of(other.part); cell->is_ghost())
            {
              Message &message = messages[cell->subdomain_id()];
              space.put_part(message, own);
              for (const ConstraintLine &line : space.lines_of(own, constraints))
                line.write(message);
            }
        std::map<typename CutSpace<dim>::Part, std::vector<ConstraintLine>> lines;
        for (const auto &[rank, message] : space.ranks.exchange(messages))
          for (MessageReader reader(message); !reader.is_done();)
            {
              const auto part = space.take_part(reader);
              std::vector<ConstraintLine> &own = lines[part] = {};
              while (own.size() < space.element_of(space.cell_of(part)).n_dofs_per_cell())
                own.emplace_back(reader);
            }
        return lines;
      }
    } // namespace
  }   // namespace internal

  template <int dim>
  GhostPenalty<dim>::GhostPenalty(const dealii::DoFHandler<dim> &dof_handler,
                                  const RuleCache<dim> &cache,
                                  const dealii::ComponentMask &mask)
    : dof_handler(&dof_handler)
    , cache(&cache)
    , mask(mask)
  {
  }

  template <int dim>
  GhostPenalty<dim>::GhostPenalty(const Space<dim> &space,
                                  const dealii::ComponentMask &mask,
                                  Weight weight)
    : pieces(&space)
    , mask(mask)
    , weight(std::move(weight))
  {
  }

  template <int dim>
  void
  GhostPenalty<dim>::for_each_row(const dealii::AffineConstraints<double> &constraints,
                                  const Factor &factor,
                                  const RowVisitor &visit) const
  {
    using internal::ConstraintLine;
    using CutSpace = internal::CutSpace<dim>;
    CutSpace space =
      pieces != nullptr ? CutSpace(*pieces, mask) : CutSpace(*dof_handler, *cache, mask);
    // Both owners visit a pair across ranks, and each adds the rows of its own part.
    const auto pairs = internal::list_ghost_pairs(space, factor ? weight : Weight());
    const auto ghost_lines = internal::fetch_ghost_lines(space, pairs, constraints);

    internal::PairMatrices<dim> matrices(space);
    internal::Condenser condenser;
    std::vector<const ConstraintLine *> chosen;
    for (const internal::GhostPair<dim> &pair : pairs)
      {
        const auto &[part, other, pair_weight] = pair;
        const std::array cells = {space.cell_of(part), space.cell_of(other.part)};
        const bool is_shared = cells[1]->is_ghost();
        if (is_shared && ghost_lines.count(other.part) == 0)
          internal::throw_ranks_differ(cells[1]->id());
        const std::array lines = {space.lines_of(part, constraints),
                                  is_shared ? ghost_lines.at(other.part)
                                            : space.lines_of(other.part, constraints)};
        const auto own = factor ? matrices.of(pair) : decltype(matrices.of(pair)){};
        const double scale = factor ? own.scale * pair_weight * factor(own.h) : 0;
        if (!std::isfinite(scale))
          throw InputError("The factor of the ghost penalty is not finite.");
        for (std::size_t c = 0; c < space.components.size(); ++c)
          {
            chosen.clear();
            for (unsigned int side = 0; side < 2; ++side)
              for (const unsigned int i : space.shapes_of(cells[side])[c])
                chosen.push_back(&lines[side][i]);
            if (const std::size_t n_first = space.shapes_of(cells[0])[c].size();
                n_first > 0 && n_first < chosen.size())
              condenser.run(chosen, is_shared ? n_first : chosen.size(),
                            factor ? &(*own.matrices)[c] : nullptr, scale, visit);
          }
      }
  }

  template class GhostPenalty<1>;
  template class GhostPenalty<2>;
  template class GhostPenalty<3>;
} // namespace isoquad
