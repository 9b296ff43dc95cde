// Each fine unknown is interpolated from some vertices of a coarse cell, and has a *slot* for each
// of them. The slots of one vertex are joined within each fine piece, and each class of slots is a
// coarse unknown. So a coarse shape function has an unknown for each connected part of its support,
// as a fine one has, and no geometry is needed.
#include "dealii/multigrid/coarsening.h"

#include <deal.II/fe/fe_q.h>

#include "arithmetic/disjoint_sets.h"

#include <numeric>

namespace isoquad::internal
{
  template <int dim>
  class Coarsening
  {
  public:
    static constexpr unsigned int n_corners = 1U << dim;

    /** For each node of a fine piece, the code of the weight of each coarse vertex. */
    using Stencil = std::vector<std::array<std::uint8_t, n_corners>>;
    /** Takes a coarse piece without unknowns, a stencil, and the unknowns of a fine piece. */
    using Visit = std::function<void(CoarsePiece<dim>, const Stencil &, const LocalIndex *)>;

    Coarsening(const RankLayout &fine, const CellParents<dim> &parents)
      : fine(fine)
      , parents(parents)
    {
      rows.weights = {0};
      const dealii::FE_Q<dim> linear(1);
      for (unsigned int child = 0; child <= n_corners; ++child)
        {
          std::vector<dealii::Point<dim>> nodes = linear.get_unit_support_points();
          for (dealii::Point<dim> &x : nodes)
            x = child < n_corners ? (x + linear.unit_support_point(child)) / 2 : x;
          stencils[child] = stencil_for(nodes, dealii::ReferenceCells::get_hypercube<dim>());
        }
    }

    template <typename ReferenceCell>
    Stencil
    stencil_for(const std::vector<dealii::Point<dim>> &nodes, const ReferenceCell &kind)
    {
      constexpr double rounding = 1e-13;
      Stencil stencil(nodes.size());
      for (std::size_t node = 0; node < nodes.size(); ++node)
        for (const unsigned int v : kind.vertex_indices())
          {
            const double weight = kind.d_linear_shape_function(nodes[node], v);
            const auto found =
              std::find_if(rows.weights.begin(), rows.weights.end(),
                           [&](const double known) { return std::abs(known - weight) < rounding; });
            stencil[node][v] = found - rows.weights.begin();
            if (found == rows.weights.end())
              rows.weights.push_back(weight);
          }
      return stencil;
    }

    /** Visits a piece of degree 1 with its parent, or with itself if it has none. */
    void
    visit_in_parent(const CoarsePiece<dim> &piece, const Visit &visit) const
    {
      const auto parent = parents.parent_of(piece.cell);
      visit({parent ? parent->first : piece.cell, piece.component, {}},
            stencils[parent ? parent->second : n_corners], piece.unknowns.data());
    }

    CoarseSpace<dim>
    run(const std::function<void(const Visit &)> &for_each_piece)
    {
      count_slots(for_each_piece);
      const LocalIndex n_classes = join_slots(for_each_piece);
      number(n_classes);
      for (CoarsePiece<dim> &piece : pieces)
        for (LocalIndex &slot : piece.unknowns)
          slot = slot != no_local_index ? rows.columns[slot] : slot;
      std::sort(pieces.begin(), pieces.end(),
                [](const auto &a, const auto &b) { return a.unknowns < b.unknowns; });
      pieces.erase(
        std::unique(pieces.begin(), pieces.end(),
                    [](const auto &a, const auto &b) { return a.unknowns == b.unknowns; }),
        pieces.end());
      pieces.shrink_to_fit();
      rows.n_owned_rows = fine.n_owned;
      return {std::move(rows), std::move(pieces)};
    }

  private:
    static std::uint32_t
    n_slots(const std::array<std::uint8_t, n_corners> &codes)
    {
      return n_corners - std::count(codes.begin(), codes.end(), 0);
    }

