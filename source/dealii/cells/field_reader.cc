#include "dealii/cells/field_reader.h"

#include <deal.II/dofs/dof_accessor.h>

#include "sources/spline/spline_source.h"

namespace isoquad::internal
{
  namespace
  {
    /** The rounding error of a value that was interpolated on the cell, as a share of the largest
     * value. */
    template <int dim>
    double
    relative_rounding(const CellIterator<dim> &cell)
    {
      std::array<Vector, 1U << dim> vertices;
      double farthest = 0, nearest = infinity;
      for (unsigned int v = 0, n = cell->n_vertices(); v < n; ++v)
        {
          vertices[v] = to_vector(cell->vertex(v));
          farthest = std::max(farthest, dot(vertices[v], vertices[v]));
          for (unsigned int w = 0; w < v; ++w)
            {
              const Vector edge = difference(vertices[v], vertices[w]);
              nearest = std::min(nearest, dot(edge, edge));
            }
        }
      return 4 * epsilon * std::min(1 + 2 * std::sqrt(farthest / nearest), 1e8);
    }

    /** A boundary lies in a face of a simplex if it is within this many times that share of it. */
    constexpr double simplex_reach = 8;

    /** No rounding error is this large a share of the largest value. */
    constexpr double clearly_nonzero = 1e-6;

    template <int dim>
    [[noreturn]] void
    throw_not_finite(const double value, const CellIterator<dim> &cell)
    {
      throw InputError("The level set has the value " +
                       (std::isnan(value) ? "NaN" : to_text(value)) + " on the cell around " +
                       to_text(to_vector(cell->center()), dim) + "; it must be finite.");
    }

    /** It tells elements of one type and size apart by their nodes. */
    template <int dim>
    dealii::Point<dim>
    last_support_point(const dealii::FiniteElement<dim> &element)
    {
      return element.n_dofs_per_cell() > 0 && element.has_support_points()
               ? element.get_unit_support_points().back()
               : dealii::Point<dim>();
    }
  } // namespace

  template <int dim>
  FieldReader<dim>::FieldReader()
  {
    std::tie(shape, surface) = make_single_shape<PolynomialSurface>();
    std::tie(quadric_shape, quadric) = make_single_shape<QuadricSurface>();
    surface->set_patch(unit_box(dim));
  }

  template <int dim>
  void
  FieldReader<dim>::learn(const dealii::FiniteElement<dim> &element, const unsigned int index)
  {
    std::optional<ElementForm> found = ElementForm::of(element);
    if (!found)
      throw InputError(
        "The element " + element.get_name() +
        " cannot hold a level set. Use a scalar polynomial element of degree up to " +
        std::to_string(max_degree) +
        ", such as FE_Q, FE_DGQ, FE_Q_iso_Q1, FE_Bernstein or FE_SimplexP.");
    while (known.size() <= index)
      known.push_back(std::make_unique<Known>());
    *known[index] = {&element, &typeid(scalar_element(element)), last_support_point(element),
                     std::move(*found)};
  }

  template <int dim>
  inline const ElementForm &
  FieldReader<dim>::form_of(const dealii::FiniteElement<dim> &element, const unsigned int index)
  {
    last_element = &element;
    const Known *const entry = index < known.size() ? known[index].get() : nullptr;
    if (entry == nullptr || entry->element != &element ||
        (entry->type != &typeid(element) && entry->type != &typeid(scalar_element(element))) ||
        entry->form.n_values != element.n_dofs_per_cell() ||
        entry->support_point != last_support_point(element))
      learn(element, index);
    return known[index]->form;
  }

