#include "partition/plane_bundle.h"

#include <algorithm>

namespace isoquad::internal
{
  namespace
  {
    bool
    is_plane(const OpenBranch &member)
    {
      return member.branch->hessian != nullptr && !member.branch->is_crease &&
             member.enclosure.defects == 0 && member.is_flat() && !member.cancels();
    }

    bool
    lies_in_face(const OpenBranch &plane, const Cut &cut)
    {
      const auto is_on = [&](const Vector &x) {
        return std::abs(plane.estimate_at(x)) <= 64 * plane.guard;
      };
      if (cut.simplex != nullptr)
        return std::count_if(cut.simplex->begin(), cut.simplex->end(), is_on) + 1 >=
               static_cast<std::ptrdiff_t>(cut.simplex->size());
      for (unsigned int face = 0; face < 2 * n_axes; ++face)
        {
          bool holds_all = has(cut.cell->axes, face / 2);
          for (unsigned int index = 0; index < 8 && holds_all; ++index)
            holds_all = has(index, face / 2) != (face % 2 == 1) || is_on(corner(cut.box, index));
          if (holds_all)
            return true;
        }
      return false;
    }

    bool
    are_close(const OpenBranch &a, const OpenBranch &b, const Box &box)
    {
      const Vector first = center(a.enclosure.gradient), second = center(b.enclosure.gradient);
      const double ratio = dot(first, second) / dot(second, second);
      for (unsigned int index = 0; index < 8; ++index)
        if (const Vector x = corner(box, index);
            std::abs(a.estimate_at(x) - ratio * b.estimate_at(x)) >
            64 * (a.guard + std::abs(ratio) * b.guard))
          return false;
      return true;
    }
  } // namespace

  bool
  find_plane_bundle(Cut &cut, const Region &region, const std::vector<OpenBranch> &open)
  {
    std::vector<OpenBranch> &planes = cut.planes;
    std::size_t n_joins = 0;
    bool is_bundle =
      !cut.cell->is_face() && count(cut.cell->axes) > 1 && region.size() <= 4 * most_clipped_planes;
    // The clip measures lengths and angles alike along all axes.
    for (unsigned int i = 0; i < n_axes; ++i)
      is_bundle = is_bundle && (!has(cut.cell->axes, i) || cut.simplex != nullptr ||
                                cut.box[i].width() > 0x1p-20 * longest_side(cut.box));
    for (auto term = region.begin(); term != region.end() && is_bundle; ++term)
      {
        const auto is_it = [&](const OpenBranch &known) { return known.branch == term->branch; };
        n_joins += term->kind != Term::Kind::member && term->kind != Term::Kind::tagged ? 1 : 0;
        if (term->kind != Term::Kind::member || std::any_of(planes.begin(), planes.end(), is_it))
          continue;
        const OpenBranch &next = *std::find_if(open.begin(), open.end(), is_it);
        is_bundle = is_plane(next) && !lies_in_face(next, cut) &&
                    std::none_of(planes.begin(), planes.end(), [&](const OpenBranch &known) {
                      return are_close(known, next, cut.box);
                    });
        planes.push_back(next);
      }
    if (!is_bundle || planes.size() < fewest_clipped_planes ||
        may_share_tags(region[0], planes.size()) ||
        planes.size() > (n_joins > 1 ? most_mixed_planes : most_clipped_planes))
      planes.clear();
    return !planes.empty();
  }
} // namespace isoquad::internal
