#ifndef isoquad_dealii_cells_held_mapping_h
#define isoquad_dealii_cells_held_mapping_h

#include <isoquad/internal/versions.h>

#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping.h>

#include <atomic>
#include <memory>

namespace isoquad::internal
{
  /**
   * A user's mapping, for a class that may outlive it. Some mappings, such as MappingQCache, can be
   * set up anew without their clones noticing. So this gives the original while that exists, and a
   * clone afterwards.
   */
  template <int dim>
  class HeldMapping
  {
  public:
    /** Null stands for the linear mapping. */
    explicit HeldMapping(const dealii::Mapping<dim> *const original)
      : watch(original != nullptr ? std::make_shared<Watch>(*original) : nullptr)
    {
      renew_clone();
    }

    const dealii::Mapping<dim> *
    get() const
    {
      return watch && watch->exists ? &watch->original : clone.get();
    }

    /** Brings the clone up to date. */
    void
    renew_clone()
    {
      if (watch && watch->exists)
        clone = watch->original.clone();
    }

  private:
    /** deal.II clears `exists` when the mapping is destroyed or moved from. */
    struct Watch
    {
      explicit Watch(const dealii::Mapping<dim> &original)
        : original(original)
      {
        MappingAccess::set_watch(original, exists, true);
      }

      Watch(const Watch &) = delete;
      Watch &
      operator=(const Watch &) = delete;

      ~Watch()
      {
        if (exists)
          MappingAccess::set_watch(original, exists, false);
      }

      const dealii::Mapping<dim> &original;
      std::atomic<bool> exists = true;
    };

    std::shared_ptr<Watch> watch;
    std::shared_ptr<const dealii::Mapping<dim>> clone;
  };
} // namespace isoquad::internal

#endif
