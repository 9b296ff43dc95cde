#include "solve/grid.h"

#include <deal.II/distributed/tria.h>

#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>

namespace isoquad::solve
{
  namespace
  {
    template <int dim>
    dealii::BoundingBox<dim>
    cube_around_origin(const double half_side)
    {
      dealii::BoundingBox<dim> box({dealii::Point<dim>(), dealii::Point<dim>()});
      box.extend(half_side);
      return box;
    }

    template <int dim>
    bool
    lies_within(const dealii::BoundingBox<dim> &box, const double half_side)
    {
      for (unsigned int i = 0; i < dim; ++i)
        if (!(box.lower_bound(i) > -half_side && box.upper_bound(i) < half_side))
          return false;
      return true;
    }

    /** A box of a part's nominal size, with the faces that only the rounding of its corners has put
     * beyond it. */
    template <int dim>
    dealii::BoundingBox<dim>
    grown_to(const dealii::BoundingBox<dim> &box, const dealii::BoundingBox<dim> &part)
    {
      auto [lower, upper] = box.get_boundary_points();
      const double hair = 1e-5 * lower.distance(upper);
      for (unsigned int i = 0; i < dim; ++i)
        {
          if (std::abs(part.lower_bound(i) - lower[i]) < hair)
            lower[i] -= 2 * hair;
          if (std::abs(part.upper_bound(i) - upper[i]) < hair)
            upper[i] += 2 * hair;
        }
      return dealii::BoundingBox<dim>(std::pair(lower, upper));
    }

    /** Nothing if it has no end. */
    template <int dim>
    std::optional<dealii::BoundingBox<dim>>
    bounds_of_formula(const LevelSet<dim> &formula, Console &console)
    {
      // Where terms cancel, enclosures fail far from the origin.
      constexpr double farthest = 0x1p40;
      for (const double reach : {farthest, 0x1p10, 0x1p4})
        {
          const auto box = enclose_domain(formula, cube_around_origin<dim>(reach));
          if (!box && reach == farthest)
            throw InputError("The domain is empty: the level set is negative nowhere.");
          if (box && lies_within(*box, reach))
            {
              if (reach < farthest)
                console.note("The shape may have further parts beyond " + to_text(reach) +
                             " from the origin, which are left out.");
              return box;
            }
        }
      return {};
    }
  } // namespace

  template <int dim>
  Grid<dim>::Grid(const Entries &entries,
                  const Shape<dim> &shape,
                  const bool is_filled,
                  Console &console)
    : has_simplices(entries.has("Simplices"))
  {
    const auto cells = entries.get<Counts>("Cells a side");
    if (cells.size() > 1 && cells.size() != dim)
      throw InputError("'Cells a side' takes one number, or " + std::to_string(dim) + ".");
    constexpr unsigned int usual = 16;
    const unsigned int n = cells.empty() ? usual : *std::max_element(cells.begin(), cells.end());
    const bool is_sample = entries.homogenize || is_filled, is_outer = entries.has("Complement");
    const auto ask_for_box = [](const std::string &cause) {
      throw InputError(cause + " Give 'Lower corner' and 'Upper corner'.");
    };
    const std::optional<dealii::BoundingBox<dim>> of_formula =
      shape.formula && !shape.given_box && !shape.scan && (!shape.bounds || is_outer)
        ? bounds_of_formula(*shape.formula, console)
        : std::nullopt;
    if (shape.given_box)
      set_box(entries.has("Solid") && !is_sample && !is_outer && !shape.scan &&
                  !entries.has("Spline")
                ? grown_to(*shape.given_box, *shape.bounds)
                : *shape.given_box);
    else if (shape.scan)
      follow_scan(*shape.scan);
    else if (of_formula && !is_sample)
      surround(*of_formula, n);
    else if (shape.centres && !entries.has("Solid") && (is_sample || is_outer))
      {
        if (!(shape.centres->volume() > 0))
          ask_for_box("The centres of the balls span no box.");
        set_box(*shape.centres);
      }
    else if (shape.bounds && entries.homogenize)
      set_box(*shape.bounds);
    else if (shape.bounds && !is_sample && !is_outer)
      surround(*shape.bounds, n);
    else if (shape.bounds || (of_formula && !lies_within(*of_formula, 1.05)))
      ask_for_box("The space around the shape has no end.");
    else
      {
        set_box(cube_around_origin<dim>(1));
        console.note("The shape gives no box, so that reaches from -1 to 1. Set 'Lower corner' and "
                     "'Upper corner' for another.");
      }

    if (cells.size() == dim)
      first_counts = cells;
    else if (!first_counts.empty())
      return;
    else if (!cells.empty() && (shape.given_box || !(shape.scan || shape.bounds)))
      first_counts.assign(dim, n);
    else if (!cells.empty())
      divide(longest_edge() / n);
    else
      {
        // Two refinements then give cells of two pixels, or of four voxels.
        const double side = std::pow(volume(), 1. / dim),
                     voxels = shape.scan ? side / shape.scan->steps[0].norm() : 0,
                     most = dim == 2 ? 256 : (entries.physics == Physics::heat ? 32 : usual);
        divide(side / std::clamp<double>(voxels / (dim == 2 ? 8 : 16), usual, most));
      }
  }

