#include "sources/solid/mending.h"

#include <isoquad/exceptions.h>

#include "arithmetic/disjoint_sets.h"
#include "sources/solid/doubles.h"
#include "sources/solid/flush.h"
#include "sources/solid/orientation.h"
#include "sources/solid/welding.h"

#include <map>

namespace isoquad::internal
{
  void
  check_mesh(const SurfaceMesh &mesh)
  {
    if (mesh.faces.empty())
      throw InputError("It has no facets.");
    check_n_facets(mesh.faces.size());
    for (std::size_t v = 0; v < mesh.vertices.size(); ++v)
      if (const Vector &x = mesh.vertices[v];
          !(std::abs(x[0]) + std::abs(x[1]) + std::abs(x[2]) <= 1e50))
        throw InputError("Vertex " + std::to_string(v) + " is " + to_text(x, mesh.dim) +
                         "; coordinates must be finite, and at most 1e50.");
    for (std::size_t i = 0; i < mesh.faces.size(); ++i)
      for (const std::uint32_t v : mesh.faces[i].vertices)
        if (v >= mesh.vertices.size())
          throw InputError("Facet " + std::to_string(i) + " names vertex " + std::to_string(v) +
                           ", but there are " + std::to_string(mesh.vertices.size()) +
                           ", counted from 0.");
    if (const Box box = mesh.bounds();
        !(longest_side(box) > std::max(1e-50, 1e3 * rounding_of(box))))
      throw InputError("It has no extent beyond the rounding of its coordinates, or 1e-50.");
  }

  namespace
  {
    /** A ridge whose facets do not cancel, as the facet that is missing there would have it. */
    struct OpenRidge
    {
      std::uint32_t from, to;
      int sign;
      Tag tag;
    };

    using OpenRidges = std::multimap<std::uint32_t, OpenRidge>;

    /** Of those that can follow a rim, the one that ends nearest to the line of its first ridge.
     * That keeps slits apart which meet in a vertex. */
    OpenRidges::iterator
    straightest(const SurfaceMesh &mesh, const std::vector<OpenRidge> &rim, OpenRidges &open)
    {
      constexpr unsigned int most_tried = 64;
      const auto distance = [&](const OpenRidge &ridge) {
        return norm(area_vector(mesh.corners_of({{rim[0].from, rim[0].to, ridge.to}, 0}), 3));
      };
      auto best = open.end(), next = open.lower_bound(rim.back().to);
      for (unsigned int i = 0; i < most_tried && next != open.end() && next->first == rim.back().to;
           ++i, ++next)
        best = best == open.end() || distance(next->second) < distance(best->second) ? next : best;
      return best;
    }

    /** The rims of the holes. In 2D, each end of a line is paired with the nearest start. */
    std::vector<std::vector<OpenRidge>>
    find_holes(const SurfaceMesh &mesh)
    {
      OpenRidges open;
      Ridges(mesh.faces, mesh.dim)
        .for_each([&](const RidgeUse *const use, const std::size_t n_uses) {
          int sum = 0;
          for (std::size_t i = 0; i < n_uses; ++i)
            sum += use[i].sign;
          const auto [from, to] =
            sum < 0 ? use->ridge : std::pair(use->ridge.second, use->ridge.first);
          for (int i = 0; i < std::abs(sum); ++i)
            open.emplace(from, OpenRidge{from, to, sum < 0 ? 1 : -1, mesh.faces[use->face].tag});
        });
      std::vector<std::vector<OpenRidge>> holes;
      while (!open.empty())
        {
          std::vector<OpenRidge> &rim = holes.emplace_back();
          for (auto next = open.begin(); next != open.end();)
            {
              rim.push_back(next->second);
              open.erase(next);
              if (mesh.dim == 3)
                next = rim.back().to == rim[0].from ? open.end() : straightest(mesh, rim, open);
              else
                {
                  const auto distance = [&](const OpenRidge &end) {
                    return end.sign == rim[0].sign ? infinity
                                                   : norm(difference(mesh.vertices[end.from],
                                                                     mesh.vertices[rim[0].from]));
                  };
                  // Beyond this many open ends, the search for the nearest is cut short.
                  constexpr std::size_t most_tried = 256;
                  next = rim.size() == 2 ? open.end() : open.begin();
                  auto other = next;
                  for (std::size_t i = 0; other != open.end() &&
                                          (i < most_tried || distance(next->second) == infinity);
                       ++i, ++other)
                    next = distance(other->second) < distance(next->second) ? other : next;
                }
            }
        }
      return holes;
    }

