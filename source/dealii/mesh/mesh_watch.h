#ifndef isoquad_dealii_mesh_mesh_watch_h
#define isoquad_dealii_mesh_mesh_watch_h

#include <deal.II/grid/tria.h>

#include "dealii/level_sets/convert.h"

#include <memory>
#include <string_view>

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

    /** Whether the triangulation has stayed as it was, in constant time. It may miss a silent move
     * of only some vertices. */
    template <int dim>
    bool
    seems_current(const dealii::Triangulation<dim> &triangulation) const
    {
      return state && state->triangulation == &triangulation && !state->has_changed &&
             state->glance == glance_at(triangulation.get_vertices());
    }

  private:
    template <int dim>
    static std::size_t
    hash_of(const std::vector<dealii::Point<dim>> &vertices)
    {
      return std::hash<std::string_view>()({reinterpret_cast<const char *>(vertices.data()),
                                            vertices.size() * sizeof(dealii::Point<dim>)});
    }

    /** The first vertex and the last. */
    template <int dim>
    static std::array<Vector, 2>
    glance_at(const std::vector<dealii::Point<dim>> &vertices)
    {
      return vertices.empty() ? std::array<Vector, 2>{}
                              : std::array{to_vector(vertices.front()), to_vector(vertices.back())};
    }

    struct State
    {
      const void *triangulation = nullptr;
      bool has_changed = false;
      std::size_t hash = 0;
      std::array<Vector, 2> glance{};
      boost::signals2::scoped_connection change;
      boost::signals2::scoped_connection repartition;
    };

    std::shared_ptr<State> state;
  };
} // namespace isoquad::internal

#endif
