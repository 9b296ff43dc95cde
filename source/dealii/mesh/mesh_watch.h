#ifndef isoquad_dealii_mesh_mesh_watch_h
#define isoquad_dealii_mesh_mesh_watch_h

#include <deal.II/grid/tria.h>

#include <cstring>
#include <memory>

namespace isoquad::internal
{
  /** Notices that a triangulation was refined, moved, cleared or made anew. A program can move
   * vertices without a signal, so it keeps a hash of them. Copies watch the same state. */
  class MeshWatch
  {
  public:
    template <int dim>
    void
    start(const dealii::Triangulation<dim> &triangulation)
    {
      state = std::make_shared<State>();
      state->triangulation = &triangulation;
      state->hash = hash_of(triangulation.get_vertices());
      state->glance = glance_at(triangulation.get_vertices());
      const auto notice = [flag = &state->has_changed] { *flag = true; };
      state->change = triangulation.signals.any_change.connect(notice);
      state->repartition = triangulation.signals.post_distributed_repartition.connect(notice);
    }

    void
    stop()
    {
      state.reset();
    }

    /** Whether it was started on this triangulation, which has stayed as it was. */
    template <int dim>
    bool
    is_current(const dealii::Triangulation<dim> &triangulation) const
    {
      return seems_current(triangulation) && state->hash == hash_of(triangulation.get_vertices());
    }

    /** The same in constant time. It may miss a silent move of only some vertices. */
    template <int dim>
    bool
    seems_current(const dealii::Triangulation<dim> &triangulation) const
    {
      return state && state->triangulation == &triangulation && !state->has_changed &&
             state->glance == glance_at(triangulation.get_vertices());
    }

  private:
    template <int dim>
    static std::uint64_t
    mixed(std::uint64_t hash, const dealii::Point<dim> &vertex)
    {
      for (unsigned int i = 0; i < dim; ++i)
        {
          const double x = vertex[i];
          std::uint64_t bits = 0;
          std::memcpy(&bits, &x, sizeof(bits));
          hash = (hash << 23U | hash >> 41U) + bits;
        }
      return hash;
    }

    template <int dim>
    static std::uint64_t
    hash_of(const std::vector<dealii::Point<dim>> &vertices)
    {
      std::uint64_t hash = 0;
      for (const dealii::Point<dim> &vertex : vertices)
        hash = mixed(hash, vertex) * 0x9E3779B97F4A7C15;
      return hash;
    }

    /** A hash of the first vertex and the last. */
    template <int dim>
    static std::uint64_t
    glance_at(const std::vector<dealii::Point<dim>> &vertices)
    {
      return vertices.empty() ? 0 : mixed(mixed(0, vertices.front()), vertices.back());
    }

    struct State
    {
      const void *triangulation = nullptr;
      bool has_changed = false;
      std::uint64_t hash = 0, glance = 0;
      boost::signals2::scoped_connection change;
      boost::signals2::scoped_connection repartition;
    };

    std::shared_ptr<State> state;
  };
} // namespace isoquad::internal

#endif
