#ifndef isoquad_dealii_motion_variable_list_h
#define isoquad_dealii_motion_variable_list_h

#include "derivatives/speeds.h"

namespace isoquad::internal
{
  /** The state of a ShapeVariables. */
  struct VariableList
  {
    /** Throws an InputError unless the model has all of them. */
    void
    check_against(const Model &model) const;

    Variables variables;
    std::size_t size = 0;
    /** Keeps the address of a spline from being used again. */
    ModelPointer source;
  };
} // namespace isoquad::internal

#endif
