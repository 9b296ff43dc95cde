#include "rule/compression.h"

#include "arithmetic/pack.h"
#include "rule/recombination.h"

#include <map>

namespace isoquad::internal
{
  namespace
  {
    /** Eight points. Their distances from both ends of the bounding box are shares of its width. */
    struct PointPack
    {
      std::array<std::array<Lanes, 2>, n_axes> distances;
      /** What the polynomials are multiplied by. */
      std::array<Lanes, n_axes + 1> channels;
      Lanes weight;
    };

    /**
     * Adds up the moments of every `stride`-th pack, lane by lane. The polynomials are Bernstein's,
     * and each moment keeps its own digits, so a polynomial does too if it is small on a sliver and
     * large elsewhere in the box.
     */
    ISOQUAD_KERNEL void
    add_moments(const PointPack *const packs,
                const std::size_t n_packs,
                const std::size_t stride,
                const std::array<std::size_t, n_axes> &n,
                const std::array<unsigned int, 2> &channels,
                Lanes *const __restrict powers,
                Lanes *const __restrict moments)
    {
      const auto add = [&](const auto n_x) __attribute__((always_inline))
      {
        for (std::size_t index = 0; index < n_packs; index += stride)
          for (unsigned int half = 0; half < 2; ++half)
            {
              const PointPack &own = packs[index];
              for (unsigned int i = 0; i < n_axes; ++i)
                {
                  Lanes *const row = powers + i * n_x;
                  const Quad lower = quad(own.distances[i][0], half),
                             upper = quad(own.distances[i][1], half);
                  Quad power = Quad{} + 1;
                  for (std::size_t k = 0; k < n_x; ++k, power *= lower)
                    quad(row[k], 0) = power;
                  power = upper;
                  for (std::size_t k = n_x - 1; k-- > 0; power *= upper)
                    quad(row[k], 0) *= power;
                }
              Lanes *moment = moments;
              for (unsigned int channel = channels[0]; channel < channels[1]; ++channel)
                for (std::size_t k = 0; k < n[2]; ++k)
                  {
                    const Quad outer = quad(own.weight, half) * quad(own.channels[channel], half) *
                                       quad(powers[2 * n_x + k], 0);
                    for (std::size_t j = 0; j < n[1]; ++j)
                      {
                        const Quad factor = outer * quad(powers[n_x + j], 0);
                        for (std::size_t i = 0; i < n_x; ++i)
                          quad(*moment++, half) += factor * quad(powers[i], 0);
                      }
                  }
            }
      };
      // The most common degree is unrolled.
      n[0] == 3 ? add(std::integral_constant<std::size_t, 3>()) : add(n[0]);
    }

    /** Recombines groups of points, which drops half of them in each round. So its time is linear
     * in their number. */
    class Compressor
    {
    public:
      struct Point
      {
        std::size_t number;
        Vector x;
        double weight;
        std::array<double, n_axes + 1> channels = {1};
      };

      /** Leaves the points that it keeps, in their order. With a second degree, the further
       * channels count too. */
      void
      run(const unsigned int dim,
          const unsigned int degree,
          const std::optional<unsigned int> second_degree = {})
      {
        const auto sizes_for = [dim](const std::size_t own) {
          return std::array<std::size_t, n_axes>{own + 1, dim > 1 ? own + 1 : 1,
                                                 dim > 2 ? own + 1 : 1};
        };
        const std::array<std::size_t, n_axes> n = sizes_for(degree),
                                              more = sizes_for(second_degree.value_or(0));
        const unsigned int n_channels = second_degree ? dim + 1 : 1;
        const std::size_t n_first = n[0] * n[1] * n[2],
                          n_moments = n_first + (n_channels - 1) * more[0] * more[1] * more[2];
        Box box = empty_box;
        for (const Point &point : points)
          box = hull(box, box_at(point.x));
        powers.resize(n_axes * n[0]);
        while (points.size() > n_moments)
          {
            fill_packs(box, n_channels);
            const std::size_t stride =
                                std::min(packs.size(), (2 * n_moments + n_lanes - 1) / n_lanes),
                              n_groups = std::min(points.size(), stride * n_lanes);
            groups.reset(n_moments, n_groups);
            for (std::size_t first = 0; first < stride; ++first)
              {
                moments.assign(n_moments, {});
                add_moments(&packs[first], packs.size() - first, stride, n, {0, 1}, powers.data(),
                            moments.data());
                if (second_degree)
                  add_moments(&packs[first], packs.size() - first, stride, more, {1, n_channels},
                              powers.data(), &moments[n_first]);
                for (unsigned int l = 0; l < n_lanes && first * n_lanes + l < n_groups; ++l)
                  for (std::size_t m = 0; m < n_moments; ++m)
                    groups.at(m, first * n_lanes + l) = moments[m][l];
              }
            const std::vector<double> &factors = groups.run();
            std::size_t n_kept = 0;
            for (std::size_t q = 0, group = 0; q < points.size();
                 ++q, group = group + 1 < n_groups ? group + 1 : 0)
              {
                points[n_kept] = points[q];
                n_kept += (points[n_kept].weight *= factors[group]) > 0 ? 1 : 0;
              }
            points.resize(n_kept);
          }
      }

