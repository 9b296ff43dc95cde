#include "tree/extreme_surface.h"

namespace isoquad::internal
{
  namespace
  {
    class ExtremeSurface : public Surface
    {
    public:
      ExtremeSurface(const Term::Kind kind, std::vector<Literal> parts)
        : parts(std::move(parts))
        , sign(kind == Term::Kind::any ? -1 : 1)
      {
        smoothness = Smoothness::in_pieces;
      }

      Enclosure
      enclose(const Box &box, Workspace &workspace) const override
      {
        Enclosure all = {exactly(-largest), empty_box, may_kink};
        for (const Literal &part : parts)
          {
            const Enclosure own = part.surface->enclose(box, workspace);
            const auto signed_range = [&](const Interval range, const double factor) {
              return factor < 0 ? -range : range;
            };
            all.value = max(all.value, signed_range(own.value, sign * factor_of(part)));
            all.gradient = hull(all.gradient, {signed_range(own.gradient[0], factor_of(part)),
                                               signed_range(own.gradient[1], factor_of(part)),
                                               signed_range(own.gradient[2], factor_of(part))});
            all.defects |= own.defects;
          }
        all.value = sign < 0 ? -all.value : all.value;
        return all;
      }

      void
      evaluate(Batch &batch, Workspace &workspace) const override
      {
        Batch own = batch;
        for (const Literal &part : parts)
          {
            part.surface->evaluate(own, workspace);
            for (unsigned int l = 0; l < batch.size; ++l)
              if (const double value = factor_of(part) * own.value[l];
                  &part == parts.data() || is_better(value, batch.value[l]))
                batch.set_sample(l, {value, moved({}, factor_of(part), own.sample(l).gradient)});
          }
      }

      double
      precise_value(const Vector &x, Workspace &workspace) const override
      {
        double best = -sign * infinity;
        for (const Literal &part : parts)
          if (const double value = factor_of(part) * part.surface->precise_value(x, workspace);
              is_better(value, best))
            best = value;
        return best;
      }

    private:
      static double
      factor_of(const Literal &part)
      {
        return part.negated ? -1 : 1;
      }

      /** An undefined value prevails. */
      bool
      is_better(const double value, const double best) const
      {
        return std::isnan(value) || sign * value > sign * best;
      }

      std::vector<Literal> parts;
      double sign;
    };
  } // namespace

  std::unique_ptr<const Surface>
  make_extreme_surface(const Term::Kind kind, std::vector<Literal> parts)
  {
    return std::make_unique<ExtremeSurface>(kind, std::move(parts));
  }
} // namespace isoquad::internal
