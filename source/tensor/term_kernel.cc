#include "tensor/term_kernel.h"

#include "arithmetic/pack.h"

namespace isoquad::internal
{
  void
  TermKernel::store(const std::vector<double> &numbers,
                    const unsigned int lane,
                    Lanes *const data) const
  {
    for (std::size_t i = 0; i < numbers.size(); ++i)
      data[i][lane] = numbers[i];
  }

  ISOQUAD_KERNEL void
  gather_lanes(const double *const vector,
               const LocalIndex *at,
               const unsigned int n,
               Lanes *const values)
  {
    for (unsigned int i = 0; i < n; ++i, at += n_lanes)
      pack(values[i]) = Pack{vector[at[0]], vector[at[1]], vector[at[2]], vector[at[3]],
                             vector[at[4]], vector[at[5]], vector[at[6]], vector[at[7]]};
  }

  void
  scatter_lanes(const Lanes *const values,
                const LocalIndex *at,
                const unsigned int n,
                double *const vector)
  {
    for (unsigned int i = 0; i < n; ++i, at += n_lanes)
      {
#pragma GCC unroll 8
        for (unsigned int l = 0; l < n_lanes; ++l)
          vector[at[l]] += values[i][l];
      }
  }
} // namespace isoquad::internal
