#ifndef isoquad_tensor_dense_kernels_h
#define isoquad_tensor_dense_kernels_h

#include "tensor/term_kernel.h"

// Terms that are given by their entries. A *triangle* holds those of a symmetric matrix up to the
// diagonal, row by row.
namespace isoquad::internal
{
  /** Where a row starts in a triangle, and the size of one with so many rows. */
  constexpr std::size_t
  triangle_size(const std::size_t n_rows)
  {
    return n_rows * (n_rows + 1) / 2;
  }

  /** The numbers of each term are its triangle. */
  class OwnMatrixKernel : public TermKernel
  {
  public:
    OwnMatrixKernel(unsigned int n, unsigned int copies);

    void
    apply(const Lanes *data, const Lanes *in, Lanes *out, Lanes *scratch) const override;
  };

  /** Each term is one matrix times its one number. */
  class SharedMatrixKernel : public TermKernel
  {
  public:
    SharedMatrixKernel(unsigned int n, unsigned int copies, const std::vector<double> &triangle);

    void
    apply(const Lanes *data, const Lanes *in, Lanes *out, Lanes *scratch) const override;

  private:
    std::vector<double> entries;
  };

  /** Each term is a positive definite matrix near the inverse of a triangle with up to `n` rows. It
   * keeps the factors of that in single precision. */
  class InverseKernel : public TermKernel
  {
  public:
    explicit InverseKernel(unsigned int n);

    /** A pivot that is lost in rounding, or negative, is replaced by its diagonal entry. */
    void
    store(const std::vector<double> &triangle, unsigned int lane, Lanes *data) const override;

    void
    apply(const Lanes *data, const Lanes *in, Lanes *out, Lanes *scratch) const override;
  };
} // namespace isoquad::internal

#endif
