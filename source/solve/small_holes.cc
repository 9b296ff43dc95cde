#include "solve/small_holes.h"

#include <isoquad/point_values.h>

#include <deal.II/base/symmetric_tensor.h>

#include <boost/serialization/map.hpp>
#include <boost/serialization/vector.hpp>

namespace isoquad::solve
{
  namespace
  {
    template <int dim>
    struct SmallHole
    {
      template <typename Archive>
      void
      serialize(Archive &archive, unsigned int /*version*/)
      {
        archive &center &spread &radius &reach &is_held;
      }

      /** A bore goes on along its axis, as far as the cells round its vertex do. */
      double
      distance_from(const dealii::Point<dim> &x) const
      {
        const dealii::Tensor<1, dim> way = x - center;
        return way.norm() < reach ? std::sqrt(std::max(0., 2 * (way * spread * way))) : way.norm();
      }

      dealii::Point<dim> center;
      /** The mean of n nᵀ over its surface. */
      dealii::Tensor<2, dim> spread;
      double radius = 0, reach = 0;
      /** Whether the solution is given on some of it. */
      bool is_held = false;
    };

    /** Integrals over the surface in the cells round a vertex, from which x counts. */
    template <int dim>
    struct Patch
    {
      template <typename Archive>
      void
      serialize(Archive &archive, unsigned int /*version*/)
      {
        archive &vertex &area &held_area &height &place &normal &spread;
      }

      void
      add(const Patch &other)
      {
        vertex = other.vertex;
        area += other.area;
        held_area += other.held_area;
        height += other.height;
        place += other.place;
        normal += other.normal;
        spread += other.spread;
      }

      /** Round a hole the normals cancel and point inward. Unlike those of a slit, they do not all
       * lie along one line. */
      std::optional<SmallHole<dim>>
      hole(const double h) const
      {
        const double radius = -(height - place * normal / area) / area;
        if (normal.norm() < 0.3 * area && spread.norm_square() < 0.75 * area * area && radius > 0 &&
            radius < h / 2)
          return SmallHole<dim>{vertex + place / area, spread / area, radius, 2 * h, held_area > 0};
        return {};
      }

      dealii::Point<dim> vertex;
      /** Of 1, of 1 where the solution is given, and of x·n. */
      double area = 0, held_area = 0, height = 0;
      /** Of x, of n, and of n nᵀ. */
      dealii::Tensor<1, dim> place, normal;
      dealii::Tensor<2, dim> spread;
    };

    /** By the first unknown of their vertex, and by whether they leave flat faces out. */
    template <int dim>
    using Patches = std::map<std::size_t, Patch<dim>>;

    /** The surface of a piece, from its first vertex, less where that faces along a direction. */
    template <int dim>
    Patch<dim>
    measure_surface(const Problem<dim> &problem,
                    const SpacePiece<dim> &piece,
                    const PointValues<dim> &points,
                    const dealii::Tensor<1, dim> &left_out)
    {
      Patch<dim> sum;
      for (const unsigned int q : points.quadrature_point_indices())
        if (const dealii::Tensor<1, dim> normal = points.normal_vector(q);
            std::abs(normal * left_out) < 0.95)
          {
            const dealii::Tensor<1, dim> x = points.quadrature_point(q) - piece.cell->vertex(0);
            const double weight = points.JxW(q);
            const bool is_held =
              problem.conditions.of(piece.surface_tags[q]).hold != Condition<dim>::Hold::nothing;
            sum.add({{},
                     weight,
                     is_held ? weight : 0,
                     weight * (x * normal),
                     weight * x,
                     weight * normal,
                     weight * outer_product(normal, normal)});
          }
      return sum;
    }

