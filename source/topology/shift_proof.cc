#include "topology/shift_proof.h"

#include "sources/solid/local_planes.h"
#include "topology/cubes.h"

namespace isoquad::internal
{
  namespace
  {

    /** A box that holds all of the cell's points in the spot. It saves halving down to there. */
    Box
    part_around(const PlacedCell &cell, const Box &spot)
    {
      Box part = cell.problem.box;
      const double room = longest_side(spot);
      if (cell.map == nullptr && room > 0 && overlap(part, spot))
        for (unsigned int i = 0; i < n_axes; ++i)
          part[i] = {std::max(part[i].lo, spot[i].lo - room),
                     std::min(part[i].hi, spot[i].hi + room)};
      return part;
    }

    /** Takes a normal to real space, up to a positive factor. */
    Slopes
    to_real_space(const Slopes &normal, const std::array<Slopes, n_axes> &jacobian)
    {
      Slopes real{};
      for (unsigned int i = 0; i < n_axes; ++i)
        for (unsigned int j = 0; j < n_axes; ++j)
          real[i] = real[i] + cofactor(jacobian, i, j) * normal[j];
      const double sign = determinant(jacobian).center() < 0 ? -1 : 1;
      const double scale =
        sign / std::max({real[0].magnitude(), real[1].magnitude(), real[2].magnitude(), smallest});
      return {real[0] * scale, real[1] * scale, real[2] * scale};
    }
  } // namespace

  void
  Descent::add_facets(const Solid &solid, const bool is_negated, const Box &image)
  {
    only_drifts = only_drifts && (drifting == nullptr || drifting == &solid);
    drifting = &solid;
    meets_boundary = true;
    const FacetTree &boundary = solid.boundary;
    const Box near = padded(image,
                            8 * boundary.tolerance + rounding_of(image) +
                              probe.workspace.drift * drift_scale(solid),
                            boundary.dim);
    boundary.for_each_near(near, [&](const Facet &facet) {
      if (may_meet(facet, near, boundary.dim))
        normals.push_back(
          padded(box_at(moved({}, is_negated ? -1 : 1, facet.normal)), 16 * epsilon, boundary.dim));
      return true;
    });
  }

  void
  Descent::add_normals(const PlacedCell &cell,
                       const Box &part,
                       const Region &region,
                       const std::array<Slopes, n_axes> &jacobian)
  {
    const std::optional<SignTable> table = SignTable::of(region);
    is_hopeless = is_hopeless || !table;
    for (const Cube cube : table ? table->prime_cubes(true) : std::vector<Cube>())
      for (const Literal &literal : table->literals(cube))
        {
          if (const Solid *const solid = literal.branch->solid)
            {
              add_facets(*solid, literal.negated,
                         cell.map != nullptr ? cell.map->enclose(part, nullptr) : part);
              continue;
            }
          only_drifts = false;
          double noise = 0;
          const Enclosure enclosure = probe.enclose(literal, part, noise);
          is_hopeless = is_hopeless || !enclosure.is_continuous() ||
                        !(literal.branch->is_smooth || literal.branch->spans_kinks);
          normals.push_back(to_real_space(enclosure.gradient, jacobian));
          meets_boundary = true;
        }
    const std::size_t n_normals = normals.size();
    const ShapeInCell &problem = cell.problem;
    Slopes slanted{};
    for (unsigned int face = 0; face < 2 * problem.dim; ++face)
      {
        Slopes normal{};
        normal[face / 2] = exactly(face % 2 == 0 ? -1 : 1);
        slanted[face / 2] = exactly(1);
        if (has(cell.outer_faces, face) &&
            end_of(part[face / 2], face % 2) == end_of(problem.box[face / 2], face % 2))
          normals.push_back(to_real_space(normal, jacobian));
      }
    if (has(cell.outer_faces, PlacedCell::slanted_face) &&
        part[0].hi + part[1].hi + part[2].hi >= 1)
      normals.push_back(to_real_space(slanted, jacobian));
    only_drifts = only_drifts && normals.size() == n_normals;
  }

