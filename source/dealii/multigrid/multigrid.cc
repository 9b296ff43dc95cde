#include <isoquad/multigrid.h>

#include <deal.II/multigrid/multigrid.h>

#include "dealii/multigrid/coarsening.h"
#include "dealii/multigrid/coarsest_solver.h"
#include "dealii/multigrid/levels.h"

namespace isoquad
{
  namespace internal
  {
    /** The state of a Multigrid. */
    class Hierarchy
    {
    public:
      template <int dim>
      explicit Hierarchy(const OperatorData<dim> &finest)
        : mutex(finest.mutex)
      {
        // A level that is larger than this share of the last does not pay.
        constexpr double most_share = 0.7;
        const dealii::FiniteElement<dim> &element = finest.space.get_fe();
        levels.emplace_front().matrix = &finest;

        const CellParents<dim> parents(Access::data(finest.space));
        CoarseSpace<dim> coarse = coarsen(finest, parents);
        while (true)
          {
            levels[0].prolongation = std::move(coarse.prolongation);
            GridLevel &level = levels.emplace_front();
            level.matrix = &level.own_matrix.emplace(*levels[1].matrix, levels[1].prolongation);
            if (levels[1].own_matrix)
              levels[1].own_matrix->round();
            if (level.matrix->m() <= most_direct_unknowns)
              break;
            CoarseSpace<dim> next = coarsen(level.matrix->layout(), coarse.pieces, parents);
            if (next.prolongation.coarse->owned.size() > most_share * level.matrix->m())
              break;
            level.make_smoother({}, 4);
            coarse = std::move(next);
          }
        coarsest = make_coarsest_solver(
          *levels[0].matrix, rigid_motions(levels[0].matrix->layout(), coarse.pieces, parents,
                                           element.n_components(), finest.equation.is_elastic));
        levels.back().make_smoother(element.degree > 1 ? find_patches(finest)
                                                       : std::vector<SchwarzPatch>(),
                                    std::max(3U, 4 * (element.degree - 1)));
        finish();
      }

      void
      cycle(const dealii::ArrayView<double> &dst, const dealii::ArrayView<const double> &src)
      {
        const std::lock_guard lock(mutex);
        const unsigned int top = levels.size() - 1;
        levels[top].matrix->layout().check_pair(dst, src);
        if (levels[top].matrix->m() == 0)
          return;
        for (unsigned int level = 0; level < top; ++level)
          multigrid->defect[level] = 0;
        std::copy(src.begin(), src.end(), multigrid->defect[top].begin());
        multigrid->cycle();
        std::copy_n(multigrid->solution[top].begin(), dst.size(), dst.begin());
      }

      std::vector<MultigridLevel> sizes;

    private:
      void
      finish()
      {
        multigrid.emplace(matrices, *coarsest, transfers, smoothers, smoothers, 0,
                          levels.size() - 1);
        multigrid->defect.resize(0, levels.size() - 1);
        for (unsigned int level = levels.size(); level-- > 0;)
          {
            const RankLayout &layout = levels[level].matrix->layout();
            layout.initialize(multigrid->defect[level]);
            if (level > 0 && levels[level].matrix->m() > 0)
              levels[level].smoother.estimate_eigenvalues(multigrid->defect[level]);
            const auto most = [&](const std::size_t own) {
              return static_cast<std::size_t>(layout.ranks.max(static_cast<double>(own)));
            };
            sizes.push_back({levels[level].matrix->m(),
                             most((layout.n_local - layout.n_owned) * sizeof(double)),
                             most(layout.n_neighbors())});
          }
      }

      std::recursive_mutex &mutex;
      Levels levels;
      LevelMatrices matrices{levels};
      LevelTransfers transfers{levels};
      LevelSmoothers smoothers{levels};
      std::unique_ptr<dealii::MGCoarseGridBase<DistributedVector>> coarsest;
      std::optional<dealii::Multigrid<DistributedVector>> multigrid;
    };
  } // namespace internal

  template <int dim>
  Multigrid<dim>::Multigrid(const Operator<dim> &matrix)
  {
    const internal::OperatorData<dim> &data = internal::Access::data(matrix);
    data.assembler.check_current();
    hierarchy = std::make_unique<internal::Hierarchy>(data);
  }

  template <int dim>
  Multigrid<dim>::~Multigrid() = default;

  template <int dim>
  void
  Multigrid<dim>::cycle(const dealii::ArrayView<double> &dst,
                        const dealii::ArrayView<const double> &src) const
  {
    hierarchy->cycle(dst, src);
  }

  template <int dim>
  const std::vector<MultigridLevel> &
  Multigrid<dim>::get_levels() const
  {
    return hierarchy->sizes;
  }

  template class Multigrid<1>;
  template class Multigrid<2>;
  template class Multigrid<3>;
} // namespace isoquad
