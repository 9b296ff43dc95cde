#ifndef isoquad_tests_accuracy_solids_h
#define isoquad_tests_accuracy_solids_h

#include <boost/algorithm/string/replace.hpp>
#include <boost/math/quadrature/gauss_kronrod.hpp>
#include <boost/math/special_functions/ellint_2.hpp>

#include "support/core.h"

// Shapes of every kind with their measures in closed form.
namespace tests
{
  enum class Kind
  {
    smooth,
    aligned,
    corner,
    small_feature,
    scaled,
    singular
  };

  /** The relative errors allowed in the volume and the surface. */
  inline std::array<double, 2>
  bounds_for(const Kind kind, const unsigned int dim)
  {
    constexpr std::array<std::array<double, 4>, 6> bounds = {{{1e-12, 1e-11, 1e-10, 1e-9},
                                                              {1e-12, 1e-9, 1e-10, 1e-7},
                                                              {1e-11, 1e-10, 1e-8, 1e-6},
                                                              {1e-8, 1e-8, 1e-7, 1e-7},
                                                              {1e-9, 1e-9, 1e-9, 1e-8},
                                                              {1e-10, 1e-4, 1e-7, 1e-3}}};
    const auto &row = bounds[static_cast<unsigned int>(kind)];
    return {row[2 * dim - 4], row[2 * dim - 3]};
  }

  /** In the coordinates U, V, W. It lies within the ball of radius 1.5. */
  struct Solid
  {
    std::string name;
    Kind kind;
    std::string formula;
    double volume;
    double surface;
  };

  template <typename Function>
  double
  integral(const Function &f, const double lo, const double hi)
  {
    return boost::math::quadrature::gauss_kronrod<double, 61>::integrate(f, lo, hi, 15, 1e-14);
  }

  inline std::vector<Solid>
  plane_solids(Random &random)
  {
    const double b = random.between(0.1, 0.9), d = random.between(0.1, 0.9),
                 thin = random.scale(1e-4, 1e-2), tiny = random.scale(1e-5, 1e-2),
                 place = random.between(-0.8, 0.8);
    const double angle = std::acos(d), lens = 2 * (angle - d * std::sin(angle)),
                 small_angle = std::acos(2 * d - 1);
    const std::string B = text(b), D = text(d), square = "max(abs(U), abs(V)) - 1";
    const double bump_length = integral(
      [](const double t) { return 0.002 * (std::hypot(1., 2 * t * std::exp(-t * t)) - 1); }, -7, 7);
    const double lobe = integral(
      [](const double t) {
        const double s = std::sin(t), c = std::cos(t);
        return std::hypot(c, 2 * s * c * c - s * s * s);
      },
      0, pi / 2);
    return {
      {"circle", Kind::smooth, "U^2 + V^2 - 1", pi, 2 * pi},
      {"distance", Kind::smooth, "sqrt(U^2 + V^2) - 1", pi, 2 * pi},
      {"ellipse", Kind::smooth, "U^2 + (V/" + B + ")^2 - 1", pi * b,
       4 * boost::math::ellint_2(std::sqrt(1 - b * b))},
      {"annulus", Kind::smooth, "(sqrt(U^2 + V^2) - 0.75)^2 - 0.0625", 0.75 * pi, 3 * pi},
      {"square", Kind::corner, square, 4, 8},
      {"diamond", Kind::corner, "abs(U) + abs(V) - 1", 2, 4 * std::sqrt(2.)},
      {"l_shape", Kind::corner, "max(" + square + ", min(U, V))", 3, 8},
      {"lens", Kind::corner, "max((U - " + D + ")^2, (U + " + D + ")^2) + V^2 - 1", lens,
       4 * angle},
      {"half_disc_by_if", Kind::corner, "if(V > 0, U^2 + V^2 - 1, 1)", pi / 2, pi + 2},
      {"flush_union", Kind::corner,
       "min(max(abs(U + 0.5) - 0.5, abs(V) - 1), max(abs(U - 0.5), abs(V)) - 0.5)", 3, 8},
      {"flush_cut", Kind::corner, "max(" + square + ", 0.5 - max(abs(U - 0.5), abs(V)))", 3, 10},
      {"three_lines", Kind::corner, "max(U^2 + V^2 - 1, U*V*(U + V))", pi / 2, pi + 6},
      {"discs_by_product", Kind::corner,
       "((U - " + D + "/2)^2 + V^2 - 0.25) * ((U + " + D + "/2)^2 + V^2 - 0.25)", (pi - lens) / 2,
       2 * pi},
      {"segment", Kind::corner, "max(U^2 + V^2 - 1, 2*" + D + " - 1 - U)",
       small_angle - std::sin(2 * small_angle) / 2, 2 * small_angle + 2 * std::sin(small_angle)},
      {"thin_ring", Kind::small_feature, "abs(sqrt(U^2 + V^2) - 1) - " + text(thin), 4 * pi * thin,
       4 * pi},
      {"tiny_disc", Kind::small_feature, "U^2 + V^2 - " + text(tiny) + "^2", pi * tiny * tiny,
       2 * pi * tiny},
      {"narrow_gap", Kind::small_feature,
       "min((U - 0.5 - " + text(tiny) + ")^2, (U + 0.5)^2) + V^2 - 0.25", pi / 2, 2 * pi},
      {"bump", Kind::small_feature,
       "max(abs(U) - 1, -1 - V, V - 0.002*exp(-((U - " + text(place) + ")/0.002)^2))",
       2 + 4e-6 * std::sqrt(pi), 6 + bump_length},
      {"touching_discs", Kind::singular, "min((U - 0.5)^2, (U + 0.5)^2) + V^2 - 0.25", pi / 2,
       2 * pi},
      {"inscribed_disc", Kind::singular, "max(" + square + ", 1 - U^2 - V^2)", 4 - pi, 8 + 2 * pi},
      {"lemniscate", Kind::singular, "(U^2 + V^2)^2 - U^2 + V^2", 1, 5.2441151085842396},
      {"cardioid", Kind::singular, "(U^2 + V^2 + U/2)^2 - (U^2 + V^2)/4", 0.375 * pi, 4},
      {"astroid", Kind::singular, "(U^2 + V^2 - 1)^3 + 27*U^2*V^2", 0.375 * pi, 6},
      {"tacnode", Kind::singular, "V^2 - U^4*(1 - U^2)", pi / 4, 4 * lobe},
      {"isolated_zero", Kind::singular, "(U^2 + V^2) * ((U - 0.75)^2 + V^2 - 0.25)", pi / 4, pi},
      {"double_root", Kind::singular, "U^2 * (U^2 + V^2 - 1)", pi, 2 * pi}};
  }

