#include "arithmetic/elementary.h"
#include "arithmetic/pack.h"

namespace isoquad::internal
{
#ifdef ISOQUAD_WITH_LIBMVEC
  // The names are those of the x86-64 vector ABI for four doubles under AVX2.
  extern "C"
  {
    __attribute__((target("avx2"))) Quad vector_exp(Quad) __asm__("_ZGVdN4v_exp");
    __attribute__((target("avx2"))) Quad vector_log(Quad) __asm__("_ZGVdN4v_log");
    __attribute__((target("avx2"))) Quad vector_sin(Quad) __asm__("_ZGVdN4v_sin");
    __attribute__((target("avx2"))) Quad vector_cos(Quad) __asm__("_ZGVdN4v_cos");
  }

  namespace
  {
    __attribute__((target("avx2"))) bool
    evaluate_vectors(const Elementary function, const Lanes &a, const unsigned int n, Lanes &result)
    {
      for (unsigned int half = 0; 4 * half < n; ++half)
        {
          // Spare lanes may hold anything, and what is not finite would take a slow path.
          const Quad x =
            QuadMask{0, 1, 2, 3} < static_cast<long>(n - 4 * half) ? quad(a, half) : Quad{} + 1;
          switch (function)
            {
              case Elementary::exp: quad(result, half) = vector_exp(x); break;
              case Elementary::log: quad(result, half) = vector_log(x); break;
              case Elementary::sin: quad(result, half) = vector_sin(x); break;
              case Elementary::cos: quad(result, half) = vector_cos(x); break;
              default: return false;
            }
        }
      return true;
    }
  } // namespace
#endif

  void
  evaluate(const Elementary function, const Lanes &a, const unsigned int n, Lanes &result)
  {
#ifdef ISOQUAD_WITH_LIBMVEC
    static const bool has_vectors = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    if (has_vectors && evaluate_vectors(function, a, n, result))
      return;
#endif
    for (unsigned int l = 0; l < n; ++l)
      result[l] = traits(function).value(a[l]);
  }
} // namespace isoquad::internal