    /** Cuts the corners off a rim, the flattest first. Returns the triangles if none is wider than
     * `width`. */
    std::optional<std::vector<SurfaceMesh::Face>>
    fill_slit(const SurfaceMesh &mesh, std::vector<OpenRidge> rim, const double width)
    {
      constexpr std::size_t longest_slit = 1000;
      std::vector<SurfaceMesh::Face> faces;
      while (rim.size() > 2)
        {
          const auto corner_at = [&](const std::size_t i) {
            return SurfaceMesh::Face{{rim[i].from, rim[i].to, rim[(i + 1) % rim.size()].to},
                                     rim[i].tag};
          };
          // The shortest cut keeps the triangles from lying across each other.
          std::pair<double, std::size_t> best = {infinity, 0};
          for (std::size_t i = 0; i < rim.size() && rim.size() <= longest_slit; ++i)
            {
              const std::array<Vector, 3> x = mesh.corners_of(corner_at(i));
              if (const double length = longest_side(bounding_box(x));
                  norm(area_vector(x, 3)) <= width * length)
                best = std::min(best, {length, i});
            }
          if (best.first == infinity)
            return {};
          faces.push_back(corner_at(best.second));
          rim[best.second].to = faces.back().vertices[2];
          rim.erase(rim.begin() + static_cast<std::ptrdiff_t>((best.second + 1) % rim.size()));
        }
      return faces;
    }

    bool
    has_only_slits(const SurfaceMesh &mesh, const double width)
    {
      const std::vector<std::vector<OpenRidge>> holes = find_holes(mesh);
      return mesh.dim == 3 &&
             std::all_of(holes.begin(), holes.end(), [&](const std::vector<OpenRidge> &rim) {
               return fill_slit(mesh, rim, width).has_value();
             });
    }

    /** The narrowest repair that closes the surface comes first, so that a fine mesh keeps the
     * vertices that are only close, and a thin wall its two sides. */
    void
    close_cracks(SurfaceMesh &mesh, const Precision &precision, Repairs &repairs)
    {
      const auto n_junctions = [&] {
        std::size_t n = 0;
        Ridges(mesh.faces, mesh.dim).for_each([&](const RidgeUse *, const std::size_t n_uses) {
          n += n_uses > 2 ? 1 : 0;
        });
        return n;
      };
      const double rounding = rounding_of(mesh.bounds());
      std::optional<std::size_t> n_before;
      for (double width = rounding, last = 0; last < precision.widest_crack;
           last = width, width = std::min(16 * width, width < precision.explained_crack
                                                        ? precision.explained_crack
                                                        : precision.widest_crack))
        {
          const std::optional<std::vector<Link>> links = across_cracks(mesh, width);
          if (!links || (!links->empty() && last > 0 && has_only_slits(mesh, last)))
            break;
          if (links->empty())
            continue;
          n_before = n_before || width == rounding ? n_before : n_junctions();
          const auto [n_joined, farthest] = join(mesh, *links, repairs);
          repairs.joined_vertices += n_joined;
          repairs.widest_crack = std::max(repairs.widest_crack, farthest);
          repairs.has_guessed_crack = width > precision.explained_crack;
        }
      repairs.has_guessed_crack =
        repairs.has_guessed_crack || (n_before && n_junctions() > *n_before);
    }

