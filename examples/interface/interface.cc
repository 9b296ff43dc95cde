// Two materials: -div(k grad u) = f, with k = 1 in a disc and k = 10 around it. Each side has its
// own discontinuous Galerkin field, so the terms need the inside and the outside of cut cells and
// of cut faces, and the interface. It uses isoquad::FEValues and isoquad::FEInterfaceValues.
#include <deal.II/fe/fe_dgq.h>

#include <deal.II/grid/grid_generator.h>

#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparse_matrix.h>

#include "../common/ghost_penalty.h"
#include "../common/program.h"

namespace examples
{
  /** For the inside (0) and the outside (1). */
  constexpr std::array<double, 2> conductivity = {1, 10};

  class TwoMaterials
  {
  public:
    TwoMaterials(const unsigned int cells, const unsigned int degree)
      : elements(FE_DGQ<2>(degree))
      , line(degree + 2)
      , classifier(mesh, level_set)
      , penalty(5. * (degree + 1) * (degree + 1) * cells)
    {
      GridGenerator::subdivided_hyper_cube(mesh, cells, -1, 1);
      dofs.reinit(mesh);
      dofs.distribute_dofs(elements);
      classifier.reclassify();
      flags.inside = flags.outside =
        update_values | update_gradients | update_JxW_values | update_quadrature_points;
      flags.surface = flags.inside | update_normal_vectors;
    }

    /** Returns the number of unknowns. */
    std::size_t
    solve()
    {
      // A first pass over the terms finds the couplings, and a second adds them up.
      DynamicSparsityPattern couplings(2 * dofs.n_dofs());
      for_each_term([&](const Term &term) {
        for (const types::global_dof_index i : term.indices)
          couplings.add_entries(i, term.indices.begin(), term.indices.end());
      });
      SparsityPattern pattern;
      pattern.copy_from(couplings);
      SparseMatrix<double> matrix(pattern);
      solution.reinit(matrix.m());
      for_each_term([&](const Term &term) {
        matrix.add(term.indices, term.matrix);
        solution.add(term.indices, term.rhs);
      });
      std::size_t n_unknowns = 0;
      for (types::global_dof_index i = 0; i < matrix.m(); ++i)
        if (couplings.row_length(i) > 0)
          ++n_unknowns;
        else
          matrix.set(i, i, 1);
      SparseDirectUMFPACK solver;
      solver.solve(matrix, solution);
      return n_unknowns;
    }

    double
    l2_error() const
    {
      isoquad::FEValues<2> cell_values(elements, line, flags, classifier, level_set);
      double sum = 0;
      for (const Cell &cell : dofs.active_cell_iterators())
        {
          cell_values.reinit(cell);
          for (const unsigned int side : {0, 1})
            if (const auto &values = of_side(cell_values, side))
              {
                std::vector<double> u(values->n_quadrature_points);
                values->get_function_values(solution, indices_of({{cell, side}}), u);
                for (const unsigned int q : values->quadrature_point_indices())
                  sum +=
                    std::pow(
                      u[q] - potential.value(values->quadrature_point(q)) / conductivity[side], 2) *
                    values->JxW(q);
              }
        }
      return std::sqrt(sum);
    }

  private:
    using Cell = DoFHandler<2>::active_cell_iterator;
    using Indices = std::vector<types::global_dof_index>;

    struct Term
    {
      explicit Term(const Indices &indices)
        : indices(indices)
        , matrix(indices.size())
        , rhs(indices.size())
        , jump(indices.size())
        , flux(indices.size())
      {
      }

      /** The symmetric interior penalty terms at one point, from `jump` and `flux`. The jump of u
       * should be `target`. */
      void
      add_coupling(const double penalty, const double weight, const double target = 0)
      {
        for (unsigned int i = 0; i < indices.size(); ++i)
          {
            for (unsigned int j = 0; j < indices.size(); ++j)
              matrix(i, j) +=
                (penalty * jump[i] * jump[j] - flux[i] * jump[j] - jump[i] * flux[j]) * weight;
            rhs(i) += (penalty * jump[i] - flux[i]) * target * weight;
          }
      }

      Indices indices;
      FullMatrix<double> matrix;
      Vector<double> rhs;
      std::vector<double> jump, flux;
    };

    template <typename Values>
    static auto
    of_side(const Values &values, const unsigned int side)
      -> decltype(values.get_inside_fe_values())
    {
      return side == 0 ? values.get_inside_fe_values() : values.get_outside_fe_values();
    }

    /** The outside's field is numbered after the inside's. */
    Indices
    indices_of(const std::vector<std::pair<Cell, unsigned int>> &fields) const
    {
      Indices all, own(elements[0].n_dofs_per_cell());
      for (const auto &[cell, side] : fields)
        {
          cell->get_dof_indices(own);
          for (const types::global_dof_index i : own)
            all.push_back(i + side * dofs.n_dofs());
        }
      return all;
    }

    Term
    volume_term(const Cell &cell, const unsigned int side, const FEValues<2> &values) const
    {
      Term term(indices_of({{cell, side}}));
      for (const unsigned int q : values.quadrature_point_indices())
        for (const unsigned int i : values.dof_indices())
          {
            for (const unsigned int j : values.dof_indices())
              term.matrix(i, j) += conductivity[side] * values.shape_grad(i, q) *
                                   values.shape_grad(j, q) * values.JxW(q);
            term.rhs(i) -= potential.laplacian(values.quadrature_point(q)) *
                           values.shape_value(i, q) * values.JxW(q);
          }
      return term;
    }

