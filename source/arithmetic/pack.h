#ifndef isoquad_arithmetic_pack_h
#define isoquad_arithmetic_pack_h

#include "arithmetic/batch.h"

// Lanes with arithmetic, through the compilers' vector extension. They cross no call by value,
// since every function on them is inlined.
namespace isoquad::internal
{
  using Pack = double __attribute__((vector_size(sizeof(Lanes)), may_alias));

  ISOQUAD_INLINE Pack &
  pack(Lanes &lanes)
  {
    return *reinterpret_cast<Pack *>(&lanes);
  }

  ISOQUAD_INLINE const Pack &
  pack(const Lanes &lanes)
  {
    return *reinterpret_cast<const Pack *>(&lanes);
  }

  ISOQUAD_INLINE void
  take_root(Lanes &lanes)
  {
    for (double &x : lanes.lane)
      x = std::sqrt(x);
  }

  /** Half a pack. Comparisons on it stay in vector registers from AVX2 on. */
  using Quad = double __attribute__((vector_size(sizeof(Lanes) / 2)));
  using QuadMask = decltype(Quad{} < Quad{});

  ISOQUAD_INLINE Quad &
  quad(Lanes &lanes, const unsigned int half)
  {
    return reinterpret_cast<Quad *>(&lanes)[half];
  }

  ISOQUAD_INLINE const Quad &
  quad(const Lanes &lanes, const unsigned int half)
  {
    return reinterpret_cast<const Quad *>(&lanes)[half];
  }

  ISOQUAD_INLINE bool
  all_of(const QuadMask &mask)
  {
    return (mask[0] & mask[1] & mask[2] & mask[3]) != 0;
  }

  ISOQUAD_INLINE Quad
  in_all_lanes(const double x)
  {
    return Quad{x, x, x, x};
  }

  /** Four doubles in any place. With memcpy, GCC would move them in halves. Clang heeds these
   * attributes only next to the name. */
  using LooseQuad [[gnu::aligned(sizeof(double)), gnu::may_alias]] = Quad;
  using LoosePair [[gnu::aligned(sizeof(double)), gnu::may_alias]] = Pair;
  static_assert(alignof(LooseQuad) == sizeof(double) && alignof(LoosePair) == sizeof(double));

  ISOQUAD_INLINE Quad
  load_quad(const double *const first)
  {
    return *reinterpret_cast<const LooseQuad *>(first);
  }

  ISOQUAD_INLINE void
  store_quad(double *const first, const Quad &values)
  {
    *reinterpret_cast<LooseQuad *>(first) = values;
  }

  /** Where `a` is NaN, this and greater() give `b`. */
  ISOQUAD_INLINE Quad
  lesser(const Quad &a, const Quad &b)
  {
    return a < b ? a : b;
  }

  ISOQUAD_INLINE Quad
  greater(const Quad &a, const Quad &b)
  {
    return a > b ? a : b;
  }

  ISOQUAD_INLINE Quad
  square_root(Quad a)
  {
    for (unsigned int l = 0; l < 4; ++l)
      a[l] = std::sqrt(a[l]);
    return a;
  }

  /** Lane i is the least lane of argument i. */
  ISOQUAD_INLINE Quad
  least_of_each(const Quad &a, const Quad &b, const Quad &c, const Quad &d)
  {
    const Quad ab = lesser(Quad{a[0], b[0], a[2], b[2]}, Quad{a[1], b[1], a[3], b[3]}),
               cd = lesser(Quad{c[0], d[0], c[2], d[2]}, Quad{c[1], d[1], c[3], d[3]});
    return lesser(Quad{ab[0], ab[1], cd[0], cd[1]}, Quad{ab[2], ab[3], cd[2], cd[3]});
  }
} // namespace isoquad::internal

#endif
