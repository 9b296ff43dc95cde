#include "sources/solid/welding.h"

#include "arithmetic/box_tree.h"
#include "arithmetic/disjoint_sets.h"

#include <map>
#include <numeric>

namespace isoquad::internal
{
  std::pair<std::size_t, double>
  join(SurfaceMesh &mesh, const std::vector<Link> &links, Repairs &repairs)
  {
    const std::vector<std::size_t> classes = number_classes(mesh.vertices.size(), links);
    std::vector<Vector> kept;
    double farthest = 0;
    for (std::size_t v = 0; v < classes.size(); ++v)
      if (classes[v] == kept.size())
        kept.push_back(mesh.vertices[v]);
      else
        farthest = std::max(farthest, norm(difference(kept[classes[v]], mesh.vertices[v])));
    mesh.vertices.swap(kept);
    for (SurfaceMesh::Face &face : mesh.faces)
      for (std::uint32_t &v : face.vertices)
        v = static_cast<std::uint32_t>(classes[v]);
    repairs.flat_facets += mesh.remove_faces([&](const std::size_t i) {
      const VertexNumbers &v = mesh.faces[i].vertices;
      return v[0] == v[1] || (mesh.dim == 3 && (v[1] == v[2] || v[2] == v[0]));
    });
    return {kept.size() - mesh.vertices.size(), farthest};
  }

  void
  join_equal_vertices(SurfaceMesh &mesh, Repairs &repairs)
  {
    const std::vector<Vector> &vertices = mesh.vertices;
    std::vector<std::pair<Vector, std::size_t>> sorted(vertices.size());
    for (std::size_t v = 0; v < vertices.size(); ++v)
      sorted[v] = {vertices[v], v};
    std::sort(sorted.begin(), sorted.end());
    std::vector<Link> links;
    for (std::size_t i = 1; i < sorted.size(); ++i)
      if (sorted[i - 1].first == sorted[i].first)
        links.emplace_back(sorted[i - 1].second, sorted[i].second);
    sorted = {};
    join(mesh, links, repairs);
  }

  std::optional<std::vector<Link>>
  across_cracks(const SurfaceMesh &mesh, const double width)
  {
    std::vector<std::uint32_t> open;
    Ridges(mesh.faces, mesh.dim).for_each([&](const RidgeUse *const use, const std::size_t n_uses) {
      if (n_uses % 2 == 1)
        open.insert(open.end(), {use->ridge.first, use->ridge.second});
    });
    if (open.empty())
      return {};
    std::sort(open.begin(), open.end());
    open.erase(std::unique(open.begin(), open.end()), open.end());
    std::vector<Box> boxes(open.size());
    std::transform(open.begin(), open.end(), boxes.begin(),
                   [&](const std::uint32_t v) { return box_at(mesh.vertices[v]); });
    BoxTree tree;
    reorder(open, tree.build(boxes));
    std::vector<Link> links;
    // A vertex that is linked already seeks no others, so that no chain spans more than a crack.
    std::vector<bool> is_linked(open.size());
    for (std::size_t i = 0; i < open.size(); ++i)
      if (const Box near = padded(box_at(mesh.vertices[open[i]]), width); !is_linked[i])
        tree.search([&](const Box &box) { return overlap(box, near); },
                    [&](const std::uint32_t j) {
                      if (j != i && !is_linked[j] && overlap(box_at(mesh.vertices[open[j]]), near))
                        {
                          links.emplace_back(open[i], open[j]);
                          is_linked[i] = is_linked[j] = true;
                        }
                      return true;
                    });
    return links;
  }

  namespace
  {
    /** The side of a triangle that the third corner lies on, if any. */
    std::optional<unsigned int>
    flat_side(const std::array<Vector, 3> &x, const double tolerance)
    {
      const Vector lengths = {norm(difference(x[1], x[0])), norm(difference(x[2], x[1])),
                              norm(difference(x[0], x[2]))};
      const unsigned int side = main_axis(lengths);
      return 2 * norm(area_vector(x, 3)) <= tolerance * lengths[side] ? std::optional(side)
                                                                      : std::nullopt;
    }
  } // namespace

