#include "dealii/operators/operator_data.h"

#include "dealii/mesh/cell_loop.h"
#include "dealii/space/piece_rules.h"

#include <numeric>

namespace isoquad::internal
{
  namespace
  {
    /** The triangle of a matrix whose row and column i go to `places[i]`, of which there are n. */
    std::vector<double>
    folded_triangle(const dealii::FullMatrix<double> &matrix,
                    const std::vector<unsigned int> &places,
                    const unsigned int n,
                    const double factor)
    {
      std::vector<double> triangle(triangle_size(n));
      for (std::size_t i = 0; i < places.size(); ++i)
        for (std::size_t j = 0; j < places.size(); ++j)
          if (places[j] <= places[i])
            triangle[triangle_size(places[i]) + places[j]] += factor * matrix(i, j);
      return triangle;
    }
  } // namespace

  template <int dim>
  OperatorData<dim>::OperatorData(const Assembler<dim> &assembler,
                                  const Equation<dim> &given,
                                  const std::optional<dealii::Quadrature<1>> &line,
                                  const double penalty_factor,
                                  const bool is_penalty_alone)
    : assembler(assembler)
    , space(assembler.get_space())
    , equation(space, given, {})
    , line(line)
    , kernels(equation, line ? *line : Access::data(space).caches[0]->line)
  {
    dealii::ComponentMask first(space.get_fe().n_components(), false);
    first.set(0, true);
    CutSpace<dim> parts(space, first);
    std::vector<GhostPair<dim>> pairs;
    if (assembler.get_stabilization() == Stabilization::ghost_penalty)
      pairs = list_ghost_pairs<dim>(parts, [&](const SpacePiece<dim> &piece) {
        return penalty_factor * equation.stiffness_of(piece);
      });
    const SpaceData<dim> &data = Access::data(space);
    pairs.erase(std::remove_if(pairs.begin(), pairs.end(),
                               [&](const GhostPair<dim> &pair) {
                                 return data.notes[pair.part].id > data.notes[pair.other.part].id;
                               }),
                pairs.end());
    lay_out(pairs);
    terms.blocks.resize((data.n_owned + TermList::block_size - 1) / TermList::block_size);
    data.ranks.together([&] {
      if (!is_penalty_alone)
        {
          add_pieces();
          add_interfaces();
          add_ends();
        }
      add_pairs(parts, pairs);
    });
    terms.finish(unknowns->n_local);
  }

  template <int dim>
  void
  OperatorData<dim>::lay_out(const std::vector<GhostPair<dim>> &pairs)
  {
    const SpaceData<dim> &data = Access::data(space);
    std::vector<DofIndex> ghosts;
    if (data.ranks.communicator)
      {
        const auto note = [&](const SpacePiece<dim> &piece) {
          std::copy_if(piece.dof_indices.begin(), piece.dof_indices.end(),
                       std::back_inserter(ghosts),
                       [&](const DofIndex dof) { return !data.owned.is_element(dof); });
        };
        std::for_each(space.pieces().begin(), space.pieces().end(), note);
        for (const GhostPair<dim> &pair : pairs)
          if (pair.other.part >= data.n_owned)
            note(data.pieces[pair.other.part]);
        std::sort(ghosts.begin(), ghosts.end());
        const std::size_t n = ghosts.size();
        for (const auto &tie : assembler.get_constraints().get_lines())
          if (data.owned.is_element(tie.index) ||
              std::binary_search(ghosts.begin(), ghosts.begin() + n, tie.index))
            for (const auto &entry : tie.entries)
              ghosts.push_back(entry.first);
      }
    unknowns.emplace(data.ranks, data.owned, std::move(ghosts));
    constraints.emplace(assembler.get_constraints(), *unknowns);
    for (const LocalConstraints::Line &tie : constraints->lines)
      if (tie.unknown < unknowns->n_owned)
        springs.emplace_back(tie.unknown, 1);
  }

  template <int dim>
  void
  OperatorData<dim>::add_unknowns(const SpacePiece<dim> &piece, std::vector<LocalIndex> &list) const
  {
    for (const unsigned int i : kernels.order)
      list.push_back(unknowns->to_local(piece.dof_indices[i]));
  }

  template <int dim>
  void
  OperatorData<dim>::add_pieces()
  {
    constexpr std::size_t size = TermList::block_size;
    const SpaceData<dim> &data = Access::data(space);
    std::pair state(PieceRules<dim>(data, line), PieceTerms<dim>(equation, kernels));
    for_each_on_threads<1>(data.caches[0]->engine.setup, "finding moments", terms.blocks.size(),
                           state, [&](decltype(state) &own, const std::size_t block) {
                             std::vector<LocalIndex> list;
                             for (PieceIndex piece = block * size;
                                  piece < std::min<std::size_t>(data.n_owned, (block + 1) * size);
                                  ++piece)
                               {
                                 list.clear();
                                 add_unknowns(data.pieces[piece], list);
                                 const TermKernel &kernel = own.second.find(own.first(piece));
                                 terms.blocks[block].add(kernel, list, own.second.numbers);
                               }
                             terms.blocks[block].shrink();
                           });
  }

