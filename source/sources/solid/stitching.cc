#include "sources/solid/stitching.h"

#include "arithmetic/box_tree.h"
#include "sources/solid/surface_mesh.h"

#include <map>

namespace isoquad::internal
{
  namespace
  {
    struct Stitch
    {
      std::uint32_t number;
      Vector x;
    };

    /** Appends the triangles of a facet whose sides have more vertices. */
    void
    split_sides(const Facet &facet,
                const std::array<std::vector<Stitch>, 3> &extra,
                std::vector<Facet> &out)
    {
      const std::size_t side =
        std::max_element(extra.begin(), extra.end(),
                         [](const auto &a, const auto &b) { return a.size() < b.size(); }) -
        extra.begin();
      if (extra[side].empty())
        return out.push_back(facet);
      const auto middle = extra[side].begin() + static_cast<std::ptrdiff_t>(extra[side].size() / 2);
      for (const std::size_t end : {1, 0})
        {
          Facet half = facet;
          half.corners[(side + end) % 3] = middle->x;
          half.vertices[(side + end) % 3] = middle->number;
          std::array<std::vector<Stitch>, 3> own;
          own[side].assign(end == 1 ? extra[side].begin() : middle + 1,
                           end == 1 ? middle : extra[side].end());
          own[(side + 1 + end) % 3] = extra[(side + 1 + end) % 3];
          split_sides(half, own, out);
        }
    }

    /** The vertices of the sides that do not lie between two facets. */
    class LooseVertices
    {
    public:
      LooseVertices(const std::vector<Facet> &facets, const unsigned int dim, const double width)
        : width(width)
      {
        Ridges(facets, dim).for_each([&](const RidgeUse *const use, const std::size_t n_uses) {
          const Facet &facet = facets[use->face];
          for (unsigned int end = 0; end + 1 < dim && n_uses != 2; ++end)
            {
              const unsigned int i = (use->side + end) % 3;
              joined[facet.vertices[i]] = {facet.vertices[i], facet.corners[i]};
            }
        });
        std::vector<Box> boxes;
        for (const auto &entry : joined)
          {
            all.push_back(entry.second);
            boxes.push_back(box_at(entry.second.x));
          }
        reorder(all, tree.build(boxes));
        // The lowest number prevails, which is that of an original vertex if there is one.
        for (const auto &[number, own] : joined)
          if (own.number == number)
            for_each_near(own.x, own.x, [&, &own = own](const Stitch &other) {
              if (other.number > own.number)
                joined[other.number] = own;
            });
      }

      void
      join_corners(Facet &facet) const
      {
        for (unsigned int i = 0; i < 3; ++i)
          if (const auto found = joined.find(facet.vertices[i]); found != joined.end())
            std::tie(facet.vertices[i], facet.corners[i]) =
              std::pair(found->second.number, found->second.x);
      }

      /** The stitches on one side of a facet, in order along it. */
      std::vector<Stitch>
      on_side(const Facet &facet, const unsigned int side) const
      {
        std::vector<Stitch> found;
        const unsigned int next = (side + 1) % 3;
        const Vector &a = facet.corners[side], along = difference(facet.corners[next], a);
        const auto place = [&](const Stitch &own) { return dot(difference(own.x, a), along); };
        if (joined.count(facet.vertices[side]) > 0 && joined.count(facet.vertices[next]) > 0)
          for_each_near(a, facet.corners[next], [&](const Stitch &own) {
            if (std::count(facet.vertices.begin(), facet.vertices.end(), own.number) == 0 &&
                place(own) > 0 && place(own) < dot(along, along))
              found.push_back(own);
          });
        std::sort(found.begin(), found.end(), [&](const Stitch &first, const Stitch &second) {
          return place(first) < place(second);
        });
        return found;
      }

    private:
      /** Visits the vertices near a segment that are not joined to another. */
      template <typename Visit>
      void
      for_each_near(const Vector &a, const Vector &b, const Visit &visit) const
      {
        const auto is_near = [&](const Box &box) {
          return segment_meets(a, b, padded(box, width), n_axes);
        };
        tree.search(is_near, [&](const std::uint32_t i) {
          if (is_near(box_at(all[i].x)) && joined.at(all[i].number).number == all[i].number)
            visit(all[i]);
          return true;
        });
      }

      double width;
      /** What each number has become. */
      std::map<std::uint32_t, Stitch> joined;
      std::vector<Stitch> all;
      BoxTree tree;
    };
  } // namespace

  void
  stitch(std::vector<Facet> &facets, const unsigned int dim, const double tolerance)
  {
    const LooseVertices loose(facets, dim, tolerance);
    std::vector<Facet> result;
    result.reserve(facets.size());
    for (Facet facet : facets)
      {
        loose.join_corners(facet);
        const VertexNumbers &v = facet.vertices;
        if (dim == 2 && v[0] != v[1])
          result.push_back(facet);
        else if (v[0] != v[1] && v[1] != v[2] && v[2] != v[0])
          split_sides(facet,
                      {loose.on_side(facet, 0), loose.on_side(facet, 1), loose.on_side(facet, 2)},
                      result);
      }
    facets.swap(result);
  }
} // namespace isoquad::internal
