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
} // namespace isoquad::internal

#endif