    /** Where cells of two sizes meet, an unknown takes the smaller one, which has fewer slots. */
    void
    count_slots(const std::function<void(const Visit &)> &for_each_piece)
    {
      std::vector<std::uint32_t> &counts = rows.starts;
      counts.assign(fine.n_local + 1, n_corners);
      for_each_piece([&](const CoarsePiece<dim> &, const Stencil &stencil, const LocalIndex *own) {
        for (std::size_t node = 0; node < stencil.size(); ++node)
          if (own[node] != no_local_index)
            counts[own[node]] = std::min(counts[own[node]], n_slots(stencil[node]));
      });
      fine.agree([&](Message &message, const LocalIndex i) { message.push_back(counts[i]); },
                 [&](MessageReader &reader, const LocalIndex i) {
                   counts[i] = std::min<std::size_t>(counts[i], reader.word());
                 });
      if (fine.ranks.max(std::accumulate(counts.begin(), counts.end(), 0.)) >= no_local_index)
        throw InputError("One rank has too many unknowns for a Multigrid. Use more ranks.");
      std::exclusive_scan(counts.begin(), counts.end(), counts.begin(), std::uint32_t{0});
    }

    /** All cells list the vertices that they share in one order: along a direction that no mesh
     * has. */
    std::array<unsigned int, n_corners>
    vertex_order(const LevelCell &cell) const
    {
      const auto direction = to_point<dim>({1, 0.7548776662466927, 0.5698402909980532});
      const auto vertices = parents.vertices_of(cell);
      std::array<double, n_corners> heights{};
      std::array<unsigned int, n_corners> order{};
      for (unsigned int v = 0; v < n_corners; ++v)
        std::tie(heights[v], order[v]) = std::pair(direction * (vertices[v] - vertices[0]), v);
      std::sort(order.begin(), order.end(), [&](const unsigned int a, const unsigned int b) {
        return heights[a] < heights[b];
      });
      return order;
    }

    /** Puts the class of each slot on this rank into `columns`, and returns their number. The
     * pieces get slots for their unknowns. */
    LocalIndex
    join_slots(const std::function<void(const Visit &)> &for_each_piece)
    {
      const std::uint32_t n = rows.starts.back();
      std::vector<std::uint8_t> heights(n);
      std::vector<LocalIndex> roots(n);
      std::iota(roots.begin(), roots.end(), 0);
      boost::disjoint_sets<std::uint8_t *, LocalIndex *> sets(heights.data(), roots.data());
      rows.codes.assign(n, 0);
      for_each_piece([&](CoarsePiece<dim> piece, const Stencil &stencil, const LocalIndex *own) {
        const std::array<unsigned int, n_corners> order = vertex_order(piece.cell);
        piece.unknowns.fill(no_local_index);
        for (std::size_t node = 0; node < stencil.size(); ++node)
          if (own[node] != no_local_index &&
              rows.starts[own[node] + 1] - rows.starts[own[node]] == n_slots(stencil[node]))
            for (std::uint32_t slot = rows.starts[own[node]], i = 0; i < n_corners; ++i)
              if (const unsigned int v = order[i]; stencil[node][v] != 0)
                {
                  LocalIndex &first = piece.unknowns[v];
                  first = first == no_local_index ? slot : first;
                  rows.codes[slot] = stencil[node][v];
                  sets.union_set(first, slot);
                  ++slot;
                }
        pieces.push_back(piece);
      });
      fine.agree(
        [&](Message &message, const LocalIndex i) {
          message.insert(message.end(), &rows.codes[rows.starts[i]],
                         rows.codes.data() + rows.starts[i + 1]);
        },
        [&](MessageReader &reader, const LocalIndex i) {
          for (std::uint32_t slot = rows.starts[i]; slot < rows.starts[i + 1]; ++slot)
            rows.codes[slot] = std::max<std::size_t>(rows.codes[slot], reader.word());
        });

      LocalIndex n_classes = 0;
      rows.columns.assign(n, no_local_index);
      for (std::uint32_t slot = 0; slot < n; ++slot)
        {
          LocalIndex &of_root = rows.columns[sets.find_set(slot)];
          of_root = of_root == no_local_index ? n_classes++ : of_root;
          rows.columns[slot] = of_root;
        }
      return n_classes;
    }

