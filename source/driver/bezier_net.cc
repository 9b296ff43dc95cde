#include "driver/bezier_net.h"

#include "polynomial/polynomial_map.h"

#include <map>

namespace isoquad::internal
{
  namespace
  {
    constexpr unsigned int most_points_a_side = 10;

    unsigned int
    points_a_side(const LeafRules &rules, const std::size_t leaf)
    {
      if (rules.arc_of(leaf) != nullptr)
        return rules.wanted.options->method == Method::linear ? 2 : 3;
      return rules.partition.leaves[leaf].is_boundary()
               ? std::clamp(rules.line_of(leaf).size(), 2U, most_points_a_side)
               : 2;
    }

    /** Turns the points at the Gauss nodes into control points. False if they are no tensor grid.
     */
    bool
    interpolate(BezierNet &net, const std::vector<double> &matrix)
    {
      const Degrees degrees = equal_degrees(net.dim, net.degree);
      if (net.control.size() != n_coefficients(degrees))
        return false;
      std::vector<double> values(net.control.size());
      for (unsigned int i = 0; i < n_axes; ++i)
        {
          std::transform(net.control.begin(), net.control.end(), values.begin(),
                         [i](const Vector &x) { return x[i]; });
          for (unsigned int axis = 0; axis < net.dim; ++axis)
            transform_rows(values.data(), degrees, axis, matrix.data());
          for (std::size_t p = 0; p < values.size(); ++p)
            net.control[p][i] = values[p];
        }
      return true;
    }
  } // namespace

  Vector
  BezierNet::at(const Vector &t) const
  {
    std::vector<Vector> points = control;
    for (std::size_t axis = 0, n_rows = control.size(); axis < dim; ++axis)
      {
        n_rows /= degree + 1;
        for (std::size_t r = 0; r < n_rows; ++r)
          {
            Vector *const row = &points[r * (degree + 1)];
            for (unsigned int level = degree; level > 0; --level)
              for (unsigned int k = 0; k < level; ++k)
                for (unsigned int i = 0; i < n_axes; ++i)
                  row[k][i] += t[axis] * (row[k + 1][i] - row[k][i]);
            points[r] = row[0];
          }
      }
    return points[0];
  }

  std::vector<BezierNet>
  bezier_nets(GridQuadrature &generator, const std::size_t leaf)
  {
    if (generator.leaves()[leaf].verdict.kind == BoxKind::unresolved)
      return {};
    const LineRule &line = gauss_rule(points_a_side(generator.rules, leaf));
    Rule rule;
    rule.has_tensor_pieces = true;
    generator.rules.append_rule(leaf, line, rule);

    using Kind = BezierNet::Kind;
    const unsigned int dim = count(free_axes(generator.leaves()[leaf].box));
    std::map<std::pair<Kind, PieceId>, BezierNet> pieces;
    const auto add = [&](const Kind kind, const PieceId piece, const Tag tag, const Vector &x) {
      pieces
        .try_emplace(
          {kind, piece},
          BezierNet{kind, kind == Kind::surface ? dim - 1 : dim, line.size() - 1, tag, {}})
        .first->second.control.push_back(x);
    };
    for (const Kind kind : {Kind::inside, Kind::outside})
      (kind == Kind::inside ? rule.inside : rule.outside)
        .for_each_segment([&](const Segment &segment) {
          for (const double t : line.nodes)
            add(kind, segment.piece, 0, moved(segment.start, t, segment.step));
        });
    for (const SurfacePoint &point : rule.surface)
      add(Kind::surface, point.piece, point.tag, point.x);

    const std::vector<double> matrix = interpolation_matrix(line.nodes);
    std::vector<BezierNet> nets;
    for (auto &[key, net] : pieces)
      if (interpolate(net, matrix))
        nets.push_back(std::move(net));
    // A simplex is a cell of degree 1 with some corners in one place.
    for (const Kind kind : {Kind::inside, Kind::outside})
      for (const SimplexPiece &simplex :
           (kind == Kind::inside ? rule.inside : rule.outside).simplices)
        {
          BezierNet &net = nets.emplace_back(BezierNet{kind, dim, 1, 0, {}});
          for (unsigned int index = 0; index < 1U << dim; ++index)
            net.control.push_back(
              index == 0 ? simplex.origin
                         : moved(simplex.origin, 1, simplex.edges[index > 3 ? 2 : index / 2]));
        }
    return nets;
  }
} // namespace isoquad::internal
