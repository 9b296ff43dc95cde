#include "dealii/cells/geometry.h"

#include <deal.II/fe/fe_nothing.h>

#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_cartesian.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/fe/mapping_q1.h>

namespace isoquad::internal
{
  namespace
  {
    /** Whether a type is one of these, and not one derived from them. */
    template <typename... Types>
    bool
    is_exactly(const std::type_info &type)
    {
      return (... || (type == typeid(Types)));
    }

    template <int dim>
    bool
    is_flat(const CellIterator<dim> &cell)
    {
      bool flat = cell->manifold_id() == dealii::numbers::flat_manifold_id;
      if constexpr (dim > 1)
        {
          for (const unsigned int face : cell->face_indices())
            flat = flat && cell->face(face)->manifold_id() == dealii::numbers::flat_manifold_id;
          for (const unsigned int line : cell->line_indices())
            flat = flat && cell->line(line)->manifold_id() == dealii::numbers::flat_manifold_id;
        }
      return flat;
    }

    /** Two points of the unit box without any symmetry. */
    constexpr std::array<Vector, 2> test_points = {{{0.137, 0.291, 0.383}, {0.611, 0.173, 0.097}}};

    /** Whether the polynomial through the first images, which are those of the Lobatto points, also
     * passes through the rest, which are those of the test points. */
    template <int dim>
    bool
    is_polynomial(const std::vector<dealii::Point<dim>> &images, const unsigned int degree)
    {
      const std::vector<double> &nodes = lobatto_nodes(degree).points;
      const std::size_t n_nodes = images.size() - test_points.size();
      // Far above what a mapping of the highest degree loses to rounding.
      const double rounding =
        1e-10 * images[0].distance(images[n_nodes - 1]) + 1e3 * epsilon * images[0].norm();
      for (std::size_t t = 0; t < test_points.size(); ++t)
        {
          dealii::Tensor<1, dim> gap;
          for (std::size_t index = 0; index < n_nodes; ++index)
            {
              double weight = 1;
              for (std::size_t axis = 0, rest = index; axis < dim; ++axis, rest /= nodes.size())
                for (std::size_t own = rest % nodes.size(), j = 0; j < nodes.size(); ++j)
                  weight *=
                    j == own ? 1 : (test_points[t][axis] - nodes[j]) / (nodes[own] - nodes[j]);
              gap += weight * (images[index] - images[n_nodes + t]);
            }
          if (gap.norm() > rounding)
            return false;
        }
      return true;
    }

    /** 0 if the mapping is not known to be a polynomial. */
    template <int dim>
    unsigned int
    degree_of(const dealii::Mapping<dim> &mapping)
    {
      if (const auto *const q = dynamic_cast<const dealii::MappingQ<dim> *>(&mapping))
        return q->get_degree();
      const auto *const fe = dynamic_cast<const dealii::MappingFE<dim> *>(&mapping);
      return fe != nullptr ? fe->get_degree() : 0;
    }

    /** Whether the vertices of the cell determine the mapping. Derived mappings may move them. */
    template <int dim>
    bool
    is_linear(const CellIterator<dim> &cell, const dealii::Mapping<dim> *const mapping)
    {
      if (mapping == nullptr)
        return true;
      if (!mapping->is_compatible_with(cell->reference_cell()))
        throw InputError("The mapping does not fit the kind of cell. Use MappingFE on simplices, "
                         "and MappingQ on quadrilaterals and hexahedra.");
      if (is_exactly<dealii::MappingQ1<dim>, dealii::MappingCartesian<dim>>(typeid(*mapping)))
        return true;
      return is_exactly<dealii::MappingQ<dim>, dealii::MappingFE<dim>>(typeid(*mapping)) &&
             (degree_of(*mapping) == 1 || is_flat<dim>(cell));
    }

