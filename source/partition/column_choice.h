#ifndef isoquad_partition_column_choice_h
#define isoquad_partition_column_choice_h

#include "partition/base_proof.h"

namespace isoquad::internal
{
  /**
   * Fills the cut with columns: some that give the volume, and more for each surface that their
   * lines meet too flatly. False if the members share no direction, or hold too much, so that the
   * box must be split. Slopes may vary by `leniency` times the usual amount.
   */
  bool
  find_columns(Cut &cut, double leniency, BaseProof &proof, Workspace &workspace);
} // namespace isoquad::internal

#endif
