#include "cli/shape_input.h"

#include <isoquad/exceptions.h>

#include "adapt/rule_request.h"
#include "formula/parameters.h"
#include "formula/parser.h"
#include "io/balls/ball_file.h"
#include "io/solid/solid_file.h"
#include "io/spline/spline_file.h"
#include "io/text/formula_file.h"
#include "region/cell.h"
#include "sources/balls/balls.h"
#include "sources/formula/formula_primitive.h"
#include "sources/formula/formula_surface.h"
#include "sources/solid/solid_primitive.h"
#include "sources/spline/spline_primitive.h"
#include "tree/shape_tree.h"

#include <filesystem>
#include <utility>

namespace isoquad::internal
{
  namespace
  {
    /** A box round some bounds, with a margin whose size follows no symmetry. */
    Box
    box_around(const Box &bounds, const unsigned int dim)
    {
      Box box{};
      for (unsigned int i = 0; i < dim; ++i)
        box[i] = {bounds[i].lo - 0.0137 * bounds[i].width(),
                  bounds[i].hi + 0.0113 * bounds[i].width()};
      return box;
    }

    /** About `n` cells in all, as near to cubes as whole numbers allow. */
    GridIndex
    cubic_cells(const Box &box, const unsigned int dim, const double n)
    {
      GridIndex counts = {1, 1, 1};
      Axes axes = first_axes(dim);
      // An axis that is shorter than a cube gets one cell, and leaves the others to the rest.
      for (unsigned int round = 0; round < dim && axes != 0; ++round)
        {
          const double side = std::pow(measure(box, axes) / n, 1. / count(axes));
          for (unsigned int i = 0; i < dim; ++i)
            if (has(axes, i))
              {
                counts[i] =
                  static_cast<std::size_t>(std::clamp(std::round(box[i].width() / side), 1., n));
                axes = box[i].width() < side ? without(axes, i) : axes;
              }
        }
      return counts;
    }

    /** One for each ball, and more where most of the box is empty. */
    double
    cells_for(const BallList &list, const Box &box)
    {
      double room = 0;
      for (const Ball &ball : list.balls)
        room += std::pow(8 * ball.radius, list.dim);
      const auto n = static_cast<double>(list.balls.size());
      return std::min(n * std::clamp(measure(box, first_axes(list.dim)) / room, 1., 256.), 0x1p20);
    }

    /** The motion that takes about a cube to this box. It keeps volumes, and rounds nothing. */
    Motion
    stretching_of(const Box &box)
    {
      check_box(box, first_axes(n_axes));
      const int x = std::ilogb(box[0].width()), y = std::ilogb(box[1].width()),
                mean = (x + y + std::ilogb(box[2].width())) / 3;
      Motion motion;
      motion.rotation = {{{std::ldexp(1., x - mean), 0, 0},
                          {0, std::ldexp(1., y - mean), 0},
                          {0, 0, std::ldexp(1., 2 * mean - x - y)}}};
      motion.allow_shear();
      return motion;
    }

    BuiltSolid
    read_requested_solid(const std::string &path, const Request &request)
    {
      SolidRecipe recipe;
      recipe.close_holes = request.close_holes;
      recipe.columns = request.balls ? "" : request.columns.value_or("");
      recipe.group_tags.insert(request.group_tags.rbegin(), request.group_tags.rend());
      for (const auto &[file, tag] : request.patch_tags)
        recipe.patches.push_back(read_patch(file, tag));
      return read_solid(path, request.dim, recipe);
    }

    /** Errors name the flag. */
    Formula
    read_formula(const std::string &flag, const std::string &text, const Request &request)
    {
      try
        {
          return parse_formula(text, request.dim, std::string("x,y,z", 2 * request.dim - 1),
                               request.constants);
        }
      catch (const InputError &error)
        {
          throw InputError(flag + ": " + error.what());
        }
    }

    void
    protect(const Request &request,
            const std::string &flag,
            const std::optional<std::string> &input)
    {
      if (std::error_code ignored; request.output && input &&
                                   std::filesystem::is_regular_file(*request.output, ignored) &&
                                   std::filesystem::equivalent(*request.output, *input, ignored))
        throw InputError("--output names the file that " + flag + " reads. Choose another name.");
    }

    /** Sets the dimension, and the box and the frame if the flags give no box. Returns the scan in
     * that frame, and for --smooth the plain one too. */
    std::vector<TreePointer>
    read_requested_scans(const std::string &path, Request &request, ShapeInput &input)
    {
      const ImageFile file = open_image(path, request.dim, request.image_hints);
      for (const std::string &data : file.data_files)
        protect(request, "--image", data);
      const ScanGrid &grid = file.grid;
      request.dim = grid.dim;
      const Motion motion = grid.motion();
      ScanRecipe recipe = request.scan;
      if (!request.has_box)
        {
          if (motion.turned_axis(0) && motion.turned_axis(1))
            request.box = motion.image(grid.domain());
          else
            std::tie(request.box, input.frame) = std::pair(grid.domain(), motion);
          request.has_box = true;
        }
      const Box own = input.frame ? request.box : motion.preimage(request.box);
      if (input.frame && input.frame->sheared_normals &&
          (request.bounds || !request.derivatives.empty()))
        throw InputError("--bounds and --derivative do not work in the slanted box of a sheared "
                         "scan. Give --lower and --upper.");
      double n_voxels = 1;
      for (unsigned int i = 0; i < grid.dim; ++i)
        n_voxels = std::max(n_voxels, std::fmin(own[i].width() / grid.spacing(i),
                                                static_cast<double>(grid.sizes[i])));
      const auto n = static_cast<std::size_t>(
        std::clamp(std::ceil(n_voxels / 16 - 1e-6), 1., grid.dim == 3 ? 128. : 1024.));
      request.cells = request.cells.value_or(GridIndex{n, n, n});

      const auto tree = [&] {
        const Scan scan = read_scan(path, file, recipe);
        input.description = "The scan has " + describe(file, scan);
        return input.frame ? spline_tree(scan.spline) : scan.model();
      };
      std::vector<TreePointer> scans = {tree()};
      if (recipe.smooth && request.verb == "topology")
        {
          recipe.smooth = false;
          recipe.degree = 1;
          scans.push_back(tree());
        }
      return scans;
    }

