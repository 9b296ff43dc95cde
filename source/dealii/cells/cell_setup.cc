#include "dealii/cells/cell_setup.h"
#include "rule/compression.h"

namespace isoquad::internal
{
  namespace
  {

    /** The rounding error of the map, in units of the cell's thickness along each axis. */
    Vector
    reach_through(const PolynomialMap &map, const Box &image)
    {
      // A cell counts as flat if rounding reaches across this share of it.
      constexpr double flat_share = 0.01;
      const Matrix jacobian = map.at(center(unit_box(map.dim))).second,
                   normals = cofactors(jacobian);
      const double size = magnitude(image);
      Vector reach{};
      for (unsigned int j = 0; j < map.dim; ++j)
        {
          reach[j] = 32 * epsilon * size * norm({normals[0][j], normals[1][j], normals[2][j]}) /
                     std::abs(determinant(jacobian));
          if (!(reach[j] < flat_share))
            throw_flat_cell(center(image), map.dim);
        }
      return reach;
    }
  } // namespace

  template <int dim>
  CellSetup<dim>::CellSetup(const AdditionalQGeneratorData &options)
    : options(options)
    , core(options)
  {
    check_options(options, dim);
    problem.dim = dim;
  }

  template <int dim>
  CellSetup<dim>::CellSetup(const CellSetup &other)
    : CellSetup(other.options)
  {
    source = other.source;
    integrand = other.integrand;
    mappings_last = other.mappings_last;
  }

  template <int dim>
  void
  CellSetup<dim>::forget_cell()
  {
    problem.portion.reset();
    problem.subcells = nullptr;
    map_is_fitted = false;
    map_is_exact = true;
  }

  template <int dim>
  void
  CellSetup<dim>::in_real_space(const dealii::Function<dim> &function)
  {
    check_box(problem.box, first_axes(dim));
    problem.shape = &real_level_set.shape_of(function, problem.box, 1, options);
    problem.polynomial = nullptr;
    problem.reach.reset();
    problem.integrand = integrand != nullptr
                          ? real_integrand.shape_of(*integrand, problem.box, 1, {}).whole
                          : nullptr;
    if (!options.singular_points.empty())
      core.options.singular_points = options.singular_points;
  }

  template <int dim>
  void
  CellSetup<dim>::on_box(const dealii::Function<dim> &function,
                         const Box &box,
                         const unsigned int face)
  {
    forget_cell();
    problem.box = box;
    problem.is_simplex = false;
    problem.face.reset();
    frame.reset(dim, dim);
    if (face != no_index)
      {
        check_index("face", face, std::size_t{2} * dim);
        problem.face = {face / 2, face % 2};
        frame.reset(dim - 1, dim);
        for (unsigned int i = 0; i + 1 < dim; ++i)
          frame.set_axis(i, (face / 2 + 1 + i) % dim, 0, 1);
      }
    in_real_space(function);
  }

  template <int dim>
  const PolynomialMap *
  CellSetup<dim>::map_to_real_space(const CellIterator<dim> &cell,
                                    const dealii::Mapping<dim> *const mapping)
  {
    if (is_in_real_space)
      return nullptr;
    if (!std::exchange(map_is_fitted, true))
      map_is_exact = fitter.fit(cell, mapping, chart, mappings_last, map);
    return &map;
  }

  template <int dim>
  Vector
  CellSetup<dim>::to_reference(const Vector &x) const
  {
    if (problem.is_simplex)
      return is_in_real_space ? frame.matrix * difference(x, frame.origin) : chart(x);
    Vector unit{};
    for (unsigned int i = 0; i < dim; ++i)
      unit[i] = (x[i] - problem.box[i].lo) / problem.box[i].width();
    return unit;
  }

  /** Throws if the mapped cell leaves the domain of the level set, and notes where that is not
   * ruled out. */
  template <int dim>
  void
  CellSetup<dim>::check_image(const Shape &real, const Box &image, Shape &shape) const
  {
    if (is_in_domain(real.domains, image, dim))
      return;
    const Degrees samples =
      equal_degrees(dim, map.degree() > 1 ? std::min(4 * map.degree(), max_degree) : 1);
    for (std::size_t index = 0; index < n_coefficients(samples); ++index)
      if (const Vector x = lobatto_point(samples, index);
          !problem.is_simplex || chart.is_collapsed || x[0] + x[1] + x[2] <= 1)
        check_domain(real.domains, box_at(map.at(x).first), dim);
    if (map.degree() > 1)
      shape.caveat = "A curved cell could not be proved to lie in the domain of the spline. Make "
                     "that domain larger than the mesh.";
  }

