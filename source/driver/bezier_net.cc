#include "driver/bezier_net.h"

#include "polynomial/polynomial_map.h"

#include <map>
#include <utility>

namespace isoquad::internal
{
  namespace
  {
    using NetKind = BezierNet::Kind;

    constexpr unsigned int most_points_a_side = 10;

    unsigned int
    points_a_side(const LeafRules &rules, const std::size_t leaf)
    {
      if (rules.arc_of(leaf) != nullptr)
        return rules.wanted.options->method == Method::linear ? 2 : 3;
      return rules.partition.leaves[leaf].verdict.kind == BoxKind::cut
               ? std::clamp(rules.line_of(leaf).size(), 2U, most_points_a_side)
               : 2;
    }

    /** A rule whose outer nodes lie next to the ends, so that the corners of neighbouring pieces
     * meet. At the ends themselves, lines may have no length. */
    const LineRule &
    drawing_rule(const unsigned int n)
    {
      // Lines on the very rim of a piece may have no length, so the points stay this share away
      // from it.
      static constexpr double inset = 0x1p-10;
      static const std::vector<LineRule> rules = [] {
        std::vector<LineRule> all(most_points_a_side + 1);
        for (unsigned int size = 2; size < all.size(); ++size)
          {
            LineRule &rule = all[size];
            for (const double t : lobatto_nodes(size - 1).points)
              rule.nodes.push_back(std::clamp(t, inset, 1 - inset));
            const std::vector<double> matrix = interpolation_matrix(rule.nodes);
            rule.weights.resize(size);
            for (std::size_t i = 0; i < matrix.size(); ++i)
              rule.weights[i % size] += matrix[i] / size;
          }
        return all;
      }();
      return rules[n];
    }

    /** Turns the values at the nodes into control points. */
    void
    to_control_points(std::vector<Vector> &points,
                      const BezierNet &net,
                      const std::vector<double> &matrix)
    {
      std::vector<double> values(points.size());
      for (unsigned int i = 0; i < n_axes && !points.empty(); ++i)
        {
          std::transform(points.begin(), points.end(), values.begin(),
                         [i](const Vector &x) { return x[i]; });
          for (unsigned int axis = 0; axis < net.dim; ++axis)
            transform_rows(values.data(), equal_degrees(net.dim, net.degree), axis, matrix.data());
          for (std::size_t p = 0; p < values.size(); ++p)
            points[p][i] = values[p];
        }
    }

    Vector
    de_casteljau(std::vector<Vector> points, const BezierNet &net, const Vector &t)
    {
      for (std::size_t axis = 0, n_rows = points.size(); axis < net.dim; ++axis)
        {
          n_rows /= net.degree + 1;
          for (std::size_t r = 0; r < n_rows; ++r)
            {
              Vector *const row = &points[r * (net.degree + 1)];
              for (unsigned int level = net.degree; level > 0; --level)
                for (unsigned int k = 0; k < level; ++k)
                  for (unsigned int i = 0; i < n_axes; ++i)
                    row[k][i] += t[axis] * (row[k + 1][i] - row[k][i]);
              points[r] = row[0];
            }
        }
      return points[0];
    }

    bool
    is_left_handed(const BezierNet &net)
    {
      constexpr Vector middle = {0.5, 0.5, 0.5};
      Matrix frame = unit_vectors;
      const unsigned int first = net.normals.empty() ? 0 : 1;
      if (first == 1)
        frame[0] = de_casteljau(net.normals, net, middle);
      for (unsigned int axis = 0; axis < net.dim; ++axis)
        frame[first + axis] =
          difference(net.at(along(middle, axis, 0.75)), net.at(along(middle, axis, 0.25)));
      return determinant(frame) < 0;
    }

    /** A cube or a square of this measure across a direction, with `x` in its middle. */
    BezierNet
    stand_in(const NetKind kind,
             const unsigned int dim,
             Vector x,
             const Vector &direction,
             const double measure)
    {
      const Vector unit = normalized(direction),
                   across = dim == 3
                              ? normalized(cross(unit, as_vector((main_axis(unit) + 1) % n_axes)))
                              : Vector{-unit[1], unit[0], 0};
      Matrix edges = {across, cross(unit, across), {}};
      for (unsigned int i = 0; i + 1 < dim; ++i)
        {
          edges[i] = moved({}, dim == 3 ? std::sqrt(measure) : measure, edges[i]);
          x = moved(x, -0.5, edges[i]);
        }
      edges[dim - 1] = direction;
      BezierNet net = straight_net(kind, kind == NetKind::surface ? dim - 1 : dim, x, edges, false);
      net.normals.assign(kind == NetKind::surface ? net.control.size() : 0, unit);
      return net;
    }

    /** Makes one material the inside, and its interfaces the surface. */
    void
    single_out(const Label material, Rule &rule)
    {
      if (rule.wanted.inside)
        std::swap(rule.inside, rule.materials[material]);
      const std::vector<SurfacePoint> all = std::exchange(rule.surface, {});
      for (std::size_t q = 0; q < all.size(); ++q)
        if (const auto [ahead, behind] = rule.surface_labels[q];
            ahead == material || behind == material)
          rule.surface.emplace_back(all[q]).normal =
            moved({}, behind == material ? 1 : -1, all[q].normal);
    }