  template <int dim>
  const std::vector<double> &
  FieldReader<dim>::read_values(const LevelSetInput<dim> &source, const CellIterator<dim> &cell)
  {
    if (!cell->is_active() || cell->is_artificial())
      throw InputError("A finite element level set has values on active cells that are locally "
                       "owned or ghosts, and cell " +
                       cell->id().to_string() + " is none.");
    if (source.dof_handler == nullptr)
      {
        if (source.element->reference_cell() != cell->reference_cell() ||
            !source.element->has_support_points())
          throw InputError(
            "The element " + source.element->get_name() +
            " cannot interpolate the level set: it needs support points, and must fit the cells.");
        form = &form_of(*source.element, 0);
        values.clear();
        for (const dealii::Point<dim> &unit : source.element->get_unit_support_points())
          {
            dealii::Point<dim> point;
            for (const unsigned int v : cell->vertex_indices())
              point += cell->reference_cell().d_linear_shape_function(unit, v) * cell->vertex(v);
            values.push_back(source.function->value(point));
          }
      }
    else
      {
        if (!source.dof_handler->has_active_dofs())
          throw InputError("The level set's DoFHandler has no degrees of freedom. Call "
                           "distribute_dofs() first, and again after the mesh changes.");
        if (&cell->get_triangulation() != &source.dof_handler->get_triangulation())
          throw InputError(
            "The cell belongs to another triangulation than the level set's DoFHandler.");
        const typename dealii::DoFHandler<dim>::active_cell_iterator with_dofs(
          &cell->get_triangulation(), cell->level(), cell->index(), source.dof_handler);
        form = &form_of(with_dofs->get_fe(), with_dofs->active_fe_index());
        if (values.size() != form->n_values || indices.size() != form->n_values)
          {
            indices.resize(form->n_values);
            values.resize(form->n_values);
          }
        with_dofs->get_dof_indices(indices);
        source.read(indices, values.data());
      }
    Interval found = {infinity, -infinity};
    for (const double value : values)
      {
        if (!(std::abs(value) <= 1e290))
          throw_not_finite<dim>(value, cell);
        found = hull(found, {value, value});
      }
    range = found;
    return values;
  }

  template <int dim>
  bool
  FieldReader<dim>::locate(const LevelSetInput<dim> &source,
                           const CellIterator<dim> &cell,
                           Locations<dim> &locations)
  {
    read_values(source, cell);
    if (!form->quadric_numbering.empty())
      return locate_simplex(cell, locations);
    if (form->kind == ElementForm::Kind::general)
      return false;
    const double guard = clearly_nonzero * form->overshoot * range.magnitude();
    if (std::abs(range.center()) > 0.5 * form->overshoot * range.width() + guard)
      {
        locations.fill(range.hi < 0 ? Location::inside : Location::outside);
        return true;
      }
    // The values of a piecewise field bound it as coefficients do.
    form->gather(values.data(), spare);
    form->convert(spare);
    locations.fill(locate_by_coefficients(spare, {}, guard));
    for (unsigned int face = 0; face < 2 * dim && locations[0] == Location::cut; ++face)
      if (!(locations[1 + face] = locate_by_coefficients(spare, Face{face / 2, face % 2}, guard)))
        return false;
    return locations[0].has_value();
  }

  /** The values at the nodes lie in the range of the field, and its Bernstein coefficients hold
   * that range. */
  template <int dim>
  bool
  FieldReader<dim>::locate_simplex(const CellIterator<dim> &cell, Locations<dim> &locations) const
  {
    const double guard = 4 * clearly_nonzero * range.magnitude();
    const auto value = [&](const unsigned int node) {
      return values[form->quadric_numbering[node]];
    };
    const auto locate_on = [&](const unsigned int vertices) -> std::optional<Location> {
      Interval seen = {infinity, -infinity}, held = seen;
      for (unsigned int b = 0, edge = dim + 1; b <= dim; edge += b++)
        for (unsigned int a = 0; a <= b && has(vertices, b); ++a)
          if (has(vertices, a) && (a == b || edge + a < form->n_values))
            {
              const double own = value(a == b ? a : edge + a);
              seen = hull(seen, exactly(own));
              held = hull(held, exactly(2 * own - 0.5 * (value(a) + value(b))));
            }
      if (held.mignitude() > guard)
        return held.hi < 0 ? Location::inside : Location::outside;
      return std::min(-seen.lo, seen.hi) > guard ? std::optional(Location::cut) : std::nullopt;
    };
    locations.fill(locate_on(~0U));
    for (unsigned int face = 0; face <= dim && locations[0] == Location::cut; ++face)
      if constexpr (dim > 1)
        if (!(locations[1 + face] = locate_on(vertices_of<dim>(cell, cell->face(face)))))
          return false;
    return locations[0].has_value();
  }

