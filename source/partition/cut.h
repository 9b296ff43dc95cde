#ifndef isoquad_partition_cut_h
#define isoquad_partition_cut_h

#include "partition/column.h"
#include "partition/member.h"

#include <tuple>

namespace isoquad::internal
{
  /** The signs on the four edges of a column that run along its outer direction. */
  using EdgeSigns = std::uint64_t;

  /** Where the signs on the bottom or the top, at the lower or the upper end of the middle lines,
   * start in those. */
  constexpr unsigned int
  first_bit(const unsigned int side, const unsigned int end = 0)
  {
    return 16 * (side + 2 * end);
  }

  constexpr Signs
  signs_on(const EdgeSigns signs, const unsigned int side, const unsigned int end = 0)
  {
    return (signs >> first_bit(side, end)) & 0xFFFFU;
  }

  /** What the lines of a column are for. */
  struct LineTask
  {
    /** +1 if the negative side of a member owns a boundary that lies on a face, else -1. */
    double
    owner(const unsigned int i) const
    {
      return has(positive_owners, i) ? -1 : 1;
    }

    /** The members whose signs are followed. Each is monotone along the lines, or a wall. */
    Signs followed;
    /** The members that are constant along the lines. */
    Signs walls;
    /** The members whose surface gets points. */
    Signs surfaces;
    Signs positive_owners;
    bool has_volume;
  };

  /** A place on a line of the base where signs change, or where the rule must break, or both. */
  struct Break
  {
    double position;
    EdgeSigns flips;
    bool is_kink;
  };

  /** The curve where two members vanish, within a column. */
  struct Edge
  {
    /** The first is monotone along the lines. */
    unsigned int first, second;
    /** The heights where the first can vanish, and a box that holds those. */
    Interval heights;
    Box box;
    /** The second less this times the first is monotone along the middle direction there. */
    double ratio;
    /** Set if a middle line may cross it more than once. */
    bool is_tangled;
  };

  /**
   * A column whose base is understood. A trace is the zero set of a member on the bottom or the
   * top. Each trace and each edge crosses a middle line at most once, unless it is marked as
   * tangled, and between two breaks all middle lines cross the same ones.
   */
  template <typename Column>
  struct ProvedColumn
  {
    Column column;
    LineTask task;
    /** The signs at the lower end of the outer range. */
    EdgeSigns signs = 0;
    /** The traces whose roots need care, and the tangled ones, as bits like those of `signs`. */
    EdgeSigns delicate = 0, tangled = 0;
    /** The column's parts of the cut's lists. */
    std::array<std::size_t, 2> breaks{}, edges{};
    /** How many times more slowly than the surface its traces let a rule converge. */
    double slowness = 1;
  };

  /** Why a box that has a good rule has no complete proof. */
  enum class Unproved : std::uint8_t
  {
    nothing,
    contact, ///< Two surfaces, or one and a face, are too close along a curve or a patch to tell
             ///< apart.
    rounding ///< Cancellation in the level set leaves the place of the boundary open.
  };

  /** A box or a simplex that is proved to hold simple pieces of boundary: the zero set of each
   * member is a graph. */
  struct Cut : Place
  {
    /** Fills the table, and each member's `bounds` and `partners`, from the region and the twins.
     */
    void
    tabulate();

    /** Where only two materials are left in the table, makes them its outside and its inside. */
    void
    find_labels();

    /** The members across which a tag changes although the boundary has no edge there, as where a
     * tagged part is flush with another. */
    Signs
    find_tag_dividers() const;

    /** Copies a cut that columns alone fill. The cell and the region are left out. */
    void
    copy_columns(const Cut &other);

    /** The innermost tag of the part of the region that ends where member `i` changes sign. */
    Tag
    tag_at(const Signs signs, const unsigned int i) const
    {
      return table.tag_between(*region, signs | 1U << i, without(signs, i));
    }

    /** Whether the region has an edge at a point where two members vanish. */
    bool
    has_edge_at(const Vector &x,
                unsigned int first,
                unsigned int second,
                Workspace &workspace) const;

