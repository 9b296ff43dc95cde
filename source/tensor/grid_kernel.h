#ifndef isoquad_tensor_grid_kernel_h
#define isoquad_tensor_grid_kernel_h

#include "tensor/grid_moments.h"
#include "tensor/term_kernel.h"

#include <optional>

namespace isoquad::internal
{
  /** The most points along one axis of a grid. */
  constexpr unsigned int max_grid_side = 13;

  /**
   * What the numbers of a term on a tensor grid mean. A term on a box starts with 1 over each side.
   * Then each point has `width` numbers, or else one number scales `shared_weights`.
   */
  struct GridForm
  {
    /** The weight of a point in an integral: one of its numbers, times a factor. */
    struct Weight
    {
      unsigned int place = 0;
      double factor = 0;
    };

    unsigned int dim = 0;
    /** Then there are `dim` components, `first` is for μ and `second` for λ. Otherwise there is
     * one, and `first` is for the diffusion. */
    bool is_elastic = false;
    Weight mass, first, second;
    /** For the fluxes of Nitsche's method: the first of `dim` numbers, one for each component of
     * the normal. */
    Weight first_normal, second_normal;
    /** Off a box: the first entry of the transposed inverse of the Jacobian, by rows. */
    std::optional<unsigned int> jacobian;
    unsigned int width = 0;
    std::vector<double> shared_weights;
  };

  /** Applies such terms by sum factorization. The unknowns of each component lie on a tensor grid
   * too, with the first coordinate running fastest. */
  class GridKernel : public TermKernel
  {
  public:
    GridKernel(GridForm form,
               const LagrangeBasis &shapes,
               const std::vector<double> &points,
               unsigned int copies);

    void
    apply(const Lanes *data, const Lanes *in, Lanes *out, Lanes *scratch) const override;

    const GridForm form;

  private:
    unsigned int n_nodes, n_points;
    /** The powers of those. */
    std::array<unsigned int, n_axes + 1> nodes_to{}, points_to{};
    /** The grid is worked through in slabs across its last axis. One has a layer of points, or all.
     */
    unsigned int thickness;
    /** The room for the fields of a slab. */
    std::size_t stage_size;
    bool has_values;
    /** A row for each point, and the transposes. */
    std::vector<double> values, slopes, values_back, slopes_back;
  };
} // namespace isoquad::internal

#endif