  /** Makes a face that is zero up to rounding exactly zero, or negative if it has the inside on
   * both sides. */
  template <int dim>
  void
  FieldReader<dim>::settle_face(const LevelSetInput<dim> &source,
                                const CellIterator<dim> &cell,
                                const ElementForm &own,
                                const unsigned int face,
                                Bernstein &grid)
  {
    const unsigned int axis = face / 2, side = face % 2;
    const double size = grid.magnitude(), on_face = grid.magnitude_on_face(axis, side);
    if (on_face > clearly_nonzero * size)
      return;
    // Values that are extrapolated to the face carry more rounding.
    const double growth =
      own.grid_has_faces() ? 1 : std::ldexp(1., static_cast<int>(dim * own.degrees[0]));
    double rounding = growth * size * relative_rounding<dim>(cell);
    bool is_sheet = !cell->at_boundary(face) && is_inside_next_to(grid, axis, side);
    for_each_neighbor<dim>(
      cell, face, [&](const CellIterator<dim> &neighbor, const unsigned int its_face) {
        is_sheet = is_sheet && !neighbor->is_artificial() && !is_simplex<dim>(neighbor);
        if (neighbor->is_artificial())
          return;
        const double *const its_values = read_values(source, neighbor).data();
        form->gather(its_values, spare);
        if (!form->grid_has_faces())
          form->convert(spare);
        rounding =
          std::max(rounding, growth * spare.magnitude() * relative_rounding<dim>(neighbor));
        is_sheet = is_sheet && is_inside_next_to(spare, its_face / 2, its_face % 2);
      });
    if (on_face <= rounding)
      grid.fill_face(axis, side, is_sheet ? -rounding : 0);
  }

  /** Makes the values on a face exactly zero where they are small enough for the reach of either
   * cell to matter. The two reaches differ, so otherwise both cells or neither could claim a
   * boundary there. False if the cell must do without its reach: where a face is nearly but not
   * quite zero, the two reaches would move the boundary's crossing of it far apart. */
  template <int dim>
  bool
  FieldReader<dim>::settle_simplex_faces(const LevelSetInput<dim> &source,
                                         const CellIterator<dim> &cell)
  {
    // The factor on the reach. It leaves room for slopes that are larger than the values.
    constexpr double room = 32;
    const double small = clearly_nonzero * range.magnitude();
    if (std::count_if(values.begin(), values.end(),
                      [small](const double value) { return std::abs(value) <= small; }) < dim)
      return true;
    bool has_zero_face = false, has_flat_face = false;
    const std::vector<dealii::Point<dim>> &nodes = last_element->get_unit_support_points();
    const std::vector<double> given = values;
    std::vector<double> settled = values;
    const double own_rounding = range.magnitude() * relative_rounding<dim>(cell);
    for (const unsigned int face : cell->face_indices())
      {
        const unsigned int opposite = vertex_opposite<dim>(cell, face);
        const auto is_on_face = [&](const std::size_t i) {
          return cell->reference_cell().d_linear_shape_function(nodes[i], opposite) <
                 clearly_nonzero;
        };
        double on_face = 0, rounding = own_rounding;
        for (std::size_t i = 0; i < nodes.size(); ++i)
          on_face = std::max(on_face, is_on_face(i) ? std::abs(given[i]) : 0);
        has_zero_face = has_zero_face || on_face == 0;
        if (on_face == 0 || on_face > small)
          continue;
        for_each_neighbor<dim>(cell, face, [&](const CellIterator<dim> &neighbor, unsigned int) {
          if (neighbor->is_artificial())
            return;
          read_values(source, neighbor);
          rounding = std::max(rounding, range.magnitude() * relative_rounding<dim>(neighbor));
        });
        const bool is_zero = on_face <= room * simplex_reach * rounding;
        (is_zero ? has_zero_face : has_flat_face) = true;
        for (std::size_t i = 0; i < nodes.size() && is_zero; ++i)
          settled[i] = is_on_face(i) ? 0 : settled[i];
      }
    read_values(source, cell);
    values = settled;
    return has_zero_face || !has_flat_face;
  }

