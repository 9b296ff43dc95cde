#include <isoquad/integral_bounds.h>
#include <isoquad/parallel.h>
#include <isoquad/volume_bounds.h>

#include "bounds/integral.h"
#include "dealii/cells/cell_setup.h"
#include "dealii/cells/held_mapping.h"
#include "driver/progress_meter.h"

namespace isoquad
{
  namespace internal
  {
    /** The state of an IntegralBounder. */
    template <int dim>
    class Bounder
    {
    public:
      Bounder(LevelSetInput<dim> source,
              const AccuracyOptions &options,
              const dealii::Mapping<dim> *const mapping)
        : setup(AdditionalQGeneratorData(ProofOptions(options)))
        , mapping(mapping)
        , shares{options.tolerance.value_or(0), options.surface_tolerance.value_or(0)}
      {
        check_tolerances(options);
        setup.source = std::move(source);
        setup.mappings_last = true;
      }

      Bounder(const Bounder &other)
        : integrand(other.integrand)
        , setup(other.setup)
        , mapping(other.mapping)
        , shares(other.shares)
      {
      }

      Bounder &
      operator=(const Bounder &) = delete;

      Integral
      place(const dealii::BoundingBox<dim> &box, const bool on_surface)
      {
        if (setup.source.is_field() || integrand.is_field())
          throw InputError("A finite element field has values on cells only, not on a box.");
        setup.on_box(*setup.source.function, to_box(box), no_index);
        return {setup.problem, nullptr, function_on(setup.problem.box), true, on_surface};
      }

      Integral
      place(const CellIterator<dim> &cell, const bool on_surface)
      {
        setup.keeps_to_reference_cell = integrand.is_field();
        setup.on_cell(nullptr, cell, mapping.get(), no_index, SimplexForm::reference);
        const PolynomialMap *const map = setup.map_to_real_space(cell, mapping.get());
        if (!integrand.is_field())
          return {setup.problem, map,
                  function_on(map != nullptr ? map->enclose(setup.problem.box, nullptr)
                                             : setup.problem.box),
                  true, on_surface};
        ShapeInCell own = setup.problem;
        field.read(integrand, cell, {}, own);
        return {setup.problem, map, own.shape->whole, false, on_surface};
      }

      IntegralBounds
      bound(const Integral &integral) const
      {
        const double tolerance = tolerance_of(integral);
        const IntegralEnclosure found = enclose(integral, tolerance);
        return {found.value.lo, found.value.hi, found.is_proved, found.message_for(tolerance)};
      }

      IntegralBounds
      bound(const dealii::Triangulation<dim> &mesh, const bool on_surface)
      {
        const std::optional<MPI_Comm> communicator = communicator_of(mesh);
        double volume = 0;
        for (const auto &cell : mesh.active_cell_iterators())
          volume += cell->is_locally_owned() ? cell->measure() : 0;
        volume = communicator ? dealii::Utilities::MPI::sum(volume, *communicator) : volume;
        IntervalSum sum;
        Report report, shortfall;
        double tolerance = 0;
        ProgressMeter meter(setup.options.progress, "bounding", mesh.n_active_cells());
        for (auto cell = mesh.begin_active(); cell != mesh.end(); ++cell, meter.advance())
          if (cell->is_locally_owned())
            {
              const Integral integral = place(cell, on_surface);
              const double share = tolerance_of(integral, volume);
              const IntegralEnclosure own = enclose(integral, share);
              sum += own.value;
              tolerance += share;
              report.certified = report.certified && own.is_proved;
              report.message = report.message.empty() ? own.message : report.message;
              if (shortfall.message.empty() && own.message.empty())
                shortfall.message = own.message_for(share);
            }
        if (communicator)
          {
            const Interval own = std::exchange(sum, {}).value();
            for (const std::vector<double> &ends :
                 dealii::Utilities::MPI::all_gather(*communicator, std::vector{own.lo, own.hi}))
              sum += {ends[0], ends[1]};
            report = merge_over_ranks(report, *communicator);
            shortfall = merge_over_ranks(shortfall, *communicator);
            tolerance = dealii::Utilities::MPI::sum(tolerance, *communicator);
          }
        const IntegralEnclosure all = {sum.value(), report.certified, report.message,
                                       shortfall.message};
        return {all.value.lo, all.value.hi, all.is_proved, all.message_for(tolerance)};
      }

