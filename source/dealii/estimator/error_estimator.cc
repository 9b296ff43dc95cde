// A residual estimator. With the length l = h / degree and the stiffness k, it weighs the squares
// of what is left in the volume by l² / k, of fluxes by l / k, and of values by k degree / l.
#include <isoquad/error_estimator.h>

#include "dealii/solutions/solution_values.h"
#include "dealii/solver/constraint_line.h"
#include "dealii/solver/equation_terms.h"

namespace isoquad
{
  namespace internal
  {
    namespace
    {
      template <int dim>
      class Residuals
      {
      public:
        Residuals(const Assembler<dim> &assembler,
                  const Equation<dim> &equation,
                  const Loads<dim> &loads,
                  const VectorEntries &solution)
          : space(assembler.get_space())
          , data(Access::data(space))
          , constraints(assembler.get_constraints())
          , terms(space, equation, loads)
          , n_components(space.get_fe().n_components())
          , within(space, solution, dealii::update_hessians)
          , here(space, solution, dealii::update_default)
          , there(space, solution, dealii::update_default)
          , squares(data.pieces.size())
        {
          within.added_gradients = here.added_gradients = there.added_gradients =
            loads.added_gradients;
        }

        dealii::Vector<float>
        run()
        {
          data.ranks.together([this] {
            for (const SpacePiece<dim> &piece : space.pieces())
              squares[data.index_of(piece)] = in_volume(piece);
            space.for_each_tagged_boundary(
              [this](const auto &piece, const auto &rule, const auto &tags) {
                squares[data.index_of(piece)] += on_surface(piece, rule, tags);
              });
            space.for_each_inner_face([this](const SpaceFace<dim> &face) { add_jump(face); });
            space.for_each_interface([this](const SpaceFace<dim> &face) { add_jump(face); });
            if (!data.taggers.on_ends)
              space.for_each_boundary_face([this](const SpaceFace<dim> &face) { add_end(face); });
          });

          Ranks::Messages messages;
          for (PieceIndex ghost = data.n_owned; ghost < data.pieces.size(); ++ghost)
            {
              Message &message = messages[data.pieces[ghost].cell->subdomain_id()];
              data.put_piece(message, ghost);
              put_number(message, squares[ghost]);
            }
          for (const auto &[rank, message] : data.ranks.exchange(messages))
            for (MessageReader reader(message); !reader.is_done();)
              {
                const PieceIndex piece = data.take_piece(reader);
                squares[piece] += reader.number();
              }
          dealii::Vector<float> errors(data.mesh.n_active_cells());
          for (PieceIndex piece = 0; piece < data.n_owned; ++piece)
            {
              float &error = errors[data.pieces[piece].cell->active_cell_index()];
              error = static_cast<float>(std::hypot(error, std::sqrt(squares[piece])));
            }
          return errors;
        }

      private:
        double
        length_of(const SpacePiece<dim> &piece) const
        {
          return piece.cell->diameter() / (std::sqrt(dim) * space.get_fe().degree);
        }

        /** Of a flux. */
        static double
        weight(const Moduli &moduli, const double length)
        {
          const double stiffness = moduli.stiffness() + moduli.mass * length * length;
          return stiffness > 0 ? length / stiffness : 0;
        }

        /** The derivatives of the coefficients along an axis, by a central difference. */
        Moduli
        slope(const SolutionPoint<dim> &at, const unsigned int axis, const double length) const
        {
          dealii::Tensor<1, dim> step;
          step[axis] = 1e-7 * length;
          const auto of = [&](const Coefficient<dim> &coefficient) {
            const double change = coefficient(at.x + step, at.piece->material) -
                                  coefficient(at.x - step, at.piece->material);
            // The step may leave the domain, where a coefficient need not be defined.
            return std::isfinite(change) ? change / (2 * step[axis]) : 0;
          };
          return {0, of(terms.equation.diffusion), of(terms.equation.lambda),
                  of(terms.equation.mu)};
        }

        double
        in_volume(const SpacePiece<dim> &piece)
        {
          const double length = length_of(piece);
          std::vector<dealii::Tensor<2, dim>> hessians(n_components);
          std::vector<dealii::Tensor<1, dim>> changes(n_components);
          std::vector<double> rests(n_components);
          double sum = 0;
          for (const unsigned int q : within.reinit(piece, piece.inside))
            {
              const SolutionPoint<dim> &at = within(q);
              const Moduli moduli = terms.moduli_at(at.x, piece.material);
              for (unsigned int c = 0; c < n_components; ++c)
                {
                  hessians[c] = within.hessian(q, c);
                  rests[c] = terms.source_at(at.x, c) - moduli.mass * at.values[c];
                }
              for (unsigned int axis = 0; axis < dim; ++axis)
                {
                  const Moduli change = terms.is_constant ? Moduli{} : slope(at, axis, length);
                  for (unsigned int c = 0; c < n_components; ++c)
                    changes[c] = hessians[c][axis];
                  for (unsigned int c = 0; c < n_components; ++c)
                    rests[c] += moduli.flux(changes, c)[axis] + change.flux(at.gradients, c)[axis];
                }
              for (const double rest : rests)
                sum += length * weight(moduli, length) * rest * rest * within.shapes.JxW(q);
            }
          return sum;
        }

