#ifndef isoquad_dealii_solver_ghost_pairs_h
#define isoquad_dealii_solver_ghost_pairs_h

#include "dealii/solver/cut_space.h"

#include <boost/container_hash/hash.hpp>

#include <unordered_map>

namespace isoquad::internal
{
  /** Two parts that the ghost penalty ties. The first is locally owned. */
  template <int dim>
  struct GhostPair
  {
    typename CutSpace<dim>::Part part;
    typename CutSpace<dim>::Neighbor other;
    /** The smaller of the weights of the two. Where a coefficient jumps, the solution has a kink,
     * which the larger would smooth away. */
    double weight;
  };

  /** Collective. In the order of their first parts. A pair with a ghost stands on both ranks.
   * Without a function, each weight is 1. */
  template <int dim>
  std::vector<GhostPair<dim>>
  list_ghost_pairs(const CutSpace<dim> &space,
                   const std::function<double(const SpacePiece<dim> &)> &weight_of);

  /** The factor of the ghost penalty in an equation of second order with the coefficient 1. */
  inline double
  second_order_penalty(const unsigned int degree, const double h)
  {
    const double square = std::max(1U, degree * degree);
    return 0.5 / (square * square * h * h);
  }

  /** The penalty of two cells. Most meshes repeat a few pairs, so those are remembered. */
  template <int dim>
  class PairMatrices
  {
  public:
    using Cell = typename CutSpace<dim>::Cell;

    struct Result
    {
      /** One for each component, over the first cell's shape functions and then the second's. */
      const std::vector<dealii::FullMatrix<double>> *matrices;
      /** Whether those last as long as this object. Otherwise they last until the next call. */
      bool is_kept;
      /** They are to be multiplied by it. */
      double scale;
      /** The least distance between two vertices of one cell. */
      double h;
    };

    explicit PairMatrices(CutSpace<dim> &space)
      : space(space)
    {
    }

    Result
    of(const GhostPair<dim> &pair);

  private:
    using Samples = std::array<const dealii::FEValues<dim> *, 2>;
    using Key = std::vector<long long>;

    static constexpr std::size_t most_bytes = std::size_t{1} << 26U;

    /** Fills the last two members of the result, and makes a key that pairs of cells share if they
     * differ by a shift and a scaling, to 12 digits. */
    Result
    make_key(const std::array<Cell, 2> &cells);

    std::vector<dealii::FullMatrix<double>>
    compute(const std::array<Cell, 2> &cells, double scale);

    CutSpace<dim> &space;
    /** The shift that takes the first cell next to the second. */
    dealii::Tensor<1, dim> period;
    std::array<std::vector<dealii::Point<dim>>, 2> marks;
    Key key;
    std::unordered_map<Key, std::vector<dealii::FullMatrix<double>>, boost::hash<Key>> known;
    std::size_t n_bytes = 0;
    std::vector<dealii::FullMatrix<double>> spare;
  };
} // namespace isoquad::internal

#endif