      /** Normals are given for a surface rule. */
      IntegralBounds
      bound_error(const Integral &integral,
                  const bool is_on_reference_cell,
                  const dealii::Quadrature<dim> &rule,
                  const std::vector<dealii::Tensor<1, dim>> &normals) const
      {
        IntegralBounds result = bound(integral);
        const Box &box = integral.problem.box;
        IntervalSum error;
        Workspace workspace;
        for (unsigned int q = 0; q < rule.size(); ++q)
          {
            Box x = box_at(to_vector(rule.point(q)));
            Slopes normal = integral.on_surface ? box_at(to_vector(normals[q])) : Slopes{};
            Interval weight = exactly(rule.weight(q));
            for (unsigned int i = 0; i < dim && is_on_reference_cell && integral.map == nullptr;
                 ++i)
              {
                const Interval width = exactly(box[i].hi) - exactly(box[i].lo);
                x[i] = exactly(box[i].lo) + x[i] * width;
                weight = weight * width;
                normal[i] = normal[i] / width;
              }
            error +=
              weight *
              (integral.on_surface ? integral.area_factor(x, normal) : integral.volume_factor(x)) *
              integral.integrand_on(x, workspace).value;
          }
        error += {-result.upper, -result.lower};
        std::tie(result.lower, result.upper) = std::pair(error.value().lo, error.value().hi);
        return result;
      }

      /** Empty for 1. */
      LevelSetInput<dim> integrand;

    private:
      /** `whole` is the volume of all cells together, if there are others. */
      double
      tolerance_of(const Integral &integral, const std::optional<double> whole = {}) const
      {
        const double volume = measure(integral.problem.box, first_axes(dim)) *
                              integral.volume_factor(box_at(center(integral.problem.box))).lo /
                              (integral.problem.is_simplex ? std::max(1, dim * (dim - 1)) : 1);
        return integral.on_surface
                 ? shares[1] * volume * std::pow(whole.value_or(volume), -1. / dim)
                 : shares[0] * volume;
      }

      IntegralEnclosure
      enclose(const Integral &integral, const double tolerance) const
      {
        IntegralEnclosure found = enclose_integral(integral, tolerance, setup.options.max_boxes);
        if (!setup.map_is_exact)
          {
            found.is_proved = false;
            found.message =
              "The mapping is not known to be a polynomial, so a polynomial stood in for it.";
          }
        return found;
      }

      const Surface *
      function_on(const Box &box)
      {
        return integrand.function != nullptr
                 ? function.shape_of(*integrand.function, box, 1, {}).whole
                 : nullptr;
      }

      CellSetup<dim> setup;
      HeldMapping<dim> mapping;
      /** The two tolerances. */
      std::array<double, 2> shares;
      RealFunction function{"integrand"};
      FieldReader<dim> field;
    };

    namespace
    {
      template <int dim, typename Place>
      VolumeBounds
      volume_within(const LevelSetInput<dim> &source,
                    const Place &place,
                    const ProofOptions &options)
      {
        Bounder<dim> bounder(source, {options, {}, {}}, nullptr);
        const IntegralBounds found = bounder.bound(bounder.place(place, false));
        return {std::max(found.lower, 0.), found.upper, found.certified};
      }
    } // namespace
  }   // namespace internal