    /** Weighting each side's flux by the other's conductivity makes it robust for any contrast. */
    Term
    interface_term(const Cell &cell, const isoquad::FEImmersedSurfaceValues<2> &values) const
    {
      const double reduced =
        conductivity[0] * conductivity[1] / (conductivity[0] + conductivity[1]);
      const unsigned int n = values.dofs_per_cell;
      Term term(indices_of({{cell, 0}, {cell, 1}}));
      for (const unsigned int q : values.quadrature_point_indices())
        {
          for (const unsigned int i : values.dof_indices())
            {
              term.jump[i] = values.shape_value(i, q);
              term.jump[n + i] = -term.jump[i];
              term.flux[i] = term.flux[n + i] =
                reduced * values.shape_grad(i, q) * values.normal_vector(q);
            }
          term.add_coupling(2 * reduced * penalty, values.JxW(q));
        }
      return term;
    }

    /** Between two cells, or on the boundary of the box. */
    Term
    face_term(const unsigned int side, const FEInterfaceValues<2> &values) const
    {
      Term term(values.get_interface_dof_indices());
      for (types::global_dof_index &i : term.indices)
        i += side * dofs.n_dofs();
      for (unsigned int q = 0; q < values.n_quadrature_points; ++q)
        {
          for (unsigned int i = 0; i < term.indices.size(); ++i)
            {
              term.jump[i] = values.jump_in_shape_values(i, q);
              term.flux[i] = conductivity[side] * values.average_of_shape_gradients(i, q) *
                             values.get_normal_vectors()[q];
            }
          const double target =
            values.at_boundary()
              ? potential.value(values.get_quadrature_points()[q]) / conductivity[side]
              : 0;
          term.add_coupling(conductivity[side] * penalty, values.JxW(q), target);
        }
      return term;
    }

    bool
    needs_ghost_penalty(const Cell &cell, const Cell &neighbor, const unsigned int side) const
    {
      const std::array locations = {classifier.location_to_level_set(cell),
                                    classifier.location_to_level_set(neighbor)};
      const auto occurs = [&](const LocationToLevelSet location) {
        return locations[0] == location || locations[1] == location;
      };
      return occurs(LocationToLevelSet::intersected) &&
             !occurs(side == 0 ? LocationToLevelSet::outside : LocationToLevelSet::inside);
    }

    void
    for_each_face_term(const std::function<void(const Term &)> &add) const
    {
      isoquad::RegionUpdateFlags face_flags;
      face_flags.inside = face_flags.outside = flags.surface;
      isoquad::FEInterfaceValues<2> face_values(elements, line, face_flags, classifier, level_set);
      GhostPenalty<2> ghost_penalty(elements[0]);
      constexpr unsigned int whole = numbers::invalid_unsigned_int;
      for (const Cell &cell : dofs.active_cell_iterators())
        for (const unsigned int face : cell->face_indices())
          {
            if (cell->at_boundary(face))
              face_values.reinit(cell, face);
            else if (face % 2 == 1)
              face_values.reinit(cell, face, whole, cell->neighbor(face),
                                 cell->neighbor_of_neighbor(face), whole);
            else
              continue;
            for (const unsigned int side : {0, 1})
              {
                if (const auto &values = of_side(face_values, side))
                  add(face_term(side, *values));
                if (cell->at_boundary(face) ||
                    !needs_ghost_penalty(cell, cell->neighbor(face), side))
                  continue;
                Term term(indices_of({{cell, side}, {cell->neighbor(face), side}}));
                term.matrix.add(conductivity[side],
                                ghost_penalty.matrix({cell, cell->neighbor(face)}));
                add(term);
              }
          }
    }

    void
    for_each_term(const std::function<void(const Term &)> &add) const
    {
      isoquad::FEValues<2> cell_values(elements, line, flags, classifier, level_set);
      for (const Cell &cell : dofs.active_cell_iterators())
        {
          cell_values.reinit(cell);
          for (const unsigned int side : {0, 1})
            if (const auto &values = of_side(cell_values, side))
              add(volume_term(cell, side, *values));
          if (const auto &values = cell_values.get_surface_fe_values())
            add(interface_term(cell, *values));
        }
      for_each_face_term(add);
    }

    const isoquad::Expression<2> level_set{"x^2 + y^2 - 0.36"};
    /** k times the exact solution. It vanishes on the interface, so u and its flux are continuous.
     */
    const isoquad::Expression<2> potential{"(x^2 + y^2 - 0.36) * cos(2*x + y)"};
    Triangulation<2> mesh;
    hp::FECollection<2> elements;
    DoFHandler<2> dofs;
    QGauss<1> line;
    isoquad::RegionUpdateFlags flags;
    isoquad::MeshClassifier<2> classifier;
    double penalty;
    Vector<double> solution;
  };
} // namespace examples

int
main()
{
  return examples::run([] {
    for (const unsigned int degree : {1, 2})
      {
        examples::RateTable table("Degree " + std::to_string(degree));
        for (const unsigned int cells : {8, 16, 32, 64})
          {
            examples::TwoMaterials problem(cells, degree);
            const std::size_t unknowns = problem.solve();
            table.add(cells, unknowns, problem.l2_error());
          }
      }
  });
}
