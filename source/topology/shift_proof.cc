#include "topology/shift_proof.h"

#include "search/search.h"

namespace isoquad::internal
{
  namespace
  {

    /** A box that holds all of the cell's points in the suspect box. It saves halving down to
     * there. */
    Box
    part_around(const PlacedCell &cell, const Box &suspect)
    {
      Box part = cell.problem.box;
      const double room = longest_side(suspect);
      if (cell.map == nullptr && room > 0 && overlap(part, suspect))
        for (unsigned int i = 0; i < n_axes; ++i)
          part[i] = {std::max(part[i].lo, suspect[i].lo - room),
                     std::min(part[i].hi, suspect[i].hi + room)};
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

  bool
  ShiftProof::add_rigid_part(const Literal &literal, const Box &image)
  {
    const Surface &surface = *literal.surface;
    const auto first = static_cast<std::ptrdiff_t>(normals.size());
    if (!surface.has_own_cut() ||
        !shifted.cut_of(surface)->add_normals(surface, image, shifted.workspace, normals))
      return false;
    for (auto normal = normals.begin() + first; normal != normals.end() && literal.negated;
         ++normal)
      *normal = {-(*normal)[0], -(*normal)[1], -(*normal)[2]};
    is_rigid_alone =
      is_rigid_alone && (rigid_part == nullptr || rigid_part == &surface.in_real_space());
    rigid_part = &surface.in_real_space();
    meets_boundary = true;
    return true;
  }

  void
  ShiftProof::add_normals(const PlacedCell &cell,
                          const Box &part,
                          const Region &region,
                          const std::array<Slopes, n_axes> &jacobian)
  {
    const bool has_table = table.take(region[0]);
    is_hopeless = is_hopeless || !has_table;
    for (const Cube cube : has_table ? table.prime_cubes(true) : std::vector<Cube>())
      for (const Literal &literal : table.literals(cube))
        {
          if (literal.surface->shifting == Shifting::rigidly &&
              add_rigid_part(literal,
                             cell.map != nullptr ? cell.map->enclose(part, nullptr) : part))
            continue;
          is_rigid_alone = false;
          double noise = 0;
          const Enclosure enclosure = shifted.enclose(literal, part, noise);
          is_hopeless = is_hopeless || !enclosure.is_continuous() ||
                        !(literal.surface->is_smooth() || literal.surface->spans_kinks());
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
    is_rigid_alone = is_rigid_alone && normals.size() == n_normals;
  }

  void
  ShiftProof::add_part(const PlacedCell &cell,
                       const Box &part,
                       const Term &region,
                       const Box &suspect)
  {
    std::array<Slopes, n_axes> jacobian = identity_slopes();
    const Box image = cell.map != nullptr ? cell.map->enclose(part, &jacobian) : part;
    if (is_hopeless || !overlap(image, suspect) ||
        (cell.problem.is_simplex && part[0].lo + part[1].lo + part[2].lo > 1))
      return;
    // Only a rigid part can tell its normals while it is whole.
    Region remaining = shifted.reduce(region, part);
    if (std::any_of(remaining.begin(), remaining.end(), [](const Term &term) {
          return term.surface != nullptr && term.surface->has_own_cut() &&
                 term.surface->shifting != Shifting::rigidly;
        }))
      remaining = shifted.open_own_cuts();
    const auto divide = [&](const Seam &seam) {
      for (const Box &half : halves(part, seam.axis, seam.position))
        add_part(cell, half, remaining[0], suspect);
    };
    if (remaining[0].kind == Term::Kind::member)
      if (const std::optional<Seam> seam =
            remaining[0].surface->ask({part, Want::seam}, shifted.workspace).seam)
        return divide(*seam);
    if (longest_side(image) > longest_side(suspect))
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
  ShiftProof::add(const PlacedCell &cell, const Box &suspect)
  {
    shifted.workspace.restart();
    shifted.margin = margin_of(cell.problem.box, cell.problem.reach);
    add_part(cell, part_around(cell, suspect), cell.problem.shape->region[0], suspect);
  }

  void
  ShiftProof::add_shape(const Shape &shape, const unsigned int dim, const Box &suspect)
  {
    ShapeInCell problem;
    problem.shape = &shape;
    problem.dim = dim;
    problem.box = suspect;
    add({problem, nullptr, 0}, suspect);
  }

  void
  ShiftProof::add_outer_faces(const PlacedCell &cell, const Box &suspect)
  {
    if (meets_boundary)
      add_part(cell, part_around(cell, suspect), constant_term(true), suspect);
  }

  /** The perceptron's rule: turn away from a normal that the direction does not yet oppose. */
  bool
  ShiftProof::has_direction() const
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
  ShiftProof::is_harmless(const Box &suspect, const std::function<void(const Box &)> &add_cells)
  {
    // Parts get no smaller than this share of the suspect box.
    constexpr double finest_share = 0x1p-20;
    // A suspect box that needs more or smaller parts than this lies at a true contact.
    BoxSearch search(suspect, {4000});
    search.proportions = padded(Box{}, 0.5 * longest_side(suspect));
    search.least_share = finest_share;
    return !search.find_failure([&](const Box &part) {
      normals.clear();
      meets_boundary = is_hopeless = false;
      is_rigid_alone = true;
      rigid_part = nullptr;
      add_cells(part);
      return !is_hopeless && (!meets_boundary || is_rigid_alone || has_direction());
    });
  }
} // namespace isoquad::internal
