#ifndef isoquad_arithmetic_pack_h
#define isoquad_arithmetic_pack_h

#include "arithmetic/batch.h"

namespace isoquad::internal
{
  /** Lanes with arithmetic, through the compilers' vector extension. It never crosses a call by value. */
  using Pack = double __attribute__((vector_size(sizeof(Lanes)), may_alias));

  ISOQUAD_INLINE Pack &pack(Lanes &lanes) { return *reinterpret_cast<Pack *>(&lanes); }

  ISOQUAD_INLINE const Pack &pack(const Lanes &lanes) { return *reinterpret_cast<const Pack *>(&lanes); }

  ISOQUAD_INLINE void take_root(Lanes &lanes)
  {
    for (double &x : lanes.lane)
      x = std::sqrt(x);
  }
} // namespace isoquad::internal

#endif
