#include "sources/balls/ball_surface.h"

#include "arithmetic/double_double.h"
#include "arithmetic/pack.h"
#include "sources/balls/ball_pieces.h"

namespace isoquad::internal
{
  namespace
  {
    ISOQUAD_KERNEL void
    evaluate_ball(const Ball &ball, Batch &batch)
    {
      for (unsigned int half = 0; 4 * half < batch.size; ++half)
        {
          Quad sum = Quad{} - ball.radius * ball.radius;
          for (unsigned int i = 0; i < n_axes; ++i)
            {
              const Quad offset = quad(batch.gradient[i], half) =
                quad(batch.x[i], half) - ball.center[i];
              sum += offset * offset;
            }
          quad(batch.value, half) = 0.5 * sum;
        }
    }

    double
    rounding_of(const Ball &ball, const Interval squares)
    {
      return 2 * epsilon * (squares.hi + ball.radius * ball.radius);
    }
  } // namespace

  BallSurface::BallSurface(const Ball &ball, const unsigned int dim)
    : ball(ball)
  {
    static const std::array<Matrix, n_axes> identities = {
      Matrix{{{1, 0, 0}, {}, {}}}, Matrix{{{1, 0, 0}, {0, 1, 0}, {}}},
      Matrix{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}}};
    hessian = &identities[dim - 1];
    has_exact_hessian = true;
    degree = 2;
    make_cut = make_own_cut<PowerCut>;
    depends_on = first_axes(dim);
  }

  Interval
  BallSurface::range(const Box &box, Workspace &workspace) const
  {
    workspace.work += 16;
    const Interval squares = ball.squares_to(box);
    const double square = ball.radius * ball.radius, rounding = rounding_of(ball, squares);
    return {0.5 * (squares.lo - square) - rounding, 0.5 * (squares.hi - square) + rounding};
  }

  Enclosure
  BallSurface::enclose(const Box &box, Workspace &workspace) const
  {
    Enclosure enclosure = {BallSurface::range(box, workspace), {}, 0};
    for (unsigned int i = 0; i < n_axes; ++i)
      if (has(depends_on, i))
        enclosure.gradient[i] = widened(box[i].lo - ball.center[i], box[i].hi - ball.center[i]);
    return enclosure;
  }

  double
  BallSurface::tighten(Enclosure &, const Box &box, Workspace &) const
  {
    return 2 * rounding_of(ball, ball.squares_to(box));
  }

  TaylorModel
  BallSurface::model(const ModelPoint &x) const
  {
    TaylorModel sum(-(exactly(ball.radius) * exactly(ball.radius)));
    for (unsigned int i = 0; i < n_axes; ++i)
      if (has(depends_on, i))
        {
          const TaylorModel offset = x[i] - TaylorModel(exactly(ball.center[i]));
          sum = sum + offset * offset;
        }
    return sum * 0.5;
  }

  void
  BallSurface::evaluate(Batch &batch, Workspace &workspace) const
  {
    workspace.work += 16;
    evaluate_ball(ball, batch);
  }

  Sample
  BallSurface::sample(const Vector &x, Workspace &workspace) const
  {
    workspace.work += 16;
    const Vector offset = difference(x, ball.center);
    return {0.5 * (dot(offset, offset) - ball.radius * ball.radius), offset};
  }

  bool
  BallSurface::find_roots(const RootSearch &search, Workspace &workspace) const
  {
    if (search.axis == n_axes)
      return Surface::find_roots(search, workspace);
    workspace.work += 16 * (search.last - search.first);
    as_quadric().find_roots(search);
    return true;
  }

  Quadric
  BallSurface::as_quadric() const
  {
    Quadric own;
    own.anchor = ball.center;
    own.constant = -0.5 * ball.radius * ball.radius;
    own.hessian = *hessian;
    own.update(-0.5 * epsilon * own.constant);
    return own;
  }

  LocalPolynomial
  BallSurface::polynomial_on(const Box &, Workspace &workspace) const
  {
    return {nullptr, &(workspace.quadric = as_quadric())};
  }

  double
  BallSurface::precise_value(const Vector &x, Workspace &workspace) const
  {
    workspace.work += 32;
    DoubleDouble sum = DoubleDouble{-ball.radius} * DoubleDouble{ball.radius};
    for (unsigned int i = 0; i < n_axes; ++i)
      {
        const DoubleDouble offset = DoubleDouble{x[i]} + DoubleDouble{-ball.center[i]};
        sum = sum + offset * offset;
      }
    return 0.5 * sum.hi;
  }
} // namespace isoquad::internal