  void
  Descent::add_part(const PlacedCell &cell, const Box &part, const Term &region, const Box &spot)
  {
    std::array<Slopes, n_axes> jacobian = identity_slopes();
    const Box image = cell.map != nullptr ? cell.map->enclose(part, &jacobian) : part;
    if (is_hopeless || !overlap(image, spot) ||
        (cell.problem.is_simplex && part[0].lo + part[1].lo + part[2].lo > 1))
      return;
    Region remaining;
    probe.reduce(region, part, remaining);
    if (Region unfolded; std::any_of(remaining.begin(), remaining.end(),
                                     [](const Term &term) {
                                       return term.branch != nullptr &&
                                              term.branch->voxels != nullptr;
                                     }) &&
                         probe.unfold_whole(remaining, part, unfolded))
      remaining.swap(unfolded);
    const auto divide = [&](const Seam &seam) {
      for (const Box &half : halves(part, seam.axis, seam.position))
        add_part(cell, half, remaining[0], spot);
    };
    if (remaining[0].kind == Term::Kind::member)
      if (const std::optional<Seam> seam = remaining[0].branch->seam(part))
        return divide(*seam);
    if (longest_side(image) > longest_side(spot))
      {
        Box extents{};
        for (unsigned int j = 0; j < cell.problem.dim; ++j)
          extents[j].hi =
            part[j].width() * norm({jacobian[0][j].magnitude(), jacobian[1][j].magnitude(),
                                    jacobian[2][j].magnitude()});
        if (const unsigned int axis =
              longest_axis(extents, first_axes(cell.problem.dim), unit_box(n_axes));
            can_split(part[axis]))
          return divide({axis, part[axis].center()});
      }
    add_normals(cell, part, remaining, jacobian);
  }

  void
  Descent::add(const PlacedCell &cell, const Box &spot)
  {
    probe.workspace.restart();
    probe.margin = margin_of(cell.problem.box, cell.problem.reach);
    add_part(cell, part_around(cell, spot), cell.problem.shape->region[0], spot);
  }

  void
  Descent::add_shape(const Shape &shape, const unsigned int dim, const Box &spot)
  {
    ShapeInCell problem;
    problem.shape = &shape;
    problem.dim = dim;
    problem.box = spot;
    add({problem, nullptr, 0}, spot);
  }

  void
  Descent::add_outer_faces(const PlacedCell &cell, const Box &spot)
  {
    if (meets_boundary)
      add_part(cell, part_around(cell, spot), constant_term(true), spot);
  }

  /** The perceptron's rule: turn away from a normal that the direction does not yet oppose. */
  bool
  Descent::has_direction() const
  {
    Vector direction{};
    for (unsigned int step = 0; step < 300; ++step)
      {
        const auto violated = std::find_if(normals.begin(), normals.end(), [&](const Slopes &n) {
          return !((n[0] * direction[0] + n[1] * direction[1] + n[2] * direction[2]).hi < 0);
        });
        if (violated == normals.end())
          return true;
        for (unsigned int i = 0; i < n_axes; ++i)
          direction[i] -= direction[i] == 0 ? (*violated)[i].center()
                                            : end_of((*violated)[i], direction[i] > 0 ? 1 : 0);
      }
    return false;
  }

  bool
  Descent::is_harmless(const Box &spot, const std::function<void(const Box &)> &add_cells)
  {
    constexpr std::size_t most_parts = 4000;
    std::vector<Box> parts = {spot};
    for (std::size_t next = 0; next < parts.size(); ++next)
      {
        const Box part = parts[next];
        normals.clear();
        meets_boundary = is_hopeless = false;
        only_drifts = true;
        drifting = nullptr;
        add_cells(part);
        if (!is_hopeless && (!meets_boundary || only_drifts || has_direction()))
          continue;
        const unsigned int axis = longest_axis(part, first_axes(n_axes), unit_box(n_axes));
        if (parts.size() > most_parts || part[axis].width() <= 0x1p-20 * longest_side(spot) ||
            !can_split(part[axis]))
          return false;
        for (const Box &half : halves(part, axis, split_position(part[axis])))
          parts.push_back(half);
      }
    return true;
  }
} // namespace isoquad::internal
