#ifndef isoquad_parallel_h
#define isoquad_parallel_h

#include <isoquad/report.h>

#include <deal.II/base/mpi.h>

namespace isoquad
{
  /** The reports of all ranks, merged in the order of the ranks. All must call it, and all get the
   * result. */
  Report
  merge_over_ranks(const Report &report, const MPI_Comm &communicator);
} // namespace isoquad

#endif
