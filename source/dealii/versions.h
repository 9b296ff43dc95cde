#ifndef isoquad_dealii_versions_h
#define isoquad_dealii_versions_h

#include <deal.II/distributed/tria_base.h>

#include <deal.II/fe/mapping.h>

#include <deal.II/lac/affine_constraints.h>
#include <deal.II/non_matching/mesh_classifier.h>

#include <optional>

// What differs between the versions of deal.II.
namespace isoquad::internal
{
  template <int dim, typename ReferenceCell>
  const dealii::Mapping<dim> &
  linear_mapping(const ReferenceCell &kind)
  {
#if DEAL_II_VERSION_GTE(9, 8, 0)
    return kind.template get_default_linear_mapping<dim>();
#else
    return kind.template get_default_linear_mapping<dim, dim>();
#endif
  }

  /** The class of a face that lies in the boundary. */
#if DEAL_II_VERSION_GTE(9, 8, 0)
  inline constexpr auto aligned_face = dealii::NonMatching::LocationToLevelSet::aligned;
#else
  inline constexpr auto aligned_face = dealii::NonMatching::LocationToLevelSet::outside;
#endif

  /** For a face, with such a one counted as outside. */
  inline bool
  is_outside(const dealii::NonMatching::LocationToLevelSet location)
  {
    constexpr std::array classes = {dealii::NonMatching::LocationToLevelSet::outside, aligned_face};
    return std::find(classes.begin(), classes.end(), location) != classes.end();
  }

  /** Nothing for a serial mesh. */
  template <int dim>
  std::optional<MPI_Comm>
  communicator_of(const dealii::Triangulation<dim> &mesh)
  {
    const auto *const parallel =
      dynamic_cast<const dealii::parallel::TriangulationBase<dim> *>(&mesh);
#if DEAL_II_VERSION_GTE(9, 7, 0)
    return parallel != nullptr ? std::optional(parallel->get_mpi_communicator()) : std::nullopt;
#else
    return parallel != nullptr ? std::optional(parallel->get_communicator()) : std::nullopt;
#endif
  }

  /** Empties `target`, and makes it store the lines that `model` does. */
  inline void
  reinit_like(const dealii::AffineConstraints<double> &model,
              dealii::AffineConstraints<double> &target)
  {
#if DEAL_II_VERSION_GTE(9, 6, 0)
    target.reinit(model.get_locally_owned_indices(), model.get_local_lines());
#else
    target.reinit(model.get_local_lines());
#endif
  }
} // namespace isoquad::internal

#endif