  template <int dim>
  void
  OperatorData<dim>::add_pairs(CutSpace<dim> &parts, const std::vector<GhostPair<dim>> &pairs)
  {
    struct Kind
    {
      std::size_t n_seen = 0;
      const TermKernel *kernel = nullptr;
    };

    const SpaceData<dim> &data = Access::data(space);
    const dealii::FiniteElement<dim> &element = *data.element;
    const unsigned int n_copies = element.n_components(), n = element.n_dofs_per_cell() / n_copies;
    std::vector<unsigned int> shapes(element.n_dofs_per_cell());
    for (unsigned int i = 0; i < shapes.size(); ++i)
      shapes[i] = element.component_to_system_index(i / n, i % n);

    PairMatrices<dim> matrices(parts);
    std::map<const void *, std::map<std::vector<unsigned int>, Kind>> kinds;
    std::vector<unsigned int> places(2 * n), sources;
    std::vector<LocalIndex> list;
    std::vector<double> numbers;
    for (std::size_t number = 0; number < pairs.size(); ++number)
      {
        const GhostPair<dim> &pair = pairs[number];
        const std::array dofs = {data.pieces[pair.part].dof_indices.data(),
                                 data.pieces[pair.other.part].dof_indices.data()};
        // The unknowns of the common face stand once.
        sources.clear();
        for (unsigned int i = 0; i < 2 * n; ++i)
          {
            unsigned int twin = i < n ? n : 0;
            while (twin < n && dofs[0][shapes[twin]] != dofs[1][shapes[i - n]])
              ++twin;
            places[i] = twin < n ? twin : sources.size();
            if (twin == n)
              sources.push_back(i);
          }
        list.clear();
        for (unsigned int copy = 0; copy < n_copies; ++copy)
          for (const unsigned int i : sources)
            list.push_back(unknowns->to_local(i < n ? dofs[0][shapes[copy * n + i]]
                                                    : dofs[1][shapes[copy * n + i - n]]));

        const auto found = matrices.of(pair);
        const double factor =
          found.scale * pair.weight * second_order_penalty(element.degree, found.h);
        const auto triangle = [&](const double scale) {
          return folded_triangle(found.matrices->front(), places, sources.size(), scale);
        };
        // A matrix is shared once it is common enough to fill the lanes.
        Kind unique, &kind = found.is_kept ? kinds[found.matrices][places] : unique;
        if (++kind.n_seen == n_lanes)
          kind.kernel = &shared_kernels.emplace_back(sources.size(), n_copies, triangle(1));
        kind.kernel != nullptr ? numbers = {factor} : numbers = triangle(factor);
        const std::size_t block = pair.part / TermList::block_size;
        terms.blocks[block].add(kind.kernel != nullptr ? *kind.kernel
                                                       : own_kernel(sources.size(), n_copies),
                                list, numbers);
        if (number + 1 < pairs.size() && pairs[number + 1].part / TermList::block_size != block)
          terms.blocks[block].shrink();
      }
  }

  template <int dim>
  void
  OperatorData<dim>::add_interfaces()
  {
    if (space.n_materials() == 1)
      return;
    EquationTerms<dim> own = equation;
    const unsigned int n = 2 * space.get_fe().n_dofs_per_cell();
    std::vector<unsigned int> places(n);
    std::iota(places.begin(), places.end(), 0);
    std::vector<LocalIndex> list(n);
    space.for_each_interface([&](const SpaceFace<dim> &face) {
      dealii::FullMatrix<double> matrix(n);
      own.add_interface(face, &matrix, nullptr);
      std::transform(face.dof_indices.begin(), face.dof_indices.end(), list.begin(),
                     [this](const DofIndex dof) { return unknowns->to_local(dof); });
      terms.blocks[Access::data(space).index_of(*face.piece) / TermList::block_size].add(
        own_kernel(n, 1), list, folded_triangle(matrix, places, n, 1));
    });
  }

  template <int dim>
  void
  OperatorData<dim>::add_ends()
  {
    const SpaceData<dim> &data = Access::data(space);
    if (!data.taggers.on_ends)
      return;
    EquationTerms<dim> own = equation;
    std::vector<LocalIndex> list;
    space.for_each_boundary_face(
      [&](const SpaceFace<dim> &face) {
        if (std::none_of(face.tags.begin(), face.tags.end(),
                         [&](const auto tag) { return own.has_term(tag); }))
          return;
        dealii::FullMatrix<double> matrix(face.dof_indices.size());
        own.add_end(face, &matrix, nullptr);
        list.clear();
        add_unknowns(*face.piece, list);
        terms.blocks[data.index_of(*face.piece) / TermList::block_size].add(
          kernels.matrix, list, kernels.triangle_of(matrix));
      },
      line);
  }

