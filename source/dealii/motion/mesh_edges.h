#ifndef isoquad_dealii_motion_mesh_edges_h
#define isoquad_dealii_motion_mesh_edges_h

#include "dealii/motion/cell_speeds.h"
#include "edges/edge_finder.h"

namespace isoquad::internal
{
  /** The edges of a cell, with the speeds on both of their sides. */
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
             SpeedProbe *const new_probe,
             MotionFindings &new_findings,
             const Visit &visit)
    {
      probe = new_probe;
      findings = &new_findings;
      const LocationToLevelSet location = stored.classifier.location_to_level_set(cell);
      const bool is_cut = location == LocationToLevelSet::intersected;
      if (dim == 1 || location == LocationToLevelSet::outside)
        return;
      // An inside cell may touch the boundary.
      if (Locations<dim> plain{};
          probe == nullptr && !is_cut && setup.field.locate(setup.source, cell, plain))
        return;
      const bool is_continuous =
        probe != nullptr || element_of(cell).conforms(dealii::FiniteElementData<dim>::H1);
      if (probe == nullptr)
        setup.field.read_values(setup.source, cell);
      if (probe != nullptr || setup.field.n_subcells() > 1)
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
                if (probe != nullptr && !is_cut && !is_crossed(neighbor, its_face))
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

    /** In real space. */
    std::vector<EdgePoint> points;
    /** The second may have no spots. */
    std::array<CellSpeeds<dim>, 2> sides;
    bool with_curvature = false;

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
      findings->is_one_sided = findings->is_one_sided || finder.has_kink_in_end;
      if (finder.unresolved)
        {
          const PolynomialMap *const map = setup.map_to_real_space(cell, stored.mapping.get());
          findings->doubt(unresolved_edge_message(
            map != nullptr ? map->at(*finder.unresolved).first : *finder.unresolved, dim));
        }
    }

    /** Takes those of the finder's points that lie on this wall, or on none. False if there are
     * none. */
    bool
    measure(const CellIterator<dim> &cell,
            const std::optional<unsigned int> wall,
            const CellIterator<dim> *const other)
    {
      points.clear();
      std::copy_if(finder.points.begin(), finder.points.end(), std::back_inserter(points),
                   [&](const EdgePoint &point) { return point.wall == wall; });
      if (points.empty())
        return false;
      sides[1].spots.clear();
      for (unsigned int i = 0; i < (other != nullptr ? 2U : 1U); ++i)
        sides[i].start(stored, probe, i == 0 ? cell : *other);
      const PolynomialMap *const map = setup.map_to_real_space(cell, stored.mapping.get());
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
            sides[i].spots.push_back(
              {i == 0 || *other == cell ? unit : unit_point_in(sides[1], point.x),
               point.sides[i].normal, point.weight, point.sides[i].tag, point.sides[i].inward});
        }
      for (unsigned int i = 0; i < 2; ++i)
        {
          sides[i].measure(with_curvature, *findings);
          // The normal of a field jumps on a face.
          for (std::size_t q = 0; q < sides[i].spots.size() && probe == nullptr && wall; ++q)
            {
              Spot &spot = sides[i].spots[q];
              const Vector across = normalized(cross(points[q].tangent, spot.normal));
              points[q].sides[i].normal = spot.normal;
              points[q].sides[i].inward = spot.inward =
                moved({}, (dot(across, points[q].wall_normal) < 0) == (i == 0) ? 1 : -1, across);
            }
        }
      return true;
    }

    Vector
    unit_point_in(const CellSpeeds<dim> &side, const Vector &x) const
    {
      std::optional<Vector> unit = side.map.preimage(x);
      if (!unit)
        throw InputError("The mapping of the cell around " +
                         to_text(to_vector(side.cell->center()), dim) +
                         " cannot be inverted on one of its faces.");
      for (double &coordinate : *unit)
        coordinate = std::clamp(coordinate, 0., 1.);
      return *unit;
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
                        probe != nullptr ? ends : 0, line);
      note_findings(cell);
      if (measure(cell, {}, &cell))
        visit(Kind::kink, no_index);
      for_each_member(ends, [&](const unsigned int wall) {
        if (measure(cell, wall, nullptr))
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
        findings->doubt(setup.core.report.message);
      finder.find_on_face(setup.problem, setup.core.rule.surface, face, probe != nullptr);
      note_findings(cell);
      if (measure(cell, face, other))
        visit(cell->at_boundary(face) ? Kind::mesh_end : Kind::cell_face, face);
    }

    const StoredRules<dim> &stored;
    CellSetup<dim> setup;
    LineRule line;
    EdgeFinder finder;
    SpeedProbe *probe = nullptr;
    MotionFindings *findings = nullptr;
  };
} // namespace isoquad::internal

#endif
