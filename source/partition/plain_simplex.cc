#include "partition/plain_simplex.h"

#include "partition/base_curves.h"
#include "polynomial/quadric_at_corners.h"
#include "region/slopes.h"

namespace isoquad::internal
{
  namespace
  {
    /** The ranges of the slope along four edges, for each unit of their lengths. Their rounding is
     * far below what counts as steep. */
    struct EdgeSlopes
    {
      ISOQUAD_INLINE
      EdgeSlopes(const Slopes &slopes, const std::array<Quad, n_axes> &edges)
      {
        Quad lo{}, hi{};
        for (unsigned int i = 0; i < n_axes; ++i)
          {
            const Quad a = slopes[i].lo * edges[i], b = slopes[i].hi * edges[i];
            lo += lesser(a, b);
            hi += greater(a, b);
          }
        const Quad unit = 1 / square_root(combine(edges, edges.data()));
        least = greater(lo, -hi) * unit;
        most = greater(-lo, hi) * unit;
        spread = (hi - lo) * unit;
      }

      /** The first is negative where the slope may vanish. */
      Quad least, most, spread;
    };

    /** The edge along which the lines run, as in find_columns(). Both ends are 0 if none will do.
     */
    ISOQUAD_INLINE std::array<unsigned int, 2>
    choose_height(const QuadricAtCorners &f,
                  const Slopes &slopes,
                  const Margins &margins,
                  const double variation)
    {
      constexpr std::array<std::array<unsigned int, 4>, 2> from = {{{0, 0, 1, 0}, {1, 2, 2, 2}}},
                                                           to = {{{1, 2, 2, 3}, {3, 3, 3, 3}}};
      std::array<unsigned int, 2> best{};
      double best_score = 0;
#pragma GCC unroll 2
      for (unsigned int half = 0; half < 2; ++half)
        {
          const EdgeSlopes own(slopes, f.edges(from[half], to[half]));
          const QuadMask is_crossed =
            (f.picked(f.value, from[half]) < 0) ^ (f.picked(f.value, to[half]) < 0);
          const Quad scores =
            (margins.is_steep(own.least, 1) & (own.spread <= variation * own.least))
              ? (is_crossed ? own.least : uncrossed_edge_weight * own.least)
              : Quad{};
          for (unsigned int l = 0; l < 4; ++l)
            if (scores[l] > best_score)
              {
                best = {from[half][l], to[half][l]};
                best_score = scores[l];
              }
        }
      return best;
    }

    /** How the traces suit each turn of a base, a lane for each, as in BaseProof. */
    struct TurnScores
    {
      /** Takes in the trace on the face with these corners. */
      ISOQUAD_INLINE void
      include(const QuadricAtCorners &f,
              const std::array<unsigned int, 3> &face,
              const Slopes &slopes,
              const Margins &margins,
              const double variation)
      {
        const std::array<unsigned int, 4> first = {face[0], face[1], face[2], face[0]},
                                          second = {face[1], face[2], face[0], face[1]};
        const EdgeSlopes outer(slopes, f.edges(first, second));
        // The middle direction of a turn is the outer one of the turn before.
        const auto before = [](const Quad &own) __attribute__((always_inline))
        {
          return Quad{own[2], own[0], own[1], own[2]};
        };
        const Quad rise = before(outer.least), spread = greater(outer.spread, before(outer.spread));
        scores = lesser(scores, (margins.is_steep(rise, 1) & (spread <= variation * rise))
                                  ? rise / greater(outer.most, before(outer.most))
                                  : in_all_lanes(-1));
        variations = greater(variations, spread / rise);
        const Quad factors = (f.picked(f.value, first) < 0) ^ (f.picked(f.value, second) < 0)
                               ? in_all_lanes(further_piece_weight)
                               : in_all_lanes(1);
        economy *= factors * Quad{factors[1], factors[2], factors[0], factors[1]};
      }

