#include "dealii/stokes/stokes_data.h"

namespace isoquad::internal
{
  namespace
  {
    template <int dim>
    const Space<dim> &
    fitting_pressure(const OperatorData<dim> &velocity, const Space<dim> &pressure)
    {
      const SpaceData<dim> &first = Access::data(velocity.space), &second = Access::data(pressure);
      velocity.assembler.check_current();
      second.check_current();
      if (first.materials != nullptr || first.caches != second.caches || velocity.line)
        throw InputError("The velocity and the pressure need the rules of one RuleCache.");
      if (first.element->n_components() != dim || second.element->n_components() != 1 ||
          first.element->degree != second.element->degree + 1)
        throw InputError("Stokes flow needs a velocity with " + std::to_string(dim) +
                         " components and a scalar pressure of one degree less, not " +
                         first.element->get_name() + " and " + second.element->get_name() + ".");
      if (velocity.assembler.get_stabilization() != Stabilization::ghost_penalty)
        throw InputError("Stokes flow needs the ghost penalty.");
      if (const Equation<dim> &equation = velocity.equation.equation;
          equation.diffusion.is_zero() && equation.mu.is_zero())
        throw InputError("Stokes flow needs a viscosity: the diffusion or the mu of the Equation.");
      return pressure;
    }

    template <int dim>
    PointValues<dim>
    values_in(const Space<dim> &space, const dealii::UpdateFlags flags)
    {
      return {space.get_mapping(), space.get_fe(), flags};
    }
  } // namespace

  template <int dim>
  StokesData<dim>::StokesData(const Operator<dim> &viscous, const Space<dim> &pressure_space)
    : viscous(viscous)
    , velocity(Access::data(viscous))
    , assembler(fitting_pressure(velocity, pressure_space))
    , penalty(make_pressure_terms(false))
    , n_u(velocity.space.get_fe().n_dofs_per_cell())
    , n_p(pressure_space.get_fe().n_dofs_per_cell())
    , blocks(velocity.space.pieces().size() * n_u * n_p)
    , integrals(pressure.layout().n_local)
  {
    const Space<dim> &space = velocity.space;
    std::array values = {
      values_in(space, dealii::update_values),
      values_in(pressure_space, dealii::update_values | dealii::update_gradients)};
    unknowns.reserve(space.pieces().size() * (n_u + n_p));
    for (std::size_t number = 0; number < space.pieces().size(); ++number)
      {
        for (const OperatorData<dim> *const part : {&velocity, &pressure})
          for (const DofIndex dof : part->space.pieces()[number].dof_indices)
            unknowns.push_back(part->layout().to_local(dof));
        add_volume(space.pieces()[number], values);
      }
    space.for_each_tagged_boundary([&](const auto &piece, const auto &rule, const auto &tags) {
      add_boundary(piece, rule, tags, values);
    });
    if (!Access::data(space).taggers.on_ends)
      space.for_each_boundary_face([&](const SpaceFace<dim> &face) {
        add_boundary(*face.piece, face.quadrature, {}, values);
      });
    pressure.constraints->condense(integrals.data());
    pressure.layout().add_to_owners(integrals);
    find_closed_components();
  }

  template <int dim>
  std::unique_ptr<OperatorData<dim>>
  StokesData<dim>::make_pressure_terms(const bool with_mass) const
  {
    const Equation<dim> &given = velocity.equation.equation;
    const auto mass = [&given](const dealii::Point<dim> &x) {
      return 1 / (given.diffusion(x) + 2 * given.mu(x));
    };
    Equation<dim> equation;
    equation.mass = velocity.equation.is_constant ? Coefficient<dim>(mass({})) : mass;
    // The error of the velocity grows with this, and the steps in narrow pores as it falls.
    constexpr double penalty_factor = 0.005;
    return std::make_unique<OperatorData<dim>>(assembler, equation, std::nullopt, penalty_factor,
                                               !with_mass);
  }

  template <int dim>
  template <typename OfPressure, typename OfVelocity>
  void
  StokesData<dim>::add_outer_product(const SpacePiece<dim> &piece,
                                     const OfPressure &q,
                                     const OfVelocity &v)
  {
    double *const block =
      &blocks[std::size_t{Access::data(velocity.space).index_of(piece)} * n_u * n_p];
    for (unsigned int i = 0; i < n_p; ++i)
      {
        const dealii::Tensor<1, dim> row = q(i);
        for (unsigned int j = 0; j < n_u; ++j)
          block[i * n_u + j] +=
            row[velocity.space.get_fe().system_to_component_index(j).first] * v(j);
      }
  }

