#include "sources/image/scan.h"

#include "sources/spline/spline_primitive.h"

#include <isoquad/exceptions.h>

#include <utility>

namespace isoquad::internal
{
  namespace
  {
    /** The samples within the window, and `margin` more on each side. */
    GridBlock
    block_for(const ScanGrid &grid, const std::optional<Box> &window, const unsigned int margin)
    {
      if (!window)
        return {{}, grid.sizes};
      GridBlock block;
      const Box own = grid.motion().preimage(*window);
      for (unsigned int i = 0; i < grid.dim; ++i)
        {
          const auto index_at = [&](const double x, const double more) {
            const double index = std::round((x - grid.position(i, 0)) / grid.spacing(i));
            return static_cast<std::size_t>(
              std::clamp(std::clamp(index, 0., static_cast<double>(grid.sizes[i] - 1)) + more, 0.,
                         static_cast<double>(grid.sizes[i] - 1)));
          };
          block.first[i] = index_at(own[i].lo, -1. * margin);
          block.counts[i] = index_at(own[i].hi, margin) + 1 - block.first[i];
        }
      return block;
    }

    /** Gives each sample that is NaN a value below the level: as far below as its neighbours are
     * from it, so that the boundary comes no nearer to it than halfway. */
    template <typename Number>
    void
    fill_gaps(std::vector<Number> &numbers, const Samples &samples, const Interval range)
    {
      const std::vector<Number> given = numbers;
      const GridIndex &sizes = samples.sizes;
      for (std::size_t index = 0; index < given.size(); ++index)
        if (std::isnan(given[index]))
          {
            const GridIndex at = {index % sizes[0], index / sizes[0] % sizes[1],
                                  index / sizes[0] / sizes[1]};
            double depth = 0;
            for (std::size_t k = at[2] - (at[2] > 0 ? 1 : 0); k < std::min(at[2] + 2, sizes[2]);
                 ++k)
              for (std::size_t j = at[1] - (at[1] > 0 ? 1 : 0); j < std::min(at[1] + 2, sizes[1]);
                   ++j)
                for (std::size_t i = at[0] - (at[0] > 0 ? 1 : 0); i < std::min(at[0] + 2, sizes[0]);
                     ++i)
                  depth = std::fmax(
                    depth, std::abs(samples.value_of(given[(k * sizes[1] + j) * sizes[0] + i])));
            depth = depth > 0
                      ? depth
                      : (range.lo <= range.hi ? (range - exactly(samples.level)).magnitude() : 1);
            numbers[index] =
              static_cast<Number>((samples.level - depth - samples.intercept) / samples.slope);
          }
    }

    /** The samples with the first layer along each axis repeated after the last. */
    Samples
    wrapped(Samples samples, const GridIndex &sizes)
    {
      const GridIndex given = std::exchange(samples.sizes, sizes);
      std::visit(
        [&](auto &numbers) {
          std::decay_t<decltype(numbers)> more;
          more.reserve(sizes[0] * sizes[1] * sizes[2]);
          for (std::size_t k = 0; k < sizes[2]; ++k)
            for (std::size_t j = 0; j < sizes[1]; ++j)
              for (std::size_t i = 0; i < sizes[0]; ++i)
                more.push_back(
                  numbers[(k % given[2] * given[1] + j % given[1]) * given[0] + i % given[0]]);
          numbers.swap(more);
        },
        samples.numbers);
      return samples;
    }

    /** Returns the range of the grey values. */
    Interval
    check_samples(Samples &samples,
                  const GridBlock &block,
                  const unsigned int dim,
                  const bool is_whole)
    {
      Interval range = {infinity, -infinity};
      bool has_label = false, has_gaps = false;
      std::visit(
        [&](auto &numbers) {
          for (const auto &number : numbers)
            {
              const double grey = samples.grey_of(static_cast<double>(number));
              has_gaps = has_gaps || std::isnan(number);
              if (std::isnan(number))
                continue;
              if (!(std::abs(grey) <= 1e40))
                {
                  Vector index{};
                  for (std::size_t i = 0, rest = &number - numbers.data(); i < dim;
                       rest /= block.counts[i++])
                    index[i] = static_cast<double>(block.first[i] + rest % block.counts[i]);
                  throw InputError("Its sample at the index " + to_text(index, dim) + " is " +
                                   to_text(grey) +
                                   "; all must be finite and at most 1e40 in size.");
                }
              range = hull(range, {grey, grey});
              has_label = has_label || grey == samples.level;
            }
          if constexpr (std::is_floating_point_v<std::decay_t<decltype(numbers[0])>>)
            if (has_gaps && !samples.is_label)
              fill_gaps(numbers, samples, range);
        },
        samples.numbers);
      const std::string values =
        "Its values range from " + to_text(range.lo) + " to " + to_text(range.hi);
      if (!is_whole)
        return range;
      if (range.lo > range.hi)
        throw InputError("All its samples are NaN.");
      if (samples.is_label && !has_label)
        throw InputError(values + ", and none is the label " + to_text(samples.level) + ".");
      if (!samples.is_label &&
          !((has_gaps || range.lo <= samples.level) && samples.level < range.hi))
        throw InputError(values + ", so the threshold " + to_text(samples.level) + " leaves " +
                         (samples.level < range.lo ? "everything" : "nothing") + " above it.");
      if (!samples.is_label && range.magnitude() < 1e-40)
        throw InputError(values + "; some must be 1e-40 in size at least.");
      return range;
    }