      /** 3 if none suits them all. */
      ISOQUAD_INLINE unsigned int
      best() const
      {
        const Quad total = scores * economy;
        const unsigned int turn = total[1] >= total[0] ? 1 : 0;
        return std::max(+total[turn], +total[2]) > 0 ? (total[2] >= total[turn] ? 2 : turn) : 3;
      }

      Quad scores = in_all_lanes(1), economy = scores, variations{};
    };

    ISOQUAD_KERNEL bool
    prove_simplex(const Quadric &quadric,
                  const Simplex &simplex,
                  const Box &box,
                  const double reach,
                  const double variation,
                  PlainSimplex &cut)
    {
      const auto dim = static_cast<unsigned int>(simplex.size() - 1);
      const QuadricAtCorners f(quadric, simplex);
      cut.column.reset();
      store_quad(cut.values.data(), f.value);
      const bool is_plane = quadric.hessian == Matrix{};
      const Slopes slopes = is_plane ? box_at(quadric.slopes) : f.enclose(4).gradient;
      cut.steepest = magnitude(slopes);
      const Margins margins(4 * quadric.rounding_on(box), cut.steepest, magnitude(box), reach);
      if (is_plane)
        return all_of(greater(f.value, -f.value) > most_root_error * margins.guard) &&
               !all_of(f.value < 0) && !all_of(f.value > 0) && margins.is_steep(cut.steepest, 1);
      if (!turns_moderately(slopes, first_axes(dim), box, variation))
        return false;

      const auto [from, to] = choose_height(f, slopes, margins, variation);
      if (to == 0 || to > dim)
        return false;
      SimplexColumn &column = cut.column.emplace(simplex, from, to, std::array{reach, reach});
      cut.rises = dot(center(slopes), column.up) > 0;
      cut.slowness = 1;
      std::array<std::array<unsigned int, 3>, 2> faces = {{{from, from, from}, {to, to, to}}};
      for (unsigned int v = 0, next = 1; v <= dim; ++v)
        if (v != from && v != to)
          {
            faces[0][next] = faces[1][next] = v;
            ++next;
          }
      if (dim == 3)
        {
          TurnScores turns;
          for (unsigned int side = 0; side < 2; ++side)
            turns.include(f, faces[side], slopes, margins, most_variation);
          if (turns.best() == 3)
            {
              turns = {};
              for (unsigned int side = 0; side < 2; ++side)
                if (const Enclosure face = f.enclose(static_cast<int>(side == 0 ? to : from));
                    !(face.value.mignitude() > margins.guard))
                  turns.include(f, faces[side], face.gradient, margins, trace_variation);
            }
          const unsigned int best = turns.best();
          if (best == 3)
            return false;
          cut.slowness = std::max(1., slowness_of(slopes, turns.variations[best]));
          for (unsigned int turn = 0; turn < best; ++turn)
            {
              column.turn();
              for (std::array<unsigned int, 3> &face : faces)
                face = {face[1], face[2], face[0]};
            }
        }

      const std::array<unsigned int, 4> starts = {faces[0][0], faces[1][0], faces[0][2],
                                                  faces[1][2]},
                                        ends = {faces[0][1], faces[1][1], faces[0][1], faces[1][1]};
      const Row<2> edges = {f.picked(f.value, starts),
                            Quad{f.halfway[ends[0]][starts[0]], f.halfway[ends[1]][starts[1]],
                                 f.halfway[ends[2]][starts[2]], f.halfway[ends[3]][starts[3]]},
                            f.picked(f.value, ends)};
      const double length = 2 * longest_side(box);
      return dim == 3 ? find_breaks<3>(edges, {0, 1}, length, margins, cut)
                      : find_breaks<2>(edges, {0, 1}, length, margins, cut);
    }
  } // namespace

  bool
  PlainSimplex::prove(const Quadric &f,
                      const Simplex &simplex,
                      const Box &box,
                      const double reach,
                      const double variation)
  {
    return prove_simplex(f, simplex, box, reach, variation, *this);
  }
} // namespace isoquad::internal