    /** Null if the request has none. */
    TreePointer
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
          return spline_tree(spline);
        }
      if (!request.level_set && !request.level_set_file)
        return nullptr;
      Graph graph;
      const NodeId root = graph.import(
        request.level_set ? read_formula("--level-set", *request.level_set, request)
                          : read_formula(*request.level_set_file,
                                         read_formula_file(*request.level_set_file), request));
      return formula_tree(std::make_shared<const Formula>(
        graph.formula(request.inside_is_positive ? graph.unary(Op::negate, root) : root)));
    }
  } // namespace

  ShapeInput
  read_shape(Request &request)
  {
    ShapeInput input;
    const std::vector<TreePointer> scans = request.image
                                             ? read_requested_scans(*request.image, request, input)
                                             : std::vector<TreePointer>();
    const auto say = [&](const std::string &sentence) {
      input.description += (input.description.empty() ? "" : " ") + sentence;
    };
    std::vector<TreePointer> parts;
    if (request.solid)
      {
        const BuiltSolid built = read_requested_solid(*request.solid, request);
        request.dim = built.solid->boundary.dim;
        request.box = std::exchange(request.has_box, true)
                        ? request.box
                        : box_around(built.solid->boundary.bounds(), request.dim);
        input.repairs = built.repairs;
        if (!built.description.empty())
          say((request.dim == 2 ? "The polygon has " : "The part has ") + built.description);
        std::tie(input.listed_faces, input.faceting) = std::tie(built.listed_faces, built.faceting);
        parts.push_back(solid_tree(built.solid));
      }
    if (request.balls)
      {
        BallList list =
          read_balls(*request.balls, {request.dim, request.columns.value_or(""),
                                      request.image ? std::nullopt : request.image_hints.layer});
        say("The pack has " + list.description);
        request.dim = list.dim;
        request.box = std::exchange(request.has_box, true)
                        ? request.box
                        : box_around(bounds_of(list.balls, list.dim), list.dim);
        check_box(request.box, first_axes(list.dim));
        request.cells =
          request.cells.value_or(cubic_cells(request.box, list.dim, cells_for(list, request.box)));
        add_periodic_images(list.balls, request.box, periodic_axes(request.options, list.dim),
                            input.frame.value_or(Motion()));
        parts.push_back(balls_tree(std::move(list.balls), list.dim));
      }
    request.cells = request.cells.value_or(GridIndex{1, 1, 1});
    for (unsigned int axis = request.dim; axis < n_axes; ++axis)
      if (request.options.periodic[axis])
        throw InputError(std::string("--periodic names ") + "xyz"[axis] + ", but the box has " +
                         std::to_string(request.dim) + " axes.");

    TreePointer function = read_function(request);
    if (needs_scaling(request.box) && scans.empty() && !request.bounds &&
        request.derivatives.empty())
      {
        input.frame = stretching_of(request.box);
        request.box = input.frame->inverse().image(request.box);
      }
    if (input.frame)
      {
        const Motion back = input.frame->inverse();
        for (TreePointer &part : parts)
          part = moved_tree(part, back);
        function = function ? moved_tree(function, back) : nullptr;
        for (Vector &point : request.options.singular_points)
          point = back.image(point);
      }
    if (function && !request.spline)
      input.formula = std::make_shared<const Formula>(formula_of(function));
    const auto tree_with = [&](const TreePointer &scan) {
      std::vector<TreePointer> all = parts;
      if (scan)
        all.push_back(scan);
      if (request.complement)
        all[0] = negated_tree(all[0]);
      if (function)
        all.push_back(function);
      const TreePointer whole = all.size() == 1 ? all[0] : join_trees(Term::Kind::all, all);
      // Beside a function, --inside is about that alone.
      return request.inside_is_positive && !function ? negated_tree(whole) : whole;
    };
    input.tree = tree_with(scans.empty() ? nullptr : scans[0]);
    input.unsmoothed = scans.size() > 1 ? tree_with(scans[1])->shape() : nullptr;
    return input;
  }

  std::shared_ptr<const Formula>
  read_integrand(const Request &request, const ShapeInput &input)
  {
    if (!request.integrand)
      return nullptr;
    const auto formula =
      std::make_shared<const Formula>(read_formula("--integrand", *request.integrand, request));
    return input.frame ? std::make_shared<const Formula>(
                           formula_of(moved_tree(formula_tree(formula), input.frame->inverse())))
                       : formula;
  }

  Formula
  read_surface_integrand(const Request &request)
  {
    try
      {
        return parse_surface_formula(request.surface_integrand.value_or(""), request.dim,
                                     request.constants);
      }
    catch (const InputError &error)
      {
        throw InputError(std::string("--surface-integrand: ") + error.what());
      }
  }

  void
  protect_inputs(const Request &request)
  {

    protect(request, "--spline", request.spline);
    protect(request, "--level-set-file", request.level_set_file);
    protect(request, "--solid", request.solid);
    protect(request, "--image", request.image);
    protect(request, "--balls", request.balls);
    for (const auto &patch : request.patch_tags)
      protect(request, "--patch", patch.first);
  }
} // namespace isoquad::internal