    /** Those of this rank's pieces, for the rank that sums each. */
    template <int dim>
    std::map<unsigned int, Patches<dim>>
    measure_patches(const Level<dim> &level)
    {
      const dealii::FiniteElement<dim> &element = level.space->get_fe();
      const unsigned int n = n_ranks();
      std::map<unsigned int, Patches<dim>> patches;
      PointValues<dim> points(element, dealii::update_default);
      for (const SpacePiece<dim> &piece : level.space->pieces())
        {
          if (piece.surface.size() == 0)
            continue;
          points.reinit(piece.cell, piece.surface);
          // The faces of a plate would drown a bore through it.
          const Patch<dim> whole = measure_surface(level.problem, piece, points, {});
          const std::array parts = {
            whole,
            measure_surface(
              level.problem, piece, points,
              eigenvectors(symmetrize(whole.spread / std::max(whole.area, 1e-300)))[0].second)};
          for (unsigned int kind = 0; kind < 2; ++kind)
            for (unsigned int v = 0; v < piece.cell->n_vertices() && parts[kind].area > 0; ++v)
              {
                Patch<dim> moved = parts[kind];
                moved.vertex = piece.cell->vertex(v);
                const dealii::Tensor<1, dim> shift = piece.cell->vertex(0) - moved.vertex;
                moved.place += moved.area * shift;
                moved.height += moved.normal * shift;
                const std::size_t unknown = piece.dof_indices[v * element.n_dofs_per_vertex()];
                patches[unknown % n][2 * unknown + kind].add(moved);
              }
        }
      return patches;
    }

    template <int dim>
    std::vector<SmallHole<dim>>
    find_small_holes(const Level<dim> &level)
    {
      std::map<unsigned int, Patches<dim>> parts = measure_patches(level);
      Patches<dim> sums = std::move(
        parts
          .extract(
            parts.try_emplace(dealii::Utilities::MPI::this_mpi_process(MPI_COMM_WORLD)).first)
          .mapped());
      if (n_ranks() > 1)
        for (const auto &[rank, part] : dealii::Utilities::MPI::some_to_some(MPI_COMM_WORLD, parts))
          for (const auto &[key, patch] : part)
            sums[key].add(patch);
      const double h = level.problem.grid.cell_size(level.results.cells);
      std::vector<SmallHole<dim>> own, all;
      for (const auto &entry : sums)
        if (const std::optional<SmallHole<dim>> hole = entry.second.hole(h))
          own.push_back(*hole);
      for (const auto &part : dealii::Utilities::MPI::all_gather(MPI_COMM_WORLD, own))
        all.insert(all.end(), part.begin(), part.end());
      return all;
    }
  } // namespace

  template <int dim>
  void
  allow_for_small_holes(Level<dim> &level)
  {
    const Problem<dim> &problem = level.problem;
    // A scan has its own allowance, and a pore that holds nothing changes a mean by its volume.
    if (problem.shape.scan || (problem.entries.homogenize && problem.physics != Physics::stokes))
      return;
    const std::vector<SmallHole<dim>> holes = find_small_holes(level);
    level.has_small_holes = !holes.empty();
    if (holes.empty())
      return;
    const auto held =
      std::find_if(holes.begin(), holes.end(), std::mem_fn(&SmallHole<dim>::is_held));
    for (Figure &figure : level.results.figures)
      {
        double share = held != holes.end() && !figure.is_of_shape ? 0.5 : 0;
        // A hole triples the stress at its rim, and that fades as the square of the distance.
        for (std::size_t i = 0; i < holes.size() && figure.path.back() == "stress"; ++i)
          share = std::max(
            share,
            3 * std::pow(holes[i].radius /
                           std::max(holes[i].radius, holes[i].distance_from(
                                                       problem.probes[std::stoul(figure.path[1])])),
                         2));
        figure.least_error = std::max(figure.least_error, share * figure.scale());
      }
    const SmallHole<dim> &named = held != holes.end() ? *held : holes[0];
    level.remarks.push_back(
      "A hole near " + to_text(named.center) + ", with a radius of about " +
      to_text(named.radius, 2) +
      ", is smaller than the cells. The solution around it needs finer ones.");
  }

  template void
  allow_for_small_holes(Level<2> &);
  template void
  allow_for_small_holes(Level<3> &);
} // namespace isoquad::solve
