#include "solve/shape.h"

#include <isoquad/balls.h>
#include <isoquad/combinations.h>
#include <isoquad/files.h>
#include <isoquad/solid.h>
#include <isoquad/spline.h>

#include <random>

namespace isoquad::solve
{
  namespace
  {
    bool
    has_box(const Entries &entries)
    {
      return entries.has("Lower corner") || entries.has("Upper corner");
    }

    /** One that is left out is that of the square from -1 to 1. */
    std::array<std::string, 2>
    corners_of(const Entries &entries)
    {
      return {entries.has("Lower corner") ? entries.text("Lower corner") : "-1, -1",
              entries.has("Upper corner") ? entries.text("Upper corner") : "1, 1"};
    }

    std::string
    formula_text(const Entries &entries)
    {
      if (entries.has("Level set") && entries.has("Level set file"))
        throw InputError("Give only one of 'Level set' and 'Level set file'.");
      return entries.has("Level set file") ? read_formula_file(entries.path("Level set file"))
                                           : entries.text("Level set");
    }

    /** With an image, the layer is that of the image. */
    std::optional<std::size_t>
    layer_of_balls(const Entries &entries)
    {
      return entries.has("Image") ? std::nullopt : entries.count("Layer");
    }

    std::string
    columns_of_solid(const Entries &entries)
    {
      return entries.has("Balls") ? "" : entries.text("Columns");
    }

    /** The share of a scan's first layers that differ from the last, or else from the second. */
    template <int dim>
    double
    unlike_share(const LevelSet<dim> &level_set, const ImageGrid<dim> &scan, const bool from_last)
    {
      constexpr unsigned int n_samples = 20'000;
      std::mt19937_64 engine(1);
      double share = 0;
      for (unsigned int sample = 0; sample < n_samples; ++sample)
        {
          const unsigned int axis = sample % dim;
          dealii::Point<dim> x = scan.origin;
          for (unsigned int i = 0; i < dim; ++i)
            x += (i == axis ? 0. : engine() % scan.sizes[i]) * scan.steps[i];
          const dealii::Point<dim> other =
            x + (from_last ? scan.sizes[axis] - 1. : 1.) * scan.steps[axis];
          share += (level_set.value(x) < 0) != (level_set.value(other) < 0) ? 1. / n_samples : 0;
        }
      return share;
    }
  } // namespace

  unsigned int
  dimension_of(const Entries &entries)
  {
    const std::array shapes = {"Level set", "Level set file", "Spline", "Solid", "Image", "Balls"};
    if (std::none_of(shapes.begin(), shapes.end(),
                     [&](const char *name) { return entries.has(name); }))
      throw InputError("The file sets no 'Level set', 'Solid', 'Image' or 'Balls'. isoquad-solve "
                       "--help lists the entries.");
    std::size_t dim = 0;
    if (has_box(entries))
      {
        const auto [lower, upper] = corners_of(entries);
        dim = split(lower, ',').size();
        if (dim < 2 || dim > 3 || split(upper, ',').size() != dim)
          throw InputError(
            "'Lower corner' and 'Upper corner' need two coordinates each, or three each.");
      }
    else if (entries.has("Raw shape"))
      dim = split(entries.text("Raw shape"), ',').size();
    else if (entries.has("Image"))
      dim = split(entries.text("Spacing"), ',').size() == 3
              ? 3
              : dimension_of_image(entries.path("Image"), entries.count("Layer"));
    else if (entries.has("Solid"))
      dim = dimension_of_solid(entries.path("Solid"), columns_of_solid(entries));
    else if (entries.has("Balls"))
      dim =
        dimension_of_balls(entries.path("Balls"), entries.text("Columns"), layer_of_balls(entries));
    else
      dim = uses_axes(formula_text(entries), "z") ? 3 : 2;
    if (dim < 2)
      throw InputError("The shape has one dimension. isoquad-solve takes two or three.");
    return dim;
  }

  template <int dim>
  Shape<dim>::Shape(const Entries &entries, Console &console)
  {
    console.progress("reading the shape");
    if (has_box(entries))
      {
        const auto corners = corners_of(entries);
        const auto lower =
                     in_entry("Lower corner", [&] { return point_of<dim>(entries, corners[0]); }),
                   upper =
                     in_entry("Upper corner", [&] { return point_of<dim>(entries, corners[1]); });
        for (unsigned int i = 0; i < dim; ++i)
          if (!(lower[i] < upper[i]))
            throw InputError("'Lower corner' must lie below 'Upper corner' along each axis.");
        given_box.emplace(std::pair(lower, upper));
      }
    std::vector<LevelSet<dim>> parts;
    if (entries.has("Solid"))
      parts.push_back(read_part(entries, console));
    if (entries.has("Balls"))
      parts.push_back(read_pack(entries));
    if (entries.has("Image"))
      parts.push_back(read_scan(entries, console));
    if (entries.has("Spline"))
      parts.push_back(Spline<dim>::read(entries.path("Spline")));
    const std::string text = formula_text(entries);
    const bool has_formula = entries.has("Level set") || entries.has("Level set file");
    if (has_formula)
      parts.push_back(in_entry(entries.has("Level set") ? "Level set" : "Level set file",
                               [&] { return formula_of<dim>(entries, text); }));
    if (entries.has("Complement"))
      parts[0] = complement(parts[0]);
    if (has_formula)
      formula = parts.back();
    level_set = parts.size() == 1 ? parts[0] : intersect(parts);
  }

