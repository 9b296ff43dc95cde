#include "dealii/space/face_cutter.h"

#include "dealii/pieces/periodic_faces.h"

namespace isoquad::internal
{
  template <int dim>
  FaceCutter<dim>::FaceCutter(const SpaceData<dim> &space,
                              const dealii::Quadrature<1> *const quadrature,
                              Visit visit)
    : space(space)
    , with_rules(quadrature != nullptr)
    , visit(std::move(visit))
    // A rule has points in every part of a face, at any order.
    , line(with_rules ? to_line_rule(*quadrature) : gauss_rule(2))
    , finder(space)
  {
  }

  template <int dim>
  ImmersedSurfaceQuadrature<dim>
  FaceCutter<dim>::rule_on(const Meeting &meeting)
  {
    const StoredRules<dim> &cache = *space.caches[meeting.materials[0]];
    auto known = setups.find(meeting.materials[0]);
    if (known == setups.end())
      {
        known = setups.emplace(meeting.materials[0], cache.engine.setup).first;
        known->second.core.options.regions = {true, false, false};
      }
    CellSetup<dim> &setup = known->second;
    setup.on_cell(nullptr, meeting.cell, cache.mapping.get(), meeting.face);
    setup.core.generate(setup.problem, line);
    if (!setup.core.report.certified && caveat.empty())
      caveat = setup.core.report.message;

    // The outward normal on the reference cell, as long as that face is large.
    dealii::Tensor<1, dim> normal;
    if (!setup.problem.is_simplex)
      normal[meeting.face / 2] = meeting.face % 2 == 0 ? -1 : 1;
    else if constexpr (dim > 1)
      {
        const unsigned int opposite = vertex_opposite<dim>(meeting.cell, meeting.face);
        for (unsigned int i = 0; i < dim; ++i)
          normal[i] = opposite == 0 ? 1 : (opposite == i + 1 ? -1 : 0);
      }
    ImmersedSurfaceQuadrature<dim> rule;
    setup.core.rule.inside.for_each_point([&](const Vector &x, const double weight) {
      rule.push_back(to_point<dim>(setup.to_reference(x)),
                     weight * setup.frame.volume_scale * normal.norm(), normal / normal.norm());
    });
    return rule;
  }

  template <int dim>
  void
  FaceCutter<dim>::cut_face(const Meeting &meeting)
  {
    const unsigned int material = meeting.materials[0];
    const bool has_other = meeting.other.state() == dealii::IteratorState::valid;
    const std::array<PieceIndex, 2> here = space.pieces_of(meeting.cell, material),
                                    there =
                                      has_other ? space.pieces_of(meeting.other, material) : here;
    if (here[0] == here[1] || there[0] == there[1] ||
        is_outside(
          space.caches[material]->classifier.location_to_level_set(meeting.cell, meeting.face)))
      return;
    if (!with_rules && here[1] - here[0] == 1 && there[1] - there[0] == 1)
      {
        without_rules.piece = &space.pieces[here[0]];
        without_rules.neighbor = has_other ? &space.pieces[there[0]] : nullptr;
        without_rules.face_no = meeting.face;
        if (space.notes[here[0]].has_volume && space.notes[there[0]].has_volume)
          visit(without_rules, meeting.period);
        return;
      }
    Job job = {
      meeting,
      {nullptr, nullptr, meeting.face, rule_on(meeting), dealii::Quadrature<dim>(), {}, {}}};
    if (!has_other && with_rules && space.taggers.on_ends)
      {
        job.whole.tags.assign(job.whole.quadrature.size(),
                              meeting.cell->face(meeting.face)->boundary_id());
        retag(space, space.taggers.on_ends, meeting.cell, job.whole.quadrature, job.whole.tags);
      }
    std::vector<dealii::Point<dim>> points;
    for (unsigned int q = 0; q < job.whole.quadrature.size() && has_other; ++q)
      {
        const dealii::Point<dim> x =
          space.mapping().transform_unit_to_real_cell(meeting.cell, job.whole.quadrature.point(q));
        if (!std::isfinite(
              points
                .emplace_back(to_unit_cell<dim>(space.mapping(), meeting.other, x + meeting.period))
                .norm()))
          throw InputError("The mapping cannot be inverted at " + to_text(to_vector(x), dim) + ".");
      }
    job.whole.neighbor_quadrature.initialize(points, std::vector<double>(points.size(), 1));
    add(std::move(job));
  }

