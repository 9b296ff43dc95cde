#include "bounds/box_models.h"

#include "bounds/zero_graph.h"
#include "partition/column.h"
#include "region/sign_table.h"

#include <utility>

namespace isoquad::internal
{
  namespace
  {
    /** A series times a factor that is right to a few roundings. */
    Series
    scaled(const Series &series, const double factor)
    {
      Series result = series * factor;
      result.remainder += 8 * epsilon * (result.bound() + result.remainder);
      return result;
    }
  } // namespace

  BoxModels::BoxModels(const Integral &integral, const Box &box)
    : integrand(integral.problem.dim, 1)
    , integral(integral)
    , dim(integral.problem.dim)
    , box(box)
  {
    const Vector margin = margin_of(integral.problem.box, integral.problem.reach);
    for (unsigned int i = 0; i < dim; ++i)
      {
        half_widths[i] = 0.5 * box[i].width();
        x[i] = TaylorModel(box[i].center(), along({}, i, half_widths[i]));
        x[i].remainder = epsilon * (box[i].magnitude() + half_widths[i]);
        x[i].slope_remainder = epsilon * half_widths[i];
        unit_volume = unit_volume * widened(half_widths[i], half_widths[i]);
        flush[i] = flush_reach * margin[i] / half_widths[i];
      }
    const ModelPoint real = integral.map != nullptr ? integral.map->model(x) : x;
    if (integral.integrand != nullptr)
      integrand = Series(dim, integral.integrand->model(integral.integrand_is_real ? real : x));
    if (integral.map == nullptr)
      return;

    std::vector<Row> jacobian(dim);
    for (unsigned int i = 0; i < dim; ++i)
      {
        // The constant would only add its rounding.
        const TaylorModel offset = real[i] - TaylorModel(exactly(real[i].range().center()));
        const Series coordinate(dim, offset);
        for (unsigned int j = 0; j < dim; ++j)
          jacobian[i].push_back(scaled(coordinate.derivative(j), 1 / half_widths[j]));
      }
    cofactors.assign(dim, Row(dim, Series(dim, 1)));
    for (unsigned int i = 0; i < dim && dim > 1; ++i)
      for (unsigned int j = 0; j < dim; ++j)
        {
          const Row &upper = jacobian[(i + 1) % dim], &lower = jacobian[(i + 2) % dim];
          cofactors[i][j] = dim == 2 ? upper[1 - j] * (i == j ? 1 : -1)
                                     : upper[(j + 1) % dim] * lower[(j + 2) % dim] -
                                         upper[(j + 2) % dim] * lower[(j + 1) % dim];
        }
    if (integral.on_surface)
      return;
    Series determinant(dim);
    for (unsigned int j = 0; j < dim; ++j)
      determinant = determinant + jacobian[0][j] * cofactors[0][j];
    integrand = integrand * determinant * (determinant.at_center() < 0 ? -1 : 1);
    if (!determinant.range().excludes_zero())
      integrand.remainder = infinity;
  }

  Series
  BoxModels::slanted_side() const
  {
    return {dim, x[0] + x[1] + x[2] - TaylorModel(exactly(1))};
  }

  Series
  BoxModels::area_element(const Member &member, const unsigned int axis, const Series &height) const
  {
    // The gradient by the coordinates of the problem, times the half width along the axis.
    Row gradient;
    for (unsigned int j = 0; j < dim; ++j)
      gradient.push_back(scaled(member.value.derivative(j).substituted(axis, height),
                                half_widths[axis] / half_widths[j]));
    Row normal = gradient;
    for (unsigned int i = 0; i < cofactors.size(); ++i)
      {
        normal[i] = Series(dim - 1);
        for (unsigned int j = 0; j < dim; ++j)
          normal[i] = normal[i] + cofactors[i][j].substituted(axis, height) * gradient[j];
      }
    Series square(dim - 1);
    for (const Series &component : normal)
      square = square + component * component;
    return scaled(square * inverse_root(square * (gradient[axis] * gradient[axis])),
                  1 / half_widths[axis]);
  }