    /** The cell's numbers for the vertices of a face, in the order that dealii::FEFaceValues has.
     */
    template <int dim>
    std::array<unsigned int, 4>
    vertices_of_face(const CellIterator<dim> &cell, const unsigned int face)
    {
      std::array<unsigned int, 4> numbers = {face};
      if constexpr (dim > 1)
        for (unsigned int v = 0; v < dim; ++v)
          {
            const unsigned int global = cell->face(face)->vertex_index(v);
            for (numbers[v] = 0; cell->vertex_index(numbers[v]) != global;)
              ++numbers[v];
          }
      if (is_read_backward<dim>(cell, face))
        std::swap(numbers[0], numbers[1]);
      return numbers;
    }

    Chart
    simplex_chart(std::array<unsigned int, 4> vertices, const unsigned int dim)
    {
      vertices[dim] = dim * (dim + 1) / 2;
      for (unsigned int v = 0; v < dim; ++v)
        vertices[dim] -= vertices[v];
      Chart chart;
      for (unsigned int i = 0; i < dim; ++i)
        {
          chart.origin[i] = vertices[0] == i + 1 ? 1 : 0;
          for (unsigned int j = 0; j < dim; ++j)
            chart.matrix[i][j] = (vertices[j + 1] == i + 1 ? 1 : 0) - chart.origin[i];
        }
      return chart;
    }
  } // namespace

  void
  check_index(const char *const what, const std::size_t index, const std::size_t size)
  {
    if (index >= size)
      throw InputError(std::string("The ") + what + " index is " + std::to_string(index) +
                       "; it must be below " + std::to_string(size) + ".");
  }

  template <int dim>
  bool
  is_simplex(const CellIterator<dim> &cell)
  {
    if (cell.state() != dealii::IteratorState::valid)
      throw InputError("The iterator points to no cell.");
    const auto kind = cell->reference_cell();
    if (kind.is_hyper_cube())
      return false;
    if (!kind.is_simplex())
      throw InputError("Wedges and pyramids are not supported. Split them into tetrahedra.");
    return true;
  }

  template <int dim>
  std::optional<Box>
  cartesian_box(const CellIterator<dim> &cell,
                const dealii::Mapping<dim> *const mapping,
                const double slack)
  {
    constexpr unsigned int last = (1U << dim) - 1;
    if (!is_linear<dim>(cell, mapping) || cell->n_vertices() != last + 1)
      return {};
    const Box box = to_box(cell->vertex(0), cell->vertex(last));
    Vector rounding{};
    for (unsigned int i = 0; i < dim; ++i)
      rounding[i] =
        std::min(2 * epsilon * magnitude(box), 0.5 * resolution(box[i]) + 0x1p-40 * box[i].width());
    for (unsigned int v = 1; v < last; ++v)
      {
        const dealii::Point<dim> &vertex = cell->vertex(v);
        for (unsigned int i = 0; i < dim; ++i)
          if (std::abs(vertex[i] - end_of(box[i], (v >> i) & 1U)) > slack * rounding[i])
            return {};
      }
    return free_axes(box) == first_axes(dim) ? std::optional(box) : std::nullopt;
  }

  template <int dim>
  dealii::Point<dim>
  to_unit_cell(const dealii::Mapping<dim> &mapping,
               const CellIterator<dim> &cell,
               const dealii::Point<dim> &x)
  {
    dealii::Point<dim> unit;
    // deal.II's iteration on a simplex ends at an absolute tolerance.
    if (dim > 1 && is_simplex<dim>(cell) && is_linear<dim>(cell, &mapping))
      {
        dealii::Tensor<2, dim> edges;
        for (unsigned int i = 0; i < dim; ++i)
          edges[i] = cell->vertex(i + 1) - cell->vertex(0);
        return unit + (x - cell->vertex(0)) * invert(edges);
      }
    mapping.transform_points_real_to_unit_cell(cell, dealii::ArrayView<const dealii::Point<dim>>(x),
                                               dealii::ArrayView<dealii::Point<dim>>(unit));
    return unit;
  }

