#ifndef isoquad_partition_classifier_h
#define isoquad_partition_classifier_h

#include "partition/column_choice.h"
#include "partition/plane_bundle.h"
#include "partition/simplex_slice.h"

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
    /** For a box with a cut of its own: whether it is proved to have both an inside and an outside.
     */
    bool has_both_sides = false;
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
     * or too many, or if the box has a cut of its own. */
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
      return has_dropped_labels ? with_labels() : local.region;
    }

    /** Complete if the last box was cut. For an unresolved box, the members found so far. */
    const Cut &
    last_cut() const
    {
      return cut;
    }

    /** Whether tiny boxes are accepted with `most_leniency`. */
    bool saves_boxes = false;
    /** If set, a box with a cut of its own is only located, and has no rules. */
    bool only_locates = false;

  private:
    /** Decides signs for the LocalRegion. A boundary on a face goes to the box that owns it. */
    struct Judge
    {
      static bool
      keeps(const Surface &surface)
      {
        return surface.has_own_cut();
      }

      Look
      examine(Member &member) const;

      const Classifier &classifier;
      Workspace &workspace;
    };

    /** Where two materials are left, the region becomes the plain region of the first, for which
     * there are faster ways. */
    void
    drop_labels();

    const Region &
    with_labels();

    std::optional<bool>
    is_negative(const Member &member, Workspace &workspace) const;
    /** A surface with a cut of its own is taken whole if it is alone in the box. Otherwise it is
     * opened, and its pieces are swept with the other surfaces. */
    std::optional<Verdict>
    try_own_cut(const Question &question, Workspace &workspace);

    Verdict
    cut_by(OwnCut &own, bool has_both_sides);

    void
    prune_members(Workspace &workspace);

    bool
    collect_members();

    bool
    collect_kinks(Workspace &workspace);

    std::optional<bool>
    examine(Member &member, Workspace &workspace) const;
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
    const Member *
    find_twins(bool needs_flush, Workspace &workspace);
    Verdict
    split_for(const Member &member, Workspace &workspace) const;
    Verdict
    choose_split(const Member &member, Workspace &workspace) const;

    Verdict
    split_evenly() const;
    Verdict
    split_along(unsigned int axis) const;

    Verdict
    settled(bool inside) const;

    Cut cut;
    BaseProof proof;
    LocalRegion<Member> local;
    PlaneBundle bundle;
    SimplexSlice slice;
    Region relabelled;
    bool has_dropped_labels = false;
    bool splits_kinks = false;
    /** The margin of the cut across a box that is itself a face, and otherwise zero. */
    Vector across;
  };
} // namespace isoquad::internal

#endif
