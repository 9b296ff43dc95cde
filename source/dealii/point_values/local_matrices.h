#ifndef isoquad_dealii_point_values_local_matrices_h
#define isoquad_dealii_point_values_local_matrices_h

#include <isoquad/exceptions.h>

#include <deal.II/fe/component_mask.h>

#include <deal.II/lac/full_matrix.h>

#include "arithmetic/box.h"
#include "polynomial/form_integrals.h"

#include <optional>

namespace isoquad::internal
{
  /** Gathers the terms of a bilinear form on the table of a PointValues, and adds their integrals
   * to a matrix. A coefficient is anything with `[point]`. */
  class LocalMatrices
  {
  public:
    void
    restart(const double *const new_table,
            const std::size_t new_n_rows,
            const unsigned int new_n_points,
            const unsigned int new_dim)
    {
      table = reinterpret_cast<const Lanes *>(new_table);
      std::tie(n_rows, n_points, dim) = std::tie(new_n_rows, new_n_points, new_dim);
      products.restart(table, n_rows, n_points);
    }

    /** `test` and `trial` are 0 for a value, and 1 + i for the derivative along axis i. A component
     * of the normal may be a further factor. */
    template <typename Coefficient>
    void
    add_term(const unsigned int test,
             const unsigned int trial,
             const Coefficient &c,
             const double factor = 1,
             const std::optional<unsigned int> normal = {})
    {
      double *const weights = products.weights(test, trial);
      for (unsigned int q = 0; q < n_points; ++q)
        {
          const Lanes *const rows = table + q / n_lanes * n_rows;
          weights[q] += factor * c[q] * rows[0][q % n_lanes] *
                        (normal ? rows[1 + n_axes + *normal][q % n_lanes] : 1);
        }
    }

    template <typename Coefficient>
    void
    add_mass(const Coefficient &c, const double factor = 1)
    {
      add_term(0, 0, c, factor);
    }

    template <typename Coefficient>
    void
    add_laplace(const Coefficient &c)
    {
      for (unsigned int i = 0; i < dim; ++i)
        add_term(1 + i, 1 + i, c);
    }

    /** Adds the terms of -c (∂ₙu v + u ∂ₙv). */
    template <typename Coefficient>
    void
    add_normal_fluxes(const Coefficient &c)
    {
      for (unsigned int i = 0; i < dim; ++i)
        {
          add_term(0, 1 + i, c, -1, i);
          add_term(1 + i, 0, c, -1, i);
        }
    }

    /** Adds the form, which is symmetric, for each component. */
    void
    write_each(dealii::FullMatrix<double> &matrix, const dealii::ComponentMask &mask)
    {
      if (!mask.represents_n_components(components.size()))
        throw InputError("The mask has " + std::to_string(mask.size()) +
                         " components, but the element has " + std::to_string(components.size()) +
                         ".");
      const Component *last = nullptr;
      for (unsigned int c = 0; c < components.size() && n_points > 0; ++c)
        if (const Component &own = components[c]; mask[c])
          {
            if (last == nullptr || last->rows != own.rows)
              products.compute(own.rows, own.rows, true);
            last = &own;
            write(matrix, own, own);
          }
    }

    /** Adds a symmetric form on `dim` components from `first` on. `add_terms(a, b)` gives those of
     * test component a and trial component b. */
    template <typename AddTerms>
    void
    write_pairs(dealii::FullMatrix<double> &matrix,
                const unsigned int first,
                const AddTerms &add_terms)
    {
      if (std::size_t{first} + dim > components.size())
        throw InputError("A displacement needs " + std::to_string(dim) +
                         " components from number " + std::to_string(first) +
                         " on, but the element has " + std::to_string(components.size()) + ".");
      for (unsigned int a = 0; a < dim && n_points > 0; ++a)
        for (unsigned int b = a; b < dim; ++b)
          {
            products.restart(table, n_rows, n_points);
            add_terms(a, b);
            products.compute(components[first + a].rows, components[first + b].rows, a == b);
            write(matrix, components[first + a], components[first + b]);
          }
    }

    /** The shape functions of a component, and their first rows in the table. */
    struct Component
    {
      std::vector<unsigned int> shapes, rows;
    };

    std::vector<Component> components;

  private:
    void
    write(dealii::FullMatrix<double> &matrix, const Component &test, const Component &trial) const
    {
      for (std::size_t i = 0; i < test.shapes.size(); ++i)
        for (std::size_t j = 0; j < trial.shapes.size(); ++j)
          {
            matrix(test.shapes[i], trial.shapes[j]) += products(i, j);
            if (&test != &trial)
              matrix(trial.shapes[j], test.shapes[i]) += products(i, j);
          }
    }

    FormIntegrals products;
    const Lanes *table = nullptr;
    std::size_t n_rows = 0;
    unsigned int n_points = 0, dim = 0;
  };
} // namespace isoquad::internal

#endif