  template <int dim>
  bool
  follows_mesh_alone(const dealii::Mapping<dim> *const mapping)
  {
    return mapping == nullptr ||
           is_exactly<dealii::MappingQ1<dim>, dealii::MappingCartesian<dim>, dealii::MappingQ<dim>,
                      dealii::MappingFE<dim>>(typeid(*mapping));
  }

  template <int dim>
  double
  MeshScale<dim>::operator()(const CellIterator<dim> &cell, const double size)
  {
    const dealii::Triangulation<dim> &own = cell->get_triangulation();
    const std::vector<dealii::Point<dim>> &vertices = own.get_vertices();
    if (const std::array<double, 3> now = {1. * vertices.size(), vertices.front().square(),
                                           vertices.back().square()};
        &own != mesh || now != mark)
      {
        mesh = &own;
        mark = now;
        scale = 0;
        constexpr unsigned int most_samples = 64;
        for (unsigned int n = own.n_raw_cells(0), index = 0; index < n;
             index += 1 + n / most_samples)
          {
            const CellIterator<dim> coarse(&own, 0, index);
            for (const unsigned int v : coarse->vertex_indices())
              scale = std::max(scale, magnitude(box_at(to_vector(coarse->vertex(v)))));
          }
      }
    // A cell that lies further out than the samples gets the next of a few sizes.
    double result = std::max(1.37 * scale, smallest);
    while (result < size)
      result *= 8;
    return result;
  }

  template <int dim>
  struct MapFitter<dim>::Sampler
  {
    template <typename ReferenceCell>
    Sampler(const dealii::Mapping<dim> &mapping,
            const bool copies,
            const ReferenceCell kind,
            const std::vector<dealii::Point<dim>> &points)
      : copy(copies ? mapping.clone() : nullptr)
      , mapping(copies ? copy.get() : &mapping)
      , nothing(kind)
      , values(*this->mapping,
               nothing,
               dealii::Quadrature<dim>(points, std::vector<double>(points.size(), 1)),
               dealii::update_quadrature_points)
    {
    }

    std::unique_ptr<dealii::Mapping<dim>> copy;
    const dealii::Mapping<dim> *mapping;
    dealii::FE_Nothing<dim> nothing;
    dealii::FEValues<dim> values;
  };

  template <int dim>
  bool
  MapFitter<dim>::fit(const CellIterator<dim> &cell,
                      const dealii::Mapping<dim> *const mapping,
                      const Chart &chart,
                      const bool mapping_lasts,
                      PolynomialMap &map)
  {
    if (is_linear<dim>(cell, mapping))
      {
        const bool simplex = is_simplex<dim>(cell);
        map.interpolate(dim, 1, [&](const std::size_t index) {
          if (!simplex)
            return to_vector(cell->vertex(index));
          const Vector t = chart(corner(unit_box(dim), index));
          dealii::Tensor<1, dim> x = (1 - t[0] - t[1] - t[2]) * cell->vertex(0);
          for (unsigned int i = 0; i < dim; ++i)
            x += t[i] * cell->vertex(i + 1);
          return to_vector(x);
        });
        return true;
      }

    constexpr unsigned int stand_in_degree = 6;
    const unsigned int known = degree_of(*mapping), degree = known > 0 ? known : stand_in_degree;
    if (degree > max_degree)
      throw InputError("The mapping has degree " + std::to_string(degree) + "; the limit is " +
                       std::to_string(max_degree) + ".");
    // The element of a MappingFE may be piecewise, and on a simplex it never is.
    const bool may_have_kinks = known > 1 && !is_simplex<dim>(cell) &&
                                dynamic_cast<const dealii::MappingFE<dim> *>(mapping) != nullptr;
    // Its degree is all there is to a plain MappingQ, so a copy stands for any other of that
    // degree.
    const bool is_plain = is_exactly<dealii::MappingQ<dim>>(typeid(*mapping)),
               is_reusable = (mapping_lasts || is_plain) && chart.is_identity();
    std::shared_ptr<Sampler> sampler =
      is_reusable && kept &&
          (is_plain ? kept->copy && degree_of(*kept->copy) == degree : kept->mapping == mapping)
        ? kept
        : nullptr;
    if (!sampler)
      {
        const Degrees degrees = equal_degrees(dim, degree);
        std::vector<dealii::Point<dim>> points(n_coefficients(degrees));
        for (std::size_t index = 0; index < points.size(); ++index)
          points[index] = to_point<dim>(chart(lobatto_point(degrees, index)));
        for (std::size_t t = 0; t < test_points.size() && may_have_kinks; ++t)
          points.push_back(to_point<dim>(chart(test_points[t])));
        sampler = std::make_shared<Sampler>(*mapping, is_plain, cell->reference_cell(), points);
        kept = is_reusable ? sampler : kept;
      }
    sampler->values.reinit(cell);
    if (may_have_kinks && !is_polynomial(sampler->values.get_quadrature_points(), degree))
      throw InputError("The mapping has kinks within a curved cell, as a MappingFE of FE_Q_iso_Q1 "
                       "does. Use MappingQ, or refine the mesh and use a linear mapping.");
    map.interpolate(dim, degree, [&](const std::size_t index) {
      return to_vector(sampler->values.quadrature_point(index));
    });
    return known > 0;
  }

