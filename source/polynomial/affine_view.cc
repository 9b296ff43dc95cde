#include "polynomial/affine_view.h"

#include "arithmetic/enclosure.h"

#include <tuple>

namespace isoquad::internal
{
  AffineView::AffineView(const PolynomialMap *const map, const Box &box)
    : is_identity(map == nullptr)
  {
    if (is_identity)
      return;
    origin = center(box);
    std::tie(image, jacobian) = map->at(origin);
    invert();
    std::array<Slopes, n_axes> real = identity_slopes();
    const double allowed = 8 * rounding_of(map->enclose(box, &real));
    for (unsigned int i = 0; i < n_axes; ++i)
      {

        double change = 0;
        for (unsigned int j = 0; j < n_axes; ++j)
          {
            // The slopes across a face count too, since they take normals along.
            change +=
              real[i][j].width() * (box[j].width() > 0 ? box[j].width() : longest_side(box));
            slopes[i][j] =
              real[0][j] * inverse[i][0] + real[1][j] * inverse[i][1] + real[2][j] * inverse[i][2];
            deviation[i] +=
              0.5 * box[j].width() * (slopes[i][j] - exactly(i == j ? 1 : 0)).magnitude();
          }
        is_exact = is_exact && change <= allowed;
      }
  }

  Box
  AffineView::to_real(const Box &box) const
  {
    if (is_identity)
      return box;
    const Vector middle = to_real(center(box)),
                 radii = {0.5 * box[0].width(), 0.5 * box[1].width(), 0.5 * box[2].width()};
    Box result;
    for (unsigned int i = 0; i < n_axes; ++i)
      {
        const double radius = change_over(box_at(jacobian[i]), radii);
        result[i] = {middle[i] - radius, middle[i] + radius};
      }
    return result;
  }

  void
  AffineView::invert()
  {
    const Matrix normals = cofactors(jacobian);
    for (unsigned int i = 0; i < n_axes; ++i)
      inverse[i] =
        moved({}, 1 / determinant(jacobian), {normals[0][i], normals[1][i], normals[2][i]});
  }

  AffineView
  AffineView::of_simplex(const PolynomialMap &map)
  {
    AffineView view;
    view.is_identity = false;
    std::tie(view.image, view.jacobian) = map.at({});
    view.invert();
    return view;
  }

} // namespace isoquad::internal