  template <int dim>
  void
  CellSetup<dim>::through_map(const dealii::Function<dim> *const function,
                              const CellIterator<dim> &cell,
                              const dealii::Mapping<dim> *const mapping)
  {
    map_to_real_space(cell, mapping);
    mapped.set_map(map);
    const Box image = mapped.whole_image;
    const Vector reach = reach_through(map, image);
    const double unit = longest_side(image);
    if (function != nullptr)
      {
        const Shape &real = real_level_set.shape_of(*function, image, unit, options);

        Shape &shape = mapped.set(real);
        if (!real.domains.empty())
          check_image(real, image, shape);
        if (!map_is_exact)
          shape.caveat = "The mapping is not known to be a polynomial, so a polynomial stood in "
                         "for it. MappingQ and MappingFE are enclosed.";
        problem.shape = &shape;
        problem.polynomial = nullptr;
        problem.reach = reach;
      }
    if (integrand != nullptr || options.tolerance)
      {
        static const Expression<dim> one("1");
        problem.integrand = &mapped_integrand.emplace(
          *real_integrand.shape_of<dim>(integrand != nullptr ? *integrand : one, image, unit, {})
             .whole,
          mapped);
      }
    core.options.singular_points.clear();
    for (const Vector &point : options.singular_points)
      if (const std::optional<Vector> x = map.preimage(point))
        core.options.singular_points.push_back(*x);
  }

  template <int dim>
  void
  CellSetup<dim>::on_cell(const dealii::Function<dim> *function,
                          const CellIterator<dim> &cell,
                          const dealii::Mapping<dim> *const mapping,
                          const unsigned int face,
                          const SimplexForm form)
  {
    function = function != nullptr || source.is_field() ? function : source.function;
    problem.is_simplex = is_simplex<dim>(cell);
    forget_cell();
    if (problem.is_simplex && function != nullptr && face == no_index && form == SimplexForm::any &&
        place_simplex<dim>(cell, mapping, problem, frame))
      {
        is_in_real_space = true;
        in_real_space(*function);
        const double reach = 24 * epsilon * mesh_scale(cell, magnitude(problem.box));
        problem.reach = {reach, reach, reach};
        return;
      }

    is_in_real_space = false;
    problem.box = unit_box(dim);
    if (function != nullptr && !keeps_to_reference_cell)
      if (const std::optional<Box> box = cartesian_box<dim>(cell, mapping);
          box && !needs_scaling(*box))
        {
          is_in_real_space = true;
          problem.box = *box;
        }
    if (face != no_index || is_in_real_space || problem.is_simplex)
      chart = place<dim>(cell, face, problem, frame);
    else
      {
        // The reference cell is the box itself.
        static constexpr Chart identity{};
        chart = identity;
        frame.reset(dim, dim);
        problem.face.reset();
      }
    chart.is_collapsed = form == SimplexForm::collapsed && problem.is_simplex;
    if (is_in_real_space)
      return in_real_space(*function);
    problem.integrand = nullptr;
    if (function == nullptr)
      field.read(source, cell, chart, problem);
    if (function != nullptr ||
        (options.tolerance && (integrand != nullptr || !cartesian_box<dim>(cell, mapping))) ||
        !options.singular_points.empty())
      through_map(function, cell, mapping);
    if (options.surface_compression_degree)
      map_to_real_space(cell, mapping);
  }

  template <int dim>
  void
  CellSetup<dim>::on_face(const CellIterator<dim> &cell,
                          const dealii::Mapping<dim> *const mapping,
                          const unsigned int face)
  {
    if (problem.is_simplex)
      on_cell(nullptr, cell, mapping, face);
    else
      problem.face = {face / 2, face % 2};
  }

  template <int dim>
  void
  CellSetup<dim>::compress_surface(const unsigned int degree,
                                   std::vector<SurfacePoint> &surface) const
  {
    compress(
      dim, degree, options.normal_compression_degree,
      [this](const SurfacePoint &point) {
        return map_is_fitted ? norm(cofactors(map.at(point.x).second) * point.normal) : 1;
      },
      surface);
  }

  template <int dim>
  void
  CellSetup<dim>::check_resolved() const
  {
    if (core.too_much_unresolved())
      throw UnresolvedError(core.report.message);
  }

  template class CellSetup<1>;
  template class CellSetup<2>;
  template class CellSetup<3>;
} // namespace isoquad::internal