  template <int dim>
  Chart
  place(const CellIterator<dim> &cell,
        const unsigned int face,
        ShapeInCell &problem,
        RuleCoordinates &frame)
  {
    frame.reset(face == no_index ? dim : dim - 1U, dim);
    problem.face.reset();
    if (problem.is_simplex)
      problem.simplex = unit_simplex(frame.dim);
    if (face == no_index && problem.is_simplex)
      return {};
    std::array<unsigned int, 4> vertices = {0, 1, 2, 4};
    if (face != no_index)
      {
        check_index("face", face, cell->n_faces());
        vertices = vertices_of_face<dim>(cell, face);
        problem.face = problem.is_simplex ? Face{dim - 1, 0} : Face{face / 2, face % 2};
        if (problem.is_simplex)
          {
            const Chart chart = simplex_chart(vertices, dim);
            frame.normal_map = cofactors(chart.matrix);
            for (Vector &row : *frame.normal_map)
              for (double &entry : row)
                entry *= determinant(chart.matrix);
            return chart;
          }
      }

    // The number of a vertex of a hypercube has one bit for each axis.
    const Box &box = problem.box;
    for (unsigned int i = 0; i < frame.dim; ++i)
      {
        const unsigned int axis = lowest(vertices[i + 1] ^ vertices[0]),
                           side = (vertices[0] >> axis) & 1U;
        frame.set_axis(i, axis, end_of(box[axis], side), (side == 0 ? 1 : -1) / box[axis].width());
      }
    // The normals of a cube stay as they are.
    if (box[0].width() == box[dim / 2].width() && box[0].width() == box[dim - 1].width())
      frame.area_scale = frame.volume_scale * box[0].width();
    else
      frame.normal_map =
        Matrix{{{box[0].width(), 0, 0}, {0, box[1].width(), 0}, {0, 0, box[2].width()}}};
    return {};
  }

  template <int dim>
  bool
  place_simplex(const CellIterator<dim> &cell,
                const dealii::Mapping<dim> *const mapping,
                ShapeInCell &problem,
                RuleCoordinates &frame)
  {
    if (!is_linear<dim>(cell, mapping))
      return false;
    problem.face.reset();
    problem.simplex.resize(dim + 1);
    for (unsigned int v = 0; v <= dim; ++v)
      problem.simplex[v] = to_vector(cell->vertex(v));
    problem.box = bounding_box(problem.simplex);

    Matrix edges = Chart().matrix;
    for (unsigned int v = 0; v < dim; ++v)
      edges[v] = difference(problem.simplex[v + 1], problem.simplex[0]);
    const Matrix normals = cofactors(edges);
    const double volume = dot(edges[0], normals[0]);
    if (!(std::abs(volume) >
          3200 * epsilon * magnitude(problem.box) * std::pow(longest_side(problem.box), dim - 1)))
      throw_flat_cell(center(problem.box), dim);
    frame.reset(dim, dim);
    frame.keeps_axes = false;
    frame.origin = problem.simplex[0];
    frame.normal_map = edges;
    frame.volume_scale = 1 / std::abs(volume);
    frame.matrix = {moved({}, 1 / volume, normals[0]), moved({}, 1 / volume, normals[1]),
                    moved({}, 1 / volume, normals[2])};
    return true;
  }

