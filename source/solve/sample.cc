#include "solve/sample.h"

#include <random>

namespace isoquad::solve
{
  namespace
  {
    constexpr unsigned int n_samples = 20'000;
    /** So many may fall between the two sides of a shape that is periodic but for rounding. */
    constexpr unsigned int n_forgiven = 4;
    /** The corners of an STL file are rounded to less than this share of the box. */
    constexpr double hair = 1e-6;

    /** Compares pairs of points that differ along one axis of the box. */
    template <int dim>
    struct Comparison
    {
      /** How many differ at two shares of that axis. If `is_spread`, both move on by up to 1. */
      unsigned int
      n_unlike(const std::array<double, 2> &places, const bool is_spread = false) const
      {
        std::mt19937_64 engine(1);
        unsigned int n = 0;
        for (unsigned int sample = 0; sample < n_samples; ++sample)
          {
            dealii::Point<dim> shares;
            for (unsigned int i = 0; i < dim; ++i)
              shares[i] = std::ldexp(static_cast<double>(engine() >> 11U), -53);
            const double start = is_spread ? shares[sample % dim] : 0;
            std::array<unsigned int, 2> found{};
            std::array<double, 2> sizes{};
            for (unsigned int side = 0; side < 2; ++side)
              {
                shares[sample % dim] = start + places[side];
                found[side] = level_set.value(grid.at(shares)) < 0 ? 0 : 1;
                if (found[side] == 0 || materials.is_filled())
                  sizes[side] = materials.at(grid.at(shares), found[side]).size();
              }
            n +=
              found[0] != found[1] || !(std::abs(sizes[0] - sizes[1]) <= 1e-3 * sizes[0]) ? 1 : 0;
          }
        return n;
      }

      const LevelSet<dim> &level_set;
      const Materials<dim> &materials;
      const Grid<dim> &grid;
    };

    template <int dim>
    bool
    is_sheared(const Grid<dim> &grid)
    {
      for (unsigned int i = 0; i < dim; ++i)
        if (const dealii::Tensor<1, dim> &a = grid.edges[i], &b = grid.edges[(i + 1) % dim];
            std::abs(a * b) > 1e-4 * a.norm() * b.norm())
          return true;
      return false;
    }
  } // namespace

  template <int dim>
  bool
  fit_sample(const Entries &entries,
             const Shape<dim> &shape,
             const Materials<dim> &materials,
             Grid<dim> &grid,
             Console &console)
  {
    const Comparison<dim> comparison = {shape.level_set, materials, grid};
    const std::string sample = entries.text("Sample");
    const bool may_repeat = entries.homogenize && sample != "mirrored" && !grid.is_slanted;
    // Scans and splines end with their box.
    if (!shape.scan && !entries.has("Spline") &&
        comparison.n_unlike({-hair, hair}) + comparison.n_unlike({1 - hair, 1 + hair}) > n_forgiven)
      {
        if (may_repeat && comparison.n_unlike({0, 1}, true) <= n_forgiven)
          for (const dealii::Tensor<1, dim> &edge : grid.edges)
            grid.origin += 0.0137 * edge;
        else
          grid.shrink(hair);
      }
    if (!entries.homogenize)
      return false;

    if (grid.is_slanted &&
        (is_sheared(grid) || entries.physics != Physics::heat || sample == "periodic"))
      throw InputError(
        "The axes of the scan are oblique. To homogenize it in this way, give a box within it.");
    const unsigned int n_unlike = comparison.n_unlike({hair, 1 - hair});
    if (may_repeat && n_unlike <= n_forgiven)
      return true;
    const std::string mismatch = "Opposite faces of the box differ on " +
                                 to_text(100. * n_unlike / n_samples, 3) + " % of their area";
    if (sample == "periodic")
      throw InputError(mismatch + ", so its copies would meet in a boundary. Move the box so that "
                                  "they match, or set 'Sample = mirrored'.");
    if (sample == "automatic")
      console.note((grid.is_slanted ? "The scan is oblique" : mismatch) +
                   ", so the sample is mirrored at its faces, and not repeated.");
    return false;
  }

  template bool
  fit_sample(const Entries &, const Shape<2> &, const Materials<2> &, Grid<2> &, Console &);
  template bool
  fit_sample(const Entries &, const Shape<3> &, const Materials<3> &, Grid<3> &, Console &);
} // namespace isoquad::solve
