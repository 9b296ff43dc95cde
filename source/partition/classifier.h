#ifndef isoquad_partition_classifier_h
#define isoquad_partition_classifier_h

#include "partition/column_choice.h"

namespace isoquad::internal
{
  enum class BoxKind : std::uint8_t
  {
    inside,
    outside,
    cut,
    unresolved
  };

  /** Why a box is unresolved. */
  enum class Obstacle : std::uint8_t
  {
    turning, ///< The gradient varies too much, as it does around a singular point.
    infinite_slope,
    switching, ///< The level set may jump, have a pole, or switch more often than can be followed.
    crowding,  ///< Too many surfaces pass through it, or they share no direction.
    rounding
  };

  struct Verdict
  {
    BoxKind kind;
    /** For an unresolved box: where to split it. Nothing where rounding stops progress. */
    std::optional<Seam> split;
    /** Whether that is one of the level set's own seams, of which there are only so many. */
    bool at_seam = false;
    Unproved unproved = Unproved::nothing;
    Obstacle obstacle = Obstacle::crowding;
    /** The materials that the outside and the inside stand for. */
    std::array<Label, 2> labels = {0, 1};
    /** For a cut box: whether a surface may have a bump too narrow for the points of a rule. */
    bool may_hide_bump = false;
  };

  /** Proves what it can about one box. */
  class Classifier
  {
  public:
    /** `region` must hold in the box. With a simplex, the box must be the least that holds it. */
    Verdict
    classify(const Cell &cell,
             const Box &box,
             const Simplex *simplex,
             const Term &region,
             Workspace &workspace)
    {
      const std::optional<Verdict> reduced = reduce(cell, box, simplex, region, workspace);
      Verdict verdict = reduced ? *reduced : judge_members(workspace);
      if (!reduced && verdict.kind != BoxKind::unresolved &&
          (workspace.kinked_contact || (cut.kinks != 0 && verdict.unproved == Unproved::contact)))
        verdict = without_kinks(workspace);
      verdict.labels = cut.labels;
      return verdict;
    }

    /** The first half of that, which finds the members. It gives a verdict only if there are none,
     * or too many, or if they are a bundle of planes. */
    std::optional<Verdict>
    reduce(const Cell &cell,
           const Box &box,
           const Simplex *simplex,
           const Term &region,
           Workspace &workspace);

    /** The last region, without what the box decided. */
    const Region &
    remaining_region()
    {
      return has_dropped_labels ? with_labels() : remaining;
    }

    /** Complete if the last box was cut. For an unresolved box, the members found so far. */
    const Cut &
    last_cut() const
    {
      return cut;
    }

    /** Whether tiny boxes are accepted with `thrifty_factor`. */
    bool is_thrifty = false;
    /** If set, a box that a facet passes through is called cut at once, and its Cut is not
     * complete. */
    bool only_locates = false;

  private:
    void
    append(const Branch &branch, Workspace &workspace);
    /** Where two materials are left, `remaining` becomes the plain region of the first, for which
     * there are faster ways. */
    void
    drop_labels();

    const Region &
    with_labels();

    std::optional<bool>
    is_negative(const OpenBranch &member, Workspace &workspace) const;
    std::optional<Verdict>
    judge_facets(const Branch &branch);

    std::optional<Verdict>
    judge_voxels(const Branch &branch, Workspace &workspace);

    std::optional<Verdict>
    open_whole(Workspace &workspace);

    bool
    collect_members();

    bool
    collect_kinks(Workspace &workspace);

    std::optional<bool>
    examine(const Branch &branch, OpenBranch &member, Workspace &workspace) const;
    bool
    remove_member_on_face(Workspace &workspace);

    /** How far beyond the box a surface can lie and yet be one with another in its face. */
    Vector
    flush_margin() const;
    std::optional<Verdict>
    split_stack() const;

    Verdict
    judge_members(Workspace &workspace);

    /** Classifies the box again, with the sides of each kink as members of their own. */
    Verdict
    without_kinks(Workspace &workspace);
    const OpenBranch *
    find_twins(bool needs_flush, Workspace &workspace);
    Verdict
    split_for(const OpenBranch &member) const;
    Verdict
    choose_split(const OpenBranch &member) const;

    Verdict
    split_evenly() const;
    Verdict
    split_along(unsigned int axis) const;

    Verdict
    settled(bool inside) const;

    Cut cut;
    BaseProof proof;
    Region remaining;
    Region scratch;
    Region relabelled;
    bool has_dropped_labels = false;
    bool splits_kinks = false;
    /** Whether solids and voxels are unfolded, and whether any were left whole. */
    bool unfolds_all = false, has_whole = false;
    /** The undecided branches met so far, some of which later terms have made irrelevant. */
    std::vector<OpenBranch> candidates;
    /** How far the faces of the box reach along each axis, rounding included. */
    Vector margin;
    /** The same, but only across a box that is itself a face. */
    Vector across;
  };
} // namespace isoquad::internal

#endif