  inline std::vector<Solid>
  space_solids(Random &random)
  {
    const double d = random.between(0.1, 0.9), thin = random.scale(1e-3, 1e-2),
                 tiny = random.scale(1e-4, 1e-2), h = 1 - d, r = random.between(1.05, 1.35),
                 cap = r - 1;
    const std::string D = text(d), cube = "max(abs(U), abs(V), abs(W)) - 0.75",
                      ball = "U^2 + V^2 + W^2";
    const double k = 0.75, lens = 2 * pi * h * h * (1 - h / 3);
    return {
      {"ball", Kind::smooth, ball + " - 1", 4 * pi / 3, 4 * pi},
      {"torus", Kind::smooth, "(sqrt(U^2 + V^2) - 1)^2 + W^2 - 0.25", pi * pi / 2, 2 * pi * pi},
      {"cube", Kind::corner, cube, 8 * k * k * k, 24 * k * k},
      {"octahedron", Kind::corner, "abs(U) + abs(V) + abs(W) - 1", 4. / 3, 4 * std::sqrt(3.)},
      {"cylinder", Kind::corner, "max(U^2 + V^2, W^2) - 1", 2 * pi, 6 * pi},
      {"octant", Kind::corner, "max(" + ball + " - 1, U, V, W)", pi / 6, 1.25 * pi},
      {"lens", Kind::corner, "max((U - " + D + ")^2, (U + " + D + ")^2) + V^2 + W^2 - 1", lens,
       4 * pi * h},
      {"bicylinder", Kind::corner, "max(U^2, V^2) + W^2 - 1", 16. / 3, 16},
      {"flush_cut", Kind::corner,
       "max(" + cube + ", 0.375 - max(abs(U - 0.375), abs(V - 0.375), abs(W - 0.375)))",
       7 * k * k * k, 24 * k * k},
      {"flush_union", Kind::corner,
       "min(max(" + ball + " - 1, W), max(U^2 + V^2 - 1, abs(W - 0.5) - 0.5))", 5 * pi / 3, 5 * pi},
      {"cube_minus_ball", Kind::corner,
       "max(" + cube + ", " + text(k * r) + " - sqrt(" + ball + "))",
       k * k * k * (8 - 4 * pi * r * r * r / 3 + 6 * pi * cap * cap * (r - cap / 3)),
       k * k * (24 - 6 * pi * (r * r - 1) + 4 * pi * r * r - 12 * pi * r * cap)},
      {"shell", Kind::small_feature, "abs(sqrt(" + ball + ") - 1) - " + text(thin),
       8 * pi * thin * (1 + thin * thin / 3), 8 * pi * (1 + thin * thin)},
      {"tiny_ball", Kind::small_feature, ball + " - " + text(tiny) + "^2",
       4 * pi * tiny * tiny * tiny / 3, 4 * pi * tiny * tiny},
      {"touching_balls", Kind::singular, "min((U - 0.5)^2, (U + 0.5)^2) + V^2 + W^2 - 0.25", pi / 3,
       2 * pi},
      {"cone", Kind::singular, "max(sqrt(U^2 + V^2) - W, W - 1)", pi / 3, pi * (1 + std::sqrt(2.))},
      {"double_cone", Kind::singular, "max(U^2 + V^2 - W^2, abs(W) - 1)", 2 * pi / 3,
       2 * pi * (1 + std::sqrt(2.))}};
  }
} // namespace tests

#endif
