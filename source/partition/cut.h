#ifndef isoquad_partition_cut_h
#define isoquad_partition_cut_h

#include "sources/solid/clipped_facets.h"
#include "partition/column.h"
#include "sources/spline/voxel_block.h"

#include <tuple>

namespace isoquad::internal
{
  /** A set of members, as bits. As the signs at a point, it holds the members that are negative
   * there. */
  using Signs = unsigned int;

  /** Calls `visit(i)` for each member of a set. */
  template <typename Visit>
  void
  for_each_member(Signs set, const Visit &visit)
  {
    for (; set != 0; set &= set - 1)
      visit(static_cast<unsigned int>(__builtin_ctz(set)));
  }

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

  /** A branch whose sign a box has not decided. Those of one box are its members. */
  struct OpenBranch
  {
    bool
    matters() const
    {
      return bounds[0] || bounds[1] || divides;
    }

    /** Whether it has kinks, and these values come within `rounding` of zero without clearly
     * passing it. */
    bool
    may_lie_flush(const Interval value, const double rounding) const
    {
      return !branch->is_smooth && std::min(std::abs(value.lo), std::abs(value.hi)) <= rounding;
    }

    /** Whether its rounding errors are far above those of the coordinates. */
    bool
    cancels() const
    {
      return noise * per_root_error > steepest;
    }

    /** Whether its gradient is constant in the box, up to rounding. */
    bool
    is_flat() const
    {
      return longest_side(enclosure.gradient) <= 32 * epsilon * magnitude(enclosure.gradient);
    }

    /** By a plane near the branch. */
    double
    estimate_at(const Vector &x) const
    {
      return at_anchor + dot(center(enclosure.gradient), difference(x, anchor));
    }

    /** The slope along a line, for each unit of length, below which rounding or a shift of the
     * boundary can move a root far. */
    double
    delicate_slope(const double shift) const
    {
      return (noise + shift * steepest) * per_root_error;
    }

    const Branch *branch;
    Enclosure enclosure;
    /** The largest slope along an axis. */
    double steepest;
    /** One over the distance by which a root may be off. */
    double per_root_error;
    /** The rounding error of a value. */
    double noise;
    /** Values under this need precise_value() to have a reliable sign. */
    double guard;
    /** A point, and roughly the value there, from which roots are guessed. */
    Vector anchor;
    double at_anchor;
    /** The axis over which its zero set is the flattest graph. */
    unsigned int axis;
    /** Itself, or an earlier member with the same zero set. */
    unsigned int twin;
    bool opposes_twin;
    /** Whether the region can lie on its negative side, and on its positive side. */
    std::array<bool, 2> bounds;
    /** Set if rules must break at it, whether or not it bounds the region. */
    bool divides;
    /** The members whose crossing with it makes an edge of the region. */
    Signs partners;
  };

  /** At the points of the batch, and beyond doubt. */
  inline bool
  takes_both_signs(const OpenBranch &member, Batch &batch, Workspace &workspace)
  {
    member.branch->evaluate_values(batch, workspace);
    const auto [least, most] =
      std::minmax_element(batch.value.lane.begin(), batch.value.lane.begin() + batch.size);
    return std::min(-*least, *most) > 4 * member.guard;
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
    /** Those that are constant along the lines. */
    Signs walls;
    /** Those whose surface gets points. */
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
    /** At the lower end of the outer range. */
    EdgeSigns signs = 0;
    /** As the bits of the lower end: the traces whose roots need care, and the tangled ones. */
    EdgeSigns delicate = 0, tangled = 0;
    /** Its parts of the cut's lists. */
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
  struct Cut
  {
    /** Works out `inside`, and each member's `bounds` and `partners`, from the region and the
     * twins. */
    void
    tabulate();

    /** The part of that which fills `inside`. */
    void
    tabulate_sides();

    /** The members across which a tag changes although the boundary has no edge there, as where a
     * tagged part is flush with another. */
    Signs
    find_tag_dividers() const;

    /** From a cut that columns alone fill. The cell and the region are left out. */
    void
    copy_columns(const Cut &other);

    unsigned int
    index_of(const Branch &branch) const;

    /** The innermost tag of the part of the region that ends where member `i` changes sign. */
    Tag
    tag_at(Signs signs, unsigned int i) const;

    /** Whether the region has an edge at a point where two members vanish. */
    bool
    has_edge_at(const Vector &x,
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
      is_planar = false;
    }

    bool
    may_have_edges() const
    {
      return n_active > 1 || kinks != 0;
    }

    std::size_t
    n_columns() const
    {
      return columns<BoxColumn>().size() + columns<SimplexColumn>().size();
    }

    const Cell *cell;
    Box box;
    /** If set, only this part of the box counts. */
    const Simplex *simplex;
    Reach reach;
    const Term *region;
    std::array<OpenBranch, max_members> members;
    unsigned int n_members;
    /** The kinks of rough members. They follow the members in their list, and are partners of
     * those. The region does not depend on them, but the base of a rule breaks where they cross the
     * boundary. */
    Signs kinks;
    /** The members at which the lines of the inside break. */
    Signs dividers;
    /** The members that matter, and their number. */
    Signs active;
    unsigned int n_active;
    /** The members whose zero set is no surface: neither they nor their twins bound anything. */
    Signs creases;
    /** Whether each pattern of signs is inside. With `has_materials`, its label. */
    std::vector<std::uint8_t> inside;
    /** Set if three or more materials meet in the box. Otherwise `labels` are those of the outside
     * and the inside. */
    bool has_materials;
    std::array<Label, 2> labels;

    /** If not empty, these planes alone cut the box, and it has no members or columns. */
    std::vector<OpenBranch> planes;
    /** Set if the facets of one solid alone cut the box, which then has no members or columns
     * either. */
    bool is_faceted;
    ClippedFacets facets;
    /** The same for the voxels of a multilinear spline. */
    bool has_voxels;
    VoxelBlock voxels;
    /** Set if one plane cuts a simplex, which needs no columns. */
    bool is_planar;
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
                         cut.inside[before] != cut.inside[before ^ 1U << member];
        }
  }
} // namespace isoquad::internal

#endif