    std::vector<BezierNet>
    nets_of_leaf(GridQuadrature &generator,
                 const std::size_t leaf,
                 const Regions &regions,
                 const Label material,
                 const bool is_drawn)
    {
      const unsigned int n = points_a_side(generator.rules, leaf);
      const LineRule &line = is_drawn ? drawing_rule(n) : gauss_rule(n);
      Rule rule;
      rule.wanted = regions;
      rule.has_tensor_pieces = true;
      rule.materials.resize(generator.rules.wanted.shape->n_labels);
      generator.rules.append_rule(leaf, line, rule);
      if (!rule.materials.empty())
        single_out(material, rule);

      const unsigned int dim = count(free_axes(generator.leaves()[leaf].box));
      std::map<std::pair<NetKind, PieceId>, BezierNet> pieces;
      const auto net_of = [&](const NetKind kind, const PieceId piece,
                              const Tag tag) -> BezierNet & {
        return pieces
          .try_emplace(
            {kind, piece},
            BezierNet{kind, kind == NetKind::surface ? dim - 1 : dim, line.size() - 1, tag, {}})
          .first->second;
      };
      const std::array sides = {std::pair(NetKind::inside, &rule.inside),
                                std::pair(NetKind::outside, &rule.outside)};
      for (const auto &side : sides)
        side.second->for_each_segment([&](const Segment &segment) {
          std::vector<Vector> &control = net_of(side.first, segment.piece, 0).control;
          for (const double t : line.nodes)
            control.push_back(moved(segment.start, t, segment.step));
        });
      for (const SurfacePoint &point : rule.surface)
        {
          BezierNet &net = net_of(NetKind::surface, point.piece, point.tag);
          net.control.push_back(point.x);
          net.normals.push_back(point.normal);
        }

      const auto is_grid = [&](const BezierNet &net) {
        return generator.leaves()[leaf].verdict.kind != BoxKind::unresolved &&
               net.control.size() == n_coefficients(equal_degrees(net.dim, net.degree));
      };
      const std::vector<double> matrix = interpolation_matrix(line.nodes);
      std::vector<BezierNet> nets;
      for (const auto &[key, piece] : pieces)
        if (is_grid(piece))
          {
            BezierNet &net = nets.emplace_back(piece);
            to_control_points(net.control, net, matrix);
            to_control_points(net.normals, net, matrix);
          }
      for (const auto &side : sides)
        {
          for (const SimplexPiece &simplex : side.second->simplices)
            nets.push_back(straight_net(side.first, dim, simplex.origin, simplex.edges, true));
          side.second->for_each_segment([&](const Segment &segment) {
            if (is_drawn && !is_grid(net_of(side.first, segment.piece, 0)))
              nets.push_back(stand_in(side.first, dim, segment.start, segment.step,
                                      segment.weight / norm(segment.step)));
          });
        }
      for (const SurfacePoint &point : rule.surface)
        if (is_drawn && !is_grid(net_of(NetKind::surface, point.piece, 0)))
          nets.emplace_back(stand_in(NetKind::surface, dim, point.x, point.normal, point.weight))
            .tag = point.tag;
      return nets;
    }
  } // namespace

  Vector
  BezierNet::at(const Vector &t) const
  {
    return de_casteljau(control, *this, t);
  }

  std::vector<std::pair<Vector, Vector>>
  BezierNet::grid(const Degrees &steps) const
  {
    const bool is_mirrored = is_left_handed(*this);
    std::vector<std::pair<Vector, Vector>> points;
    const auto share = [&](const unsigned int i, const unsigned int axis) {
      return 1. * i / std::max(steps[axis], 1U);
    };
    for (unsigned int k = 0; k <= steps[2]; ++k)
      for (unsigned int j = 0; j <= steps[1]; ++j)
        for (unsigned int i = 0; i <= steps[0]; ++i)
          {
            const Vector t = {share(is_mirrored ? steps[0] - i : i, 0), share(j, 1), share(k, 2)};
            points.emplace_back(
              at(t), normals.empty() ? Vector{} : normalized(de_casteljau(normals, *this, t)));
          }
    return points;
  }

  double
  BezierNet::bulge() const
  {
    const unsigned int n = degree + 1;
    double most = 0;
    for (std::size_t p = 0; p < control.size(); ++p)
      {
        Vector gap = control[p];
        for (unsigned int c = 0; c < 1U << dim; ++c)
          {
            double weight = 1;
            std::size_t index = 0;
            for (std::size_t axis = 0, stride = 1; axis < dim; ++axis, stride *= n)
              {
                const double t = static_cast<double>(p / stride % n) / degree;
                weight *= has(c, axis) ? t : 1 - t;
                index += has(c, axis) ? stride * degree : 0;
              }
            gap = moved(gap, -weight, control[index]);
          }
        most = std::max(most, norm(gap));
      }
    return most;
  }

  BezierNet
  straight_net(const BezierNet::Kind kind,
               const unsigned int dim,
               const Vector &origin,
               const Matrix &edges,
               const bool is_simplex)
  {
    BezierNet net = {kind, dim, 1, 0, std::vector<Vector>(1U << dim, origin)};
    for (unsigned int index = 0; index < net.control.size(); ++index)
      for (unsigned int i = 0; i < dim; ++i)
        if (is_simplex ? index >> i == 1 : has(index, i))
          net.control[index] = moved(net.control[index], 1, edges[i]);
    return net;
  }

  std::vector<BezierNet>
  bezier_nets(GridQuadrature &generator, const std::size_t leaf)
  {
    return generator.leaves()[leaf].verdict.kind != BoxKind::unresolved
             ? nets_of_leaf(generator, leaf, {}, 0, false)
             : std::vector<BezierNet>();
  }

  std::vector<BezierNet>
  drawn_nets(GridQuadrature &generator,
             const std::size_t leaf,
             const Regions &regions,
             const Label material)
  {
    return nets_of_leaf(generator, leaf, regions, material, true);
  }
} // namespace isoquad::internal