    /** Whether, throughout a part of the box, the other members leave one of these two without
     * effect on the region, as a third ball does that covers the edge of two. */
    bool
    hides_edge(const Box &part,
               unsigned int first,
               unsigned int second,
               Workspace &workspace) const;

    /** Whether a sliver between two members has boundary that is gone without it. */
    bool
    has_sliver(unsigned int first, unsigned int second, bool are_opposed) const;

    /** The length of a gradient within the cell, which may be a face. */
    double
    length_of(const Vector &gradient) const
    {
      const Axes axes = cell->axes;
      return norm({has(axes, 0) ? gradient[0] : 0, has(axes, 1) ? gradient[1] : 0,
                   has(axes, 2) ? gradient[2] : 0});
    }

    /** The precise value of a member at a point of a face, with the boundary moved by `shift`.
     * Moving it by the face's reach puts it into the box that owns it, by the same amount from both
     * sides. */
    Sample
    shifted_sample(unsigned int i, const Vector &x, double shift, Workspace &workspace) const;

    template <typename Column>
    const std::vector<ProvedColumn<Column>> &
    columns() const
    {
      return std::get<std::vector<ProvedColumn<Column>>>(all_columns);
    }

    void
    clear_columns()
    {
      std::apply([](auto &...lists) { (lists.clear(), ...); }, all_columns);
      breaks.clear();
      edges.clear();
      unsettled_area = 0;
      own = nullptr;
    }

    bool
    may_have_edges() const
    {
      return n_active > 1 || kinks != 0;
    }

    /** Whether the boundary is one graph over one column, and has at most one root on each edge
     * along the outer direction. Each side then shrinks along the height onto a face, and from
     * there onto a stretch of such an edge, so it is connected. */
    bool
    is_one_graph() const;

    std::size_t
    n_columns() const
    {
      return columns<BoxColumn>().size() + columns<SimplexColumn>().size();
    }

    SignTable table;
    /** The open surfaces, in the order of the table. */
    std::array<Member, max_members> members;
    /** The kinks of the members that have any. They follow the members in their list, and are
     * partners of those. The region does not depend on them, but the base of a rule breaks where
     * they cross the boundary. */
    Signs kinks;
    /** The members at which the lines of the inside break. */
    Signs dividers;
    /** The members that matter, and their number. */
    Signs active;
    unsigned int n_active;
    /** The members whose zero set is no surface: neither they nor their twins bound anything. */
    Signs creases;

    /** Set if three or more materials meet in the box. Otherwise `labels` are those of the outside
     * and the inside. */
    bool has_materials;
    std::array<Label, 2> labels;

    /** Set if a member turns further than a whole cell may, as it can in a coarse cell. The base
     * then gets one more point a side. */
    bool turns_far;

    /** If set, it gives the rules, and there are no columns. */
    OwnCut *own;
    std::tuple<std::vector<ProvedColumn<BoxColumn>>, std::vector<ProvedColumn<SimplexColumn>>>
      all_columns;
    std::vector<Break> breaks;
    std::vector<Edge> edges;
    /** The surface that rounding may add or take away where two members touch. */
    double unsettled_area;
    Unproved unproved;
  };

  /** Sorts the breaks of a line that starts with these signs. A trace makes no kink where it is not
   * part of the region's boundary. */
  inline void
  order_breaks(
    const Cut &cut, const LineTask &task, EdgeSigns signs, Break *const first, Break *const last)
  {
    for (Break *next = first; next != last; ++next)
      for (Break *own = next; own != first && own->position < own[-1].position; --own)
        std::swap(*own, own[-1]);
    for (Break *own = first; own != last && task.has_volume && cut.n_active > 1;
         signs ^= own++->flips)
      if (own->flips != 0)
        {
          const unsigned int bit = __builtin_ctzll(own->flips), member = bit % 16;
          const Signs before = (signs >> (bit - member)) & 0xFFFFU;
          own->is_kink = has(task.walls | cut.dividers, member) ||
                         cut.table[before] != cut.table[before ^ 1U << member];
        }
  }
} // namespace isoquad::internal

#endif
