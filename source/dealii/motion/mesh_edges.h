#ifndef isoquad_dealii_motion_mesh_edges_h
#define isoquad_dealii_motion_mesh_edges_h

#include "dealii/motion/cell_speeds.h"
#include "derivatives/edge_finder.h"

namespace isoquad::internal
{
  /** The edges of a cell, as samples on both of their sides. */
  template <int dim>
  class MeshEdges
  {
  public:
    using Kind = typename EdgeRule<dim>::Kind;

    /** Which of the edges on faces between cells are wanted. */
    enum class Faces
    {
      none,
      owned,     ///< each from one of its cells
      and_ghosts ///< and those that a ghost owns
    };

    MeshEdges(const StoredRules<dim> &stored, const AdditionalQGeneratorData &options)
      : stored(stored)
      , setup(options)
      , line(to_line_rule(stored.line))
    {
      setup.source = stored.engine.setup.source;
      setup.mappings_last = true;
    }

    /** Calls `visit(kind, face)` for each set of edges, which `points` and `sides` then hold. */
    template <typename Visit>
    void
    for_each(const CellIterator<dim> &cell,
             const Faces faces,
             MotionFindings &new_findings,
             const Visit &visit)
    {
      const bool is_field = setup.source.is_field();
      findings = &new_findings;
      const LocationToLevelSet location = stored.classifier.location_to_level_set(cell);
      const bool is_cut = location == LocationToLevelSet::intersected;
      if (dim == 1 || location == LocationToLevelSet::outside)
        return;
      // An inside cell may touch the boundary.
      if (Locations<dim> plain{};
          is_field && !is_cut && setup.field.locate(setup.source, cell, plain))
        return;
      const bool is_continuous =
        !is_field || element_of(cell).conforms(dealii::FiniteElementData<dim>::H1);
      if (is_field)
        setup.field.read_values(setup.source, cell);
      if (!is_field || setup.field.n_subcells() > 1)
        visit_kinks(cell, visit);

      for (const unsigned int face : cell->face_indices())
        {
          if (is_cut && !is_crossed(cell, face))
            continue;
          if (cell->at_boundary(face) || (!is_continuous && faces != Faces::none))
            visit_face(cell, face, nullptr, visit);
          else if (faces != Faces::none)
            for_each_neighbor<dim>(
              cell, face, [&](const CellIterator<dim> &neighbor, const unsigned int its_face) {
                if (!is_field && !is_cut && !is_crossed(neighbor, its_face))
                  return;
                // Both sides need the same points, or their terms would not cancel.
                const bool is_own =
                  !cell->face(face)->has_children() &&
                  (cell->neighbor_is_coarser(face) ||
                   std::pair(cell->subdomain_id(), cell->active_cell_index()) <
                     std::pair(neighbor->subdomain_id(), neighbor->active_cell_index()));
                if (is_own)
                  visit_face(cell, face, &neighbor, visit);
                else if (faces == Faces::and_ghosts && !neighbor->is_locally_owned())
                  visit_face(neighbor, its_face, &cell, visit);
              });
        }
    }

    /** The points of the edges in hand, in real space. */
    std::vector<EdgePoint> points;

    struct Side
    {
      CellIterator<dim> cell;
      std::vector<CellSample> samples;
    };

    /** The second may have no samples. */
    std::array<Side, 2> sides;

  private:
    const dealii::FiniteElement<dim> &
    element_of(const CellIterator<dim> &cell) const
    {
      return typename dealii::DoFHandler<dim>::active_cell_iterator(
               &cell->get_triangulation(), cell->level(), cell->index(), setup.source.dof_handler)
        ->get_fe();
    }

    bool
    is_crossed(const CellIterator<dim> &cell, const unsigned int face) const
    {
      return stored.classifier.location_to_level_set(cell, face) == LocationToLevelSet::intersected;
    }

    unsigned int
    face_of_wall(const CellIterator<dim> &cell, const unsigned int wall) const
    {
      return setup.problem.is_simplex ? face_opposite<dim>(cell, wall) : wall;
    }

    void
    note_findings(const CellIterator<dim> &cell)
    {
      findings->note_edges(
        finder, finder.unresolved ? setup.map_to_real_space(cell, stored.mapping.get()) : nullptr,
        dim);
    }