  void
  collapse_needles(SurfaceMesh &mesh, Repairs &repairs)
  {
    const Box bounds = mesh.bounds();
    std::vector<Link> needles;
    for (const SurfaceMesh::Face &face : mesh.faces)
      for (unsigned int i = 0, j = mesh.dim - 1; i < mesh.dim; j = i++)
        if (norm(difference(mesh.vertices[face.vertices[i]], mesh.vertices[face.vertices[j]])) <=
            4 * rounding_of(bounds))
          needles.emplace_back(face.vertices[i], face.vertices[j]);
    join(mesh, needles, repairs);
  }

  void
  remove_slivers(SurfaceMesh &mesh, Repairs &repairs)
  {
    const double tolerance = 2 * rounding_of(mesh.bounds());
    const auto flat_side_of = [&](const std::size_t i) {
      return flat_side(mesh.corners_of(mesh.faces[i]), tolerance);
    };
    std::vector<std::size_t> slivers;
    for (std::size_t i = 0; i < mesh.faces.size() && mesh.dim == 3; ++i)
      if (flat_side_of(i))
        slivers.push_back(i);
    if (slivers.empty())
      return;
    repairs.flat_facets += slivers.size();

    // The facet and the side that run from one vertex to another, where a sliver can be concerned.
    std::vector<bool> is_near(mesh.vertices.size());
    for (const std::size_t i : slivers)
      for (const std::uint32_t v : mesh.faces[i].vertices)
        is_near[v] = true;
    std::map<std::array<std::uint32_t, 3>, Link> along;
    const auto record = [&](const std::size_t i) {
      const VertexNumbers &v = mesh.faces[i].vertices;
      for (unsigned int side = 0; side < 3; ++side)
        if (is_near[v[side]] || is_near[v[(side + 1) % 3]])
          along[{v[side], v[(side + 1) % 3], mesh.faces[i].shell}] = {i, side};
    };
    for (std::size_t i = 0; i < mesh.faces.size(); ++i)
      record(i);

    // Each step shortens an edge on the line, and one that waits for its neighbour comes up again.
    const std::size_t most_steps = 64 * slivers.size() + 10000;
    for (std::size_t next = 0; next < std::min(slivers.size(), most_steps); ++next)
      if (const std::size_t own = slivers[next];
          const std::optional<unsigned int> side = flat_side_of(own))
        {
          const VertexNumbers v = mesh.faces[own].vertices;
          const std::uint32_t a = v[*side], b = v[(*side + 1) % 3], middle = v[(*side + 2) % 3];
          const std::uint32_t shell = mesh.faces[own].shell;
          const auto found = along.find({b, a, shell});
          if (found == along.end())
            continue;
          const auto [other, its_side] = found->second;
          const std::uint32_t far = mesh.faces[other].vertices[(its_side + 2) % 3];
          const std::optional<unsigned int> its_flat_side = flat_side_of(other);
          slivers.push_back(own);
          if (far == middle || (its_flat_side && *its_flat_side != its_side))
            continue;
          along.erase(found);
          along.erase({a, b, shell});
          mesh.faces[own] = {{b, middle, far}, mesh.faces[other].tag, shell};
          mesh.faces[other].vertices = {middle, a, far};
          record(own);
          record(other);
          slivers.push_back(other);
        }
    // What is left covers nothing. Its neighbours are found to touch.
    std::vector<bool> is_gone(mesh.faces.size());
    for (const std::size_t i : slivers)
      if (!is_gone[i] && flat_side_of(i))
        {
          is_gone[i] = true;
          mesh.slivers.push_back(mesh.faces[i]);
        }
    mesh.remove_faces([&](const std::size_t i) { return is_gone[i]; });
  }
} // namespace isoquad::internal
