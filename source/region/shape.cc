#include "region/shape.h"

#include <isoquad/exceptions.h>

namespace isoquad::internal
{
  namespace
  {
    /** The first axis along which the box leaves the domain, with the box in the domain's
     * coordinates. */
    std::optional<std::pair<unsigned int, Box>>
    excess(const Domain &domain, Box box, const unsigned int dim)
    {
      for (const Motion &motion : domain.motions)
        box = motion.inner_preimage(box);
      for (unsigned int i = 0; i < dim; ++i)
        {
          double slack = 2 * resolution(domain.box[i]);
          for (const Motion &motion : domain.motions)
            slack += 16 * epsilon *
                     (magnitude(domain.box) + magnitude(box_at(motion.from)) +
                      magnitude(box_at(motion.to)) / motion.factors[i]);
          if (box[i].lo < domain.box[i].lo - slack || box[i].hi > domain.box[i].hi + slack)
            return std::pair(i, box);
        }
      return {};
    }
  } // namespace

  void
  ShapeTraits::include(const ShapeTraits &part)
  {
    for (const auto flag : {&ShapeTraits::may_be_undefined, &ShapeTraits::is_sampled,
                            &ShapeTraits::is_noisy, &ShapeTraits::has_many_features,
                            &ShapeTraits::has_rigid_part, &ShapeTraits::touches_itself})
      this->*flag = this->*flag || part.*flag;
    caveat = caveat.empty() ? part.caveat : caveat;
  }

  void
  Shape::include(const std::shared_ptr<const Shape> &part)
  {
    ShapeTraits::include(*part);
    parts.push_back(part);
    domains.insert(domains.end(), part->domains.begin(), part->domains.end());
  }

  bool
  regions_agree(const Term &first, const Term &second, const Box &box, Workspace &workspace)
  {
    const auto agree = [&](const Term &a, const Term &b) {
      if (a.kind != b.kind || a.negated != b.negated || a.size != b.size || a.tag != b.tag)
        return false;
      if (a.kind != Term::Kind::member || a.surface == b.surface ||
          a.surface->agrees_on(*b.surface, box))
        return true;
      if (a.surface->is_smooth() || b.surface->is_smooth())
        return false;
      const Term *const own = a.surface->ask({box}, workspace).region,
                        *const its = b.surface->ask({box}, workspace).region;
      return own != nullptr && its != nullptr && regions_agree(*own, *its, box, workspace);
    };
    const auto range_of = [&](const Surface &surface) { return surface.range(box, workspace); };
    Region a, b;
    drop_decided(first, a, range_of);
    drop_decided(second, b, range_of);
    return std::equal(a.begin(), a.end(), b.begin(), b.end(), agree);
  }

  bool
  is_in_domain(const std::vector<Domain> &domains, const Box &box, const unsigned int dim)
  {
    return std::none_of(domains.begin(), domains.end(),
                        [&](const Domain &domain) { return excess(domain, box, dim).has_value(); });
  }

  void
  check_domain(const std::vector<Domain> &domains, const Box &box, const unsigned int dim)
  {
    for (const Domain &domain : domains)
      if (const auto found = excess(domain, box, dim))
        {
          const Interval given = domain.box[found->first], needed = found->second[found->first];
          throw InputError(
            std::string(domain.motions.empty() ? "The" : "Before it was moved, the") +
            " level set is defined for " + "xyz"[found->first] + " from " + to_text(given.lo) +
            " to " + to_text(given.hi) + ", but is needed " +
            (needed.width() > 0 ? "from " + to_text(needed.lo) + " to " : "at ") +
            to_text(needed.hi) + ".");
        }
  }
} // namespace isoquad::internal