    /** Takes those of the finder's points that lie on this wall, or on none. False if there are
     * none. */
    bool
    take(const CellIterator<dim> &cell,
         const std::optional<unsigned int> wall,
         const CellIterator<dim> *const other,
         const bool are_kinks = false)
    {
      points.clear();
      std::copy_if(finder.points.begin(), finder.points.end(), std::back_inserter(points),
                   [&](const EdgePoint &point) {
                     return point.wall == wall && (wall || has_kink(point.sides) == are_kinks);
                   });
      if (points.empty())
        return false;
      sides[0].cell = cell;
      sides[1].cell = other != nullptr ? *other : cell;
      for (Side &side : sides)
        side.samples.clear();
      const PolynomialMap *const map = setup.map_to_real_space(cell, stored.mapping.get());
      if (other != nullptr && wall)
        match(cell, *other);
      for (EdgePoint &point : points)
        {
          const Vector unit = setup.to_reference(point.x);
          if (map != nullptr)
            {
              const auto [x, jacobian] = map->at(point.x);
              point = point.mapped(jacobian);
              point.x = x;
            }
          for (unsigned int i = 0; i < (other != nullptr ? 2U : 1U); ++i)
            sides[i].samples.push_back(
              {sample_of(point, i), i == 1 && wall ? unit_point_beyond(unit, point.x) : unit});
        }
      return true;
    }

    /** Prepares unit_point_beyond(). Cells with the same face tell points by its vertices. */
    void
    match(const CellIterator<dim> &cell, const CellIterator<dim> &other)
    {
      shared.clear();
      const unsigned int n = cell->n_vertices(), n_other = other->n_vertices();
      for (unsigned int v = 0; v < n; ++v)
        for (unsigned int w = 0, index = cell->vertex_index(v); w < n_other; ++w)
          if (other->vertex_index(w) == index)
            shared.emplace_back(v, corner(unit_box(dim), n_other == 1U << dim ? w : (1U << w) / 2));
      if (shared.size() != (setup.problem.is_simplex ? dim : n / 2))
        {
          shared.clear();
          fitter.fit(other, stored.mapping.get(), {}, true, map_beyond);
        }
    }

    Vector
    unit_point_beyond(const Vector &unit, const Vector &x) const
    {
      std::optional<Vector> result = shared.empty() ? map_beyond.preimage(x) : Vector{};
      if (!result)
        throw InputError("The mapping cannot be inverted at " + to_text(x, dim) +
                         ", on a face between two cells.");
      for (const auto &[v, its_place] : shared)
        {
          double share = !setup.problem.is_simplex
                           ? 1
                           : (v == 0 ? 1 - unit[0] - unit[1] - unit[2] : unit[v - 1]);
          for (unsigned int i = 0; i < dim && !setup.problem.is_simplex; ++i)
            share *= has(v, i) ? unit[i] : 1 - unit[i];
          result = moved(*result, share, its_place);
        }
      for (double &coordinate : *result)
        coordinate = std::clamp(coordinate, 0., 1.);
      return *result;
    }

    template <typename Visit>
    void
    visit_kinks(const CellIterator<dim> &cell, const Visit &visit)
    {
      setup.on_cell(nullptr, cell, stored.mapping.get(), no_index);
      unsigned int ends = 0;
      for (const unsigned int wall : cell->face_indices())
        ends |= cell->at_boundary() && cell->at_boundary(face_of_wall(cell, wall)) ? 1U << wall : 0;
      finder.find_kinks(setup.problem, setup.map_to_real_space(cell, stored.mapping.get()),
                        setup.source.is_field() ? 0 : ends, line);
      note_findings(cell);
      for (const Kind kind : {Kind::kink, Kind::tag_change})
        if (take(cell, {}, &cell, kind == Kind::kink))
          visit(kind, no_index);
      for_each_member(ends, [&](const unsigned int wall) {
        if (take(cell, wall, nullptr))
          visit(Kind::mesh_end, face_of_wall(cell, wall));
      });
    }

    template <typename Visit>
    void
    visit_face(const CellIterator<dim> &cell,
               const unsigned int face,
               const CellIterator<dim> *const other,
               const Visit &visit)
    {
      setup.on_cell(nullptr, cell, stored.mapping.get(), face);
      setup.core.generate(setup.problem, line);
      if (!setup.core.report.certified)
        findings->note_unproved(setup.core.report.message);
      finder.find_on_face(setup.problem, setup.core.rule.surface, face, !setup.source.is_field());
      note_findings(cell);
      if (take(cell, face, other))
        visit(cell->at_boundary(face) ? Kind::mesh_end : Kind::cell_face, face);
    }

    const StoredRules<dim> &stored;
    CellSetup<dim> setup;
    LineRule line;
    EdgeFinder finder;
    /** The vertices that two cells share: the first one's numbers, and their places in the second.
     */
    std::vector<std::pair<unsigned int, Vector>> shared;
    MapFitter<dim> fitter;
    PolynomialMap map_beyond;
    MotionFindings *findings = nullptr;
  };
} // namespace isoquad::internal

#endif
