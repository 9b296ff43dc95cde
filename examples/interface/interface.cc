// Three materials: -div(k grad u) = f, with k = 1 in a disc, k = 100 in what it leaves of a second
// disc, and k = 10 around them. Each material is one component of the element, with a ghost penalty
// of its own. Nitsche's method couples them on the interfaces, which meet in two points.

#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>

#include <deal.II/grid/grid_generator.h>

#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparse_matrix.h>

#include <deal.II/numerics/vector_tools_boundary.h>

#include "../common/program.h"
#include "../common/unknowns.h"

namespace examples
{
  constexpr std::array<double, 3> conductivity = {1, 100, 10};

  class ThreeMaterials
  {
  public:
    ThreeMaterials(const unsigned int cells, const unsigned int degree)
      : element(FE_Q<2>(degree), 3)
      , materials(mesh,
                  {isoquad::Expression<2>(first_disc), isoquad::Expression<2>(second_disc)},
                  QGauss<1>(degree + 2))
      , values(element, update_values | update_gradients)
    {
      GridGenerator::subdivided_hyper_cube(mesh, cells, -1, 1);
      materials.refresh();
      dofs.reinit(mesh);
      dofs.distribute_dofs(element);
      VectorTools::interpolate_boundary_values(
        dofs, 0,
        VectorFunctionFromScalarFunctionObject<2>([this](const Point<2> &x) { return exact(x, 2); },
                                                  2, 3),
        constraints, mask_of(2));
      for (unsigned int m = 0; m < 3; ++m)
        isoquad::make_outside_constraints(dofs, materials.get_cache(m), constraints, mask_of(m));
      constraints.close();
    }

    /** Returns the number of free unknowns. */
    std::size_t
    solve()
    {
      DynamicSparsityPattern couplings(dofs.n_dofs());
      DoFTools::make_sparsity_pattern(dofs, couplings, constraints, false);
      for (unsigned int m = 0; m < 3; ++m)
        ghost_penalty(m).add_to_sparsity_pattern(couplings, constraints);
      SparsityPattern pattern;
      pattern.copy_from(couplings);
      SparseMatrix<double> matrix(pattern);
      solution.reinit(dofs.n_dofs());

      std::vector<types::global_dof_index> indices(values.dofs_per_cell);
      for (const Cell &cell : dofs.active_cell_iterators())
        {
          FullMatrix<double> local(indices.size());
          Vector<double> rhs(indices.size());
          add_volume_terms(cell, local, rhs);
          for (const isoquad::Interface<2> &interface : materials.get_interfaces(cell))
            add_interface_terms(cell, interface, local);
          cell->get_dof_indices(indices);
          constraints.distribute_local_to_global(local, rhs, indices, matrix, solution);
        }
      for (unsigned int m = 0; m < 3; ++m)
        ghost_penalty(m).add_to_system(
          matrix, solution,
          [&](const double h) {
            return 0.5 * conductivity[m] / (std::pow(element.degree, 4) * h * h);
          },
          constraints);
      SparseDirectUMFPACK().solve(matrix, solution);
      constraints.distribute(solution);
      return dofs.n_dofs() - constraints.n_constraints();
    }

    double
    l2_error()
    {
      double sum = 0;
      Vector<double> local(values.dofs_per_cell);
      for (const Cell &cell : dofs.active_cell_iterators())
        for (unsigned int m = 0; m < 3; ++m)
          {
            cell->get_dof_values(solution, local);
            values.reinit(cell, materials.get_cache(m).get_rules(cell).inside);
            for (const unsigned int q : values.quadrature_point_indices())
              {
                double error = exact(values.quadrature_point(q), m);
                for (const unsigned int i : values.dof_indices())
                  error -= local(i) * values.shape_value_component(i, q, m);
                sum += error * error * values.JxW(q);
              }
          }
      return std::sqrt(sum);
    }

    /** Each material shows its own component, under one name. */
    void
    write_vtu(const std::string &path) const
    {
      std::deque<Component> components;
      std::deque<isoquad::DataOut<2>> outs;
      for (unsigned int m = 0; m < 3; ++m)
        {
          outs.emplace_back(materials.get_cache(m))
            .add_data_vector(dofs, solution, components.emplace_back(m));
          outs[m].build_patches();
          if (m > 0)
            outs[0].merge_patches(outs[m]);
        }
      write_file(path, [&](std::ostream &file) { outs[0].write_vtu(file); });
    }