    /** Gives each class the least label of those that it is one with on any rank. */
    void
    spread(std::vector<std::size_t> &labels) const
    {
      for (std::size_t n_changed = 1; fine.ranks.sum(std::exchange(n_changed, 0)) > 0;)
        fine.agree(
          [&](Message &message, const LocalIndex i) {
            for (std::uint32_t slot = rows.starts[i]; slot < rows.starts[i + 1]; ++slot)
              message.push_back(labels[rows.columns[slot]]);
          },
          [&](MessageReader &reader, const LocalIndex i) {
            for (std::uint32_t slot = rows.starts[i]; slot < rows.starts[i + 1]; ++slot)
              if (const std::size_t label = reader.word(); label < labels[rows.columns[slot]])
                {
                  labels[rows.columns[slot]] = label;
                  ++n_changed;
                }
          });
    }

    /** The first rank that has a class owns it. Takes `columns` to the coarse unknowns. */
    void
    number(const LocalIndex n_classes)
    {
      const Ranks &ranks = fine.ranks;
      const std::size_t first_label = ranks.sum_before(n_classes);
      std::vector<std::size_t> labels(n_classes);
      std::iota(labels.begin(), labels.end(), first_label);
      spread(labels);
      constexpr std::size_t foreign = std::numeric_limits<std::size_t>::max();
      std::size_t n_owned = 0;
      for (LocalIndex i = 0; i < n_classes; ++i)
        labels[i] = labels[i] == first_label + i ? n_owned++ : foreign;
      const std::size_t first = ranks.sum_before(n_owned);
      for (std::size_t &label : labels)
        label += label != foreign ? first : 0;
      spread(labels);

      dealii::IndexSet owned(ranks.sum(n_owned));
      owned.add_range(first, first + n_owned);
      owned.compress();
      rows.coarse = std::make_shared<RankLayout>(
        ranks, owned, std::vector<DofIndex>(labels.begin(), labels.end()));
      for (LocalIndex &column : rows.columns)
        column = rows.coarse->to_local(labels[column]);
    }

    const RankLayout &fine;
    const CellParents<dim> &parents;
    /** For each child in its parent, and for a cell in itself. */
    std::array<Stencil, n_corners + 1> stencils;
    Prolongation rows;
    std::vector<CoarsePiece<dim>> pieces;
  };

  template <int dim>
  CoarseSpace<dim>
  coarsen(const OperatorData<dim> &fine, const CellParents<dim> &parents)
  {
    const dealii::FiniteElement<dim> &element = fine.space.get_fe();
    const unsigned int n = element.n_dofs_per_cell() / element.n_components();
    std::vector<dealii::Point<dim>> nodes(n);
    for (unsigned int i = 0; i < n; ++i)
      nodes[i] = element.unit_support_point(fine.kernels.order[i]);
    Coarsening<dim> coarsening(fine.layout(), parents);
    const auto stencil = coarsening.stencil_for(nodes, element.reference_cell());
    CoarseSpace<dim> coarse = coarsening.run([&](const typename Coarsening<dim>::Visit &visit) {
      std::vector<LocalIndex> unknowns;
      for (const SpacePiece<dim> &piece : fine.space.pieces())
        {
          unknowns.clear();
          fine.add_unknowns(piece, unknowns);
          for (unsigned int c = 0; c < element.n_components(); ++c)
            {
              CoarsePiece<dim> own = {
                {piece.cell->index(), static_cast<std::uint8_t>(piece.cell->level()), 0}, c, {}};
              if (element.degree > 1 || n != own.unknowns.size())
                visit(own, stencil, &unknowns[c * n]);
              else
                {
                  std::copy_n(&unknowns[c * n], n, own.unknowns.begin());
                  coarsening.visit_in_parent(own, visit);
                }
            }
        }
    });
    Prolongation &rows = coarse.prolongation;
    for (const LocalConstraints::Line &line : fine.constraints->lines)
      std::fill(rows.codes.begin() + rows.starts[line.unknown],
                rows.codes.begin() + rows.starts[line.unknown + 1], 0);
    return coarse;
  }

