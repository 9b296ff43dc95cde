#include "sources/balls/balls.h"

#include <isoquad/exceptions.h>

#include "arithmetic/box_tree.h"
#include "region/pack.h"

#include <deque>

namespace isoquad::internal
{

  namespace
  {
    Box
    bounds_of(const Ball &ball, const unsigned int dim)
    {
      return padded(box_at(ball.center), ball.radius, dim);
    }

    class BallPack : public PackSource
    {
    public:
      BallPack(std::vector<Ball> given, const unsigned int dim)
        : balls(std::move(given))
        , dim(dim)
      {
        depends_on = first_axes(dim);
        shifting = Shifting::by_common_level;
        const auto key_of = [](const Ball &ball) { return std::tie(ball.center, ball.radius); };
        std::stable_sort(balls.begin(), balls.end(),
                         [&](const Ball &a, const Ball &b) { return key_of(a) < key_of(b); });
        balls.erase(
          std::unique(balls.begin(), balls.end(),
                      [&](const Ball &a, const Ball &b) { return key_of(a) == key_of(b); }),
          balls.end());
        std::vector<Box> boxes;
        boxes.reserve(balls.size());
        for (const Ball &ball : balls)
          boxes.push_back(padded(bounds_of(ball, dim), slack * ball.radius, dim));
        reorder(balls, tree.build(boxes));
        for (const Ball &ball : balls)
          surfaces.emplace_back(ball, dim);
      }

      /** The one whose signed distance from x is least. */
      const Ball &
      nearest(const Vector &x) const
      {
        const Ball *best = balls.data();
        double least = infinity;
        // A ball lies within its box, and so does its depth.
        const auto distance = [&](const Box &box) {
          double depth = infinity;
          for (unsigned int i = 0; i < dim; ++i)
            depth = std::min({depth, x[i] - box[i].lo, box[i].hi - x[i]});
          return depth > 0 ? -depth : std::sqrt(Ball{x, 0, 0}.squares_to(box).lo);
        };
        tree.search_nearest(distance, least, [&](const std::uint32_t i) {
          if (const double own = norm(difference(x, balls[i].center)) - balls[i].radius;
              own < least)
            std::tie(best, least) = std::pair(&balls[i], own);
        });
        return *best;
      }

      std::vector<Ball> balls;
      unsigned int dim;

    private:
      /** A sphere within this share of its radius from a box counts as near. */
      static constexpr double slack = 1e-6;

      Near
      gather(const Box &box, Workspace &workspace) const override
      {
        Near near;
        const double side = longest_side(box);
        const Box reach =
          padded(box, 64 * epsilon * magnitude(box) + std::sqrt(2 * workspace.level_shift), dim);
        std::size_t n_small = 0;
        tree.search([&](const Box &node) { return overlap(node, reach); },
                    [&](const std::uint32_t i) {
                      const Interval squares = balls[i].squares_to(reach);
                      const double square = balls[i].radius * balls[i].radius;
                      if (squares.lo > (1 + slack) * square)
                        return true;
                      near.parts.push_back(i);
                      near.is_covered =
                        squares.hi < (1 - slack) * square - 2 * workspace.level_shift;
                      n_small += balls[i].radius < 4 * side ? 1 : 0;
                      near.is_crowded = n_small > most_near;
                      return !near.is_covered && !near.is_crowded;
                    });
        workspace.work += 50 + 10 * near.parts.size();
        return near;
      }

      void
      append_part(const std::uint32_t part, Region &region) const override
      {
        if (balls[part].tag != 0)
          region.push_back({Term::Kind::tagged, false, 2, balls[part].tag});
        region.push_back(member_term(surfaces[part]));
      }

      Literal
      function_of(const std::uint32_t part) const override
      {
        return {&surfaces[part], false};
      }

      BoxTree tree;
      std::deque<BallSurface> surfaces;
    };

    class Balls : public Primitive
    {
    public:
      Balls(std::vector<Ball> balls, const unsigned int dim)
      {
        std::tie(shape, pack) = make_single_shape<BallPack>(std::move(balls), dim);
        shape->has_many_features = true;
      }

      std::shared_ptr<const Shape>
      build_shape() const override
      {
        return shape;
      }

