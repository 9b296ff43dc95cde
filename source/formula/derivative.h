#ifndef isoquad_formula_derivative_h
#define isoquad_formula_derivative_h

#include "formula/graph.h"

namespace isoquad::internal
{
  /** The partial derivative of a node. At a switch it is that of the chosen side. */
  NodeId
  differentiate(Graph &graph, NodeId root, unsigned int axis);
} // namespace isoquad::internal

#endif