  template <int dim>
  void
  FieldReader<dim>::read_pieces(const CellIterator<dim> &cell,
                                const ElementForm &own,
                                ShapeInCell &problem)
  {
    const Bernstein &grid = surface->polynomial;
    const double rounding = grid.magnitude() * relative_rounding<dim>(cell);
    const auto spline = std::make_shared<TensorSpline>();
    spline->dim = dim;
    for (unsigned int axis = 0; axis < dim; ++axis)
      {
        spline->axes[axis] = {1, own.nodes};
        spline->axes[axis].values.insert(spline->axes[axis].values.begin(), 0);
        spline->axes[axis].values.push_back(1);
      }
    const Degrees &n = grid.degrees;
    for (unsigned int i = 0; i <= n[0]; ++i)
      for (unsigned int j = 0; j <= n[1]; ++j)
        for (unsigned int k = 0; k <= n[2]; ++k)
          {
            const double value = grid.coefficients[i + j * stride_of(n, 1) + k * stride_of(n, 2)];
            const bool is_inner =
              i % n[0] != 0 || (dim > 1 && j % n[1] != 0) || (dim > 2 && k % n[2] != 0);
            spline->coefficients.push_back(is_inner && std::abs(value) < 0.5 * rounding ? 0
                                                                                        : value);
          }
    pieces = make_shape(spline);
    problem.shape = pieces.get();
    problem.subcells = &own.nodes;
    problem.polynomial = nullptr;
  }

  template <int dim>
  void
  FieldReader<dim>::read_quadric(const Chart &chart)
  {
    const unsigned int degree = form->degrees[0];
    std::array<double, 10> at_nodes{};
    std::transform(form->quadric_numbering.begin(), form->quadric_numbering.end(), at_nodes.begin(),
                   [&](const unsigned int number) { return values[number]; });
    if (!chart.is_identity())
      {
        // A chart only swaps the nodes.
        static const std::vector<Vector> nodes = QuadricSurface::nodes(dim, 2);
        const std::array<double, 10> before = at_nodes;
        for (std::size_t i = 0; i < form->n_values; ++i)
          at_nodes[i] =
            before[std::find(nodes.begin(), nodes.end(), chart(nodes[i])) - nodes.begin()];
      }
    quadric->interpolate(dim, degree, at_nodes.data());
  }

  template <int dim>
  void
  FieldReader<dim>::read(const LevelSetInput<dim> &source,
                         const CellIterator<dim> &cell,
                         const Chart &chart,
                         ShapeInCell &problem)
  {
    read_values(source, cell);
    const ElementForm &own = *form;
    // The faces of a simplex are not those of the grid, so there the partition allows for rounding.
    bool has_reach = problem.is_simplex;
    if constexpr (dim > 1)
      has_reach = has_reach && settle_simplex_faces(source, cell);
    const double reach = has_reach ? simplex_reach * relative_rounding<dim>(cell) : 0;
    problem.reach = {reach, reach, reach};
    if (!own.quadric_numbering.empty() && !chart.is_collapsed)
      {
        read_quadric(chart);
        problem.shape = quadric_shape.get();
        problem.polynomial = nullptr;
        return;
      }

    Bernstein &grid = surface->polynomial;
    own.gather(values.data(), grid);
    if (!own.grid_has_faces())
      own.convert(grid);
    if (!problem.is_simplex && own.degrees[0] > 0)
      if (const double size = own.kind == ElementForm::Kind::general || !own.grid_has_faces()
                                ? grid.magnitude()
                                : range.magnitude();
          size > 0)
        for (unsigned int side = 0; side < 2; ++side)
          if (std::abs(side == 0 ? grid.coefficients.front() : grid.coefficients.back()) <=
              clearly_nonzero * size)
            for (unsigned int axis = 0; axis < dim; ++axis)
              settle_face(source, cell, own, 2 * axis + side, grid);
    if (own.grid_has_faces())
      own.convert(grid);

    problem.shape = shape.get();
    problem.polynomial = problem.is_simplex ? nullptr : &grid;
    if (own.kind == ElementForm::Kind::piecewise)
      read_pieces(cell, own, problem);
    if (problem.is_simplex && !chart.is_identity())
      {
        spare = grid;
        for (std::size_t index = 0; index < grid.coefficients.size(); ++index)
          grid.coefficients[index] =
            spare.precise_value(chart(lobatto_point(grid.degrees, index)), {}, {1, 1, 1}).hi;
        interpolate_at_lobatto_points(grid);
      }
    surface->update();
  }

  template class FieldReader<1>;
  template class FieldReader<2>;
  template class FieldReader<3>;
} // namespace isoquad::internal