    /** Returns whether there were any. */
    bool
    fill_holes(SurfaceMesh &mesh,
               const Precision &precision,
               const bool close_holes,
               Repairs &repairs)
    {
      const std::vector<std::vector<OpenRidge>> holes = find_holes(mesh);
      std::size_t n_open = 0;
      Vector place{};
      for (const std::vector<OpenRidge> &rim : holes)
        if (const auto faces =
              mesh.dim == 3 ? fill_slit(mesh, rim, precision.widest_crack) : std::nullopt)
          {
            repairs.has_guessed_crack =
              repairs.has_guessed_crack || !fill_slit(mesh, rim, precision.explained_crack);
            mesh.faces.insert(mesh.faces.end(), faces->begin(), faces->end());
            ++repairs.closed_slits;
          }
        else
          {
            n_open += rim.size();
            ++repairs.closed_holes;
            place = mesh.vertices[rim[0].from];
            if (mesh.dim == 2)
              {
                const auto [from, to] = rim[0].sign > 0 ? std::pair(rim[0].from, rim.back().from)
                                                        : std::pair(rim.back().from, rim[0].from);
                mesh.faces.push_back({{from, to, to}, 0});
                continue;
              }
            std::vector<Vector> corners;
            for (const OpenRidge &ridge : rim)
              {
                corners.push_back(mesh.vertices[ridge.from]);
                mesh.faces.push_back(
                  {{ridge.from, ridge.to, static_cast<std::uint32_t>(mesh.vertices.size())}, 0});
              }
            mesh.vertices.push_back(centroid(corners));
          }
      if (n_open > 0 && !close_holes)
        throw InputError(
          "The surface is not closed: it has " + std::to_string(n_open) +
          (mesh.dim == 3 ? " open edges" : " open ends") + ", for instance at " +
          to_text(place, mesh.dim) +
          ". Mend it, or let isoquad guess with --close-holes (SolidOptions::close_holes).");
      return !holes.empty();
    }
  } // namespace

  std::string
  Repairs::describe() const
  {
    std::string text;
    const auto say = [&](const std::string &what, const std::size_t n) {
      text += n == 0 ? "" : (text.empty() ? "" : " ") + what + ": " + std::to_string(n) + ".";
    };
    say("Vertices joined across cracks of up to " + to_rough_text(widest_crack), joined_vertices);
    say("Vertices moved to make the faces of two shells flush", flush_vertices);
    say("Slits closed", closed_slits);
    say("Facets of no area removed", flat_facets);
    say("Doubled facets removed", doubled_facets);
    say("Facets flipped", flipped_facets);
    say("Shells turned outside out", inverted_shells);
    say("Holes closed", closed_holes);
    say("Facets that touch or cross others, trimmed to the union", touching_facets);
    say("Facets within the solid removed", buried_facets);
    return text;
  }

  std::string
  Repairs::caveat() const
  {
    if (leaves_gap)
      return "Facets of a solid nearly coincide, and rounding has left a gap where they meet. Make "
             "them flush, or let them overlap.";
    if (closed_holes > 0)
      return "The surface of a solid had holes, and their closing is a guess. A proof needs a "
             "closed surface.";
    if (protruding_holes > 0)
      return "A shell of a solid faces inward and sticks out of the body that it overlaps. It was "
             "taken for a hole; if it is a body, turn it outside out.";
    if (has_joined_bodies)
      return "Faces of two shells of a solid were flush but for the file's last digits, and were "
             "joined, which may change its counts. Unite the bodies before you export them, or let "
             "them overlap.";
    return has_guessed_crack
             ? "Cracks in a solid were wider than the file's last digits explain, or lay between "
               "several sheets, so their closing is a guess. A proof needs a closed surface."
             : "";
  }

  Repairs
  mend(SurfaceMesh &mesh, const Precision &precision, const bool close_holes)
  {
    Repairs repairs;
    join_equal_vertices(mesh, repairs);
    close_cracks(mesh, precision, repairs);
    collapse_needles(mesh, repairs);
    remove_doubles(mesh, repairs);
    if (mesh.faces.empty())
      return repairs;
    std::vector<std::size_t> patches = orient_facets(mesh, repairs);
    if (fill_holes(mesh, precision, close_holes, repairs))
      patches = orient_facets(mesh, repairs);
    make_flush(mesh, patches, precision, repairs);
    return repairs;
  }
} // namespace isoquad::internal
