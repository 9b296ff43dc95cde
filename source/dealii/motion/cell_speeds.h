#ifndef isoquad_dealii_motion_cell_speeds_h
#define isoquad_dealii_motion_cell_speeds_h

#include <isoquad/moving_boundary.h>

#include "dealii/mesh/stored_rules.h"
#include "derivatives/hadamard.h"
#include "sources/field/field_basis.h"

namespace isoquad::internal
{
  /** A point of the boundary in a cell, with its place on the reference cell. */
  struct CellSample : BoundarySample
  {
    Vector unit;
  };

  /** The speeds at some points of one cell, and sums of them for each variable. */
  template <int dim>
  class CellSpeeds
  {
  public:
    /** The probe is null for a field. */
    void
    start(const StoredRules<dim> &stored,
          SpeedProbe *const new_probe,
          const CellIterator<dim> &new_cell)
    {
      cell = new_cell;
      probe = new_probe;
      fitter.fit(cell, stored.mapping.get(), {}, true, map);
      samples.clear();
      indices.clear();
      sums.clear();
      if (probe != nullptr)
        return;
      const double *const values = reader.read_values(stored.engine.setup.source, cell).data();
      reader.last_form().gather(values, field);
      reader.last_form().convert(field);
      moments.degrees = field.degrees;
      moments.coefficients.assign(field.coefficients.size(), 0);
    }

    /** Samples on no edge come with the normals and the weights of the reference cell. A field's
     * normals are its own. */
    void
    measure(const bool with_curvature, MotionFindings &findings)
    {
      if (samples.empty())
        return;
      states.resize(std::max(states.size(), samples.size()));
      const double size = cell->vertex(0).distance(cell->vertex(cell->n_vertices() - 1));
      MotionFindings ignored;
      Batch unit, image;
      LaneMatrices jacobians;
      std::array<LaneMatrices, dim> bends;
      for (std::size_t first = 0; first < samples.size(); first += n_lanes)
        {
          unit.size = std::min<std::size_t>(n_lanes, samples.size() - first);
          for (unsigned int l = 0; l < n_lanes; ++l)
            unit.set_point(l, samples[first + (l < unit.size ? l : 0)].unit);
          map.evaluate(unit, image, jacobians);
          for (unsigned int i = 0; i < dim && with_curvature && probe == nullptr; ++i)
            map.second_derivatives(unit, i, bends[i]);
          for (unsigned int l = 0; l < unit.size; ++l)
            {
              CellSample &sample = samples[first + l];
              State &state = states[first + l];
              const Matrix jacobian = in_lane(jacobians, l), normals = cofactors(jacobian);
              const double volume = dot(jacobian[0], normals[0]), scale = 1 / volume;
              state.to_gradient = {moved({}, scale, normals[0]), moved({}, scale, normals[1]),
                                   moved({}, scale, normals[2])};
              sample.x = image.point(l);
              if (sample.inward == Vector{})
                {
                  const Vector normal = state.to_gradient * sample.normal;
                  const double length = norm(normal);
                  sample.weight *= length * std::abs(volume);
                  sample.normal = moved({}, 1 / length, normal);
                }
              if (probe != nullptr)
                sample.measure(*probe, size, dim,
                               n_faces_at(sample.unit, false) > (sample.is_on_edge() ? 1 : 0),
                               state.motion, findings);
              else
                ask_field(sample, state, with_curvature ? bends.data() : nullptr, l,
                          sample.is_rounding_sliver(size, dim) ? ignored : findings);
            }
        }
    }

    /** Adds the term of a sample to the sum of each variable. */
    void
    add(const std::size_t q, const SpeedFactors &factors)
    {
      const State &state = states[q];
      const auto &[factor, way] = factors;
      if (probe != nullptr)
        for (const Rate &speed : state.motion.speeds)
          {
            indices.push_back(speed.variable);
            sums.push_back(factors.times(speed));
          }
      else
        {
          const Vector along = moved(way, -dot(way, samples[q].normal), samples[q].normal);
          state.basis.add_moments((dot(along, state.turn) - factor) * state.slowness,
                                  to_unit(state, moved({}, -state.slowness, along)),
                                  moments.coefficients.data());
        }
    }

    /** Calls `take(indices, sums)`, and starts the sums anew. */
    template <typename Take>
    void
    take_sums(const Take &take)
    {
      if (probe == nullptr)
        {
          sums.resize(reader.last_indices().size());
          reader.last_form().pull_back(moments, sums.data());
          std::fill(moments.coefficients.begin(), moments.coefficients.end(), 0);
        }
      take(probe != nullptr ? indices : reader.last_indices(), sums);
      indices.clear();
      sums.clear();
    }

    /** Writes the samples as users see them. With `in_full`, after measuring with curvatures, it
     * gives those and the speeds too. */
    void
    write(const bool in_full, BoundaryPoints<dim> &out)
    {
      const std::size_t n = samples.size();
      out.cell = cell;
      out.unit_points.resize(n);
      out.points.resize(n);
      out.JxW.resize(n);
      out.normals.resize(n);
      out.tags.resize(n);
      out.conormals.resize(n > 0 && samples[0].inward != Vector{} ? n : 0);
      out.mean_curvatures.resize(in_full ? n : 0);
      out.speeds.resize(in_full ? n : 0);
      for (std::size_t q = 0; q < n; ++q)
        {
          out.unit_points[q] = to_point<dim>(samples[q].unit);
          out.points[q] = to_point<dim>(samples[q].x);
          out.JxW[q] = samples[q].weight;
          out.normals[q] = to_point<dim>(samples[q].normal);
          out.tags[q] = samples[q].tag;
          if (!out.conormals.empty())
            out.conormals[q] = -to_point<dim>(samples[q].inward);
          if (in_full)
            std::tie(out.mean_curvatures[q], out.speeds[q]) =
              std::pair(samples[q].curvature, speeds_at(q));
        }
    }

