#include "partition/corner_search.h"

#include "region/slopes.h"

#include <utility>

namespace isoquad::internal
{
  CornerSearch::Sheet
  CornerSearch::sheet_through(const std::array<Vector, 4> &corners,
                              const Vector &first,
                              const Vector &second)
  {
    // The patch is the least parallelogram along the two directions that holds the corners.
    const Vector normal = cross(first, second);
    const std::array<Vector, 2> duals = {cross(second, normal), cross(normal, first)};
    Parallelepiped patch = {corners[0], {}};
    for (unsigned int i = 0; i < 2; ++i)
      {
        Interval range = {0, 0};
        for (unsigned int v = 1; v < corners.size(); ++v)
          range = hull(range, exactly(dot(difference(corners[v], corners[0]), duals[i])));
        range = {range.lo / dot(normal, normal), range.hi / dot(normal, normal)};
        patch.middle = moved(patch.middle, range.center(), i == 0 ? first : second);
        patch.sides[i] = moved({}, 0.5 * range.width(), i == 0 ? first : second);
      }
    return {moved({}, 1 / norm(normal), normal), patch};
  }

  /** False if a surface misses the box. */
  bool
  CornerSearch::linearize(const Box &box, Linearization &form)
  {
    const Vector x = center(box);
    const double rounding = 4 * epsilon * magnitude(cut->box);
    Matrix middle{}, radius{};
    Vector value{}, noise{};
    // The slopes of surfaces with one Hessian, as balls are, vary by one vector. It cancels in
    // their differences, so it is kept apart from `radius`, with its factor in each row.
    const bool vary_alike =
      std::all_of(surfaces.begin(), surfaces.end(), [&](const Member *const surface) {
        return surface->surface->shares_hessian(*surfaces[0]->surface);
      });
    Vector variation{}, scales{};
    unsigned int row = 0;
    for (const Member *const surface : surfaces)
      {
        const Enclosure f = surface->surface->enclose(box, *workspace);
        if (f.value.mignitude() > surface->guard)
          return false;
        const auto [at_center, own, defects] =
          surface->surface->at_point(x, vary_alike, *workspace);
        // Rows of equal size keep the products in range at any scale of the level set.
        const double scale = 1 / magnitude(surface->enclosure.gradient);
        for (unsigned int j = 0; j < n_axes; ++j)
          if (has(axes, j))
            {
              middle[row][j] = scale * f.gradient[j].center();
              radius[row][j] =
                scale * (0.5 * f.gradient[j].width() + 8 * epsilon * f.gradient[j].magnitude());
              noise[row] += 0.5 * resolution(cut->box[j]) * std::abs(middle[row][j]);
            }
        value[row] = scale * at_center.center();
        noise[row] += scale * (0.5 * at_center.width() + 8 * epsilon * at_center.magnitude());
        if (std::abs(value[row]) >
            noise[row] + rounding +
              0.5 * (std::abs(middle[row][0]) + radius[row][0]) * box[0].width() +
              0.5 * (std::abs(middle[row][1]) + radius[row][1]) * box[1].width() +
              0.5 * (std::abs(middle[row][2]) + radius[row][2]) * box[2].width())
          return false;
        if (vary_alike)
          {
            scales[row] = scale;
            for (unsigned int j = 0; j < n_axes; ++j)
              if (has(axes, j))
                {
                  variation[j] = (f.gradient[j] - own[j]).magnitude();
                  radius[row][j] = scale * ((own[j] - exactly(f.gradient[j].center())).magnitude() +
                                            16 * epsilon * f.gradient[j].magnitude());
                }
          }
        ++row;
      }
    if (plane != nullptr)
      {
        middle[row] = plane->normal;
        radius[row] = {8 * epsilon, 8 * epsilon, 8 * epsilon};
        value[row] = dot(plane->normal, difference(x, plane->patch.middle));
        noise[row++] = rounding;
        if (std::abs(value[row - 1]) >
            rounding + 0.5 * (std::abs(plane->normal[0]) * box[0].width() +
                              std::abs(plane->normal[1]) * box[1].width() +
                              std::abs(plane->normal[2]) * box[2].width()))
          return false;
      }
    for (unsigned int j = 0; j < n_axes; ++j)
      if (!has(axes, j))
        middle[row++][j] = 1;

    const Matrix minors = cofactors(middle);
    form = {{}, dot(middle[0], minors[0]), {}, {}, {}};
    for (unsigned int i = 0; i < n_axes; ++i)
      for (unsigned int k = 0; k < n_axes && has(axes, i); ++k)
        {
          const double factor = form.adjugate[i][k] = minors[k][i];
          form.value[i] += factor * value[k];
          form.noise[i] += std::abs(factor) * noise[k];
          form.spread[i] = moved(form.spread[i], std::abs(factor), radius[k]);
        }
    // The adjugate is rounded, so its product with the slopes is diagonal only roughly.
    for (unsigned int i = 0; i < n_axes; ++i)
      for (unsigned int j = 0; j < n_axes && has(axes, i); ++j)
        form.spread[i][j] +=
          has(axes, j)
            ? std::abs(dot(form.adjugate[i], {middle[0][j], middle[1][j], middle[2][j]}) -
                       (i == j ? form.determinant : 0)) +
                std::abs(dot(form.adjugate[i], scales)) * variation[j]
            : 0;
    return true;
  }

