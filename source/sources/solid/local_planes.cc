#include "sources/solid/local_planes.h"

#include "arithmetic/planar_cells.h"
#include "arithmetic/polytope.h"
#include "region/quadric_surface.h"

namespace isoquad::internal
{
  namespace
  {
    /** A box with more planes than the first number is split, unless it is small against their
     * facets, which then meet at a vertex or are slivers. The second leaves the sweep room for one
     * more surface. */
    constexpr std::size_t few_planes = 3, most_planes = 11;

    /** A binary space partition by the planes of the facets in a box. */
    class PlaneTree
    {
    public:
      PlaneTree(const Solid &solid, const Box &box)
        : solid(solid)
        , box(box)
        , dim(solid.boundary.dim)
        , tolerance(2 * solid.boundary.tolerance + rounding_of(box))
      {
      }

      /** False if the box should be split instead. */
      bool
      build(Workspace &workspace)
      {
        std::vector<Part> parts;
        std::size_t limit = most_planes;
        solid.boundary.for_each_near(box, [&](const Facet &facet) {
          workspace.work += 8;
          if (may_meet(facet, box, dim))
            {
              parts.push_back({&facet, number_of(facet), {}});
              limit = longest_side(facet.box()) < 4 * longest_side(box) ? few_planes : limit;
            }
          return planes.size() <= limit;
        });
        if (planes.size() > limit)
          return false;
        workspace.work += 200 * parts.size();
        if (planes.size() == 1 && has_one_tag(parts, 0))
          parts.resize(1);
        for (Part &part : parts)
          part.polygon = clipped(*part.facet);
        divide(as_polytope(box), parts);
        return planes.size() <= most_planes;
      }

      /** The side of a facet, or with `whole` the facet itself. */
      struct Plane
      {
        static constexpr std::uint32_t whole = 3;
        std::uint32_t facet, side;
      };

      /** A node of a tree of planes, in prefix order. A plane is followed by the tree behind it,
       * and then by that before it. */
      struct Node
      {
        static constexpr std::uint32_t outside = ~std::uint32_t{0}, inside = outside - 1;

        bool
        operator==(const Node &other) const
        {
          return plane == other.plane && tag == other.tag;
        }

        std::uint32_t plane;
        Tag tag;
      };

      std::shared_ptr<const Shape>
      make_shape() const
      {
        // A sliver's normal may be worse, but planes at a larger angle are never taken for one.
        constexpr double most_angle_error = 0x1p-24;
        auto shape = std::make_shared<Shape>();
        for (const Plane &plane : planes)
          {
            auto surface = std::make_unique<QuadricSurface>();
            const HalfSpace half = half_space(plane);
            surface->set_plane(half.normal, half.point);
            surface->role = plane.side != Plane::whole ? Role::divider : Role::boundary;
            surface->shifting = Shifting::rigidly;
            surface->shift_rate = dot(half.normal, whole_shift_of(solid));
            surface->position_error = 8 * solid.boundary.tolerance;
            const Facet &facet = solid.boundary.facets[plane.facet];
            surface->angle_error =
              std::min(most_angle_error, solid.boundary.tolerance *
                                           (dim == 3 ? longest_side(facet.box()) : 1) /
                                           norm(area_vector(facet.corners, dim)));
            shape->surfaces.push_back(std::move(surface));
          }
        append_terms(nodes.data(), *shape);
        return shape;
      }

      std::vector<Plane> planes;
      std::vector<Node> nodes;

    private:
      struct Part
      {
        const Facet *facet;
        std::size_t plane;
        Polytope polygon;
        /** Whether it lies in a side of a facet that has divided the box. */
        bool is_on_divider = false;
      };

      HalfSpace
      half_space(const Plane &plane) const
      {
        const Facet &facet = solid.boundary.facets[plane.facet];
        return plane.side == Plane::whole
                 ? HalfSpace{facet.corners[0], facet.normal}
                 : HalfSpace{facet.corners[plane.side],
                             normalized(away_from(facet, plane.side, dim))};
      }

