#ifndef isoquad_sources_spline_patchwork_h
#define isoquad_sources_spline_patchwork_h

#include "region/surface.h"

namespace isoquad::internal
{
  /**
   * Polynomials on neighbouring boxes that join continuously, as one function. It stands for itself
   * like a smooth surface, so it serves only callers that need no more than bounds on the gradient.
   */
  class Patchwork : public Surface
  {
  public:
    /** The boxes must fill space, so the outer ones reach to infinity. */
    void
    add(const Box &box, std::unique_ptr<const Surface> piece)
    {
      pieces.emplace_back(box, std::move(piece));
    }

    Enclosure
    enclose(const Box &box, Workspace &workspace) const override
    {
      std::optional<Enclosure> all;
      for (const auto &[own, piece] : pieces)
        if (overlap(own, box))
          {
            const Enclosure next = piece->enclose(intersection(own, box), workspace);
            all = all ? Enclosure{hull(all->value, next.value), hull(all->gradient, next.gradient),
                                  may_kink}
                      : next;
          }
      return all.value_or(Enclosure{whole_line, {whole_line, whole_line, whole_line}, may_jump});
    }

    void
    evaluate(Batch &batch, Workspace &workspace) const override
    {
      Batch single;
      single.size = 1;
      for (unsigned int l = 0; l < batch.size; ++l)
        {
          single.set_point(0, batch.point(l));
          piece_at(batch.point(l)).evaluate(single, workspace);
          batch.set_sample(l, single.sample(0));
        }
    }

    double
    precise_value(const Vector &x, Workspace &workspace) const override
    {
      return piece_at(x).precise_value(x, workspace);
    }

  private:
    const Surface &
    piece_at(const Vector &x) const
    {
      return *std::find_if(pieces.begin(), pieces.end() - 1, [&](const auto &piece) {
                return overlap(piece.first, box_at(x));
              })->second;
    }

    std::vector<std::pair<Box, std::unique_ptr<const Surface>>> pieces;
  };
} // namespace isoquad::internal

#endif
