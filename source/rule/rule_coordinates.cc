#include "rule/rule_coordinates.h"
#include "arithmetic/pack.h"

namespace isoquad::internal
{
  namespace
  {
    /** The first `dim` of some numbers, repeated to fill the lanes. */
    template <std::size_t dim>
    ISOQUAD_INLINE Quad
    repeated(const double a, const double b, const double c)
    {
      return dim == 2 ? Quad{a, b, a, b} : Quad{a, b, c, c};
    }

    /** The matrix times a vector, as repeated() has it. */
    template <std::size_t dim, bool keeps_axes>
    ISOQUAD_INLINE Quad
    turn(const Matrix &matrix, const Vector &v)
    {
      const auto column = [&](const unsigned int j) __attribute__((always_inline))
      {
        return repeated<dim>(matrix[0][j], matrix[1][j], matrix[2][j]);
      };
      return keeps_axes ? repeated<dim>(v[0], v[1], v[2]) *
                            repeated<dim>(matrix[0][0], matrix[1][1], matrix[2][2])
                        : column(0) * v[0] + column(1) * v[1] + column(2) * v[2];
    }

    /** Writes exactly `dim` coordinates. */
    template <std::size_t dim>
    ISOQUAD_INLINE void
    put(double *&target, const Quad &values)
    {
      if constexpr (dim > 1)
        *reinterpret_cast<LoosePair *>(target) = Pair{values[0], values[1]};
      if constexpr (dim % 2 == 1)
        target[dim - 1] = values[dim - 1];
      target += dim;
    }

    /** Calls `use(dim, keeps_axes)` with those of the frame as types. */
    template <typename Use>
    ISOQUAD_INLINE void
    with_frame(const RuleCoordinates &frame, const Use &use)
    {
      const auto with_dimension = [&](const auto dim) __attribute__((always_inline))
      {
        frame.keeps_axes ? use(dim, std::true_type()) : use(dim, std::false_type());
      };
      switch (frame.dim)
        {
          case 0: return use(std::integral_constant<std::size_t, 0>(), std::false_type());
          case 1: return use(std::integral_constant<std::size_t, 1>(), std::false_type());
          case 2: return with_dimension(std::integral_constant<std::size_t, 2>());
          default: return with_dimension(std::integral_constant<std::size_t, 3>());
        }
    }

    template <std::size_t dim, bool keeps_axes>
    ISOQUAD_KERNEL void
    write_volume(const RuleCoordinates &frame,
                 const VolumePoints &rule,
                 double *points,
                 double *__restrict weights)
    {
      const Vector origin = frame.origin;
      const double scale = frame.volume_scale;
      LineCursor<const double> cursor = rule.first_line();
      const double *const first = cursor.next;
      for (const Strip &strip : rule.strips)
        {
          const Quad corner = turn<dim, keeps_axes>(frame.matrix, difference(strip.origin, origin)),
                     sideways = turn<dim, keeps_axes>(frame.matrix, strip.sideways),
                     backward = turn<dim, keeps_axes>(frame.matrix, strip.backward),
                     up = turn<dim, keeps_axes>(frame.matrix, strip.up);
          const auto write = [&](const auto n, const auto &nodes, const auto &shares)
            __attribute__((always_inline))
          {
            for (const double *const end = first + strip.end; cursor.next != end;
                 ++cursor.next, weights += n)
              {
                const Strip::Line line = cursor.get();
                const Quad start = corner + line.offset * sideways + line.depth * backward +
                                   line.start * up,
                           step = line.length * up;
                // In 2D a store holds two points. In 3D the next one overwrites its last lane.
                std::size_t node = 0;
                for (; node + 1 < n && dim == 2; node += 2, points += 2 * dim)
                  store_quad(points, start + Quad{nodes[node], nodes[node], nodes[node + 1],
                                                  nodes[node + 1]} *
                                               step);
                for (; node + 1 < n && dim == 3; ++node, points += dim)
                  store_quad(points, start + nodes[node] * step);
                for (; node < n; ++node)
                  put<dim>(points, start + nodes[node] * step);
                for (std::size_t q = 0; q < n; ++q)
                  weights[q] = line.weight * scale * shares[q];
              }
          };
          const auto write_few = [&](const auto n) __attribute__((always_inline))
          {
            std::array<double, n> nodes, shares;
            std::copy_n(strip.rule->nodes.data(), n(), nodes.data());
            std::copy_n(strip.rule->weights.data(), n(), shares.data());
            write(n, nodes, shares);
          };
          // The common sizes are unrolled.
          switch (const std::size_t n = strip.rule->nodes.size(); dim > 1 ? n : 0)
            {
              case 2: write_few(std::integral_constant<std::size_t, 2>()); break;
              case 3: write_few(std::integral_constant<std::size_t, 3>()); break;
              case 4: write_few(std::integral_constant<std::size_t, 4>()); break;
              default: write(n, strip.rule->nodes.data(), strip.rule->weights.data());
            }
        }
      for (const SimplexPiece &piece : rule.simplices)
        {
          const Quad start = turn<dim, keeps_axes>(frame.matrix, difference(piece.origin, origin)),
                     a = turn<dim, keeps_axes>(frame.matrix, piece.edges[0]),
                     b = turn<dim, keeps_axes>(frame.matrix, piece.edges[1]),
                     c = turn<dim, keeps_axes>(frame.matrix, piece.edges[2]);
          const double weight = piece.weight * scale;
          for (const auto &[t, share] : *piece.rule)
            {
              put<dim>(points, start + t[0] * a + t[1] * b + t[2] * c);
              *weights++ = weight * share;
            }
        }
    }