      /** Planes that the box cannot tell apart are one. */
      std::size_t
      number_of(const Plane &plane)
      {
        const HalfSpace own = half_space(plane);
        const auto is_same = [&](const Plane &known) {
          const HalfSpace other = half_space(known);
          const double sign = dot(own.normal, other.normal) < 0 ? -1 : 1;
          return (known.side == Plane::whole) == (plane.side == Plane::whole) &&
                 std::abs(own.height_of(center(box)) - sign * other.height_of(center(box))) +
                     norm(moved(own.normal, -sign, other.normal)) * longest_side(box) <=
                   2 * tolerance;
        };
        const std::size_t number =
          std::find_if(planes.begin(), planes.end(), is_same) - planes.begin();
        if (number == planes.size())
          planes.push_back(plane);
        return number;
      }

      std::size_t
      number_of(const Facet &facet)
      {
        return number_of(
          Plane{static_cast<std::uint32_t>(solid.boundary.index_of(facet)), Plane::whole});
      }

      Halves
      split_by(const Polytope &polytope, const HalfSpace &half, const double slack) const
      {
        return split(polytope, [&](const Vector &x) {
          const double height = half.height_of(x);
          return std::abs(height) <= slack ? 0 : height;
        });
      }

      Polytope
      clipped(const Facet &facet) const
      {
        Polytope polygon = {Polygon(facet.corners.begin(), facet.corners.begin() + dim)};
        for (unsigned int face = 0; face < 2 * dim && planes.size() > 1; ++face)
          polygon = std::move(split_by(polygon, wall_of(box, face), 0).sides[0]);
        return polygon;
      }

      static bool
      has_one_tag(const std::vector<Part> &parts, const std::size_t index)
      {
        return std::none_of(parts.begin(), parts.end(), [&](const Part &other) {
          return other.plane == parts[index].plane && other.facet->tag != parts[index].facet->tag;
        });
      }

      /** The side of a facet that best parts it from another in its plane. */
      std::size_t
      plane_between(const Part &a, const Part &b)
      {
        std::pair<double, Plane> best = {-infinity, {}};
        for (const auto &[own, other] : {std::pair(&a, &b), {&b, &a}})
          for (std::uint32_t side = 0; side < dim; ++side)
            {
              const Plane plane = {static_cast<std::uint32_t>(solid.boundary.index_of(*own->facet)),
                                   side};
              double gap = infinity;
              for (const Vector &x : other->facet->corners)
                gap = std::min(gap, half_space(plane).height_of(x));
              best = gap > best.first ? std::pair(gap, plane) : best;
            }
        return number_of(best.second);
      }

      /** A plane can carry only one tag, so facets that differ in theirs are parted first. */
      Node
      choose(const std::vector<Part> &parts)
      {
        for (std::size_t i = 0; i < parts.size(); ++i)
          if (has_one_tag(parts, i))
            return {static_cast<std::uint32_t>(parts[i].plane), parts[i].facet->tag};
        const Part &other = *std::find_if(parts.begin(), parts.end(), [&](const Part &part) {
          return part.plane == parts[0].plane && part.facet->tag != parts[0].facet->tag;
        });
        const std::size_t between = plane_between(parts[0], other);
        return std::count(path.begin(), path.end(), between) == 0
                 ? Node{static_cast<std::uint32_t>(between), 0}
                 : Node{static_cast<std::uint32_t>(parts[0].plane), parts[0].facet->tag};
      }