  private:
    using Cell = DoFHandler<2>::active_cell_iterator;

    struct Component : DataPostprocessorScalar<2>
    {
      explicit Component(const unsigned int index)
        : DataPostprocessorScalar<2>("solution", update_values)
        , index(index)
      {
      }

      void
      evaluate_vector_field(const DataPostprocessorInputs::Vector<2> &inputs,
                            std::vector<Vector<double>> &results) const override
      {
        for (std::size_t q = 0; q < results.size(); ++q)
          results[q](0) = inputs.solution_values[q](index);
      }

      unsigned int index;
    };

    double
    exact(const Point<2> &x, const unsigned int material) const
    {
      return potential.value(x) / conductivity[material];
    }

    ComponentMask
    mask_of(const unsigned int material) const
    {
      return element.component_mask(FEValuesExtractors::Scalar(material));
    }

    isoquad::GhostPenalty<2>
    ghost_penalty(const unsigned int material) const
    {
      return {dofs, materials.get_cache(material), mask_of(material)};
    }

    void
    add_volume_terms(const Cell &cell, FullMatrix<double> &matrix, Vector<double> &rhs)
    {
      for (unsigned int m = 0; m < 3; ++m)
        {
          values.reinit(cell, materials.get_cache(m).get_rules(cell).inside);
          values.add_laplace_matrix(matrix, conductivity[m], mask_of(m));
          for (const unsigned int q : values.quadrature_point_indices())
            {
              const double source =
                -potential.laplacian(values.quadrature_point(q)) * values.JxW(q);
              for (const unsigned int i : values.dof_indices())
                rhs(i) += source * values.shape_value_component(i, q, m);
            }
        }
    }

    /** Weighting each side's flux by the other's conductivity makes it robust for any contrast. */
    void
    add_interface_terms(const Cell &cell,
                        const isoquad::Interface<2> &interface,
                        FullMatrix<double> &matrix)
    {
      const unsigned int a = interface.first, b = interface.second;
      const double reduced =
                     conductivity[a] * conductivity[b] / (conductivity[a] + conductivity[b]),
                   penalty = reduced * nitsche_penalty(cell);
      std::vector<double> jump(values.dofs_per_cell), flux(values.dofs_per_cell);
      values.reinit(cell, interface.quadrature);
      for (const unsigned int q : values.quadrature_point_indices())
        {
          for (const unsigned int i : values.dof_indices())
            {
              jump[i] =
                values.shape_value_component(i, q, a) - values.shape_value_component(i, q, b);
              flux[i] =
                reduced *
                (values.shape_grad_component(i, q, a) + values.shape_grad_component(i, q, b)) *
                values.normal_vector(q);
            }
          for (const unsigned int i : values.dof_indices())
            for (const unsigned int j : values.dof_indices())
              matrix(i, j) +=
                (penalty * jump[i] * jump[j] - flux[i] * jump[j] - jump[i] * flux[j]) *
                values.JxW(q);
        }
    }

    const std::string first_disc = "((x + 0.23)^2 + y^2 - 0.3)",
                      second_disc = "((x - 0.31)^2 + (y - 0.1)^2 - 0.27)";
    /** k times the exact solution. It vanishes on all interfaces, so u and its flux are continuous.
     */
    const isoquad::Expression<2> potential{first_disc + "*" + second_disc + "*cos(2*x + y)"};
    Triangulation<2> mesh;
    FESystem<2> element;
    DoFHandler<2> dofs;
    isoquad::MaterialCache<2> materials;
    isoquad::PointValues<2> values;
    AffineConstraints<double> constraints;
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
        for (const unsigned int cells : {16, 32, 64})
          {
            examples::ThreeMaterials problem(cells, degree);
            const std::size_t unknowns = problem.solve();
            table.add(cells, unknowns, problem.l2_error());
            if (degree == 2 && cells == 32)
              problem.write_vtu("interface.vtu");
          }
      }
    std::printf("\nWrote interface.vtu\n");
  });
}
