#include "rule/compression.h"

#include "arithmetic/pack.h"
#include "rule/recombination.h"

#include <map>

namespace isoquad::internal
{
  namespace
  {
    /** Points, with a row for each of their numbers. The rows have three spare places. */
    struct PointTable
    {
      /** After the coordinates. The channels are what the polynomials are multiplied by. */
      static constexpr unsigned int weights = n_axes, numbers = weights + 1, channels = numbers + 1;

      double *
      row(const unsigned int i)
      {
        return entries.data() + i * row_length;
      }

      const double *
      row(const unsigned int i) const
      {
        return entries.data() + i * row_length;
      }

      std::vector<double> entries;
      std::size_t size = 0, row_length = 0;
      /** Without channels, the polynomials stand alone. */
      unsigned int n_channels = 0;
      Box box{};
      /** One over the widths of the box, or 0. */
      Vector scales{};
    };

    /**
     * Adds up the moments of four groups, lane by lane. Their points start at `first`, and repeat
     * after `stride`. The polynomials are Bernstein's, and each moment keeps its own digits, so a
     * polynomial does too if it is small on a sliver and large elsewhere in the box.
     */
    ISOQUAD_KERNEL void
    find_moments(const PointTable &points,
                 const std::size_t first,
                 const std::size_t stride,
                 const std::array<std::size_t, n_axes> &sizes,
                 const unsigned int channel,
                 Lanes *const scratch,
                 const std::array<double *, 4> &targets)
    {
      const auto add = [&](const auto n_x, const auto n_y, const auto n_z,
                           Quad *const __restrict powers, Quad *const __restrict moments)
        __attribute__((always_inline))
      {
        for (std::size_t m = 0; m < n_x * n_y * n_z; ++m)
          moments[m] = Quad{};
        for (std::size_t q = first; q < points.size; q += stride)
          {
            for (unsigned int i = 0; i < n_axes; ++i)
              {
                Quad *const row = powers + i * n_x;
                const Quad x = load_quad(points.row(i) + q),
                           lower = (x - points.box[i].lo) * points.scales[i],
                           upper = points.scales[i] > 0 ? (points.box[i].hi - x) * points.scales[i]
                                                        : in_all_lanes(1);
                Quad power = in_all_lanes(1);
                for (std::size_t k = 0; k < n_x; ++k, power *= lower)
                  row[k] = power;
                power = upper;
                for (std::size_t k = n_x - 1; k-- > 0; power *= upper)
                  row[k] *= power;
              }
            Quad weight = load_quad(points.row(PointTable::weights) + q), *moment = moments;
            if (points.n_channels > 0)
              weight *= load_quad(points.row(PointTable::channels + channel) + q);
            for (std::size_t k = 0; k < n_z; ++k)
              for (std::size_t j = 0; j < n_y; ++j)
                {
                  const Quad factor = weight * powers[2 * n_x + k] * powers[n_x + j];
                  for (std::size_t i = 0; i < n_x; ++i)
                    *moment++ += factor * powers[i];
                }
          }
        for (unsigned int l = 0; l < 4; ++l)
          for (std::size_t m = 0; m < n_x * n_y * n_z; ++m)
            targets[l][m] = moments[m][l];
      };
      // The most common sizes are unrolled.
      if (const std::integral_constant<std::size_t, 3> three; sizes[2] == three)
        {
          std::array<Quad, n_axes * three> powers;
          std::array<Quad, three * three * three> moments;
          add(three, three, three, powers.data(), moments.data());
        }
      else
        add(sizes[0], sizes[1], sizes[2], &quad(*scratch, 0),
            &quad(*scratch, 0) + n_axes * sizes[0]);
    }

    /** Recombines groups of points, which drops half of them in each round. So its time is linear
     * in their number. */
    class Compressor
    {
    public:
      /** Makes room for the points, which set() must then fill. */
      void
      start(const std::size_t size, const unsigned int n_channels)
      {
        points.size = size;
        points.row_length = size + 3;
        points.n_channels = n_channels;
        points.entries.resize(
          std::max(points.entries.size(), points.row_length * (PointTable::channels + n_channels)));
      }

      void
      set(const std::size_t q, const Vector &x, const double weight)
      {
        for (unsigned int i = 0; i < n_axes; ++i)
          points.row(i)[q] = x[i];
        points.row(PointTable::weights)[q] = weight;
        points.row(PointTable::numbers)[q] = static_cast<double>(q);
      }

      /** Leaves the points that it keeps, in their order. The channels after the first have the
       * second degree. */
      void
      run(const unsigned int dim, const unsigned int degree, const unsigned int second_degree = 0)
      {
        const auto sizes_for = [dim](const std::size_t own) {
          return std::array<std::size_t, n_axes>{own + 1, dim > 1 ? own + 1 : 1,
                                                 dim > 2 ? own + 1 : 1};
        };
        const std::array<std::size_t, n_axes> n = sizes_for(degree),
                                              more = sizes_for(second_degree);
        const unsigned int n_more = std::max(points.n_channels, 1U) - 1;
        const std::size_t n_first = n[0] * n[1] * n[2], n_further = more[0] * more[1] * more[2],
                          n_moments = n_first + n_more * n_further;
        if (points.size > n_moments)
          find_box();
        scratch.resize(n_axes * n[0] + n_first);
        while (points.size > n_moments)
          {
            const std::size_t n_groups = (std::min(points.size, 2 * n_moments) + 3) / 4 * 4;
            fill_spare_places();
            groups.reset(n_moments, n_groups);
            for (std::size_t first = 0; first < n_groups; first += 4)
              for (unsigned int channel = 0; channel <= n_more; ++channel)
                {
                  std::array<double *, 4> targets{};
                  for (unsigned int l = 0; l < 4; ++l)
                    targets[l] = groups.entries_of(first + l) +
                                 (channel == 0 ? 0 : n_first + (channel - 1) * n_further);
                  find_moments(points, first, n_groups, channel == 0 ? n : more, channel,
                               scratch.data(), targets);
                }
            keep(groups.run(), n_groups);
          }
      }