  template <int dim>
  CoarseSpace<dim>
  coarsen(const RankLayout &fine,
          const std::vector<CoarsePiece<dim>> &pieces,
          const CellParents<dim> &parents)
  {
    Coarsening<dim> coarsening(fine, parents);
    return coarsening.run([&](const typename Coarsening<dim>::Visit &visit) {
      for (const CoarsePiece<dim> &piece : pieces)
        coarsening.visit_in_parent(piece, visit);
    });
  }

  template <int dim>
  std::vector<std::vector<double>>
  rigid_motions(const RankLayout &layout,
                const std::vector<CoarsePiece<dim>> &pieces,
                const CellParents<dim> &parents,
                const unsigned int n_components,
                const bool with_rotations)
  {
    std::vector<std::pair<unsigned int, dealii::Point<dim>>> nodes(layout.n_local, {no_index, {}});
    for (const CoarsePiece<dim> &piece : pieces)
      {
        const auto vertices = parents.vertices_of(piece.cell);
        for (std::size_t v = 0; v < vertices.size(); ++v)
          if (piece.unknowns[v] != no_local_index)
            nodes[piece.unknowns[v]] = {piece.component, vertices[v]};
      }
    layout.tell_owners(
      [&](Message &message, const LocalIndex i) {
        message.push_back(nodes[i].first);
        for (unsigned int axis = 0; axis < dim; ++axis)
          put_number(message, nodes[i].second[axis]);
      },
      [&](MessageReader &reader, const LocalIndex i) {
        std::pair<unsigned int, dealii::Point<dim>> node(reader.word(), {});
        for (unsigned int axis = 0; axis < dim; ++axis)
          node.second[axis] = reader.number();
        nodes[i] = nodes[i].first == no_index ? node : nodes[i];
      });

    std::vector<std::vector<double>> motions;
    const auto add = [&](const auto &value_at) {
      std::vector<double> &motion = motions.emplace_back(layout.n_owned);
      for (LocalIndex i = 0; i < layout.n_owned; ++i)
        motion[i] = value_at(nodes[i].first, nodes[i].second);
    };
    for (unsigned int a = 0; a < n_components; ++a)
      add([a](const unsigned int c, const dealii::Point<dim> &) { return c == a ? 1 : 0; });
    for (unsigned int a = 0; a < dim && with_rotations; ++a)
      for (unsigned int b = 0; b < a; ++b)
        add([a, b](const unsigned int c, const dealii::Point<dim> &x) {
          return c == a ? x[b] : (c == b ? -x[a] : 0);
        });
    return motions;
  }

#define ISOQUAD_INSTANTIATE(dim)                                                                   \
  template CoarseSpace<dim> coarsen(const OperatorData<dim> &, const CellParents<dim> &);          \
  template CoarseSpace<dim> coarsen(const RankLayout &, const std::vector<CoarsePiece<(dim)>> &,   \
                                    const CellParents<dim> &);                                     \
  template std::vector<std::vector<double>> rigid_motions(                                         \
    const RankLayout &, const std::vector<CoarsePiece<(dim)>> &, const CellParents<dim> &,         \
    unsigned int, bool);
  ISOQUAD_INSTANTIATE(1)
  ISOQUAD_INSTANTIATE(2)
  ISOQUAD_INSTANTIATE(3)
#undef ISOQUAD_INSTANTIATE
} // namespace isoquad::internal