      void
      divide(const Polytope &piece, std::vector<Part> parts)
      {
        parts.erase(std::remove_if(parts.begin(), parts.end(),
                                   [](const Part &part) { return part.polygon.empty(); }),
                    parts.end());
        if (parts.empty() || planes.size() > most_planes)
          {
            Polygon corners;
            for (const Polygon &face : piece)
              corners.insert(corners.end(), face.begin(), face.end());
            return nodes.push_back({solid.contains(inner_point(corners.data(), corners.size()))
                                      ? Node::inside
                                      : Node::outside,
                                    0});
          }
        const Node node = choose(parts);
        const HalfSpace half = half_space(planes[node.plane]);
        const Halves halves = split_by(piece, half, tolerance);
        std::array<std::vector<Part>, 2> sides;
        bool is_on_divider = false;
        for (const Part &part : parts)
          if (part.plane == node.plane)
            is_on_divider = is_on_divider || part.is_on_divider;
          else if (planes[node.plane].side != Plane::whole &&
                   std::all_of(
                     part.facet->corners.begin(), part.facet->corners.end(),
                     [&](const Vector &x) { return std::abs(half.height_of(x)) <= tolerance; }))
            // A divider has no surface and no tag, so the facet stays, on the side that it bounds.
            sides[dot(part.facet->normal, half.normal) > 0 ? 0 : 1].push_back(
              {part.facet, part.plane, part.polygon, true});
          else
            {
              Halves own = split_by(part.polygon, half, tolerance);
              for (unsigned int side = 0; side < 2; ++side)
                sides[side].push_back(
                  {part.facet, part.plane, std::move(own.sides[side]), part.is_on_divider});
            }

        const auto descend = [&](const unsigned int side) {
          halves.sides[side].empty() && is_on_divider
            ? nodes.push_back({Node::outside, 0})
            : divide(halves.sides[side], std::move(sides[side]));
        };
        const auto first = static_cast<std::ptrdiff_t>(nodes.size());
        const bool is_cut = is_on_divider || (!halves.sides[0].empty() && !halves.sides[1].empty());
        path.push_back(node.plane);
        if (is_cut)
          {
            nodes.push_back(node);
            descend(0);
          }
        const auto second = static_cast<std::ptrdiff_t>(nodes.size());
        descend(is_cut || !halves.sides[1].empty() ? 1 : 0);
        path.pop_back();
        if (is_cut && std::equal(nodes.begin() + first + 1, nodes.begin() + second,
                                 nodes.begin() + second, nodes.end()))
          nodes.erase(nodes.begin() + first, nodes.begin() + second);
      }

      static const Node *
      end_of_tree(const Node *const node)
      {
        return node->plane >= Node::inside ? node + 1 : end_of_tree(end_of_tree(node + 1));
      }

      static void
      append_terms(const Node *const node, Shape &shape)
      {
        Region &region = shape.region;
        if (node->plane >= Node::inside)
          return region.push_back(constant_term(node->plane == Node::inside));
        const std::array<const Node *, 2> sides = {node + 1, end_of_tree(node + 1)};
        TermBuilder either(region, {Term::Kind::any});
        for (unsigned int side = 0; side < 2; ++side)
          {
            // Where the other side is all inside, this one need not be kept off it.
            TermBuilder both(region, {Term::Kind::all});
            if (sides[1 - side]->plane != Node::inside)
              {
                if (node->tag != 0)
                  region.push_back({Term::Kind::tagged, false, 2, node->tag});
                region.push_back(member_term(*shape.surfaces[node->plane], side == 1));
                both.child_done();
              }
            append_terms(sides[side], shape);
            both.child_done();
            both.finish();
            either.child_done();
          }
        either.finish();
      }

      const Solid &solid;
      Box box;
      unsigned int dim;
      double tolerance;
      /** The planes above the node in hand. */
      std::vector<std::size_t> path;
    };
  } // namespace

  Vector
  whole_shift_of(const Solid &solid)
  {
    return moved(
      {}, shift_length(solid),
      {0.6180339887498949, 0.4142135623730951, solid.boundary.dim == 3 ? 0.3027756377319946 : 0});
  }

  const Term *
  local_planes(const Solid &solid,

               const Box &box,
               Workspace &workspace)
  {
    // It is more than the reach of any face.
    constexpr double room_share = 0x1p-20;
    // Room round the box gives a face two sides, and keeps a facet that lies in it.
    const double room = 64 * (solid.boundary.tolerance + rounding_of(box)) +
                        room_share * longest_side(box) +
                        2 * workspace.rigid_shift * shift_length(solid);
    PlaneTree tree(solid, padded(box, room, solid.boundary.dim));
    if (!tree.build(workspace))
      return nullptr;
    workspace.start_key(solid.boundary.identity);
    workspace.add_to_key(tree.planes.size());
    for (const PlaneTree::Plane &plane : tree.planes)
      workspace.add_to_key(plane);
    for (const PlaneTree::Node &node : tree.nodes)
      workspace.add_to_key(node);
    return workspace.remember(100, [&] { return tree.make_shape(); });
  }
} // namespace isoquad::internal