    CellIterator<dim> cell;
    PolynomialMap map;
    std::vector<CellSample> samples;

  private:
    struct State
    {
      /** Takes gradients on the reference cell to real space. */
      Matrix to_gradient;
      BoundaryMotion motion;
      /** For a field: one over the length of its gradient, and the Hessian times the normal times
       * that. */
      double slowness;
      Vector turn;
      FieldBasis basis;
    };

    static Vector
    to_unit(const State &state, const Vector &way)
    {
      return moved(moved(moved({}, way[0], state.to_gradient[0]), way[1], state.to_gradient[1]),
                   way[2], state.to_gradient[2]);
    }

    /** How many faces of the cell a point lies on. Unless `all_count`, only those at the end of the
     * mesh count. Otherwise those of subcells do too. */
    unsigned int
    n_faces_at(const Vector &unit, const bool all_count) const
    {
      constexpr double rounding = 0x1p-40;
      const bool is_hypercube = cell->reference_cell().is_hyper_cube();
      unsigned int n = 0;
      if (is_hypercube)
        for (unsigned int i = 0; i < dim; ++i)
          {
            if (std::min(unit[i], 1 - unit[i]) <= rounding)
              n += all_count || cell->at_boundary(2 * i + (unit[i] > 0.5 ? 1 : 0)) ? 1 : 0;
            else if (all_count && reader.n_subcells() > 1)
              for (const double node : reader.last_form().nodes)
                n += std::abs(unit[i] - node) <= rounding ? 1 : 0;
          }
      else
        for (unsigned int v = 0; v <= dim; ++v)
          if ((v == 0 ? 1 - unit[0] - unit[1] - unit[2] : unit[v - 1]) <= rounding)
            n += all_count || cell->at_boundary(face_opposite<dim>(cell, v)) ? 1 : 0;
      return n;
    }

    void
    ask_field(CellSample &sample,
              State &state,
              const LaneMatrices *const bends,
              const unsigned int lane,
              MotionFindings &findings)
    {
      const bool has_subcells = reader.last_form().kind == ElementForm::Kind::piecewise,
                 is_on_edge = sample.inward != Vector{};
      state.basis.set(
        field.degrees, has_subcells ? &reader.last_form().nodes : nullptr, sample.unit,
        !has_subcells
          ? sample.unit
          : moved(moved(sample.unit, is_on_edge ? 0x1p-30 : 0,
                        is_on_edge ? normalized(to_unit(state, sample.inward)) : Vector{}),
                  -0x1p-42, normalized(to_unit(state, sample.normal))));
      Jet jet = state.basis.jet_of(field.coefficients.data(), bends != nullptr);
      const Vector gradient = state.to_gradient * jet.gradient;
      state.slowness = 1 / norm(gradient);
      state.turn = {};
      findings.is_one_sided =
        findings.is_one_sided || n_faces_at(sample.unit, true) > (is_on_edge ? 1 : 0);
      if (!std::isfinite(state.slowness))
        {
          state.slowness = 0;
          return findings.note_unproved(
            "The field's gradient is zero at " + to_text(sample.x, dim) +
            ", so its boundary has no speed there. Use a field that crosses zero with a slope.");
        }
      sample.normal = moved({}, state.slowness, gradient);
      if (sample.wall_normal != Vector{})
        if (const Vector across =
              moved(sample.wall_normal, -dot(sample.wall_normal, sample.normal), sample.normal);
            norm(across) > 0)
          sample.inward = moved({}, -1, normalized(across));
      if (bends == nullptr)
        return;
      for (unsigned int i = 0; i < dim; ++i)
        for (unsigned int j = 0; j < dim; ++j)
          for (unsigned int k = 0; k < dim; ++k)
            jet.hessian[j][k] -= gradient[i] * bends[i][j][k][lane];
      state.turn = moved({}, state.slowness,
                         state.to_gradient * (jet.hessian * to_unit(state, sample.normal)));
      sample.curvature = -dot(sample.normal, state.turn);
      for (const Vector &row : state.to_gradient)
        sample.curvature += state.slowness * dot(row, jet.hessian * row);
    }

    std::vector<NormalSpeed<dim>>
    speeds_at(const std::size_t q)
    {
      std::vector<NormalSpeed<dim>> speeds;
      for (unsigned int part = 0; part <= dim; ++part)
        {
          Vector way{};
          way[part % dim] = part < dim ? 1 : 0;
          add(q, {part < dim ? 0. : 1., way});
          take_sums([&](const auto &numbers, const auto &values) {
            speeds.resize(numbers.size());
            for (std::size_t i = 0; i < numbers.size(); ++i)
              {
                speeds[i].variable = numbers[i];
                (part < dim ? speeds[i].gradient[part] : speeds[i].value) = values[i];
              }
          });
        }
      return speeds;
    }

    SpeedProbe *probe = nullptr;
    MapFitter<dim> fitter;
    FieldReader<dim> reader;
    Bernstein field, moments;
    std::vector<State> states;
    typename LevelSetInput<dim>::Indices indices;
    std::vector<double> sums;
  };
} // namespace isoquad::internal

#endif