  /** Newton's method, in a box that holds at most one corner. False if it shows neither that corner
   * nor its absence. */
  bool
  CornerSearch::solve(const Box &box, const Linearization &form, const double contraction)
  {
    // At a larger angle, rounding moves a corner about as far as it moves the surfaces.
    constexpr double touching_sine = 0x1p-8;
    Vector x = center(box), residual = form.value,
           step = moved({}, -1 / form.determinant, residual);
    for (unsigned int iteration = 0; iteration < LineBatch::most_steps; ++iteration)
      {
        for (unsigned int i = 0; i < n_axes; ++i)
          x[i] = has(axes, i) ? std::clamp(x[i] + step[i], box[i].lo, box[i].hi) : x[i];
        Matrix slopes{};
        Vector values{};
        unsigned int row = 0;
        for (const Member *const surface : surfaces)
          {
            const Sample f = surface->surface->sample(x, *workspace);
            const double scale = 1 / magnitude(surface->enclosure.gradient);
            values[row] = scale * f.value;
            slopes[row++] = moved({}, scale, f.gradient);
          }
        if (plane != nullptr)
          {
            values[row] = dot(plane->normal, difference(x, plane->patch.middle));
            slopes[row++] = plane->normal;
          }
        for (unsigned int j = 0; j < n_axes; ++j)
          if (!has(axes, j))
            slopes[row++][j] = 1;
        residual = form.adjugate * values;

        // A corner at x + d has its largest component of d in the direction of that of the
        // residual, and the two are about as large. So there is none if every such direction leaves
        // the box.
        bool is_corner = true;
        double most = 0, most_within = 0;
        for (unsigned int i = 0; i < n_axes; ++i)
          if (has(axes, i))
            {
              const double size = std::abs(residual[i]), width = cut->box[i].width();
              is_corner = is_corner && size <= 4 * form.noise[i];
              most = std::max(most, (size - form.noise[i]) / width);
              const bool leaves =
                size > form.noise[i] &&
                x[i] == end_of(box[i], (residual[i] < 0) == (form.determinant > 0) ? 1 : 0);
              most_within = std::max(most_within, leaves ? 0 : (size + form.noise[i]) / width);
            }
        if (is_corner)
          {
            corners.push_back(x);
            if (const double sine = std::abs(form.determinant); sine < touching_sine)
              play += std::min(longest_side(box), norm(form.noise) / sine);
          }
        if (is_corner || most_within * (1 + contraction) < most * (1 - contraction))
          return true;

        const Matrix minors = cofactors(slopes);
        const double volume = dot(slopes[0], minors[0]);
        bool is_blocked = false;
        for (unsigned int i = 0; i < n_axes; ++i)
          {
            step[i] = -dot(Vector{minors[0][i], minors[1][i], minors[2][i]}, values) / volume;
            is_blocked =
              is_blocked || (has(axes, i) && x[i] == end_of(box[i], step[i] > 0 ? 1 : 0));
          }
        // At a face, steps with the middle slopes lead to the point where that test succeeds.
        step =
          is_blocked || !(norm(step) < largest) ? moved({}, -1 / form.determinant, residual) : step;
      }
    return false;
  }

  void
  CornerSearch::add_contact(const Box &box)
  {
    for (Box &known : contacts)
      if (const Box both = hull(known, box);
          longest_side(both) <= 4 * (longest_side(known) + longest_side(box)))
        {
          known = both;
          return;
        }
    contacts.push_back(box);
  }

