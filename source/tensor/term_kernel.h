#ifndef isoquad_tensor_term_kernel_h
#define isoquad_tensor_term_kernel_h

#include "arithmetic/batch.h"

#include <cstdint>
#include <vector>

namespace isoquad::internal
{
  /** The place of an unknown among those that a rank sees. */
  using LocalIndex = std::uint32_t;

  /**
   * A *term* is a small symmetric matrix that acts on a few unknowns, and is given by some numbers.
   * A kernel multiplies by terms of one kind, one in each lane. Any number of threads may use it.
   */
  class TermKernel
  {
  public:
    virtual ~TermKernel() = default;

    /** Writes the numbers of a term into one lane of `n_lanes_of_data` lanes, which start as zero.
     * A lane that stays so gives zero. */
    virtual void
    store(const std::vector<double> &numbers, unsigned int lane, Lanes *data) const;

    /** Sets `out` to the terms times `in`. */
    virtual void
    apply(const Lanes *data, const Lanes *in, Lanes *out, Lanes *scratch) const = 0;

    unsigned int n_unknowns = 0;
    /** A term acts on so many lists of unknowns alike, one for each component. */
    unsigned int n_copies = 1;
    std::size_t n_lanes_of_data = 0, n_lanes_of_scratch = 0;
  };

  /** Reads `n` unknowns for each lane. The lanes run fastest in `indices`. */
  void
  gather_lanes(const double *vector, const LocalIndex *indices, unsigned int n, Lanes *values);

  /** Adds to those unknowns. */
  void
  scatter_lanes(const Lanes *values, const LocalIndex *indices, unsigned int n, double *vector);
} // namespace isoquad::internal

#endif