  template <int dim>
  void
  StokesData<dim>::add_volume(const SpacePiece<dim> &piece, std::array<PointValues<dim>, 2> &values)
  {
    for (PointValues<dim> &own : values)
      own.reinit(piece.cell, piece.inside);
    const LocalIndex *const rows = &unknowns[unknowns.size() - n_p];
    for (const unsigned int q : values[0].quadrature_point_indices())
      {
        const double weight = values[0].JxW(q);
        add_outer_product(
          piece, [&](const unsigned int i) { return weight * values[1].shape_grad(i, q); },
          [&](const unsigned int j) { return values[0].shape_value(j, q); });
        for (unsigned int i = 0; i < n_p; ++i)
          integrals[rows[i]] += weight * values[1].shape_value(i, q);
      }
  }

  template <int dim>
  void
  StokesData<dim>::add_boundary(const SpacePiece<dim> &piece,
                                const ImmersedSurfaceQuadrature<dim> &rule,
                                const std::vector<dealii::types::boundary_id> &tags,
                                std::array<PointValues<dim>, 2> &values)
  {
    const EquationTerms<dim> &terms = velocity.equation;
    if (!tags.empty() &&
        std::all_of(tags.begin(), tags.end(), [&](const auto tag) { return terms.is_held(tag); }))
      return;
    for (PointValues<dim> &own : values)
      own.reinit(piece.cell, rule);
    for (const unsigned int q : values[0].quadrature_point_indices())
      {
        const dealii::Tensor<1, dim> normal = values[0].normal_vector(q);
        dealii::Tensor<1, dim> free = normal;
        for (unsigned int c = 0; c < dim && !tags.empty(); ++c)
          free[c] = terms.projected({values[0].quadrature_point(q), normal, tags[q]}, false, c,
                                    [&](const unsigned int axis) { return normal[axis]; });
        add_outer_product(
          piece,
          [&](const unsigned int i) {
            return -values[0].JxW(q) * values[1].shape_value(i, q) * free;
          },
          [&](const unsigned int j) { return values[0].shape_value(j, q); });
      }
  }

  template <int dim>
  void
  StokesData<dim>::add_blocks(double *const to_u,
                              double *const to_p,
                              const double *const u,
                              const double *const p) const
  {
    std::vector<double> in(n_u), out(n_u);
    const double *row = blocks.data();
    for (auto own = unknowns.begin(); own != unknowns.end(); own += n_u + n_p)
      {
        for (unsigned int j = 0; j < n_u; ++j)
          std::tie(in[j], out[j]) = std::pair(u[own[j]], 0);
        for (unsigned int i = 0; i < n_p; ++i, row += n_u)
          {
            const double factor = p[own[n_u + i]];
            double sum = 0;
            for (unsigned int j = 0; j < n_u; ++j)
              {
                sum += row[j] * in[j];
                out[j] += row[j] * factor;
              }
            to_p[own[n_u + i]] += sum;
          }
        for (unsigned int j = 0; j < n_u; ++j)
          to_u[own[j]] += out[j];
      }
  }

  template <int dim>
  void
  StokesData<dim>::add_coupling(double *const to_u,
                                double *const to_p,
                                const double *const u,
                                const double *const p) const
  {
    const std::scoped_lock lock(velocity.mutex, pressure.mutex);
    const double *const local_u = velocity.read(u), *const local_p = pressure.read(p);
    velocity.write(to_u, [&](double *const out_u) {
      pressure.write(to_p,
                     [&](double *const out_p) { add_blocks(out_u, out_p, local_u, local_p); });
    });
  }

  template <int dim>
  template <typename Term>
  std::vector<double>
  StokesData<dim>::component_sums(const Space<dim> &space, const Term &term)
  {
    std::vector<double> sums(space.get_components().size());
    const std::vector<unsigned int> &components = space.get_dof_components();
    for (std::size_t i = 0; i < components.size(); ++i)
      sums[components[i]] += term(i);
    Access::data(space).ranks.sum_each(sums);
    return sums;
  }

