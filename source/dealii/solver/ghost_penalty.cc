#include <isoquad/ghost_penalty.h>

#include "dealii/solver/cut_space.h"
#include "dealii/solver/extension.h"

#include <boost/container_hash/hash.hpp>

#include <unordered_map>

namespace isoquad
{
  namespace internal
  {
    namespace
    {
      /** The penalty of two cells. Most meshes repeat a few pairs, so those are remembered. */
      template <int dim>
      class PairMatrices
      {
      public:
        using Cell = typename CutSpace<dim>::Cell;

        explicit PairMatrices(CutSpace<dim> &space)
          : space(space)
        {
        }

        /** One for each component, over the first cell's shape functions and then the second's.
         * They are to be multiplied by `scale`. */
        const std::vector<dealii::FullMatrix<double>> &
        of(const std::array<Cell, 2> &cells,
           const dealii::Tensor<1, dim> &new_period,
           double &scale)
        {
          period = new_period;
          const Samples samples = {&space.sample(cells[0], 0), &space.sample(cells[1], 1)};
          scale = samples[0]->JxW(0);
          // Other elements depend on the orientation of their cell.
          if (!cells[0]->get_fe().is_primitive() || !cells[1]->get_fe().is_primitive())
            return spare = compute(cells, samples);
          make_key(cells, samples);
          if (const auto found = known.find(key); found != known.end())
            return found->second;
          spare = compute(cells, samples);
          for (const dealii::FullMatrix<double> &matrix : spare)
            n_bytes += matrix.memory_consumption();
          n_bytes += key.size() * sizeof(key[0]);
          return n_bytes < most_bytes ? known[key] = spare : spare;
        }

      private:
        using Samples = std::array<const dealii::FEValues<dim> *, 2>;

        static constexpr std::size_t most_bytes = std::size_t{1} << 26U;

        /** Makes a key that pairs of cells share if they differ by a shift and a scaling, to 12
         * digits. */
        void
        make_key(const std::array<Cell, 2> &cells, const Samples &samples)
        {
          const dealii::Point<dim> origin = samples[0]->quadrature_point(0);
          const double unit = 0x1p40 / origin.distance(samples[0]->get_quadrature_points().back());
          key.clear();
          for (unsigned int side = 0; side < 2; ++side)
            {
              key.push_back(cells[side]->active_fe_index());
              for (const dealii::Point<dim> &x : samples[side]->get_quadrature_points())
                for (unsigned int i = 0; i < dim; ++i)
                  key.push_back(std::llround((x[i] - side * period[i] - origin[i]) * unit));
            }
        }

        std::vector<dealii::FullMatrix<double>>
        compute(const std::array<Cell, 2> &cells, const Samples &samples) const
        {
          std::vector<dealii::FullMatrix<double>> matrices(space.components.size());
          for (std::size_t c = 0; c < matrices.size(); ++c)
            {
              const std::array shapes = {&space.shapes_of(cells[0])[c],
                                         &space.shapes_of(cells[1])[c]};
              if (shapes[0]->empty() || shapes[1]->empty())
                continue;
              matrices[c].reinit(shapes[0]->size() + shapes[1]->size(),
                                 shapes[0]->size() + shapes[1]->size());
              for (unsigned int side = 0; side < 2; ++side)
                {
                  const dealii::FEValues<dim> &own = *samples[side];
                  dealii::FullMatrix<double> jumps(own.n_quadrature_points, matrices[c].n());
                  jumps.add(table_of(own, space.components[c], *shapes[side]), 1, 0,
                            side * shapes[0]->size());
                  std::vector<dealii::Point<dim>> points = own.get_quadrature_points();
                  for (dealii::Point<dim> &x : points)
                    x += side == 0 ? period : -period;
                  jumps.add(
                    Extension<dim>(*samples[1 - side], space.components[c], *shapes[1 - side])
                      .at(points),
                    -1, 0, (1 - side) * shapes[0]->size());
                  for (const unsigned int q : own.quadrature_point_indices())
                    for (std::size_t i = 0; i < jumps.n(); ++i)
                      jumps(q, i) *= std::sqrt(own.JxW(q) / samples[0]->JxW(0));
                  jumps.Tmmult(matrices[c], jumps, true);
                }
            }
          return matrices;
        }

        CutSpace<dim> &space;
        /** The shift that takes the first cell next to the second. */
        dealii::Tensor<1, dim> period;
        using Key = std::vector<long long>;
        Key key;
        std::unordered_map<Key, std::vector<dealii::FullMatrix<double>>, boost::hash<Key>> known;
        std::size_t n_bytes = 0;
        std::vector<dealii::FullMatrix<double>> spare;
      };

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
      template <int dim, typename Pairs>
      std::map<typename CutSpace<dim>::Part, std::vector<ConstraintLine>>
      fetch_ghost_lines(const CutSpace<dim> &space,
                        const Pairs &pairs,
                        const dealii::AffineConstraints<double> &constraints)
      {
        Ranks::Messages messages;
        for (const auto &[own, other] : pairs)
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
              while (own.size() < space.cell_of(part)->get_fe().n_dofs_per_cell())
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
                                  const std::optional<unsigned int> material)
    : pieces(&space)
    , mask(mask)
    , material(material)
  {
    internal::check_index("material", material.value_or(0), space.n_materials());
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
    std::vector<std::pair<typename CutSpace::Part, typename CutSpace::Neighbor>> pairs;
    for (typename CutSpace::Part part = 0; part < space.n_parts(); ++part)
      if (space.cell_of(part)->is_locally_owned() && space.is_active(part) &&
          (!material || space.material_of(part) == material))
        for (const auto &other : space.neighbors_of(part))
          if ((part < other.part || space.cell_of(other.part)->is_ghost()) &&
              (space.is_cut(part) || space.is_cut(other.part)))
            pairs.emplace_back(part, other);
    const auto ghost_lines = internal::fetch_ghost_lines(space, pairs, constraints);

    internal::PairMatrices<dim> matrices(space);
    internal::Condenser condenser;
    std::vector<const ConstraintLine *> chosen;
    for (const auto &[part, other] : pairs)
      {
        const std::array cells = {space.cell_of(part), space.cell_of(other.part)};
        const bool is_shared = cells[1]->is_ghost();
        if (is_shared && ghost_lines.count(other.part) == 0)
          internal::throw_ranks_differ(cells[1]->id());
        const std::array lines = {space.lines_of(part, constraints),
                                  is_shared ? ghost_lines.at(other.part)
                                            : space.lines_of(other.part, constraints)};
        double scale = 0;
        const std::vector<dealii::FullMatrix<double>> *const own =
          factor ? &matrices.of(cells, other.period, scale) : nullptr;
        scale *= factor ? factor(std::min(cells[0]->minimum_vertex_distance(),
                                          cells[1]->minimum_vertex_distance()))
                        : 0;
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
                            own != nullptr ? &(*own)[c] : nullptr, scale, visit);
          }
      }
  }

  template class GhostPenalty<1>;
  template class GhostPenalty<2>;
  template class GhostPenalty<3>;
} // namespace isoquad