  template <int dim>
  void
  FaceCutter<dim>::cut_faces(const bool inner, const bool boundary)
  {
    for (PieceIndex piece = 0; piece < space.n_owned;)
      {
        const CellIterator<dim> cell = space.pieces[piece].cell;
        const unsigned int material = space.pieces[piece].material;
        piece = space.pieces_of(cell, material)[1];
        for (const unsigned int face : cell->face_indices())
          {
            const auto cut = [&](const CellIterator<dim> &other,
                                 const dealii::Tensor<1, dim> &period) {
              cut_face({cell, face, other, period, {material, material}});
            };
            if (cell->at_boundary(face))
              {
                const auto pair = PeriodicFace<dim>::of(cell, face, first_axes(dim));
                if (pair && pair->is_crossed && inner)
                  cut(pair->neighbor, pair->period);
                if (!pair && boundary)
                  cut({}, {});
              }
            else if (inner)
              if (const std::optional<CellIterator<dim>> other =
                    neighbor_to_cross_to<dim>(cell, face))
                cut(*other, {});
          }
      }
    finish_waiting();
  }

  template <int dim>
  void
  FaceCutter<dim>::cut_interfaces()
  {
    for (const auto &cell : space.mesh.active_cell_iterators())
      if (space.materials != nullptr && cell->is_locally_owned())
        for (auto [first, second, rule, tags] : space.materials->get_interfaces(cell))
          {
            retag(space, space.taggers.on_surface, cell, rule, tags);
            add({{cell, no_index, cell, {}, {first, second}},
                 {nullptr, nullptr, no_index, rule, rule, tags, {}}});
          }
    finish_waiting();
  }

  template <int dim>
  void
  FaceCutter<dim>::add(Job job)
  {
    const Meeting &meeting = job.meeting;
    const auto is_divided = [&](const CellIterator<dim> &cell, const unsigned int material) {
      const auto [first, last] = space.pieces_of(cell, material);
      return last - first > 1;
    };
    if (is_divided(meeting.cell, meeting.materials[0]) ||
        (job.whole.neighbor_quadrature.size() > 0 &&
         is_divided(meeting.other, meeting.materials[1])))
      {
        // More would save little time, and in a large scan take gigabytes.
        constexpr std::size_t most_points = 500'000;
        n_waiting_points += job.whole.quadrature.size();
        waiting.push_back(std::move(job));
        if (n_waiting_points > most_points)
          finish_waiting();
      }
    else
      finish({std::move(job)});
  }

  template <int dim>
  void
  FaceCutter<dim>::finish_waiting()
  {
    n_waiting_points = 0;
    finish(std::exchange(waiting, {}));
  }

  template <int dim>
  void
  FaceCutter<dim>::finish(const std::vector<Job> &jobs)
  {
    std::vector<typename PieceFinder<dim>::Question> questions;
    for (const auto &[meeting, whole] : jobs)
      {
        for (const dealii::Point<dim> &x : whole.quadrature.get_points())
          questions.push_back({meeting.cell, meeting.materials[0], x});
        for (const dealii::Point<dim> &x : whole.neighbor_quadrature.get_points())
          questions.push_back({meeting.other, meeting.materials[1], x});
      }
    const std::vector<PieceIndex> answers = finder.pieces_at(questions);

    const PieceIndex *next = answers.data();
    for (const auto &[meeting, whole] : jobs)
      {
        const unsigned int n = whole.quadrature.size();
        const bool has_other = whole.neighbor_quadrature.size() > 0;
        std::map<std::array<PieceIndex, 2>, std::pair<SpaceFace<dim>, VolumeRule<dim>>> parts;
        for (unsigned int q = 0; q < n; ++q)
          if (const std::array pair = {next[q], has_other ? next[n + q] : next[q]};
              pair[0] != no_piece && pair[1] != no_piece)
            {
              auto &[face, other_rule] = parts[pair];
              face.quadrature.push_back(whole.quadrature.point(q), whole.quadrature.weight(q),
                                        whole.quadrature.normal_vector(q));
              if (has_other)
                other_rule.push_back(whole.neighbor_quadrature.point(q), 1);
              if (!whole.tags.empty())
                face.tags.push_back(whole.tags[q]);
            }
        next += has_other ? 2 * n : n;
        for (auto &[pair, part] : parts)
          {
            SpaceFace<dim> &face = part.first;
            face.piece = &space.pieces[pair[0]];
            face.neighbor = has_other ? &space.pieces[pair[1]] : nullptr;
            face.face_no = meeting.face;
            face.neighbor_quadrature = part.second;
            visit(face, meeting.period);
          }
      }
  }

  template class FaceCutter<1>;
  template class FaceCutter<2>;
  template class FaceCutter<3>;
} // namespace isoquad::internal