  /** Shrinks the box. If it stays open, `axis` is where to split it. */
  CornerSearch::Outcome
  CornerSearch::examine(Box &box, unsigned int &axis)
  {
    Linearization form;
    if ((cut->simplex != nullptr &&
         !may_meet(*cut->simplex, box, 8 * epsilon * magnitude(cut->box))) ||
        !linearize(box, form))
      return Outcome::done;
    const double pivot = std::abs(form.determinant);
    const Vector radii = {0.5 * box[0].width(), 0.5 * box[1].width(), 0.5 * box[2].width()},
                 widths = {cut->box[0].width(), cut->box[1].width(), cut->box[2].width()};
    Box smaller = box;
    Slopes curvature{};
    bool is_flat = true;
    double contraction = 0;
    for (unsigned int i = 0; i < n_axes; ++i)
      if (has(axes, i))
        {
          const double bend = dot(form.spread[i], radii), slack = bend + 2 * form.noise[i];
          if (std::abs(form.value[i]) > slack + pivot * radii[i])
            return Outcome::done;
          is_flat = is_flat && bend + pivot * radii[i] <= 2 * form.noise[i];
          contraction = std::max(
            contraction, pivot > 0 ? dot(form.spread[i], widths) / (pivot * widths[i]) : infinity);
          if (const double middle = box[i].center() - form.value[i] / form.determinant,
              radius = slack / pivot;
              radius < largest)
            smaller[i] = {std::clamp(middle - radius, box[i].lo, box[i].hi),
                          std::clamp(middle + radius, box[i].lo, box[i].hi)};
          for (unsigned int j = 0; j < n_axes; ++j)
            curvature[j].hi += form.spread[i][j] + (i == j ? pivot : 0);
        }
    if (contraction < 1 && solve(box, form, contraction))
      return Outcome::done;
    Axes splittable = 0;
    for (unsigned int i = 0; i < n_axes; ++i)
      splittable |=
        has(axes, i) && can_split(smaller[i]) && smaller[i].width() > resolution(cut->box[i])
          ? 1U << i
          : 0;
    if (is_flat || splittable == 0)
      {
        add_contact(is_flat ? box : smaller);
        return Outcome::done;
      }
    box = smaller;
    axis = most_curved_axis(curvature, box, splittable, cut->box);
    return Outcome::open;
  }

  bool
  CornerSearch::run(const Cut &new_cut,
                    const Signs members,
                    const Sheet *const sheet,
                    const Box &box,
                    const std::size_t most_open,
                    Workspace &new_workspace)
  {
    cut = &new_cut;
    workspace = &new_workspace;
    axes = free_axes(box);
    surfaces.clear();
    for_each_member(members, [&](const unsigned int i) { surfaces.push_back(&cut->members[i]); });
    plane = count(axes) > surfaces.size() ? sheet : nullptr;
    corners.clear();
    contacts.clear();
    contact_width = play = 0;
    if (count(axes) < surfaces.size())
      return true;

    bool may_try_model = most_open > most_optional_parts, is_proved = true;
    std::size_t n_examined = 0;
    for (open.assign(1, box); !open.empty() && is_proved; open.swap(next))
      {
        next.clear();
        for (Box part : open)
          if (unsigned int axis = 0; examine(part, axis) == Outcome::open)
            for (const Box &half : halves(part, axis, split_position(part[axis])))
              next.push_back(half);
        // An edge that lies in the sheet, as in a plane of symmetry, makes no corner with it, and
        // nor do the walls of a thin shell.
        if (next.size() > parts_before_model && std::exchange(may_try_model, false))
          if (const Parallelepiped patch = plane != nullptr ? plane->patch : as_parallelepiped(box);
              gap_on(patch, *surfaces[0], nullptr, *workspace) != Gap::unknown ||
              gap_on(patch, *surfaces[1], nullptr, *workspace) != Gap::unknown ||
              gap_on(patch, *surfaces[1], surfaces[0], *workspace) != Gap::unknown)
            {
              corners.clear();
              return true;
            }
        is_proved = next.size() <= most_open && (n_examined += open.size()) <= most_parts;
      }
    for (const Box &contact : contacts)
      {
        corners.push_back(center(contact));
        contact_width += longest_side(contact);
      }
    return is_proved;
  }
} // namespace isoquad::internal
