#include "sources/solid/precision.h"

#include <set>

namespace isoquad::internal
{

  namespace
  {
    /** Whether doubles, or text with more digits than a float has, hold floats. A few round numbers
     * would do so by chance, so many must need the last bits. */
    bool
    holds_floats(const SurfaceMesh &mesh)
    {
      constexpr std::size_t enough = 12;
      std::set<float> fine;
      for (const Vector &point : mesh.vertices)
        for (const double x : point)
          {
            if (!(std::abs(x) < 1e38))
              return false;
            const auto single = static_cast<float>(x);
            if (std::abs(x - single) > 0.51 * mesh.last_digit)
              return false;
            if (x != 0 && fine.size() < enough &&
                std::fmod(std::scalbn(single, 20 - std::ilogb(single)), 1) != 0)
              fine.insert(single);
          }
      return fine.size() == enough;
    }
  } // namespace

  Precision::Precision(const SurfaceMesh &mesh)
  {
    // Digits that are coarser than this share of the solid are exact values, and explain no crack.
    constexpr double coarsest_for_cracks = 1e-3;
    // Moving a face can close a real gap, so it takes finer digits.
    constexpr double coarsest_for_faces = 5e-5;
    // Exporters that went through six digits leave cracks of this share of the coordinates.
    constexpr double six_digits = 4e-6;
    // No crack is closed that is wider than this share of the solid.
    constexpr double widest_share = 1e-4;
    const Box bounds = mesh.bounds();
    const double size = longest_side(bounds), float_step = 0x1p-23 * magnitude(bounds);
    is_single =
      mesh.is_single_precision || (mesh.last_digit < 0.25 * float_step && holds_floats(mesh));
    const auto with_digits = [&](const double coarsest) {
      return std::max(
        {rounding_of(bounds),
         mesh.last_digit <= coarsest * size && mesh.last_digit < 1 ? 2 * mesh.last_digit : 0,
         is_single ? std::min(4 * float_step, 2 * coarsest * size) : 0});
    };
    explained_crack = with_digits(coarsest_for_cracks);
    vertex_error = with_digits(coarsest_for_faces);
    widest_crack =
      std::max(explained_crack, std::min(six_digits * magnitude(bounds), widest_share * size));
  }
} // namespace isoquad::internal