        double
        on_surface(const SpacePiece<dim> &piece,
                   const ImmersedSurfaceQuadrature<dim> &rule,
                   const std::vector<dealii::types::boundary_id> &tags)
        {
          const double length = length_of(piece);
          const bool is_interface = space.n_materials() > 1 && &rule == &piece.surface;
          double sum = 0;
          for (const unsigned int q : here.reinit(piece, rule))
            {
              const SolutionPoint<dim> &at = here(q);
              const BoundaryPoint<dim> point = {at.x, here.shapes.normal_vector(q), tags[q]};
              const Moduli moduli = terms.moduli_at(at.x, piece.material);
              const auto of_value = [&](const unsigned int c) {
                return terms.load_at(terms.loads.dirichlet, point, c) - at.values[c];
              };
              const auto of_flux = [&](const unsigned int c) {
                return terms.load_at(terms.loads.flux, point, c) -
                       terms.robin_at(point, piece.material) * at.values[c] -
                       moduli.flux(at.gradients, c) * point.normal;
              };
              for (unsigned int c = 0; c < n_components; ++c)
                sum += (moduli.stiffness() * space.get_fe().degree / length *
                          std::pow(terms.projected(point, true, c, of_value), 2) +
                        (is_interface ? 0
                                      : weight(moduli, length) *
                                          std::pow(terms.projected(point, false, c, of_flux), 2))) *
                       here.shapes.JxW(q);
            }
          return sum;
        }

        void
        add_jump(const SpaceFace<dim> &face)
        {
          const double length = std::min(length_of(*face.piece), length_of(*face.neighbor));
          there.reinit(*face.neighbor, face.neighbor_quadrature);
          double sum = 0;
          for (const unsigned int q : here.reinit(*face.piece, face.quadrature))
            {
              const dealii::Tensor<1, dim> normal = here.shapes.normal_vector(q);
              const SolutionPoint<dim> &a = here(q), &b = there(q);
              // A coefficient may jump on the face, so each side takes it from a hair within.
              const dealii::Tensor<1, dim> hair = (face.tags.empty() ? 1e-9 * length : 0) * normal;
              const Moduli first = terms.moduli_at(a.x - hair, face.piece->material),
                           second = terms.moduli_at(b.x + hair, face.neighbor->material);
              for (unsigned int c = 0; c < n_components; ++c)
                {
                  double rest = (first.flux(a.gradients, c) - second.flux(b.gradients, c)) * normal;
                  for (int side = 0; side < 2 && !face.tags.empty(); ++side)
                    {
                      const BoundaryPoint<dim> point = {a.x, (1 - 2 * side) * normal, face.tags[q]};
                      const SolutionPoint<dim> &own = side == 0 ? a : b;
                      rest += terms.robin_at(point, own.piece->material) * own.values[c] -
                              terms.load_at(terms.loads.flux, point, c);
                    }
                  if (face.tags.empty() || !terms.is_held(face.tags[q]))
                    sum +=
                      (std::min(weight(first, length), weight(second, length)) * rest * rest +
                       std::min(first.stiffness(), second.stiffness()) * space.get_fe().degree /
                         length * std::pow(a.values[c] - b.values[c], 2)) *
                      here.shapes.JxW(q);
                }
            }
          squares[data.index_of(*face.piece)] += sum / 2;
          squares[data.index_of(*face.neighbor)] += sum / 2;
        }

        void
        add_end(const SpaceFace<dim> &face)
        {
          const SpacePiece<dim> &piece = *face.piece;
          const dealii::FiniteElement<dim> &element = space.get_fe();
          std::vector<bool> is_free(n_components);
          for (unsigned int i = 0; i < piece.dof_indices.size(); ++i)
            if (element.has_support_on_face(i, face.face_no))
              {
                ConstraintLine line;
                line.add(constraints, piece.dof_indices[i]);
                if (!line.entries.empty())
                  is_free[element.system_to_component_index(i).first] = true;
              }
          for (const unsigned int q : here.reinit(piece, face.quadrature))
            {
              const SolutionPoint<dim> &at = here(q);
              const BoundaryPoint<dim> point = {at.x, here.shapes.normal_vector(q),
                                                piece.cell->face(face.face_no)->boundary_id()};
              const Moduli moduli = terms.moduli_at(at.x, piece.material);
              for (unsigned int c = 0; c < n_components; ++c)
                if (is_free[c])
                  squares[data.index_of(piece)] +=
                    weight(moduli, length_of(piece)) *
                    std::pow(terms.load_at(terms.loads.end_flux, point, c) -
                               moduli.flux(at.gradients, c) * point.normal,
                             2) *
                    here.shapes.JxW(q);
            }
        }

        const Space<dim> &space;
        const SpaceData<dim> &data;
        const dealii::AffineConstraints<double> &constraints;
        const EquationTerms<dim> terms;
        const unsigned int n_components;
        SolutionValues<dim> within, here, there;
        /** For each piece, the ghosts too. */
        std::vector<double> squares;
      };
    } // namespace
  }   // namespace internal

  template <int dim>
  dealii::Vector<float>
  estimate_error(const Assembler<dim> &assembler,
                 const Equation<dim> &equation,
                 const Loads<dim> &loads,
                 const internal::VectorEntries &solution)
  {
    assembler.check_current();
    internal::Access::data(assembler.get_space()).check_size(solution.size);
    return internal::Residuals<dim>(assembler, equation, loads, solution).run();
  }

#define ISOQUAD_INSTANTIATE(dim)                                                                   \
  template dealii::Vector<float> estimate_error(const Assembler<dim> &, const Equation<dim> &,     \
                                                const Loads<dim> &,                                \
                                                const internal::VectorEntries &);
  ISOQUAD_INSTANTIATE(1)
  ISOQUAD_INSTANTIATE(2)
  ISOQUAD_INSTANTIATE(3)
#undef ISOQUAD_INSTANTIATE
} // namespace isoquad
