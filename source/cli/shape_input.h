#ifndef isoquad_cli_shape_input_h
#define isoquad_cli_shape_input_h

#include "cli/request.h"
#include "formula/graph.h"
#include "region/motion.h"
#include "sources/solid/surface_mesh.h"
#include "tree/shape_tree.h"

namespace isoquad::internal
{
  /** The shape that a command line names. */
  struct ShapeInput
  {
    TreePointer tree;

    /** The formula among its parts, if it has one. */
    std::shared_ptr<const Formula> formula;
    /** How a scan or a table was understood, in sentences. */
    std::string description;
    /** What was mended in a solid. */
    std::string repairs;
    /** Those of a CAD part. */
    std::vector<ListedFace> listed_faces;
    Faceting faceting;
    /** Set if the box is that of a rotated scan. The shape and the box are then in the scan's
     * frame, and this takes them to space. */
    std::optional<Motion> frame;
    /** For --smooth: the shape with the scan as it is. */
    std::shared_ptr<const Shape> unsmoothed;
  };

  /** Sets the request's dimension, box and cells where its flags left them open. */
  ShapeInput
  read_shape(Request &request);

  /** The integrand, in the frame of the shape. Null if the request has none. */
  std::shared_ptr<const Formula>
  read_integrand(const Request &request, const ShapeInput &input);

  /** The surface integrand, whose coordinates 3 to 5 are those of the normal. The request must have
   * one. */
  Formula
  read_surface_integrand(const Request &request);

  /** Throws an InputError if the output would replace an input. */
  void
  protect_inputs(const Request &request);
} // namespace isoquad::internal

#endif
