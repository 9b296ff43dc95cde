#include "tensor/dense_kernels.h"

#include "arithmetic/pack.h"

namespace isoquad::internal
{
  namespace
  {
    using Singles = float __attribute__((vector_size(sizeof(Lanes) / 2), may_alias));

    /** So many sums grow side by side, which hides the time that each addition takes. */
    constexpr unsigned int n_sums = 8;

    ISOQUAD_KERNEL void
    multiply_triangles(const unsigned int n, const Lanes *row, const Lanes *in, Lanes *out)
    {
      for (unsigned int i = 0; i < n; row += ++i)
        {
          const Pack x = pack(in[i]);
          Pack sum = pack(row[i]) * x;
          for (unsigned int j = 0; j < i; ++j)
            {
              sum += pack(row[j]) * pack(in[j]);
              pack(out[j]) += pack(row[j]) * x;
            }
          pack(out[i]) = sum;
        }
    }

    ISOQUAD_KERNEL void
    multiply_shared(
      const unsigned int n, const double *entry, const Lanes &scale, const Lanes *in, Lanes *out)
    {
      for (unsigned int first = 0; first < n; first += n_sums)
        {
          std::array<Lanes, n_sums> sums{};
          for (unsigned int j = 0; j < n; ++j, entry += n_sums)
            {
#pragma GCC unroll 8
              for (unsigned int i = 0; i < n_sums; ++i)
                pack(sums[i]) += entry[i] * pack(in[j]);
            }
#pragma GCC unroll 8
          for (unsigned int i = 0; i < n_sums; ++i)
            if (first + i < n)
              pack(out[first + i]) = pack(scale) * pack(sums[i]);
        }
    }

    /** Takes a triangle to L below the diagonal and 1/D on it, where it equals L D Lᵀ. */
    ISOQUAD_KERNEL void
    factorize(const unsigned int n, double *const triangle)
    {
      constexpr double lost_share = 1e-14;
      for (unsigned int i = 0; i < n; ++i)
        {
          double *const row = triangle + triangle_size(i);
          for (unsigned int j = 0; j < i; ++j)
            {
              const double *const other = triangle + triangle_size(j);
              Quad sums{};
              unsigned int k = 0;
              for (; k + 4 <= j; k += 4)
                sums += load_quad(row + k) * load_quad(other + k);
              double sum = (sums[0] + sums[1]) + (sums[2] + sums[3]);
              for (; k < j; ++k)
                sum += row[k] * other[k];
              row[j] -= sum;
            }
          double pivot = row[i];
          for (unsigned int j = 0; j < i; ++j)
            {
              const double factor = row[j] * triangle[triangle_size(j) + j];
              pivot -= factor * row[j];
              row[j] = factor;
            }
          pivot = pivot > lost_share * row[i] ? pivot : row[i];
          row[i] = pivot > 0 ? 1 / pivot : 0;
        }
    }

    ISOQUAD_KERNEL void
    solve_factors(const unsigned int n, const Lanes *const data, const Lanes *in, Lanes *out)
    {
      const auto *row = reinterpret_cast<const Singles *>(data + n);
      for (unsigned int i = 0; i < n; row += i++)
        {
          Pack even = pack(in[i]), odd{};
          for (unsigned int j = 0; j + 1 < i; j += 2)
            {
              even -= __builtin_convertvector(row[j], Pack) * pack(out[j]);
              odd -= __builtin_convertvector(row[j + 1], Pack) * pack(out[j + 1]);
            }
          if (i % 2 == 1)
            even -= __builtin_convertvector(row[i - 1], Pack) * pack(out[i - 1]);
          pack(out[i]) = even + odd;
        }
      for (unsigned int i = 0; i < n; ++i)
        pack(out[i]) *= pack(data[i]);
      for (unsigned int i = n; i-- > 0;)
        {
          row -= i;
          const Pack x = pack(out[i]);
          for (unsigned int j = 0; j < i; ++j)
            pack(out[j]) -= __builtin_convertvector(row[j], Pack) * x;
        }
    }
  } // namespace

  OwnMatrixKernel::OwnMatrixKernel(const unsigned int n, const unsigned int copies)
  {
    n_unknowns = n;
    n_copies = copies;
    n_lanes_of_data = triangle_size(n);
  }

  void
  OwnMatrixKernel::apply(const Lanes *data, const Lanes *in, Lanes *out, Lanes * /*scratch*/) const
  {
    multiply_triangles(n_unknowns, data, in, out);
  }

  SharedMatrixKernel::SharedMatrixKernel(const unsigned int n,
                                         const unsigned int copies,
                                         const std::vector<double> &triangle)
  {
    n_unknowns = n;
    n_copies = copies;
    n_lanes_of_data = 1;
    for (unsigned int first = 0; first < n; first += n_sums)
      for (unsigned int j = 0; j < n; ++j)
        for (unsigned int i = first; i < first + n_sums; ++i)
          entries.push_back(i < n ? triangle[triangle_size(std::max(i, j)) + std::min(i, j)] : 0);
  }

  void
  SharedMatrixKernel::apply(const Lanes *data,
                            const Lanes *in,
                            Lanes *out,
                            Lanes * /*scratch*/) const
  {
    multiply_shared(n_unknowns, entries.data(), data[0], in, out);
  }

  InverseKernel::InverseKernel(const unsigned int n)
  {
    n_unknowns = n;
    n_lanes_of_data = n + (triangle_size(n - 1) + 1) / 2;
  }

  void
  InverseKernel::store(const std::vector<double> &triangle,
                       const unsigned int lane,
                       Lanes *const data) const
  {
    std::vector<double> factors = triangle;
    factors.resize(triangle_size(n_unknowns));
    factorize(n_unknowns, factors.data());
    auto *below = reinterpret_cast<Singles *>(data + n_unknowns);
    for (unsigned int i = 0; i < n_unknowns; ++i)
      {
        data[i][lane] = factors[triangle_size(i) + i];
        for (unsigned int j = 0; j < i; ++j)
          (*below++)[lane] = static_cast<float>(factors[triangle_size(i) + j]);
      }
  }

  void
  InverseKernel::apply(const Lanes *data, const Lanes *in, Lanes *out, Lanes * /*scratch*/) const
  {
    solve_factors(n_unknowns, data, in, out);
  }
} // namespace isoquad::internal