    template <std::size_t dim, bool keeps_axes>
    ISOQUAD_KERNEL void
    write_surface(const RuleCoordinates &frame,
                  const std::vector<SurfacePoint> &surface,
                  double *points,
                  double *__restrict weights,
                  double *normals)
    {
      const Vector origin = frame.origin;
      const double scale = frame.area_scale;
      const bool is_face = frame.dim < frame.space_dim;
      for (const SurfacePoint &point : surface)
        {
          put<dim>(points, turn<dim, keeps_axes>(frame.matrix, difference(point.x, origin)));
          Quad normal = repeated<n_axes>(point.normal[0], point.normal[1], point.normal[2]);
          double weight = point.weight * scale;
          if (frame.normal_map)
            {
              // Nanson's formula, within the face if the rule is on one.
              normal = turn<n_axes, false>(*frame.normal_map, point.normal);
              const double length = norm({normal[0], normal[1], normal[2]});
              weight = point.weight * frame.volume_scale *
                       (is_face ? frame.stretch_on_face(point.normal) : length);
              normal *= 1 / length;
            }
          *weights++ = weight;
          is_face ? put<std::min<std::size_t>(dim + 1, n_axes)>(normals, normal)
                  : put<dim>(normals, normal);
        }
    }
  } // namespace

  void
  RuleCoordinates::set_axis(const unsigned int i,
                            const unsigned int axis,
                            const double start,
                            const double scale)
  {
    matrix[i] = {};
    matrix[i][axis] = scale;
    keeps_axes = keeps_axes && axis == i;
    origin[axis] = start;
    volume_scale *= std::abs(scale);
  }

  double
  RuleCoordinates::stretch_on_face(const Vector &normal) const
  {
    Vector before{}, after{};
    for (unsigned int i = 0; i < dim; ++i)
      {
        const double scale = matrix[i][0] + matrix[i][1] + matrix[i][2];
        before[i] = dot(matrix[i], normal) / scale;
        after[i] = before[i] / scale;
      }
    return norm(after) / norm(before);
  }

  void
  RuleCoordinates::write(const VolumePoints &rule,
                         double *const points,
                         double *const weights) const
  {
    with_frame(*this, [&](const auto fixed_dim, const auto is_diagonal) {
      write_volume<fixed_dim, is_diagonal>(*this, rule, points, weights);
    });
  }

  void
  RuleCoordinates::write(const std::vector<SurfacePoint> &surface,
                         double *const points,
                         double *const weights,
                         double *const normals) const
  {
    with_frame(*this, [&](const auto fixed_dim, const auto is_diagonal) {
      write_surface<fixed_dim, is_diagonal>(*this, surface, points, weights, normals);
    });
  }

  void
  RuleCoordinates::convert(Report &report) const
  {
    if (report.error_estimate == 0 && report.surface_error_estimate == 0 &&
        report.unresolved_volume == 0)
      return;
    report.unresolved_volume *= volume_scale;
    report.error_estimate *= volume_scale;
    if (report.surface_error_estimate > 0 && dim > 0)
      report.surface_error_estimate *= std::pow(volume_scale, 1 - 1. / dim);
  }
} // namespace isoquad::internal
