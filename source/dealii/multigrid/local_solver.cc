#include "dealii/multigrid/local_solver.h"

#include <deal.II/base/parallel.h>

namespace isoquad::internal
{
  namespace
  {
    /** Adds up the entries of a matrix on patches. Each block that has any off the diagonal has the
     * seed too. */
    class PatchAssembler
    {
    public:
      PatchAssembler(const RankLayout &layout, const std::vector<SchwarzPatch> &patches)
        : layout(layout)
        , patches(patches)
        , patch_of(layout.n_local, no_local_index)
        , places(layout.n_local, no_local_index)
      {
        for (LocalIndex patch = 0; patch < patches.size(); ++patch)
          {
            patch_of[patches[patch].seed] = patch;
            starts.push_back(starts.back() + triangle_size(patches[patch].unknowns.size()));
          }
        entries.resize(starts.back());
      }

      void
      add(const RankMatrix::Block &block)
      {
        const auto is_seed = [this](const LocalIndex i) { return patch_of[i] != no_local_index; };
        if (std::none_of(block.rows.begin(), block.rows.end(), is_seed))
          return;
        for (LocalIndex i = 0; i < block.rows.size(); ++i)
          places[block.rows[i]] = i;
        for (const LocalIndex i : block.rows)
          if (is_seed(i))
            add_to(patch_of[i], block);
        for (const LocalIndex i : block.rows)
          places[i] = no_local_index;
      }

      /** Collective. */
      void
      send_to_owners()
      {
        layout.tell_owners(
          [&](Message &message, const LocalIndex i) {
            if (patch_of[i] != no_local_index)
              for (const double entry : triangle(patch_of[i]))
                put_number(message, entry);
          },
          [&](MessageReader &reader, const LocalIndex i) {
            if (patch_of[i] != no_local_index)
              for (double &entry : triangle(patch_of[i]))
                entry += reader.number();
          });
      }

      dealii::ArrayView<double>
      triangle(const std::size_t patch)
      {
        return {&entries[starts[patch]], starts[patch + 1] - starts[patch]};
      }

    private:
      void
      add_to(const LocalIndex patch, const RankMatrix::Block &block)
      {
        common.clear();
        const std::vector<DofIndex> &unknowns = patches[patch].unknowns;
        for (LocalIndex i = 0; i < unknowns.size(); ++i)
          if (const LocalIndex own = layout.to_local(unknowns[i]);
              own != no_local_index && places[own] != no_local_index)
            common.push_back({i, places[own]});
        for (std::size_t a = 0; a < common.size(); ++a)
          {
            double *const to = &entries[starts[patch] + triangle_size(common[a][0])];
            const double *const from = block.values + common[a][1] * block.rows.size();
            for (std::size_t b = 0; b <= a; ++b)
              to[common[b][0]] += from[common[b][1]];
          }
      }

      const RankLayout &layout;
      const std::vector<SchwarzPatch> &patches;
      /** For each local unknown: the patch that it is the seed of, and its place in the block. */
      std::vector<LocalIndex> patch_of, places;
      /** The triangles, and where each starts. */
      std::vector<double> entries;
      std::vector<std::size_t> starts = {0};
      /** The places of the unknowns that a patch and a block share. */
      std::vector<std::array<LocalIndex, 2>> common;
    };
  } // namespace

  LocalSolver::LocalSolver(const RankMatrix &matrix, std::vector<SchwarzPatch> patches)
  {
    const RankLayout &of_matrix = matrix.layout();
    PatchAssembler assembler(of_matrix, patches);
    scales = matrix.diagonal([&](const RankMatrix::Block &block) { assembler.add(block); });
    assembler.send_to_owners();
    while (!patches.empty() && patches.back().seed >= of_matrix.n_owned)
      patches.pop_back();
    factorize(of_matrix, patches,
              [&](const std::size_t patch) { return assembler.triangle(patch); });

    std::vector<double> n_patches(layout->n_local);
    for (const SchwarzPatch &patch : patches)
      for (const DofIndex dof : patch.unknowns)
        ++n_patches[layout->to_local(dof)];
    layout->add_to_owners(n_patches);
    for (std::size_t i = 0; i < scales.size(); ++i)
      scales[i] = n_patches[i] == 0 && scales[i] > 0 ? 1 / scales[i] : 0;
  }

  void
  LocalSolver::factorize(const RankLayout &of_matrix,
                         const std::vector<SchwarzPatch> &patches,
                         const std::function<dealii::ArrayView<double>(std::size_t)> &triangle_of)
  {
    // Patches of nearly one size share a kernel, so that its lanes are full.
    const auto size_of = [](const SchwarzPatch &patch) -> unsigned int {
      const std::size_t step = patch.unknowns.size() < 64 ? 4 : 8;
      return (patch.unknowns.size() + step - 1) / step * step;
    };
    std::vector<DofIndex> ghosts;
    for (const SchwarzPatch &patch : patches)
      {
        kernels.try_emplace(size_of(patch), size_of(patch));
        std::copy_if(
          patch.unknowns.begin(), patch.unknowns.end(), std::back_inserter(ghosts),
          [&](const DofIndex dof) { return of_matrix.to_local(dof) >= of_matrix.n_owned; });
      }
    layout.emplace(of_matrix.ranks, of_matrix.owned, std::move(ghosts));

    const double *const diagonal = layout->read(scales.data());
    constexpr std::size_t size = TermList::block_size;
    inverses.blocks.resize((patches.size() + size - 1) / size);
    const auto fill = [&](const std::size_t first, const std::size_t last) {
      std::vector<LocalIndex> unknowns;
      for (std::size_t i = first * size; i < std::min(patches.size(), last * size); ++i)
        {
          const std::vector<DofIndex> &own = patches[i].unknowns;
          unknowns.assign(size_of(patches[i]), layout->to_local(own[0]));
          std::transform(own.begin(), own.end(), unknowns.begin(),
                         [this](const DofIndex dof) { return layout->to_local(dof); });
          std::vector<double> triangle(triangle_of(i).begin(), triangle_of(i).end());
          for (std::size_t row = 0; row < own.size(); ++row)
            triangle[triangle_size(row) + row] = diagonal[unknowns[row]];
          inverses.blocks[i / size].add(kernels.at(unknowns.size()), unknowns, triangle);
          if (i % size == size - 1)
            inverses.blocks[i / size].shrink();
        }
    };
    dealii::parallel::apply_to_subranges(std::size_t{0}, inverses.blocks.size(), fill, 1);
    inverses.finish(layout->n_local);
  }

  void
  LocalSolver::vmult(DistributedVector &dst, const DistributedVector &src) const
  {
    std::transform(scales.begin(), scales.end(), src.begin(), dst.begin(), std::multiplies<>());
    const double *const in = layout->read(src.begin());
    double *const out = layout->start(dst.begin());
    inverses.add_product(in, out);
    layout->finish(out, dst.begin());
  }
} // namespace isoquad::internal