      std::vector<Point> points;

    private:
      void
      fill_packs(const Box &box, const unsigned int n_channels)
      {
        // The inverse of a smaller width could overflow.
        constexpr double least_width = 0x1p-1000;
        packs.resize((points.size() + n_lanes - 1) / n_lanes);
        packs.back() = {};
        Vector scales{};
        for (unsigned int i = 0; i < n_axes; ++i)
          scales[i] = box[i].width() > least_width ? 1 / box[i].width() : 0;
        for (std::size_t q = 0; q < points.size(); ++q)
          {
            PointPack &own = packs[q / n_lanes];
            const unsigned int l = q % n_lanes;
            for (unsigned int i = 0; i < n_axes; ++i)
              {
                own.distances[i][0][l] = (points[q].x[i] - box[i].lo) * scales[i];
                own.distances[i][1][l] =
                  scales[i] > 0 ? (box[i].hi - points[q].x[i]) * scales[i] : 1;
              }
            for (unsigned int channel = 0; channel < n_channels; ++channel)
              own.channels[channel][l] = points[q].channels[channel];
            own.weight[l] = points[q].weight;
          }
      }

      std::vector<PointPack> packs;
      std::vector<Lanes> powers, moments;
      Recombination groups;
    };

    /** Without points. It keeps its memory, unless a very large rule took that. */
    Compressor &
    compressor()
    {
      thread_local Compressor own;
      if (own.points.capacity() > 100'000)
        own = {};
      own.points.clear();
      return own;
    }
  } // namespace

  std::size_t
  compress(const unsigned int dim,
           const unsigned int degree,
           const std::size_t size,
           double *const points,
           double *const weights)
  {
    Compressor &own = compressor();
    own.points.resize(size);
    for (std::size_t q = 0; q < size; ++q)
      {
        for (unsigned int i = 0; i < dim; ++i)
          own.points[q].x[i] = points[q * dim + i];
        own.points[q].weight = weights[q];
      }
    own.run(dim, degree);
    for (std::size_t q = 0; q < own.points.size(); ++q)
      {
        std::copy_n(own.points[q].x.begin(), dim, points + q * dim);
        weights[q] = own.points[q].weight;
      }
    return own.points.size();
  }

  void
  compress(const unsigned int dim, const unsigned int degree, VolumePoints &rule)
  {
    Compressor &own = compressor();
    rule.for_each_point([&](const Vector &x, const double weight) {
      own.points.push_back({0, x, weight});
    });
    own.run(dim, degree);
    rule.clear();
    for (const Compressor::Point &point : own.points)
      rule.add(Segment{point.x, {}, point.weight, &point_rule(), 0});
  }

  void
  compress(const unsigned int dim,
           const unsigned int degree,
           const std::optional<unsigned int> normal_degree,
           const std::function<double(const SurfacePoint &)> &stretch,
           std::vector<SurfacePoint> &surface)
  {
    std::map<Tag, std::vector<std::size_t>> by_tag;
    for (std::size_t q = 0; q < surface.size(); ++q)
      by_tag[surface[q].tag].push_back(q);
    std::vector<SurfacePoint> kept;
    for (const auto &entry : by_tag)
      {
        Compressor &own = compressor();
        for (const std::size_t q : entry.second)
          {
            const SurfacePoint &point = surface[q];
            own.points.push_back(
              {q,
               point.x,
               point.weight,
               {stretch(point), point.normal[0], point.normal[1], point.normal[2]}});
          }
        own.run(dim, degree, std::min(degree, normal_degree.value_or(degree)));
        for (const Compressor::Point &point : own.points)
          kept.emplace_back(surface[point.number]).weight = point.weight;
      }
    surface.swap(kept);
  }
} // namespace isoquad::internal
