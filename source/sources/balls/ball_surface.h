#ifndef isoquad_sources_balls_ball_surface_h
#define isoquad_sources_balls_ball_surface_h

#include "region/workspace.h"

namespace isoquad::internal
{
  struct Ball
  {
    /** The squares of the distances from the center to the points of a box, to a few roundings. */
    Interval
    squares_to(const Box &box) const
    {
      Interval sum = {0, 0};
      for (unsigned int i = 0; i < n_axes; ++i)
        {
          const double below = box[i].lo - center[i], above = center[i] - box[i].hi,
                       near = std::max({below, above, 0.}), far = std::min(below, above);
          sum = {sum.lo + near * near, sum.hi + far * far};
        }
      return sum;
    }

    Vector center;
    double radius;
    Tag tag;
  };

  /** The function (|x - center|^2 - radius^2) / 2, whose ranges and roots have closed forms. */
  class BallSurface : public Surface
  {
  public:
    BallSurface(const Ball &ball, unsigned int dim);

    Enclosure
    enclose(const Box &box, Workspace &workspace) const override;

    Interval
    range(const Box &box, Workspace &workspace) const override;

    double
    tighten(Enclosure &enclosure, const Box &box, Workspace &workspace) const override;

    TaylorModel
    model(const ModelPoint &x) const override;

    void
    evaluate(Batch &batch, Workspace &workspace) const override;

    Sample
    sample(const Vector &x, Workspace &workspace) const override;

    bool
    find_roots(const RootSearch &search, Workspace &workspace) const override;

    LocalPolynomial
    polynomial_on(const Box &box, Workspace &workspace) const override;

    double
    precise_value(const Vector &x, Workspace &workspace) const override;

    bool
    agrees_on(const Surface &other, const Box &) const override
    {
      const auto *const same = dynamic_cast<const BallSurface *>(&other);
      return same != nullptr && same->ball.center == ball.center &&
             same->ball.radius == ball.radius;
    }

    Ball ball;

  private:
    /** A pack has too many balls to keep one for each. */
    Quadric
    as_quadric() const;
  };
} // namespace isoquad::internal

#endif