  template <int dim>
  LevelSet<dim>
  Shape<dim>::read_part(const Entries &entries, Console &console)
  {
    SolidOptions<dim> options;
    options.close_holes = entries.has("Close holes");
    options.columns = columns_of_solid(entries);
    options.group_tags = entries.get<std::map<std::string, Tag>>("Solid tags");
    for (const auto &[file, tag] : entries.get<std::map<std::string, Tag>>("Patches"))
      options.patch_files.emplace_back(entries.beside_file(file), tag);
    SolidSummary<dim> summary;
    const LevelSet<dim> solid = read_solid<dim>(entries.path("Solid"), options, &summary);
    if (!summary.repairs.empty())
      console.note("The solid was mended. " + summary.repairs);
    bounds = summary.bounding_box;
    volume_error = summary.volume_error;
    return solid;
  }

  template <int dim>
  LevelSet<dim>
  Shape<dim>::read_pack(const Entries &entries)
  {
    Balls<dim> balls =
      read_balls<dim>(entries.path("Balls"), entries.text("Columns"), layer_of_balls(entries));
    centres.emplace(balls.centres);
    dealii::BoundingBox<dim> all = *centres;
    for (std::size_t i = 0; i < balls.radii.size(); ++i)
      {
        dealii::BoundingBox<dim> own(std::pair(balls.centres[i], balls.centres[i]));
        own.extend(balls.radii[i]);
        all.merge_with(own);
      }
    bounds = bounds.value_or(all);
    // Centres beyond the box show that it is cut from a larger pack, or lists its copies itself.
    if (const std::string sample = entries.text("Sample"); entries.homogenize && given_box)
      if (const auto &[lower, upper] = centres->get_boundary_points();
          sample == "periodic" || (sample == "automatic" && given_box->point_inside(lower) &&
                                   given_box->point_inside(upper)))
        balls = repeat_periodically(balls, *given_box);
    return make_balls(balls.centres, balls.radii, balls.tags);
  }

  template <int dim>
  LevelSet<dim>
  Shape<dim>::read_scan(const Entries &entries, Console &console)
  {
    ImageOptions<dim> options;
    options.is_label = entries.has("Label");
    if (options.is_label == entries.has("Threshold"))
      throw InputError("'Image' needs exactly one of 'Threshold' and 'Label'.");
    options.smooth = entries.has("Smooth");
    options.layer = entries.count("Layer");
    options.raw_type = entries.text("Raw type");
    options.raw_offset = entries.get<unsigned int>("Raw offset");
    if (entries.has("Raw shape"))
      {
        const auto sizes =
          in_entry("Raw shape", [&] { return point_of<dim>(entries, entries.text("Raw shape")); });
        std::copy_n(&sizes[0], dim, options.raw_shape.emplace().begin());
      }
    if (split(entries.text("Spacing"), ',').size() == 1)
      options.spacing.emplace().fill(positive_number_in(entries, "Spacing"));
    else if (entries.has("Spacing"))
      {
        const auto steps =
          in_entry("Spacing", [&] { return point_of<dim>(entries, entries.text("Spacing")); });
        std::copy_n(&steps[0], dim, options.spacing.emplace().begin());
      }
    scan = read_image_grid<dim>(entries.path("Image"), options);
    std::string sizes, steps;
    for (unsigned int i = 0; i < dim; ++i)
      {
        sizes += (i > 0 ? " x " : "") + std::to_string(scan->sizes[i]);
        steps += (i > 0 ? " x " : "") + to_text(scan->steps[i].norm());
      }
    console.line("The scan has " + sizes + " samples, " + steps +
                 (scan->unit.empty() ? "" : " " + scan->unit) + " apart.");
    const unsigned int degree = options.smooth && !entries.has("Image degree")
                                  ? 2
                                  : entries.get<unsigned int>("Image degree");
    const auto read = [&] {
      return read_image<dim>(entries.path("Image"),
                             number_in(entries, options.is_label ? "Label" : "Threshold"), degree,
                             options);
    };
    LevelSet<dim> result = read();
    const std::string sample = entries.text("Sample");
    if (!entries.homogenize || given_box || sample == "mirrored" || is_oblique(*scan))
      return result;
    // In one period of a medium, the last layer is as like the first as the second is.
    const double across = unlike_share(result, *scan, true);
    if (across == 0 || (sample == "automatic" && across > 1.5 * unlike_share(result, *scan, false)))
      return result;
    console.note(
      "The scan is taken as one period of a medium, in which its first layer follows its last.");
    options.is_periodic = true;
    scan = read_image_grid<dim>(entries.path("Image"), options);
    return read();
  }

  template struct Shape<2>;
  template struct Shape<3>;
} // namespace isoquad::solve
