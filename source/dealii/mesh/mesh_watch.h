#ifndef isoquad_dealii_mesh_mesh_watch_h
#define isoquad_dealii_mesh_mesh_watch_h

#include <deal.II/grid/tria.h>

#include <memory>

namespace isoquad::internal
{
  /** Notices that a triangulation was refined, moved, cleared or made anew. A program can move
   * vertices without a signal, so it keeps a copy of them. Copies watch the same state. */
  class MeshWatch
  {
  public:
    template <int dim>
    void
    start(const dealii::Triangulation<dim> &triangulation)
    {
      state = std::make_shared<State>();
      state->triangulation = &triangulation;
      state->coordinates.reserve(dim * triangulation.n_vertices());
      for (const dealii::Point<dim> &vertex : triangulation.get_vertices())
        for (unsigned int i = 0; i < dim; ++i)
          state->coordinates.push_back(vertex[i]);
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
      bool is_same = has_no_signal(&triangulation);
      for (unsigned int v = 0; is_same && v < triangulation.n_vertices(); ++v)
        is_same = is_in_place(triangulation.get_vertices()[v], v);
      return is_same;
    }

    /** Does that for the triangulation of a cell, and looks at no vertices but the cell's. */
    template <typename Cell>
    bool
    is_current_at(const Cell &cell) const
    {
      bool is_same = has_no_signal(&cell->get_triangulation());
      for (unsigned int v = 0, n = is_same ? cell->n_vertices() : 0; is_same && v < n; ++v)
        {
          const unsigned int index = cell->vertex_index(v);
          is_same = is_in_place(cell->get_triangulation().get_vertices()[index], index);
        }
      return is_same;
    }

  private:
    bool
    has_no_signal(const void *const triangulation) const
    {
      return state && state->triangulation == triangulation && !state->has_changed;
    }

    template <int dim>
    bool
    is_in_place(const dealii::Point<dim> &vertex, const std::size_t index) const
    {
      for (unsigned int i = 0; i < dim; ++i)
        if (vertex[i] != state->coordinates[dim * index + i])
          return false;
      return true;
    }

    struct State
    {
      const void *triangulation = nullptr;
      bool has_changed = false;
      std::vector<double> coordinates;
      boost::signals2::scoped_connection change;
      boost::signals2::scoped_connection repartition;
    };

    std::shared_ptr<State> state;
  };
} // namespace isoquad::internal

#endif