      Vector
      point(const std::size_t q) const
      {
        return {points.row(0)[q], points.row(1)[q], points.row(2)[q]};
      }

      double
      weight(const std::size_t q) const
      {
        return points.row(PointTable::weights)[q];
      }

      PointTable points;

    private:
      void
      find_box()
      {
        // The inverse of a smaller width could overflow.
        constexpr double least_width = 0x1p-1000;
        Box box = empty_box;
        for (std::size_t q = 0; q < points.size; ++q)
          box = hull(box, box_at(point(q)));
        points.box = box;
        for (unsigned int i = 0; i < n_axes; ++i)
          points.scales[i] = box[i].width() > least_width ? 1 / box[i].width() : 0;
      }

      /** With copies of the first point that have no weight. */
      void
      fill_spare_places()
      {
        for (unsigned int i = 0; i < PointTable::channels + points.n_channels; ++i)
          std::fill_n(points.row(i) + points.size, 3,
                      i == PointTable::weights ? 0 : points.row(i)[0]);
      }

      /** Multiplies the weights of each group by its factor, and drops the groups where that is 0.
       */
      void
      keep(const std::vector<double> &factors, const std::size_t n_groups)
      {
        kept.resize(n_groups);
        std::size_t n_kept = 0, size = 0;
        for (std::size_t group = 0; group < n_groups; ++group)
          {
            kept[n_kept] = group;
            n_kept += factors[group] > 0 ? 1 : 0;
          }
        const std::size_t length = points.row_length,
                          n_rows = PointTable::channels + points.n_channels;
        double *const entries = points.entries.data(), *const weights =
                                                         points.row(PointTable::weights);
        for (std::size_t first = 0; first < points.size; first += n_groups)
          for (std::size_t k = 0; k < n_kept && first + kept[k] < points.size; ++k)
            {
              const std::size_t q = first + kept[k];
              const double weight = weights[q] * factors[kept[k]];
#pragma GCC unroll 1
              for (std::size_t i = 0; i < n_rows; ++i)
                entries[i * length + size] = entries[i * length + q];
              weights[size] = weight;
              size += weight > 0 ? 1 : 0;
            }
        points.size = size;
      }

      std::vector<Lanes> scratch;
      std::vector<std::size_t> kept;
      Recombination groups;
    };

    /** It keeps its memory, unless a very large rule took that. */
    Compressor &
    compressor_for(const std::size_t size, const unsigned int n_channels = 0)
    {
      thread_local Compressor own;
      if (own.points.row_length > 100'000)
        own = {};
      own.start(size, n_channels);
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
    Compressor &own = compressor_for(size);
    for (std::size_t q = 0; q < size; ++q)
      {
        const auto along = [&](const unsigned int i) { return i < dim ? points[q * dim + i] : 0; };
        own.set(q, {along(0), along(1), along(2)}, weights[q]);
      }
    own.run(dim, degree);
    for (std::size_t q = 0; q < own.points.size; ++q)
      {
        for (unsigned int i = 0; i < dim; ++i)
          points[q * dim + i] = own.points.row(i)[q];
        weights[q] = own.weight(q);
      }
    return own.points.size;
  }

  void
  compress(const unsigned int dim, const unsigned int degree, VolumePoints &rule)
  {
    Compressor &own = compressor_for(rule.size());
    std::size_t next = 0;
    rule.for_each_point([&](const Vector &x, const double weight) { own.set(next++, x, weight); });
    own.run(dim, degree);
    rule.clear();
    for (std::size_t q = 0; q < own.points.size; ++q)
      rule.add(Segment{own.point(q), {}, own.weight(q), &point_rule(), 0});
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
    for (const auto &[tag, numbers] : by_tag)
      {
        Compressor &own = compressor_for(numbers.size(), dim + 1);
        for (std::size_t q = 0; q < numbers.size(); ++q)
          {
            const SurfacePoint &point = surface[numbers[q]];
            own.set(q, point.x, point.weight);
            for (unsigned int channel = 0; channel <= dim; ++channel)
              own.points.row(PointTable::channels + channel)[q] =
                channel == 0 ? stretch(point) : point.normal[channel - 1];
          }
        own.run(dim, degree, std::min(degree, normal_degree.value_or(degree)));
        for (std::size_t q = 0; q < own.points.size; ++q)
          kept
            .emplace_back(
              surface[numbers[static_cast<std::size_t>(own.points.row(PointTable::numbers)[q])]])
            .weight = own.weight(q);
      }
    surface.swap(kept);
  }
} // namespace isoquad::internal
