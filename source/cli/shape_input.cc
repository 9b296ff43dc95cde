#include "cli/shape_input.h"

#include <isoquad/exceptions.h>

#include "formula/parser.h"
#include "input/formula_file.h"
#include "input/solid/solid_file.h"
#include "input/spline_file.h"
#include "shape/tree/booleans.h"
#include "shape/tree/formula_model.h"
#include "shape/tree/sources.h"

#include <filesystem>

namespace isoquad::internal
{
  namespace
  {
    /** With a margin whose size follows no symmetry. */
    Box
    box_around(const Box &bounds, const unsigned int dim)
    {
      Box box{};
      for (unsigned int i = 0; i < dim; ++i)
        box[i] = {bounds[i].lo - 0.0137 * bounds[i].width(),
                  bounds[i].hi + 0.0113 * bounds[i].width()};
      return box;
    }

    BuiltSolid
    read_requested_solid(const std::string &path, const Request &request)
    {
      SolidRecipe recipe;
      recipe.close_holes = request.close_holes;
      recipe.group_tags.insert(request.group_tags.rbegin(), request.group_tags.rend());
      for (const auto &[file, tag] : request.patch_tags)
        recipe.patches.push_back(read_patch(file, tag));
      return read_solid(path, request.dim, recipe);
    }

    /** Null if the request has none. */
    ModelPointer
    read_function(const Request &request)
    {
      if (request.spline)
        {
          const auto spline = std::make_shared<TensorSpline>(read_spline(*request.spline));
          if (spline->dim != request.dim)
            throw InputError("The spline has " + std::to_string(spline->dim) +
                             " axes, but --lower and --upper have " + std::to_string(request.dim) +
                             " coordinates.");
          for (double &coefficient : spline->coefficients)
            coefficient = request.inside_is_positive ? -coefficient : coefficient;
          return spline_model(spline);
        }
      if (!request.level_set && !request.level_set_file)
        return nullptr;
      Graph graph;
      const NodeId root = graph.import(
        request.level_set ? read_formula("--level-set", *request.level_set, request.dim)
                          : read_formula(*request.level_set_file,
                                         read_formula_file(*request.level_set_file), request.dim));
      return std::make_shared<FormulaModel>(std::make_shared<const Formula>(
        graph.formula(request.inside_is_positive ? graph.unary(Op::negate, root) : root)));
    }
  } // namespace

  Formula
  read_formula(const std::string &flag, const std::string &text, const unsigned int dim)
  {
    try
      {
        return parse_formula(text, dim, std::string("x,y,z", 2 * dim - 1));
      }
    catch (const InputError &error)
      {
        throw InputError(flag + ": " + error.what());
      }
  }

  ShapeInput
  read_shape(Request &request)
  {
    ShapeInput input;
    std::vector<ModelPointer> parts;
    if (request.solid)
      {
        const BuiltSolid built = read_requested_solid(*request.solid, request);
        request.dim = built.solid->boundary.dim;
        request.box =
          request.has_box ? request.box : box_around(built.solid->boundary.bounds(), request.dim);
        input.repairs = built.repairs;
        parts.push_back(solid_model(built.solid));
      }
    // Beside a function, --inside is about that alone.
    if (const ModelPointer function = read_function(request))
      parts.push_back(function);
    else if (request.inside_is_positive)
      parts[0] = negated_model(parts[0]);
    input.shape = (parts.size() == 1 ? parts[0] : join_models(Term::Kind::all, parts))->shape();
    return input;
  }

  void
  protect_inputs(const Request &request)
  {
    const auto protect = [&](const std::string &flag, const std::optional<std::string> &input) {
      if (std::error_code ignored; request.output && input &&
                                   std::filesystem::is_regular_file(*request.output, ignored) &&
                                   std::filesystem::equivalent(*request.output, *input, ignored))
        throw InputError("--output names the file that " + flag + " reads. Choose another name.");
    };
    protect("--spline", request.spline);
    protect("--level-set-file", request.level_set_file);
    protect("--solid", request.solid);
    for (const auto &patch : request.patch_tags)
      protect("--patch", patch.first);
  }
} // namespace isoquad::internal