  template <int dim>
  IntegralBounder<dim>::IntegralBounder(internal::LevelSetInput<dim> level_set,
                                        const dealii::Mapping<dim> *const mapping,
                                        const AdditionalData &additional_data)
    : bounder(decltype(bounder)::make(std::move(level_set), additional_data, mapping))
  {
  }

  template <int dim>
  void
  IntegralBounder<dim>::set_source(internal::LevelSetInput<dim> integrand)
  {
    bounder->integrand = std::move(integrand);
  }

  template <int dim>
  IntegralBounds
  IntegralBounder<dim>::bound_inside(const dealii::BoundingBox<dim> &box)
  {
    return bounder->bound(bounder->place(box, false));
  }

  template <int dim>
  IntegralBounds
  IntegralBounder<dim>::bound_inside(const Cell &cell)
  {
    return bounder->bound(bounder->place(cell, false));
  }

  template <int dim>
  IntegralBounds
  IntegralBounder<dim>::bound_inside(const dealii::Triangulation<dim> &mesh)
  {
    return bounder->bound(mesh, false);
  }

  template <int dim>
  IntegralBounds
  IntegralBounder<dim>::bound_surface(const dealii::BoundingBox<dim> &box)
  {
    return bounder->bound(bounder->place(box, true));
  }

  template <int dim>
  IntegralBounds
  IntegralBounder<dim>::bound_surface(const Cell &cell)
  {
    return bounder->bound(bounder->place(cell, true));
  }

  template <int dim>
  IntegralBounds
  IntegralBounder<dim>::bound_surface(const dealii::Triangulation<dim> &mesh)
  {
    return bounder->bound(mesh, true);
  }

  template <int dim>
  IntegralBounds
  IntegralBounder<dim>::bound_error(const dealii::BoundingBox<dim> &box,
                                    const dealii::Quadrature<dim> &rule)
  {
    return bounder->bound_error(bounder->place(box, false), false, rule, {});
  }

  template <int dim>
  IntegralBounds
  IntegralBounder<dim>::bound_error(const dealii::BoundingBox<dim> &box,
                                    const ImmersedSurfaceQuadrature<dim> &rule)
  {
    return bounder->bound_error(bounder->place(box, true), false, rule, rule.get_normal_vectors());
  }

  template <int dim>
  IntegralBounds
  IntegralBounder<dim>::bound_error(const Cell &cell, const dealii::Quadrature<dim> &rule)
  {
    return bounder->bound_error(bounder->place(cell, false), true, rule, {});
  }

  template <int dim>
  IntegralBounds
  IntegralBounder<dim>::bound_error(const Cell &cell, const ImmersedSurfaceQuadrature<dim> &rule)
  {
    return bounder->bound_error(bounder->place(cell, true), true, rule, rule.get_normal_vectors());
  }

  template <int dim>
  VolumeBounds
  internal::bound_volume(const LevelSetInput<dim> &source,
                         const CellIterator<dim> &cell,
                         const ProofOptions &options)
  {
    return volume_within<dim>(source, cell, options);
  }

  template <int dim>
  VolumeBounds
  bound_volume(const dealii::Function<dim> &level_set,
               const dealii::BoundingBox<dim> &box,
               const ProofOptions &additional_data)
  {
    return internal::volume_within<dim>(internal::function_source(level_set), box, additional_data);
  }

#define ISOQUAD_INSTANTIATE(dim)                                                                   \
  template class IntegralBounder<dim>;                                                             \
  template VolumeBounds internal::bound_volume(const LevelSetInput<dim> &,                         \
                                               const CellIterator<dim> &, const ProofOptions &);   \
  template VolumeBounds bound_volume(const dealii::Function<dim> &,                                \
                                     const dealii::BoundingBox<dim> &, const ProofOptions &);
  ISOQUAD_INSTANTIATE(1)
  ISOQUAD_INSTANTIATE(2)
  ISOQUAD_INSTANTIATE(3)
#undef ISOQUAD_INSTANTIATE
} // namespace isoquad
