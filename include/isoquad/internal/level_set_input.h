#ifndef isoquad_internal_level_set_input_h
#define isoquad_internal_level_set_input_h

#include <isoquad/exceptions.h>
#include <isoquad/internal/versions.h>

#include <deal.II/base/function.h>
#include <deal.II/base/index_set.h>

#include <deal.II/dofs/dof_handler.h>

#include <deal.II/fe/fe.h>
#include <deal.II/fe/mapping.h>

#include <deal.II/lac/vector_element_access.h>

#include <functional>
#include <memory>

DEAL_II_NAMESPACE_OPEN

namespace PETScWrappers
{
  class VectorBase;
}

DEAL_II_NAMESPACE_CLOSE

namespace isoquad::internal
{
  template <int dim>
  using CellIterator = typename dealii::Triangulation<dim>::cell_iterator;

  /** A level set on a mesh: a function, its interpolant in an element, or a finite element field.
   */
  template <int dim>
  struct LevelSetInput
  {
    using Indices = std::vector<dealii::types::global_dof_index>;

    const dealii::Triangulation<dim> &
    mesh() const
    {
      return triangulation != nullptr ? *triangulation : dof_handler->get_triangulation();
    }

    bool
    is_field() const
    {
      return dof_handler != nullptr || element != nullptr;
    }

    const dealii::Function<dim> *function = nullptr;
    std::shared_ptr<const dealii::FiniteElement<dim>> element;
    const dealii::DoFHandler<dim> *dof_handler = nullptr;
    /** Copies entries of the field's vector, whatever its type. */
    std::function<void(const Indices &, double *)> read;
    /** The address of that vector. */
    const void *vector = nullptr;
    /** Whether several threads may read it at once. */
    bool is_safe_for_threads = true;
    /** Null for a field, and for a function that is not tied to a mesh. */
    const dealii::Triangulation<dim> *triangulation = nullptr;
  };

  template <typename VectorType>
  auto
  lacks_ghosts(const VectorType &vector, int) -> decltype(vector.has_ghost_elements())
  {
    return !vector.has_ghost_elements();
  }

  template <typename VectorType>
  bool
  lacks_ghosts(const VectorType &, long)
  {
    return true;
  }

  /** Overloads with a higher number are tried first. */
  template <int n>
  struct Preference : Preference<n - 1>
  {
  };

  template <>
  struct Preference<0>
  {
  };

  template <typename VectorType>
  bool
  lacks_entry(const VectorType &, dealii::types::global_dof_index, Preference<0>)
  {
    return false;
  }

  /** For deal.II's own distributed vector. */
  template <typename VectorType>
  auto
  lacks_entry(const VectorType &vector, const dealii::types::global_dof_index i, Preference<4>)
    -> decltype(vector.get_partitioner()->is_ghost_entry(i))
  {
    return !vector.get_partitioner()->in_local_range(i) &&
           !(vector.has_ghost_elements() && vector.get_partitioner()->is_ghost_entry(i));
  }

  /** For Trilinos' vector. */
  template <typename VectorType>
  auto
  lacks_entry(const VectorType &vector, const dealii::types::global_dof_index i, Preference<3>)
    -> decltype(vector.trilinos_partitioner().MyGID(0))
  {
    using Index = std::make_signed_t<dealii::types::global_dof_index>;
    return !vector.trilinos_partitioner().MyGID(
      static_cast<std::conditional_t<sizeof(Index) == sizeof(int), int, long long>>(i));
  }

  /** Whether the entry is locally owned or a ghost. */
  bool
  holds_entry(const dealii::PETScWrappers::VectorBase &vector, dealii::types::global_dof_index i);

  /** For PETSc's vector. */
  template <typename VectorType>
  auto
  lacks_entry(const VectorType &vector, const dealii::types::global_dof_index i, Preference<2>)
    -> std::enable_if_t<std::is_base_of_v<dealii::PETScWrappers::VectorBase, VectorType>, bool>
  {
    return !holds_entry(vector, i);
  }

  /** For block vectors of any of these. */
  template <typename VectorType>
  auto
  lacks_entry(const VectorType &vector, const dealii::types::global_dof_index i, Preference<1>)
    -> decltype(vector.n_blocks() == 0)
  {
    const auto [block, index] = vector.get_block_indices().global_to_local(i);
    return lacks_entry(vector.block(block), index, Preference<4>());
  }

  [[noreturn]] inline void
  throw_lacks_ghosts()
  {
    throw InputError("The level set's vector lacks ghost values. Give it all locally relevant "
                     "entries, and call update_ghost_values() or assign to it after each change.");
  }

  /** PETSc's vectors must not be read by two threads at once, and an abstract vector may be one. */
  template <typename VectorType>
  constexpr bool
  is_safe_to_share(long)
  {
    return !std::is_abstract_v<VectorType> &&
           !std::is_convertible_v<const VectorType *, const dealii::PETScWrappers::VectorBase *>;
  }

  template <typename VectorType, typename Block = typename VectorType::BlockType>
  constexpr bool
  is_safe_to_share(int)
  {
    return is_safe_to_share<Block>(0L);
  }

  /** The number type of an abstract vector, which has no name for it. */
  template <template <typename> typename Vector, typename Number>
  Number
  number_of(const Vector<Number> &);

  /** The DoFHandler and the vector may still be empty here; they are checked when they are read.
   * With a level, the vector is on that one of a multigrid hierarchy. */
  template <int dim, typename VectorType>
  LevelSetInput<dim>
  field_source(const dealii::DoFHandler<dim> &dof_handler,
               const VectorType &vector,
               const unsigned int level = dealii::numbers::invalid_unsigned_int)
  {
    const auto read = [&dof_handler, &vector,
                       level](const typename LevelSetInput<dim>::Indices &indices, double *values) {
      const auto n_dofs = level == dealii::numbers::invalid_unsigned_int
                            ? dof_handler.n_dofs()
                            : dof_handler.n_dofs(level);
      if (vector.size() != n_dofs)
        throw InputError("The level set's vector has " + std::to_string(vector.size()) +
                         " entries, but its DoFHandler has " + std::to_string(n_dofs) +
                         " degrees of freedom.");
      // From deal.II 9.6 on, a vector may be known only as an abstract ReadVector.
      if constexpr (std::is_abstract_v<VectorType>)
        {
          thread_local std::vector<decltype(number_of(vector))> entries;
          entries.resize(indices.size());
          auto view = dealii::make_array_view(entries);
          vector.extract_subvector_to(dealii::make_array_view(indices), view);
          std::copy(entries.begin(), entries.end(), values);
        }
      else
        {
          const bool is_shared_out = dof_handler.n_locally_owned_dofs() < dof_handler.n_dofs();
          if (is_shared_out && lacks_ghosts(vector, 0) &&
              vector.locally_owned_elements().n_elements() < vector.size())
            throw_lacks_ghosts();
          for (const dealii::types::global_dof_index i : indices)
            {
              if (is_shared_out && lacks_entry(vector, i, Preference<4>()))
                throw_lacks_ghosts();
              *values++ = dealii::internal::ElementAccess<VectorType>::get(vector, i);
            }
        }
    };
    return {nullptr, nullptr, &dof_handler, read, &vector, is_safe_to_share<VectorType>(0)};
  }

  template <int dim>
  LevelSetInput<dim>
  function_source(const dealii::Function<dim> &function,
                  const dealii::Triangulation<dim> *const mesh = nullptr)
  {
    return {&function, nullptr, nullptr, {}, nullptr, true, mesh};
  }
} // namespace isoquad::internal

#endif