  // A constant pressure pushes only where the fluid can leave.
  template <int dim>
  void
  StokesData<dim>::find_closed_components()
  {
    const std::vector<double> rest(velocity.layout().n_owned), ones(pressure.layout().n_owned, 1);
    std::vector<double> forces = rest, ignored = ones;
    add_coupling(forces.data(), ignored.data(), rest.data(), ones.data());
    const std::vector<double> openings =
      component_sums(velocity.space, [&](const std::size_t i) { return std::abs(forces[i]); });
    std::vector<double> sizes(openings.size());
    for (std::size_t i = 0; i < blocks.size(); ++i)
      sizes[velocity.space.pieces()[i / (n_u * n_p)].component] += std::abs(blocks[i]);
    pressure.layout().ranks.sum_each(sizes);
    constexpr double rounding = 1e-13;
    for (std::size_t number = 0; number < sizes.size(); ++number)
      is_closed.push_back(openings[number] <= rounding * sizes[number]);
  }

  template <int dim>
  void
  StokesData<dim>::find_inflow(const Loads<dim> &loads, double *const rhs) const
  {
    const Space<dim> &space = velocity.space;
    const RankLayout &layout = pressure.layout();
    std::vector<double> sums(layout.n_local), speeds(is_closed.size());
    PointValues<dim> values = values_in(pressure.space, dealii::update_values);
    const auto add = [&](const SpacePiece<dim> &piece, const auto &rule, const auto &tags) {
      const LocalIndex *const rows =
        &unknowns[std::size_t{Access::data(space).index_of(piece)} * (n_u + n_p) + n_u];
      values.reinit(piece.cell, rule);
      for (const unsigned int q : values.quadrature_point_indices())
        {
          const BoundaryPoint<dim> at = {values.quadrature_point(q), values.normal_vector(q),
                                         tags[q]};
          dealii::Tensor<1, dim> given;
          for (unsigned int c = 0; c < dim; ++c)
            given[c] =
              values.JxW(q) * velocity.equation.projected(at, true, c, [&](const unsigned int i) {
                return velocity.equation.load_at(loads.dirichlet, at, i);
              });
          speeds[piece.component] += given.norm();
          for (unsigned int i = 0; i < n_p; ++i)
            sums[rows[i]] += values.shape_value(i, q) * (given * at.normal);
        }
    };
    if (loads.dirichlet)
      layout.ranks.together([&] { space.for_each_tagged_boundary(add); });
    std::vector<double> known(velocity.layout().n_local), ignored = known;
    for (const LocalConstraints::Line &tie : velocity.constraints->lines)
      known[tie.unknown] = -tie.constant;
    add_blocks(ignored.data(), sums.data(), known.data(), std::vector<double>(sums.size()).data());
    pressure.constraints->condense(sums.data());
    layout.add_to_owners(sums);
    layout.ranks.sum_each(speeds);

    // What the rules leave of the balance is taken from the unknowns that have flow.
    constexpr double most_share = 1e-3;
    const std::vector<double> excess = component_sums(pressure.space,
                                                      [&](const std::size_t i) { return sums[i]; }),
                              flows = component_sums(pressure.space, [&](const std::size_t i) {
                                return std::abs(sums[i]);
                              });
    for (std::size_t number = 0; number < excess.size(); ++number)
      if (is_closed[number] &&
          std::abs(excess[number]) > most_share * std::max(speeds[number], flows[number]))
        throw InputError(
          "The given velocities bring a net flow of " + to_rough_text(-excess[number], 3) +
          " into the part around " +
          to_text(to_vector(space.get_components()[number].bounding_box.center()), dim) +
          ", which has no outflow. Leave the velocity free on some of its boundary.");
    for (std::size_t i = 0; i < sums.size(); ++i)
      {
        const unsigned int number = pressure.space.get_dof_components()[i];
        rhs[i] = sums[i] - (is_closed[number] && sums[i] != 0
                              ? excess[number] * std::abs(sums[i]) / flows[number]
                              : 0);
      }
  }

  template <int dim>
  void
  StokesData<dim>::remove_means(double *const p) const
  {
    const std::vector<double> sums = component_sums(
                                pressure.space,
                                [&](const std::size_t i) { return integrals[i] * p[i]; }),
                              volumes = component_sums(
                                pressure.space, [&](const std::size_t i) { return integrals[i]; });
    for (std::size_t i = 0; i < integrals.size(); ++i)
      if (const unsigned int number = pressure.space.get_dof_components()[i];
          is_closed[number] && volumes[number] > 0)
        p[i] -= sums[number] / volumes[number];
  }

  template class StokesData<2>;
  template class StokesData<3>;
} // namespace isoquad::internal