  template <int dim>
  void
  Grid<dim>::set_box(const dealii::BoundingBox<dim> &box)
  {
    origin = box.get_boundary_points().first;
    for (unsigned int i = 0; i < dim; ++i)
      edges[i] = box.side_length(i) * dealii::Point<dim>::unit_vector(i);
  }

  template <int dim>
  void
  Grid<dim>::follow_scan(const ImageGrid<dim> &scan)
  {
    is_slanted = is_oblique(scan);
    if (!is_slanted)
      return set_box(scan.bounding_box);
    origin = scan.origin;
    for (unsigned int i = 0; i < dim; ++i)
      edges[i] = (scan.sizes[i] - 1.) * scan.steps[i];
    if (volume() < 0)
      {
        origin += edges[dim - 1];
        edges[dim - 1] *= -1;
      }
  }

  template <int dim>
  void
  Grid<dim>::surround(const dealii::BoundingBox<dim> &bounds, const unsigned int n)
  {
    set_box(bounds);
    const double longest = longest_edge(), h = 1.01 * longest / n;
    for (unsigned int i = 0; i < dim; ++i)
      {
        first_counts.push_back(
          std::max(1., std::ceil(n * (bounds.side_length(i) / longest) * (1 - 1e-3))));
        edges[i][i] = first_counts[i] * h;
        origin[i] = bounds.center()[i] - edges[i][i] / 2;
      }
  }

  template <int dim>
  void
  Grid<dim>::divide(const double length)
  {
    for (const dealii::Tensor<1, dim> &edge : edges)
      first_counts.push_back(std::clamp(std::round(edge.norm() / length), 1., 0x1p20));
  }

  template <int dim>
  void
  Grid<dim>::shrink(const double share)
  {
    for (dealii::Tensor<1, dim> &edge : edges)
      {
        origin += share * edge;
        edge *= 1 - 2 * share;
      }
  }

  template <int dim>
  dealii::Point<dim>
  Grid<dim>::at(const dealii::Point<dim> &shares) const
  {
    dealii::Point<dim> x = origin;
    for (unsigned int i = 0; i < dim; ++i)
      x += shares[i] * edges[i];
    return x;
  }

  template <int dim>
  double
  Grid<dim>::volume() const
  {
    dealii::Tensor<2, dim> matrix;
    for (unsigned int i = 0; i < dim; ++i)
      matrix[i] = edges[i];
    return determinant(matrix);
  }

  template <int dim>
  double
  Grid<dim>::longest_edge() const
  {
    return cell_size(Counts(dim, 1));
  }

  template <int dim>
  double
  Grid<dim>::cell_size(const Counts &counts) const
  {
    double longest = 0;
    for (unsigned int i = 0; i < dim; ++i)
      longest = std::max(longest, edges[i].norm() / counts[i]);
    return longest;
  }

  template <int dim>
  Counts
  Grid<dim>::counts_at(const int level) const
  {
    Counts counts = first_counts;
    for (unsigned int &n : counts)
      n = std::min(std::ceil(std::ldexp(n, level)), 0x1p31);
    return counts;
  }

  template <int dim>
  std::unique_ptr<dealii::Triangulation<dim>>
  Grid<dim>::make_mesh(const Counts &counts, const bool is_periodic) const
  {
    // Each rank holds the whole coarse mesh, so that is as small as it can be.
    Counts coarse = counts;
    unsigned int n_refinements = 0;
    for (; n_ranks() > 1 && std::all_of(coarse.begin(), coarse.end(),
                                        [](const unsigned int n) { return n % 2 == 0; });
         ++n_refinements)
      for (unsigned int &n : coarse)
        n /= 2;
    dealii::Point<dim> ones;
    std::fill_n(&ones[0], dim, 1);
    auto mesh = std::make_unique<dealii::Triangulation<dim>>();
    if (has_simplices)
      dealii::GridGenerator::subdivided_hyper_rectangle_with_simplices(*mesh, coarse, {}, ones);
    else
      dealii::GridGenerator::subdivided_hyper_rectangle(*mesh, coarse, {}, ones, true);
    std::vector<
      dealii::GridTools::PeriodicFacePair<typename dealii::Triangulation<dim>::cell_iterator>>
      pairs;
    dealii::GridTools::transform([this](const dealii::Point<dim> &x) { return at(x); }, *mesh);
    if (n_ranks() > 1)
      {
#ifdef DEAL_II_WITH_P4EST
        auto distributed =
          std::make_unique<dealii::parallel::distributed::Triangulation<dim>>(MPI_COMM_WORLD);
        distributed->copy_triangulation(*mesh);
        mesh = std::move(distributed);
#else
        throw InputError("Several ranks need a deal.II with p4est.");
#endif
      }
    for (unsigned int axis = 0; axis < dim && is_periodic; ++axis)
      dealii::GridTools::collect_periodic_faces(*mesh, 2 * axis, 2 * axis + 1, axis, pairs);
    if (is_periodic)
      mesh->add_periodicity(pairs);
    mesh->refine_global(n_refinements);
    return mesh;
  }

  template class Grid<2>;
  template class Grid<3>;
} // namespace isoquad::solve
