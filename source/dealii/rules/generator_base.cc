#include "dealii/rules/generator_state.h"

namespace isoquad
{
  template <int dim, int spacedim>
  GeneratorBase<dim, spacedim>::GeneratorBase(const dealii::hp::QCollection<1> &quadratures_1d,
                                              const AdditionalData &additional_data)
    : engine(decltype(engine)::make(quadratures_1d, additional_data))
  {
  }

  template <int dim, int spacedim>
  GeneratorBase<dim, spacedim>::GeneratorBase(const dealii::Quadrature<1> &quadrature_1d,
                                              const AdditionalData &additional_data)
    : GeneratorBase(dealii::hp::QCollection<1>(quadrature_1d), additional_data)
  {
  }

  template <int dim, int spacedim>
  const dealii::Quadrature<dim> &
  GeneratorBase<dim, spacedim>::get_inside_quadrature() const
  {
    return engine->inside;
  }

  template <int dim, int spacedim>
  const dealii::Quadrature<dim> &
  GeneratorBase<dim, spacedim>::get_outside_quadrature() const
  {
    return engine->outside;
  }

  template <int dim, int spacedim>
  const ImmersedSurfaceQuadrature<dim, spacedim> &
  GeneratorBase<dim, spacedim>::get_surface_quadrature() const
  {
    return engine->surface;
  }

  template <int dim, int spacedim>
  const std::vector<dealii::types::boundary_id> &
  GeneratorBase<dim, spacedim>::get_surface_tags() const
  {
    return engine->surface.tags;
  }

  template <int dim, int spacedim>
  const Report &
  GeneratorBase<dim, spacedim>::get_report() const
  {
    return engine->report;
  }

  template <int dim, int spacedim>
  void
  GeneratorBase<dim, spacedim>::set_1D_quadrature(const unsigned int q_index)
  {
    engine->select_line(q_index);
  }

  template <int dim, int spacedim>
  void
  GeneratorBase<dim, spacedim>::set_integrand(const dealii::Function<spacedim> &integrand)
  {
    engine->setup.integrand = &integrand;
  }

  template <int dim, int spacedim>
  void
  GeneratorBase<dim, spacedim>::clear_quadratures()
  {
    engine->clear();
  }

  template <int dim, int spacedim>
  void
  GeneratorBase<dim, spacedim>::set_field(internal::LevelSetInput<spacedim> field)
  {
    engine->setup.source = std::move(field);
  }

  template <int dim, int spacedim>
  void
  GeneratorBase<dim, spacedim>::on_box(const dealii::Function<spacedim> &level_set,
                                       const dealii::BoundingBox<spacedim> &box,
                                       const unsigned int face,
                                       const bool append)
  {
    if (dim < spacedim)
      internal::check_index("face", face, std::size_t{2} * spacedim);
    engine->setup.on_box(level_set, internal::to_box(box), face);
    engine->run(append);
  }

  template <int dim, int spacedim>
  void
  GeneratorBase<dim, spacedim>::on_cell(const dealii::Function<spacedim> *const level_set,
                                        const Cell &cell,
                                        const dealii::Mapping<spacedim> *const mapping,
                                        const unsigned int face,
                                        const unsigned int subface)
  {
    if (dim < spacedim)
      internal::check_index("face", face,
                            internal::is_simplex<spacedim>(cell) ? spacedim + 1 : 2 * spacedim);
    if (subface == none)
      engine->setup.on_cell(level_set, cell, mapping, face);
    else if (internal::has_periodic_subfaces<spacedim>(cell, face) ||
             (internal::sides_disagree<spacedim>(cell, face) &&
              cell->reference_cell().is_hyper_cube() && cell->face(face)->has_children()))
      {
        // The finer cells lie elsewhere, where the level set may differ, or their rules run the
        // other way.
        engine->setup.on_cell(level_set, cell, mapping, face);
        internal::narrow_to_subface(subface, engine->setup.problem, engine->setup.frame);
      }
    else
      {
        const auto [finer, its_face] = internal::behind_subface<spacedim>(cell, face, subface);
        engine->setup.on_cell(level_set, finer, mapping, its_face);
      }
    engine->run(false);
  }

  template class GeneratorBase<0, 1>;
  template class GeneratorBase<1, 1>;
  template class GeneratorBase<1, 2>;
  template class GeneratorBase<2, 2>;
  template class GeneratorBase<2, 3>;
  template class GeneratorBase<3, 3>;
} // namespace isoquad