    /** Replaces the samples by the coefficients of the spline through them, of which it keeps a
     * block. */
    void
    interpolate_block(Samples &samples,
                      const ScanGrid &grid,
                      const unsigned int degree,
                      const GridBlock &kept)
    {
      TensorSpline spline{grid.dim, {}, {}};
      for (unsigned int i = 0; i < grid.dim; ++i)
        spline.axes[i] =
          knots_of_samples(i, samples.sizes[i], degree, [](const double index) { return index; });
      spline.coefficients.reserve(samples.sizes[0] * samples.sizes[1] * samples.sizes[2]);
      for (std::size_t i = 0; i < samples.sizes[0]; ++i)
        for (std::size_t j = 0; j < samples.sizes[1]; ++j)
          {
            spline.coefficients.resize(spline.coefficients.size() + samples.sizes[2]);
            samples.gather({i, j, 0}, {1, 1, samples.sizes[2]},
                           &spline.coefficients[spline.coefficients.size() - samples.sizes[2]]);
          }
      interpolate(spline);
      std::vector<double> values(kept.counts[0] * kept.counts[1] * kept.counts[2]);
      spline.gather(kept.first, kept.counts, values.data());
      samples = {kept.counts, std::move(values), -1};
    }
  } // namespace

  TreePointer
  Scan::model() const
  {
    return grid.is_upright() ? spline_tree(spline) : moved_tree(spline_tree(spline), grid.motion());
  }

  Scan
  make_scan(const ScanGrid &grid, const ScanRecipe &recipe, const SampleSource &read)
  {
    if (recipe.is_periodic)
      {
        if (recipe.window)
          throw InputError("A periodic scan takes no window.");
        ScanGrid longer = grid;
        for (unsigned int i = 0; i < grid.dim; ++i)
          ++longer.sizes[i];
        ScanRecipe plain = recipe;
        plain.is_periodic = false;
        return make_scan(longer, plain, [&](const GridBlock &) {
          return wrapped(read({{}, grid.sizes}), longer.sizes);
        });
      }
    if (!(std::abs(recipe.level) <= 1e40))
      throw InputError("The threshold or label is " + to_text(recipe.level) +
                       "; it must be finite and at most 1e40 in size.");
    if (recipe.smooth && recipe.degree < 2)
      throw InputError("Smoothing needs a degree of 2 or more.");
    for (unsigned int i = 0; i < grid.dim && recipe.window; ++i)
      if (const Interval side = (*recipe.window)[i]; !(side.lo <= side.hi) || !side.is_bounded())
        throw InputError("The window is empty or not finite.");

    const auto spline = std::make_shared<TensorSpline>();
    spline->dim = grid.dim;
    spline->is_measured = spline->is_scan = true;
    GridBlock kept = block_for(grid, recipe.window, recipe.degree + 1);
    for (unsigned int i = 0; i < grid.dim; ++i)
      {
        const Knots all =
          knots_of_samples(i, grid.sizes[i], recipe.degree,
                           [&](const double index) { return grid.position(i, index); });
        const double *const first = &all.values[kept.first[i]];
        spline->axes[i] = {recipe.degree, {first, first + kept.counts[i] + recipe.degree + 1}};
      }

    // The influence of a sample on an interpolant falls below rounding within that margin.
    const bool interpolates = recipe.degree > 1 && !recipe.smooth;
    const GridBlock block =
      interpolates ? block_for(grid, recipe.window, 11 * recipe.degree) : kept;
    const double n_samples =
      static_cast<double>(block.counts[0] * block.counts[1]) * static_cast<double>(block.counts[2]);
    if (const double most = interpolates ? 0x1p28 : 0x1p32; n_samples > most)
      throw InputError("It needs " + to_text(n_samples) + " samples; the limit is " +
                       to_text(most) + (interpolates ? " for interpolation beyond degree 1" : "") +
                       ". Load a window of it.");
    Samples samples = read(block);
    std::tie(samples.level, samples.is_label) = std::tie(recipe.level, recipe.is_label);
    if (recipe.is_label && std::holds_alternative<std::vector<float>>(samples.numbers) &&
        samples.slope == 1 && samples.intercept == 0)
      samples.level = static_cast<float>(std::clamp(samples.level, -1e38, 1e38));
    const Interval range = check_samples(samples, block, grid.dim, block.counts == grid.sizes);
    for (unsigned int i = 0; i < n_axes; ++i)
      kept.first[i] -= block.first[i];
    if (interpolates)
      interpolate_block(samples, grid, recipe.degree, kept);
    spline->samples = std::make_shared<const Samples>(std::move(samples));
    return {grid, spline, range};
  }
} // namespace isoquad::internal
