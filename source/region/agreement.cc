#include "region/surface.h"

namespace isoquad::internal
{
  bool
  regions_agree(const Term &first, const Term &second, const Box &box, Workspace &workspace)
  {
    const auto pruned = [&](const Term &term) {
      Region region;
      rewrite(term, region, [&](const Branch &branch) {
        const Interval value = branch.range(box, workspace);
        region.push_back(value.excludes_zero() ? constant_term(value.hi < 0) : member_term(branch));
      });
      return region;
    };
    const auto agree = [&](const Term &a, const Term &b) {
      if (a.kind != b.kind || a.negated != b.negated || a.size != b.size || a.tag != b.tag)
        return false;
      if (a.kind != Term::Kind::member || a.branch == b.branch ||
          a.branch->agrees_on(*b.branch, box))
        return true;
      if (a.branch->is_smooth || b.branch->is_smooth)
        return false;
      const Term *const own = a.branch->unfold(box, workspace), *const its =
                                                                  b.branch->unfold(box, workspace);
      return own != nullptr && its != nullptr && regions_agree(*own, *its, box, workspace);
    };
    const Region a = pruned(first), b = pruned(second);
    return std::equal(a.begin(), a.end(), b.begin(), b.end(), agree);
  }
} // namespace isoquad::internal
