#ifndef isoquad_arithmetic_batch_h
#define isoquad_arithmetic_batch_h

#include "arithmetic/box.h"

// Marks a kernel to be compiled for several instruction sets and picked at run time. The core is
// built with -ffp-contract=off, so all of them give the same bits.
#if defined(__x86_64__) && defined(__GLIBC__) && __GNUC__ >= 12 && !defined(__clang__) &&          \
  !defined(__SANITIZE_THREAD__) && !defined(ISOQUAD_NO_DISPATCH)
#  define ISOQUAD_KERNEL __attribute__((target_clones("arch=x86-64-v4", "avx2", "default")))
#else
#  define ISOQUAD_KERNEL
#endif

// Code inside such a kernel must be inlined into it, to be compiled for its instruction set.
#define ISOQUAD_INLINE inline __attribute__((always_inline))

namespace isoquad::internal
{
  constexpr unsigned int n_lanes = 8;

  /** One number for each of the points that are evaluated together. */
  struct alignas(64) Lanes
  {
    std::array<double, n_lanes> lane;

    double &
    operator[](const unsigned int i)
    {
      return lane[i];
    }

    double
    operator[](const unsigned int i) const
    {
      return lane[i];
    }
  };

  /** The value and the gradient at a point. */
  struct Sample
  {
    double value;
    Vector gradient;
  };

  /** Points, and the results of evaluating a function at them. Spare lanes hold any old point. */
  struct Batch
  {
    std::array<Lanes, n_axes> x{};
    Lanes value{};
    std::array<Lanes, n_axes> gradient{};
    unsigned int size = 0;

    void
    set_point(const unsigned int lane, const Vector &point)
    {
      for (unsigned int i = 0; i < n_axes; ++i)
        x[i][lane] = point[i];
    }

    Vector
    point(const unsigned int lane) const
    {
      return {x[0][lane], x[1][lane], x[2][lane]};
    }

    Sample
    sample(const unsigned int lane) const
    {
      return {value[lane], {gradient[0][lane], gradient[1][lane], gradient[2][lane]}};
    }

    void
    set_sample(const unsigned int lane, const Sample &sample)
    {
      value[lane] = sample.value;
      for (unsigned int i = 0; i < n_axes; ++i)
        gradient[i][lane] = sample.gradient[i];
    }
  };
} // namespace isoquad::internal

#endif
