#include "region/viewed_surface.h"

#include "arithmetic/pack.h"

namespace isoquad::internal
{
  namespace
  {
    ISOQUAD_KERNEL void
    pull_back_lanes(const Batch &image,
                    const LaneMatrices &jacobians,
                    const double growth,
                    Batch &batch)
    {
      pack(batch.value) = growth * pack(image.value);
      for (unsigned int j = 0; j < n_axes; ++j)
        pack(batch.gradient[j]) = growth * (pack(image.gradient[0]) * pack(jacobians[0][j]) +
                                            pack(image.gradient[1]) * pack(jacobians[1][j]) +
                                            pack(image.gradient[2]) * pack(jacobians[2][j]));
    }

    ISOQUAD_KERNEL void
    map_lanes(const LineBatch &batch,
              const unsigned int axis,
              const LaneMatrices &jacobians,
              LineBatch &image)
    {
      image.t = batch.points.x[axis];
      image.lo = batch.lo;
      image.hi = batch.hi;
      for (unsigned int i = 0; i < n_axes; ++i)
        {
          image.direction[i] = jacobians[i][axis];
          pack(image.start[i]) = pack(image.points.x[i]) - pack(image.t) * pack(image.direction[i]);
        }
    }
  } // namespace

  void
  pull_back(const Batch &image, const LaneMatrices &jacobians, const double growth, Batch &batch)
  {
    pull_back_lanes(image, jacobians, growth, batch);
  }

  void
  map_lines(const LineBatch &batch,
            const unsigned int axis,
            const LaneMatrices &jacobians,
            LineBatch &image)
  {
    map_lanes(batch, axis, jacobians, image);
  }
} // namespace isoquad::internal
