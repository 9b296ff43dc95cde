#ifndef isoquad_sources_spline_range_pyramid_h
#define isoquad_sources_spline_range_pyramid_h

#include "sources/spline/tensor_spline.h"

namespace isoquad::internal
{
  /** The ranges of a spline's coefficients on ever larger blocks, which decide most large boxes at
   * once. */
  class RangePyramid
  {
  public:
    explicit RangePyramid(const TensorSpline &spline);

    /** Holds TensorSpline::hull_on(), and is that for a few spans. */
    Interval
    hull_on(const GridIndex &first, const GridIndex &last) const;

    Interval
    whole() const
    {
      return levels.back().ranges[0];
    }

  private:
    struct Level
    {
      std::size_t
      index_of(const std::size_t i, const std::size_t j, const std::size_t k) const
      {
        return (k * sizes[1] + j) * sizes[0] + i;
      }

      /** The coefficients a side of one block. */
      std::size_t width;
      GridIndex sizes;
      std::vector<Interval> ranges;
    };

    const TensorSpline &spline;
    std::vector<Level> levels;
  };
} // namespace isoquad::internal

#endif
