#ifndef isoquad_internal_versions_h
#define isoquad_internal_versions_h

#include <deal.II/distributed/tria_base.h>

#include <deal.II/fe/mapping.h>

#include <deal.II/lac/affine_constraints.h>
#include <deal.II/non_matching/mesh_classifier.h>

#include <algorithm>
#include <atomic>
#include <optional>

// All that differs between the versions of deal.II.

namespace isoquad::internal
{
  struct MappingKey;
} // namespace isoquad::internal

// From deal.II 9.7 on, only its pointer class may watch an object. That class would end a Debug
// program whose mapping goes first, so a specialization of it only passes the calls on.
#if DEAL_II_VERSION_GTE(9, 7, 0)
template <>
class dealii::ObserverPointer<isoquad::internal::MappingKey, void>
#else
struct isoquad::internal::MappingKey
#endif
{
public:
  template <typename Mapping>
  static void
  set_watch(const Mapping &mapping, std::atomic<bool> &exists, const bool is_on)
  {
    is_on ? mapping.subscribe(&exists, "isoquad") : mapping.unsubscribe(&exists, "isoquad");
  }
};

namespace isoquad::internal
{
#if DEAL_II_VERSION_GTE(9, 7, 0)
  using MappingAccess = dealii::ObserverPointer<MappingKey, void>;
#else
  using MappingAccess = MappingKey;
#endif

#if DEAL_II_VERSION_GTE(9, 7, 0)
  using Observable = dealii::EnableObserverPointer;
#else
  using Observable = dealii::Subscriptor;
#endif

  /** Whether dealii::FEInterfaceValues takes different elements on the two sides. */
  inline constexpr bool has_mixed_interfaces = DEAL_II_VERSION_GTE(9, 5, 0);

  /** Whether dealii::FEFaceValues follows a face of a quadrilateral that runs against the cell's
   * own direction. Before, it follows the cell. */
  inline constexpr bool follows_reversed_lines = DEAL_II_VERSION_GTE(9, 7, 0);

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

  /** Empties constraints, and makes them store the lines of the relevant unknowns. */
  inline void
  reinit_constraints(dealii::AffineConstraints<double> &constraints,
                     [[maybe_unused]] const dealii::IndexSet &owned,
                     const dealii::IndexSet &relevant)
  {
#if DEAL_II_VERSION_GTE(9, 6, 0)
    constraints.reinit(owned, relevant);
#else
    constraints.reinit(relevant);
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
