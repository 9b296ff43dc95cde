#include "region/pruning.h"

#include <algorithm>

namespace isoquad::internal
{
  namespace
  {
    /** A member with the sign that makes it negative where it does not decide its term, scaled to
     * about a distance. */
    struct Wall
    {
      const Term *term;
      Interval at_center;
      Slopes slopes;
      /** If they are constant: its second derivatives, and the factor that scales it. */
      const Matrix *hessian;
      double factor;
    };

    class Pruner
    {
    public:
      Pruner(const Box &box, const Vector &margin, const EncloseSurface &enclose, Region &out)
        : box(box)
        , enclose(enclose)
        , out(out)
      {
        for (unsigned int i = 0; i < n_axes; ++i)
          radii[i] = (0.5 * box[i].width() + 2 * margin[i]) * (1 + 4 * epsilon);
      }

      void
      copy(const Term &term)
      {
        if (term.kind == Term::Kind::member)
          return out.push_back(term);
        const std::vector<const Term *> hidden = hidden_children(term);
        TermBuilder builder(out, term);
        for (const Term *child = term.first_child(); child != term.end(); child = child->end())
          if (!std::binary_search(hidden.begin(), hidden.end(), child))
            {
              copy(*child);
              builder.child_done();
            }
        builder.finish();
      }

    private:
      /** Whether a is below b all over the box. */
      bool
      lies_behind(const Wall &a, const Wall &b) const
      {
        // It covers the rounding of the sums below many times over.
        constexpr double rounding_share = 0x1p-20;
        Slopes gap = {a.slopes[0] - b.slopes[0], a.slopes[1] - b.slopes[1],
                      a.slopes[2] - b.slopes[2]};
        // The slopes of two quadrics that bend alike, as balls do, vary together.
        for (unsigned int i = 0; i < n_axes && a.hessian != nullptr && b.hessian != nullptr; ++i)
          {
            double apart = 0, together = 0;
            for (unsigned int j = 0; j < n_axes; ++j)
              {
                const double first = a.factor * (*a.hessian)[i][j],
                             second = b.factor * (*b.hessian)[i][j];
                apart += (std::abs(first) + std::abs(second)) * 0.5 * box[j].width();
                together += std::abs(first - second) * radii[j];
              }
            if (const double shared = (1 - rounding_share) * apart - together;
                shared > 0 && 2 * shared < gap[i].width())
              gap[i] = widened(gap[i].lo + shared, gap[i].hi - shared);
          }
        return (a.at_center - b.at_center).hi + (1 + 8 * epsilon) * change_over(gap, radii) < 0;
      }

      /** The children of a term that others hide, in the order of the region. */
      std::vector<const Term *>
      hidden_children(const Term &term) const
      {
        std::vector<const Term *> hidden;
        std::vector<Wall> walls;
        for (const Term *child = term.first_child();
             child != term.end() &&
             (term.kind == Term::Kind::all || term.kind == Term::Kind::any) &&
             term.size > members_before_pruning;
             child = child->end())
          if (const Term *const member =
                child->kind == Term::Kind::tagged ? child->first_child() : child;
              member->kind == Term::Kind::member && member->surface->role != Role::divider)
            {
              Interval at_center{};
              const Enclosure f = enclose(*member->surface, at_center);
              const bool is_negated = member->negated != (member != child && child->negated);
              const double factor =
                (is_negated == (term.kind == Term::Kind::any) ? 1 : -1) / norm(center(f.gradient));
              if (member->surface->follows_gradient(f) && std::isnormal(factor) &&
                  at_center.is_bounded())
                walls.push_back(
                  {child,
                   at_center * factor,
                   {f.gradient[0] * factor, f.gradient[1] * factor, f.gradient[2] * factor},
                   member->surface->hessian,
                   factor});
            }
        // A wall is hidden best by one that is in front on its own side of the box.
        std::vector<const Wall *> fronts;
        for (unsigned int index = walls.size() > most_for_one_front ? 0 : 8;
             index <= 8 && !walls.empty(); ++index)
          {
            const Vector offset =
              index < 8 ? difference(corner(box, index), center(box)) : Vector{};
            const auto height = [&](const Wall &wall) {
              return wall.at_center.lo + dot(center(wall.slopes), offset);
            };
            const Wall *const front =
              &*std::max_element(walls.begin(), walls.end(), [&](const Wall &a, const Wall &b) {
                return height(a) < height(b);
              });
            if (std::count(fronts.begin(), fronts.end(), front) == 0)
              fronts.push_back(front);
          }
        for (const Wall &wall : walls)
          if (std::any_of(fronts.begin(), fronts.end(),
                          [&](const Wall *const front) { return lies_behind(wall, *front); }))
            hidden.push_back(wall.term);
        return hidden;
      }

      /** Up to this many walls are only compared with the one that is in front at the center. */
      static constexpr std::size_t most_for_one_front = 8;

      Box box;
      Vector radii;
      const EncloseSurface &enclose;
      Region &out;
    };
  } // namespace

  void
  prune(Region &region, const Box &box, const Vector &margin, const EncloseSurface &enclose)
  {
    Region out;
    Pruner(box, margin, enclose, out).copy(region[0]);
    region.swap(out);
  }
} // namespace isoquad::internal
