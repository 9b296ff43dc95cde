#include "solve/memory.h"

#include <deal.II/fe/fe_q.h>

#include <fstream>
#include <numeric>
#include <random>

namespace isoquad::solve
{
  namespace
  {
    constexpr double gigabyte = 1e9;

    /** What this machine has free, within the limit of the process's control group. */
    double
    free_bytes()
    {
      double least = std::numeric_limits<double>::infinity(), number = 0;
      std::ifstream lines("/proc/meminfo");
      for (std::string word; lines >> word;)
        if (word == "MemAvailable:" && lines >> number)
          least = 1024 * number;
      return std::ifstream("/sys/fs/cgroup/memory.max") >> number ? std::min(least, number) : least;
    }

    /** Means over the cells of a mesh. */
    struct Survey
    {
      double whole_pieces = 0, cut_pieces = 0, rule_bytes = 0;
    };

    template <int dim>
    Survey
    survey(const Problem<dim> &problem,
           const Counts &counts,
           const double n_cells,
           const unsigned int degree)
    {
      const auto n = static_cast<unsigned int>(std::clamp(n_cells / 64, 1., 1000.));
      std::mt19937_64 engine(1);
      std::vector<dealii::Point<dim>> vertices;
      std::vector<dealii::CellData<dim>> cells(n);
      for (dealii::CellData<dim> &cell : cells)
        {
          std::array<double, dim> first{};
          for (unsigned int i = 0; i < dim; ++i)
            first[i] = engine() % counts[i];
          for (unsigned int v = 0; v < 1U << dim; ++v)
            {
              dealii::Point<dim> shares;
              for (unsigned int i = 0; i < dim; ++i)
                shares[i] = (first[i] + (v >> i & 1U)) / counts[i];
              cell.vertices[v] = vertices.size();
              vertices.push_back(problem.grid.at(shares));
            }
        }
      dealii::Triangulation<dim> mesh;
      mesh.create_triangulation(vertices, cells, {});
      RuleRecipe recipe = rule_recipe(problem, degree);
      recipe.options.max_unresolved_share = 1;
      RuleCache<dim> cache(mesh, problem.shape.level_set, recipe.line, recipe.options);
      cache.refresh();
      Survey result;
      const double n_sides = problem.materials.is_filled() ? 2 : 1;
      const Space<dim> space(mesh, dealii::FE_Q<dim>(1), cache);
      for (const SpacePiece<dim> &piece : space.pieces())
        (piece.surface.size() > 0 ? result.cut_pieces : result.whole_pieces) += 1. / n;
      if (n_sides == 2)
        {
          result.whole_pieces = std::max(0., 1 - result.cut_pieces);
          result.cut_pieces *= 2;
        }
      result.rule_bytes = n_sides * static_cast<double>(cache.memory_consumption()) / n;
      return result;
    }
  } // namespace

  MemoryBudget::MemoryBudget(const Entries &entries)
  {
    MPI_Comm machine = MPI_COMM_NULL;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    const double own = free_bytes() / dealii::Utilities::MPI::n_mpi_processes(machine);
    MPI_Comm_free(&machine);
    bytes = entries.has("Memory") ? gigabyte * positive_number_in(entries, "Memory")
                                  : n_ranks() * dealii::Utilities::MPI::min(own, MPI_COMM_WORLD);
  }

  template <int dim>
  std::string
  MemoryBudget::objection(const Problem<dim> &problem,
                          const Counts &counts,
                          const unsigned int degree) const
  {
    // The factors are fitted to the peaks of runs.
    const double n_cells = std::accumulate(counts.begin(), counts.end(), 1., std::multiplies<>()),
                 n_parts = problem.grid.has_simplices ? (dim == 2 ? 2 : 5) : 1;
    double need = 2e8 * n_ranks() + n_cells * n_parts * (dim == 2 ? 300 : 700), n_unknowns = 0;
    if (need < bytes)
      {
        const Survey found = survey(problem, counts, n_cells, degree);
        const double n = problem.n_components, n_shapes = n * std::pow(degree + 1, dim),
                     n_pieces = n_cells * (found.whole_pieces + found.cut_pieces),
                     // A coarse matrix has degree 1, and a cut piece has dense matrices.
          of_piece =
            300 * n_parts + 300 * n * n * (dim - 1) +
            (problem.grid.has_simplices ? 2 * n_shapes * n_shapes : 0) +
            (problem.physics == Physics::stokes ? 8 * n_shapes * std::pow(degree, dim) + 2000 : 0),
                     of_cut_piece =
                       8 * n_shapes * n_shapes * (problem.materials.is_filled() ? 3 : 1) +
                       500 * n * n * dim;
        n_unknowns = n_pieces * n * std::pow(degree, dim);
        need += n_cells * n_parts * (found.rule_bytes + found.cut_pieces * of_cut_piece) +
                n_pieces * of_piece + 200 * n_unknowns;
      }
    constexpr double most_indices = 2e9;
    if (need < bytes && std::max(n_unknowns, n_cells * n_parts) < most_indices)
      return "";
    std::string text = "A mesh of";
    for (unsigned int i = 0; i < dim; ++i)
      text += (i > 0 ? " x " : " ") + std::to_string(counts[i]);
    return text + " cells of degree " + std::to_string(degree) +
           (need < bytes ? " is past the limit of two billion cells or unknowns."
                         : " needs " + std::string(n_unknowns > 0 ? "about " : "more than ") +
                             to_text(need / gigabyte, 2) + " GB of memory, and there are " +
                             to_text(bytes / gigabyte, 2) + " GB.");
  }

  template std::string
  MemoryBudget::objection(const Problem<2> &, const Counts &, unsigned int) const;
  template std::string
  MemoryBudget::objection(const Problem<3> &, const Counts &, unsigned int) const;
} // namespace isoquad::solve
