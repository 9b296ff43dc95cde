#ifndef isoquad_dealii_mesh_mesh_watch_h
#define isoquad_dealii_mesh_mesh_watch_h

#include <deal.II/grid/tria.h>

#include <memory>

namespace isoquad::internal
{
  /** Notices that a triangulation was refined, moved, cleared or made anew. Copies watch the same
   * state. */
  class MeshWatch
  {
  public:
    template <int dim>
    void
    start(const dealii::Triangulation<dim> &triangulation)
    {
      state = std::make_shared<State>();
      state->triangulation = &triangulation;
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
    bool
    is_current(const void *const triangulation) const
    {
      return state && state->triangulation == triangulation && !state->has_changed;
    }

  private:
    struct State
    {
      const void *triangulation = nullptr;
      bool has_changed = false;
      boost::signals2::scoped_connection change;
      boost::signals2::scoped_connection repartition;
    };

    std::shared_ptr<State> state;
  };
} // namespace isoquad::internal

#endif