  void
  BoxModels::add_surface_of(const std::size_t i,
                            std::vector<Member> &members,
                            SignWeights &weights,
                            const bool is_clipped,
                            Contacts &contacts,
                            SignedIntegral &sum) const
  {
    // If rounding reaches further into the box, a model cannot tell which face a surface lies on.
    constexpr double most_flush_share = 0x1p-12;
    const Interval before = std::exchange(sum.value, whole_line);
    const std::optional<ZeroGraph> graph = ZeroGraph::of(members[i].value, 0);
    if (!graph || !(std::abs(graph->slope) > members[i].value.slope_remainder) ||
        !(flush[graph->axis] < most_flush_share))
      return;
    const unsigned int axis = graph->axis;
    Series height = graph->height;
    height.remainder = graph->height_error;
    sum.height = members.size() == 1 && graph->height_error > 2 * graph->inherited ? 1U << axis : 0;

    // What another surface, or the wall at a position, is on the surface. Nothing if it is flush.
    const auto on_surface = [&](const Series &function, const Surface *const other,
                                const double position) -> std::optional<Series> {
      const Surface *const surface = members[i].surface;
      const Contacts::Pair pair = {std::min(surface, other, std::less()),
                                   std::max(surface, other, std::less()), position, axis};
      Series values = function.substituted(axis, height);
      // The rounding of each coordinate moves the function by its slope along that axis.
      double near = 0;
      for (unsigned int j = 0; j < dim; ++j)
        near = std::max(near, flush[j] * std::abs(function.slope_at_center(j)));
      const Interval range = values.range();
      if (range.magnitude() > 16 * near)
        {
          // Planes that meet this flatly are flush by the rules' convention.
          if (range.mignitude() <= 16 * near && values.bound() > 16 * near + 4 * values.remainder &&
              (surface->degree > 1 || (other != nullptr && other->degree > 1)))
            contacts.touching.insert(pair);
          return values;
        }
      if (contacts.touching.count(pair) != 0)
        {
          sum.is_within_rounding = sum.is_within_rounding || range.magnitude() <= near;
          return values;
        }
      if (range.magnitude() <= near)
        {
          contacts.flush.insert(pair);
          return {};
        }
      sum.is_within_rounding = sum.is_within_rounding || values.remainder <= near;
      values.remainder += 16 * near;
      return values;
    };
    SignWeights own = weights;
    for (std::size_t j = members.size(); j-- > 0;)
      if (std::optional<Series> values =
            j != i ? on_surface(members[j].value, members[j].surface, 0) : Series(dim - 1))
        own.conditions[j] = std::move(*values);
      else if (j < i)
        return;
      else
        {
          const bool is_opposed =
            (members[j].value.slope_at_center(axis) > 0) != (graph->slope > 0);
          weights.merge(i, j, is_opposed);
          own.merge(i, j, is_opposed);
          members.erase(members.begin() + static_cast<std::ptrdiff_t>(j));
        }
    // The weight is 1 where the inside lies below the surface, and -1 where it lies above.
    own = own.across(i, [&](const int negative, const int positive) {
      return graph->slope > 0 ? negative - positive : positive - negative;
    });
    std::vector<std::pair<Series, double>> walls = {
      {Series::variable(dim, axis) + -1, box[axis].hi},
      {Series::variable(dim, axis) * -1 + -1, box[axis].lo}};
    if (is_clipped)
      walls.emplace_back(slanted_side(), infinity);
    for (const auto &[wall, position] : walls)
      if (std::optional<Series> values = on_surface(wall, nullptr, position))
        own.require(std::move(*values));
      else
        // A boundary on a face belongs to the cell whose inside touches it.
        for (int &weight : own.table)
          weight = weight * wall.slope_at_center(axis) > 0 ? weight : 0;
    for (int &weight : own.table)
      weight = std::abs(weight);
    own.simplify();
    sum.value = before;
    if (own.is_zero())
      return;
    const Series density =
      integrand.substituted(axis, height) * area_element(members[i], axis, height);
    sum.value = before + integrate_by_signs(density, std::move(own), 2 * density.remainder,
                                            halvings_for(dim - 1))
                           .value;
  }

  SignedIntegral
  BoxModels::enclose(const Region &region,
                     const bool is_clipped,
                     const Shifts &shifts,
                     Contacts &contacts) const
  {
    SignTable signs;
    if (!signs.collect(region[0], most_surfaces) || !is_usable())
      return {whole_line};

    SignWeights weights;
    std::vector<Member> members;
    for (const SignTable::Entry &entry : signs.members)
      {
        const Surface *const surface = entry.surface;
        TaylorModel model = surface->model(x) - TaylorModel(shifts.of(*surface));
        model = model * std::ldexp(1.L, -std::ilogb(std::clamp(model.bound(), smallest, largest)));
        const Series &value = weights.conditions.emplace_back(dim, model);
        if (!(value.remainder < largest))
          return {whole_line};
        members.push_back({value, surface});
      }
    signs.fill(region[0]);
    weights.table.assign(signs.values.begin(), signs.values.end());

    SignedIntegral result = {{0, 0}};
    if (!integral.on_surface)
      {
        if (is_clipped)
          weights.require(slanted_side());
        result = integrate_by_signs(integrand, std::move(weights), 0, 0);
      }
    else
      for (std::size_t i = 0; i < members.size() && result.value.is_bounded(); ++i)
        if (const Series &value = members[i].value;
            value.range().mignitude() <=
            16 * *std::max_element(flush.begin(), flush.end()) * value.bound())
          add_surface_of(i, members, weights, is_clipped, contacts, result);
    result.value = result.value * unit_volume;
    return result;
  }
} // namespace isoquad::internal