  template <int dim>
  void
  OperatorData<dim>::initialize(DistributedVector &vector) const
  {
    if (unknowns->ranks.communicator && m() > 0)
      vector.reinit(unknowns->owned, assembler.get_aggregation().relevant_dofs,
                    *unknowns->ranks.communicator);
    else
      unknowns->initialize(vector);
  }

  template <int dim>
  const double *
  OperatorData<dim>::read(const double *const src) const
  {
    if (constraints->lines.empty())
      return unknowns->read(src);
    double *const copy = unknowns->read_copy(src);
    constraints->distribute(copy);
    return copy;
  }

  template <int dim>
  void
  OperatorData<dim>::write(double *const dst, const std::function<void(double *)> &add) const
  {
    double *const out = unknowns->start(dst, !constraints->lines.empty());
    add(out);
    constraints->condense(out);
    unknowns->finish(out, dst);
  }

  template <int dim>
  void
  OperatorData<dim>::add_product(double *const dst, const double *const src) const
  {
    const std::lock_guard lock(mutex);
    const double *const in = read(src);
    write(dst, [&](double *const out) { terms.add_product(in, out); });
    for (const auto &[unknown, spring] : springs)
      dst[unknown] += spring * src[unknown];
  }

  template <int dim>
  void
  OperatorData<dim>::for_each_block(const bool with_values, const BlockVisitor &visit) const
  {
    std::vector<bool> is_listed(unknowns->n_local);
    std::vector<LocalIndex> all;
    for (const TermBlock &block : terms.blocks)
      block.for_each_term(
        with_values, [&](const std::vector<LocalIndex> &own, const double *const matrix) {
          bool is_plain = true;
          for (const LocalIndex i : own)
            {
              is_plain = is_plain && !constraints->has(i) && !is_listed[i];
              is_listed[i] = true;
            }
          for (const LocalIndex i : own)
            is_listed[i] = false;
          if (is_plain)
            return visit({own, own, matrix});
          constraints->add_masters(all = own);
          visit({all, all, with_values ? constraints->condense(own, matrix, all).data() : nullptr});
        });
    for (const auto &[unknown, spring] : springs)
      visit({{&unknown, 1}, {&unknown, 1}, with_values ? &spring : nullptr});
  }

  template <int dim>
  void
  OperatorData<dim>::add_rhs(const Loads<dim> &loads,
                             double *const rhs,
                             const bool with_constants) const
  {
    const std::lock_guard lock(mutex);
    const SpaceData<dim> &data = Access::data(space);
    std::vector<double> sums(unknowns->n_local);
    EquationTerms<dim> own = equation;
    own.set_loads(loads);
    dealii::Vector<double> local;
    const auto add = [&](const auto &place, const auto &fill) {
      local.reinit(place.dof_indices.size());
      fill();
      for (std::size_t i = 0; i < place.dof_indices.size(); ++i)
        sums[unknowns->to_local(place.dof_indices[i])] += local[i];
    };
    const bool has_added = !loads.added_gradients.empty(),
               on_surface = loads.dirichlet || loads.flux || has_added;
    PieceRules<dim> rules(data, line);
    data.ranks.together([&] {
      for (PieceIndex piece = 0; piece < data.n_owned; ++piece)
        if (loads.source || has_added || (on_surface && data.is_cut(data.pieces[piece])))
          add(data.pieces[piece], [&] { own.add_piece(rules(piece), nullptr, &local); });
      if (data.taggers.on_ends ? on_surface : static_cast<bool>(loads.end_flux))
        space.for_each_boundary_face(
          [&](const SpaceFace<dim> &face) {
            add(face, [&] { own.add_end(face, nullptr, &local); });
          },
          line);
      if (has_added)
        space.for_each_interface([&](const SpaceFace<dim> &face) {
          add(face, [&] { own.add_interface(face, nullptr, &local); });
        });
    });

    if (with_constants && assembler.get_constraints().has_inhomogeneities())
      {
        std::vector<double> known(unknowns->n_local);
        for (const LocalConstraints::Line &tie : constraints->lines)
          known[tie.unknown] = -tie.constant;
        terms.add_product(known.data(), sums.data());
      }
    constraints->condense(sums.data());
    unknowns->add_to_owners(sums);
    std::copy(sums.begin(), sums.end(), rhs);
  }

  template class OperatorData<1>;
  template class OperatorData<2>;
  template class OperatorData<3>;
} // namespace isoquad::internal
