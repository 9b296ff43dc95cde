#include <isoquad/internal/level_set_input.h>

#ifdef DEAL_II_WITH_PETSC
#  include <deal.II/lac/petsc_vector_base.h>

namespace isoquad::internal
{
  bool
  holds_entry(const dealii::PETScWrappers::VectorBase &vector,
              const dealii::types::global_dof_index i)
  {
    if (vector.in_local_range(i))
      return true;
    const auto global = static_cast<PetscInt>(i);
    PetscInt local = -1;
    ISLocalToGlobalMapping numbers = nullptr;
    return vector.has_ghost_elements() && VecGetLocalToGlobalMapping(vector, &numbers) == 0 &&
           numbers != nullptr &&
           ISGlobalToLocalMappingApply(numbers, IS_GTOLM_MASK, 1, &global, nullptr, &local) == 0 &&
           local >= 0;
  }
} // namespace isoquad::internal
#endif
