#ifndef isoquad_dealii_motion_variable_list_h
#define isoquad_dealii_motion_variable_list_h

#include "derivatives/speeds.h"

namespace isoquad::internal
{
  /** The state of a ShapeVariables. */
  struct VariableList
  {
    /** Throws an InputError unless the tree has all of them. */
    void
    check_against(const ShapeTree &tree) const;

    Variables variables;
    std::size_t size = 0;
  };
} // namespace isoquad::internal

#endif