      Jet
      at(const Vector &x, unsigned int) const override
      {
        const Ball &ball = pack->nearest(x);
        const Vector offset = difference(x, ball.center);
        const double distance = norm(offset);
        Jet jet = {distance - ball.radius, distance > 0 ? normalized(offset) : Vector{}};
        for (unsigned int i = 0; i < pack->dim && distance > 0; ++i)
          for (unsigned int j = 0; j < pack->dim; ++j)
            jet.hessian[i][j] = ((i == j ? 1 : 0) - jet.gradient[i] * jet.gradient[j]) / distance;
        return jet;
      }

      PrimitivePointer
      moved_by(const Motion &motion) const override
      {
        if (motion.sheared_normals ||
            std::any_of(motion.factors.begin(), motion.factors.begin() + pack->dim,
                        [&](const double factor) { return factor != motion.growth; }))
          return nullptr;
        std::vector<Ball> balls = pack->balls;
        for (Ball &ball : balls)
          ball = {motion.image(ball.center), motion.growth * ball.radius, ball.tag};
        return balls_tree(std::move(balls), pack->dim)->primitive();
      }

    private:
      std::shared_ptr<Shape> shape;
      const BallPack *pack = nullptr;
    };
  } // namespace

  std::string
  flaw_of(const Ball &ball)
  {
    if (!(ball.radius >= 1e-50 && ball.radius <= 1e50))
      return "the radius is " + to_text(ball.radius) + "; the limits are 1e-50 and 1e50.";
    return norm(ball.center) <= 1e12 * ball.radius
             ? ""
             : "the center is not finite, or more than 1e12 radii from the origin.";
  }

  Box
  bounds_of(const std::vector<Ball> &balls, const unsigned int dim)
  {
    Box box = empty_box;
    for (const Ball &ball : balls)
      box = hull(box, bounds_of(ball, dim));
    return box;
  }

  void
  add_periodic_images(std::vector<Ball> &balls,
                      const Box &box,
                      const Axes axes,
                      const Motion &frame)
  {
    // A file with six digits puts an image within this share of its coordinates.
    constexpr double six_digits = 1e-5;
    // A ball that is further off than this share of its radius is another one.
    constexpr double radius_share = 1e-3;
    const Motion back = frame.inverse();
    for (unsigned int axis = 0; axis < n_axes; ++axis)
      {
        if (!has(axes, axis))
          continue;
        // A file may list the images already, with few digits.
        std::vector<Box> places(balls.size());
        std::transform(balls.begin(), balls.end(), places.begin(),
                       [](const Ball &ball) { return box_at(ball.center); });
        BoxTree tree;
        const std::vector<std::uint32_t> order = tree.build(places);
        const double period = box[axis].width(), stretch = norm(back.rotation[axis]);
        const Vector shift = moved(
          {}, period, {frame.rotation[0][axis], frame.rotation[1][axis], frame.rotation[2][axis]});
        for (std::size_t i = 0; i < places.size(); ++i)
          {
            const double x = back.image(balls[i].center)[axis], reach = stretch * balls[i].radius,
                         first = std::floor((box[axis].lo - reach - x) / period) + 1,
                         n = std::ceil((box[axis].hi + reach - x) / period) - first;
            if (!(n + static_cast<double>(balls.size()) <= most_balls))
              throw InputError("With its periodic images the pack has more than " +
                               std::to_string(most_balls) + " balls.");
            for (std::size_t k = 0; k < static_cast<std::size_t>(n); ++k)
              {
                const Ball image = {moved(balls[i].center, first + static_cast<double>(k), shift),
                                    balls[i].radius, balls[i].tag};
                const Box near =
                  padded(box_at(image.center),
                         std::min(six_digits * magnitude(hull(box, box_at(image.center))),
                                  radius_share * image.radius));
                bool is_new = true;
                tree.search([&](const Box &node) { return overlap(node, near); },
                            [&](const std::uint32_t j) {
                              return is_new = !(overlap(places[order[j]], near) &&
                                                balls[order[j]].radius == image.radius);
                            });
                if (is_new)
                  balls.push_back(image);
              }
          }
      }
  }

  TreePointer
  balls_tree(std::vector<Ball> balls, const unsigned int dim)
  {
    if (balls.empty() || balls.size() > most_balls)
      throw InputError("The pack has " + std::to_string(balls.size()) +
                       " balls; the limits are 1 and " + std::to_string(most_balls) + ".");
    for (std::size_t i = 0; i < balls.size(); ++i)
      if (const std::string flaw = flaw_of(balls[i]); !flaw.empty())
        throw InputError("For the ball number " + std::to_string(i) + ", " + flaw);
    return leaf_tree(std::make_shared<const Balls>(std::move(balls), dim));
  }
} // namespace isoquad::internal