  void
  throw_flat_cell(const Vector &center, const unsigned int dim)
  {
    throw InputError("The cell around " + to_text(center, dim) +
                     " has no volume, or is not finite.");
  }

  template <int dim>
  bool
  has_periodic_subfaces(const CellIterator<dim> &cell, const unsigned int face)
  {
    return dim > 1 && cell->reference_cell().is_hyper_cube() && !cell->has_children() &&
           cell->has_periodic_neighbor(face) && cell->periodic_neighbor(face)->has_children();
  }

  void
  narrow_to_subface(const unsigned int subface, ShapeInCell &problem, RuleCoordinates &frame)
  {
    check_index("subface", subface, 1U << frame.dim);
    Box portion = problem.box;
    for (unsigned int i = 0; i < frame.dim; ++i)
      {
        const unsigned int axis = frame.matrix[i][0] != 0 ? 0 : (frame.matrix[i][1] != 0 ? 1 : 2);
        Interval &side = portion[axis];
        const double middle = side.center();
        (has(subface, i) == (frame.matrix[i][axis] > 0) ? side.lo : side.hi) = middle;
        frame.origin[axis] = has(subface, i) ? middle : frame.origin[axis];
        frame.matrix[i][axis] *= 2;
        frame.volume_scale *= 2;
        frame.area_scale *= i > 0 ? 2 : 1;
      }
    problem.portion = portion;
  }

  template <int dim>
  std::pair<CellIterator<dim>, unsigned int>
  behind_subface(const CellIterator<dim> &cell, const unsigned int face, const unsigned int subface)
  {
    check_index("face", face, cell->n_faces());
    if constexpr (dim > 1)
      if (!cell->at_boundary(face) && cell->face(face)->has_children())
        {
          check_index("subface", subface, cell->face(face)->n_active_descendants());
          return {cell->neighbor_child_on_subface(face, subface), cell->neighbor_face_no(face)};
        }
    throw InputError("A subface was asked for, but face " + std::to_string(face) +
                     " of the cell has no finer cells behind it.");
  }

#define ISOQUAD_INSTANTIATE(dim)                                                                   \
  template bool is_simplex<dim>(const CellIterator<dim> &);                                        \
  template std::optional<Box> cartesian_box(const CellIterator<dim> &,                             \
                                            const dealii::Mapping<dim> *, double);                 \
  template dealii::Point<dim> to_unit_cell<dim>(                                                   \
    const dealii::Mapping<dim> &, const CellIterator<dim> &, const dealii::Point<dim> &);          \
  template bool follows_mesh_alone<dim>(const dealii::Mapping<dim> *);                             \
  template class MapFitter<dim>;                                                                   \
  template class MeshScale<dim>;                                                                   \
  template bool place_simplex<dim>(const CellIterator<dim> &, const dealii::Mapping<dim> *,        \
                                   ShapeInCell &, RuleCoordinates &);                              \
  template bool has_periodic_subfaces<dim>(const CellIterator<dim> &, unsigned int);               \
  template Chart place<dim>(const CellIterator<dim> &, unsigned int, ShapeInCell &,                \
                            RuleCoordinates &);                                                    \
  template std::pair<CellIterator<dim>, unsigned int> behind_subface<dim>(                         \
    const CellIterator<dim> &, unsigned int, unsigned int);
  ISOQUAD_INSTANTIATE(1)
  ISOQUAD_INSTANTIATE(2)
  ISOQUAD_INSTANTIATE(3)
#undef ISOQUAD_INSTANTIATE
} // namespace isoquad::internal
