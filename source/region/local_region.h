#ifndef isoquad_region_local_region_h
#define isoquad_region_local_region_h

#include "region/kinks.h"
#include "region/own_cut.h"
#include "region/workspace.h"

namespace isoquad::internal
{
  /** A surface whose sign a box has not decided. */
  struct OpenSurface
  {
    const Surface *surface;
    Enclosure enclosure;
    /** The rounding error of a value. */
    double noise;
  };

  /** What a caller makes of a surface in its box. */
  enum class Look : std::uint8_t
  {
    negative,
    positive,
    open,
    /** These stay open if the source knows nothing better. */
    wants_sides_of_sharp_kinks,
    wants_sides_of_kinks,
    wants_less_cancellation
  };

  inline Look
  look_of_sign(const Interval value)
  {
    return value.hi < 0 ? Look::negative : Look::positive;
  }

  /**
   * What is left of a region in a box: sources are asked for their pieces, and decided surfaces go.
   * When a sign counts as decided is up to the caller. Rules give a boundary on a face to one of
   * its boxes, while topology and bounds keep it in both.
   *
   * `Open` is OpenSurface, or derived from it. `Judge` has two functions:
   * - `Look examine(Open &open)` fills in all but the surface.
   * - `bool keeps(const Surface &)` tells the surfaces that stay unexamined until open_kept().
   */
  template <typename Open = OpenSurface>
  class LocalRegion
  {
  public:
    LocalRegion() = default;

    /** A copy is empty. */
    LocalRegion(const LocalRegion &)
    {
    }

    LocalRegion &
    operator=(const LocalRegion &) = delete;

    template <typename Judge>
    void
    reduce(const Term &whole, const Question &question, Judge &judge, Workspace &workspace)
    {
      region.clear();
      open.clear();
      has_kept = false;
      append(whole, Pass<Judge>{question, judge, workspace, true, 0});
    }

    /** Reduces the kept surfaces too. */
    template <typename Judge>
    void
    open_kept(const Question &question, Judge &judge, Workspace &workspace)
    {
      has_kept = false;
      replace([&](const Term &old) {
        rewrite(old, region, [&](const Surface &surface) {
          judge.keeps(surface) ? append(surface, Pass<Judge>{question, judge, workspace, false, 0})
                               : region.push_back(member_term(surface));
        });
      });
    }

    /** Drops the kept surfaces whose sign `range_of(surface)` decides. */
    template <typename Judge, typename RangeOf>
    void
    decide_kept(const Judge &judge, const RangeOf &range_of)
    {
      replace([&](const Term &old) {
        drop_decided(old, region, [&](const Surface &surface) {
          return judge.keeps(surface) ? range_of(surface) : whole_line;
        });
      });
    }

    /** Empties the region, and calls `refill(the old one)`. */
    template <typename Refill>
    void
    replace(const Refill &refill)
    {
      scratch.swap(region);
      region.clear();
      refill(scratch[0]);
    }

    /** Null for a surface that was kept. It is fastest in the order of the region. */
    const Open *
    find(const Surface &surface)
    {
      for (std::size_t n = 0; n < open.size(); ++n, ++next_found)
        if (next_found = next_found < open.size() ? next_found : 0;
            open[next_found].surface == &surface)
          return &open[next_found];
      return nullptr;
    }

    /** Null if the surface has none. */
    OwnCut *
    cut_of(const Surface &surface)
    {
      for (const auto &[maker, cut] : cuts)
        if (maker == surface.make_cut)
          return cut.get();
      return surface.make_cut != nullptr
               ? cuts.emplace_back(surface.make_cut, surface.make_cut()).second.get()
               : nullptr;
    }

    Region region;
    /** The surfaces that were left open. Later terms may have made some of them irrelevant. */
    std::vector<Open> open;
    /** Whether a surface was kept. */
    bool has_kept = false;

  private:
    template <typename Judge>
    struct Pass
    {
      const Question &question;
      Judge &judge;
      Workspace &workspace;
      bool may_keep;
      unsigned int n_wishes;
    };

    /** A surface is looked for among so many of the last open ones, before it is examined. One that
     * is missed is only listed twice. */
    static constexpr std::size_t n_recent = 24;
    /** Bounds the depth to which the sides of kinks are followed. */
    static constexpr unsigned int most_wishes = 32;

    template <typename Judge>
    void
    append(const Term &term, const Pass<Judge> &pass)
    {
      rewrite(term, region, [&](const Surface &surface) { append(surface, pass); });
    }

    template <typename Judge>
    void
    append(const Surface &surface, const Pass<Judge> &pass)
    {
      if (std::any_of(open.end() - static_cast<std::ptrdiff_t>(std::min(open.size(), n_recent)),
                      open.end(), [&](const Open &known) { return known.surface == &surface; }))
        return region.push_back(member_term(surface));
      if (!surface.is_smooth())
        {
          if (pass.may_keep && pass.judge.keeps(surface))
            {
              has_kept = true;
              return region.push_back(member_term(surface));
            }
          if (const Term *const pieces = surface.ask(pass.question, pass.workspace).region)
            return append(*pieces, pass);
        }

      Open own;
      own.surface = &surface;
      const Look look = pass.judge.examine(own);
      if (look < Look::open)
        return region.push_back(constant_term(look == Look::negative));
      if (const Box &box = pass.question.box; look != Look::open && pass.n_wishes < most_wishes &&
                                              (look != Look::wants_sides_of_sharp_kinks ||
                                               has_sharp_kink(surface, box, pass.workspace)))
        if (const Term *const better =
              surface
                .ask({box, look == Look::wants_less_cancellation ? Want::less_cancellation
                                                                 : Want::sides_of_kinks},
                     pass.workspace)
                .region)
          return append(*better, Pass<Judge>{pass.question, pass.judge, pass.workspace,
                                             pass.may_keep, pass.n_wishes + 1});
      open.push_back(own);
      region.push_back(member_term(surface));
    }

    Region scratch;
    std::size_t next_found = 0;
    std::vector<std::pair<decltype(SurfaceTraits::make_cut), std::unique_ptr<OwnCut>>> cuts;
  };
} // namespace isoquad::internal

#endif
