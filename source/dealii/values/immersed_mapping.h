#ifndef isoquad_dealii_values_immersed_mapping_h
#define isoquad_dealii_values_immersed_mapping_h

#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_fe.h>

#include <deal.II/non_matching/immersed_surface_quadrature.h>

namespace isoquad::internal
{
  /** A MappingFE that serves FEImmersedSurfaceValues, which deal.II's own does not. */
  template <int dim>
  class ImmersedMapping : public dealii::MappingFE<dim>
  {
  public:
    explicit ImmersedMapping(const dealii::MappingFE<dim> &original)
      : dealii::MappingFE<dim>(original)
    {
    }

    std::unique_ptr<dealii::Mapping<dim>>
    clone() const override
    {
      return std::make_unique<ImmersedMapping>(*this);
    }

  protected:
    /** The values of a volume rule at the same points, with Nanson's formula for normals and
     * weights. */
    void
    fill_fe_immersed_surface_values(
      const typename dealii::Triangulation<dim>::cell_iterator &cell,
      const dealii::NonMatching::ImmersedSurfaceQuadrature<dim> &quadrature,
      const typename dealii::Mapping<dim>::InternalDataBase &data,
      dealii::internal::FEValuesImplementation::MappingRelatedData<dim, dim> &output) const override
    {
      this->fill_fe_values(cell, dealii::CellSimilarity::none, quadrature, data, output);
      if (output.JxW_values.empty() && output.normal_vectors.empty())
        return;
      std::vector<dealii::Tensor<1, dim>> normals(quadrature.size());
      this->transform(dealii::make_array_view(quadrature.get_normal_vectors()),
                      dealii::mapping_covariant, data, dealii::make_array_view(normals));
      for (unsigned int q = 0; q < output.JxW_values.size(); ++q)
        output.JxW_values[q] *= normals[q].norm();
      for (unsigned int q = 0; q < output.normal_vectors.size(); ++q)
        output.normal_vectors[q] = normals[q] / normals[q].norm();
    }
  };
} // namespace isoquad::internal

#endif
