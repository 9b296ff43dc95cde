#ifndef isoquad_cli_shape_input_h
#define isoquad_cli_shape_input_h

#include "cli/request.h"
#include "formula/graph.h"
#include "shape/tree/model.h"

namespace isoquad::internal
{
  /** The shape that a command line names. */
  struct ShapeInput
  {
    std::shared_ptr<const Shape> shape;

    /** What was mended in a solid. */
    std::string repairs;
  };

  /** Sets the request's dimension and box where its flags left them open. */
  ShapeInput
  read_shape(Request &request);

  /** Errors name the flag. */
  Formula
  read_formula(const std::string &flag, const std::string &text, unsigned int dim);

  /** Throws an InputError if the output would replace an input. */
  void
  protect_inputs(const Request &request);
} // namespace isoquad::internal

#endif
